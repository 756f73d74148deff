"""Reads a record of annual maxima: one value a year, or intervals with their shares."""

from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.tables import Table, heading_unit
from reach_assess.formats.units import unit_factor
from reach_assess.loads.fitting import Bins, Family, Maxima, Record
from reach_assess.problems import Problems
from reach_assess.project.water.load_tables import DISCHARGE, LEVEL, Quantity, open_table

_VALUE = (*LEVEL.headings, *DISCHARGE.headings, "maximum", "max", "value", "waarde")
_YEAR = ("year", "jaar", "date", "datum")
_LOWER, _UPPER = ("lower", "from", "van", "ondergrens"), ("upper", "to", "tot", "bovengrens")
_SHARE = ("probability", "share", "count", "frequency", "kans", "aantal", "frequentie")
_FEWEST_YEARS, _FEW_YEARS, _FEWEST_BINS = 10, 30, 3
_OUTLIER = 12.0
"""Interquartile ranges from the median, beyond which a value is a code such as −999."""


def read_record(
    folder: Path,
    source: str,
    family: Family,
    problems: Problems,
    column: str | None = None,
    quantity: Quantity | None = None,
) -> tuple[Record, Path]:
    """Without a `quantity`, the values are levels unless their heading says discharge."""
    named = [column] if column else []
    table = open_table(folder, source, [*named, *_VALUE, *_YEAR, *_LOWER, *_UPPER])
    record: Record
    if not column and table.find(*_LOWER) is not None:
        record = _read_bins(table, quantity)
    else:
        record = _read_maxima(table, _value_column(table, column), quantity, problems)
    if family == "lognormal" and record.lowest <= 0:
        raise table.refusal(
            "", "A lognormal fit needs values above 0.", "Fit another distribution."
        )
    return record, table.path


def _value_column(table: Table, name: str | None) -> int:
    if name:
        return table.require(name)
    if (column := table.find(*_VALUE)) is not None:
        return column
    width = max(len(row.cells) for row in table.rows)
    others = [c for c in range(width) if c != table.find(*_YEAR)]
    if len(others) != 1:
        mend = "Head it water_level or discharge, or name it in the option or key column."
        raise table.refusal("", "It is not clear which column holds the maxima.", mend)
    return others[0]


def _read(table: Table, column: int, quantity: Quantity | None) -> Array:
    if quantity is None:
        unit = heading_unit(table.header[column]) if table.header else ""
        try:
            unit_factor(unit, LEVEL.parameter)
            quantity = LEVEL
        except ValueError:
            quantity = Quantity(("maximum",), unit, LEVEL.low, DISCHARGE.high)
    return quantity.read(table, column)


def _read_maxima(
    table: Table, column: int, quantity: Quantity | None, problems: Problems
) -> Maxima:
    values = _read(table, column, quantity)
    if (year := table.find(*_YEAR[:2])) is not None:
        seen: set[str] = set()
        for row in table.rows:
            if row[year] and row[year] in seen:
                cause = f"The year {row[year]} occurs twice."
                raise table.refusal(row.place, cause, "Give only the maximum of each year.")
            seen.add(row[year])
    low, middle, high = np.quantile(values, [0.25, 0.5, 0.75])
    if len(values) < _FEWEST_YEARS or low == high:
        cause = f"A fit needs {_FEWEST_YEARS} or more years, with values that differ."
        raise table.refusal("", cause, "Give a longer record.")
    if (strays := np.flatnonzero(np.abs(values - middle) > _OUTLIER * (high - low))).size:
        row = table.rows[strays[0]]
        mend = "Correct it; leave out the row of a year without data."
        raise table.refusal(table.place(row, column), f"{row[column]} lies far off the rest.", mend)
    if len(values) < _FEW_YEARS:
        problems.warn(table.path, "", f"A fit to {len(values)} years says little of rare floods.")
    return Maxima(values)


def _read_bins(table: Table, quantity: Quantity | None) -> Bins:
    lower, upper = (_read(table, table.require(*names), quantity) for names in (_LOWER, _UPPER))
    shares = np.array([table.ratio(row, table.require(*_SHARE)) for row in table.rows])
    order = np.argsort(lower)
    for number, before in zip(order, [None, *order], strict=False):
        place = table.rows[number].place
        if upper[number] <= lower[number] or shares[number] < 0:
            mend = "Its upper end must lie above its lower one, and its share cannot be negative."
            raise table.refusal(place, "This is not an interval with a share.", mend)
        if before is not None and lower[number] < upper[before]:
            raise table.refusal(place, f"It overlaps {table.rows[before].place}.", "Correct it.")
    if np.count_nonzero(shares) < _FEWEST_BINS:
        cause = f"A fit needs {_FEWEST_BINS} or more intervals with a share."
        raise table.refusal("", cause, "Give a finer division.")
    return Bins(lower[order], upper[order], shares[order])
