"""What the tables of wind, waves and model runs share: quantities, directions and full grids."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import LENGTH_UNITS, Parameter
from reach_assess.formats.numbers import is_number
from reach_assess.formats.paths import locate
from reach_assess.formats.tables import Row, Table, heading_unit, read_table
from reach_assess.formats.units import unit_factor
from reach_assess.loads.wind import angle_between
from reach_assess.problems import InputError, Problem, Problems

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
_FROM_DUTCH = str.maketrans("OZ", "ES")
_SAME_DIRECTION = 0.6
"""Degrees: 22.5 may be typed as 22 or 23."""
_MOST_FAULTS = 10


@dataclass(frozen=True)
class Quantity:
    """A column of numbers: the headings that it goes by, its units and its plausible range."""

    headings: tuple[str, ...]
    unit: str
    low: float
    high: float
    other_units: tuple[tuple[str, float], ...] = ()

    @property
    def name(self) -> str:
        return self.headings[0]

    @property
    def parameter(self) -> Parameter:
        plausible, units = (self.low, self.high), dict(self.other_units)
        return Parameter(self.name, self.unit, self.name, "", plausible, other_units=units)

    def is_in(self, table: Table) -> bool:
        return table.find(*self.headings) is not None

    def read(self, table: Table, column: int | None = None) -> Array:
        """In the quantity's own unit, from its own column unless another is named."""
        column = table.require(*self.headings) if column is None else column
        unit = heading_unit(table.header[column]) if table.header else ""
        try:
            factor = unit_factor(unit, self.parameter) if unit else 1.0
        except ValueError as error:
            raise table.refusal("", str(error), "Correct the heading.") from error
        values = factor * table.column(column)
        faulty = np.flatnonzero(~((values >= self.low) & (values <= self.high)))[:_MOST_FAULTS]
        if faulty.size:
            raise InputError(*(self._fault(table, table.rows[n], column) for n in faulty))
        return values

    def _fault(self, table: Table, row: Row, column: int) -> Problem:
        cause = (
            f"'{row[column]}' is not a plausible {self.name}." if row[column] else "It is empty."
        )
        allowed = f"{self.low:g} to {self.high:g} {self.unit}".strip()
        mend = f"Give {allowed}, or put its unit in the heading."
        return Problem(str(table.path), table.place(row, column), cause, mend)


def length(headings: tuple[str, ...], low: float = LEVELS[0], high: float = LEVELS[1]) -> Quantity:
    return Quantity(headings, "m", low, high, tuple(LENGTH_UNITS.items()))


LEVEL = length(("water_level", "level", "waterstand"))
DISCHARGE = Quantity(("discharge", "afvoer", "debiet"), "m³/s", 0, 3e5)
WIND_SPEED = Quantity(
    ("wind_speed", "speed", "windsnelheid"), "m/s", 0, 80, (("km/h", 1 / 3.6), ("kn", 1852 / 3600))
)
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
    known: dict[str, float] = {}
    for row in table.rows:
        if row[column] not in known:
            known[row[column]] = _direction(table, row, column) % 360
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


def read_together(table: Table, *quantities: Quantity) -> list[Array]:
    """Several columns, with the faults of all of them in one InputError."""
    problems, columns = Problems(), []
    for quantity in quantities:
        with problems.collecting():
            columns.append(quantity.read(table))
    problems.raise_errors()
    return columns
