"""Tables in CSV or xlsx, as people save them: with title rows, decimal commas and stray spaces."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.numbers import (
    DecimalMark,
    certain_mark,
    doubtful_mark,
    is_number,
    parse_number,
    parse_probability,
    parse_ratio,
)
from reach_assess.formats.table_cells import SPACES, Row, Sheet, StoredNumber, read_sheets
from reach_assess.formats.units import is_unit
from reach_assess.problems import InputError, Problem, suggest

__all__ = ["Row", "Table", "heading_key", "heading_unit", "read_table"]

_UNIT = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_HEADER_WITHIN_ROWS = 50
_SAMPLE_CELLS = 20_000


def heading_key(heading: str) -> str:
    """A heading without its unit, case and accents: ' X-Coördinaat [m]' is 'x_coordinaat'."""
    letters = unicodedata.normalize("NFKD", _UNIT.sub(" ", heading).casefold())
    return "_".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def heading_unit(heading: str) -> str:
    """What stands in the first brackets of a heading."""
    unit = _UNIT.search(heading)
    return unit[1].strip() if unit else ""


@dataclass(frozen=True, eq=False)
class Table:
    """Every method that reads a cell raises InputError with the file, the row and the column."""

    path: Path
    header: list[str]
    """Empty if the file starts with numbers."""
    rows: list[Row]
    decimal: DecimalMark | None
    """None if the file does not show it: a cell such as 1.234 is then refused."""

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that occurs, whatever its case or unit."""
        keys = [heading_key(heading) for heading in self.header]
        for name in names:
            if keys.count(key := heading_key(name)) > 1:
                raise self.refusal("", f"Several columns are called '{name}'.", "Rename one.")
            if key in keys:
                return keys.index(key)
        return None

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

    def record(self, row: Row) -> dict[str, str | float | None]:
        """The row by heading. Cells stay text, but for numbers that only the table can settle."""
        return {
            heading: self._settled(row[column]) for column, heading in enumerate(self.header)
            if heading
        }  # fmt: skip

    def floats(self, cells: Sequence[str], place: str = "") -> Array:
        """Many cells at once, with NaN for the empty ones."""
        if (numbers := self._plain_floats(cells)) is not None:
            return numbers
        try:
            return np.array([self._float(cell) for cell in cells], dtype=float)
        except ValueError as error:
            raise self.refusal(place, str(error), "Correct the cell.") from error

    def column(self, column: int) -> Array:
        """A whole column of numbers, with NaN for the empty cells."""
        numbers = self._plain_floats([row[column] for row in self.rows])
        if numbers is not None:
            return numbers
        return np.array(
            [np.nan if _is_blank(row[column]) else self.number(row, column) for row in self.rows]
        )

    def place(self, row: Row, column: int) -> str:
        name = f"'{self.header[column]}'" if column < len(self.header) else column + 1
        return f"{row.place}, column {name}"

    def refusal(self, place: str, cause: str, mend: str) -> InputError:
        return InputError(Problem(str(self.path), place, cause, mend))

    def _mark_of(self, cell: str) -> DecimalMark | None:
        return "." if isinstance(cell, StoredNumber) else self.decimal

    def _read(self, parse: Callable[..., float], row: Row, column: int) -> float:
        try:
            return parse(row[column], decimal=self._mark_of(row[column]))
        except ValueError as error:
            mend = "Correct the cell."
            if row[column].startswith("="):
                mend = "Open the workbook in Excel and save it, so that it holds the results."
            raise self.refusal(self.place(row, column), str(error), mend) from error

    def _float(self, cell: str) -> float:
        return np.nan if _is_blank(cell) else parse_number(cell, self._mark_of(cell))

    def _settled(self, cell: str) -> str | float | None:
        return self._float(cell) if doubtful_mark(cell) and self._mark_of(cell) else cell or None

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
    chosen = _choose_sheet(path, read_sheets(path), sheet, keys)
    header, rows = _split_header(chosen.rows, keys)
    table = Table(path, header, rows, decimal or _decimal_mark(rows, chosen.delimiter))
    if not rows:
        raise table.refusal("", "The table has headings, but no rows.", "Fill it in.")
    if header and not ragged:
        _check_widths(table, chosen.delimiter)
    return table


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
    fitting = [sheet for sheet in sheets if _named_header(sheet.rows, keys) is not None] or sheets
    if len(fitting) > 1:
        cause = f"It holds several sheets: {', '.join(names)}."
        mend = f"Name one, as in '{path.name}|layername={fitting[0].name}'."
        raise InputError(Problem(str(path), "", cause, mend))
    return fitting[0]


def _named_header(rows: list[Row], keys: set[str]) -> int | None:
    """The row with the most expected headings. The wider one wins, since a title is short."""
    scores = [
        (len(keys & {heading_key(cell) for cell in row.cells[:500]}), len(row.cells))
        for row in (rows[:_HEADER_WITHIN_ROWS] if keys else ())
    ]
    hits, width = max(scores, default=(0, 0))
    is_title = width == 1 and len(rows[-1].cells) > 1 and not _holds_data(rows[1])
    return scores.index((hits, width)) if hits and not is_title else None


def _holds_data(row: Row) -> bool:
    return any(is_number(cell) for cell in row.cells)


def _likely_header(rows: list[Row]) -> int | None:
    """The fullest row of text above the first rows that hold numbers."""
    top = rows[:_HEADER_WITHIN_ROWS]
    filled = [sum(map(bool, row.cells)) for row in top]
    least = min(2, max(filled))
    data = [_holds_data(row) and count >= least for row, count in zip(top, filled, strict=True)]
    start = next((index for index in range(len(top)) if all(data[index : index + 2])), len(top))
    above = [index for index in range(start) if not data[index]]
    if start and not any(filled[index] >= least for index in above):
        # One heading over two cells: a decimal comma in a file with a single column, perhaps.
        above = [index for index in above[-1:] if not _holds_data(top[index])]
    return max(above, key=filled.__getitem__, default=None)


def _split_header(rows: list[Row], keys: set[str]) -> tuple[list[str], list[Row]]:
    index = _named_header(rows, keys)
    if index is None:
        index = _likely_header(rows)
    if index is None:
        return [], rows
    header, body = rows[index].cells, rows[index + 1 :]
    if body and _holds_units(body[0]):
        units, body = body[0], body[1:]
        header = [_with_unit(heading, units[column]) for column, heading in enumerate(header)]
    return header, [row for row in body if not re.match(r"#(\s|$)", row.cells[0])]


def _holds_units(row: Row) -> bool:
    return all(_UNIT.fullmatch(cell) or is_unit(cell) for cell in row.cells if cell)


def _with_unit(heading: str, cell: str) -> str:
    unit = heading_unit(cell) or cell
    return heading if unit in ("", "-") else f"{heading} ({unit})"


def _decimal_mark(rows: list[Row], delimiter: str | None) -> DecimalMark | None:
    cells = islice(chain.from_iterable(row.cells for row in rows), _SAMPLE_CELLS)
    typed = {cell for cell in cells if not isinstance(cell, StoredNumber)}
    certain = {certain_mark(cell) for cell in typed} - {None}
    doubtful = {doubtful_mark(cell) for cell in typed} - {None}
    # Excel puts semicolons between the cells where the comma is the decimal mark.
    if delimiter == ";" and "," in doubtful:
        certain.add(",")
    if not certain and delimiter in (",", SPACES) and "," not in doubtful:
        return "."
    if len(certain) != 1:
        return None
    return "." if "." in certain else ","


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
