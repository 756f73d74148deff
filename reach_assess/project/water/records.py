"""Reads a record: annual maxima, a dated series, or intervals with their shares."""

import re
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.headings import heading_keys
from reach_assess.formats.numbers import NO_VALUE_MARKS
from reach_assess.formats.quantities import UNIT_HEADINGS, Quantity, QuantityColumn
from reach_assess.formats.rows import cells_of
from reach_assess.formats.tables import Row, Table, heading_unit
from reach_assess.loads.annual_maxima import are_daily, is_one_a_year
from reach_assess.loads.fitting import FAMILIES, Bins, Family, Maxima, Record, contradiction
from reach_assess.problems import Problems, some_of
from reach_assess.project.water.load_tables import DISCHARGE, LEVEL, open_table
from reach_assess.project.water.record_times import (
    DATE,
    YEAR,
    date_column,
    days_of,
    maxima_of_series,
    names_a_year,
    names_parts_of_years,
    without_footer,
    year_column,
)

_MAXIMUM = ("maximum", "max", "jaarmaximum")
_NO_MAXIMUM = re.compile(r"gemiddeld|(^|_)(gem|mean|average|min|minimum|laagste|lowest)(_|$)")
_ANY_VALUE = (*_MAXIMUM, "value", "waarde", "numeriekewaarde", "meetwaarde")
_STATION = ("station", "location", "locatie", "meetpunt", "meetpunt_identificatie", "locatie_code")
_LOWER, _UPPER = ("lower", "from", "van", "ondergrens"), ("upper", "to", "tot", "bovengrens")
_SHARE = ("probability", "share", "count", "frequency", "kans", "aantal", "frequentie")
_FEWEST_YEARS, _FEW_YEARS, _FEWEST_BINS = 10, 30, 3
_MOST_UNDATED_YEARS = 200
_OUTLIER = 12.0
"""Interquartile ranges from the median, beyond which a value is a code such as −999."""
_OUTLYING_CODE = 3.0
"""The same, for a value that is one of the usual codes."""
_SURPRISING = 0.01
"""A record that the fit would give less often than this earns a warning."""
_OTHER_UNIT = 20.0
"""A ratio between two groups of values that no flood explains."""
_GAP_CODES = (*NO_VALUE_MARKS, -999, -999.9, -9999, 9999, 99999, -99999, 999999999, -999999999)
_GAP_WORDS = re.compile(r"-+|n\.?[/.]?a\.?|#n/[ab]|null|n\.?b\.?|\?", re.I)
_LIKE_ITS_NEIGHBOUR = 0.8
"""A correlation between one row and the next that years do not have, but days do."""


def read_record(
    folder: Path,
    source: str,
    family: Family,
    problems: Problems,
    column: str | None = None,
    quantity: Quantity | None = None,
) -> tuple[Record, Path]:
    """Without a `quantity`, the heading and the unit say whether it holds levels or discharges."""
    own = [*(quantity or LEVEL).headings, *(() if quantity else DISCHARGE.headings), *_ANY_VALUE]
    expected = [*filter(None, [column]), *own, *YEAR, *DATE, *_LOWER, *_UPPER]
    table = without_footer(open_table(folder, source, expected), problems)
    record: Record
    if not column and table.find(*_LOWER) is not None:
        record = _read_bins(table, quantity)
    else:
        values = _values(table, _value_column(table, column, own), quantity)
        record = _read_maxima(values, problems)
    if family == "lognormal" and record.lowest <= 0:
        raise table.refusal(
            "", "A lognormal fit needs values above 0.", "Fit another distribution."
        )
    _check_fit(table, record, family, problems)
    return record, table.path


