"""From a few numbers to a plane that fits any sample's dike, and from there to its slices.

A *place* holds a family and five numbers. Four lie between 0 and 1. The level counts in layers, so
that a plane on the top of the sand stays there when that top is sampled.
"""

import math

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.schematised.ground import (
    INNER,
    Terrain,
    ground,
    where_slope_is,
)
from reach_assess.mechanisms.slope_stability.schematised.points import (
    CAPACITY,
    EDGE,
    EDGE_GROUND,
    RISE,
    SAND_BELOW,
    SAND_TOP,
    SOIL,
    SUBSOIL_TOP,
    TRAFFIC_SHARE,
    require_capacity,
)
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    CREST_LEVEL,
    FAR,
    INNER_CREST,
    INNER_TOE,
    INNER_TOE_LEVEL,
    IS_AQUIFER,
    OUTER_CREST,
    OUTER_TOE_LEVEL,
    RATIO,
    SLIDE_REACH,
    TOP,
    TRAFFIC,
    slot,
    soil_count,
)
from reach_assess.mechanisms.slope_stability.slices import (
    BASE,
    GROUND,
    PORE_ARM,
    TANGENT,
    THRUST,
    Plane,
    X,
    bar_between,
    circle_between,
    circle_down_to,
    compiled,
    gauss_points,
    inlined,
    lay_points,
)

ARC, TOUCHING_CIRCLE, UPLIFT_VAN = 0.0, 1.0, 2.0
FAMILY, ENTRY, EXIT, LEVEL, LEFT, RIGHT, REACH = range(7)
"""An arc has its roundness under LEFT. REACH is that of the slide for which a place was found."""
PLACE_SIZE = 7
AT_CREST, AT_TOE = 0.7, 0.35
"""The entry at the crest's edge and the exit at the toe, whatever the sample's shape."""
AT_DITCH = -1.0

TRAFFIC_WIDTH_M, TRAFFIC_SPREAD = 2.5, 30.0
_WIDENING = math.tan(math.radians(TRAFFIC_SPREAD))
_ABOVE_A_BOUNDARY_M = 4e-4
_SLICES_OF_CIRCLE, _SLICES_OF_PARTS = 20, (10, 7, 7)
_BATCH = 8
_UNDER_THE_BED_M, _OUT_OF_THE_BANK_M = 0.15, 0.05
_INTO_THE_SLOPE, _PAST_THE_TOE_M = math.radians(15), 5.0
"""A plane that leads past the toe starts this much steeper than the slope. A flatter one only skims
the dike, and is a slip of the ground behind it."""
_PROBES = 7
_SEEN_DEPTH = 0.9
"""The middles of slices miss the deepest place of an arc that is just deep enough."""
_NO_PLANE = Plane(0.0, 0.0, 0.0, 0.0, 0.0, False, math.nan, math.nan)
_GAUSS, _FINE_GAUSS = gauss_points(4), gauss_points(12)


@compiled
def _height(sample: Array) -> float:
    return sample[CREST_LEVEL] - min(sample[INNER_TOE_LEVEL], sample[OUTER_TOE_LEVEL])


@compiled
def exit_range(height: float, family: float) -> float:
    """How far past the toe a plane may come out."""
    return 6 * height + 20 if family == UPLIFT_VAN else 4 * height + 10


@compiled
def aim_at_the_ditch(terrain: Terrain, sample: Array, way: float, place: Array) -> None:
    """Puts numbers for AT_DITCH: the exit in its middle, or the level just under its bed."""
    past = terrain.ditch if way == INNER else 0.0
    if place[EXIT] == AT_DITCH:
        if place[FAMILY] == UPLIFT_VAN and place[LEVEL] >= 1:
            # A ditch that is deeper than the bar lets it out in its bank, with nothing to push up.
            level = _level_of(sample, way, place) + _OUT_OF_THE_BANK_M
            while past > 0 and ground(terrain, sample, way, sample[INNER_TOE] + past) < level:
                past = max(past - _OUT_OF_THE_BANK_M, 0.0)
        share = past / exit_range(_height(sample), place[FAMILY])
        place[EXIT] = AT_TOE + (1 - AT_TOE) * min(share, 1.0)
    if place[LEVEL] == AT_DITCH:
        level = ground(terrain, sample, INNER, sample[INNER_TOE] + past) - _UNDER_THE_BED_M
        place[LEVEL] = 1.0
        for soil in range(1, soil_count(sample)):
            top, bottom = boundary(sample, way, soil), boundary(sample, way, soil + 1)
            if bottom <= level < top:
                place[LEVEL] = soil + (top - level) / (top - bottom)


