"""Reads surface lines, with a line a row (Riskeer and DAM) or with a point a row."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from pyproj import CRS

from reach_assess.arrays import Array
from reach_assess.formats.raster_headers import TerrainDefaults, metres_per_level
from reach_assess.formats.tables import Table, heading_unit, read_table
from reach_assess.formats.units import METRES_PER_UNIT
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.terrain.ground.source import HIGHEST_LEVEL_M, LOWEST_LEVEL_M
from reach_assess.terrain.ground.surface_line_placing import LinePlacer, Placement, SurveyedPoints
from reach_assess.terrain.ground.surface_lines import SurfaceLine
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import transformer
from reach_assess.terrain.model import MAX_TRANSECT_SIDE_M

NAME_COLUMNS = (
    *("locationid", "profile_id", "profile", "profielnaam", "profiel", "rflnaam"),
    *("name", "naam"),
)
_AXIS_COLUMNS = (
    ("x", "x_rd", "rd_x", "x_coordinaat", "easting"),
    ("y", "y_rd", "rd_y", "y_coordinaat", "northing"),
    ("z", "z_nap", "hoogte", "level", "elevation"),
)
_MAX_FAULTS = 10
_BED_EXTENSION_M = 500.0
_DOUBTFUL_SKEW_DEGREES, _MAX_SKEW_DEGREES = 25, 60
_DOUBTFUL_CROOKEDNESS_M = 2.0
_JUMP_TO_ZERO_M, _DOUBTFUL_JUMPS_PER_LINE = 2.0, 0.2


@dataclass(frozen=True)
class SurveyFile:
    path: Path
    crs: CRS
    metres_per_level: float
    lines: list[SurveyedPoints]
    """In the file's own CRS, with levels in metres."""

    def converted(self, places: Array, crs: CRS) -> Array:
        if crs == self.crs:
            return places
        x, y = transformer(self.crs.to_wkt(), crs.to_wkt()).transform(places.real, places.imag)
        with np.errstate(invalid="ignore"):
            return x + 1j * y

    def place(
        self, crs: CRS, alignments: Mapping[str, Alignment], problems: Problems, *, as_bed: bool
    ) -> dict[str, SurfaceLine]:
        """The lines that cross a dike, by name. A line of the bed may stop short of it."""
        placer = LinePlacer(alignments)
        placed: dict[str, Placement] = {}
        for line in self.lines:
            line = replace(line, places=self.converted(line.places, crs))
            if not np.isfinite(line.places).all():
                continue
            if placement := placer.place(line, _BED_EXTENSION_M if as_bed else 0):
                placed[line.name] = placement
        if not placed:
            cause = f"None of its {len(self.lines)} lines crosses the centreline."
            mend = f"They are read as map coordinates in {self.crs.name}: check [terrain] crs."
            raise InputError(Problem(str(self.path), "", cause, mend))
        self._report(placed, problems)
        return {
            name: each.line
            for name, each in placed.items()
            if each.skew_degrees <= _MAX_SKEW_DEGREES
        }

    def _report(self, placed: Mapping[str, Placement], problems: Problems) -> None:
        skews = {name: each.skew_degrees for name, each in placed.items()}
        doubts = {
            "Left out, for not crossing the centreline.": [
                line.name for line in self.lines if line.name not in placed
            ],
            f"Left out, for being more than {_MAX_SKEW_DEGREES}° from square to the dike.": [
                name for name, skew in skews.items() if skew > _MAX_SKEW_DEGREES
            ],
            f"More than {_DOUBTFUL_SKEW_DEGREES}° from square, so the dike looks too wide.": [
                name
                for name, skew in skews.items()
                if _DOUBTFUL_SKEW_DEGREES < skew <= _MAX_SKEW_DEGREES
            ],
            "Not straight: the points are moved onto the line between the two ends.": [
                name
                for name, each in placed.items()
                if each.crookedness_m > _DOUBTFUL_CROOKEDNESS_M
            ],
        }
        for cause, names in doubts.items():
            if names:
                problems.warn(self.path, listed(names), cause, "Check on the map.")
        too_long = [
            name
            for name, each in placed.items()
            if np.abs(each.line.offsets).max() > MAX_TRANSECT_SIDE_M
        ]
        if too_long:
            cause = f"A point lies beyond the limit of {MAX_TRANSECT_SIDE_M:,} m from the dike."
            problems.error(self.path, listed(too_long), cause, "Look for a mistyped coordinate.")


