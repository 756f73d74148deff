"""Each sample's critical water level, over the planes that searches have found. Compiled."""

import math

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    FAMILY,
    REACH,
    UPLIFT_VAN,
    cut,
    plane_at,
)
from reach_assess.mechanisms.slope_stability.schematised.ground import INNER, Terrain
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    BISHOP_FACTOR,
    CREST_LEVEL,
    DAILY,
    FAR,
    FLOOD,
    FRICTION,
    INNER_CREST,
    RATIO,
    SHAPE_SLOTS,
    SLIDE_REACH,
    TOP,
    TRAFFIC,
    UPLIFT_VAN_FACTOR,
    slot,
    soil_count,
)
from reach_assess.mechanisms.slope_stability.schematised.stresses import (
    flood,
    gained_by_wetting,
    settle,
)
from reach_assess.mechanisms.slope_stability.schematised.water import first_wetting_level
from reach_assess.mechanisms.slope_stability.slices import (
    allocating,
    compiled,
    driving,
    resisting,
    safety_factor,
)

LEVELS, FACTORS, RATIOS = range(3)
"""The tasks: critical levels; or at each sample's flood level, safety factors times the model
factor, or the ratios that are 1 where those are."""

_SLIDE_NEAR_M, _SLIDE_AWAY_M = 8.0, 60.0
_RISING_STEPS = 3
_LEVEL_TOLERANCE_M, _RATIO_TOLERANCE = 0.01, 3e-4


def are_in_reach(places: Array, reach: float) -> Array:
    """Which places count after a slide that ends here: the intact dike's, and a like scar's."""
    return (places[:, REACH] == -FAR) | (np.abs(places[:, REACH] - reach) <= _SLIDE_NEAR_M)


@compiled
def model_factor(sample: Array, family: float) -> float:
    return sample[UPLIFT_VAN_FACTOR if family == UPLIFT_VAN else BISHOP_FACTOR]


@compiled
def _ratio(
    terrain: Terrain,
    sample: Array,
    way: float,
    needed: float,
    level: float,
    points: Array,
    count: int,
) -> float:
    """Under 1 if the plane fails. At failure F is known, so this needs no iteration of its own."""
    flood(terrain, sample, way, level, points, count)
    return resisting(points, count, way, needed) / max(needed * way * driving(points, count), 1e-6)


@compiled
def gains_by_wetting(sample: Array) -> bool:
    """A core that turns undrained as it gets wet can be the stronger for it."""
    return sample[slot(0) + RATIO] > 0 and sample[slot(0) + FRICTION] >= 0


@compiled
def _least_ratio(
    sample: Array, way: float, needed: float, ratio: float, points: Array, count: int
) -> float:
    """At any flood up to the one just tried."""
    if not gains_by_wetting(sample):
        return ratio
    load = max(needed * way * driving(points, count), 1e-6)
    return max(ratio - gained_by_wetting(points, count, way, needed) / load, 0.0)


@compiled
def _failing_level(
    terrain: Terrain,
    sample: Array,
    way: float,
    needed: float,
    best: float,
    points: Array,
    count: int,
) -> tuple[float, float]:
    """The lowest level at which this plane fails, if that is below `best`; and its least ratio
    up to there. The level is −∞ if it fails at the daily level too."""
    high = min(best, sample[CREST_LEVEL])
    low, ratio = min(sample[DAILY], high), _ratio(terrain, sample, way, needed, high, points, count)
    least = _least_ratio(sample, way, needed, ratio, points, count)
    if least >= 1:
        return best, least
    at_low, at_high = math.nan, ratio - 1
    if least < ratio and low < high:
        # The flood rises through all lower levels, and the weakest may be among those.
        top, first = high, min(max(first_wetting_level(sample), low), high)
        for step in range(_RISING_STEPS * (first < top)):
            level = first + (top - first) * step / _RISING_STEPS
            margin = _ratio(terrain, sample, way, needed, level, points, count) - 1
            if margin < 0:
                high, at_high = level, margin
                break
            low, at_low = level, margin
    if at_high >= 0:
        return best, least
    if math.isnan(at_low):
        at_low = at_high
        if low < high:
            at_low = _ratio(terrain, sample, way, needed, low, points, count) - 1
        if at_low < 0:
            return -math.inf, 0.0
    level = _root(terrain, sample, way, needed, (low, at_low), (high, at_high), points, count)
    return level, least / ratio if ratio > 0 else 0.0


