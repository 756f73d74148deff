"""What the tables of wind, waves and model runs share: quantities, directions and full grids."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.numbers import is_number
from reach_assess.formats.paths import locate
from reach_assess.formats.quantities import Quantity, chainage, coordinate, length
from reach_assess.formats.tables import Row, Table, heading_unit, read_table
from reach_assess.loads.wind import angle_between

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_FROM_DUTCH = str.maketrans("OZ", "ES")
_DEGREES = re.compile(
    r"[-o]?$|[°º]|gr|deg|t\.?o\.?v|n(oord|orth|autis|autic|$)|[ck]ompas|sector", re.I
)
_SAME_DIRECTION = 0.6
"""Degrees: 22.5 may be typed as 22 or 23."""


LEVEL = length(("water_level", "level", "waterstand"))
DISCHARGE = Quantity(("discharge", "afvoer", "debiet"), "m³/s", 0, 3e5, {"l/s": 1e-3}, True)
WIND_SPEED = Quantity(
    ("wind_speed", "speed", "windsnelheid", "snelheid"),
    "m/s",
    0,
    80,
    {"km/h": 1 / 3.6, "kn": 1852 / 3600},
)
RETURN_PERIOD = Quantity(
    ("return_period", "terugkeertijd", "herhalingstijd"),
    "year",
    1e-3,
    1e9,
    {"century": 100.0, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25},
    is_large=True,
    is_ratio=True,
)
CHAINAGE = chainage(("chainage_m", "chainage", "metrering"))
X = coordinate(("x", "x_coordinaat", "x_rd"))
Y = coordinate(("y", "y_coordinaat", "y_rd"))
DIRECTION = ("direction", "wind_direction", "windrichting", "richting")


def open_table(folder: Path, source: str, expected: Sequence[str]) -> Table:
    path, sheet = locate(folder, source)
    return read_table(path, sheet, expected=expected)


def grouped(table: Table, columns: Sequence[int | None]) -> list[Table]:
    """The table in parts, whose rows agree in the given columns."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in table.rows:
        groups.setdefault(tuple(row[column].casefold() for column in columns), []).append(row)
    return [replace(table, rows=rows) for rows in groups.values()]


def read_directions(table: Table, column: int) -> Array:
    """Degrees from 0 up to 360, from numbers or from compass points in English or Dutch."""
    if not _DEGREES.match(unit := heading_unit(table.heading(column))):
        cause = f"'{unit}' is not a unit of direction."
        raise table.refusal(f"column {table.label(column)}", cause, "Give degrees from north.")
    known: dict[str, float] = {}
    for row in table.rows:
        if row[column] not in known:
            known[row[column]] = _direction(table, row, column) % 360
    table.reading(column).unit = "°"
    table.reading(column).include(list(known.values()))
    return np.array([known[row[column]] for row in table.rows])


def _direction(table: Table, row: Row, column: int) -> float:
    text = row[column].removesuffix("°").strip()
    if (point := text.upper().translate(_FROM_DUTCH)) in _COMPASS:
        return 360 / len(_COMPASS) * _COMPASS.index(point)
    if is_number(text) and 0 <= (degrees := table.floats([text], row.place).item()) <= 360:
        return degrees
    mend = "Give degrees from 0 to 360, clockwise from north, or a compass point such as NW."
    raise table.refusal(table.place(row, column), f"'{row[column]}' is not a direction.", mend)


def read_sectors(table: Table, directions: Array) -> Array:
    """For each row, its direction among those of the wind rose, all of which must occur."""
    column = table.require(*DIRECTION)
    apart = angle_between(read_directions(table, column)[:, None], directions)
    mend = f"Give the directions of the wind table: {', '.join(f'{d:g}' for d in directions)}."
    if (strays := np.flatnonzero(apart.min(axis=1) > _SAME_DIRECTION)).size:
        row = table.rows[strays[0]]
        raise table.refusal(table.place(row, column), f"No wind blows from '{row[column]}'.", mend)
    sectors = directions[apart.argmin(axis=1)]
    if (absent := np.setdiff1d(directions, sectors)).size:
        cause = f"These rows have nothing for the direction {absent[0]:g}."
        raise table.refusal(f"from {table.rows[0].place}", cause, mend)
    return sectors


def full_grid(table: Table, axes: Mapping[str, Array | None]) -> tuple[list[Array], Array]:
    """The values along each axis, and the number of the row at each point of their grid.

    An axis that is None has the single value 0. Raises InputError at a gap or a repeat.
    """
    columns = [np.zeros(len(table.rows)) if a is None else a for a in axes.values()]
    knots, indices = zip(*(np.unique(c, return_inverse=True) for c in columns), strict=True)
    points: dict[tuple[int, ...], int] = {}
    for number, point in enumerate(zip(*(index.tolist() for index in indices), strict=True)):
        if (first := points.setdefault(point, number)) != number:
            cause = f"It describes the same case as {table.rows[first].place}."
            mend = "Keep one of them, or tell places apart in a column section_id."
            raise table.refusal(table.rows[number].place, cause, mend)
    shape = tuple(map(len, knots))
    rows = []
    for point in np.ndindex(shape):
        if point not in points:
            case = zip(axes.items(), knots, point, strict=True)
            named = ", ".join(f"{name} {k[i]:g}" for (name, a), k, i in case if a is not None)
            mend = "Give a row for every combination of the values that occur."
            raise table.refusal(f"from {table.rows[0].place}", f"No row has {named}.", mend)
        rows.append(points[point])
    return list(knots), np.reshape(rows, shape)
