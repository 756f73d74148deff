"""The line of a trajectory with its chainage: where a chainage lies, and what is square to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString, MultiLineString

from reach_assess.arrays import Array, Metres

# The direction is that of a chord from this far back to this far ahead, so that a kink in the
# digitised line does not swing a profile round.
_HALF_CHORD_M = 5.0
_NEGLIGIBLE_M = 1e-6


@dataclass(frozen=True, eq=False)
class Stretch:
    """An unbroken piece of a trajectory. Vertices are complex numbers, x + iy, none repeated."""

    vertices: Array
    start_m: float
    water_on_left: bool

    @cached_property
    def chainages(self) -> Metres:
        return self.start_m + np.concatenate([[0], np.cumsum(np.abs(np.diff(self.vertices)))])

    @property
    def end_m(self) -> float:
        return float(self.chainages[-1])

    @property
    def is_ring(self) -> bool:
        return bool(self.vertices[0] == self.vertices[-1])

    def spread(self, spacing: float) -> Metres:
        """The middles of equal pieces that are no longer than `spacing`."""
        count = math.ceil((self.end_m - self.start_m) / spacing)
        return np.linspace(self.start_m, self.end_m, 2 * count + 1)[1::2]

    def position(self, chainage: Metres) -> Array:
        if self.is_ring:
            chainage = self.start_m + (chainage - self.start_m) % (self.end_m - self.start_m)
        return np.interp(chainage, self.chainages, self.vertices)

    def landward(self, chainage: Metres) -> Array:
        """Unit vectors square to the line, away from the water."""
        half_chord = min(_HALF_CHORD_M, (self.end_m - self.start_m) / 4)
        chord = self.position(chainage + half_chord) - self.position(chainage - half_chord)
        # Where the line doubles back on itself exactly, the chord has no direction.
        if (folded := np.abs(chord) < _NEGLIGIBLE_M).any():
            segment = np.searchsorted(self.chainages[1:-1], chainage)
            chord = np.where(folded, np.diff(self.vertices)[segment], chord)
        return chord / np.abs(chord) * (-1j if self.water_on_left else 1j)

    def between(self, start_m: float, end_m: float) -> LineString:
        first = np.searchsorted(self.chainages, start_m + _NEGLIGIBLE_M)
        last = np.searchsorted(self.chainages, end_m - _NEGLIGIBLE_M)
        start, end = np.interp([start_m, end_m], self.chainages, self.vertices)
        return as_line(np.concatenate([[start], self.vertices[first:last], [end]]))


@dataclass(frozen=True, eq=False)
class Alignment:
    """Stretches in order. Chainage runs on across the gaps between them, which have no length."""

    stretches: tuple[Stretch, ...]

    @property
    def length(self) -> float:
        return self.stretches[-1].end_m

    @cached_property
    def line(self) -> LineString | MultiLineString:
        return self.between(0, self.length)

    def stretch_at(self, chainage_m: float) -> Stretch:
        return next((s for s in self.stretches if chainage_m < s.end_m), self.stretches[-1])

    def spans(self, start_m: float, end_m: float) -> list[tuple[Stretch, float, float]]:
        """The range of chainage, split at the gaps in the line."""
        clipped = ((s, max(start_m, s.start_m), min(end_m, s.end_m)) for s in self.stretches)
        return [span for span in clipped if span[2] - span[1] > _NEGLIGIBLE_M]

    def between(self, start_m: float, end_m: float) -> LineString | MultiLineString:
        lines = [stretch.between(start, end) for stretch, start, end in self.spans(start_m, end_m)]
        return lines[0] if len(lines) == 1 else MultiLineString(lines)

    def chainage_of(self, points: Sequence[shapely.Point] | Array) -> Metres:
        """The chainage of the nearest place on the line."""
        return shapely.line_locate_point(self.line, points)


def as_line(vertices: Array) -> LineString:
    return shapely.linestrings(vertices.real, vertices.imag)


def as_vertices(line: LineString) -> Array:
    """The line as complex numbers, without repeated vertices."""
    x, y = shapely.get_coordinates(line).T
    return without_repeats(x + 1j * y)


def without_repeats(vertices: Array) -> Array:
    return vertices[np.abs(np.diff(vertices, prepend=np.inf)) > _NEGLIGIBLE_M]
