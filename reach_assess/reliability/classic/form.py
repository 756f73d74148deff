"""The first-order reliability method (Hasofer and Lind 1974). PC-Ring, §3.1.4.

The design point is the point of Z = 0 nearest to the origin. Each step goes to the nearest point
of the tangent plane,

    u' = (∇Z·u − Z)·∇Z/|∇Z|²

and is shortened until the merit ½|u|² + c·|Z| falls (Zhang and Der Kiureghian 1995).
"""

import math

import numpy as np

from reach_assess.arrays import Array
from reach_assess.reliability.classic.directional_sampling import cast_rays
from reach_assess.reliability.limit_state import LimitState, Reliability

# Wide enough to see through the tolerance of a root finder inside the limit state.
_DIFFERENCE = 0.01
_OFF_SURFACE = 1e-3
_OFF_NORMAL = 0.01
_MAX_STEPS = 100
_STEP_LENGTHS = 0.5 ** np.arange(10)
_LONGEST_STEP = 5.0
_SEARCH_RAYS = 200


def form(limit_state: LimitState, dimension: int, start: Array | None = None) -> Reliability:
    """Converged means: on the failure surface, with its normal through the origin.

    Without a `start`, the search sets out from the origin and, if that leads nowhere, from the
    nearest failure along some random rays.
    """
    result = _search(limit_state, np.zeros(dimension) if start is None else start)
    if result.converged or start is not None:
        return result
    directions, found = cast_rays(limit_state, dimension, _SEARCH_RAYS, np.random.default_rng(0))
    if not found.line.size:
        return result
    nearest = found.distance.argmin()
    return _search(limit_state, found.distance[nearest] * directions[found.line[nearest]])


def value_and_gradient(limit_state: LimitState, point: Array) -> tuple[float, Array]:
    steps = _DIFFERENCE * np.eye(len(point))
    margins = limit_state(np.vstack([point, point + steps, point - steps]))
    ahead, behind = np.split(margins[1:], 2)
    with np.errstate(invalid="ignore"):
        return float(margins[0]), (ahead - behind) / (2 * _DIFFERENCE)


def _search(limit_state: LimitState, point: Array) -> Reliability:
    at_origin = limit_state(np.zeros((1, len(point))))[0]
    beta, alpha = math.nan, np.zeros(len(point))
    for _ in range(_MAX_STEPS):
        margin, gradient = value_and_gradient(limit_state, point)
        slope = float(np.linalg.norm(gradient))
        if not (math.isfinite(margin) and 0 < slope < math.inf):
            break
        alpha = gradient / slope
        beta = margin / slope - float(alpha @ point)
        off_normal = np.linalg.norm(point - (alpha @ point) * alpha)
        if abs(margin) / slope < _OFF_SURFACE and off_normal < _OFF_NORMAL:
            # The far side of a failure region is stationary too, but its β has the wrong sign.
            right_side = abs(beta) < _OFF_SURFACE or (beta > 0) == (at_origin > 0)
            return Reliability(beta, alpha, bool(right_side), method="form")
        better = _step(limit_state, point, -beta * alpha, margin, slope)
        if better is None:
            break
        point = better
    return Reliability(beta, alpha, converged=False, method="form")


def _step(
    limit_state: LimitState, point: Array, aim: Array, margin: float, slope: float
) -> Array | None:
    """The best point on the way to `aim`, or None where none is better than `point`."""
    step = aim - point
    step *= min(1.0, _LONGEST_STEP / float(np.linalg.norm(step)))
    penalty = 2 * max(np.linalg.norm(point), np.linalg.norm(point + step)) / slope
    trials = point + _STEP_LENGTHS[:, None] * step
    merits = (trials**2).sum(axis=1) / 2 + penalty * np.abs(limit_state(trials))
    best = np.where(np.isnan(merits), np.inf, merits).argmin()
    return trials[best] if merits[best] < point @ point / 2 + penalty * abs(margin) else None
