"""The cells of a sheet, row by row, whatever file they came from."""

import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import overload

_BETWEEN_CELLS = "\0"
"""No text file that is read holds this character."""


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
    rows: Sequence[Row]
    delimiter: str | None = None
    merged: Sequence[tuple[int, int, int]] = ()
    """The line, first column and last column of cells that are merged sideways."""
    hides_percentages: bool = False
    """A cell that shows 10% may have been read as a plain 0.1."""

    def merged_across(self, line: int) -> list[tuple[int, int]]:
        return [(left, right) for own, left, right in self.merged if own == line]


class PackedRows(Sequence[Row]):
    """Rows of text with one string a row, which takes a fifth of the memory of one a cell."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._lines = array("I")
        self._texts: list[str] = []
        for row in rows:
            self._lines.append(row.line)
            self._texts.append(_BETWEEN_CELLS.join(row.cells))

    def __len__(self) -> int:
        return len(self._texts)

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> "PackedRows": ...

    def __getitem__(self, index: int | slice) -> "Row | PackedRows":
        if not isinstance(index, slice):
            return Row(self._lines[index], self._texts[index].split(_BETWEEN_CELLS))
        part = PackedRows()
        part._lines, part._texts = self._lines[index], self._texts[index]
        return part

    def __iter__(self) -> Iterator[Row]:
        return map(Row, self._lines, (text.split(_BETWEEN_CELLS) for text in self._texts))

    def cells(self, column: int) -> list[str]:
        split = (text.split(_BETWEEN_CELLS, column + 1) for text in self._texts)
        return [cells[column] if column < len(cells) else "" for cells in split]


def cells_of(rows: Sequence[Row], column: int) -> list[str]:
    return rows.cells(column) if isinstance(rows, PackedRows) else [row[column] for row in rows]


def filled_rows(numbered: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """Without the empty rows."""
    for line, cells in numbered:
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def plain_text(text: str) -> str:
    """Names that look the same must be the same."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").replace("\u200b", "")
