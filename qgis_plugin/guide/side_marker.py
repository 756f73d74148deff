"""Draws the water's side of the dike on the map, and takes a click as the other side."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
)
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtGui import QColor


class SideMarker(QObject):
    clicked = pyqtSignal(str)

    def __init__(self, canvas: QgsMapCanvas, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas, self._crs = canvas, QgsCoordinateReferenceSystem()
        self._lines: dict[str, QgsGeometry] = {}
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.canvasClicked.connect(self._take_click)
        self.band: QgsRubberBand | None = None

    def know(self, sides: dict[str, Any]) -> None:
        self._crs = QgsCoordinateReferenceSystem.fromWkt(sides["crs"])
        self._lines = {
            side: QgsGeometry.fromMultiPolylineXY(
                [[QgsPointXY(*xy) for xy in line] for line in lines]
            )
            for side, lines in sides["lines"].items()
        }

    def on_map(self, side: str) -> QgsGeometry:
        line, target = QgsGeometry(self._lines[side]), self._canvas.mapSettings().destinationCrs()
        if target.isValid():
            line.transform(QgsCoordinateTransform(self._crs, target, QgsProject.instance()))
        return line

    def show(self, side: str) -> None:
        """Without a side it only waits for a click."""
        self.hide()
        if not self._lines:
            return
        self._canvas.setMapTool(self.tool)
        box = self.on_map("left").boundingBox()
        if not self._canvas.extent().intersects(box):
            self._canvas.setExtent(box.buffered(0.15 * max(box.width(), box.height())))
            self._canvas.refresh()
        if side:
            self.band = QgsRubberBand(self._canvas)
            self.band.setColor(QColor(0, 130, 230, 170))
            self.band.setWidth(10)
            self.band.setToGeometry(self.on_map(side), None)

    def hide(self) -> None:
        self._canvas.unsetMapTool(self.tool)
        if self.band is not None:
            self._canvas.scene().removeItem(self.band)
            self.band = None

    def _take_click(self, point: QgsPointXY) -> None:
        click = QgsGeometry.fromPointXY(point)
        self.clicked.emit(min(self._lines, key=lambda side: self.on_map(side).distance(click)))
