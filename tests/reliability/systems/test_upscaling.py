"""Correlation and upscaling, in space and in time."""

import json
import math

import numpy as np
import pytest
from scipy.stats import norm

from reach_assess.reliability.limit_state import Reliability
from reach_assess.reliability.systems.hohenbichler import combine, first_order_conditional
from reach_assess.reliability.systems.length_effect import (
    failure_length,
    limit_state_correlation,
    upscale_in_length,
)
from reach_assess.reliability.systems.spatial import SpatialCorrelation, layered_correlation
from reach_assess.reliability.systems.time_upscaling import upscale_in_time, upscale_mixed_blocks


def plane(beta, alpha):
    return Reliability(beta, np.array(alpha, dtype=float))


def field(lengths, residuals):
    return SpatialCorrelation(np.array(lengths, dtype=float), np.array(residuals, dtype=float))


@pytest.fixture(scope="module")
def library(shared):
    return json.loads((shared / "reference/problib_combine.json").read_text())


def upscale(case):
    correlation = field(case["correlation_length"], case["rho_residual"])
    return upscale_in_length(
        plane(case["beta_cross"], case["alpha_cross"]), correlation, case["length"]
    )


def test_correlation_falls_to_its_residual():
    correlations = field([100, math.inf], [0.2, 0]).at([0, 100, 1e5])
    assert correlations == pytest.approx(np.array([[1, 1], [0.2 + 0.8 / math.e, 1], [0.2, 1]]))


def test_layered_correlation_keeps_the_layer_mean_at_any_depth():
    assert layered_correlation([0, 50, 0], [0.25, 0, 99], 50, 0.25, 0.75) == pytest.approx(
        [0.25 + 0.75 / math.e, 1 / math.e, 0.25]
    )


def test_length_effect_with_residual_correlation():
    element, correlation = plane(norm.isf(0.01), [0.5**0.5] * 2), field([100, 200], [0.45, 0.55])
    rho, length = limit_state_correlation(element, correlation)
    assert length == pytest.approx(122.859023)
    assert failure_length(element.beta, rho, length) == pytest.approx(132.379987)
    assert upscale_in_length(element, correlation, 2000).beta == pytest.approx(1.2014, abs=1e-4)
    assert upscale_in_length(element, correlation, 130).beta == element.beta


def test_length_effect_with_no_residual_correlation():
    element = plane(norm.isf(0.01), [0.5**0.5] * 2)
    stretch = upscale_in_length(element, field([100, 200], [0, 0]), 2000)
    assert stretch.beta == pytest.approx(0.8220, abs=1e-4)


@pytest.mark.parametrize("beta", [-1.0, 0.0, 0.05])
def test_a_very_weak_cross_section_has_a_length_effect_too(beta):
    assert upscale_in_length(plane(beta, [1]), field([100], [0.3]), 2000).beta < beta - 0.5


def test_length_effect_of_the_probabilistic_library(library):
    (case,) = library["length"]
    assert upscale(case).beta == pytest.approx(case["beta"], abs=1e-8)
    assert upscale(case).alpha == pytest.approx(case["alpha"], abs=1e-6)
    for case in library["length_scalar"]:
        stretch = upscale_in_length(
            plane(case["beta_cross"], [1]), field([case["d_z"]], [case["rho_z"]]), case["length"]
        )
        assert stretch.beta == pytest.approx(case["beta"], abs=1e-6)
        breach = failure_length(case["beta_cross"], case["rho_z"], case["d_z"])
        assert breach == pytest.approx(case["delta_L"])


def test_sections_in_series_of_the_probabilistic_library(library):
    (case,) = library["length_then_series"]
    sections = [upscale(case)] * case["n"]
    system = combine(sections, "any", case["rho_residual"], first_order_conditional)
    assert system.beta == pytest.approx(case["beta"], abs=1e-4)
    assert system.alpha == pytest.approx(case["alpha"], abs=0.02)


def test_time_upscaling_of_the_probabilistic_library(library):
    for case in library["time"]:
        element = plane(case["beta_in"], case["alpha"])
        upscaled = upscale_in_time(element, np.array(case["rho_t"]), case["n"])
        assert upscaled.beta == pytest.approx(case["beta"], abs=1e-4)


@pytest.mark.parametrize(("rho", "beta"), [(0.999999, 3.4984624), (0.5, 2.8666), (0, 2.8305)])
def test_ten_blocks(rho, beta):
    assert upscale_in_time(plane(3.5, [1]), np.array([rho]), 10).beta == pytest.approx(
        beta, abs=1e-4
    )


def test_mixed_block_lengths_against_simulation():
    random, alpha, count = np.random.default_rng(1), np.array([0.6, -0.48, -0.64]), 100_000
    shapes = (count, 1, 1), (count, 4, 1), (count, 4, 6)
    margins = 3 + sum(a * random.standard_normal(s) for a, s in zip(alpha, shapes, strict=True))
    upscaled = upscale_mixed_blocks(plane(3, alpha), np.array([math.inf, 6, 1]), 24)
    assert upscaled.probability == pytest.approx((margins.min(axis=(1, 2)) < 0).mean(), rel=0.06)
