"""The points of surface lines: in a table with a line or a point a row, or in a 3D layer."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from reach_assess.arrays import Array
from reach_assess.formats.numbers import DecimalMark, parse_number
from reach_assess.formats.quantities import coordinate, length
from reach_assess.formats.readings import Reading, reading_of
from reach_assess.formats.rows import cells_of
from reach_assess.formats.tables import Table, heading_key, read_table
from reach_assess.formats.vectors import Feature, as_name, read_layer
from reach_assess.problems import InputError, Problem, Problems, some_of

NAME_COLUMNS = (
    *("locationid", "profile_id", "profile", "profielnaam", "profiel", "rflnaam"),
    *("name", "naam", "dwarsprofiel", "profielcode", "profiel_id"),
)
_X = coordinate(("x", "x_rd", "rd_x", "x_coordinaat", "x_coord", "x_waarde", "easting"))
_Y = coordinate(("y", "y_rd", "rd_y", "y_coordinaat", "y_coord", "y_waarde", "northing"))
_Z = length(
    ("z", "z_nap", "z_coordinaat", "z_coord", "z_waarde", "hoogte", "level", "elevation", "nap")
)
_SURVEY = re.compile(
    r"jaar|year|datum|date|meting|survey|opname|versie|version|scenario|variant|bron|source"
)
_MAX_FAULTS = 10


@dataclass(frozen=True)
class StoredLines:
    points: dict[str, Array]
    """By name: rows of x, y and z, as the file has them."""
    levels: Reading
    metres_per_level: float | None = None
    crs: CRS | None = None
    """Both are None where the file does not say."""


def listed(names: Sequence[str]) -> str:
    """The place of a message about some surface lines."""
    return f"line{'s' if len(names) > 1 else ''} {some_of(names)}"


def lines_in_table(path: Path, sheet: str | None) -> StoredLines:
    expected = (*NAME_COLUMNS, *_X.headings, *_Y.headings, *_Z.headings, "x1")
    table = read_table(path, sheet, expected=expected, ragged=True)
    # A survey comes with codes and distances that nobody expects to be read.
    table.expect_unread_columns()
    if _X.is_in(table):
        return _point_a_row(table)
    if table.find("x1") is None and all(
        len(row.cells) % 3 != 1 or len(row.cells) < 7 for row in table.rows[:_MAX_FAULTS]
    ):
        cause = f"It has no columns x, y and z, among: {some_of(table.header, 12)}."
        mend = "Head them so for a point a row. A line a row has a name, and then X1, Y1, Z1."
        raise table.refusal("", cause, mend)
    return _line_a_row(table)


def _point_a_row(table: Table) -> StoredLines:
    name_column = table.find(*NAME_COLUMNS)
    if name_column is None:
        cause = "No column says which line a point belongs to."
        raise table.refusal("", cause, "Call that column 'profile'.")
    table.reading(name_column).meaning = "name of the line"
    numbers: dict[str, int] = {}
    owners = np.empty(len(table.rows), dtype=np.int32)
    for index, row in enumerate(table.rows):
        if len(row.cells) > len(table.header):
            mend = "With decimal commas, put semicolons between the cells."
            raise table.refusal(row.place, "The row has more cells than the header.", mend)
        if not (name := row[name_column]):
            raise table.refusal(row.place, "The point has no name of a line.", "Fill it in.")
        owners[index] = numbers.setdefault(name, len(numbers))
    levels = _Z.column(table)
    x, y = (axis.column(table).values() for axis in (_X, _Y))
    points = np.array([x, y, levels.table.numbers(levels.column)])
    order = np.argsort(owners, kind="stable")
    members = dict(zip(numbers, np.split(order, np.cumsum(np.bincount(owners))[:-1]), strict=True))
    for column, heading in enumerate(table.header):
        if column != name_column and _SURVEY.search(heading_key(heading)):
            _check_one_survey(table, column, members, points)
    lines = {name: points[:, indices] for name, indices in members.items()}
    return StoredLines(lines, table.reading(levels.column), levels.factor if levels.unit else None)


def _check_one_survey(table: Table, column: int, members: dict[str, Array], points: Array) -> None:
    """Land and bed may be of different dates, but no stretch may be there twice."""
    cells = cells_of(table.rows, column)
    for name, indices in members.items():
        places = points[0, indices] + 1j * points[1, indices]
        distances = np.abs(places - places[np.abs(places - places[0]).argmax()])
        surveys = defaultdict(list)
        for index, distance in zip(indices.tolist(), distances.tolist(), strict=True):
            surveys[cells[index][:10]].append(distance)
        spans = {cell: (min(own), max(own)) for cell, own in surveys.items() if len(own) > 2}
        for (one, (a, b)), (other, (c, d)) in combinations(list(spans.items())[:20], 2):
            if min(b, d) - max(a, c) > max(b - a, d - c) / 2:
                cause = (
                    f"It mixes two surveys, which differ in {table.label(column)}: {one}, {other}."
                )
                mend = "Keep the rows of one survey, or give each its own name."
                raise table.refusal(listed([name]), cause, mend)


def _line_a_row(table: Table) -> StoredLines:
    # As in Riskeer, the points start at X1, whatever stands between the name and that.
    start = table.find("x1") or 1
    for column in range(start, len(table.header)):
        table.reading(column).meaning = ""
    lines, faults = {}, Problems()
    for row in table.rows:
        name, cells = row[0], row.cells[start:]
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
    return StoredLines(lines, reading_of(table.path, "Z1, Z2, …"))


def lines_in_layer(path: Path, layer: str | None) -> StoredLines:
    """From lines with Z values, or from points that name their line."""
    stored = read_layer(path, layer, keep_z=True)
    if not stored.features:
        raise InputError(Problem(str(path), "", "It holds no lines.", "Check it in QGIS."))
    fields = {heading_key(field): field for field in stored.features[0].attributes}
    name_field, level_field = (
        next((fields[name] for name in names if name in fields), None)
        for names in ((*NAME_COLUMNS, "code"), _Z.headings)
    )
    parts: dict[str, list[Array]] = defaultdict(list)
    for feature in stored.features:
        name = as_name(feature.attributes[name_field]) if name_field else ""
        is_point = shapely.get_dimensions(feature.geometry) == 0
        if is_point and not name:
            raise _fault(
                path, feature, "The point has no name of a line.", "Add a field 'profile'."
            )
        if name in parts and not is_point:
            mend = "Keep one survey, or give each line its own name."
            raise _fault(path, feature, f"'{name}' stands more than once.", mend)
        parts[name or f"line_{feature.number}"].append(
            _coordinates(path, feature, level_field if is_point else None)
        )
    lines = {name: np.concatenate(own).T for name, own in parts.items()}
    if not any(np.nan_to_num(z).any() for _, _, z in lines.values()):
        cause = "Its features have no Z values, so it gives no levels."
        raise InputError(Problem(str(path), "", cause, "Export it with its Z dimension."))
    return StoredLines(lines, reading_of(path, level_field or "Z"), crs=stored.crs)


def _coordinates(path: Path, feature: Feature, level_field: str | None) -> Array:
    if shapely.get_dimensions(feature.geometry) == 2:
        raise _fault(path, feature, "It is a polygon.", "Choose a layer of lines or points.")
    points = shapely.get_coordinates(feature.geometry, include_z=True)
    if level_field and not np.nan_to_num(points[:, 2]).any():
        level = feature.attributes[level_field]
        try:
            mark: DecimalMark = "," if "," in as_name(level) else "."
            points[:, 2] = np.nan if as_name(level) == "" else parse_number(level, mark)
        except ValueError as error:
            raise _fault(path, feature, f"{level_field}: {error}", "Correct it.") from error
    return points


def _fault(path: Path, feature: Feature, cause: str, mend: str) -> InputError:
    return InputError(Problem(str(path), f"feature {feature.number}", cause, mend))
