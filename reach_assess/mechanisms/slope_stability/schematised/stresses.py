"""Stresses and strengths along a plane that has been cut: daily, and then in a flood. Compiled."""

from reach_assess.arrays import Array
from reach_assess.mechanisms.base import WATER_UNIT_WEIGHT
from reach_assess.mechanisms.slope_stability import slices
from reach_assess.mechanisms.slope_stability.schematised.ground import INNER, Terrain
from reach_assess.mechanisms.slope_stability.schematised.points import (
    ABOVE,
    DAILY_HEAD_AT,
    DAILY_PHREATIC,
    FREE_WATER,
    HEAD,
    LOWER,
    LOWER_CAP,
    OWN_COHESION,
    OWN_EXPONENT,
    OWN_FRICTION,
    OWN_RATIO,
    PHREATIC,
    RISE,
    SAND_BELOW,
    SAND_COHESION,
    SAND_FRICTION,
    SOIL,
    SOIL_STRESS,
    STRENGTH_LEFT,
    SUBSOIL_TOP,
    TRAFFIC_SHARE,
    UNDRAINED_SHARE,
    UPPER,
    UPPER_CAP,
    WETTING,
    YIELD,
    require_capacity,
)
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    COHESION,
    CRACKS,
    DAILY,
    DRY_WEIGHT,
    EXPONENT,
    FAR,
    FRICTION,
    INNER_TOE,
    INTRUSION,
    IS_AQUIFER,
    POP,
    RATIO,
    TOP,
    TRAFFIC,
    WET_WEIGHT,
    slot,
    soil_count,
)
from reach_assess.mechanisms.slope_stability.schematised.water import set_response, set_water
from reach_assess.mechanisms.slope_stability.slices import (
    BASE,
    GROUND,
    LENGTH,
    POND,
    PORE,
    TANGENT,
    TOTAL,
    X,
    compiled,
)
from reach_assess.mechanisms.slope_stability.strength import undrained_strength

THIN_COVER_M, LEAST_UPLIFT_FACTOR = 4.0, 1.2
"""Behind the toe a cover cracks, and has no strength, where it is under both."""
_FADING = 0.01
"""The share of either limit over which its strength fades, so that a root can be found."""


@compiled
def has_undrained_soil(sample: Array) -> bool:
    most = 0.0
    for soil in range(soil_count(sample)):
        most = max(most, sample[slot(soil) + RATIO])
    return most > 0


@compiled
def _weight(top: float, bottom: float, phreatic: float, dry: float, wet: float) -> float:
    level = min(max(phreatic, bottom), top)
    return dry * (top - level) + wet * (level - bottom) if top > bottom else 0.0


@compiled
def _weigh(sample: Array, points: Array, count: int) -> None:
    """The soil's daily weight on each point, and the aquifers around it."""
    require_capacity(points)
    dry, wet = sample[slot(0) + DRY_WEIGHT], sample[slot(0) + WET_WEIGHT]
    for n in range(count):
        surface, bottom, phreatic = points[GROUND, n], points[SUBSOIL_TOP, n], points[PHREATIC, n]
        points[ABOVE, n] = _weight(surface, bottom, phreatic, dry, wet)
        points[SOIL_STRESS, n] = _weight(surface, max(bottom, points[BASE, n]), phreatic, dry, wet)
        points[DAILY_PHREATIC, n], points[WETTING, n] = phreatic, 0.0
        points[UPPER, n], points[LOWER, n] = FAR, -FAR
        points[UPPER_CAP, n] = points[LOWER_CAP, n] = FAR
    soils = soil_count(sample)
    for soil in range(1, soils):
        level, next_level = sample[slot(soil) + TOP], -FAR
        if soil + 1 < soils:
            next_level = sample[slot(soil + 1) + TOP]
        if sample[slot(soil) + IS_AQUIFER] > sample[slot(soil - 1) + IS_AQUIFER]:
            _meet_aquifer(level, aquifer_bottom(sample, soil), points, count)
        dry, wet = sample[slot(soil) + DRY_WEIGHT], sample[slot(soil) + WET_WEIGHT]
        for n in range(count):
            top, phreatic = min(level, points[SUBSOIL_TOP, n]), points[PHREATIC, n]
            points[ABOVE, n] += _weight(top, next_level, phreatic, dry, wet)
            points[SOIL_STRESS, n] += _weight(
                top, max(next_level, points[BASE, n]), phreatic, dry, wet
            )
            points[WETTING, n] = wet - dry if top > phreatic else points[WETTING, n]


