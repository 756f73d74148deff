"""The values behind a section's result, as tables."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from ..engine.catalogue import load_catalogue
from ..language import MISSING, number, one_in, tr
from ..results.result_file import Column, ResultFile, Row
from .plot import smaller

_KEY_COLUMNS = ("reach_id", "section_id", "start_m", "end_m", "note")
_LONGEST_CELL = 120


class TextTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setWordWrap(False)
        self.setFont(smaller(self.font()))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setStretchLastSection(True)

    def fill(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.clear()
        self.setColumnCount(len(header))
        self.setHorizontalHeaderLabels(list(header))
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(text[:_LONGEST_CELL])
                item.setToolTip(text)
                self.setItem(row, column, item)
        for column in range(len(header) - 1):
            self.resizeColumnToContents(column)


class InputTable(TextTable):
    def show_parameters(self, rows: list[Row]) -> None:
        """`rows` are those of the table `parameters`."""
        catalogue = load_catalogue()
        has_scenarios = len({row["scenario"] for row in rows}) > 1
        cells = [
            [
                catalogue.label(row["parameter"])
                + (f" [{row['scenario']}]" if has_scenarios else ""),
                number(row["mean"]),
                number(row["sd"], ".3g") if row["sd"] else MISSING,
                tr(row["unit"] or ""),
                row["origin"] or "",
            ]
            for row in rows
        ]
        self.fill([tr("Parameter"), tr("Mean"), tr("Sd"), tr("Unit"), tr("Origin")], cells)
        for index, row in enumerate(rows):
            self.item(index, 0).setToolTip(f"{row['parameter']}: {row['distribution']}")


class DetailTable(TextTable):
    def show_row(self, result: ResultFile, layer: str, row: Row | None) -> None:
        cells = []
        if row is not None:
            columns = result.layers[layer].columns.values()
            shown = (c for c in columns if c.name not in _KEY_COLUMNS and row[c.name] is not None)
            cells = [[column.label, _text(result, column, row)] for column in shown]
        self.fill([tr("Quantity"), tr("Value")], cells)


def _text(result: ResultFile, column: Column, row: Row) -> str:
    value = row[column.name]
    if column.kind == "probability":
        return one_in(value)
    if column.kind == "flag":
        return tr("yes") if value else tr("no")
    if column.kind == "text":
        return value if column.name.endswith("_id") else result.label_of(value)
    return number(value)
