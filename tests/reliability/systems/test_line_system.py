"""The line against a direct simulation of its random fields."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from reach_assess.reliability.limit_state import unit
from reach_assess.reliability.systems.line_system import Line, line_failure
from reach_assess.reliability.systems.load_curve import any_of, over_load
from reach_assess.reliability.systems.spatial import SpatialCorrelation

# The load, a model factor, and two soil properties, of which one keeps a residual correlation.
CORRELATION = SpatialCorrelation(np.array([math.inf, math.inf, 200, 600]), np.array([0, 0, 0, 0.2]))
POSITIONS = np.arange(5.0, 3000, 10)
ALPHAS = {
    "load": [-0.95, 0.1, 0.2, 0.2],
    "mixed": [-0.7, 0.35, 0.4, 0.45],
    "soil": [-0.3, 0.2, 0.8, 0.4],
    "model": [-0.2, 0.95, 0.2, 0.0],
}
BETAS = {
    "uniform": np.full(len(POSITIONS), 4.0),
    "failing": np.full(len(POSITIONS), 1.5),
    "ragged": 4 + 0.15 * np.random.default_rng(0).standard_normal(len(POSITIONS)),
    "wavy": 4 + 0.4 * np.sin(POSITIONS / 150),
    "one weak profile": np.where(POSITIONS == 775, 3.0, 5.0),
}


def line(betas, alpha, points_in_section=10, positions=POSITIONS, spacing=10.0):
    sections = np.arange(len(positions)) // points_in_section
    alphas = np.broadcast_to(unit(np.array(alpha)), (sections[-1] + 1, 4))
    return Line(positions, np.full(len(positions), spacing), betas, sections, alphas, CORRELATION)


def probability(system):
    return over_load(line_failure(system).anywhere)


@pytest.fixture(scope="module")
def field_factors():
    factors = []
    for length, residual in zip(CORRELATION.lengths[1:], CORRELATION.residuals[1:], strict=True):
        decay = np.exp(-(((POSITIONS[:, None] - POSITIONS) / length) ** 2))
        values, vectors = np.linalg.eigh(residual + (1 - residual) * decay)
        factors.append(vectors[:, values > 1e-8] * np.sqrt(values[values > 1e-8]))
    return factors


def simulate(system, field_factors, count=8000):
    """Whole fields, shifted towards the failure of one point each; the load is integrated."""
    random, betas, alphas = np.random.default_rng(1), system.betas, system.alphas[system.sections]
    strength = np.hstack([factor * alphas[:, [n]] for n, factor in enumerate(field_factors, 1)])
    shifts, chances = -strength * betas[:, None], ndtr(-betas) / ndtr(-betas).sum()
    fields = shifts[random.choice(len(betas), count, p=chances)]
    fields += random.standard_normal(fields.shape)
    densities = np.exp(fields @ shifts.T - (shifts**2).sum(axis=1) / 2) @ chances
    critical_loads = ((betas + fields @ strength.T) / -alphas[:, 0]).min(axis=1)
    return (ndtr(-critical_loads) / densities).mean()


@pytest.mark.parametrize("betas", BETAS)
@pytest.mark.parametrize("alpha", ALPHAS)
def test_three_kilometres_against_random_fields(alpha, betas, field_factors):
    system = line(BETAS[betas], ALPHAS[alpha])
    highest = 1.15 if betas in ("ragged", "one weak profile") else 1.07
    assert 0.96 < probability(system) / simulate(system, field_factors) < highest


def test_sections_with_different_influence_factors(field_factors):
    alphas = np.abs(np.random.default_rng(4).standard_normal((6, 4))) * [-2, 1, 1, 1]
    system = line(BETAS["wavy"], alphas, points_in_section=50)
    assert 0.96 < probability(system) / simulate(system, field_factors) < 1.15


@pytest.mark.parametrize("betas", BETAS)
def test_the_cut_into_sections_does_not_matter(betas):
    short, long = (probability(line(BETAS[betas], ALPHAS["mixed"], n)) for n in (5, 50))
    assert short == pytest.approx(long, rel=0.01)


def test_a_profile_stands_for_its_whole_stretch():
    sparse = line(np.full(6, 4.0), ALPHAS["soil"], 1, np.arange(250.0, 3000, 500), 500.0)
    dense = line(BETAS["uniform"], ALPHAS["soil"])
    assert probability(sparse) == pytest.approx(probability(dense), rel=0.02)


def test_a_line_that_only_the_load_decides_is_as_strong_as_its_weakest_point():
    system = line(BETAS["ragged"], [-1.0, 0, 0, 0])
    assert probability(system) == pytest.approx(ndtr(-BETAS["ragged"].min()), rel=0.01)


def test_equal_sections_have_equal_shares():
    shares = over_load(line_failure(line(BETAS["uniform"], ALPHAS["mixed"])).owed_to_section)
    assert shares == pytest.approx(np.full(30, shares.mean()))


@settings(max_examples=30)
@given(st.integers(0, 10_000), st.floats(-4, 7.5), st.floats(0, 2))
def test_any_line_lies_between_its_bounds(seed, beta, scatter):
    random = np.random.default_rng(seed)
    alphas = random.standard_normal((4, 4)) * (random.random((4, 4)) < 0.6)
    alphas[:, 0] = -np.abs(alphas[:, 0]) - 1e-6
    betas = np.clip(beta + scatter * random.standard_normal(20), -4, 8)
    failure = line_failure(line(betas, alphas, 5, POSITIONS[:20]))
    total, sections = over_load(failure.anywhere), over_load(failure.in_section)
    assert (sections > 0.98 * ndtr(-betas.reshape(4, 5).min(axis=1))).all()
    assert 0.95 * sections.max() < total < 1.05 * min(sections.sum(), 1.1 * any_of(sections))
    assert over_load(failure.owed_to_section).sum() == pytest.approx(total)
