"""The cells of a delimited text file or an Excel workbook, row by row."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reach_assess.formats.numbers import is_number
from reach_assess.formats.text import MAX_FILE_BYTES, decode, read_bytes
from reach_assess.problems import InputError, Problem

MAX_ROWS = 5_000_000
SPACES = " "

_SAMPLE_LINES = 60
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_SAVE_AS = "Save it as .xlsx or CSV, without a password."


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its point is a decimal point."""


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    """The row's number as an editor or Excel shows it."""
    cells: list[str]
    """Stripped of spaces, and without the empty ones at the end."""

    def __getitem__(self, column: int | None) -> str:
        """The cell; empty past the row's end, and for a column that the table lacks."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def place(self) -> str:
        return f"row {self.line}"


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: list[Row]
    delimiter: str | None = None


def read_sheets(path: Path) -> list[Sheet]:
    """Each sheet that holds something. The content tells the format: .xls is often text."""
    content = read_bytes(path)
    if content.startswith(_OLD_EXCEL):
        cause = "This is an Excel 97-2003 workbook, or one with a password."
        raise InputError(Problem(str(path), "", cause, _SAVE_AS))
    if content.startswith(_ZIP):
        sheets = _workbook_sheets(content, path)
    else:
        sheets = [_text_sheet(_plain(decode(content, path)), path)]
    return [sheet for sheet in sheets if sheet.rows]


def _plain(text: str) -> str:
    """Names that look the same must be the same."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").replace("\u200b", "")


def _rows(numbered: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for line, cells in numbered:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, cells))
    return rows


def _too_long(path: Path) -> InputError:
    cause = f"It has more than {MAX_ROWS:,} rows, which is the limit."
    return InputError(Problem(str(path), "", cause, "Split it, or leave data out."))


def _text_sheet(text: str, path: Path) -> Sheet:
    if text.count("\n") > MAX_ROWS + 1:
        raise _too_long(path)
    if declared := re.match(r'"?sep=(.)"?.*', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text)
    if delimiter == SPACES:
        lines = enumerate(text.split("\n"), start=1)
        return Sheet("", _rows((number, _split_aligned(line)) for number, line in lines), SPACES)
    return Sheet("", _rows(_delimited(text, delimiter, path)), delimiter)


def _delimited(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    # A quote that never closes would swallow the rows after it.
    lines = io.StringIO(text + "\n\0")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line, cells = 1, [""]
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            yield line, [cell.strip() for cell in cells]
            start, line = line, reader.line_num + 1
    except csv.Error:
        start = line
    cause = "A quote opens here and is not closed."
    raise InputError(Problem(str(path), f"row {start}", cause, "Close it or remove it."))


def _find_delimiter(text: str) -> str:
    filled = re.finditer(r"^.*[^\s,;].*$", text, re.M)
    lines = [
        re.sub(r'"[^"]*"', "_", line[0][:2000])
        for line, _ in zip(filled, range(_SAMPLE_LINES), strict=False)
    ]

    def separates(delimiter: str) -> bool:
        holds = [delimiter in line.strip(" ") for line in lines]
        return sum(holds) > len(holds) / 2 or all(holds[-2:])

    words = lines[-1].split() if lines else []
    is_aligned = len(words) > 1 and all(is_number(w) and not w.endswith(",") for w in words)
    candidates = ";\t|" if is_aligned else ";\t|,"
    return next(filter(separates, candidates), SPACES if len(words) > 1 else ";")


def _split_aligned(line: str) -> list[str]:
    """Two spaces end a heading, which may hold single ones; one space ends a number."""
    words = line.split()
    if any(map(is_number, words)) or "  " not in line.strip():
        return words
    return re.split(r"\s{2,}", line.strip())


def _workbook_sheets(content: bytes, path: Path) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                cause = f"Unpacked, it is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB."
                raise InputError(Problem(str(path), "", cause, "Save the one sheet as CSV."))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return [
                Sheet(sheet.title, _unmerged(_rows(_sheet_cells(sheet, formulas)), sheet))
                for sheet in results.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip and XML readers.
        cause = "It cannot be read as an Excel workbook."
        raise InputError(Problem(str(path), "", cause, _SAVE_AS)) from error


def _sheet_cells(results: Any, book: Any) -> Iterator[tuple[int, list[str]]]:
    # Some programs state a wrong size, which would cut the sheet short.
    formulas = book[results.title]
    results.reset_dimensions()
    formulas.reset_dimensions()
    for line, (cells, typed) in enumerate(zip(results.rows, formulas.values, strict=True), 1):
        yield line, [_cell_text(*pair) for pair in zip(cells, typed, strict=True)]


def _unmerged(rows: list[Row], sheet: Any) -> list[Row]:
    """A cell that is merged downwards holds for each row of data, though only the first has it."""
    from openpyxl.utils import range_boundaries

    # A workbook that is read row by row does not tell of its merged cells.
    with sheet._get_source() as source:
        ranges = _MERGED.findall(source.read())
    by_line = {row.line: row for row in rows} if ranges else {}
    for column, top, _, bottom in (range_boundaries(each.decode()) for each in ranges):
        value = by_line[top][column - 1] if top in by_line else ""
        for line in range(top + 1, min(bottom, rows[-1].line) + 1) if value else ():
            if (row := by_line.get(line)) and any(map(is_number, row.cells)):
                row.cells.extend([""] * (column - len(row.cells)))
                row.cells[column - 1] = value
    return rows


def _cell_text(cell: Any, typed: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(typed) if typed is not None and cell.data_type == "n" else ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return _plain(str(value)).strip()