def read_surface_lines(path: Path, defaults: TerrainDefaults, problems: Problems) -> SurveyFile:
    table = read_table(path, expected=(*NAME_COLUMNS, *"xyz", "x1"), ragged=True)
    is_point_a_row = table.find(*_AXIS_COLUMNS[0]) is not None
    coordinates = _point_a_row(table) if is_point_a_row else _line_a_row(table)
    stated_unit = _stated_unit(table) if is_point_a_row else None
    unit = metres_per_level(stated_unit or defaults.level_unit, defaults.crs, path)
    lines = []
    for name, (x, y, z) in coordinates.items():
        if np.isnan([x, y]).any():
            mend = "Fill it in, or delete the point."
            raise InputError(Problem(str(path), listed([name]), "A point lacks its X or Y.", mend))
        levels = z * unit
        known = (z != defaults.nodata) & (levels > LOWEST_LEVEL_M) & (levels < HIGHEST_LEVEL_M)
        lines.append(SurveyedPoints(name, x + 1j * y, np.where(known, levels, np.nan)))
    if sum(map(_jumps_to_zero, lines)) > max(2, _DOUBTFUL_JUMPS_PER_LINE * len(lines)):
        cause = "Levels jump to exactly 0 and back, as if 0 stood for a missing level."
        problems.warn(path, "", cause, "If it does, set nodata = 0 in [terrain].")
    return SurveyFile(path, defaults.crs, unit, lines)


def listed(names: Sequence[str]) -> str:
    """The place of a message about some surface lines."""
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return f"line{'s' if len(names) > 1 else ''} {', '.join(names[:5])}{more}"


def _point_a_row(table: Table) -> dict[str, Array]:
    name_column = table.find(*NAME_COLUMNS)
    if name_column is None:
        cause = "No column says which line a point belongs to."
        raise table.refusal("", cause, "Call that column 'profile'.")
    members = defaultdict(list)
    for index, row in enumerate(table.rows):
        if len(row.cells) > len(table.header):
            mend = "With decimal commas, put semicolons between the cells."
            raise table.refusal(row.place, "The row has more cells than the header.", mend)
        if not row[name_column]:
            raise table.refusal(row.place, "The point has no name of a line.", "Fill it in.")
        members[row[name_column]].append(index)
    points = np.array([table.column(table.require(*names)) for names in _AXIS_COLUMNS])
    return {name: points[:, indices] for name, indices in members.items()}


def _stated_unit(table: Table) -> str | None:
    """The unit in a heading such as 'Z (cm NAP)'."""
    words = re.findall(
        "[a-z]+", heading_unit(table.header[table.require(*_AXIS_COLUMNS[2])]).lower()
    )
    return next((word for word in words if word in METRES_PER_UNIT), None)


def _line_a_row(table: Table) -> dict[str, Array]:
    lines, faults = {}, Problems()
    for row in table.rows:
        name, *cells = row.cells
        with faults.collecting():
            if name in lines:
                raise table.refusal(row.place, f"'{name}' stands more than once.", "Rename one.")
            if not name or len(cells) % 3 or len(cells) < 6:
                cause = f"A row needs a name and three values a point, and has {len(cells)} values."
                mend = "Mend the row. A table with a point a row needs columns profile, x, y and z."
                raise table.refusal(row.place, cause, mend)
            lines[name] = table.floats(cells, row.place).reshape(-1, 3).T
        if len(faults.errors) == _MAX_FAULTS:
            break
    faults.raise_errors()
    return lines


def _jumps_to_zero(line: SurveyedPoints) -> int:
    at_zero = (line.levels[:-1] == 0) | (line.levels[1:] == 0)
    steep = np.abs(np.diff(line.levels)) > _JUMP_TO_ZERO_M
    return int((at_zero & steep).sum())
