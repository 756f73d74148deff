"""The part of the form that says where the dike and its terrain are."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
)

from ..about import PluginError
from ..dock.corrections import default_corrections
from ..dock.dike_lines import default_lines
from ..language import tr
from ..project_file import path_from
from .base import Algorithm, Call
from .map_layers import MapLayers, raster_file, raster_settings

Tables = dict[str, dict[str, object]]

LINES = QgsProcessing.SourceType.TypeVectorLine
POINTS = QgsProcessing.SourceType.TypeVectorPoint
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon

TABLE_FILES = "CSV, Excel (*.csv *.txt *.xlsx)"

_SIDES = ("left", "right")


def layer_field(name: str, label: str, *shapes: object) -> QgsProcessingParameterFeatureSource:
    return QgsProcessingParameterFeatureSource(name, label, list(shapes), optional=True)


def number_field(
    name: str, label: str, default: float | None = None
) -> QgsProcessingParameterNumber:
    real = QgsProcessingParameterNumber.Type.Double
    field = QgsProcessingParameterNumber(name, label, real, default, optional=default is None)
    field.setMetadata({"widget_wrapper": {"decimals": 1 if default else 3}})
    return field


def file_field(name: str, label: str, kinds: str = TABLE_FILES) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, label, optional=True, fileFilter=kinds)


def file_value(layers: MapLayers, name: str) -> str | None:
    file = layers.call.optional_file(name)
    return path_from(layers.project, file) if file else None


def define_site(form: Algorithm) -> None:
    form.add(
        QgsProcessingParameterFeatureSource("CENTRELINE", tr("Centreline of the dike"), [LINES])
    )
    label = tr("Field that names the trajectory")
    form.add(
        QgsProcessingParameterField("ID_FIELD", label, None, "CENTRELINE", optional=True),
        tr("Without it, all lines are one trajectory."),
    )
    sides = [tr("Left"), tr("Right")]
    label = tr("Side of the water, looking along the line")
    form.add(
        QgsProcessingParameterEnum("WATER_SIDE", label, sides, optional=True),
        tr("In the direction in which the line was drawn. Choose a side, or give the outer water."),
    )
    form.add(layer_field("WATER", tr("Or the outer water, as a layer"), POLYGONS, LINES))
    raster = QgsProcessing.SourceType.TypeRaster
    form.add(
        QgsProcessingParameterMultipleLayers("TERRAIN", tr("Terrain model"), raster, optional=True),
        tr("Ground levels without trees and buildings, in one raster or in tiles."),
    )
    label = tr("Bathymetry, for flow slides")
    form.add(QgsProcessingParameterMultipleLayers("BATHYMETRY", label, raster, optional=True))
    form.add(number_field("SECTION_LENGTH", tr("Length of a section (m)"), 100))
    for field in (
        number_field("PROFILE_SPACING", tr("Distance between profiles (m)"), 10),
        layer_field("OWN_SECTIONS", tr("Your own sections"), LINES),
        file_field("SURFACE_LINES", tr("Surveyed profiles (surface lines)")),
        layer_field("BUILDINGS", tr("Buildings"), POLYGONS),
        layer_field("DITCHES", tr("Ditches and ponds, with bed_level or depth"), POLYGONS),
        layer_field("TOE_LINES", tr("Toe lines"), LINES),
        layer_field("ENTRY_LINES", tr("Entry lines"), LINES),
        layer_field("EXIT_POINTS", tr("Exit points"), POINTS),
    ):
        form.add(field, advanced=True)


def site_tables(call: Call, layers: MapLayers) -> Tables:
    has_side = call.has("WATER_SIDE")
    if has_side == call.has("WATER"):
        raise PluginError(
            tr("Choose the side of the water, or give the outer water as a layer, but not both.")
        )
    land, bed = layers.rasters("TERRAIN"), layers.rasters("BATHYMETRY")
    corrections, lines = default_corrections(layers.project), default_lines(layers.project)
    tables: Tables = {
        "dike": {
            "centreline": layers.vector("CENTRELINE"),
            "id_field": call.text("ID_FIELD") or None,
            "water_side": call.choice("WATER_SIDE", _SIDES) if has_side else None,
            "water_layer": layers.vector("WATER"),
            "section_length": call.number("SECTION_LENGTH"),
            "profile_spacing": call.number("PROFILE_SPACING"),
            "sections": layers.vector("OWN_SECTIONS"),
        },
        "terrain": {
            "rasters": [path_from(layers.project, raster_file(layer)) for layer in land] or None,
            "bathymetry": [path_from(layers.project, raster_file(layer)) for layer in bed] or None,
            "surface_lines": file_value(layers, "SURFACE_LINES"),
            "buildings": layers.vector("BUILDINGS"),
            "water": layers.vector("DITCHES"),
            **raster_settings([*land, *bed]),
        },
        "profiles": {
            # Points and lines that were moved outlive a new run of the form.
            "corrections": corrections.name if corrections.is_file() else None,
            "dike_lines": lines.name if lines.is_file() else None,
            "toe_lines": layers.vector("TOE_LINES"),
            "entry_lines": layers.vector("ENTRY_LINES"),
            "exit_points": layers.vector("EXIT_POINTS"),
        },
    }
    return without_empty(tables)


def without_empty(tables: Tables) -> Tables:
    """In a project file even an empty table switches something on."""
    return {
        name: keys for name, keys in tables.items() if any(v is not None for v in keys.values())
    }
