"""Layers of the map, as files that a project file can name."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..about import PluginError
from ..language import tr
from ..project_file import path_from, unwritable
from ..results.open_layers import released
from .base import Call

_READ_IN_PLACE = (".gpkg", ".shp", ".geojson", ".gdb")


@dataclass(frozen=True)
class MapLayers:
    call: Call
    project: Path

    def vector(self, name: str) -> str | None:
        """The layer's own file if that is what the map shows, or else a copy of what it shows."""
        call = self.call
        source = call.algorithm.parameterAsSource(call.values, name, call.context)
        if source is None:
            if call.values.get(name):
                raise PluginError(tr("QGIS cannot open {source}.", source=call.values[name]))
            return None
        layer = call.algorithm.parameterAsVectorLayer(call.values, name, call.context)
        if (
            layer is not None
            and not self._is_part(name)
            and (own := _own_file(layer, self.project))
        ):
            return own
        return _copy(source, self.project, name.lower(), call.label(name))

    def _is_part(self, name: str) -> bool:
        """Whether a selection or a filter leaves features out."""
        call = self.call
        value = call.values.get(name)
        if isinstance(value, QgsProcessingFeatureSourceDefinition) and (
            value.selectedFeaturesOnly
            or value.featureLimit != -1
            or getattr(value, "filterExpression", "")
        ):
            return True
        layer = call.algorithm.parameterAsVectorLayer(call.values, name, call.context)
        return layer is not None and bool(layer.subsetString())

    def rasters(self, name: str) -> list[QgsRasterLayer]:
        call = self.call
        if not call.values.get(name):
            return []
        layers = call.algorithm.parameterAsLayerList(call.values, name, call.context)
        given = call.values[name]
        if not layers or (isinstance(given, list) and len(layers) < len(given)):
            raise PluginError(tr("QGIS cannot open {source}.", source=given))
        return layers


def layer_source(layer: QgsVectorLayer, project: Path, name: str) -> str:
    """As `MapLayers.vector`, for a whole layer. A copy never takes the place of an earlier one."""
    if own := _own_file(layer, project):
        return own
    context = QgsProcessingContext()
    source = QgsProcessingFeatureSource(layer, context)
    digest = hashlib.sha256(layer.crs().toWkt().encode())
    for feature in layer.getFeatures():
        digest.update(bytes(feature.geometry().asWkb()) + str(feature.attributes()).encode())
    return _copy(source, project, f"{name}-{digest.hexdigest()[:6]}", layer.name())


def _own_file(layer: QgsVectorLayer, project: Path) -> str | None:
    provider = layer.dataProvider()
    differs = (
        layer.providerType() != "ogr"
        or layer.isModified()
        or layer.crs() != provider.crs()
        or layer.fields().names() != provider.fields().names()
    )
    options = layer.source().split("|")[1:]
    if differs or not all(option.startswith("layername=") for option in options):
        return None
    file = Path(layer.source().split("|")[0])
    if file.suffix.lower() not in _READ_IN_PLACE or not file.exists():
        return None
    return "|".join([path_from(project, file), *options])


def _copy(source: QgsProcessingFeatureSource, project: Path, name: str, label: str) -> str:
    # The engine judges the shapes itself, and one that is skipped would leave a silent gap.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = list(source.getFeatures(QgsFeatureRequest(), unchecked))
    if not features:
        raise PluginError(tr("'{field}' has no features, or none is selected.", field=label))
    file = project.with_name(f"{project.stem}.input") / f"{name}.gpkg"
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    # A field named fid is an ordinary one here: merged layers repeat its numbers.
    options.layerOptions = ["FID=copied_feature"]
    fields = QgsFields(source.fields())
    if "copied_feature" in fields.names():
        options.layerOptions = ["FID=copied_again"]
    file.parent.mkdir(parents=True, exist_ok=True)
    shape, transforms = source.wkbType(), QgsProject.instance().transformContext()
    with released(file):
        writer = QgsVectorFileWriter.create(
            str(file), fields, shape, source.sourceCrs(), transforms, options
        )
        written, why = writer.addFeatures(features), writer.errorMessage()
        del writer  # This closes the file.
    if not written:
        raise unwritable(file, why)
    return path_from(project, file)


def raster_file(layer: QgsRasterLayer) -> Path:
    is_gdal = layer.providerType() == "gdal"
    path = QgsProviderRegistry.instance().decodeUri("gdal", layer.source()).get("path")
    if not (is_gdal and path and Path(path).exists()):
        raise PluginError(
            tr(
                "The layer '{layer}' is no file on disk. Right-click it, choose Export > Save "
                "As, and save the raw data around the dike as a GeoTIFF.",
                layer=layer.name(),
            )
        )
    own_crs = layer.dataProvider().crs()
    if own_crs.isValid() and layer.crs() != own_crs:
        raise PluginError(
            tr(
                "The layer '{layer}' has another CRS in QGIS than in its file. Put the right "
                "one in the file with Raster > Projections > Assign Projection.",
                layer=layer.name(),
            )
        )
    return Path(path)


def raster_settings(layers: list[QgsRasterLayer]) -> dict[str, object]:
    """The keys of `[terrain]` for what the user told QGIS about these files."""
    assigned = {
        layer.crs().authid() or layer.crs().toWkt()
        for layer in layers
        if layer.crs().isValid() and not layer.dataProvider().crs().isValid()
    }
    no_data = {
        end
        for layer in layers
        for span in layer.dataProvider().userNoDataValues(1)
        for end in (span.min(), span.max())
    }
    if len(assigned) > 1 or len(no_data) > 1:
        raise PluginError(
            tr(
                "The rasters were given different CRSs or no-data values in QGIS. Store those in "
                "the files themselves."
            )
        )
    return {"crs": next(iter(assigned), None), "nodata": next(iter(no_data), None)}
