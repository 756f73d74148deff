"""The soil layers of a profile, and how the cross-section draws them."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath

from ..language import number, one_in, tr
from ..results.result_file import ResultFile, Row
from .plot import Frame, Plot, Point, pen

_UNDER_THE_GROUND_M, _INTO_THE_SAND_M, _DEEPEST_M = 3.0, 2.0, 20.0
_EDGE, _TEXT = "#a09a88", "#4a4638"


@dataclass(frozen=True)
class SoilScenario:
    layers: list[Row]

    @property
    def label(self) -> str:
        first = self.layers[0]
        weight = f"{number(100 * first['scenario_weight'], '.3g')} %"
        chance = one_in(first["pf_scenario"]) if first["pf_scenario"] else ""
        return " · ".join(filter(None, (first["scenario"], weight, chance)))

    def floor(self, ground: float) -> float:
        """The level down to which it is worth showing, under the lowest ground."""
        sands = [r["top"] for r in self.layers if r["is_aquifer"] and _bottom(r) < ground]
        floor = min(ground - _UNDER_THE_GROUND_M, max(sands, default=ground) - _INTO_THE_SAND_M)
        return max(floor, ground - _DEEPEST_M)

    def describe(self, level: float) -> str:
        row = next((r for r in self.layers if _bottom(r) <= level < r["top"]), None)
        return "" if row is None else f"{_name(row)}: {number(row['top'], '.2f')} m"

    def draw(self, plot: Plot, painter: QPainter, frame: Frame, surface: list[Point]) -> None:
        """Under `surface`, which leaves out the dike itself."""
        base = [(surface[-1][0], frame.y.low), (surface[0][0], frame.y.low)]
        subsoil = QPainterPath()
        subsoil.addPolygon(frame.line([*surface, *base]))
        painter.save()
        painter.setClipPath(subsoil, Qt.ClipOperation.IntersectClip)
        names = []
        at_the_edge = next((z for x, z in reversed(surface) if x <= frame.x.high), frame.y.high)
        for row in self.layers:
            top, bottom = min(row["top"], frame.y.high), max(_bottom(row), frame.y.low)
            if top > bottom:
                painter.setPen(pen(_EDGE, 0.6))
                painter.setBrush(QColor(row["colour"]))
                painter.drawRect(QRectF(frame.at(frame.x.low, top), frame.at(frame.x.high, bottom)))
                seen = [frame.at(0, level).y() for level in (min(top, at_the_edge), bottom)]
                if seen[1] - seen[0] > 0.8 * plot.fontMetrics().height():
                    names.append((_name(row), sum(seen) / 2))
        painter.restore()
        right = frame.at(min(frame.x.high, surface[-1][0]), 0).x() - 4
        for name, middle in names:
            left = right - plot.fontMetrics().horizontalAdvance(name)
            plot.write(painter, left, middle, name, _TEXT)


def read_scenarios(result: ResultFile, profile_id: str, mechanism: str) -> list[SoilScenario]:
    """The one that adds most comes first. The result has them for governing profiles only."""
    rows = result.rows("soil_layers", profile_id=profile_id)
    if rows and all(row["mechanism"] != mechanism for row in rows):
        mechanism = rows[0]["mechanism"]
    by_name: dict[str, list[Row]] = {}
    for row in rows:
        if row["mechanism"] == mechanism:
            by_name.setdefault(row["scenario"], []).append(row)
    return [SoilScenario(layers) for layers in by_name.values()]


def _bottom(row: Row) -> float:
    return float("-inf") if row["bottom"] is None else row["bottom"]


def _name(row: Row) -> str:
    return tr("{soil} (aquifer)", soil=row["soil"]) if row["is_aquifer"] else row["soil"]
