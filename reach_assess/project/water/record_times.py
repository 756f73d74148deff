"""When each value of a record was measured, and the annual maxima that follow from that."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.dates import month_number, read_dates
from reach_assess.formats.numbers import is_number
from reach_assess.formats.rows import cells_of
from reach_assess.formats.tables import Row, Table, heading_key
from reach_assess.loads.annual_maxima import annual_maxima
from reach_assess.problems import Problems, some_of

YEAR = ("year", "jaar", "jaartal", "hydrologisch_jaar", "hydrological_year", "winter", "seizoen")
DATE = ("date", "datum", "datetime", "waarnemingdatum", "datumtijd", "datum_tijd", "timestamp")
_MONTH, _DAY = ("month", "maand"), ("day", "dag")
_SUMMARY = re.compile(
    r"(gem|mean|average|avg|tota|som$|sum$|max|min|media|st_?d|standa|aantal|count|hoogste|laagste)"
)
_PARTS_OF_A_YEAR = (2, 4, 6, 12, 36, 52, 53)
_YEAR_IN_TEXT = re.compile(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)")
_SAMPLE_ROWS, _MOST_FOOTER_ROWS = 200, 20


def date_column(table: Table) -> int | None:
    """By its heading, or else by what it holds."""
    if (column := table.find(*DATE)) is not None:
        return column
    sample = table.rows[:_SAMPLE_ROWS]
    for column in range(len(sample[0].cells)):
        dates = read_dates(cells_of(sample, column))
        if column != table.find(*YEAR) and sum(map(bool, dates)) > 0.8 * len(dates):
            return table.take(column, "date")
    return None


def year_column(table: Table) -> int | None:
    if (column := table.find(*YEAR)) is not None:
        return column
    sample = cells_of(table.rows[:_SAMPLE_ROWS], 0)
    years = [int(cell) for cell in sample if re.fullmatch(r"(1[6-9]|20)\d\d", cell)]
    is_one = len(table.rows[0].cells) > 1 and len(years) > 0.8 * len(sample)
    return (
        table.take(0, "year") if is_one and years in (sorted(years), sorted(years)[::-1]) else None
    )


def without_footer(table: Table, problems: Problems) -> Table:
    """Without the rows of means and totals that end many a sheet."""
    time = next((c for c in (year_column(table), date_column(table)) if c is not None), None)
    count = len(table.rows)
    while count > 1 and _is_footer(table.rows[count - 1], table.rows[0], time):
        count -= 1
        if len(table.rows) - count > _MOST_FOOTER_ROWS:
            return table  # These are times in a form that is not known, and are refused as that.
    if footer := [row.place for row in table.rows[count:]]:
        problems.warn(table.path, some_of(footer), "Taken for a footer, and left out.")
    return replace(table, rows=table.rows[:count])


def _is_footer(row: Row, first: Row, time: int | None) -> bool:
    if time is not None:
        return not names_a_year(row[time]) and read_dates([row[time]], as_day_numbers=True) == [
            None
        ]
    labels = (cell for column, cell in enumerate(row.cells) if cell != first[column])
    return any(_SUMMARY.match(heading_key(cell)) for cell in labels)


def days_of(table: Table) -> Array | None:
    """The day of each row. None if the table gives no more than years."""
    year, month = year_column(table), table.find(*_MONTH)
    dates: Sequence[datetime | None]
    if (column := date_column(table)) is not None:
        cells = cells_of(table.rows, column)
        dates = read_dates(cells, as_day_numbers=True)
        # Beside a year, the day of the flood is often given loosely, or not at all.
        if not all(dates) and (year is not None or all(map(_is_year, cells))):
            return None
    elif year is not None and month is not None:
        column, day = month, table.find(*_DAY)
        texts = [f"{r[year]}-{month_number(r[month])}-{r[day] or 1}" for r in table.rows]
        dates = read_dates(texts)
    elif year is not None and all(dates := read_dates(cells_of(table.rows, year))):
        # 1990/91 names a winter; so does 2000/01, although that could be a month.
        column = year
        if all(map(_is_year, cells_of(table.rows, year))):
            return None
    else:
        return None
    if None in dates:
        row = table.rows[dates.index(None)]
        cause = f"'{row[column][:40]}' is not a date."
        raise table.refusal(table.place(row, column), cause, "Write it as 1995-01-31.")
    days = np.array(dates, dtype="datetime64[D]")
    table.reading(column).note = f"{days.min()} to {days.max()}"
    return days


def names_a_year(cell: str) -> bool:
    """1995, 1994/95, 1995* or the number of a simulated year; not a period or a fraction."""
    return _is_year(cell) or bool(re.fullmatch(r"\d+([.,]0+)?(\s*[*(a-zA-Z].*)?", cell))


def names_parts_of_years(cells: Sequence[str]) -> bool:
    """Quarters, months or weeks that come round in order, or periods such as 1995-Q2."""
    if len(kinds := set(cells)) in _PARTS_OF_A_YEAR and len(cells) > len(kinds) + 2:
        return list(cells[len(kinds) :]) == list(cells[: -len(kinds)])
    years = [match[0] for cell in cells if (match := _YEAR_IN_TEXT.search(cell))]
    is_text = not any(map(is_number, cells))
    return is_text and len(years) == len(kinds) == len(cells) and len({*years}) < 0.6 * len(years)


def _is_year(cell: str) -> bool:
    match = re.fullmatch(r"(\d{4})(?:\s*[-/]\s*(\d\d|\d{4}))?", cell)
    return bool(match and (not match[2] or int(match[2]) % 100 == (int(match[1]) + 1) % 100))


def maxima_of_series(table: Table, days: Array, values: Array, problems: Problems) -> Array:
    """`values` has NaN in the gaps."""
    known = ~np.isnan(values)
    if not known.any():
        raise table.refusal("", "The series has no values.", "Check the column.")
    found = annual_maxima(days[known], values[known])
    cause = (
        f"Its {known.sum():,} dated values are reduced to the maxima of {len(found.years)} "
        "hydrological years, October to September."
    )
    table.reading_of_whole.note += f", reduced to {len(found.years)} annual maxima"
    if not known.all():
        cause += f" {(~known).sum():,} rows are empty, or hold a mark for no value."
    if len(found.left_out):
        reason = "too little of their winter" if found.step_days else "no value"
        cause += f" Left out, for having {reason}: {some_of(list(map(str, found.left_out)))}."
    mend = ""
    if found.step_days != 1:
        cause += f" The values lie {found.step_days:g} days apart." if found.step_days else ""
        mend = "Each must be the highest of its period: readings or means miss the peaks."
    problems.warn(table.path, "", cause, mend)
    return found.values
