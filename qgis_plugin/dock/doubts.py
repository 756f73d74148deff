"""The doubts of a whole result, gravest first: where each is, and what settles it."""

from __future__ import annotations

from html import escape

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QInputDialog,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from .. import project_file
from ..engine.catalogue import load_catalogue
from ..language import number, tr, word
from ..results.result_file import ResultFile, Row
from .corrections import find_project
from .tables import TextTable


class DoubtList(QWidget):
    picked = pyqtSignal(dict)
    confirmed = pyqtSignal(dict, str)
    """A row of `doubts`, and the user's reason."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.table, self.text = TextTable(), QTextBrowser()
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.confirm_button = QPushButton(tr("Confirm…"))
        self.confirm_button.setToolTip(tr("Say that the input is right here, and run again."))
        self.text.setMaximumHeight(5 * self.fontMetrics().height())
        below, layout = QHBoxLayout(), QVBoxLayout(self)
        below.addWidget(self.text, 1)
        below.addWidget(self.confirm_button)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addLayout(below)
        self.table.itemSelectionChanged.connect(self._show_chosen)
        self.confirm_button.clicked.connect(lambda: self._ask_reason())

    def show_doubts(self, result: ResultFile) -> None:
        self.table.clearSelection()
        self.rows = result.rows("doubts")
        cells = [
            [
                number(row["length_km"], ".2f"),
                "–".join(number(row[end] / 1000, ".2f") for end in ("start_m", "end_m")),
                word(row["effect"]),
                _name(row),
            ]
            for row in self.rows
        ]
        self.table.fill([tr("Decides (km)"), tr("At km"), tr("Effect"), tr("Doubt")], cells)
        self.confirm_button.setEnabled(False)
        self.text.setPlainText(
            tr("Choose a doubt to zoom to it.") if self.rows else tr("No doubt decides a verdict.")
        )

    def _chosen(self) -> Row | None:
        return next((self.rows[item.row()] for item in self.table.selectedItems()), None)

    def _show_chosen(self) -> None:
        if row := self._chosen():
            remedy = row["remedy"]
            self.text.setHtml(f"<b>{escape(remedy or '')}</b> {escape(row['finding'])}")
            # Taking the user's word changes nothing about a failure, or about a guess.
            self.confirm_button.setEnabled(
                row["effect"] == "undecided" and row["kind"] != "first_look"
            )
            self.picked.emit(row)

    def _ask_reason(self) -> None:
        if row := self._chosen():
            question = tr("How do you know that the input is right here? The result records it.")
            reason, is_given = QInputDialog.getText(self, _name(row), question)
            if is_given and reason.strip():
                self.confirmed.emit(row, reason.strip())


def _name(row: Row) -> str:
    catalogue = load_catalogue()
    name = catalogue.doubt_label(row["kind"])
    return f"{name} ({catalogue.label(row['parameter']).lower()})" if row["parameter"] else name


def save_confirmation(result: ResultFile, doubt: Row, reason: str) -> None:
    """By chainage, so that it stays in its place when the sections change."""
    project = find_project(result)
    text, encoding = project_file.read_text(project)
    entry = {
        "what": doubt["parameter"] or doubt["kind"],
        "reason": reason,
        "trajectory": doubt["reach_id"],
        "from_m": round(doubt["start_m"], 2),
        "to_m": round(doubt["end_m"], 2),
    }
    amended = project_file.with_entry(text, "evidence.confirmed", entry)
    project_file.write_text(project, amended, encoding)
