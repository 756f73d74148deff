"""A small plotting widget. QGIS does not come with matplotlib everywhere."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from qgis.PyQt.QtWidgets import QApplication, QMenu, QWidget

from ..language import number, one_in, tr

# The colours of the result's own map styles.
STATUS_COLOURS = {
    "pass": "#0072b2",
    "fail": "#d55e00",
    "fails_on_assumption": "#f0b000",
    "undecided": "#882299",
    "not_applicable": "#c8c8c8",
}
UNKNOWN = "#404040"
SERIES_COLOURS = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#882255", "#999933", "#332288")
INK, GRID = "#222222", "#e8e8e8"

SOLID, DASHED, DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine

Point = tuple[float, float]


def status_colour(status: str | None) -> str:
    return STATUS_COLOURS.get(status or "", UNKNOWN)


def smaller(font: QFont) -> QFont:
    font.setPointSizeF(max(font.pointSizeF() - 1.5, 7.5))
    return font


def pen(colour: str, width: float = 1, style: Qt.PenStyle = SOLID) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    title: str = ""
    is_probability: bool = False
    """Logarithmic; what lies beyond its ends is drawn at them."""

    @classmethod
    def around(cls, values: Iterable[float], title: str, margin: float = 0.05) -> Axis:
        listed = list(values) or [0.0]
        room = margin * (max(listed) - min(listed)) if max(listed) > min(listed) else 1.0
        return cls(min(listed) - room, max(listed) + room, title)

    def share(self, value: float) -> float:
        if self.is_probability:
            held = min(max(value, self.low), self.high)
            return math.log(held / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: int) -> list[tuple[float, str]]:
        if self.is_probability:
            top, bottom = round(math.log10(self.high)), round(math.log10(self.low))
            stride = math.ceil((top - bottom) / most)
            return [(10.0**n, one_in(10.0**n)) for n in range(top, bottom - 1, -stride)]
        least = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(f * decade for f in (1, 2, 5, 10, 20) if f * decade >= least)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(n * step, number(n * step, ".8g")) for n in counts]


@dataclass(frozen=True)
class LegendEntry:
    label: str
    pen: QPen


@dataclass(frozen=True)
class Frame:
    """Where on the widget the axes lie."""

    area: QRectF
    x: Axis
    y: Axis

    def at(self, x: float, y: float) -> QPointF:
        return QPointF(
            self.area.left() + self.x.share(x) * self.area.width(),
            self.area.bottom() - self.y.share(y) * self.area.height(),
        )

    def line(self, points: Iterable[Point]) -> QPolygonF:
        return QPolygonF([self.at(x, y) for x, y in points])

    def x_at(self, pixel: float) -> float:
        share = (pixel - self.area.left()) / self.area.width()
        return self.x.low + share * (self.x.high - self.x.low)


class Plot(QWidget):
    """Subclasses draw in `draw`, and call `begin` there for their axes."""

    def __init__(self) -> None:
        super().__init__()
        self.frame: Frame | None = None
        self.setFont(smaller(self.font()))
        self.setMinimumSize(260, 9 * self.fontMetrics().height())

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            self.frame = None
            self.draw(painter)
        finally:
            painter.end()

    def draw_message(self, painter: QPainter, text: str) -> None:
        """In place of a plot."""
        painter.setPen(pen(UNKNOWN))
        flags = int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap)
        painter.drawText(self.rect().adjusted(12, 0, -12, 0), flags, text)

    def begin(
        self, painter: QPainter, x: Axis, y: Axis, legend: Sequence[LegendEntry] = ()
    ) -> Frame:
        """Draws legend, grid and axes, and clips what follows to the area between them."""
        line, width = self.fontMetrics().height(), self.fontMetrics().horizontalAdvance
        top = self.draw_legend(painter, y.title, legend) + line / 2
        height = max(self.height() - top - 1.5 * line, line)
        rows = y.ticks(max(int(height / (1.5 * line)), 2))
        left = max((width(label) for _, label in rows), default=0) + 10
        area = QRectF(left, top, max(self.width() - left - 8, line), height)
        frame = self.frame = Frame(area, x, y)
        for value, label in rows:
            level = frame.at(x.low, value).y()
            painter.setPen(pen(GRID))
            painter.drawLine(QPointF(left, level), QPointF(area.right(), level))
            self.write(painter, left - 4 - width(label), level, label)
        below, title_start = area.bottom() + 0.75 * line, area.right() - width(x.title)
        self.write(painter, title_start, below, x.title)
        for value, label in x.ticks(max(int(area.width() / (3.5 * line)), 2)):
            place = frame.at(value, y.low).x()
            painter.setPen(pen(GRID))
            painter.drawLine(QPointF(place, top), QPointF(place, area.bottom()))
            if place + width(label) / 2 + 6 < title_start:
                self.write(painter, place - width(label) / 2, below, label)
        painter.setPen(pen("#999999"))
        painter.drawRect(area)
        painter.setClipRect(area)
        return frame

    def write(self, painter: QPainter, x: float, y: float, text: str, colour: str = INK) -> None:
        """Text that starts at `x`, with its middle at `y`."""
        metrics = self.fontMetrics()
        painter.setPen(pen(colour))
        painter.drawText(QPointF(x, y + (metrics.ascent() - metrics.descent()) / 2), text)

    def draw_legend(self, painter: QPainter, title: str, legend: Sequence[LegendEntry]) -> float:
        line, width = self.fontMetrics().height(), self.fontMetrics().horizontalAdvance
        x, y, sample = 4.0, 0.7 * line, 1.3 * line
        self.write(painter, x, y, title)
        x += width(title) + line
        for key in legend:
            if x + sample + width(key.label) + 8 > self.width():
                x, y = 4.0, y + line
            painter.setPen(key.pen)
            painter.drawLine(QPointF(x, y), QPointF(x + sample, y))
            self.write(painter, x + sample + 4, y, key.label)
            x += sample + width(key.label) + line
        return y + line / 2

    def fill_menu(self, menu: QMenu, x: float) -> None:
        """Subclasses may add to the menu that a right click at pixel `x` opens."""
        add_action(menu, tr("Copy the picture"), self._copy)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        self.fill_menu(menu, event.pos().x())
        menu.exec(event.globalPos())
        menu.deleteLater()

    def _copy(self) -> None:
        QApplication.clipboard().setPixmap(self.grab())


def add_action(menu: QMenu, text: str, act: Callable[[], object]) -> None:
    menu.addAction(text).triggered.connect(lambda: act())
