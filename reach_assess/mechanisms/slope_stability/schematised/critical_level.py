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
from reach_assess.mechanisms.slope_stability.schematised.stresses import flood, settle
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
_MOST_GAIN = 1.2
_LEVEL_TOLERANCE_M = 5e-3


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
def _failing_level(
    terrain: Terrain,
    sample: Array,
    way: float,
    needed: float,
    best: float,
    points: Array,
    count: int,
) -> tuple[float, float]:
    """The level at which this plane fails, if that is below `best`, and its ratio there.

    The level is −∞ if it fails at the daily level too.
    """
    high = min(best, sample[CREST_LEVEL])
    low, ratio = min(sample[DAILY], high), _ratio(terrain, sample, way, needed, high, points, count)
    # A core that turns undrained as it gets wet can be the stronger for it.
    may_gain = sample[slot(0) + RATIO] > 0 and sample[slot(0) + FRICTION] >= 0
    if ratio >= (_MOST_GAIN if may_gain and low < high else 1):
        return best, ratio
    at_high, at_low = (
        ratio - 1,
        min(_ratio(terrain, sample, way, needed, low, points, count), 3) - 1,
    )
    if at_low < 0:
        return -math.inf, 0.0
    if at_high >= 0:
        return best, ratio
    level, kept = high, 0
    for _ in range(30):
        previous, level = level, high - at_high * (high - low) / (at_high - at_low)
        if abs(level - previous) < _LEVEL_TOLERANCE_M and kept:
            break
        margin = min(_ratio(terrain, sample, way, needed, level, points, count), 3) - 1
        # The Illinois rule: an end that stays twice counts for half.
        if margin > 0:
            low, at_low, at_high, kept = level, margin, at_high / (2 if kept > 0 else 1), 1
        else:
            high, at_high, at_low, kept = level, margin, at_low / (2 if kept < 0 else 1), -1
    return level, 1.0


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
                plane = plane_at(terrain, sample, way, place)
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
                found[n, number] = _ratio(terrain, sample, way, 1 / factor, level, points, count)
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
