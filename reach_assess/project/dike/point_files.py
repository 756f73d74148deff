"""Reads the user's points: a point layer, or a table of places or of offsets along profiles."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

from reach_assess.catalogue.geometry import LEVELS
from reach_assess.formats.numbers import NO_VALUE_MARKS, parse_number
from reach_assess.formats.quantities import QuantityColumn, coordinate, length
from reach_assess.formats.tables import Row, Table, heading_key, read_table
from reach_assess.formats.vectors import Feature, as_name, find_field, read_features
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.terrain.detection.user_geometry import Correction, Mark
from reach_assess.terrain.model import MAX_TRANSECT_SIDE_M, PointKind

_KINDS = {kind.value: kind for kind in PointKind}
_COPIED_ORIGINS = ("detected", "neighbours")
_COLUMNS = ("profile_id", "kind", "offset_m", "x", "y")
_NUMBERS = (
    length(("offset_m", "offset"), -math.inf, math.inf),
    coordinate(("x",)),
    coordinate(("y",)),
)


@dataclass(frozen=True)
class UserPoint:
    place: str
    """Where it stands in its file."""
    profile_id: str
    """Empty for the nearest profile."""
    point: Correction | Mark
    written_offset: float | None = None
    """The `offset_m` beside a place: where the point lay on its profile when it was written."""
    profile_is_same: bool = False
    """Its profile is known to lie where it did, so a careless drag does not change profiles."""


def read_point_table(path: Path, sheet: str | None, problems: Problems) -> list[UserPoint]:
    """A row with `x` and `y` is a place on the map, and any other an offset on a named profile."""
    table = read_table(path, sheet, expected=_COLUMNS)
    table.require("kind")
    table.expect_unread_columns()  # It may be an export of the result's points.
    has_places = table.find("x") is not None and table.find("y") is not None
    if not has_places:
        table.require("profile_id")
        table.require("offset_m", "offset")
    numbers = {each.name: each.column(table) for each in _NUMBERS if each.is_in(table)}
    points = []
    for row in table.rows:
        with problems.collecting():
            points.append(_point_in_row(table, row, numbers, has_places))
    return points


def _point_in_row(
    table: Table, row: Row, numbers: Mapping[str, QuantityColumn], has_places: bool
) -> UserPoint:
    def cell(*names: str) -> str:
        return "" if (column := table.find(*names)) is None else row[column]

    kind, name = _kind(table.path, row.place, cell("kind")), cell("profile_id")
    copied = cell("origin").lower() in _COPIED_ORIGINS
    if has_places and (cell("x") or cell("y") or not cell("offset_m", "offset")):
        offset = numbers["offset_m"].at(row) if cell("offset_m", "offset") else None
        place = Correction(kind, numbers["x"].at(row), numbers["y"].at(row), None, copied)
        return UserPoint(row.place, name, place, offset)
    mark = Mark(kind, numbers["offset_m"].at(row), None, copied)
    if abs(mark.offset) > MAX_TRANSECT_SIDE_M:
        mend = "Give metres from the dike line, landward positive."
        place_of_cell = table.place(row, table.require("offset_m", "offset"))
        raise table.refusal(place_of_cell, "No profile is this long.", mend)
    return UserPoint(row.place, name, mark)


def read_point_layer(
    path: Path, layer: str | None, crs: Any, are_exits: bool, problems: Problems
) -> list[UserPoint]:
    features = read_features(path, layer, crs)
    if features and not are_exits:
        find_field("kind", features[0].attributes, path)
    points: list[UserPoint] = []
    for feature in features:
        with problems.collecting():
            points += _points_of(path, feature, are_exits)
    return points


def _points_of(path: Path, feature: Feature, is_exit: bool) -> Iterator[UserPoint]:
    place = f"feature {feature.number}"
    if feature.geometry.geom_type not in ("Point", "MultiPoint"):
        cause = f"It is a {feature.geometry.geom_type}."
        raise InputError(Problem(str(path), place, cause, "Choose a layer of points."))
    fields = {name.strip().lower(): as_name(value) for name, value in feature.attributes.items()}
    kind = PointKind.EXIT if is_exit else _kind(path, place, fields["kind"])
    level = None
    if kind == PointKind.EXIT and fields.get("exit_level"):
        level = _level(path, place, fields["exit_level"])
    copied = not is_exit and fields.get("origin", "").lower() in _COPIED_ORIGINS
    name = "" if is_exit else fields.get("profile_id", "")
    offset = None
    if copied and name:
        with suppress(ValueError):
            offset = float(fields.get("offset_m", ""))
    for x, y in shapely.get_coordinates(feature.geometry).tolist():
        yield UserPoint(place, name, Correction(kind, x, y, level, copied), offset)


def _kind(path: Path, place: str, word: str) -> PointKind:
    if (kind := _KINDS.get(heading_key(word))) is None:
        cause = f"'{word}' is not a kind of point."
        raise InputError(Problem(str(path), place, cause, suggest(word, _KINDS)))
    return kind


def _level(path: Path, place: str, text: str) -> float:
    try:
        level = parse_number(text, "," if "," in text else ".")
    except ValueError:
        level = None
    if level is None or level in NO_VALUE_MARKS or not LEVELS[0] <= level <= LEVELS[1]:
        cause = f"Its exit_level, '{text}', is not a level in m."
        raise InputError(Problem(str(path), place, cause, "Mend it, or leave it empty."))
    return level
