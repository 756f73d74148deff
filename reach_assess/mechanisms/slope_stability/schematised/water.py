"""The phreatic line and the aquifer's head, by the rules for the dike's type, compiled."""

import math

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.schematised.ground import (
    INNER,
    OUTER,
    Terrain,
    where_slope_is,
)
from reach_assess.mechanisms.slope_stability.schematised.points import (
    DAILY_HEAD_AT,
    FLOOD_SHARE,
    FREE_WATER,
    HEAD,
    PHREATIC,
    SAND_TOP,
    require_capacity,
)
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    BULGE,
    CREST_LEVEL,
    DAILY,
    DAILY_HEAD,
    DAMPING,
    EBB,
    FAR,
    INNER_CREST,
    INNER_TOE,
    INNER_TOE_LEVEL,
    IS_AQUIFER,
    LEAKAGE_IN,
    LEAKAGE_OUT,
    OUTER_CREST,
    POLDER,
    RESPONSE,
    TOP,
    WATER_LINE,
    slot,
    soil_count,
)
from reach_assess.mechanisms.slope_stability.slices import GROUND, X, compiled
from reach_assess.mechanisms.slope_stability.soils import WaterLine

_CLAY_OFFSETS = (1.0, 1.5)
"""Metres that the line lies under the flood, at the outer and the inner crest."""
_STRAIGHT_TO_POLDER_M = 1.0
_LEAST_COVER_M, _INTO_COVER_M = 0.1, 0.05
_DRY, _STRAIGHT, _CLAY, _SAND = map(float, WaterLine)


@compiled
def is_sand_on_sand(sample: Array) -> bool:
    """No layer under the inner toe keeps a sand dike from an aquifer, or covers a deeper one."""
    if sample[WATER_LINE] != _SAND:
        return False
    covered, has_sand = False, False
    for soil in range(1, soil_count(sample)):
        bottom = sample[slot(soil + 1) + TOP] if soil + 1 < soil_count(sample) else -FAR
        if sample[slot(soil) + IS_AQUIFER]:
            if covered:
                return False
            has_sand = has_sand or bottom < sample[INNER_TOE_LEVEL]
        elif min(sample[slot(soil) + TOP], sample[INNER_TOE_LEVEL]) - bottom > _LEAST_COVER_M:
            covered = True
    return has_sand


@compiled
def _bulge(sample: Array) -> float:
    """The daily level of the line in a clay dike."""
    around = max(sample[DAILY], sample[POLDER])
    return max(min(around + sample[BULGE], sample[CREST_LEVEL] - _CLAY_OFFSETS[0]), around)


@compiled
def first_wetting_level(sample: Array) -> float:
    """The flood above which the phreatic line rises in the core."""
    steady = max(sample[INNER_TOE_LEVEL], sample[POLDER], sample[DAILY])
    if sample[WATER_LINE] != _CLAY:
        return sample[DAILY]
    return steady + (_bulge(sample) + _CLAY_OFFSETS[0] - steady) / max(sample[RESPONSE], 1e-3)


@compiled
def _knots(
    terrain: Terrain, sample: Array, level: float
) -> tuple[tuple[float, float, float], tuple[float, float, float, float]]:
    """The line in the dike: three offsets from the entry on, their levels, and that at the toe."""
    entry, toe = where_slope_is(terrain, sample, OUTER, level), sample[INNER_TOE_LEVEL]
    entry = min(entry, sample[OUTER_CREST] - 0.01)  # The line needs some way to fall in.
    steady = max(toe, sample[POLDER], sample[DAILY])
    inside = min(level, steady + sample[RESPONSE] * (level - steady)) if level > steady else level
    at_toe = max(min(inside, toe), sample[POLDER])
    if sample[WATER_LINE] == _CLAY:
        bulge = _bulge(sample)
        outer = max(inside - _CLAY_OFFSETS[0], bulge, at_toe)
        inner = max(inside - _CLAY_OFFSETS[1], bulge, at_toe)
        return (entry, sample[OUTER_CREST], sample[INNER_CREST]), (inside, outer, inner, at_toe)
    if sample[WATER_LINE] == _SAND and inside > at_toe:
        seep = at_toe + (inside - at_toe) / 4
        face = where_slope_is(terrain, sample, INNER, seep)
        start = inside if is_sand_on_sand(sample) else (inside + at_toe) / 2
        return (entry, face, face), (start, seep, seep, at_toe)
    return (entry, entry, entry), (inside, inside, inside, at_toe)


