"""Weighted samples of a case's critical level, which reach far into its lower tail.

The points come from a mixture of unit normal densities: at the origin, around where the estimate
of the annual probability found failure, and both ways along the line on which each mode weakens.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy.special import ndtri_exp

from reach_assess.arrays import Array, Metres, Probability
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.assessment.profile.survival_chance import survival_of
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.speed_hints import CostlyModes
from reach_assess.reliability.sampling.sobol import normal_points

TOTAL = "total"

_ORIGIN_POINTS, _CENTRE_POINTS, _TAIL_POINTS = 512, 256, 64
_AROUND_CENTRE = (0.5, 1.4)
_ALONG_MODE = ((-2.0, 64), (2.5, 1024), (4.0, 64))
_ALONG_TOTAL = ((1.0, 1024), (2.6, 4096))
"""Standard deviations along the line, and points there. Where modes meet, failure lies in a corner
and not beyond a plane, which takes far more points."""
_THINNING = 8
"""For a mechanism whose samples are dear."""
_STREAM = 11
_MOST_CORRECTION = 2.0


@dataclass(frozen=True, eq=False)
class LevelSamples:
    weights: Array
    """They add up to 1."""
    levels: Mapping[str, Metres]
    """By failure mode, and under `TOTAL` for the mechanism as a whole."""


def sample_levels(
    case: Case, centres: Sequence[Array], probability: float, seed: int, effort: float = 1.0
) -> LevelSamples:
    """`centres` and `probability` are the estimator's. `effort`, a power of two, scales the count.

    For a slide's case the level is the one that fails as often in a year as the dike does, given
    the slide; `probability` is then P(failure | slide).
    """
    dimensions, batch = len(case.axes), CaseBatch([case])
    if dimensions == 0:
        return LevelSamples(np.ones(1), _levels(batch, np.empty((0, 1))))

    def points(count: int, number: int, axis: Array | None = None) -> Array:
        u = normal_points(dimensions, int(count * effort), 1, (seed, _STREAM, number))[:, 0]
        return u if axis is None else _turned(u, axis)

    at_origin = points(_ORIGIN_POINTS, 0)
    first = _levels(batch, at_origin)
    parts = [(centre, _CENTRE_POINTS) for centre in centres]
    parts += [(far * centre, 2 * _TAIL_POINTS) for centre in centres for far in _AROUND_CENTRE]
    if survivors := survival_of(case).centre:
        parts.append((np.array([survivors.get(name, 0.0) for name in case.axes]), _ORIGIN_POINTS))
    thinning = _THINNING if isinstance(case.mechanism, CostlyModes) else 1
    for mode, levels in first.items():
        along = _ALONG_TOTAL if mode == TOTAL and len(first) > 1 else _ALONG_MODE
        direction = _weakening(at_origin, levels)
        parts += [(far * direction, max(count // thinning, _TAIL_POINTS)) for far, count in along]
    shifted = np.hstack(
        [
            shift[:, None] + points(count, n, shift)
            for n, (shift, count) in enumerate(parts, start=1)
        ]
    )
    second = _levels(batch, shifted)

    shifts, counts = map(np.array, zip(*parts, strict=True))
    u = np.hstack([at_origin, shifted])
    exponents = shifts @ u - (shifts**2).sum(axis=1)[:, None] / 2
    weights = 1 / (_ORIGIN_POINTS + counts @ np.exp(exponents))
    joined = {mode: np.append(first[mode], second[mode]) for mode in first}
    if case.held_loads:
        survives = np.broadcast_to(
            batch.survives(u[:, None, :], np.zeros(1, dtype=int))[0], len(weights)
        )
        if survives.any():
            weights, joined = (
                weights[survives],
                {mode: own[survives] for mode, own in joined.items()},
            )
    failing = case.water_level.exceedance(joined[TOTAL])
    return LevelSamples(_calibrated(weights / weights.sum(), failing, probability), joined)


def even_draw(case: Case, count: int, seed: int) -> Draw:
    """Samples of equal weight; `count` is a power of two."""
    dimensions = len(case.variables)
    u = normal_points(dimensions, count, 1, (seed, _STREAM)) if dimensions else np.empty((0, 1, 1))
    return CaseBatch([case]).draw(u, np.zeros(1, dtype=int))


def _levels(batch: CaseBatch, u: Array) -> dict[str, Metres]:
    case, draw = batch.first, batch.draw(u[:, None, :], np.zeros(1, dtype=int))
    if case.repair_years is not None:
        levels = {TOTAL: _level_with_slide(case, draw, case.repair_years)}
    else:
        modes = case.mechanism.mode_levels(draw)
        combine = np.maximum if case.mechanism.needs_modes == "all" else np.minimum
        levels = {TOTAL: reduce(combine, modes.values()), **(modes if len(modes) > 1 else {})}
    # Where a model has no answer, far out in a tail, the dike counts as failed.
    return {
        mode: np.broadcast_to(np.fmax(level, -np.inf), (1, u.shape[1]))[0]
        for mode, level in levels.items()
    }


def _level_with_slide(case: Case, draw: Draw, repair_years: float) -> Metres:
    """The level h with F(h) = F(damaged)^τ · F(intact)^(1−τ)."""
    intact = case.mechanism.critical_level(draw)
    weakened = np.minimum(case.mechanism.critical_level(damaged(draw)), intact)
    if repair_years >= 1:
        return weakened
    load = case.water_level
    with np.errstate(invalid="ignore"):
        log_holds = repair_years * load.log_cdf(weakened) + (1 - repair_years) * load.log_cdf(
            intact
        )
        level = np.clip(load.from_standard_normal(ndtri_exp(log_holds)), weakened, intact)
    return np.where(np.isfinite(log_holds), level, weakened)


def _weakening(u: Array, levels: Metres) -> Array:
    """The unit vector along which the level falls. By ranks, since levels can be infinite."""
    ranks = np.searchsorted(np.sort(levels), levels)
    direction = u @ (ranks.mean() - ranks)
    return direction / (np.linalg.norm(direction) or 1.0)


def _turned(u: Array, axis: Array) -> Array:
    """Mirrored so that the first coordinate, which is the most evenly spread, runs along `axis`."""
    normal = axis / (np.linalg.norm(axis) or 1.0)
    normal[0] += np.copysign(1.0, normal[0])
    return u - np.outer(2 * normal / (normal @ normal), normal @ u)


def _calibrated(weights: Array, failing: Probability, probability: float) -> Array:
    """The weights, adjusted to give the annual probability, which is known from more samples.

    The samples that make up that probability get one factor, and the others another. A large
    factor would hide a failure region that was missed, so then the weights stay as they are.
    """
    counts = failing / (failing + max(probability, 1e-300))
    groups = np.stack([weights * counts, weights * (1 - counts)])
    (mass, other_mass), (share, other_share) = groups.sum(axis=1), groups @ failing
    determinant = mass * other_share - other_mass * share
    if not abs(determinant) > 1e-6 * mass * other_share:
        return weights
    factors = np.array([other_share - other_mass * probability, mass * probability - share])
    factors /= determinant
    modest = (factors > 1 / _MOST_CORRECTION) & (factors < _MOST_CORRECTION)
    return factors @ groups if modest.all() else weights
