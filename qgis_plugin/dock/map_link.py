"""Keeps the panel and the map on the same section."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from qgis.core import (
    QgsExpression,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from ..results.open_layers import layers_of, source_of, vector_layers
from .highlight import Highlight

_CLICK_PIXELS = 15


class MapLink(QObject):
    picked = pyqtSignal(str, list, str)
    """The result's file, the sections that were chosen in the map, and a profile if any."""

    def __init__(self, canvas: QgsMapCanvas, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas = canvas
        self._selecting = False
        self.file: Path | None = None
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.canvasClicked.connect(self._clicked)
        self._line = QgsRubberBand(canvas)
        self._line.setColor(QColor(255, 220, 0, 130))
        self._line.setWidth(7)
        self.highlight = Highlight(canvas)
        canvas.layersChanged.connect(self._show_selection)
        QgsProject.instance().layersAdded.connect(self._watch)
        self._watch(vector_layers())

    def close(self) -> None:
        QgsProject.instance().layersAdded.disconnect(self._watch)
        for layer in vector_layers():
            with suppress(TypeError):
                layer.selectionChanged.disconnect(self._selection_changed)
        self._canvas.layersChanged.disconnect(self._show_selection)
        self.highlight.show(None)
        self._canvas.unsetMapTool(self.tool)
        self._canvas.scene().removeItem(self._line)

    def select(self, section_id: str) -> None:
        """In every layer along the dike, so that it stays selected when another is shown."""
        self._selecting = True
        test = QgsExpression.createFieldEqualityExpression("section_id", section_id)
        for layer in layers_of(self.file) if self.file else ():
            if layer.isSpatial() and {"section_id", "start_m"} <= set(layer.fields().names()):
                layer.selectByExpression(test)
        self._selecting = False
        self._show_selection()

    def _show_selection(self) -> None:
        """In the uppermost of the result's layers along the dike."""
        own = layers_of(self.file) if self.file else []
        shown = (layer for layer in self._canvas.layers() if layer in own)
        along = (
            layer for layer in shown if {"section_id", "start_m"} <= set(layer.fields().names())
        )
        self.highlight.show(next(along, None))

    def bring_into_view(self, section_id: str, zoom: bool) -> None:
        for layer, feature in self._features("sections", "section_id", section_id):
            settings = self._canvas.mapSettings()
            box = settings.layerExtentToOutputExtent(layer, feature.geometry().boundingBox())
            if zoom:
                self._canvas.setExtent(box.buffered(1.5 * max(box.width(), box.height())))
            elif not self._canvas.extent().contains(box.center()):
                self._canvas.setCenter(box.center())
            self._canvas.refresh()

    def show_whole(self) -> None:
        """Unless the user is already looking at a part of it."""
        for layer in (layers_of(self.file, "sections") if self.file else [])[:1]:
            if not QgsProject.instance().crs().isValid():
                QgsProject.instance().setCrs(layer.crs())
            box = self._canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
            view, size = self._canvas.extent(), max(box.width(), box.height())
            if not view.intersects(box) or view.width() > 20 * size:
                self._canvas.setExtent(box.buffered(0.08 * size))
                self._canvas.refresh()

    def mark_profile(self, profile_id: str | None) -> None:
        self._line.reset()
        for layer, feature in self._features("profiles", "profile_id", profile_id or ""):
            self._line.setToGeometry(feature.geometry(), layer)

    def _features(self, table: str, key: str, name: str) -> list[tuple[QgsVectorLayer, QgsFeature]]:
        layers = layers_of(self.file, table) if self.file and name else []
        test = QgsExpression.createFieldEqualityExpression(key, name)
        return [(layer, feature) for layer in layers[:1] for feature in layer.getFeatures(test)]

    def _watch(self, layers: list[object]) -> None:
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and "section_id" in layer.fields().names():
                layer.selectionChanged.connect(self._selection_changed)

    def _selection_changed(self) -> None:
        layer = self.sender()
        file, table = source_of(layer)
        if not self._selecting:
            self._show_selection()
        if self._selecting or file is None or not layer.selectedFeatureCount():
            return
        features = layer.selectedFeatures()
        sections = list(dict.fromkeys(str(feature["section_id"]) for feature in features))
        profile = features[0]["profile_id"] if table in ("profiles", "profile_points") else ""
        self.picked.emit(str(file), sections, profile)

    def _clicked(self, point: QgsPointXY, button: Qt.MouseButton) -> None:
        profile, section = self._nearest("profiles", point), self._nearest("sections", point)
        found = profile or section
        if found is not None:
            self.select(found["section_id"])
            # Only a click beside the dike's line means one profile rather than the section.
            name = found["profile_id"] if section is None else ""
            self.picked.emit(str(self.file), [found["section_id"]], name)

    def _nearest(self, table: str, point: QgsPointXY) -> QgsFeature | None:
        for layer in layers_of(self.file, table) if self.file else ():
            reach = _CLICK_PIXELS * self._canvas.mapUnitsPerPixel()
            around = QgsRectangle.fromCenterAndSize(point, 2 * reach, 2 * reach)
            box = self.tool.toLayerCoordinates(layer, around)
            centre = QgsGeometry.fromPointXY(box.center())
            request = QgsFeatureRequest(box).setFlags(QgsFeatureRequest.Flag.ExactIntersect)
            near = layer.getFeatures(request)
            return min(near, key=lambda feature: feature.geometry().distance(centre), default=None)
        return None