@compiled
def boundary(sample: Array, way: float, soil: int) -> float:
    """The level that the number `soil` stands for: its top, or past the last a great depth."""
    toe = sample[INNER_TOE_LEVEL if way == INNER else OUTER_TOE_LEVEL]
    if soil < soil_count(sample):
        return min(sample[slot(soil) + TOP], toe)
    return min(sample[slot(soil - 1) + TOP], toe) - _height(sample) - 3


@compiled
def _level_of(sample: Array, way: float, place: Array) -> float:
    soil = min(int(place[LEVEL]), soil_count(sample) - 1)
    top, bottom = boundary(sample, way, soil), boundary(sample, way, soil + 1)
    return top + (place[LEVEL] - soil) * (bottom - top) + _ABOVE_A_BOUNDARY_M


@compiled
def _arc(
    terrain: Terrain,
    sample: Array,
    way: float,
    upper: tuple[float, float],
    lower: tuple[float, float],
    roundness: float,
    least_angle: float,
    least_depth: float,
) -> Plane:
    """At a roundness of 0 it is as flat as may be: just deep enough, and nowhere in the air.

    A sand slope is weakest right there, where a search along a forbidden edge would stall.
    """
    run, drop = abs(lower[0] - upper[0]), upper[1] - lower[1]
    crest = sample[INNER_CREST] if way == INNER else max(sample[OUTER_CREST], sample[SLIDE_REACH])
    toe = sample[INNER_TOE] if way == INNER else 0.0
    deep_enough, buried = -FAR, FAR
    for n in range(_PROBES + 2):
        along = (n + 1) / (_PROBES + 1) * run
        along = along if n < _PROBES else way * ((crest if n == _PROBES else toe) - upper[0])
        if 0.02 * run < along < 0.98 * run:
            down = upper[1] - ground(terrain, sample, way, upper[0] + way * along)
            deep_enough = max(deep_enough, _flatness(run, drop, along, down + least_depth))
            buried = min(buried, _flatness(run, drop, along, down))
    steepest = math.atan2(run, drop)
    past = min(max(way * (lower[0] - toe) / _PAST_THE_TOE_M, 0.0), 1.0)
    entering = past * least_angle - (math.pi / 2 - steepest)
    flattest = max(max(math.atan2(1.0, min(deep_enough, buried)), entering) / steepest, 0.05)
    if flattest > 0.99:
        return _NO_PLANE
    return circle_between(upper, lower, flattest + roundness * (0.99 - flattest))


@inlined
def _flatness(run: float, drop: float, along: float, down: float) -> float:
    """The cotangent of half the angle of the arc through this point, if it is under the chord."""
    under = down * run - along * drop
    return (along * (run - along) + down * (drop - down)) / under if under > 0 else FAR


@inlined
def _along(first: float, middle: float, last: float, at_middle: float, share: float) -> float:
    if share < at_middle:
        return first + share / at_middle * (middle - first)
    return middle + (share - at_middle) / (1 - at_middle) * (last - middle)


