"""Where a heading and its cells become a quantity: a number in the engine's own unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import Parameter
from reach_assess.formats.headings import heading_key, heading_unit
from reach_assess.formats.numbers import (
    NO_VALUE_MARKS,
    DecimalMark,
    certain_mark,
    doubtful_mark,
    in_unit,
    mark_among_large,
    parse_number,
    parse_ratio,
)
from reach_assess.formats.rows import cells_of
from reach_assess.formats.tables import Row, Table
from reach_assess.formats.units import METRES_PER_UNIT, factor_among, plain_unit, stated_datum
from reach_assess.problems import InputError, Problem, Problems, some_of

UNIT_HEADINGS = ("unit", "eenheid", "eenheid_code")
_MOST_FAULTS = 10
_SAMPLE_ROWS = 20_000
_UNIT_IN_TITLE = re.compile(r"[(\[]([^)\]]+)[)\]]|\bin\s+([^\s,;:]+)", re.I)


@dataclass(frozen=True)
class Quantity:
    """A column of numbers: the headings that it goes by, its units and its plausible range."""

    headings: tuple[str, ...]
    unit: str
    low: float = -np.inf
    high: float = np.inf
    other_units: Mapping[str, float] = field(default_factory=dict)
    is_large: bool = False
    """It often runs into the thousands and seldom has three decimals, so 1.200 may be 1200."""
    is_ratio: bool = False
    """A cell may read 1/3000 or 5%."""

    @property
    def name(self) -> str:
        return self.headings[0]

    @property
    def parameter(self) -> Parameter:
        plausible = (self.low, self.high)
        return Parameter(
            self.name, self.unit, self.name, "", plausible, other_units=self.other_units
        )

    def is_in(self, table: Table) -> bool:
        return table.find(*self.headings) is not None

    def factor(self, unit: str) -> float:
        """Raises ValueError for a unit that is not understood."""
        return factor_among(unit, {self.unit: 1.0, **self.other_units}, self.name)

    def column(self, table: Table, column: int | None = None, unit: str = "") -> "QuantityColumn":
        """Its own column, unless another is named. `unit` holds where the table states none."""
        column = table.require(*self.headings) if column is None else column
        unit = self.stated_unit(table, column) or unit
        try:
            factor = self.factor(unit) if unit else 1.0
        except ValueError as error:
            place = f"column {table.label(column)}"
            raise table.refusal(place, str(error), "Correct the heading.") from error
        reading = table.reading(column)
        reading.meaning, reading.unit = self.name, self.unit
        reading.datum = stated_datum(heading_unit(table.heading(column)))
        if factor != 1:
            reading.note = f"given in {unit}"
        decimal = self._decimal_mark(table, column, factor)
        return QuantityColumn(self, replace(table, decimal=decimal), column, unit, factor)

    def read(self, table: Table, column: int | None = None, unit: str = "") -> Array:
        """A value for every row. Raises InputError for one that is missing or not plausible."""
        return self.column(table, column, unit).checked()

    def stated_unit(self, table: Table, column: int) -> str:
        unit = heading_unit(table.heading(column))
        if plain_unit(unit):
            return unit
        return _unit_beside(table, column) or self._unit_in_title(table.titles)

    def _unit_in_title(self, titles: Sequence[str]) -> str:
        """A table holds many lengths, so for those the title must name this one."""
        own = {plain_unit(unit) for unit in self.other_units}
        for title in titles:
            is_named = any(name[:8] in heading_key(title) for name in self.headings if name[3:])
            for match in _UNIT_IN_TITLE.finditer(title) if is_named or self.unit != "m" else ():
                if plain_unit(unit := match[1] or match[2]) in own:
                    return unit
        return ""

    def _decimal_mark(self, table: Table, column: int, factor: float) -> DecimalMark | None:
        """What settles a cell such as 1.250 in this column."""
        cells = set(cells_of(table.rows[:_SAMPLE_ROWS], column))
        marks = {doubtful_mark(cell) for cell in cells} - {None}
        if table.decimal_source == "setting" or len(marks) != 1:
            return table.decimal
        # No water stands, and no wind blows, thousands of metres high or fast.
        if self.high / factor <= LEVELS[1]:
            return "." if "." in marks else ","
        if not (self.is_large and factor <= 1) and not (self.unit == "m" and factor < 1):
            return table.decimal
        if own := mark_among_large(cells):
            return own
        if any(map(certain_mark, cells)):
            return table.decimal
        # Programs print 1.582 years, but a column of only 1.250 and 4.000 was typed.
        is_typed = self.is_ratio and "." in marks and all(c.endswith("0") for c in cells if c)
        is_guess = table.decimal_source == "delimiter" and not self.is_ratio
        return None if is_guess or (is_typed and table.decimal == ".") else table.decimal


@dataclass(frozen=True, eq=False)
class QuantityColumn:
    quantity: Quantity
    table: Table
    column: int
    unit: str
    """As the table has it."""
    factor: float

    def at(self, row: Row) -> float:
        """Raises InputError for a cell that holds no number."""
        parse = parse_ratio if self.quantity.is_ratio else parse_number
        number = self.table.parsed(parse, row, self.column)
        try:
            value = in_unit(number, row[self.column], self.unit, self.factor)
        except ValueError as error:
            place = self.table.place(row, self.column)
            raise self.table.refusal(place, str(error), "Save it as .xlsx or CSV.") from error
        self.table.reading(self.column).include(value)
        return value

    def values(self) -> Array:
        """With NaN for the empty cells."""
        values = self.table.numbers(self.column) * self.factor
        self.table.reading(self.column).include(values)
        return values

    def checked(self) -> Array:
        values = self.values()
        self.refuse_implausible(values, np.True_)
        return values

    def refuse_implausible(self, values: Array, where: Array | np.bool_) -> None:
        quantity = self.quantity
        sound = (values >= quantity.low) & (values <= quantity.high)
        if (quantity.low, quantity.high) == LEVELS and self.factor == 1:
            sound &= ~np.isin(values, NO_VALUE_MARKS)
        if (faulty := np.flatnonzero(~sound & where)[:_MOST_FAULTS]).size:
            raise InputError(*(self._fault(self.table.rows[n], values[n]) for n in faulty.tolist()))

    def _fault(self, row: Row, value: float) -> Problem:
        cell, quantity = row[self.column], self.quantity
        cause = f"'{cell}' is not a plausible {quantity.name}." if cell else "It is empty."
        if value in NO_VALUE_MARKS:
            cause = f"{cell} is a usual mark for no value."
        allowed = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}".strip()
        mend = f"Give {allowed}, or put its unit in the heading."
        return Problem(str(self.table.path), self.table.place(row, self.column), cause, mend)


def _unit_beside(table: Table, column: int) -> str:
    """From a column of units that follows this one. Raises InputError if it holds several."""
    if heading_key(table.heading(column + 1)) not in UNIT_HEADINGS:
        return ""
    cells = set(cells_of(table.rows, table.take(column + 1, "unit"))) - {""}
    if len({plain_unit(cell) for cell in cells}) > 1:
        cause = f"It holds several units: {some_of(sorted(cells))}."
        raise table.refusal(f"column {table.label(column + 1)}", cause, "Convert to one of them.")
    return min(cells, default="")


def length(
    headings: tuple[str, ...],
    low: float = LEVELS[0],
    high: float = LEVELS[1],
    is_large: bool = False,
) -> Quantity:
    units = {unit: factor for unit, factor in METRES_PER_UNIT.items() if unit != "m"}
    return Quantity(headings, "m", low, high, {**units, "km": 1e3}, is_large)


def chainage(headings: tuple[str, ...]) -> Quantity:
    return Quantity(headings, "m", -1e7, 1e7, {"hm": 100.0, "km": 1000.0})


def coordinate(headings: tuple[str, ...]) -> Quantity:
    """In the unit of its CRS, which a heading may repeat or name."""
    as_they_are = ("m", "RD", "m RD", "RD New", "EPSG:28992", "°", "WGS84", "ft", "us-ft")
    return Quantity(headings, "", other_units={**dict.fromkeys(as_they_are, 1.0), "km": 1e3})


def read_together(table: Table, *quantities: Quantity) -> list[Array]:
    """Several columns, with the faults of all of them in one InputError."""
    problems, columns = Problems(), []
    for quantity in quantities:
        with problems.collecting():
            columns.append(quantity.read(table))
    problems.raise_errors()
    return columns
