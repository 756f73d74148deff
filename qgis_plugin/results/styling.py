"""What the plugin adds to the style inside a result: the language, and readable probabilities."""

from __future__ import annotations

import math
import sys

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsEditorWidgetSetup,
    QgsFields,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QFontMetrics
from qgis.PyQt.QtWidgets import QApplication

from ..language import PLAIN_ABOVE, SMALLEST_SHOWN, is_dutch, one_in, tr
from .result_file import Layer, ResultFile, quoted

READABLE_SUFFIX = "_text"

_TIP_COLUMNS = ("section_id", "profile_id", "kind", "quality", "pf", "pf_profile", "status")
_FIRST_COLUMNS = ("rank", "reach_id", "section_id", "verdict", "status", "doubt")
_PROSE_COLUMNS = ("note", "reason", "message", "origin", "finding", "remedy")
_CLOSE_UP_SCALES = {"profiles": 5000, "profile_points": 3000}
"""Further out, these layers would hide the verdicts."""
_HIDDEN_COLUMNS = ("fid", "ground", "scar", "slip_plane", "slip_section")


def apply_style(layer: QgsVectorLayer, declared: Layer, result: ResultFile) -> None:
    layer.loadDefaultStyle()
    layer.setReadOnly(True)
    _add_readable_probabilities(layer, declared)
    for column in declared.columns.values():
        layer.setFieldAlias(layer.fields().indexOf(column.name), column.label)
    _order_columns(layer, declared)
    _round_numbers(layer, declared)
    _add_map_tip(layer, declared)
    if declared.name in _CLOSE_UP_SCALES and result.has_probabilities:
        layer.setMinimumScale(_CLOSE_UP_SCALES[declared.name])
    renderer = layer.renderer()
    if isinstance(renderer, QgsCategorizedSymbolRenderer):
        for index, category in enumerate(renderer.categories()):
            value = category.value()
            renderer.updateCategoryLabel(index, result.label_of(value) if value else tr("no value"))
            # The lines of all designs lie on top of each other.
            if renderer.classAttribute() == "design":
                renderer.updateCategoryRenderState(index, value == result.info.get("design"))
        # Only a new renderer makes the legend read its labels again.
        layer.setRenderer(renderer.clone())
    layer.emitStyleChanged()


def _add_readable_probabilities(layer: QgsVectorLayer, declared: Layer) -> None:
    """As virtual fields: the numbers stay for sorting, and the file is not touched."""
    fields = layer.fields()
    for index in reversed(range(fields.count())):
        is_virtual = fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginExpression
        if is_virtual and fields[index].name().endswith(READABLE_SUFFIX):
            layer.removeExpressionField(index)
    # QGIS 4 names field types in another way, so the type is borrowed from a column of text.
    texts = [column.name for column in declared.columns.values() if column.kind == "text"]
    for column in declared.columns.values():
        if column.kind == "probability" and texts:
            field = layer.fields().field(texts[0])
            field.setName(column.name + READABLE_SUFFIX)
            index = layer.addExpressionField(_one_in_expression(column.name), field)
            layer.setFieldAlias(index, f"{column.label} (1/n)")


def _one_in_expression(column: str) -> str:
    """The same text as `language.one_in`."""
    p, language = quoted(column), "nl" if is_dutch() else "en"
    period = f"round(1 / {p}, 1 - floor(log10(1 / {p})))"
    return (
        f"CASE WHEN {p} = 0 THEN '0'"
        f" WHEN {p} > {PLAIN_ABOVE} THEN format_number({p}, 2, '{language}')"
        f" WHEN {p} < {SMALLEST_SHOWN} THEN '{one_in(SMALLEST_SHOWN / 2)}'"
        f" WHEN {p} > 0 THEN '1/' || format_number({period}, 0, '{language}') END"
    )


def _order_columns(layer: QgsVectorLayer, declared: Layer) -> None:
    """A narrow cell hides the exponent of a plain probability, so those come last, and wide."""
    plain = [name for name, column in declared.columns.items() if column.kind == "probability"]
    readable = [name + READABLE_SUFFIX * (name in plain) for name in declared.columns]
    places = {name: n for n, name in enumerate(dict.fromkeys([*_FIRST_COLUMNS, *readable, *plain]))}
    width = QFontMetrics(QApplication.font()).horizontalAdvance
    config = layer.attributeTableConfig()
    config.update(layer.fields())
    columns = sorted(config.columns(), key=lambda column: places.get(column.name, len(places)))
    for column in columns:
        column.hidden = column.hidden or column.name in _HIDDEN_COLUMNS
        title = layer.attributeDisplayName(layer.fields().indexOf(column.name))
        is_wide = column.name in plain or column.name in ("section_id", "profile_id")
        letters = 50 if column.name in _PROSE_COLUMNS else 24 if is_wide else 12
        column.width = max(width(f"{title}000"), width("0" * letters))
    config.setColumns(columns)
    layer.setAttributeTableConfig(config)


def _round_numbers(layer: QgsVectorLayer, declared: Layer) -> None:
    """Only as shown. Tables are left alone, since a column there mixes quantities of all sizes."""
    for column in declared.columns.values():
        index = layer.fields().indexOf(column.name)
        if column.kind == "real" and declared.geometry:
            largest = layer.maximumValue(index)
            is_small = isinstance(largest, float) and 0 < largest < 1
            decimals = 3 - math.floor(math.log10(largest)) if is_small else 2
            setup = {"Precision": min(decimals, 12), "Style": "SpinBox", "AllowNull": True}
            limits = {"Min": -sys.float_info.max, "Max": sys.float_info.max}
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", {**setup, **limits}))


def _add_map_tip(layer: QgsVectorLayer, declared: Layer) -> None:
    lines = []
    names = (*_TIP_COLUMNS, "finding", "remedy", *["verdict"] * ("status" not in declared.columns))
    for column in (declared.columns[name] for name in names if name in declared.columns):
        field = column.name + (READABLE_SUFFIX if column.kind == "probability" else "")
        lines.append(f"{column.label}: <b>[% replace({quoted(field)}, '<', '&lt;') %]</b>")
    layer.setMapTipTemplate("<br>".join(lines))
