"""Finds the headings of a table, below its titles and over one, two or three rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reach_assess.formats.headings import (
    heading_key,
    heading_keys,
    heading_unit,
    is_only_unit,
    with_unit,
)
from reach_assess.formats.numbers import is_number
from reach_assess.formats.rows import Row, Sheet

_HEADER_WITHIN_ROWS = 50
_IN_UNIT = re.compile(r"\bin\s+([^\W\d]\S*)$", re.I)
_ALSO_PARTS = ("mu", "min")
"""Units, but under a heading they mean the mean and the minimum."""


@dataclass(frozen=True)
class Header:
    headings: list[str]
    """Empty if the sheet starts with numbers."""
    row_count: int = 0
    """The rows above the data."""
    titles: tuple[str, ...] = ()
    shared: tuple[tuple[int, int], ...] = ()
    """Pairs of a merged heading's column, and another under it that has no name of its own."""


def find_header(sheet: Sheet, keys: set[str]) -> Header:
    """`keys` are those of the headings that the reader expects."""
    rows = list(sheet.rows[: _HEADER_WITHIN_ROWS + 5])
    index = _named_header(rows, keys)
    if index is None:
        index = _likely_header(rows)
    if index is None:
        return Header([])
    first, last, header = index, index, rows[index]
    data = next((row for row in rows[index + 2 :] if not _holds_units(row)), None)
    if data is not None and _names_parts(sheet, header, rows[index + 1], data):
        last += 1
        header = _joined(sheet, header, rows[last], keys, is_sure=True)
    elif index and _is_group_row(rows[index - 1], header, keys):
        first -= 1
        header = _joined(sheet, rows[first], header, keys, is_sure=False)
    headings = list(header.cells)
    if last + 1 < len(rows) and _is_mostly_units(units := rows[last + 1]):
        last += 1
        headings = [_under(heading, units[column]) for column, heading in enumerate(headings)]
    shared = tuple(
        (left, column)
        for left, right in sheet.merged_across(rows[index].line)
        for column in range(left + 1, right + 1)
        if header[left] and not header[column]
    )
    titles = tuple(cell for row in rows[:first] for cell in row.cells if cell)
    return Header(headings, last + 1, titles, shared)


def expected_headings(sheet: Sheet, keys: set[str]) -> int:
    """How many of the expected headings stand in one row."""
    rows = list(sheet.rows[: _HEADER_WITHIN_ROWS + 5])
    index = _named_header(rows, keys)
    return 0 if index is None else _hits(rows[index], keys)


def holds_numbers(row: Row) -> bool:
    return any(is_number(cell) for cell in row.cells)


def _is_expected(cell: str, keys: set[str]) -> bool:
    return not keys.isdisjoint(heading_keys(cell))


def _hits(row: Row, keys: set[str]) -> int:
    # In a row of units, 'jaar' and 'h' are no headings.
    if len(row.cells) > 1 and _holds_units(row):
        return 0
    return len({heading_key(cell) for cell in row.cells[:500] if _is_expected(cell, keys)})


def _named_header(rows: Sequence[Row], keys: set[str]) -> int | None:
    """The row with the most expected headings. The wider one wins, since a title is short."""
    top = rows[:_HEADER_WITHIN_ROWS] if keys else ()
    scores = [(_hits(row, keys), len(row.cells)) for row in top]
    hits, width = max(scores, default=(0, 0))
    is_title = width == 1 and len(rows[-1].cells) > 1 and not holds_numbers(rows[1])
    return scores.index((hits, width)) if hits and not is_title else None


def _likely_header(rows: Sequence[Row]) -> int | None:
    """The fullest row of text above the first rows that hold numbers."""
    top = rows[:_HEADER_WITHIN_ROWS]
    filled = [sum(map(bool, row.cells)) for row in top]
    least = min(2, max(filled))
    data = [holds_numbers(row) and count >= least for row, count in zip(top, filled, strict=True)]
    start = next((index for index in range(len(top)) if all(data[index : index + 2])), len(top))
    above = [index for index in range(start) if not data[index]]
    if start and not any(filled[index] >= least for index in above):
        # One heading over two cells: a decimal comma in a file with a single column, perhaps.
        above = [index for index in above[-1:] if not holds_numbers(top[index])]
    return max(above, key=filled.__getitem__, default=None)