def _value_column(table: Table, name: str | None, headings: list[str]) -> int:
    if name:
        return table.require(name)
    if (column := table.find(*headings)) is not None:
        others = [column] if table.find(*_MAXIMUM) in (None, column) else []
    else:
        times = (year_column(table), date_column(table), table.find("month", "maand"))
        others = [c for c in range(max(len(row.cells) for row in table.rows)) if c not in times]
    if len(others) != 1:
        mend = "Head it water_level or discharge, or name it in the option or key column."
        raise table.refusal("", "It is not clear which column holds the maxima.", mend)
    return others[0]


def _values(table: Table, column: int, quantity: Quantity | None) -> QuantityColumn:
    unit = _only_cell(table, UNIT_HEADINGS)
    names = set(heading_keys(table.heading(column)))
    headed = next((each for each in (LEVEL, DISCHARGE) if names & {*each.headings}), None)
    if quantity and headed and quantity.unit != headed.unit:
        cause = f"The column {table.label(column)} holds a {headed.name}, not a {quantity.name}."
        raise table.refusal("", cause, "Name another column, or another record.")
    if not (quantity := quantity or headed):
        stated = heading_unit(table.heading(column)) or unit
        quantity = Quantity(("maximum",), "", LEVEL.low, DISCHARGE.high, is_large=True)
        if stated:
            quantity = DISCHARGE if "/" in stated else LEVEL
    return quantity.column(table, column, unit)


def _only_cell(table: Table, headings: tuple[str, ...]) -> str:
    """What every row has in a column that may be absent."""
    if (column := table.find(*headings)) is None:
        return ""
    if len(cells := sorted(set(cells_of(table.rows, column)) - {""})) > 1:
        cause = f"It mixes records that differ in {table.label(column)}: {some_of(cells)}."
        raise table.refusal("", cause, "Keep the rows of one of them.")
    return "".join(cells)


def _read_maxima(column: QuantityColumn, problems: Problems) -> Maxima:
    table = column.table
    _only_cell(table, _STATION)
    days = days_of(table)
    # The highest daily mean is close to a river's peak, and the highest monthly mean is not.
    is_daily = days is not None and are_daily(days)
    if not is_daily and _NO_MAXIMUM.search(heading_keys(table.heading(column.column))[0]):
        cause = f"By its heading, {table.label(column.column)} holds no annual maxima."
        raise table.refusal("", cause, "Give the highest value of each year.")
    if days is None or is_one_a_year(days):
        values = column.checked()
        if days is None:
            _check_one_a_year(table, column.column, values)
        rows, spread = list(table.rows), 0.0
    else:
        series = _series(column)
        values = maxima_of_series(table, days, series, problems)
        rows = [table.rows[int(np.argmax(series == value))] for value in values]
        spread = float(np.ptp(np.nanquantile(series, [0.01, 0.99])))
    if len(values) < _FEWEST_YEARS or np.ptp(np.quantile(values, [0.25, 0.75])) == 0:
        cause = f"A fit needs {_FEWEST_YEARS} or more years, with values that differ."
        found = f"Give a longer record: this one has {len(values)} usable years."
        raise table.refusal("", cause, found)
    _check_strays(column, rows, values, spread)
    _check_one_unit(table, values)
    if len(values) < _FEW_YEARS:
        problems.warn(table.path, "", f"A fit to {len(values)} years says little of rare floods.")
    return Maxima(values)


def _series(column: QuantityColumn) -> Array:
    """The values of a dated series, with NaN for its gaps in whatever way they are marked."""
    table, index = column.table, column.column
    cells = cells_of(table.rows, index)
    words = {cell for cell in set(cells) if _GAP_WORDS.fullmatch(cell)}
    stored = table.numbers(index, blank=words)
    values = stored * column.factor
    is_code = np.isin(stored, _GAP_CODES) | (stored == 0)
    if (real := values[~is_code & ~np.isnan(values)]).size:
        # A code is a true value where other values lie close to it, as 999 m³/s or a level of 0.
        for code in np.unique(values[is_code]):
            if np.abs(real - code).min() > 0.02 * np.ptp(np.quantile(real, [0.01, 0.99])):
                values[values == code] = np.nan
    table.reading(index).include(values)
    column.refuse_implausible(values, ~np.isnan(values))
    return values


