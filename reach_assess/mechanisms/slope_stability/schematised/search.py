"""The search for the weakest plane of one sample, by each method."""

import math
from functools import lru_cache
from itertools import product

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    ARC,
    ENTRY,
    EXIT,
    FAMILY,
    LEFT,
    LEVEL,
    PLACE_SIZE,
    RIGHT,
    TOUCHING_CIRCLE,
    UPLIFT_VAN,
    cut,
    exit_at_the_ditch,
    plane_at,
)
from reach_assess.mechanisms.slope_stability.schematised.ground import Terrain
from reach_assess.mechanisms.slope_stability.schematised.samples import CREST_LEVEL, soil_count
from reach_assess.mechanisms.slope_stability.schematised.stresses import flood, settle
from reach_assess.mechanisms.slope_stability.slices import allocating, compiled, safety_factor

_AXES = np.array(
    [[ENTRY, EXIT, LEFT, 0, 0], [ENTRY, EXIT, LEVEL, 0, 0], [ENTRY, EXIT, LEFT, RIGHT, LEVEL]]
)
"""What each family can move along."""
_PAIRS = np.array([p for p in product((-1, 0, 1), repeat=3) if np.count_nonzero(p) == 2]) * (
    1,
    0.5,
    2,
)
_STARTS = (3, 4)
_PROMISING = 1.15
"""A start whose factor is more than this times its method's least so far is not followed."""
_FIRST_STEP, _FINEST_STEP, _LEAST_GAIN = 0.05, 0.0015, 2e-4


@lru_cache(maxsize=64)
def trial_places(soils: int, with_uplift_van: bool) -> Array:
    """Arcs, and planes down to the top of every layer and halfway through the first and last.

    An exit of −1 stands for the ditch.
    """

    def spread(count: int, power: float = 1.0) -> Array:
        return ((np.arange(count) + 0.5) / count) ** power

    levels = sorted({1.5, *range(2, soils), soils - 0.7})
    places: list[tuple[float, ...]] = [
        (ARC, a, b, 0, c, 0) for a, b, c in product(spread(4), spread(7, 1.7), spread(3))
    ]
    for level, entry in product(levels, (0.4, 0.85)):
        places += [
            (TOUCHING_CIRCLE, entry, exit, level, 0, 0) for exit in (*spread(4) * 0.7 + 0.15, -1)
        ]
    for level, (entry, left) in product(
        levels if with_uplift_van else (), ((0.4, 0.3), (0.95, 0.6))
    ):
        places += [
            (UPLIFT_VAN, entry, exit, level, left, 0.05)
            for exit in (*spread(8, 1.4) * 0.85 + 0.15, -1)
        ]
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
    plane = plane_at(terrain, sample, way, place)
    count = cut(terrain, sample, way, plane, least_depth, fineness, points)
    if not count:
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
    level: float,
    depth: float,
    fineness: int,
    points: Array,
) -> float:
    """Hooke and Jeeves' pattern search, which moves `place`."""
    axes, deepest = _AXES[int(place[FAMILY])], float(soil_count(sample))
    least = factor_at(terrain, sample, way, place, level, depth, fineness, points)
    step, trial, before, signs = _FIRST_STEP, place.copy(), place.copy(), np.ones(len(axes))
    while step > _FINEST_STEP and least < math.inf:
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
        # An arc that presses against the least depth can only go on along two axes at once.
        for pair in _PAIRS[: len(_PAIRS) * (place[FAMILY] == ARC and least > start - _LEAST_GAIN)]:
            for n in range(3):
                trial[axes[n]] = min(max(place[axes[n]] + step * pair[n], 0.0), 1.0)
            found = factor_at(terrain, sample, way, trial, level, depth, fineness, points)
            if found < least:
                least = found
                _copy(trial, place)
        _copy(place, before)
        if least > start - _LEAST_GAIN:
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
    fineness: int,
    points: Array,
) -> tuple[Array, Array]:
    """The least factor and its place, by Bishop and by Uplift-Van, from the best of `places`."""
    factors, places = np.empty(len(places)), places.copy()
    for n in range(len(places)):
        if places[n, EXIT] < 0:
            places[n, EXIT] = exit_at_the_ditch(terrain, sample, places[n, FAMILY])
        factors[n] = factor_at(terrain, sample, way, places[n], level, depth, fineness, points)
    least, best = np.full(2, math.inf), np.zeros((2, PLACE_SIZE))
    for method in range(2):
        for _ in range(_STARTS[method]):
            start, lowest = -1, _PROMISING * least[method]
            for n in range(len(places)):
                if (places[n, FAMILY] == UPLIFT_VAN) == method and factors[n] < lowest:
                    start, lowest = n, factors[n]
            if start < 0:
                break
            place = places[start].copy()
            # The next start must lie elsewhere, so that each layer and each low place gets a turn.
            for n in range(len(places)):
                is_alike = places[n, FAMILY] == place[FAMILY] and places[n, LEVEL] == place[LEVEL]
                is_alike &= abs(places[n, ENTRY] - place[ENTRY]) < 0.3
                if is_alike and abs(places[n, EXIT] - place[EXIT]) < 0.2:
                    factors[n] = math.inf
            factor = _descend(terrain, sample, way, place, level, depth, fineness, points)
            if factor < least[method]:
                least[method] = factor
                _copy(place, best[method])
    return least, best
