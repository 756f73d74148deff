"""QGIS styles (QML) made from a layer's declaration, and the table that embeds them."""

import math
import sqlite3
from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

from reach_assess.output import colours
from reach_assess.output.colours import Band, Swatch
from reach_assess.output.language import Language
from reach_assess.output.result_file import GEOMETRY_COLUMN, quoted
from reach_assess.schema import Column, Layer

STYLES_TABLE = "layer_styles"

_OLDEST_QGIS = "3.22.0"
_LINE_MM, _HEAVY_LINE_MM, _THIN_LINE_MM = 1.2, 2.0, 0.4
# Layers with a row for each profile are so dense that they hide the sections when zoomed out.
_DETAIL_SCALES = {"profiles": 25_000, "dike_lines": 10_000, "profile_points": 10_000}


def embed_styles(
    connection: sqlite3.Connection, layers: Sequence[Layer], language: Language
) -> None:
    """Give each layer a default style, which QGIS applies when the layer is added."""
    connection.execute(
        f"""CREATE TABLE {STYLES_TABLE} (
            id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
            f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
            styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN,
            description TEXT, owner TEXT(30), ui TEXT(30),
            update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')))"""
    )
    connection.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)"
        " VALUES (:name, 'attributes', :name, 0)",
        {"name": STYLES_TABLE},
    )
    for layer in layers:
        # QGIS ignores a style whose schema is NULL.
        connection.execute(
            f"INSERT INTO {STYLES_TABLE} (f_table_catalog, f_table_schema, f_table_name,"
            " f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner)"
            " VALUES ('', '', ?, ?, ?, ?, '', 1, ?, '')",
            (
                layer.name,
                GEOMETRY_COLUMN if layer.geometry else "",
                layer.name[:30],
                _style(connection, layer, language),
                language.label(layer),
            ),
        )


def _style(connection: sqlite3.Connection, layer: Layer, language: Language) -> str:
    root = Element("qgis", version=_OLDEST_QGIS)
    if scale := _DETAIL_SCALES.get(layer.name):
        root.attrib.update(hasScaleBasedVisibilityFlag="1", minScale=str(scale), maxScale="0")
    if layer.geometry:
        root.append(_renderer(connection, layer))
    for entry in root.iterfind(".//*[@label]"):
        entry.set("label", language.text(entry.attrib["label"]))
    aliases = SubElement(root, "aliases")
    for index, column in enumerate(layer.columns, start=1):  # Field 0 is the feature id.
        SubElement(
            aliases, "alias", field=column.name, index=str(index), name=language.label(column)
        )
    names = [column.name for column in layer.columns]
    title = next((name for name in ("section_id", "reach_id") if name in names), names[0])
    SubElement(root, "previewExpression").text = quoted(title)
    return tostring(root, encoding="unicode")


def _renderer(connection: sqlite3.Connection, layer: Layer) -> Element:
    if layer.coloured_by is None:
        renderer = Element("renderer-v2", type="singleSymbol")
        _add_symbols(renderer, layer, [Swatch("", colours.PLAIN)])
        return renderer
    column = next(column for column in layer.columns if column.name == layer.coloured_by)
    field, table = quoted(column.name), quoted(layer.name)
    if column.kind == "text":
        found = connection.execute(f"SELECT DISTINCT {field} FROM {table} WHERE {field} <> ''")
        return _by_class(layer, column, colours.swatches(column.name, (row[0] for row in found)))
    lowest, highest = connection.execute(
        f"SELECT min({field}), max({field}) FROM {table} WHERE abs({field}) < ?", (math.inf,)
    ).fetchone()
    return _by_band(layer, column, colours.bands(column, lowest or 0, highest or 0))


def _by_class(layer: Layer, column: Column, swatches: Sequence[Swatch]) -> Element:
    renderer = Element("renderer-v2", type="categorizedSymbol", attr=column.name)
    categories = SubElement(renderer, "categories")
    # To QGIS the empty value stands for all others, null among them. Without it they are not drawn.
    classes = [*swatches, Swatch("", colours.UNKNOWN, dashed=True)]
    for index, swatch in enumerate(classes):
        label = swatch.value.replace("_", " ") or "no value"
        SubElement(
            categories,
            "category",
            value=swatch.value,
            label=label,
            symbol=str(index),
            render="true",
        )
    _add_symbols(renderer, layer, classes)
    return renderer


def _by_band(layer: Layer, column: Column, bands: Sequence[Band]) -> Element:
    """By rules, since QGIS's graduated renderer leaves out the rows that have no value."""
    renderer = Element("renderer-v2", type="RuleRenderer")
    rules = SubElement(renderer, "rules", key="root")
    field = quoted(column.name)
    filters = [(band.label, _filter(field, band)) for band in bands]
    for index, (label, test) in enumerate([*filters, ("no value", f"{field} IS NULL")]):
        SubElement(rules, "rule", key=f"rule{index}", filter=test, label=label, symbol=str(index))
    _add_symbols(renderer, layer, [*(Swatch("", band.colour) for band in bands), colours.NO_DATA])
    return renderer


def _filter(field: str, band: Band) -> str:
    limits = ((">", band.lower), ("<=", band.upper))
    tests = [f"{field} {sign} {limit!r}" for sign, limit in limits if math.isfinite(limit)]
    return " AND ".join(tests) or f"{field} IS NOT NULL"


def _add_symbols(renderer: Element, layer: Layer, swatches: Sequence[Swatch]) -> None:
    symbols = SubElement(renderer, "symbols")
    for index, swatch in enumerate(swatches):
        kind, drawer, properties = _symbol(layer, swatch)
        symbol = SubElement(symbols, "symbol", type=kind, name=str(index), alpha="1")
        drawing = SubElement(symbol, "layer", {"class": drawer, "enabled": "1", "pass": "0"})
        options = SubElement(drawing, "Option", type="Map")
        for name, value in properties.items():
            SubElement(options, "Option", type="QString", name=name, value=str(value))


def _symbol(layer: Layer, swatch: Swatch) -> tuple[str, str, Mapping[str, object]]:
    colour = ",".join(map(str, bytes.fromhex(swatch.colour[1:] + "ff")))
    if layer.geometry in ("Point", "MultiPoint"):
        shape = "square" if swatch.dashed else "diamond" if layer.name == "doubts" else "circle"
        size = 1.6 if layer.name in _DETAIL_SCALES else 3.0
        marker = {"name": shape, "color": colour, "size": size, "outline_color": "255,255,255,255"}
        return "marker", "SimpleMarker", marker
    if layer.geometry == "MultiPolygon":
        hatching = "b_diagonal" if swatch.dashed else "solid"
        return "fill", "SimpleFill", {"color": colour, "style": hatching, "outline_color": colour}
    width = _HEAVY_LINE_MM if swatch.heavy else _LINE_MM
    is_thin = layer.name in _DETAIL_SCALES or layer.coloured_by == "kind"
    line = {
        "line_color": colour,
        "line_width": _THIN_LINE_MM if is_thin else width,
        "line_style": "dot" if swatch.dashed else "solid",
        # A round or square cap would cover the end of the next section.
        "capstyle": "flat",
        "joinstyle": "round",
    }
    return "line", "SimpleLine", line