@compiled
def plane_at(
    terrain: Terrain, sample: Array, way: float, place: Array, least_depth: float
) -> Plane:
    """Its ends are NaN if it is no failure of the dike."""
    height = _height(sample)
    # An outer toe on a channel's bed does not make a slip of the foreland one of the dike.
    foot = max(sample[INNER_TOE_LEVEL], sample[OUTER_TOE_LEVEL] if way != INNER else -FAR)
    halfway = (foot + sample[CREST_LEVEL]) / 2
    if way == INNER:
        behind, crest, toe = sample[OUTER_CREST] - height, sample[INNER_CREST], sample[INNER_TOE]
        last = min(where_slope_is(terrain, sample, way, halfway), (crest + toe) / 2)
    else:
        behind, toe = sample[INNER_CREST] + height, 0.0
        crest = max(sample[OUTER_CREST], sample[SLIDE_REACH])
        last = max(where_slope_is(terrain, sample, way, halfway), (crest + toe) / 2)
    entry = _along(behind, crest, last, AT_CREST, place[ENTRY])
    exit = _along(crest, toe, toe + way * exit_range(height, place[FAMILY]), AT_TOE, place[EXIT])
    upper = entry, ground(terrain, sample, way, entry)
    lower = exit, ground(terrain, sample, way, exit)
    if way * (exit - entry) < 0.1 or upper[1] <= lower[1] or upper[1] < halfway - 0.1:
        return _NO_PLANE
    gradient = (sample[CREST_LEVEL] - halfway) / max(abs(last - crest), 0.1)
    angle = math.atan(min(max(gradient, 1 / 4), 2 / 3)) + _INTO_THE_SLOPE
    if place[FAMILY] == ARC:
        return _arc(terrain, sample, way, upper, lower, place[LEFT], angle, least_depth)
    level = _level_of(sample, way, place)
    first, second = upper[1] - level, lower[1] - level
    widest = first / math.tan(angle / 2)
    if place[FAMILY] == TOUCHING_CIRCLE:
        start, end = (upper, lower) if way == INNER else (lower, upper)
        plane = circle_down_to(start, end, level)
        skims = way * (exit - toe) > 0 and abs(plane.left_x - entry) > widest
        return _NO_PLANE if skims else plane
    # An arc's width counts in its own depth, so that moving an end only lengthens the bar.
    spare = max(exit - entry - first - second, 1e-6)
    left = 0.97 * place[LEFT] * min((widest - first) / spare, 1.0)
    right = (0.02 + 0.95 * place[RIGHT]) * min(3 * second / (spare * (1 - left)), 1.0)
    return bar_between(upper, lower, level, left, right)


@compiled
def _core_base(sample: Array, x: float) -> float:
    along = x / sample[INNER_TOE]
    level = sample[OUTER_TOE_LEVEL] + along * (sample[INNER_TOE_LEVEL] - sample[OUTER_TOE_LEVEL])
    return level if 0 < along < 1 else FAR


@compiled
def _insert(points: Array, count: int, x: float) -> int:
    if not points[EDGE, 0] < x < points[EDGE, count] or count > CAPACITY - 34:
        return count
    n = count
    while points[EDGE, n] > x:
        points[EDGE, n + 1] = points[EDGE, n]
        n -= 1
    points[EDGE, n + 1] = x
    return count + 1


@compiled
def _beside(plane: Plane, side: float, level: float) -> float:
    """Where the left (−1) or the right (1) circle has this level."""
    x, z = (plane.left_x, plane.left_z) if side < 0 else (plane.right_x, plane.right_z)
    if not plane.tangent_level < level < z:
        return -FAR
    return x + side * math.sqrt((z - plane.tangent_level) ** 2 - (z - level) ** 2)


@compiled
def _set_edges(
    terrain: Terrain, sample: Array, way: float, plane: Plane, fineness: int, points: Array
) -> int:
    """Evenly, and wherever the base meets another soil or passes under a ditch's bank.

    Returns the number of slices."""
    corners = (plane.start, plane.left_x, plane.right_x, plane.end)
    count = 0
    for part in range(3 if plane.is_uplift_van else 1):
        start, end = corners[part], corners[part + 1 if plane.is_uplift_van else 3]
        slices = fineness * (_SLICES_OF_PARTS[part] if plane.is_uplift_van else _SLICES_OF_CIRCLE)
        for n in range(slices):
            # Narrower towards the ends, where the base is steep.
            share = n / slices
            if not plane.is_uplift_van:
                share += 1.2 * share * (1 - share) * (share - 0.5)
            elif part != 1:
                share += share * (1 - share) * (1.0 if part else -0.7)
            points[EDGE, count + n] = start + share * (end - start)
        count += slices
    points[EDGE, count] = plane.end
    for side in (-1.0, 1.0):
        for soil in range(2, soil_count(sample)):
            count = _insert(points, count, _beside(plane, side, sample[slot(soil) + TOP]))
        toe = sample[INNER_TOE_LEVEL if way == INNER else OUTER_TOE_LEVEL]
        near = _beside(plane, side, toe)
        for _ in range(2):
            near = _beside(plane, side, _core_base(sample, near))
        count = _insert(points, count, near)
    for behind in terrain.steps[: len(terrain.steps) * (way == INNER)]:
        count = _insert(points, count, sample[INNER_TOE] + behind)
    return _insert(points, count, sample[INNER_TOE] if way == INNER else 0.0)


