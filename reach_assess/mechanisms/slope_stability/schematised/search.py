"""The search for the weakest plane of one sample, by each method."""

import math
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    ARC,
    AT_CREST,
    AT_DITCH,
    AT_TOE,
    ENTRY,
    EXIT,
    FAMILY,
    LEFT,
    LEVEL,
    PLACE_SIZE,
    RIGHT,
    TOUCHING_CIRCLE,
    UPLIFT_VAN,
    aim_at_the_ditch,
    cut,
    plane_at,
)
from reach_assess.mechanisms.slope_stability.schematised.ground import Terrain
from reach_assess.mechanisms.slope_stability.schematised.samples import CREST_LEVEL, soil_count
from reach_assess.mechanisms.slope_stability.schematised.stresses import flood, settle
from reach_assess.mechanisms.slope_stability.slices import (
    BASE,
    GROUND,
    allocating,
    compiled,
    safety_factor,
)

_AXES = np.array(
    [[ENTRY, EXIT, LEFT, 0, 0], [ENTRY, EXIT, LEVEL, 0, 0], [ENTRY, EXIT, LEFT, RIGHT, LEVEL]]
)
"""What each family can move along."""
_PAIRS = np.array([p for p in product((-1, 0, 1), repeat=3) if np.count_nonzero(p) == 2]) * (
    1,
    0.5,
    2,
)
_ROUGH_GROUND_M = 0.03
_ROUGH_STEPS, _FINE_STEPS = (0.05, 0.02), (0.0167, 0.0015)
"""The first step of a descent, and the one under which it ends."""
_LEAST_GAIN = 2e-4


class Effort(NamedTuple):
    starts: int  # The most for each method.
    promising: float  # A start is followed up to this many times its method's least so far.
    close: float  # The same for the end of a rough descent.
    rival: float  # A method is dropped once it is this many times as high as the other.
    fineness: int = 1


@lru_cache(maxsize=64)
def trial_places(soils: int, with_uplift_van: bool, dense: bool = False) -> Array:
    """Arcs, and planes down to the top of every layer and halfway through the first and last."""

    def spread(count: int, first: float, last: float) -> Array:
        count *= 2 if dense else 1
        return first + (last - first) * ((np.arange(count) + 0.5) / count) ** 1.3

    on_the_slope = (*spread(3, 0.04, AT_TOE), AT_TOE)
    arcs = [*product((0.57, AT_CREST, 0.9), on_the_slope, (0.0,))]
    arcs += product((0.4, 0.62), (*on_the_slope, *spread(2, AT_TOE, 0.9)), (0.15, 0.6))
    places: list[tuple[float, ...]] = [(ARC, a, b, 0, c, 0) for a, b, c in arcs]
    levels = sorted({1.5, *range(2, soils), soils - 0.7, *[1.0] * dense})
    for level, entry in product(levels, (0.3, 0.65, 1.0) if dense else (0.5, 0.95)):
        exits = (*spread(3, AT_TOE - 0.05, 1), AT_DITCH)
        places += [(TOUCHING_CIRCLE, entry, exit, level, 0, 0) for exit in exits]
    bars = [(0.45, 0.3, 0.05), (1.0, 0.9, 0.05)]
    bars += [(0.7, 0.1, 0.6), (1.0, 0.3, 0.9)] * dense
    for entry, left, right in bars if with_uplift_van else ():
        exits = (*spread(6, AT_TOE - 0.03, 1), AT_DITCH)
        ends = [*product(exits, levels), (AT_DITCH, AT_DITCH)]
        places += [(UPLIFT_VAN, entry, exit, level, left, right) for exit, level in ends]
    if with_uplift_van:  # Onto a berm.
        ends = [*product(spread(2, 0.08, AT_TOE), sorted({1.0, *levels}))]
        places += [(UPLIFT_VAN, 0.6, exit, level, 0.7, 0.95) for exit, level in ends]
    return np.pad(np.array(places, dtype=float), ((0, 0), (0, PLACE_SIZE - 6)))


@compiled
def factor_at(
    terrain: Terrain,
    sample: Array,
    way: float,
    place: Array,
    level: float,
    least_depth: float,
    fineness: int,
    points: Array,
) -> float:
    """Infinite for a plane that does not count."""
    plane = plane_at(terrain, sample, way, place, least_depth)
    count = cut(terrain, sample, way, plane, least_depth, fineness, points)
    if not count:
        return math.inf
    # A circle that comes out on its way would join two masses. The first is a trial of its own.
    for n in range(count):
        if points[BASE, n] > points[GROUND, n] + _ROUGH_GROUND_M:
            return math.inf
    settle(terrain, sample, points, count)
    flood(terrain, sample, way, min(level, sample[CREST_LEVEL]), points, count)
    return safety_factor(points, count, way, 1.3, 2e-4)


