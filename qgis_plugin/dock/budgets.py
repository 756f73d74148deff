"""Each mechanism of a section against its budget."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qgis.PyQt.QtCore import QPointF, QRectF, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter

from ..language import MISSING, one_in, tr, word
from ..results.result_file import ResultFile, Row, status_of
from .plot import DASHED, GRID, INK, Plot, pen, status_colour

_DECADES = 3
"""A bar runs from a thousandth of the target to a thousand times the target."""
_CHOSEN = "#fff2a8"


@dataclass(frozen=True)
class Budget:
    mechanism: str
    label: str
    probability: float | None
    target: float | None
    status: str
    intact: float | None = None
    """The probability without flow slides."""
    is_bound: bool = False
    use: float | None = None
    """What the verdict rests on, over the target: slides count by their share of the budget."""

    @property
    def judged(self) -> float | None:
        return self.use * self.target if self.use and self.target else self.probability

    @property
    def turns_on_slides(self) -> bool:
        """The probability lies on the other side of the target than the verdict says."""
        if self.use is None or self.probability is None or self.target is None:
            return False
        return (self.probability > self.target) != (self.use > 1)


def read_budgets(result: ResultFile, section_id: str) -> list[Budget]:
    budgets = [
        _of_mechanism(layer.name, layer.label, row)
        for layer in result.mechanisms
        for row in result.rows(layer.name, section_id=section_id)
    ]
    for row in result.rows("flow_slide", section_id=section_id):
        name = result.label_of("flow_slide")
        level1 = (row["pf_level1"], row["target_level1"], status_of(row, "verdict_level1"))
        budgets.append(Budget("flow_slide", tr("{name}, level 1", name=name), *level1))
        level2 = (None, None, status_of(row, "verdict_level2"))
        budgets.append(Budget("flow_slide", tr("{name}, level 2 (decides)", name=name), *level2))
    return budgets


def _of_mechanism(name: str, label: str, row: Row) -> Budget:
    judged = (row["pf_profile"], row["target_profile"], status_of(row))
    intact, is_bound = row["pf_profile_intact"], bool(row["pf_is_bound"])
    return Budget(name, label, *judged, intact, is_bound, row.get("budget_use"))


class BudgetBars(Plot):
    picked = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.budgets: list[Budget] = []
        self._chosen = ""
        self._row_height = 1.45 * self.fontMetrics().height()
        self.setToolTip(
            tr(
                "Probabilities per year of the governing profile. The dashed line is the target. "
                "A white dot marks the probability without flow slides. "
                "In a bar, what slides add counts against the section's share of the budget."
            )
        )

    def show_budgets(self, budgets: list[Budget], chosen: str) -> None:
        self.budgets, self._chosen = budgets, chosen
        self.setMinimumHeight(math.ceil(self._row_height * (len(budgets) + 1.2)))
        self.update()

    def draw(self, painter: QPainter) -> None:
        if not self.budgets:
            self.draw_message(painter, tr("No probabilities were computed."))
            return
        header = (tr("Mechanism"), tr("Probability"), tr("Target"), tr("Verdict"))
        table = [header, *map(_cells, self.budgets)]
        width = self.fontMetrics().horizontalAdvance
        starts = [6.0]
        for column in zip(*table):
            starts.append(starts[-1] + max(map(width, column)) + 12)
        room = max(self.width() - starts[-1] - 6, 0)
        for index, cells in enumerate(table):
            top = index * self._row_height
            budget = self.budgets[index - 1] if index else None
            if budget is None or budget.mechanism == self._chosen:
                shade = QColor(_CHOSEN if budget else GRID)
                painter.fillRect(QRectF(0, top, self.width(), self._row_height), shade)
            for start, text in zip(starts, cells):
                self.write(painter, start, top + self._row_height / 2, text)
            if budget and budget.probability is not None:
                self._draw_bar(
                    painter, QRectF(starts[-1], top + 4, room, self._row_height - 8), budget
                )
        painter.setPen(pen(INK, 1.2, DASHED))
        middle = starts[-1] + room / 2
        painter.drawLine(
            QPointF(middle, self._row_height), QPointF(middle, len(table) * self._row_height)
        )

    def _draw_bar(self, painter: QPainter, box: QRectF, budget: Budget) -> None:
        def length(probability: float | None) -> float:
            if not (probability and budget.target):
                return 4
            share = (math.log10(probability / budget.target) + _DECADES) / (2 * _DECADES)
            return max(min(share, 1) * box.width(), 4)

        bar = QRectF(box.left(), box.top(), length(budget.judged), box.height())
        painter.fillRect(bar, QColor(status_colour(budget.status)))
        if budget.intact is not None and length(budget.intact) < bar.width() - 2:
            painter.setPen(pen(INK))
            painter.setBrush(QColor("white"))
            painter.drawEllipse(QPointF(box.left() + length(budget.intact), box.center().y()), 3, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = int(event.pos().y() / self._row_height) - 1
        if 0 <= index < len(self.budgets):
            self.picked.emit(self.budgets[index].mechanism)


def _cells(budget: Budget) -> tuple[str, str, str, str]:
    probability = one_in(budget.probability)
    if budget.is_bound and probability != MISSING and not probability.startswith("<"):
        probability = f"< {probability}"
    verdict = word(budget.status)
    if budget.turns_on_slides:
        verdict = tr("{verdict} (slides' budget)", verdict=verdict)
    return budget.label, probability, one_in(budget.target), verdict
