"""The layers in the QGIS project that show a file, and letting go of it while it is replaced.

On Windows an open GeoPackage cannot be replaced, and elsewhere it would go on showing its old
features. So for the time of a run its layers point at nothing. They stay the same layers, which
keeps layouts, themes and joins whole.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import qgis.utils
from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..about import PluginError
from ..language import tr
from ..main_thread import on_main_thread
from .result_file import ResultFile

_DETACHED_SOURCE = "reach_assess/parked_source"


class _ResultSignals(QObject):
    loaded = pyqtSignal(str)
    """This file was put in the map, or has new contents."""


result_signals = _ResultSignals()


def vector_layers() -> list[QgsVectorLayer]:
    layers = QgsProject.instance().mapLayers().values()
    return [layer for layer in layers if isinstance(layer, QgsVectorLayer)]


def source_of(layer: QgsVectorLayer) -> tuple[Path | None, str]:
    """The file behind a layer, and its table in that file."""
    source = layer.customProperty(_DETACHED_SOURCE) or (
        layer.source() if layer.providerType() == "ogr" else ""
    )
    parts = QgsProviderRegistry.instance().decodeUri("ogr", source) if source else {}
    path = parts.get("path")
    return Path(path).resolve() if path else None, str(parts.get("layerName") or "")


def layers_of(path: Path, table: str | None = None) -> list[QgsVectorLayer]:
    file = path.resolve()
    sources = ((layer, *source_of(layer)) for layer in vector_layers())
    return [layer for layer, found, name in sources if found == file and table in (None, name)]


def is_result_layer(layer: QgsMapLayer) -> bool:
    file = source_of(layer)[0] if isinstance(layer, QgsVectorLayer) else None
    if file is not None and file.suffix.lower() == ".gpkg":
        with suppress(PluginError):
            return ResultFile(file).info.get("program") == "reach-assess"
    return False


def is_being_replaced(layer: QgsVectorLayer) -> bool:
    return bool(layer.customProperty(_DETACHED_SOURCE))


@contextmanager
def released(path: Path) -> Iterator[None]:
    """Frees the file for the block. The layers come back however it ends."""
    on_main_thread(lambda: _detach(path))
    try:
        yield
    finally:
        on_main_thread(lambda: _restore(path))


def restore_saved_layers() -> None:
    """For a QGIS project that was saved in the middle of a run."""
    for layer in vector_layers():
        _reattach(layer)


def _detach(path: Path) -> None:
    layers = layers_of(path)
    if any(map(is_being_replaced, layers)):
        raise PluginError(tr("Another run is writing {file}. Wait for it to end.", file=path))
    for layer in layers:
        if layer.isEditable():
            raise PluginError(
                tr(
                    "The layer '{layer}' of this result is being edited. End the editing, or "
                    "choose another name for the result.",
                    layer=layer.name(),
                )
            )
    # A drawing in progress has its own way into the file, and would open it again.
    for canvas in qgis.utils.iface.mapCanvases() if layers and qgis.utils.iface else ():
        canvas.stopRendering()
        canvas.refresh()
    for layer in layers:
        layer.setCustomProperty(_DETACHED_SOURCE, layer.source())
        shape = QgsWkbTypes.displayString(layer.wkbType()) if layer.isSpatial() else "None"
        _point_at(layer, f"{shape}?crs={layer.crs().authid() or 'EPSG:4326'}", "memory")


def _restore(path: Path) -> None:
    for layer in layers_of(path):
        _reattach(layer)


def _reattach(layer: QgsVectorLayer) -> None:
    if source := layer.customProperty(_DETACHED_SOURCE):
        layer.removeCustomProperty(_DETACHED_SOURCE)
        _point_at(layer, source, "ogr")


def _point_at(layer: QgsVectorLayer, source: str, provider: str) -> None:
    # A selection is kept by feature number, which means another section in the next result.
    layer.removeSelection()
    renderer = layer.renderer() and layer.renderer().clone()
    layer.setDataSource(source, layer.name(), provider, QgsDataProvider.ProviderOptions())
    if renderer:  # QGIS may have put the file's own style in its place.
        layer.setRenderer(renderer)
    layer.triggerRepaint()