@allocating
def _descend(
    terrain: Terrain,
    sample: Array,
    way: float,
    place: Array,
    least: float,
    level: float,
    depth: float,
    fineness: int,
    steps: tuple[float, float],
    points: Array,
) -> float:
    """Hooke and Jeeves' pattern search, which moves `place` from where its factor is `least`."""
    axes, deepest = _AXES[int(place[FAMILY])], float(soil_count(sample))
    step, trial, before, signs = steps[0], place.copy(), place.copy(), np.ones(len(axes))
    while step > steps[1]:
        start = least
        # Each axis both ways, the way that last helped first; then onward, the way all that went.
        for move in range(len(axes) + 1):
            for attempt in range(2 if move < len(axes) else 4):
                if not _moved(trial, place, before, axes, move, signs, step, deepest):
                    found = math.inf
                else:
                    found = factor_at(terrain, sample, way, trial, level, depth, fineness, points)
                is_better = found < least
                if is_better:
                    least = found
                    _copy(trial, place)
                if is_better == (move < len(axes)):
                    break
                if move < len(axes) and not attempt:
                    signs[move] *= -1
        # An arc that touches a stronger layer can only go on along two axes at once.
        is_stuck = place[FAMILY] == ARC and steps[1] < 0.01 and least > start - _LEAST_GAIN
        for pair in _PAIRS[: len(_PAIRS) * is_stuck]:
            for n in range(3):
                trial[axes[n]] = min(max(place[axes[n]] + step * pair[n], 0.0), 1.0)
            found = factor_at(terrain, sample, way, trial, level, depth, fineness, points)
            if found < least:
                least = found
                _copy(trial, place)
        _copy(place, before)
        if least > start - (_LEAST_GAIN if steps[1] < 0.01 else 0.003 * start):
            step /= 3
    return least


@compiled
def _copy(source: Array, target: Array) -> None:
    for n in range(len(source)):
        target[n] = source[n]


@compiled
def _moved(
    trial: Array,
    place: Array,
    before: Array,
    axes: Array,
    move: int,
    signs: Array,
    step: float,
    deepest: float,
) -> bool:
    """Sets the trial place, and says whether it is another."""
    _copy(place, trial)
    differs = False
    for number, axis in enumerate(axes):
        change = place[axis] - before[axis] if move == len(axes) else 0.0
        if number == move:
            change = signs[move] * step * (0.5 if axis == EXIT else 2.0)
        if axis:
            low, high = (1.0, deepest) if axis == LEVEL else (0.0, 1.0)
            trial[axis] = min(max(place[axis] + change, low), high)
            differs |= trial[axis] != place[axis]
    return differs


@allocating
def search(
    terrain: Terrain,
    sample: Array,
    way: float,
    places: Array,
    level: float,
    depth: float,
    effort: Effort,
    points: Array,
) -> tuple[Array, Array, Array]:
    """The least factor and its place, by Bishop and by Uplift-Van; and the factors of `places`.

    The best of those get a rough descent, and the best ends of these a fine one.
    """
    factors, places, fineness = np.empty(len(places)), places.copy(), effort.fineness
    tried = np.full(2, math.inf)
    for n in range(len(places)):
        aim_at_the_ditch(terrain, sample, way, places[n])
        factors[n] = factor_at(terrain, sample, way, places[n], level, depth, fineness, points)
    least, best = np.full(2, math.inf), np.zeros((2, PLACE_SIZE))
    ends, reached = np.zeros((2 * effort.starts, PLACE_SIZE)), np.full(2 * effort.starts, math.inf)
    started, first = np.zeros(2), factors.copy()
    for turn in range(len(ends)):
        start = _next_start(places, factors, tried, started, effort)
        if start < 0:
            break
        place, method = ends[turn], int(places[start, FAMILY] == UPLIFT_VAN)
        _copy(places[start], place)
        lowest = factors[start]
        # The next start must lie elsewhere, so that each layer and each low place gets a turn.
        for n in range(len(places)):
            if _is_near(places[n], place):
                factors[n] = math.inf
        reached[turn] = _descend(
            terrain, sample, way, place, lowest, level, depth, fineness, _ROUGH_STEPS, points
        )
        started[method] += 1
        tried[method] = min(tried[method], reached[turn])
    for _ in range(len(ends)):
        turn = int(np.argmin(reached))
        place, factor = ends[turn], reached[turn]
        method, reached[turn] = int(place[FAMILY] == UPLIFT_VAN), math.inf
        if not factor < effort.close * min(least[method], effort.rival * least[1 - method]):
            continue
        for other in range(len(ends)):
            if _is_same(ends[other], place):
                reached[other] = math.inf
        factor = _descend(
            terrain, sample, way, place, factor, level, depth, fineness, _FINE_STEPS, points
        )
        if factor < least[method]:
            least[method] = factor
            _copy(place, best[method])
    return least, best, first


@compiled
def _next_start(places: Array, factors: Array, tried: Array, started: Array, effort: Effort) -> int:
    """The lowest that is still worth a descent, or −1. `tried` and `started` are by method."""
    start, lowest = -1, math.inf
    for n in range(len(places)):
        method = int(places[n, FAMILY] == UPLIFT_VAN)
        bar = effort.promising * min(tried[method], effort.rival * tried[1 - method])
        if factors[n] < min(lowest, bar) and started[method] < effort.starts:
            start, lowest = n, factors[n]
    return start


@compiled
def _is_near(one: Array, other: Array) -> bool:
    is_alike = one[FAMILY] == other[FAMILY] and one[LEVEL] == other[LEVEL]
    is_alike &= abs(one[ENTRY] - other[ENTRY]) < 0.25 and abs(one[LEFT] - other[LEFT]) < 0.45
    return is_alike and abs(one[EXIT] - other[EXIT]) < 0.12


@compiled
def _is_same(one: Array, other: Array) -> bool:
    gap = 0.0
    for axis in (FAMILY, ENTRY, LEVEL):
        gap += abs(one[axis] - other[axis])
    return gap + 3 * abs(one[EXIT] - other[EXIT]) < 0.08
