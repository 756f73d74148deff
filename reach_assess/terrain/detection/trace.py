"""A ground line made fit for searching: unbroken, and with a record of what was not seen."""

from dataclasses import dataclass, replace
from itertools import starmap
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.filters import closed
from reach_assess.terrain.ground.lines import as_line, interpolated
from reach_assess.terrain.ground.source import SAMPLE_STEP_M, runs_of
from reach_assess.terrain.model import GroundLine, PointKind, ProfilePoint

HIDING_GAP_M = 3.0
"""A narrower gap cannot hide a corner of the dike."""
_WALL_STEP_M = 0.75
"""A step between samples that is steeper than soil stands."""
_LOWEST_OBJECT_M = 1.5
_WIDEST_OBJECT_M = 60.0
_DEAD_LEVEL_M = 1e-4
_NARROWEST_FLOOR_M = 4.0
_PLINTH_STEP_M = 0.3
_BLURRED_SAMPLES = 2
_LEAST_ZEROS = 4
_THIN_WALL_STEP_M, _THIN_WALL_BASE_M = 0.25, 3.5
_THIN_WALL_HEIGHTS_M = (0.3, 3.0)


class Gap(NamedTuple):
    """From the last level that was seen to the next."""

    start: float
    end: float

    @property
    def width(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Trace:
    """Levels from the first that is known to the last, at most a sample step apart."""

    offsets: Metres
    levels: Metres
    holes: tuple[Gap, ...]
    """Where the source has no level: water, or a building that was filtered out."""
    objects: tuple[Gap, ...]
    """Where a tree or building stood in the source, and was cut out."""
    floors: tuple[Gap, ...]
    """Where the source had a building levelled off, which was cut out."""
    walls: tuple[Gap, ...]
    """Where a wall or hedge was cut out. It is too thin to hide the ground."""
    blur: float
    """The length over which the source rounds a corner; 0 for surveyed corners."""

    @property
    def gaps(self) -> tuple[Gap, ...]:
        return self.holes + self.objects + self.floors

    def level_at(self, offset: float) -> float:
        return interpolated(float(offset), self.offsets, self.levels)

    def point(self, kind: PointKind, offset: float, origin: str = "detected") -> ProfilePoint:
        return ProfilePoint(kind, float(offset), self.level_at(offset), origin)

    def between(self, start: float, end: float) -> slice:
        return slice(self.offsets.searchsorted(start), self.offsets.searchsorted(end, "right"))

    def unseen_length(self, start: float, end: float) -> float:
        return sum(max(min(end, gap.end) - max(start, gap.start), 0) for gap in self.gaps)

    def holds(self, offset: float) -> bool:
        return bool(self.offsets[0] <= offset <= self.offsets[-1])


def trace_of(
    ground: GroundLine, start: float, end: float, keep_objects: bool = False
) -> Trace | None:
    """The part between two offsets, or None if it has no length with levels."""
    offsets, levels = _densified(ground.offsets, ground.levels)
    blur = float(np.fmax(ground.resolution, SAMPLE_STEP_M)) if offsets is ground.offsets else 0.0
    offsets, levels, edges = _unbroken(as_line(offsets), as_line(levels), float(start), float(end))
    if not len(offsets):
        return None
    holes = tuple(starmap(Gap, edges.tolist()))
    cut: list[tuple[Gap, ...]] = [(), (), ()]
    for number, find in enumerate(() if keep_objects else _FINDERS):
        # A surveyor leaves hedges out, so a thin ridge in a drawn line is meant.
        found = None if find is _thin_walls and not blur else find(offsets, levels)
        if found is not None:
            cut[number], levels = _gaps(offsets, found), _bridged(offsets, levels, found)
    walls, objects, floors = cut
    return Trace(offsets, levels, holes, objects, floors, walls, blur)


@kernel
def _unbroken(
    offsets: Metres, levels: Metres, start: float, end: float
) -> tuple[Metres, Metres, Metres]:
    """From the first level to the last, with straight lines over the holes; and the holes' edges.
    Empty with under three levels."""
    first, last, seen = 0, -1, 0
    for at in range(len(offsets)):
        if np.isfinite(levels[at]) and start <= offsets[at] <= end:
            first, last, seen = first if seen else at, at, seen + 1
    count = last + 1 - first if seen >= 3 else 0
    bridged, edges = np.empty(count), np.empty((count, 2))
    holes, before = 0, first
    for at in range(first, first + count):
        if np.isfinite(levels[at]):
            if at > before + 1:
                edges[holes, 0], edges[holes, 1], holes = offsets[before], offsets[at], holes + 1
                slope = (levels[at] - levels[before]) / (offsets[at] - offsets[before])
                for hidden in range(before + 1, at):
                    run = offsets[hidden] - offsets[before]
                    bridged[hidden - first] = slope * run + levels[before]
            bridged[at - first], before = levels[at], at
    return offsets[first : first + count], bridged, edges[:holes]


@kernel
def _steps_beyond(levels: Metres, limit: float) -> int:
    count = 0
    for at in range(1, len(levels)):
        count += abs(levels[at] - levels[at - 1]) > limit
    return count


@kernel
def _longest_level_run(offsets: Metres, levels: Metres) -> float:
    longest, start = 0.0, offsets[0]
    for at in range(1, len(levels)):
        if not abs(levels[at] - levels[at - 1]) < _DEAD_LEVEL_M:
            start = offsets[at]
        longest = max(longest, offsets[at] - start)
    return longest


def without_drawn_walls(trace: Trace, start: float, end: float) -> Trace | None:
    """A surveyed line keeps its thin walls. None if it has none between these offsets."""
    walls = None if trace.blur else _thin_walls(trace.offsets, trace.levels)
    if walls is None or not walls[trace.between(start, end)].any():
        return None
    return replace(trace, levels=_bridged(trace.offsets, trace.levels, walls))


def held_levels(levels: Metres) -> Metres:
    """The level that holds over three samples in a row: a post or a kerb keeps out no water."""
    held = levels.copy()
    held[1:-1] = np.minimum(np.minimum(levels[:-2], levels[2:]), levels[1:-1])
    return held


def is_rough(levels: Metres) -> bool:
    """Whether these levels were measured one by one, and not drawn or filled in."""
    bends = np.abs(levels[2:] - 2 * levels[1:-1] + levels[:-2])
    return bool(np.count_nonzero(bends > _DEAD_LEVEL_M) > len(bends) / 2)


def has_zeros_for_holes(levels: Metres) -> bool:
    """Measured ground is never exactly 0 for long, with a step at the edge."""
    zero = levels == 0
    if np.count_nonzero(zero) < _LEAST_ZEROS or not is_rough(levels[~zero & np.isfinite(levels)]):
        return False
    first, last = runs_of(zero)
    wide = last - first + 1 >= _LEAST_ZEROS
    beside = np.concatenate([first[wide] - _BLURRED_SAMPLES, last[wide] + _BLURRED_SAMPLES])
    return bool((np.abs(levels.take(beside, mode="clip")) > _PLINTH_STEP_M).any())


def without_hollows(levels: Metres, width: float) -> Metres:
    """Fill each hollow that is narrower than `width` to its lower rim."""
    size = 2 * int(width / SAMPLE_STEP_M / 2) + 1
    padded = np.empty(len(levels) + 2 * size)
    padded[:size], padded[size:-size], padded[-size:] = levels[0], levels, levels[-1]
    return closed(padded, size)[size:-size]


def _densified(offsets: Metres, levels: Metres) -> tuple[Metres, Metres]:
    """A surveyed line has points only where its slope changes. Those points are kept."""
    if len(offsets) < 2:
        return offsets, levels
    steps = offsets[1:] - offsets[:-1]
    if steps.max() < 1.5 * SAMPLE_STEP_M:
        return offsets, levels
    pieces = np.concatenate([[0], np.cumsum(np.maximum(np.rint(steps / SAMPLE_STEP_M), 1))])
    dense = np.arange(pieces[-1] + 1)
    return np.interp(dense, pieces, offsets), np.interp(dense, pieces, levels)


def _gaps(offsets: Metres, missing: Array) -> tuple[Gap, ...]:
    edges = np.flatnonzero(missing[1:] != missing[:-1])
    return tuple(map(Gap, offsets[edges[::2]].tolist(), offsets[edges[1::2] + 1].tolist()))


def _bridged(offsets: Metres, levels: Metres, missing: Array) -> Metres:
    return np.interp(offsets, offsets[~missing], levels[~missing])


def _thin_walls(offsets: Metres, levels: Metres) -> Array | None:
    """Steeply up and at once steeply down again: too thin for a bank of earth."""
    walls, count = _mark_thin_walls(offsets, levels)
    return walls if count else None


@kernel
def _mark_thin_walls(offsets: Metres, levels: Metres) -> tuple[Array, int]:
    lowest, highest = _THIN_WALL_HEIGHTS_M
    last = len(levels) - 1
    walls, count = np.zeros(len(levels), np.bool_), 0
    for start in range(last):
        goes_on = start > 0 and levels[start] - levels[start - 1] > _THIN_WALL_STEP_M
        if goes_on or levels[start + 1] - levels[start] <= _THIN_WALL_STEP_M:
            continue
        top, end = levels[start], start + 1
        while end <= last and offsets[end] - offsets[start] <= _THIN_WALL_BASE_M:
            goes_on = end < last and levels[end + 1] - levels[end] < -_THIN_WALL_STEP_M
            is_foot = levels[end] - levels[end - 1] < -_THIN_WALL_STEP_M and not goes_on
            if is_foot and lowest <= top - max(levels[start], levels[end]) <= highest:
                # The samples at its feet are still partly wall.
                for at in range(max(start, 1), min(end + 1, last)):
                    walls[at], count = True, count + 1
            top, end = max(top, levels[end]), end + 1
    return walls, count


def _standing_objects(offsets: Metres, levels: Metres) -> Array | None:
    """The samples between a wall up and a wall down. A quay has only one of the two."""
    if _steps_beyond(levels, _WALL_STEP_M) < 2:
        return None
    steps = levels[1:] - levels[:-1]
    walls = np.flatnonzero(np.abs(steps) > _WALL_STEP_M)
    standing = np.zeros(len(levels), dtype=bool)
    for first, start in enumerate(walls):
        if steps[start] < 0 or standing[start]:
            continue
        within = walls[first:][offsets[walls[first:]] <= offsets[start] + _WIDEST_OBJECT_M]
        heights = np.cumsum(steps[within])
        tallest = np.maximum.accumulate(heights)
        down_again = np.flatnonzero(heights <= 0.3 * tallest)
        if len(down_again) and tallest[down_again[0]] >= _LOWEST_OBJECT_M:
            end = within[down_again[0]]
            while end + 1 < len(steps) and steps[end + 1] < -_WALL_STEP_M:
                end += 1
            standing[start + 1 : end + 1] = True
    return standing if standing.any() else None


def _levelled_floors(offsets: Metres, levels: Metres) -> Array | None:
    """Dead level patches in rough ground, with a step down at one end."""
    if _longest_level_run(offsets, levels) < _NARROWEST_FLOOR_M:
        return None
    steps = levels[1:] - levels[:-1]
    level = np.abs(steps) < _DEAD_LEVEL_M
    if np.count_nonzero(level) * SAMPLE_STEP_M < _NARROWEST_FLOOR_M:
        return None
    # Drawn ground is made of straight lines, and its level parts are no buildings.
    if not is_rough(levels):
        return None
    floors = np.zeros(len(levels), dtype=bool)
    firsts, lasts = runs_of(level)
    wide = offsets[lasts + 1] - offsets[firsts] >= _NARROWEST_FLOOR_M
    for first, last in zip(firsts[wide], lasts[wide] + 1, strict=True):
        before, after = first - _BLURRED_SAMPLES, last + _BLURRED_SAMPLES
        if before < 0 or after >= len(levels):
            continue
        if max(steps[before:first].max(), -steps[last:after].min()) > _PLINTH_STEP_M:
            floors[before + 1 : after] = True
    return floors if floors.any() else None


_FINDERS = (_thin_walls, _standing_objects, _levelled_floors)
