"""What the user knows better than the detection: corrected points and lines, entries and exits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.terrain.detection.drawn_lines import DrawnLines
from reach_assess.terrain.ground.source import Bounds
from reach_assess.terrain.model import PointKind, Transect
from reach_assess.terrain.survey_rules import SurveyRules

FURTHEST_ENTRY_M = 3000.0


class Mark(NamedTuple):
    """A point of the user's on a profile. Its level comes from the terrain unless it is given."""

    kind: PointKind
    offset: float
    level: float | None = None
    may_be_unmoved: bool = False
    """It comes from a copy of the result, and counts only if it differs from the detection."""
    beside: float = 0.0
    """How far it lies to the left of the transect, looking landward."""
    in_hole: bool = False
    """The terrain has no level at its own place."""

    def on(self, transect: Transect) -> "Mark":
        return self


class Correction(NamedTuple):
    """A mark that is given by its place on the map."""

    kind: PointKind
    x: float
    y: float
    level: float | None = None
    may_be_unmoved: bool = False
    in_hole: bool = False

    def on(self, transect: Transect) -> Mark:
        east, north = self.x - transect.x, self.y - transect.y
        offset = east * transect.landward_x + north * transect.landward_y
        beside = north * transect.landward_x - east * transect.landward_y
        return Mark(self.kind, offset, self.level, self.may_be_unmoved, beside, self.in_hole)

    def beside(self, transect: Transect) -> float:
        """How far it lies from the transect's line."""
        return abs(self.on(transect).beside)


@dataclass(frozen=True, eq=False)
class UserGeometry:
    corrections: Mapping[str, tuple[Correction | Mark, ...]] = field(default_factory=dict)
    """By profile. The user's exit points are among them."""
    toe_lines: BaseGeometry | None = None
    entry_lines: BaseGeometry | None = None
    dike_lines: DrawnLines | None = None

    def near(self, bounds: Bounds, profile_ids: Iterable[str]) -> "UserGeometry":
        return replace(
            self,
            corrections={n: self.corrections[n] for n in profile_ids if n in self.corrections},
            toe_lines=_within(self.toe_lines, bounds, 0),
            entry_lines=_within(self.entry_lines, bounds, FURTHEST_ENTRY_M),
            dike_lines=self.dike_lines.near(bounds) if self.dike_lines else None,
        )

    def line_marks(self, transect: Transect, rules: SurveyRules) -> list[Mark]:
        """Where the profile crosses the toe and crest lines that the user drew or moved."""
        crossings = self.dike_lines.crossings(transect) if self.dike_lines else {}
        return [
            Mark(kind, offset)
            for kind, offset in crossings.items()
            if -rules.outer_search <= offset <= rules.inner_search
        ]

    def toe_marks(self, transect: Transect, rules: SurveyRules, crest: float) -> list[Mark]:
        """Where the profile first meets a toe line, on either side of the offset `crest`."""
        if self.toe_lines is None:
            return []
        line = shapely.LineString(
            [transect.position(-rules.outer_search), transect.position(rules.inner_search)]
        )
        x, y = shapely.get_coordinates(line.intersection(self.toe_lines)).T
        offsets = (x - transect.x) * transect.landward_x + (y - transect.y) * transect.landward_y
        outer, inner = offsets[offsets < crest], offsets[offsets > crest]
        return [
            *([Mark(PointKind.OUTER_TOE, float(outer.max()))] if len(outer) else []),
            *([Mark(PointKind.INNER_TOE, float(inner.min()))] if len(inner) else []),
        ]

    def entry_offset(self, transect: Transect, outer_toe: float) -> float | None:
        """Water takes the shortest way, so the nearest place on an entry line counts, also where
        that lies beside the profile. A line that the profile does not meet gives no entry."""
        if self.entry_lines is None:
            return None
        waterward = shapely.LineString(
            [transect.position(0), transect.position(outer_toe - FURTHEST_ENTRY_M)]
        )
        if not waterward.intersects(self.entry_lines):
            return None
        toe = shapely.Point(transect.position(outer_toe))
        on_the_slope = shapely.LineString([transect.position(0), toe])
        if on_the_slope.intersects(self.entry_lines):
            return outer_toe
        return outer_toe - min(float(toe.distance(self.entry_lines)), FURTHEST_ENTRY_M)


def as_one_geometry(geometries: Sequence[BaseGeometry]) -> BaseGeometry:
    """All lines as one geometry. A polygon counts by its boundary."""
    parts = shapely.get_parts(np.array(geometries, dtype=object))
    is_area = shapely.get_dimensions(parts) == 2
    parts[is_area] = shapely.boundary(parts[is_area])
    return shapely.multilinestrings(shapely.get_parts(parts))


def _within(lines: BaseGeometry | None, bounds: Bounds, margin: float) -> BaseGeometry | None:
    """Whole lines, since clipping would let the chunk show in the last digits."""
    if lines is None:
        return None
    parts = shapely.get_parts(lines)
    box = shapely.box(*(np.array(bounds) + margin * np.array([-1, -1, 1, 1])))
    near = parts[shapely.intersects(shapely.envelope(parts), box)]
    return shapely.multilinestrings(near) if len(near) else None