@compiled
def aquifer_bottom(sample: Array, soil: int) -> float:
    for below in range(soil + 1, soil_count(sample)):
        if not sample[slot(below) + IS_AQUIFER]:
            return sample[slot(below) + TOP]
    return -FAR


@compiled
def _meet_aquifer(level: float, bottom: float, points: Array, count: int) -> None:
    require_capacity(points)
    for n in range(count):
        top, base = min(level, points[SUBSOIL_TOP, n]), points[BASE, n]
        cap = top + points[ABOVE, n] / WATER_UNIT_WEIGHT
        is_upper = (top > bottom) & (top > base)
        is_lower = (top > bottom) & (top <= base) & (points[LOWER, n] == -FAR)
        points[UPPER, n] = max(bottom, base) if is_upper else points[UPPER, n]
        points[UPPER_CAP, n] = cap if is_upper else points[UPPER_CAP, n]
        points[LOWER, n] = top if is_lower else points[LOWER, n]
        points[LOWER_CAP, n] = cap if is_lower else points[LOWER_CAP, n]


@compiled
def _set_pore_pressures(intrusion: float, points: Array, count: int) -> None:
    """The head runs straight from the phreatic line, or an aquifer above, to the aquifer below.

    No aquifer's head is more than lifts what lies on it. One intrusion length above its top, the
    daily head still holds.
    """
    require_capacity(points)
    for n in range(count):
        base, phreatic, head = points[BASE, n], points[PHREATIC, n], points[HEAD, n]
        pond = max(points[FREE_WATER, n] - points[GROUND, n], 0.0)
        has_upper = points[UPPER, n] < FAR
        upper = points[UPPER, n] if has_upper else min(points[SUBSOIL_TOP, n], phreatic)
        upper_head = min(head, points[UPPER_CAP, n] + pond) if has_upper else phreatic
        lower, lower_head = points[LOWER, n], min(head, points[LOWER_CAP, n] + pond)
        front, daily = lower + intrusion, min(points[DAILY_HEAD_AT, n], lower_head)
        is_inside, is_above = (front < upper) & (base < front), (front < upper) & (base >= front)
        upper, upper_head = front if is_inside else upper, daily if is_inside else upper_head
        lower, lower_head = front if is_above else lower, daily if is_above else lower_head
        share = min(max(upper - base, 0.0) / max(upper - lower, 1e-6), 1.0)
        share = share if points[LOWER, n] > -FAR else 0.0
        depth = max(upper_head + share * (lower_head - upper_head) - base, 0.0)
        points[PORE, n] = WATER_UNIT_WEIGHT * depth if base < phreatic else 0.0
        points[POND, n] = WATER_UNIT_WEIGHT * pond


@compiled
def settle(terrain: Terrain, sample: Array, points: Array, count: int) -> None:
    """Fills in the soil of one sample, and the yield stress that its daily state leaves."""
    require_capacity(points)
    set_response(sample, points, count)
    set_water(terrain, sample, INNER, sample[DAILY], points, count)
    _weigh(sample, points, count)
    for n in range(count):
        own, sand = slot(int(points[SOIL, n])), slot(int(points[SAND_BELOW, n]))
        points[OWN_RATIO, n], points[OWN_EXPONENT, n] = sample[own + RATIO], sample[own + EXPONENT]
        points[OWN_COHESION, n] = sample[own + COHESION]
        points[OWN_FRICTION, n] = sample[own + FRICTION]
        points[SAND_COHESION, n] = sample[sand + COHESION] if points[SAND_BELOW, n] else FAR
        points[SAND_FRICTION, n], points[YIELD, n] = sample[sand + FRICTION], sample[own + POP]
    if has_undrained_soil(sample):
        _set_pore_pressures(FAR, points, count)
        for n in range(count):
            points[YIELD, n] += max(points[SOIL_STRESS, n] + points[POND, n] - points[PORE, n], 0.0)


