"""Marks selected sections with a halo. QGIS's own selection colour would hide their verdict."""

from __future__ import annotations

from collections import defaultdict

from qgis.core import QgsGeometry, QgsRenderContext, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsRubberBand
from qgis.PyQt.QtGui import QColor

_HALO_PIXELS, _LINE_PIXELS = 16, 8
_MOST_SECTIONS = 2000


class Highlight:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.bands: list[QgsRubberBand] = []

    def show(self, layer: QgsVectorLayer | None) -> None:
        """The selected features of this layer, each in the colour that it has unselected."""
        for band in self.bands:
            self._canvas.scene().removeItem(band)
        self.bands = []
        if layer is None or layer.renderer() is None:
            return
        if not 0 < layer.selectedFeatureCount() <= _MOST_SECTIONS:
            return
        renderer, context, by_colour = (
            layer.renderer().clone(),
            QgsRenderContext(),
            defaultdict(list),
        )
        renderer.startRender(context, layer.fields())
        for feature in layer.selectedFeatures():
            context.expressionContext().setFeature(feature)
            for symbol in renderer.symbolsForFeature(feature, context)[:1]:
                by_colour[symbol.color().name()].append(feature.geometry())
        renderer.stopRender(context)
        everything = [line for lines in by_colour.values() for line in lines]
        self._draw(layer, everything, self._canvas.selectionColor(), _HALO_PIXELS)
        for colour, lines in by_colour.items():
            self._draw(layer, lines, QColor(colour), _LINE_PIXELS)

    def _draw(
        self, layer: QgsVectorLayer, lines: list[QgsGeometry], colour: QColor, width: int
    ) -> None:
        band = QgsRubberBand(self._canvas)
        band.setColor(colour)
        band.setWidth(width)
        band.setToGeometry(QgsGeometry.collectGeometry(lines), layer)
        self.bands.append(band)