@compiled
def set_response(sample: Array, points: Array, count: int) -> None:
    """The aquifer's daily head, and the share of a flood's rise that it follows."""
    require_capacity(points)
    daily, polder, given = sample[DAILY], sample[POLDER], sample[DAILY_HEAD]
    damping, leakage = sample[DAMPING], sample[LEAKAGE_IN]
    full_at = sample[OUTER_CREST] if leakage else sample[INNER_TOE]
    if leakage:
        damping = 1 / (1 + sample[LEAKAGE_OUT] / leakage)
    for n in range(count):
        riverward = min(max(1 - points[X, n] / full_at, 0.0), 1.0)
        points[FLOOD_SHARE, n] = damping + (1 - damping) * riverward
        points[DAILY_HEAD_AT, n] = given + (daily - given) * riverward
    for n in range(count if leakage else 0):
        points[FLOOD_SHARE, n] *= math.exp(min(full_at - points[X, n], 0.0) / leakage)
    for n in range(count if math.isnan(given) else 0):
        points[DAILY_HEAD_AT, n] = polder + points[FLOOD_SHARE, n] * (daily - polder)


@compiled
def set_water(
    terrain: Terrain, sample: Array, way: float, level: float, points: Array, count: int
) -> None:
    """At a flood level; for the outer slope, just after the water has fallen from there."""
    require_capacity(points)
    if sample[WATER_LINE] == _DRY:
        for n in range(count):
            points[PHREATIC, n] = points[HEAD, n] = points[FREE_WATER, n] = -FAR
        return
    (x0, x1, x2), (z0, z1, z2, z3) = _knots(terrain, sample, level)
    x3, polder, crest = sample[INNER_TOE], sample[POLDER], sample[OUTER_CREST]
    first, second = (z1 - z0) / max(x1 - x0, 1e-6), (z2 - z1) / max(x2 - x1, 1e-6)
    is_straight = sample[WATER_LINE] == _STRAIGHT
    behind = _STRAIGHT_TO_POLDER_M if is_straight else terrain.drained_at
    third, last = (z3 - z2) / max(x3 - x2, 1e-6), (polder - z3) / behind
    outside = level if way == INNER else sample[EBB]
    shore = x0 if way == INNER else crest
    rise = level - sample[DAILY] if way == INNER else 0.0
    has_head = not is_sand_on_sand(sample) and (way == INNER or not is_straight)
    for n in range(count):
        x, surface = points[X, n], points[GROUND, n]
        line = z0 + first * min(max(x - x0, 0.0), x1 - x0) + second * min(max(x - x1, 0.0), x2 - x1)
        line += third * min(max(x - x2, 0.0), x3 - x2) + last * min(max(x - x3, 0.0), behind)
        free = outside if x < shore else (polder if x > crest else -FAR)
        phreatic = max(min(line, surface), free)
        head = points[DAILY_HEAD_AT, n] + points[FLOOD_SHARE, n] * rise if has_head else phreatic
        # Water under pressure fills its sand, however low the polder level is.
        phreatic = max(phreatic, min(head, points[SAND_TOP, n] + _INTO_COVER_M, surface))
        points[HEAD, n] = (
            max(head, phreatic) if is_straight | (phreatic < points[SAND_TOP, n]) else head
        )
        points[PHREATIC, n], points[FREE_WATER, n] = phreatic, free
