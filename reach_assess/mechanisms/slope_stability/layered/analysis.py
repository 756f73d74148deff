"""The safety factor of a cross-section: on a given plane, or the least that a search finds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import differential_evolution, minimize

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.layered.planes import evaluate, ground_at, with_ends
from reach_assess.mechanisms.slope_stability.layered.strips import Strips
from reach_assess.mechanisms.slope_stability.slices import (
    THRUST,
    Plane,
    bar_between,
    circle,
    circle_between,
    plane_line,
)

Range = tuple[float, float]
ANYWHERE = (-math.inf, math.inf)

_WIDEST_SLICE, _WIDEST_TRIAL_SLICE = 0.25, 0.5
_NO_PLANE = 1e3
_FIRST_TRIALS = 1500
_MOST_LEVELS = _MOST_RESTARTS = 8


@dataclass(frozen=True)
class Slip:
    plane: Plane
    safety_factor: float
    way: float
    """1 if the mass slides towards greater x, and otherwise −1."""
    depth: float


@dataclass(frozen=True, eq=False)
class SearchLimits:
    is_uplift_van: bool
    centres: tuple[Range, ...] = ()
    """The ranges of x and z, for each centre. Without them the whole section is searched."""
    tangent_level: Range = ANYWHERE
    entry: Range = ANYWHERE
    exit: Range = ANYWHERE
    least_depth: float = 0.0
    least_length: float = 0.0
    way: float | None = None
    forbidden_lines: tuple[Array, ...] = ()

    def allow(self, slip: Slip) -> bool:
        entry, exit = (slip.plane.start, slip.plane.end)[:: int(slip.way)]
        return (
            self.entry[0] <= entry <= self.entry[1]
            and self.exit[0] <= exit <= self.exit[1]
            and self.way in (None, slip.way)
            and slip.depth >= self.least_depth
            and abs(exit - entry) >= self.least_length
            and not any(
                shapely.LineString(line).intersects(shapely.LineString(plane_line(slip.plane)))
                for line in self.forbidden_lines
            )
        )


def slip_on(
    strips: Strips, plane: Plane, widest: float = _WIDEST_SLICE, first_thrust: float = THRUST
) -> Slip | None:
    """None for a plane that misses the soil, leaves the model, or surfaces along its bar."""
    x1, z1, x2, z2, level = map(float, plane[:5])  # Integers would be compiled anew.
    plane = with_ends(strips, Plane(x1, z1, x2, z2, level, plane.is_uplift_van))
    factor, way, depth = evaluate(strips, plane, widest, first_thrust)
    return Slip(plane, factor, way, depth) if math.isfinite(factor) else None


def weakest_slip(strips: Strips, limits: SearchLimits) -> Slip | None:
    """Differential evolution: with a free tangent level, and on each level boundary of a layer.

    The weakest plane mostly runs along the top of the aquifer, where a free search never lands.
    """
    lowest = max(limits.tangent_level[0], np.nanmin(strips.bottoms[-1, ..., 0]))
    highest = min(limits.tangent_level[1], np.nanmax(strips.tops[-1, ..., 0]))
    levels = [(lowest, highest), *((z, z) for z in _level_boundaries(strips, lowest, highest))]
    found = (
        _weakest(strips, limits, make, np.array(bounds, dtype=float))
        for make, bounds in _families(strips, limits, levels if lowest <= highest else [])
    )
    return min(filter(None, found), key=lambda slip: slip.safety_factor, default=None)


def _level_boundaries(strips: Strips, lowest: float, highest: float) -> list[float]:
    """The longest first."""
    levels, gradients = np.moveaxis(strips.bottoms[-1], -1, 0)
    chosen = (np.abs(gradients) < 1e-4) & (levels >= lowest) & (levels <= highest)
    widths = np.broadcast_to(np.diff(strips.edges)[:, None], levels.shape)
    distinct, owners = np.unique(levels[chosen].round(3), return_inverse=True)
    return distinct[np.argsort(-np.bincount(owners, widths[chosen]))][:_MOST_LEVELS].tolist()


def _families(
    strips: Strips, limits: SearchLimits, levels: list[Range]
) -> Iterator[tuple[Callable[..., Plane], list[Range]]]:
    """Functions from some numbers to a plane, with the numbers' ranges."""

    def on_ground(x: float) -> tuple[float, float]:
        return x, ground_at(strips, x)

    def bar(one: float, other: float, left: float, right: float, level: float) -> Plane:
        return bar_between(*map(on_ground, sorted((one, other))), level, left, right)

    def arc(one: float, other: float, roundness: float) -> Plane:
        return circle_between(on_ground(one), on_ground(other + 1e-6), roundness)

    ends = [tuple(np.clip(zone, *strips.edges[[0, -1]])) for zone in (limits.entry, limits.exit)]
    if not limits.centres and not limits.is_uplift_van:
        yield arc, [*ends, (0.03, 0.99)]
        return
    for level in levels:
        if not limits.centres:
            yield bar, [*ends, (0, 1), (0, 1), level]
        elif limits.is_uplift_van:
            yield _two_circles, [*limits.centres, level]
        else:
            yield (lambda x, z, bottom: circle(x, z, z - bottom)), [*limits.centres, level]


def _two_circles(x1: float, z1: float, x2: float, z2: float, level: float) -> Plane:
    left, right = sorted([(x1, z1), (x2, z2)])
    return Plane(*left, *right, level, True)


def _weakest(
    strips: Strips, limits: SearchLimits, make: Callable[..., Plane], bounds: Array
) -> Slip | None:
    free = bounds[:, 1] > bounds[:, 0]

    def slip_at(shares: Array, widest: float) -> Slip | None:
        numbers = bounds[:, 0].copy()
        numbers[free] += shares * np.ptp(bounds[free], axis=1)
        slip = slip_on(strips, make(*numbers.tolist()), widest)
        return slip if slip and limits.allow(slip) else None

    def factor(shares: Array) -> float:
        slip = slip_at(shares, _WIDEST_TRIAL_SLICE)
        return min(slip.safety_factor, _NO_PLANE) if slip else _NO_PLANE

    if not (count := int(free.sum())):
        return slip_at(np.empty(0), _WIDEST_SLICE)
    # Few planes may meet the limits, so the first generation is the pick of many.
    trials = np.random.default_rng(1).random((_FIRST_TRIALS, count))
    factors = np.array([factor(trial) for trial in trials])
    if factors.min() >= _NO_PLANE:
        return None
    unit, first = [(0, 1)] * count, trials[np.argsort(factors)[: 8 * count]]
    best = differential_evolution(
        factor, unit, init=first, maxiter=80, tol=1e-3, rng=1, polish=False
    ).x
    # The centres may stray from their boxes, as D-Stability's own do.
    is_centre = (np.arange(len(bounds)) < len(limits.centres))[free]
    wider = [(-0.5, 1.5) if each else (0, 1) for each in is_centre]
    least = math.inf
    for _ in range(_MOST_RESTARTS):
        # The simplex shrinks on the kinks that layers make, so it starts anew while that helps.
        simplex = np.vstack([best, best + 0.1 * np.diag(np.where(best < 0.5, 1, -1))])
        options = {"xatol": 1e-3, "fatol": 1e-4, "maxfev": 300, "initial_simplex": simplex}
        found = minimize(factor, best, method="Nelder-Mead", bounds=wider, options=options)
        best, gain, least = found.x, least - found.fun, found.fun
        if gain < 2e-4:
            break
    return slip_at(best, _WIDEST_SLICE)