@compiled
def _root(
    terrain: Terrain,
    sample: Array,
    way: float,
    needed: float,
    holding: tuple[float, float],
    failing: tuple[float, float],
    points: Array,
    count: int,
) -> float:
    """Between two levels, each with its ratio less 1."""
    (low, at_low), (high, at_high) = holding, failing
    level, at_low, kept = high, min(at_low, 2.0), 0
    for _ in range(30):
        level = high - at_high * (high - low) / (at_high - at_low)
        if high - low < _LEVEL_TOLERANCE_M:
            break
        margin = min(_ratio(terrain, sample, way, needed, level, points, count), 3) - 1
        # Small steps prove nothing: they also come on a plateau, past the cliff of a lifting cover.
        if abs(margin) < _RATIO_TOLERANCE:
            break
        # The Illinois rule: an end that stays twice counts for half.
        if margin > 0:
            low, at_low, at_high, kept = level, margin, at_high / (2 if kept > 0 else 1), 1
        else:
            high, at_high, at_low, kept = level, margin, at_low / (2 if kept < 0 else 1), -1
    return level


@compiled
def _has_same_geometry(one: Array, other: Array, way: float, start: float) -> bool:
    """As far as a plane can tell that starts at this offset."""
    is_unscarred = way == INNER or max(one[SLIDE_REACH], other[SLIDE_REACH]) < start
    for place in range(SLIDE_REACH if is_unscarred else SHAPE_SLOTS):
        if one[place] != other[place]:
            return False
    for soil in range(2, soil_count(one)):
        if one[slot(soil) + TOP] != other[slot(soil) + TOP]:
            return False
    return (one[TRAFFIC] > 0) == (other[TRAFFIC] > 0)


@allocating
def over_planes(
    terrain: Terrain,
    samples: Array,
    way: float,
    places: Array,
    bounds: Array,
    depth: float,
    task: int,
    points: Array,
) -> Array:
    """By sample and plane, what the task asks for; infinite where a plane does not count.

    `bounds[i, j]` is the least that plane j's ratio can be, over plane i's. A plane that is then
    known to hold needs no work. A level is sought only below that of the planes before, and below
    the sample's flood level if it has one.
    """
    found = np.full((len(samples), len(places)), math.inf)
    at_least, best = np.zeros(found.shape), np.empty(len(samples))
    for n in range(len(samples)):
        best[n] = math.inf if math.isnan(samples[n, FLOOD]) else samples[n, FLOOD]
    for number in range(len(places)):
        place, last, count, start = places[number], -1, 0, -FAR
        for n in range(len(samples)):
            sample = samples[n]
            reach = -FAR if way == INNER else sample[SLIDE_REACH]
            if reach > sample[INNER_CREST]:
                found[n, number] = -math.inf if task == LEVELS else 0.0
                continue
            is_far = place[REACH] > -FAR and abs(reach - place[REACH]) > _SLIDE_NEAR_M
            if is_far or best[n] == -math.inf or at_least[n, number] > 1:
                continue
            if last < 0 or not _has_same_geometry(sample, samples[last], way, start):
                plane = plane_at(terrain, sample, way, place, depth)
                count = cut(terrain, sample, way, plane, depth, 1, points)
                last, start = n, plane.start if count else -FAR
            if not count:
                continue
            factor, level = model_factor(sample, place[FAMILY]), min(best[n], sample[CREST_LEVEL])
            settle(terrain, sample, points, count)
            if task == FACTORS:
                flood(terrain, sample, way, level, points, count)
                found[n, number] = factor * safety_factor(points, count, way, 1.0, 1e-5)
            elif task == RATIOS:
                ratio = _ratio(terrain, sample, way, 1 / factor, level, points, count)
                found[n, number] = _least_ratio(sample, way, 1 / factor, ratio, points, count)
            else:
                level, ratio = _failing_level(
                    terrain, sample, way, 1 / factor, best[n], points, count
                )
                if level < best[n]:
                    found[n, number] = best[n] = level
                is_compared = number < len(bounds) and reach < -_SLIDE_AWAY_M
                for other in range(len(bounds) * is_compared):
                    at_least[n, other] = max(at_least[n, other], ratio * bounds[number, other])
    return found
