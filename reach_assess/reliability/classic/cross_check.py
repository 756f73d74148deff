"""An independent estimate that tells whether a method's answer can be right.

A method's own test of convergence cannot see what the method never looked at: a kink behind FORM's
plane, or a second way to fail that no line or ray met. Importance sampling with a defensive mixture
(Hesterberg 1995) makes no assumption on the shape of the failure region. Its densities lie around
the origin, around the method's design point, and around any other design point that a wide scatter
of points leads to.
"""

import math

import numpy as np
from scipy.special import logsumexp, ndtr

from reach_assess.arrays import Array
from reach_assess.reliability.classic.form import form
from reach_assess.reliability.limit_state import LimitState, Reliability

_SCOUTS, _SAMPLES = 2000, 8000
_MOST_BATCHES = 30
"""More are drawn only while the estimate is off, but not yet beyond doubt."""
_MOST_SEARCHES = 4
_ERRORS = 4.0
"""Standard errors by which the estimate must lie beyond the tolerance."""
_SAME_POINT = 1.0
_FARTHEST_BETA = 12.0
"""No sampling reaches further, and nothing depends on what lies there."""


def is_contradicted(
    result: Reliability, limit_state: LimitState, too_low: float, too_high: float, seed: int
) -> bool:
    """Whether the rarer of failure and survival is off by more than one of these factors."""
    side, beta = math.copysign(1.0, result.beta), abs(result.beta)
    random = np.random.default_rng([seed, 1])

    def margin(points: Array) -> Array:
        return side * limit_state(points)

    width = max(1.0, min(beta, _FARTHEST_BETA) / 1.5)
    centres = _design_points(margin, result.design_point, width, random)
    claimed = float(ndtr(-beta))
    # Where few samples fail, their spread says too little: allow for some that were just missed.
    one_sample = math.exp(-centres[0] @ centres[0] / 2) * (len(centres) + 2) / _SAMPLES
    if beta > _FARTHEST_BETA:
        too_high = math.inf

    def is_off(estimate: float, below: float, above: float) -> bool:
        """Near a probability of one half, the other outcome can be the one that is far off."""
        low, high = estimate - below, estimate + above
        return (
            low > too_low * claimed
            or high < claimed / too_high
            or 1 - low < (1 - claimed) / too_high
        )

    batches = []
    for count in range(1, _MOST_BATCHES + 1):
        batches.append(_estimate(margin, centres, width, random))
        estimates, errors = np.transpose(batches)
        estimate, error = float(estimates.mean()), _ERRORS * float(np.linalg.norm(errors)) / count
        if is_off(estimate, error, error + _ERRORS * one_sample / count):
            return True
        if not is_off(estimate, 0, 0):
            break
    return False


def _design_points(
    margin: LimitState, known: Array, width: float, random: np.random.Generator
) -> list[Array]:
    """Failing scouts that lie behind no known design point start a search for another."""
    scouts = width * random.standard_normal((_SCOUTS, len(known)))
    failing = scouts[margin(scouts) <= 0]
    centres = [known]
    for _ in range(_MOST_SEARCHES):
        failing = failing[failing @ centres[-1] < 0.8 * centres[-1] @ centres[-1]]
        if not len(failing):
            break
        nearest = np.linalg.norm(failing, axis=1).argmin()
        found = form(margin, len(known), start=failing[nearest])
        centre = found.design_point if found.converged else failing[nearest]
        failing = np.delete(failing, nearest, axis=0)
        if all(np.linalg.norm(centre - other) > _SAME_POINT for other in centres):
            centres.append(centre)
    return centres


def _estimate(
    margin: LimitState, centres: list[Array], width: float, random: np.random.Generator
) -> tuple[float, float]:
    dimension = len(centres[0])
    means = np.vstack([*centres, np.zeros((2, dimension))])
    widths = np.append(np.ones(len(centres) + 1), width)
    own = np.arange(_SAMPLES // len(means) * len(means)) % len(means)
    points = means[own] + widths[own, None] * random.standard_normal((len(own), dimension))
    squares = ((points[:, None] - means) ** 2).sum(axis=2) / widths**2
    mixture = logsumexp(-squares / 2 - dimension * np.log(widths), axis=1) - math.log(len(means))
    weights = np.exp(-(points**2).sum(axis=1) / 2 - mixture) * (margin(points) <= 0)
    return float(weights.mean()), float(weights.std() / math.sqrt(len(weights)))
