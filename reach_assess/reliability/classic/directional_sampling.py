"""Directional sampling. PC-Ring, Eq. 5 to 8.

In a random direction the squared radius is χ² distributed, so a ray that fails from distance λ
on contributes P_i = 1 − χ²_n(λ²). The estimate is the mean of P_i. A ray may start in failure
(a negative β) and may leave it again.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from reach_assess.arrays import Array
from reach_assess.reliability.classic.rays import FINER_SCANS, Crossings, find_crossings, finer
from reach_assess.reliability.limit_state import (
    Effort,
    LimitState,
    Reliability,
    from_samples,
    unit,
)

_BATCH = 1000
_RADII = np.arange(0.0, 12.1, 0.75)


def directional_sampling(limit_state: LimitState, dimension: int, effort: Effort) -> Reliability:
    for fineness in FINER_SCANS:
        result, is_fine_enough = _sample(limit_state, dimension, effort, fineness)
        if is_fine_enough:
            return result
    return replace(result, converged=False)


def _sample(
    limit_state: LimitState, dimension: int, effort: Effort, fineness: int
) -> tuple[Reliability, bool]:
    overlooked = 0.0
    random = np.random.default_rng(effort.seed)
    count, total, squares, centre = 0, 0.0, 0.0, np.zeros(dimension)
    while True:
        size = min(_BATCH, effort.max_samples - count)
        directions, crossings = cast_rays(limit_state, dimension, size, random, fineness)
        # Counting the change from the origin's state keeps the digits of a P close to 1.
        at_origin = float(crossings.fails_at_start[0])
        changes = crossings.integrate(lambda radius: chdtrc(dimension, radius**2), 0.0)
        # The first moment of a χ_n tail is proportional to the tail of χ_(n+1).
        moments = crossings.integrate(lambda radius: chdtrc(dimension + 1, radius**2), 0.0)
        overlooked += crossings.overlooked(lambda radius: chdtrc(dimension, radius**2)).sum()
        count += len(directions)
        total += changes.sum()
        squares += (changes**2).sum()
        centre += moments @ directions
        error = math.sqrt(max(squares / count - (total / count) ** 2, 0.0) / count)
        probability = at_origin + total / count
        result = from_samples(probability, error, centre, effort, "directional_sampling")
        if not crossings.defined:
            return replace(result, converged=False), True
        if overlooked > effort.target_cov * abs(total):
            return result, False
        if result.converged or count >= effort.max_samples:
            return result, True


def cast_rays(
    limit_state: LimitState,
    dimension: int,
    count: int,
    random: np.random.Generator,
    fineness: int = 1,
) -> tuple[Array, Crossings]:
    """Random directions, in opposite pairs, and where they cross the failure surface."""
    half = unit(random.standard_normal(((count + 1) // 2, dimension)))
    directions = np.concatenate([half, -half])
    return directions, find_crossings(
        limit_state, np.zeros(dimension), directions, finer(_RADII, fineness)
    )
