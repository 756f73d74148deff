"""The user's own copy of the toe and crest lines, which the project names as `dike_lines`."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsProject, QgsVectorFileWriter, QgsVectorLayer

from .. import project_file
from ..about import PluginError
from ..language import tr
from ..results.open_layers import layers_of
from ..results.result_file import ResultFile

_TABLE, _KEY, _LAYER = "profiles", "dike_lines", "dike_lines"


def default_lines(project: Path) -> Path:
    return project.with_name(f"{project.stem}.lines.gpkg")


def open_for_editing(project: Path, result: ResultFile) -> QgsVectorLayer:
    """The lines that the project names. If it names none, it gets a copy of the result's."""
    if project_file.named_file(project, _TABLE, _KEY) is None:
        _start_from_result(project, result)
    layer = next(iter(_open_layers(project)), None)
    if layer is None:
        file, options = project_file.named_file(project, _TABLE, _KEY) or (Path(), "")
        layer = QgsVectorLayer(f"{file}{options}", tr("Your toe and crest lines"), "ogr")
        if not layer.isValid():
            raise PluginError(tr("QGIS cannot open {source}.", source=file))
        QgsProject.instance().addMapLayer(layer, False)
        QgsProject.instance().layerTreeRoot().insertLayer(0, layer)
    if not (layer.isEditable() or layer.startEditing()):
        raise project_file.unwritable(layer.source(), tr("it is read-only"))
    return layer


def save_edits(project: Path) -> None:
    """The engine reads the file, and would not see what is only on screen."""
    for layer in _open_layers(project):
        if layer.isEditable() and not layer.commitChanges():
            raise project_file.unwritable(layer.source(), " ".join(layer.commitErrors()))


def _open_layers(project: Path) -> list[QgsVectorLayer]:
    if (named := project_file.named_file(project, _TABLE, _KEY)) is None:
        return []
    file, options = named
    return layers_of(file, options.partition("layername=")[2].strip() or None)


def _start_from_result(project: Path, result: ResultFile) -> None:
    file, (text, encoding) = default_lines(project), project_file.read_text(project)
    amended = project_file.with_key(text, _TABLE, _KEY, file.name)
    if not file.exists():
        if _LAYER not in result.layers:
            raise PluginError(tr("This result has no toe and crest lines. Run its project again."))
        lines = QgsVectorLayer(f"{result.path}|layername={_LAYER}", "", "ogr")
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", _LAYER
        context = QgsProject.instance().transformContext()
        error, why, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
            lines, str(file), context, options
        )
        if error != QgsVectorFileWriter.WriterError.NoError:
            raise project_file.unwritable(file, why)
    project_file.write_text(project, amended, encoding)