def _check_one_a_year(table: Table, column: int, values: Array) -> None:
    mend = "Give only the maximum of each year, or add a column of dates."
    if (year := year_column(table)) is None:
        year = date_column(table)
    if year is not None:
        seen: set[str] = set()
        for row in table.rows:
            if not names_a_year(row[year]):
                raise table.refusal(row.place, f"'{row[year]}' is not a year.", mend)
            if row[year] in seen:
                raise table.refusal(row.place, f"The year {row[year]} occurs twice.", mend)
            seen.add(row[year])
        return
    for other in range(len(table.rows[0].cells)):
        if other != column and names_parts_of_years(cells_of(table.rows, other)):
            cause = f"By the column {table.label(other)}, it has several values a year."
            raise table.refusal("", cause, mend)
    steps = np.diff(values)
    is_sorted = (steps >= 0).all() or (steps <= 0).all()
    is_smooth = not is_sorted and 1 - steps.var() / (2 * values.var()) > _LIKE_ITS_NEIGHBOUR
    if len(values) > _MOST_UNDATED_YEARS or (is_smooth and len(values) >= _FEW_YEARS):
        cause = f"Its {len(values):,} values have no years, and look like days or months."
        raise table.refusal("", cause, "Add a column of years or of dates.")


def _check_strays(column: QuantityColumn, rows: list[Row], values: Array, spread: float) -> None:
    """`spread` is that of the series that the maxima were taken from, if any."""
    table, mend = column.table, "Correct it; leave out the row of a year without data."
    others = values[values != 0]
    low, middle, high = np.quantile(others, [0.25, 0.5, 0.75])
    for row, value in zip(rows, values, strict=True):
        farthest = _OUTLYING_CODE if round(value / column.factor, 6) in _GAP_CODES else _OUTLIER
        if value == 0 and others.min() > high - low:
            cause = "0 lies far off the rest, as if it stood for a missing year."
        elif abs(value - middle) > farthest * max(high - low, spread) > 0:
            cause = f"{row[column.column]} lies far off the rest."
        else:
            continue
        raise table.refusal(table.place(row, column.column), cause, mend)


def _check_one_unit(table: Table, values: Array) -> None:
    """A few values in another unit are strays. Where there are many, they widen the quartiles."""
    ordered = np.sort(np.abs(values))
    for count in range(len(values) // 4, len(values) - 1):
        if ordered[count] > _OTHER_UNIT * ordered[count - 1] > 0:
            cause = (
                f"{count} values are at most {ordered[count - 1]:g} and the others at least "
                f"{ordered[count]:g}, as if the unit changes."
            )
            raise table.refusal("", cause, "Give all values in one unit.")


def _check_fit(table: Table, record: Record, family: Family, problems: Problems) -> None:
    fit = record.fit(family)
    refuted = contradiction(record, fit)
    if (found := refuted or contradiction(record, fit, _SURPRISING)) is None:
        return
    value, seen, fitted = found
    cause = (
        f"The record {'contradicts' if refuted else 'casts doubt on'} its {family} fit: it reaches "
        f"{value:g} once in {1 / seen:,.0f} years, and the fit once in "
        f"{1 / max(fitted, 1e-12):,.0f}."
    )
    if not refuted:
        problems.warn(table.path, "", cause, "Look at the plot of `reach-assess fit`.")
        return
    possible = [each for each in FAMILIES if each != "lognormal" or record.lowest > 0]
    mend = "Check that value, and that the record is of one place and datum"
    if fitting := [each for each in possible if not contradiction(record, record.fit(each))]:
        mend += f"; or fit {' or '.join(fitting)}"
    raise table.refusal("", cause, f"{mend}.")


def _read_bins(table: Table, quantity: Quantity | None) -> Bins:
    lower, upper = (
        _values(table, table.require(*names), quantity).checked() for names in (_LOWER, _UPPER)
    )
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
