"""Putting a result in the map as an ordered group, or bringing its group up to date."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsHillshadeRenderer,
    QgsLayerTreeGroup,
    QgsLayerTreeLayer,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ..about import PluginError
from ..language import tr
from .open_layers import layers_of, result_signals, source_of
from .result_file import Layer, ResultFile
from .styling import apply_style

_OURS = "reach_assess/loaded"
_ROLE = "reach_assess/group"
_TOP, _LINES, _TABLES = "result", "lines", "tables"
_DRAWING_ORDER = ("MULTIPOINT", "POINT", "LINESTRING", "MULTILINESTRING", "MULTIPOLYGON", None)
_NOT_LOADED = ("result_columns", "slide_profiles")


def load_result(path: Path) -> None:
    result = ResultFile(path.resolve())
    wanted = {
        name: layer
        for name, layer in result.layers.items()
        if name not in _NOT_LOADED and not result.is_empty(name)
    }
    present = [layer for layer in layers_of(path) if layer.customProperty(_OURS)]
    group = _group_of(present) or _new_group(result)
    group.setName(result.title)
    lines = _subgroup(group, _LINES, tr("Along the dike"))
    tables = _subgroup(group, _TABLES, tr("Tables"))

    for layer in present:
        if (name := source_of(layer)[1]) in wanted:
            apply_style(layer, wanted[name], result)
        else:
            QgsProject.instance().removeMapLayer(layer)
    for declared in sorted(wanted.values(), key=_rank):
        if not any(layer.customProperty(_OURS) for layer in layers_of(path, declared.name)):
            parent = lines if _lies_on_dike(declared) else group if declared.geometry else tables
            _add_layer(parent, declared, result)

    # These lie on top of each other, so only one of them can be seen.
    shown = [index for index, node in enumerate(lines.children()) if node.itemVisibilityChecked()]
    lines.setIsMutuallyExclusive(True, min(shown, default=0))
    tables.setExpanded(False)
    for empty in (node for node in (lines, tables) if not node.children()):
        group.removeChildNode(empty)
    result_signals.loaded.emit(str(result.path))


def refresh_result(path: Path) -> None:
    """Brings what is open of this result up to date. If nothing is, nothing is loaded."""
    layers = layers_of(path)
    if any(layer.customProperty(_OURS) for layer in layers):
        load_result(path)
    elif layers:
        result_signals.loaded.emit(str(path.resolve()))


def _lies_on_dike(layer: Layer) -> bool:
    return layer.geometry == "MULTILINESTRING" and "reach_id" in layer.columns


def _rank(layer: Layer) -> tuple[bool, int, bool, bool]:
    shape = _DRAWING_ORDER.index(layer.geometry) if layer.geometry in _DRAWING_ORDER else 0
    return not _lies_on_dike(layer), shape, layer.name != "sections", not layer.is_mechanism


def _group_of(layers: list[QgsVectorLayer]) -> QgsLayerTreeGroup | None:
    for layer in layers:
        node = QgsProject.instance().layerTreeRoot().findLayer(layer)
        while node is not None:
            if node.customProperty(_ROLE) == _TOP:
                return node
            node = node.parent()
    return None


def _new_group(result: ResultFile) -> QgsLayerTreeGroup:
    group = QgsProject.instance().layerTreeRoot().insertGroup(0, result.title)
    group.setCustomProperty(_ROLE, _TOP)
    return group


def _subgroup(group: QgsLayerTreeGroup, role: str, name: str) -> QgsLayerTreeGroup:
    for node in group.children():
        if node.customProperty(_ROLE) == role:
            return node
    node = group.addGroup(name)
    node.setCustomProperty(_ROLE, role)
    return node


def _add_layer(parent: QgsLayerTreeGroup, declared: Layer, result: ResultFile) -> None:
    unstyled = QgsVectorLayer.LayerOptions(False)
    source = f"{result.path}|layername={declared.name}"
    layer = QgsVectorLayer(source, declared.label, "ogr", unstyled)
    if not layer.isValid():
        raise PluginError(tr("QGIS cannot open {source}.", source=source))
    layer.setCustomProperty(_OURS, True)
    apply_style(layer, declared, result)
    QgsProject.instance().addMapLayer(layer, False)
    place = sum(node.customProperty(_ROLE) != _TABLES for node in parent.children())
    node = QgsLayerTreeLayer(layer)
    is_main = _lies_on_dike(declared) and place == 0
    node.setExpanded(is_main)
    # The verdicts come first: other lines that run along the dike would crowd them out.
    node.setItemVisibilityChecked(is_main or declared.geometry != "MULTILINESTRING")
    parent.insertChildNode(place, node)


def _is_raster(node: object) -> bool:
    return isinstance(node, QgsLayerTreeLayer) and isinstance(node.layer(), QgsRasterLayer)


def add_relief(raster: Path, underneath: bool = False) -> None:
    """A terrain model as shaded relief, for a map that has no background."""
    project = QgsProject.instance()
    if any(layer.source() == str(raster) for layer in project.mapLayers().values()):
        return
    layer = QgsRasterLayer(str(raster), tr("Terrain"), "gdal")
    if layer.isValid():
        relief = QgsHillshadeRenderer(layer.dataProvider(), 1, 315, 45)
        relief.setZFactor(2)
        relief.setOpacity(0.5)
        layer.setRenderer(relief)
        project.addMapLayer(layer, False)
        nodes = project.layerTreeRoot().children()
        rasters = (n for n, node in enumerate(nodes) if _is_raster(node))
        place = next(rasters, len(nodes)) if underneath else 0
        project.layerTreeRoot().insertLayer(place, layer).setExpanded(False)


def add_relief_of_tiles(folder: Path, mosaic: Path) -> None:
    """The mosaic lies outside the folder, or the engine would read the terrain twice."""
    from osgeo import gdal

    for layer in list(QgsProject.instance().mapLayers().values()):
        if layer.source() == str(mosaic):
            QgsProject.instance().removeMapLayer(layer)
    mosaic.parent.mkdir(parents=True, exist_ok=True)
    gdal.BuildVRT(str(mosaic), [str(tile) for tile in sorted(folder.glob("*.tif"))]).FlushCache()
    add_relief(mosaic, underneath=True)
