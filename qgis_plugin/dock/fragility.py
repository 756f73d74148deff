"""A section's fragility curves and influence factors, for one mechanism."""

from __future__ import annotations

from itertools import cycle
from statistics import NormalDist

from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QMenu

from ..language import number, tr, word
from ..results.result_file import Row
from .plot import DASHED, INK, SERIES_COLOURS, Axis, LegendEntry, Plot, Point, add_action, pen

_TOTAL = "total"
_LOWEST_PROBABILITY = 1e-6
_LOAD, _STRENGTH = "#56b4e9", "#e69f00"
_ABOVE_CREST = 1.0
_STEPS = 8
_NORMAL = NormalDist()


def smooth(curve: list[Point], end: float) -> list[Point]:
    """Between its levels a curve is straight in the reliability index, and after them constant."""
    points = []
    for (low, p_low), (high, p_high) in zip(curve, curve[1:]):
        points.append((low, p_low))
        if 0 < p_low < 1 and 0 < p_high < 1:
            first, last = _NORMAL.inv_cdf(p_low), _NORMAL.inv_cdf(p_high)
            shares = (step / _STEPS for step in range(1, _STEPS))
            points += [
                (low + s * (high - low), _NORMAL.cdf(first + s * (last - first))) for s in shares
            ]
    return [*points, curve[-1], (max(end, curve[-1][0]), curve[-1][1])]


class FragilityCurves(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.curves: dict[str, list[Point]] = {}
        self._norm_level: float | None = None
        self._crest_level: float | None = None
        self._logarithmic = True

    def show_curves(self, rows: list[Row], section: Row) -> None:
        """`rows` are those of the table `fragility`, and `section` is one of `sections`."""
        self.curves = {}
        for row in sorted(rows, key=lambda row: (row["mode"] == _TOTAL, row["level"])):
            if row["probability"] is not None:
                self.curves.setdefault(row["mode"], []).append((row["level"], row["probability"]))
        self._norm_level, self._crest_level = section["norm_level"], section["crest_level"]
        self.update()

    def draw(self, painter: QPainter) -> None:
        if not self.curves:
            self.draw_message(
                painter, tr("There is no fragility curve for this section and mechanism.")
            )
            return
        colours = cycle(SERIES_COLOURS)
        pens = {m: pen(INK, 2) if m == _TOTAL else pen(next(colours), 1.5) for m in self.curves}
        legend = [LegendEntry(word(mode), style) for mode, style in pens.items()]
        norm = pen("#0072b2", 1.5, DASHED)
        if self._norm_level is not None:
            legend.append(LegendEntry(tr("water at the norm"), norm))
        title = tr("Probability, given the level")
        y = (
            Axis(_LOWEST_PROBABILITY, 1.5, title, True)
            if self._logarithmic
            else Axis(0, 1.02, title)
        )
        frame = self.begin(painter, self._levels(), y, legend)
        for mode, curve in self.curves.items():
            painter.setPen(pens[mode])
            painter.drawPolyline(frame.line(smooth(curve, frame.x.high)))
        if self._norm_level is not None:
            painter.setPen(norm)
            painter.drawPolyline(frame.line((self._norm_level, end) for end in (y.low, y.high)))

    def _levels(self) -> Axis:
        """A curve can run on far above the crest, where the dike has long overflowed."""
        curves = self.curves.values()
        levels = [level for curve in curves for level, p in curve if p >= _LOWEST_PROBABILITY]
        marks = [level for level in (self._norm_level, self._crest_level) if level is not None]
        if self._crest_level is not None:
            levels = [min(level, max(marks) + _ABOVE_CREST) for level in levels]
        return Axis.around([*levels, *marks], tr("Water level (m)"))

    def fill_menu(self, menu: QMenu, x: float) -> None:
        text = tr("Linear scale") if self._logarithmic else tr("Logarithmic scale")
        add_action(menu, text, self._switch_scale)
        super().fill_menu(menu, x)

    def _switch_scale(self) -> None:
        self._logarithmic = not self._logarithmic
        self.update()


class InfluenceBars(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.factors: list[tuple[str, float]] = []

    def show_factors(self, factors: list[tuple[str, float]]) -> None:
        """Each variable's name and α, which is positive for a strength."""
        self.factors = sorted(factors, key=lambda factor: -abs(factor[1]))
        self.update()

    def draw(self, painter: QPainter) -> None:
        if not self.factors:
            self.draw_message(
                painter, tr("There are no influence factors for this section and mechanism.")
            )
            return
        legend = [
            LegendEntry(tr("strength"), pen(_STRENGTH, 6)),
            LegendEntry(tr("load"), pen(_LOAD, 6)),
        ]
        top = self.draw_legend(painter, tr("Share of the uncertainty, α²"), legend)
        step, width = 1.2 * self.fontMetrics().height(), self.fontMetrics().horizontalAdvance
        shown = self.factors[: max(int((self.height() - top) / step), 1)]
        left = max(width(name) for name, _ in shown) + 12
        room = max(self.width() - left - width("100 %  (α = -0.00)") - 12, 10)
        for index, (name, alpha) in enumerate(shown):
            middle = top + (index + 0.5) * step
            length = room * (alpha / (shown[0][1] or 1)) ** 2
            bar = QRectF(left, middle - 0.35 * step, length, 0.7 * step)
            painter.fillRect(bar, QColor(_STRENGTH if alpha > 0 else _LOAD))
            self.write(painter, left - 6 - width(name), middle, name)
            text = f"{number(100 * alpha**2, '.0f')} %  (α = {number(alpha, '.2f')})"
            self.write(painter, bar.right() + 6, middle, text)
