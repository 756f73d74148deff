"""Probability against chainage, with the target, for one trajectory and mechanism."""

from __future__ import annotations

import math
from collections.abc import Collection

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from ..language import SMALLEST_SHOWN, one_in, tr, word
from ..results.result_file import ResultFile, Row, status_of
from .plot import DASHED, INK, UNKNOWN, Axis, Frame, LegendEntry, Plot, pen, status_colour

_DECADES_UNDER_TARGET = 2
_SELECTED = "#fff2a8"
_METRES_PER_KM = 1000
_ZOOM_STEP = 0.7
_BOIL_PIXELS = 9
_BOIL_COLOURS = {"explained": "#009e73", "unexplained": "#e7298a", "seepage_only": "#56b4e9"}
_LEVEL1 = {"pf_profile": "pf_level1", "target_profile": "target_level1"}
"""Flow slides have a budget of their own at level 1, under other column names."""


class LengthProfile(Plot):
    picked = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.sections: list[Row] = []
        self.selected: Collection[str] = ()
        self._profiles: list[tuple[float, float]] = []
        self.boils: list[Row] = []
        self._view: tuple[float, float] | None = None
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def show_reach(self, result: ResultFile, reach_id: str, mechanism: str) -> None:
        sections = result.rows(mechanism, reach_id=reach_id)
        for row in sections:
            row["status"] = status_of(row, "verdict" if "verdict" in row else "verdict_level1")
            row.update({new: row[old] for new, old in _LEVEL1.items() if new not in row})
        column = f"pf_{mechanism}"
        profiles = [
            (row["chainage_m"], row[column])
            for row in result.rows("profiles", reach_id=reach_id)
            if row.get(column)
        ]
        if [row["section_id"] for row in sections] != [row["section_id"] for row in self.sections]:
            self._view = None
        self.sections, self._profiles = sections, profiles
        self.boils = result.rows("boils", reach_id=reach_id) if mechanism == "piping" else []
        self.update()

    def select(self, section_ids: Collection[str]) -> None:
        self.selected = section_ids
        chosen = [row for row in self.sections if row["section_id"] in section_ids]
        if self._view and chosen and not self._view[0] < _span(chosen[0])[1] <= self._view[1]:
            self._view = None
        self.update()

    def draw(self, painter: QPainter) -> None:
        if not self.sections:
            self.draw_message(painter, tr("No probabilities were computed."))
            return
        target = pen(INK, 1.5, DASHED)
        statuses = dict.fromkeys(row["status"] for row in self.sections)
        legend = [LegendEntry(word(status), pen(status_colour(status), 6)) for status in statuses]
        for agreement in dict.fromkeys(row["agreement"] for row in self.boils):
            legend.append(LegendEntry(f"{tr('boil')}: {word(agreement)}", _boil_pen(agreement)))
        x = Axis(*(self._view or self._whole()), "km")
        frame = self.begin(
            painter, x, self._probabilities(), [*legend, LegendEntry(tr("target"), target)]
        )
        for row in self.sections:
            self._draw_section(painter, frame, row)
        painter.setPen(pen(INK, 1.2))
        for row in self.sections:
            if row["section_id"] in self.selected and len(self.selected) == 1:
                start, end = _span(row)
                painter.drawRect(QRectF(frame.at(start, frame.y.high), frame.at(end, frame.y.low)))
        painter.setPen(pen(INK, 2))
        for chainage, probability in self._profiles:
            if probability > frame.y.low:
                painter.drawPoint(frame.at(chainage / _METRES_PER_KM, probability))
        for row in self.boils:
            painter.setPen(_boil_pen(row["agreement"]))
            top = frame.at(row["chainage_m"] / _METRES_PER_KM, frame.y.high)
            painter.drawLine(top, top + QPointF(0, _BOIL_PIXELS))
        targets = [row for row in self.sections if row["target_profile"]]
        painter.setPen(target)
        painter.drawPolyline(
            frame.line((end, row["target_profile"]) for row in targets for end in _span(row))
        )

    def _whole(self) -> tuple[float, float]:
        ends = [end for row in self.sections for end in _span(row)]
        return min(ends), max(ends)

    def _probabilities(self) -> Axis:
        targets = [row["target_profile"] for row in self.sections if row["target_profile"]]
        found = [row["pf_profile"] for row in self.sections if row["pf_profile"]]
        bottom = math.floor(math.log10(min(targets, default=1e-5))) - _DECADES_UNDER_TARGET
        top = min(math.ceil(math.log10(2 * max([*targets, *found], default=1))), 0)
        return Axis(max(10.0**bottom, SMALLEST_SHOWN), 10.0**top, tr("Per year"), True)

    def _draw_section(self, painter: QPainter, frame: Frame, row: Row) -> None:
        start, end = _span(row)
        whole = QRectF(frame.at(start, frame.y.high), frame.at(end, frame.y.low))
        if row["section_id"] in self.selected:
            painter.fillRect(whole, QColor(_SELECTED))
        if whole.width() > 4:
            whole.adjust(0.5, 0, -0.5, 0)
        if row["status"] == "not_assessed":
            painter.fillRect(whole, QBrush(QColor(UNKNOWN), Qt.BrushStyle.BDiagPattern))
            return
        whole.setTop(min(frame.at(start, row["pf_profile"] or 0).y(), whole.bottom() - 3))
        painter.fillRect(whole, QColor(status_colour(row["status"])))

    def _section_at(self, pixel: float) -> Row | None:
        if self.frame is None:
            return None
        km = self.frame.x_at(pixel)
        return next((row for row in self.sections if _span(row)[0] <= km <= _span(row)[1]), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self._section_at(event.pos().x())
        if row and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(row["section_id"])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        row = self._section_at(event.pos().x())
        self.setToolTip(
            f"{row['section_id']}: {one_in(row['pf_profile'])}, {word(row['status'])}"
            if row
            else ""
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.frame is None:
            return
        x, whole = self.frame.x, self._whole()
        middle = min(max(self.frame.x_at(event.position().x()), x.low), x.high)
        factor = _ZOOM_STEP if event.angleDelta().y() > 0 else 1 / _ZOOM_STEP
        low, high = (middle + (end - middle) * factor for end in (x.low, x.high))
        if high - low > 0.01:
            self._view = (max(low, whole[0]), min(high, whole[1]))
            self.update()


def _boil_pen(agreement: str) -> QPen:
    return pen(_BOIL_COLOURS.get(agreement, UNKNOWN), 3)


def _span(row: Row) -> tuple[float, float]:
    return row["start_m"] / _METRES_PER_KM, row["end_m"] / _METRES_PER_KM
