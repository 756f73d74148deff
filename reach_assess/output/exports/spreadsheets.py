"""CSV and xlsx files in which text stays text, whatever it starts with."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from reach_assess.schema import Column

_FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
# What XML cannot hold, and the underscore of what Excel would take for an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_EXCEL_ROWS, _EXCEL_CELL_LENGTH, _EXCEL_TITLE_LENGTH = 1_048_576, 32_767, 31
_CUT_SHORT = " … (cut short; the GeoPackage has all of it)"


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Any]]


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], *, dutch: bool = False
) -> None:
    """UTF-8, marked so that Excel knows. `dutch` gives semicolons and decimal commas."""
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=";" if dutch else ",")
        writer.writerows([_csv_field(v, dutch) for v in row] for row in chain([header], rows))


def _csv_field(value: Any, dutch: bool) -> Any:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA_START.match(value) else value
    if pd.isna(value):
        return None
    return str(value).replace(".", ",") if dutch and isinstance(value, float) else value


def write_xlsx(path: Path, sheets: Iterable[Sheet]) -> None:
    """Rows are streamed. Those that a worksheet has no room for continue on another."""
    workbook = Workbook(write_only=True)
    try:
        for sheet in sheets:
            for number, rows in enumerate(_pages(sheet.rows), start=1):
                ending = f" ({number})" if number > 1 else ""
                title = sheet.name[: _EXCEL_TITLE_LENGTH - len(ending)] + ending
                _fill(workbook.create_sheet(title), sheet.columns, rows)
        workbook.save(path)
    finally:
        # A sheet that an error left open would complain on its own, later, with a traceback.
        for worksheet in workbook.worksheets:
            with suppress(Exception):
                worksheet.close()


def _pages(rows: Iterable[Sequence[Any]]) -> Iterator[Iterator[Sequence[Any]]]:
    remaining, room = iter(rows), _EXCEL_ROWS - 1
    yield islice(remaining, room)
    for first in remaining:
        yield chain([first], islice(remaining, room - 1))


def _fill(worksheet: Any, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> None:
    worksheet.freeze_panes = "A2"
    header = [_text_cell(worksheet, column.name) for column in columns]
    for number, (column, cell) in enumerate(zip(columns, header, strict=True), start=1):
        cell.font = Font(bold=True)
        width = max(len(column.name) + 4, 18 if column.kind == "text" else 11)
        worksheet.column_dimensions[get_column_letter(number)].width = width
    worksheet.append(header)
    count = 1
    for row in rows:
        worksheet.append([_cell(worksheet, c, v) for c, v in zip(columns, row, strict=True)])
        count += 1
    worksheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{count}"


def _cell(worksheet: Any, column: Column, value: Any) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, str | bytes) or not math.isfinite(value):
        return _text_cell(worksheet, str(value))
    if column.kind == "flag":
        return bool(value)
    if column.kind == "probability":
        cell = WriteOnlyCell(worksheet, value)
        cell.number_format = "0.00E+00"
        return cell
    return value


def _text_cell(worksheet: Any, text: str) -> Any:
    text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    if len(text) > _EXCEL_CELL_LENGTH:
        text = text[: _EXCEL_CELL_LENGTH - len(_CUT_SHORT)] + _CUT_SHORT
    cell = WriteOnlyCell(worksheet, text)
    cell.data_type = "s"
    if _FORMULA_START.match(text):
        # So that it is still text after the user has edited the cell.
        cell.quotePrefix = True
    return cell
