import numpy as np
import pytest
from scipy.stats import norm

from reach_assess.assessment.rows.fragility_curves import Curve, Staircase, curve_through
from reach_assess.reliability.distributions import Gumbel


def curve_of(levels, weights=None, count=20):
    weights = np.full(len(levels), 1 / len(levels)) if weights is None else weights
    stairs = Staircase([(np.asarray(levels, dtype=float), np.asarray(weights))])
    knots = stairs.knots(count, 1e-9, Gumbel(3.0, 0.3))
    return curve_through(knots, stairs.at(knots))


def test_beta_is_straight_between_points():
    curve = Curve(np.array([1.0, 3.0]), norm.cdf([-4.0, 0.0]))
    assert curve.at(np.array([0.9, 2.0, 9.0])) == pytest.approx([0, norm.cdf(-2), 0.5])


def test_steps_stay_sharp_and_take_few_points():
    curve = curve_of([4.0, 5.5], [0.1, 0.9])
    assert len(curve.levels) <= 5
    assert curve.at(np.array([3.999, 4.001, 5.499, 5.501])) == pytest.approx([0, 0.1, 0.1, 1])


def test_what_never_or_always_fails_sets_the_ends():
    middle = 5 + norm.ppf((np.arange(700) + 0.5) / 700) / 2
    curve = curve_of([*[-np.inf] * 100, *middle, *[np.inf] * 200])
    assert np.isfinite(curve.levels).all()
    assert curve.probabilities[[0, -1]] == pytest.approx([0.1, 0.8], abs=0.003)
    assert curve.at(np.array(5.0)) == pytest.approx(0.45, abs=0.005)
