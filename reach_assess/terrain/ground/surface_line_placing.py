"""Puts a surveyed line in its place on the dike: its chainage, its direction and its offsets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.surface_lines import SurfaceLine, in_frame
from reach_assess.terrain.line.alignment import Alignment, as_line
from reach_assess.terrain.model import Transect

_TOUCHING_M = 0.5
_LEAST_STEP_M = 0.001


@dataclass(frozen=True, eq=False)
class SurveyedPoints:
    """A surface line as it was read. Places are complex numbers, x + iy."""

    name: str
    places: Array
    levels: Metres


@dataclass(frozen=True)
class Placement:
    line: SurfaceLine
    skew_degrees: float
    """The angle between the line and one that is square to the dike."""
    crookedness_m: float
    """The furthest that a point lies beside the straight line."""


class LinePlacer:
    def __init__(self, alignments: Mapping[str, Alignment]) -> None:
        self._alignments = list(alignments.items())
        self._index = shapely.STRtree([alignment.line for alignment in alignments.values()])

    def place(self, survey: SurveyedPoints, extension_m: float) -> Placement | None:
        """Where the line, made longer by `extension_m` at both ends, crosses a dike."""
        start, end = _ends(survey.places)
        if abs(end - start) < _TOUCHING_M:
            return None
        direction = (end - start) / abs(end - start)
        crossings = self._crossings(start, end) or self._crossings(
            start - direction * extension_m, end + direction * extension_m
        )
        if not crossings:
            return None
        reach_id, alignment, origin = min(crossings, key=lambda at: _rank(survey, at[2]))
        chainage = float(alignment.line.project(shapely.Point(origin.real, origin.imag)))
        square = alignment.stretch_at(chainage).landward(np.array([chainage]))[0]
        cosine = (direction / square).real
        landward = direction if cosine >= 0 else -direction
        transect = Transect(
            survey.name, chainage, origin.real, origin.imag, landward.real, landward.imag
        )
        local = in_frame(transect, survey.places)
        line = SurfaceLine(reach_id, transect, *_rising(local.real, survey.levels))
        skew = math.degrees(math.acos(min(1.0, abs(cosine))))
        return Placement(line, skew, float(np.abs(local.imag).max()))

    def _crossings(self, start: complex, end: complex) -> list[tuple[str, Alignment, complex]]:
        axis = as_line(np.array([start, end]))
        crossings = []
        for index in sorted(self._index.query(axis, "dwithin", _TOUCHING_M)):
            reach_id, alignment = self._alignments[index]
            met = shapely.get_coordinates(axis.intersection(alignment.line))
            if not len(met):
                met = shapely.get_coordinates(shapely.shortest_line(axis, alignment.line))[:1]
            crossings += [(reach_id, alignment, complex(x, y)) for x, y in met]
        return crossings


def _ends(places: Array) -> tuple[complex, complex]:
    """The two points that lie furthest apart, in the order of the survey."""
    one = int(np.abs(places - places[0]).argmax())
    other = int(np.abs(places - places[one]).argmax())
    return complex(places[min(one, other)]), complex(places[max(one, other)])


def _rank(survey: SurveyedPoints, crossing: complex) -> tuple[float, float]:
    """Of several crossings the nearest comes first, and of those on the line the highest."""
    distances = np.abs(survey.places - crossing)
    start, end = _ends(survey.places)
    beyond = abs(crossing - start) + abs(crossing - end) - abs(end - start)
    return round(beyond), -float(np.nan_to_num(survey.levels[distances.argmin()], nan=-np.inf))


def _rising(offsets: Metres, levels: Metres) -> tuple[Metres, Metres]:
    """Points by strictly rising offset. A vertical wall keeps both its foot and its top."""
    if offsets[0] > offsets[-1]:
        offsets, levels = offsets[::-1], levels[::-1]
    order = np.argsort(np.round(offsets / _LEAST_STEP_M), kind="stable")
    steps = np.arange(len(order)) * _LEAST_STEP_M
    return np.maximum.accumulate(offsets[order] - steps) + steps, levels[order]
