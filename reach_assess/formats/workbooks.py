"""The sheets of a workbook: xlsx through openpyxl, and xls, xlsb and ods through calamine."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from reach_assess.formats.numbers import PointNumber, StoredPercentage, is_number
from reach_assess.formats.rows import Row, Sheet, filled_rows, plain_text
from reach_assess.formats.text import MAX_FILE_BYTES
from reach_assess.problems import InputError, Problem

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# In a number format, a per-cent sign in quotes or after a backslash is only printed.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')

_Range = tuple[int, int, int, int]
"""Left, top, right and bottom, counted from 1."""


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(content: bytes, path: Path) -> list[Sheet]:
    """The sheets that are not hidden. Raises InputError."""
    try:
        if content.startswith(_OLD_EXCEL):
            return _calamine_sheets(content, hides_percentages=True)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                cause = f"Unpacked, it is over the limit of {MAX_FILE_BYTES / 1e6:.0f} MB."
                raise InputError(Problem(str(path), "", cause, "Save the one sheet as CSV."))
            if "content.xml" in archive.namelist():
                return _open_document_sheets(content, archive.read("content.xml"), path)
            if "xl/workbook.bin" in archive.namelist():
                return _calamine_sheets(content, hides_percentages=True)
        return _xlsx_sheets(content)
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip and XML readers.
        cause = "It cannot be read as an Excel or OpenDocument workbook."
        mend = "Save it as .xlsx or CSV, without a password."
        raise InputError(Problem(str(path), "", cause, mend)) from error


def _xlsx_sheets(content: bytes) -> list[Sheet]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        results, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        return [
            _sheet(sheet.title, _xlsx_cells(sheet, formulas), _xlsx_merged(sheet))
            for sheet in results.worksheets
            if sheet.sheet_state == "visible"
        ]


def _xlsx_cells(results: Any, book: Any) -> Iterator[tuple[int, list[str]]]:
    # Some programs state a wrong size, which would cut the sheet short.
    formulas = book[results.title]
    results.reset_dimensions()
    formulas.reset_dimensions()
    for line, (cells, typed) in enumerate(zip(results.rows, formulas.values, strict=True), 1):
        yield line, [_xlsx_text(*pair) for pair in zip(cells, typed, strict=True)]


def _xlsx_merged(sheet: Any) -> list[_Range]:
    from openpyxl.utils import range_boundaries

    # A workbook that is read row by row does not tell of its merged cells.
    with sheet._get_source() as source:
        return [range_boundaries(each.decode()) for each in _MERGED.findall(source.read())]


def _xlsx_text(cell: Any, typed: Any) -> str:
    if cell.value is None:
        # A formula that was never calculated must not pass for an empty cell.
        return str(typed) if typed is not None and cell.data_type == "n" else ""
    text = _text(cell.value)
    if isinstance(text, PointNumber) and "%" in _LITERAL.sub("", cell.number_format or ""):
        return StoredPercentage(text)
    return text


def _open_document_sheets(content: bytes, cells: bytes, path: Path) -> list[Sheet]:
    if b'value-type="error"' in cells:
        cause = "A cell holds an error, such as #DIV/0!, which would pass for an empty cell."
        raise InputError(Problem(str(path), "", cause, "Correct it, or save the file as .xlsx."))
    return _calamine_sheets(content, b'value-type="percentage"' in cells)


def _calamine_sheets(content: bytes, hides_percentages: bool) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible or about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        cells = ([*map(_text, row)] for row in sheet.to_python(skip_empty_area=False))
        merged = [
            (left + 1, top + 1, right + 1, bottom + 1)
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        sheets.append(_sheet(about.name, enumerate(cells, 1), merged, hides_percentages))
    return sheets


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return PointNumber(repr(value).removesuffix(".0"))
    return plain_text(str(value)).strip()


def _sheet(
    name: str,
    cells: Iterable[tuple[int, list[str]]],
    merged: list[_Range],
    hides_percentages: bool = False,
) -> Sheet:
    rows = list(filled_rows(cells))
    _fill_downwards(rows, merged)
    across = [(top, left - 1, right - 1) for left, top, right, _ in merged if right > left]
    return Sheet(name, rows, None, across, hides_percentages)


def _fill_downwards(rows: list[Row], merged: list[_Range]) -> None:
    """A cell that is merged downwards holds for each row of data, though only the first has it."""
    by_line = {row.line: row for row in rows} if merged else {}
    for column, top, _, bottom in merged:
        # Where the first row has no numbers either, the cell is a heading over two rows.
        if top not in by_line or not any(map(is_number, by_line[top].cells)):
            continue
        value = by_line[top][column - 1]
        for line in range(top + 1, min(bottom, rows[-1].line) + 1) if value else ():
            if (row := by_line.get(line)) and any(map(is_number, row.cells)):
                row.cells.extend([""] * (column - len(row.cells)))
                row.cells[column - 1] = value