@compiled
def flood(
    terrain: Terrain, sample: Array, way: float, level: float, points: Array, count: int
) -> None:
    """Fills in the stresses and strengths of points that have settled."""
    require_capacity(points)
    set_water(terrain, sample, way, level, points, count)
    _set_pore_pressures(sample[INTRUSION] if way == INNER else FAR, points, count)
    wetting, traffic = sample[slot(0) + WET_WEIGHT] - sample[slot(0) + DRY_WEIGHT], sample[TRAFFIC]
    for n in range(count):
        base, surface, phreatic = points[BASE, n], points[GROUND, n], points[PHREATIC, n]
        subsoil = max(points[SUBSOIL_TOP, n], base)
        now = min(max(phreatic, base), surface)
        daily = min(max(points[DAILY_PHREATIC, n], base), surface)
        total = points[SOIL_STRESS, n] + wetting * (max(now, subsoil) - max(daily, subsoil))
        total += points[WETTING, n] * (min(now, subsoil) - min(daily, subsoil)) + points[POND, n]
        # The share of the base that lies under water, and is undrained if the soil can be.
        wet = min(max(0.5 + (phreatic - base) / max(points[RISE, n], 1e-3), 0.0), 1.0)
        wet = wet if points[OWN_RATIO, n] > 0 else 0.0
        load = traffic * points[TRAFFIC_SHARE, n]
        points[TOTAL, n], points[UNDRAINED_SHARE, n] = total + load, wet
        points[PORE, n] += load * wet
    _set_strengths(has_undrained_soil(sample), points, count)
    if sample[CRACKS] and way == INNER:
        _crack(sample[INNER_TOE], points, count)


@compiled
def _set_strengths(any_undrained: bool, points: Array, count: int) -> None:
    require_capacity(points)
    for n in range(count if any_undrained else 0):
        effective = max(points[TOTAL, n] - points[PORE, n], 0.0)
        points[slices.COHESION, n] = undrained_strength(
            points[OWN_RATIO, n], points[OWN_EXPONENT, n], effective, points[YIELD, n]
        )
    for n in range(count):
        effective = max(points[TOTAL, n] - points[PORE, n], 0.0)
        share = 1.0 if points[OWN_FRICTION, n] < 0 else points[UNDRAINED_SHARE, n]
        undrained = points[slices.COHESION, n] if any_undrained else 0.0
        cohesion = share * undrained + (1 - share) * points[OWN_COHESION, n]
        friction = (1 - share) * points[OWN_FRICTION, n]
        sand = points[SAND_COHESION, n] + effective * points[SAND_FRICTION, n]
        in_sand, in_air = (
            sand < cohesion + effective * friction,
            points[BASE, n] > points[GROUND, n],
        )
        cohesion = points[SAND_COHESION, n] if in_sand else cohesion
        points[slices.COHESION, n] = 0.0 if in_air else cohesion
        points[slices.FRICTION, n] = points[SAND_FRICTION, n] if in_sand else friction


@compiled
def gained_by_wetting(points: Array, count: int, way: float, factor: float) -> float:
    """The most that a flooded plane's resistance owes to soil that has turned undrained."""
    require_capacity(points)
    total = 0.0
    for n in range(count):
        effective = max(points[TOTAL, n] - points[PORE, n], 0.0)
        steepness = max(way * points[TANGENT, n], 0.0) / factor
        now, dry = points[slices.FRICTION, n], max(points[OWN_FRICTION, n], 0.0)
        gain = (points[slices.COHESION, n] + effective * now) / (1 + steepness * now)
        gain -= (points[OWN_COHESION, n] + effective * dry) / (1 + steepness * dry)
        was_dry = points[BASE, n] + points[RISE, n] / 2 > points[DAILY_PHREATIC, n]
        was_drained = was_dry & (points[OWN_FRICTION, n] >= 0)
        total += points[LENGTH, n] * max(gain, 0.0) if was_drained else 0.0
    return total


@compiled
def strength_left(surface: float, sand: float, cap: float, head: float) -> float:
    """Of a cover behind the toe, between 0 and 1. `cap` is the head that would lift it."""
    uplift_factor = (cap - sand) / max(min(head, cap) - sand, 1e-6)
    margin = max((surface - sand) / THIN_COVER_M, uplift_factor / LEAST_UPLIFT_FACTOR) - 1
    return min(max(margin / _FADING, 0.0), 1.0)


@compiled
def _crack(toe: float, points: Array, count: int) -> None:
    require_capacity(points)
    for n in range(count):
        cap = points[LOWER_CAP, n] + points[POND, n] / WATER_UNIT_WEIGHT
        left = strength_left(points[GROUND, n], points[LOWER, n], cap, points[HEAD, n])
        is_cover = (points[X, n] > toe) & (points[UPPER, n] > points[BASE, n])
        points[STRENGTH_LEFT, n] = left = left if is_cover else 1.0
        points[slices.COHESION, n] *= left
        points[slices.FRICTION, n] *= left
