"""Failure probabilities given the shared load, as curves on one grid of its standard normal value.

Whatever is independent once the load is known combines node by node, and one weighted sum then
takes the load out.
"""

import math
from collections.abc import Iterable

import numpy as np
from scipy.special import log_ndtr, ndtr

from reach_assess.arrays import Probability
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.limit_state import Reliability
from reach_assess.reliability.normal import density
from reach_assess.reliability.systems.time_upscaling import upscale_in_time

LOADS = np.linspace(-6.0, 12.0, 451)
WEIGHTS = density(LOADS) / density(LOADS).sum()
NARROWEST = 0.03
"""The smallest standard deviation of a strength, in units of the load, that the grid resolves."""


def over_load(curves: Probability) -> Probability:
    """The unconditional probability of each curve."""
    return np.minimum(curves @ WEIGHTS, 1.0)


def any_of(probabilities: Iterable[Probability | float]) -> Probability:
    """1 − Π(1 − P), node by node, and accurate for small P."""
    with np.errstate(divide="ignore"):
        return np.abs(np.expm1(sum((np.log1p(-p) for p in probabilities), start=np.zeros(()))))


def plane_curve(beta: float, load_influence: float) -> Probability:
    """The curve of a plane, of whose influence factors only the load's matters."""
    spread = max(math.sqrt(1 - min(load_influence**2, 1.0)), NARROWEST)
    return ndtr((math.sqrt(1 - spread**2) * LOADS - beta) / spread)


def load_influence(curve: Probability) -> float:
    """The size of the load's influence factor in the equivalent plane: E[u; failure]/φ(β)."""
    at_beta = float(density(reliability_index(over_load(curve))))
    return min(max(float(curve @ (WEIGHTS * LOADS)) / at_beta, 0.0), 1.0) if at_beta > 0 else 0.0


def over_period(curve: Probability, blocks: float, other_changing: float = 0.0) -> float:
    """The probability of failure in any of `blocks` blocks of time, each with a new load.

    With a lasting strength only the highest load counts, which is exact. Further variables that
    are drawn anew, whose α² sum to `other_changing`, add what they add to the equivalent plane.
    """
    single = float(over_load(curve))
    highest = WEIGHTS * np.exp((blocks - 1) * log_ndtr(LOADS))
    probability = float(curve @ highest / highest.sum())
    if other_changing > 0 and 0 < single < 1:
        load = load_influence(curve) ** 2
        other = min(other_changing, 1 - load)
        plane = Reliability(
            float(reliability_index(single)), np.sqrt([load, other, max(1 - load - other, 0.0)])
        )
        with_others, without = (
            upscale_in_time(plane, np.array([0.0, lasts, 1.0]), blocks).probability
            for lasts in (0.0, 1.0)
        )
        probability *= with_others / without
    return min(
        max(probability, single), float(-np.expm1(blocks * np.log1p(-min(single, 1 - 1e-16))))
    )


def shares(curves: Probability) -> Probability:
    """For curves in series, the part of their union that is each one's, node by node."""
    return curves * any_of(curves) / np.maximum(curves.sum(axis=0), 1e-300)
