"""Reads the characteristic points that Riskeer and DAM keep beside their surface lines."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from pyproj import CRS

from reach_assess.arrays import Array
from reach_assess.formats.tables import Table, read_table
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.surface_line_files import SurveyFile, known_levels
from reach_assess.project.dike.surface_line_points import NAME_COLUMNS, listed
from reach_assess.terrain.ground.surface_lines import ON_THE_LINE_M, SurfaceLine, in_frame
from reach_assess.terrain.model import PointKind, ProfilePoint

# From the water to the land.
_KINDS = {
    "Teen geul": PointKind.CHANNEL_BED,
    "Insteek geul": PointKind.CHANNEL_EDGE,
    "Teen dijk buitenwaarts": PointKind.OUTER_TOE,
    "Kruin buitenberm": PointKind.OUTER_BERM_EDGE,
    "Insteek buitenberm": PointKind.OUTER_BERM_START,
    "Kruin buitentalud": PointKind.OUTER_CREST,
    "Kruin binnentalud": PointKind.INNER_CREST,
    "Insteek binnenberm": PointKind.INNER_BERM_START,
    "Kruin binnenberm": PointKind.INNER_BERM_EDGE,
    "Teen dijk binnenwaarts": PointKind.INNER_TOE,
    "Insteek sloot dijkzijde": PointKind.DITCH_DIKE_EDGE,
    "Slootbodem dijkzijde": PointKind.DITCH_BOTTOM,
    "Slootbodem polderzijde": PointKind.DITCH_BOTTOM,
    "Insteek sloot polderzijde": PointKind.DITCH_POLDER_EDGE,
}
_ABSENT = -1


def add_characteristic_points(
    lines: Mapping[str, SurfaceLine], path: Path, survey: SurveyFile, crs: CRS, problems: Problems
) -> dict[str, SurfaceLine]:
    """The lines, with the points of the rows that have their names."""
    table = read_table(path, expected=NAME_COLUMNS)
    table.expect_unread_columns()
    name_column = table.require(*NAME_COLUMNS)
    names = [row[name_column] for row in table.rows]
    _check_names(names, survey, path, problems)
    points: dict[str, list[ProfilePoint]] = defaultdict(list)
    for label, (x, y, z) in _coordinates(table).items():
        is_given = ~(np.isnan([x, y]) | np.equal([x, y], _ABSENT)).all(axis=0)
        z = known_levels(z, survey.metres_per_level, None)
        places, astray = survey.converted(x + 1j * y, crs), []
        for index in np.flatnonzero(is_given):
            if (line := lines.get(names[index])) is None:
                continue
            local = complex(in_frame(line.transect, places[index]))
            distance = abs(local - np.clip(local.real, *line.offsets[[0, -1]]))
            if np.isnan([distance, z[index]]).any() or distance > ON_THE_LINE_M:
                astray.append(names[index])
                continue
            level = float(z[index])
            points[names[index]].append(ProfilePoint(_KINDS[label], local.real, level, "user"))
        if astray:
            cause = f"'{label}' is incomplete or lies beside the line, and is left out."
            problems.warn(path, listed(astray), cause, "Check its X, Y and Z.")
    if backward := [name for name, own in points.items() if own[0].offset > own[-1].offset]:
        cause = "The outer points lie landward of the inner ones."
        problems.error(path, listed(backward), cause, "Check the water side in [dike].")
    return {name: replace(line, points=_one_a_kind(points[name])) for name, line in lines.items()}


def _check_names(names: list[str], survey: SurveyFile, path: Path, problems: Problems) -> None:
    known = {line.name for line in survey.lines}
    if unknown := [name for name in names if name not in known]:
        cause = f"{survey.path.name} has no such line, so these points are not used."
        problems.warn(path, listed(unknown), cause, "Use the same names in both files.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        problems.error(path, listed(repeated), "The name stands more than once.", "Keep one row.")


def _coordinates(table: Table) -> dict[str, Array]:
    """Rows of X, Y and Z, for each kind of point that the table has."""
    coordinates = {}
    for label in _KINDS:
        found = [table.find(f"{axis}_{label}") for axis in "XYZ"]
        columns = [column for column in found if column is not None]
        if len(columns) == len(found):
            coordinates[label] = np.array([table.column(column) for column in columns])
        elif columns:
            cause = f"'{label}' needs three columns: X_{label}, Y_{label} and Z_{label}."
            raise InputError(Problem(str(table.path), "", cause, "Add what is missing."))
    if not coordinates:
        cause = "It has no columns such as 'X_Kruin buitentalud'."
        mend = "Use the characteristic-points file of Riskeer or DAM."
        raise InputError(Problem(str(table.path), "", cause, mend))
    return coordinates


def _one_a_kind(points: list[ProfilePoint]) -> tuple[ProfilePoint, ...]:
    """A ditch has two bottom corners. The nearer one, at the level of the lower, is the safer."""
    by_kind: dict[PointKind, ProfilePoint] = {}
    for point in points:
        first = by_kind.setdefault(point.kind, point)
        by_kind[point.kind] = replace(first, level=min(first.level, point.level))
    return tuple(sorted(by_kind.values(), key=lambda point: point.offset))
