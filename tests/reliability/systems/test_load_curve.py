import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from reach_assess.reliability.systems.load_curve import (
    any_of,
    load_influence,
    over_load,
    over_period,
    plane_curve,
    shares,
)


@given(st.floats(-3, 8), st.floats(0, 1))
def test_a_plane_keeps_its_probability_and_influence(beta, influence):
    curve = plane_curve(beta, influence)
    assert over_load(curve) == pytest.approx(norm.sf(beta), rel=1e-3, abs=0)
    assert load_influence(curve) == pytest.approx(influence, abs=2e-3)


def test_shares_sum_to_the_union():
    curves = np.array([plane_curve(3, 0.9), plane_curve(3, 0.9), plane_curve(4, 0.2)])
    parts = over_load(shares(curves))
    assert parts.sum() == pytest.approx(over_load(any_of(curves)))
    assert parts[0] == parts[1] > parts[2]


@pytest.mark.parametrize("other", [0.0, 0.3])
def test_fifty_years_against_simulation(other):
    random, load = np.random.default_rng(2), 0.5
    yearly = random.standard_normal((100_000, 50)).max(axis=1) * (load + other) ** 0.5
    simulated = norm.sf((3.3 - yearly) / (1 - load - other) ** 0.5).mean()
    curve = plane_curve(3.3, load**0.5)
    assert over_period(curve, 50, other) == pytest.approx(simulated, rel=0.03)
