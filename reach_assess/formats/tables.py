"""Tables as people save them: with title rows, decimal commas and stray spaces."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import Literal

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.headings import heading_key, heading_keys, heading_unit
from reach_assess.formats.numbers import (
    DecimalMark,
    PointNumber,
    PossiblePercentage,
    certain_mark,
    doubtful_mark,
    is_number,
    parse_number,
    parse_probability,
    parse_ratio,
    settled,
)
from reach_assess.formats.readings import NOT_READ, Reading, reading_of
from reach_assess.formats.rows import PackedRows, Row, Sheet, cells_of
from reach_assess.formats.table_cells import SPACES, read_sheets
from reach_assess.formats.table_headers import expected_headings, find_header, holds_numbers
from reach_assess.formats.units import plain_unit
from reach_assess.problems import InputError, Problem, suggest

__all__ = ["Row", "Table", "heading_key", "heading_unit", "read_table"]

_SAMPLE_CELLS = 20_000
_ROWS_AT_ONCE = 100_000
_LARGEST_FRACTION = 3.0
"""Under a heading in per cent, a larger number is surely no fraction."""
_COMMENT = re.compile(r"#(\s|$)")


@dataclass(frozen=True, eq=False)
class Table:
    """Every method that reads a cell raises InputError with the file, the row and the column.

    Numbers with a unit are read through `formats.quantities`.
    """

    path: Path
    header: list[str]
    """Empty if the file starts with numbers."""
    rows: Sequence[Row]
    decimal: DecimalMark | None
    """None if the file does not show it: a cell such as 1.234 is then refused."""
    decimal_source: Literal["setting", "cells", "delimiter"] = "cells"
    titles: tuple[str, ...] = ()
    """The text above the headings."""
    shared: tuple[tuple[int, int], ...] = ()
    """Pairs of a merged heading's column, and a column of numbers under it without a name."""
    _readings: dict[int, Reading] = field(default_factory=dict)

    def heading(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def label(self, column: int) -> str:
        """The column in a message: its heading in quotes, or else its number."""
        return f"'{self.heading(column)}'" if self.heading(column) else str(column + 1)

    def reading(self, column: int) -> Reading:
        """Where to note how the column was understood."""
        if column not in self._readings:
            part = self.heading(column) or f"column {column + 1}"
            if part in self.header[:column]:
                part += f" (column {column + 1})"
            self._readings[column] = reading_of(self.path, part)
        return self._readings[column]

    @property
    def reading_of_whole(self) -> Reading:
        return reading_of(self.path)

    def expect_unread_columns(self) -> None:
        """For another program's format: what is not read is listed, but earns no warning."""
        for reading in self._readings.values():
            reading.is_usual = True

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that occurs, whatever its case or unit."""
        for keys in zip(*map(heading_keys, self.header), strict=True):
            for name in names:
                if keys.count(key := heading_key(name)) > 1:
                    both = (h for h, own in zip(self.header, keys, strict=True) if own == key)
                    cause = f"Several columns are called '{name}': {', '.join(both)}."
                    raise self.refusal("", cause, "Rename one.")
                if key in keys:
                    return self.take(keys.index(key), names[0])
        return None

    def take(self, column: int, meaning: str) -> int:
        """Note that the column is used. Raises InputError if its heading is not its alone."""
        for other in (other for first, other in self.shared if first == column):
            cause = (
                f"Column {other + 1} holds numbers that are not read: it has no name of its own "
                f"under the merged heading {self.label(column)}."
            )
            mend = "Name each column in a second row of headings, such as mean and sd."
            raise self.refusal("", cause, mend)
        if self.reading(column).meaning in ("", NOT_READ):
            self.reading(column).meaning = meaning
        return column

    def require(self, *names: str) -> int:
        if (column := self.find(*names)) is None:
            mend = suggest(names[0], self.header) if self.header else "Add a row of headings."
            raise self.refusal("", f"There is no column '{names[0]}'.", mend)
        return column

    def number(self, row: Row, column: int) -> float:
        return self._read(parse_number, row, column)

    def ratio(self, row: Row, column: int) -> float:
        """A number that may be written as 1/3000 or 5%."""
        return self._read(parse_ratio, row, column)

    def probability(self, row: Row, column: int) -> float:
        return self._read(parse_probability, row, column)

    def record(self, row: Row) -> dict[str, str | None]:
        """The row by heading. Cells stay text, and `parse_number` knows their decimal mark."""
        return {
            heading: settled(row[column], self.decimal) or None
            for column, heading in enumerate(self.header)
            if heading
        }

    def floats(self, cells: Sequence[str], place: str = "") -> Array:
        """Many cells at once, with NaN for the empty ones."""
        if (numbers := self._plain_floats(cells)) is not None:
            return numbers
        try:
            return np.array([self._float(cell) for cell in cells], dtype=float)
        except ValueError as error:
            raise self.refusal(place, str(error), "Correct the cell.") from error

    def column(self, column: int) -> Array:
        """A whole column of numbers without a unit, with NaN for the empty cells."""
        self.reading(column).include(numbers := self.numbers(column))
        return numbers

    def numbers(self, column: int, blank: Collection[str] = ()) -> Array:
        """With NaN for the cells that are empty, or one of `blank`."""
        parts = [np.empty(0)]
        for start in range(0, len(self.rows), _ROWS_AT_ONCE):
            rows = self.rows[start : start + _ROWS_AT_ONCE]
            numbers = self._plain_floats(cells_of(rows, column))
            if numbers is None:
                numbers = np.array(
                    [
                        np.nan
                        if _is_blank(row[column]) or row[column] in blank
                        else self.parsed(parse_number, row, column)
                        for row in rows
                    ]
                )
            parts.append(numbers)
        return np.concatenate(parts)

    def place(self, row: Row, column: int) -> str:
        return f"{row.place}, column {self.label(column)}"

    def refusal(self, place: str, cause: str, mend: str) -> InputError:
        return InputError(Problem(str(self.path), place, cause, mend))

    def _read(self, parse: Callable[..., float], row: Row, column: int) -> float:
        self.reading(column).include(number := self.parsed(parse, row, column))
        return number

    def parsed(self, parse: Callable[..., float], row: Row, column: int) -> float:
        try:
            return parse(row[column], decimal=self.decimal)
        except ValueError as error:
            mend = "Correct the cell."
            if row[column].startswith("="):
                mend = "Open the workbook in Excel and save it, so that it holds the results."
            raise self.refusal(self.place(row, column), str(error), mend) from error

    def _float(self, cell: str) -> float:
        return np.nan if _is_blank(cell) else parse_number(cell, self.decimal)

    def _plain_floats(self, cells: Sequence[str]) -> Array | None:
        """The fast way, for cells that hold nothing but digits and the table's decimal mark."""
        joined = "\0".join(cells)
        if not cells or re.search(rf"[^-+0-9eE\0{self.decimal or ''}]", joined):
            return None
        try:
            plain = joined.replace(",", ".").split("\0")
            numbers = np.array([cell or "nan" for cell in plain], dtype=float)
        except ValueError:
            return None
        return None if np.isinf(numbers).any() else numbers


def read_table(
    path: Path,
    sheet: str | None = None,
    *,
    expected: Collection[str] = (),
    ragged: bool = False,
    decimal: DecimalMark | None = None,
) -> Table:
    """Read a table. Raises InputError.

    `expected` names headings that help to find the header below title rows, and the sheet among
    others. `ragged` allows rows that are longer than the header. `decimal` is the user's choice.
    """
    keys = {heading_key(name) for name in expected}
    try:
        chosen = _choose_sheet(path, read_sheets(path), sheet, keys)
    except MemoryError:
        cause = "There is not enough memory to read it."
        raise InputError(Problem(str(path), "", cause, "Split it, or leave data out.")) from None
    header = find_header(chosen, keys)
    rows = chosen.rows[header.row_count :]
    if header.headings:
        rows = _without_remarks(rows, len(header.headings))
    table = Table(path, header.headings, rows, decimal, "setting", header.titles)
    if not rows:
        mend = "Fill it in. Headings run along a row, with a column for each quantity."
        raise table.refusal("", "The table has headings, but no rows.", mend)
    if decimal is None:
        table = _with_decimal_mark(table, chosen.delimiter)
    if header.headings and not ragged:
        _check_widths(table, chosen.delimiter)
    if chosen.hides_percentages:
        _mark_possible_percentages(table)
    numeric = _note_layout(table, chosen, ragged)
    return replace(table, shared=tuple(pair for pair in header.shared if pair[1] in numeric))


def _is_blank(cell: str) -> bool:
    return cell.casefold() in ("", "nan")


def _choose_sheet(path: Path, sheets: list[Sheet], wanted: str | None, keys: set[str]) -> Sheet:
    if not sheets:
        raise InputError(Problem(str(path), "", "The file is empty.", "Fill it in."))
    names = [sheet.name for sheet in sheets]
    if wanted is not None and any(names):
        for sheet in sheets:
            if sheet.name.strip().casefold() == wanted.strip().casefold():
                return sheet
        cause = f"There is no sheet '{wanted}' with data."
        raise InputError(Problem(str(path), "", cause, suggest(wanted, names)))
    fitting = _sheets_with_data(sheets, keys) if len(sheets) > 1 else sheets
    if len(fitting) > 1:
        cause = f"It holds several sheets: {', '.join(names)}."
        mend = f"Name one, as in '{path.name}|layername={fitting[0].name}'."
        raise InputError(Problem(str(path), "", cause, mend))
    return fitting[0]


def _sheets_with_data(sheets: list[Sheet], keys: set[str]) -> list[Sheet]:
    """The likeliest first. A legend lists the headings downwards, or has no numbers under them."""
    hits = {sheet.name: expected_headings(sheet, keys) for sheet in sheets}
    named = [sheet for sheet in sheets if hits[sheet.name]] or sheets
    filled = [sheet for sheet in named if any(map(holds_numbers, sheet.rows))] or named
    tables = [sheet for sheet in filled if hits[sheet.name] > 1] or filled
    return sorted(tables, key=lambda sheet: -hits[sheet.name])


def _without_remarks(rows: Sequence[Row], width: int) -> Sequence[Row]:
    """Without comments, and without a line such as 'Bron: RWS' under the table."""
    while len(rows) > 1 and width > 1 and len(rows[-1].cells) == 1:
        if not re.search(r"^\*|[^\W\d]: |\S \S+ \S+ \S", rows[-1][0]):
            break
        rows = rows[:-1]
    if not any(map(_COMMENT.match, (cell for cell in cells_of(rows, 0) if cell[:1] == "#"))):
        return rows
    kept = (row for row in rows if not _COMMENT.match(row[0]))
    return PackedRows(kept) if isinstance(rows, PackedRows) else list(kept)


def _with_decimal_mark(table: Table, delimiter: str | None) -> Table:
    cells = islice(chain.from_iterable(row.cells for row in table.rows), _SAMPLE_CELLS)
    typed = {cell for cell in cells if not isinstance(cell, PointNumber)}
    certain = {certain_mark(cell) for cell in typed} - {None}
    doubtful = {doubtful_mark(cell) for cell in typed} - {None}
    # Excel puts semicolons between the cells where the comma is the decimal mark.
    if delimiter == ";" and "," in doubtful:
        certain.add(",")
    if not certain and delimiter in (",", SPACES) and "," not in doubtful:
        return replace(table, decimal=".", decimal_source="delimiter")
    mark: DecimalMark | None = None if len(certain) != 1 else "." if "." in certain else ","
    return replace(table, decimal=mark, decimal_source="cells")


def _mark_possible_percentages(table: Table) -> None:
    for column, heading in enumerate(table.header):
        if not plain_unit(heading_unit(heading)).startswith("%"):
            continue
        rows = [row for row in table.rows if isinstance(row[column], PointNumber)]
        if all(float(row[column]) <= _LARGEST_FRACTION for row in rows):
            for row in rows:
                row.cells[column] = PossiblePercentage(row[column])


def _note_layout(table: Table, sheet: Sheet, ragged: bool) -> set[int]:
    """The columns that hold numbers, each noted as unread until a reader takes it."""
    whole = table.reading_of_whole
    facts = [f"sheet {sheet.name}" if sheet.name else "", f"data from {table.rows[0].place}"]
    if sheet.delimiter and table.decimal:
        facts.append(f"decimal {'point' if table.decimal == '.' else 'comma'}")
    whole.meaning, whole.note = "table", ", ".join(filter(None, facts))
    sample = list(table.rows[:: max(1, len(table.rows) * len(table.header) // _SAMPLE_CELLS)])
    width = len(table.header) if ragged else max(len(row.cells) for row in sample)
    numeric = set()
    for column in range(width):
        reading, filled = table.reading(column), [row[column] for row in sample if row[column]]
        if 2 * sum(is_number(cell.rstrip("%")) for cell in filled) >= max(len(filled), 1):
            numeric.add(column)
            reading.meaning = reading.meaning or NOT_READ
    return numeric


def _check_widths(table: Table, delimiter: str | None) -> None:
    """A cell too many shifts the others, unless a workbook keeps them in place."""
    width = len(table.header)
    # Spaces cannot show an empty cell, so there a cell too few shifts the others as well.
    least = width if delimiter == SPACES else 0
    row = next((row for row in table.rows if not least <= len(row.cells) <= width), None)
    if row is None or delimiter is None:
        return
    mend = "Give every column a heading."
    if delimiter == SPACES:
        mend = "Put semicolons or tabs between the cells."
    elif delimiter == ",":
        mend += " With decimal commas, put semicolons between the cells."
    cause = f"The row has {len(row.cells)} cells, and the header has {width}."
    raise table.refusal(row.place, cause, mend)