def _holds_units(row: Row) -> bool:
    return all(is_only_unit(cell) for cell in row.cells if cell)


def _is_mostly_units(row: Row) -> bool:
    """Under the headings, so that a unit that is not known is refused as that."""
    known = [is_only_unit(cell) and cell not in ("-", *_ALSO_PARTS) for cell in row.cells if cell]
    return _holds_units(row) or (2 * sum(known) >= len(known) and not holds_numbers(row))


def _under(heading: str, unit_cell: str) -> str:
    return heading and with_unit(heading, unit_cell.strip("()[]（） "))


def _owners(sheet: Sheet, upper: Row, width: int) -> list[int | None]:
    """For each column, the column of the upper cell that stands over it.

    Text files keep no merged cells, so there a cell reaches to the next one that is filled.
    """
    merged = sheet.merged_across(upper.line)
    owners: list[int | None] = []
    for column in range(width):
        if upper[column]:
            owners.append(column)
        elif merged:
            owners.append(next((left for left, right in merged if left < column <= right), None))
        else:
            owners.append(owners[-1] if owners else None)
    return owners


def _names_parts(sheet: Sheet, upper: Row, lower: Row, data: Row) -> bool:
    """Whether the row under the headings splits some of them up, as into mean and sd."""
    owners = _owners(sheet, upper, len(lower.cells))
    spilled = [c for c, owner in enumerate(owners) if owner not in (None, c) and lower[c]]
    if not spilled or _holds_units(lower) or not holds_numbers(data):
        return False
    if not holds_numbers(lower):
        return all(is_number(data[column]) or not data[column] for column in spilled)
    # Numbers can be headings too, such as return periods. Their row has no name in front.
    front = [column for column in range(owners[spilled[0]] or 0) if upper[column]]
    return bool(front) and all(data[c] and (not lower[c] or is_only_unit(lower[c])) for c in front)


def _is_group_row(upper: Row, lower: Row, keys: set[str]) -> bool:
    """Whether the row above the headings belongs to them, and is not a title."""
    start = next(column for column, cell in enumerate(lower.cells) if cell)
    filled = [column for column, cell in enumerate(upper.cells) if cell]
    has_own = any(column < start and _is_expected(upper[column], keys) for column in filled)
    return upper.line == lower.line - 1 and (filled[-1] > start or has_own)


def _joined(sheet: Sheet, upper: Row, lower: Row, keys: set[str], *, is_sure: bool) -> Row:
    """One heading a column. Unless `is_sure`, the upper row may be a remark, and adds little."""
    width = max(len(upper.cells), len(lower.cells))
    counts = Counter(heading_key(cell) for cell in lower.cells)
    is_merged = bool(sheet.merged_across(upper.line))
    headings = []
    for column, owner in enumerate(_owners(sheet, upper, width)):
        above, own = upper[owner], lower[column]
        is_known = _is_expected(own, keys)
        if not own:
            headings.append(upper[column] if is_sure or _is_expected(above, keys) else "")
        elif not above:
            headings.append(own)
        elif is_sure and is_only_unit(own) and owner == column and own.lower() not in _ALSO_PARTS:
            headings.append(_under(above, own))
        elif counts[heading_key(own)] > 1 or (
            not is_known and (is_sure or _is_expected(above, keys))
        ):
            headings.append(f"{_bracketed(above)} {own}")
        elif heading_unit(own) or (is_known and owner != column and not is_merged):
            headings.append(own)
        else:
            headings.append(with_unit(own, _group_unit(above)))
    return Row(lower.line, headings)


def _group_unit(cell: str) -> str:
    """The unit that a heading over several columns gives, whether it is a known one or not."""
    if unit := heading_unit(cell):
        return unit if re.search(r"[^\W\d]|%", unit) else ""
    stated = _IN_UNIT.search(cell)
    return stated[1] if stated else ""


def _bracketed(cell: str) -> str:
    """With its unit in brackets, so that more can follow it."""
    unit = _group_unit(cell)
    if not unit or not cell.endswith(unit):
        return cell
    return with_unit(re.sub(r"[\s,_]+(in\s+)?$", "", cell.removesuffix(unit)), unit)
