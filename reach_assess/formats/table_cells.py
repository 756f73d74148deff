"""The sheets of a table file, and the cells of delimited text."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from reach_assess.formats.numbers import is_number
from reach_assess.formats.rows import PackedRows, Sheet, filled_rows, plain_text
from reach_assess.formats.text import decode, read_bytes
from reach_assess.formats.workbooks import is_workbook, workbook_sheets
from reach_assess.problems import InputError, Problem

MAX_ROWS = 5_000_000
SPACES = " "
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_SAMPLE_LINES = 60
_PACKED_FROM_ROWS = 50_000


def read_sheets(path: Path) -> list[Sheet]:
    """Each sheet that holds something. The content tells the format: .xls is often text."""
    content = read_bytes(path)
    if is_workbook(content):
        sheets = workbook_sheets(content, path)
    else:
        text = plain_text(decode(content, path))
        del content
        sheets = [_text_sheet(text, path)]
    return [sheet for sheet in sheets if sheet.rows]


def _too_long(path: Path) -> InputError:
    cause = f"It has more than {MAX_ROWS:,} rows, which is the limit."
    return InputError(Problem(str(path), "", cause, "Split it, or leave data out."))


def _text_sheet(text: str, path: Path) -> Sheet:
    if (count := text.count("\n")) > MAX_ROWS + 1:
        raise _too_long(path)
    if declared := re.match(r'"?sep=(.)"?.*', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text)
    if delimiter == SPACES:
        rows = filled_rows(enumerate(map(_split_aligned, _lines(text)), start=1))
    else:
        rows = filled_rows(_delimited(text, delimiter, path))
    return Sheet("", PackedRows(rows) if count > _PACKED_FROM_ROWS else list(rows), delimiter)


def _lines(text: str) -> Iterator[str]:
    """One at a time, since a list or a stream of them takes several times the text's memory."""
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _delimited(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    # A quote that never closes would swallow the rows after it.
    lines = chain(_lines(text), ["\0"])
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
    # Titles and footers can outnumber the rows of a short table.
    has_semicolons = not is_aligned and sum(";" in line for line in lines) > 2
    return next(filter(separates, candidates), ";" if has_semicolons or len(words) < 2 else SPACES)


def _split_aligned(line: str) -> list[str]:
    """Two spaces end a heading, which may hold single ones; one space ends a number."""
    words = line.split()
    if any(map(is_number, words)) or "  " not in line.strip():
        return words
    return re.split(r"\s{2,}", line.strip())