@compiled
def cut(
    terrain: Terrain,
    sample: Array,
    way: float,
    plane: Plane,
    least_depth: float,
    fineness: int,
    points: Array,
) -> int:
    """Fills in all that depends on the geometry alone. Returns the number of points, or 0."""
    require_capacity(points)
    if not plane.end > plane.start:
        return 0
    slices = _set_edges(terrain, sample, way, plane, fineness, points)
    for n in range(slices + 1):
        points[EDGE_GROUND, n] = ground(terrain, sample, way, points[EDGE, n])
    over = ground(terrain, sample, way, plane.left_x), ground(terrain, sample, way, plane.right_x)
    gauss = _GAUSS if fineness == 1 else _FINE_GAUSS
    edges, grounds = points[EDGE], points[EDGE_GROUND]
    count = lay_points(plane, edges, grounds, slices, over, THRUST, gauss, points)
    deepest = 0.0
    for n in range(slices):
        surface = (points[GROUND, n] + 2 * ground(terrain, sample, way, points[X, n])) / 3
        # A circle may pass through the air over a ditch, but no thrust goes through that.
        if surface < points[BASE, n] and plane.is_uplift_van:
            return 0
        points[GROUND, n] = surface
        deepest = max(deepest, surface - points[BASE, n])
        points[RISE, n] = abs(points[TANGENT, n]) * (points[EDGE, n + 1] - points[EDGE, n])
    if deepest < least_depth * (1.0 if plane.is_uplift_van else _SEEN_DEPTH):
        return 0
    if plane.is_uplift_van and over[1] - plane.tangent_level > 2 * (
        plane.right_z - plane.tangent_level
    ):
        return 0
    for n in range(slices, count):
        points[RISE, n] = points[TRAFFIC_SHARE, n] = 0.0
    # Points that count for nothing fill the last batch, as a part of one takes longer than a whole.
    while count % _BATCH:
        for row in range(PORE_ARM + 1):
            points[row, count] = points[row, 0] if row < TANGENT else 0.0
        points[RISE, count] = points[TRAFFIC_SHARE, count] = 0.0
        count += 1
    find_soils(sample, points, count)
    if sample[TRAFFIC]:
        _spread_traffic(sample, way, points, slices)
    return count


@compiled
def find_soils(sample: Array, points: Array, count: int) -> None:
    require_capacity(points)
    toe, outer_level = sample[INNER_TOE], sample[OUTER_TOE_LEVEL]
    gradient = (sample[INNER_TOE_LEVEL] - outer_level) / toe
    for n in range(count):
        x = points[X, n]
        core_base = outer_level + gradient * x if (x > 0) & (x < toe) else FAR
        points[SUBSOIL_TOP, n] = min(core_base, points[GROUND, n])
        points[SOIL, n] = points[SAND_BELOW, n] = 0.0
        points[SAND_TOP, n] = -FAR
    soils = soil_count(sample)
    for soil in range(1, soils):
        level = sample[slot(soil) + TOP]
        bottom = sample[slot(soil + 1) + TOP] if soil + 1 < soils else -FAR
        is_aquifer = sample[slot(soil) + IS_AQUIFER] > 0
        is_drained = sample[slot(soil) + RATIO] == 0
        for n in range(count):
            top, base = min(level, points[SUBSOIL_TOP, n]), points[BASE, n]
            points[SOIL, n] = soil if top > base else points[SOIL, n]
            is_there = top > bottom
            is_on_it = is_drained & is_there & (base >= top) & (base < top + 1e-3)
            points[SAND_BELOW, n] = soil if is_on_it else points[SAND_BELOW, n]
            points[SAND_TOP, n] = max(points[SAND_TOP, n], top if is_aquifer & is_there else -FAR)


@compiled
def traffic_start(sample: Array, way: float) -> float:
    return sample[INNER_CREST] - TRAFFIC_WIDTH_M if way == INNER else sample[OUTER_CREST]


@compiled
def _spread_traffic(sample: Array, way: float, points: Array, slices: int) -> None:
    start = traffic_start(sample, way)
    for n in range(slices):
        wider = max(points[GROUND, n] - points[BASE, n], 0.0) * _WIDENING
        left, right = points[EDGE, n], points[EDGE, n + 1]
        loaded = min(right, start + TRAFFIC_WIDTH_M + wider) - max(left, start - wider)
        share = max(loaded, 0.0) / max(right - left, 1e-9)
        points[TRAFFIC_SHARE, n] = share * TRAFFIC_WIDTH_M / (TRAFFIC_WIDTH_M + 2 * wider)
