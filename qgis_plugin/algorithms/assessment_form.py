"""The part of the form with the norm, the loads, the mechanisms and the soil."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterMatrix,
    QgsProcessingParameterString,
)

from ..about import PluginError
from ..engine.catalogue import Catalogue, Mechanism, Option, Parameter, load_catalogue
from ..language import tr, word
from .base import Algorithm, Call
from .history_form import define_history, history_tables
from .map_layers import MapLayers
from .site_form import (
    POINTS,
    POLYGONS,
    Tables,
    file_field,
    file_value,
    layer_field,
    number_field,
    without_empty,
)
from .typed_values import typed_number, typed_value

_ON_BY_DEFAULT = ("piping", "overflow")
_SLIDE_PARAMETERS = ("slide_frequency", "retrogression_length")
_WAVE_PARAMETERS = ("wave_height", "wave_period")
_SLOPE_PARAMETERS = (
    "cover_strength_ratio",
    "cover_pop",
    "dilatancy_angle",
    "aquifer_friction_angle",
    "aquifer_unit_weight",
)
_OFTEN_GIVEN = ("entry_distance", "cover_pop")
"""They have a cautious value, which those who know their site will want to replace."""


def define_assessment(form: Algorithm) -> None:
    catalogue = load_catalogue()
    _define_norm(form)
    _define_loads(form)
    for mechanism in catalogue.mechanisms:
        chosen = mechanism.name in _ON_BY_DEFAULT
        form.add(QgsProcessingParameterBoolean(mechanism.name.upper(), mechanism.label, chosen))
        for option in mechanism.options:
            form.add(_option_field(mechanism, option), option.meaning, advanced=True)
    form.add(
        QgsProcessingParameterBoolean("FLOW_SLIDE", tr("Flow slides"), False),
        tr("They need bathymetry, or the channel's depth and slope as parameters."),
    )
    form.add(number_field("REPAIR_DAYS", tr("Days until a slide is repaired")), advanced=True)
    _define_soil(form, catalogue)
    define_history(form)


def assessment_tables(call: Call, layers: MapLayers) -> Tables:
    catalogue = load_catalogue()
    _at_most_one(call, "BED_LEVEL", "BED_LEVEL_FIELD")
    _at_most_one(call, "SOIL_MODEL", "SOIL_LAYERS")
    tables: Tables = {
        "": {"preset": call.names("PRESETS") or None},
        "standard": _norm(call),
        "water_level": _water_level(call, layers),
        "wind": {
            "file": file_value(layers, "WIND"),
            "correlation": call.number("WIND_CORRELATION"),
        },
        "waves": {
            "water": layers.vector("WAVE_WATER"),
            "fetch": call.number("FETCH"),
            "bed_level": call.text("BED_LEVEL_FIELD") or call.number("BED_LEVEL"),
            "table": file_value(layers, "WAVE_TABLE"),
        },
        "soil": {
            "model": file_value(layers, "SOIL_MODEL"),
            "layers": file_value(layers, "SOIL_LAYERS"),
            "strengths": file_value(layers, "STRENGTHS"),
            "strength_preset": "wbi2017" if call.flag("STRENGTH_PRESET") else None,
            "same_as": dict(call.pairs("SAME_AS")) or None,
            "dike_soil": call.text("DIKE_SOIL") or None,
            "zones": layers.vector("SOIL_ZONES"),
            "table": file_value(layers, "SOIL_TABLE"),
            "characteristic": [catalogue.find(n).name for n in call.names("CHARACTERISTIC")]
            or None,
        },
        "parameters": _parameters(call, catalogue),
    }
    tables = {**without_empty(tables), **history_tables(call, layers)}
    if call.flag("FLOW_SLIDE"):
        tables["flow_slide"] = {"repair_days": call.number("REPAIR_DAYS")}
    elif set(_SLIDE_PARAMETERS) & set(tables.get("parameters", ())):
        call.feedback.pushWarning(tr("Flow slides count, since one of their parameters is given."))
    for mechanism in catalogue.mechanisms:
        if call.flag(mechanism.name.upper()):
            options = {o.name: _option_value(call, mechanism, o) for o in mechanism.options}
            tables[f"mechanisms.{mechanism.name}"] = options
    return tables


def _text_field(name: str, label: str) -> QgsProcessingParameterString:
    return QgsProcessingParameterString(name, label, optional=True)


def _attribute_field(name: str, label: str, layer: str) -> QgsProcessingParameterField:
    return QgsProcessingParameterField(name, label, None, layer, optional=True)


def _define_norm(form: Algorithm) -> None:
    form.add(_text_field("SIGNAL", tr("Signal value, such as 1/3000")))
    form.add(
        _text_field("LOWER_LIMIT", tr("Lower limit, such as 1/1000")), tr("Verdicts use this one.")
    )
    form.add(
        number_field("TRAJECTORY_LENGTH", tr("Length of the whole trajectory (m)")),
        tr(
            "A longer trajectory has stricter targets. Without it, a section passes only if it "
            "would on the longest."
        ),
    )
    for name, label in (
        ("SIGNAL_FIELD", tr("Field with the signal value")),
        ("LOWER_LIMIT_FIELD", tr("Field with the lower limit")),
        ("TRAJECTORY_LENGTH_FIELD", tr("Field with the trajectory's length")),
    ):
        form.add(_attribute_field(name, label, "CENTRELINE"), advanced=True)
    label = tr("Make the semi-probabilistic check at the signal value")
    form.add(
        QgsProcessingParameterBoolean("CHECK_AT_SIGNAL", label, False),
        tr("Otherwise it is made at the lower limit. Verdicts do not use it."),
        advanced=True,
    )


def _norm(call: Call) -> dict[str, object]:
    norm: dict[str, object] = {
        "signal": call.text("SIGNAL") or None,
        "lower_limit": call.text("LOWER_LIMIT") or None,
        "trajectory_length": call.number("TRAJECTORY_LENGTH"),
    }
    for key in norm:
        if field := call.text(name := f"{key.upper()}_FIELD"):
            _at_most_one(call, key.upper(), name)
            norm[key] = {"field": field}
    return {**norm, "semi_probabilistic": "signal" if call.flag("CHECK_AT_SIGNAL") else None}


def _define_loads(form: Algorithm) -> None:
    header = [tr("Return period (years)"), tr("Level (m)")]
    label = tr("Water levels by return period")
    form.add(QgsProcessingParameterMatrix("WATER_LEVELS", label, 1, False, header, optional=True))
    form.add(
        file_field("WATER_LEVEL_FILE", tr("Or a file of water levels")),
        tr("An exceedance table: CSV, Excel, or the output of Hydra-NL or Hydra-Ring."),
    )
    form.add(
        file_field("HYDRAULIC_DATABASE", tr("Or a hydraulic database"), "HRD (*.sqlite)"),
        tr("The HRD file that Riskeer uses. It gives the waves too. The HLCD is not used."),
    )
    form.add(number_field("GUMBEL_LOCATION", tr("Or a Gumbel distribution: location (m)")))
    form.add(number_field("GUMBEL_SCALE", tr("Gumbel distribution: scale (m)")))
    label = tr("Include the database's model uncertainty")
    for field in (
        QgsProcessingParameterBoolean("MODEL_UNCERTAINTY", label, True),
        layer_field("STATIONS", tr("Locations of the file's water levels"), POINTS),
        _attribute_field("STATION_FIELD", tr("Field that names a location"), "STATIONS"),
        file_field("WIND", tr("Wind speeds by direction")),
        number_field("WIND_CORRELATION", tr("Correlation of wind and water level, 0 to 1")),
        layer_field("WAVE_WATER", tr("Waves: water in which to measure the fetch"), POLYGONS),
        number_field("FETCH", tr("Waves: or one fetch (m)")),
        number_field("BED_LEVEL", tr("Waves: bed level along the fetch (m)")),
        _attribute_field(
            "BED_LEVEL_FIELD", tr("Waves: or the field with the bed level"), "WAVE_WATER"
        ),
        file_field("WAVE_TABLE", tr("Waves: or a table from your own model")),
    ):
        form.add(field, advanced=True)


def _water_level(call: Call, layers: MapLayers) -> dict[str, object]:
    _at_most_one(call, "WATER_LEVELS", "WATER_LEVEL_FILE", "HYDRAULIC_DATABASE", "GUMBEL_LOCATION")
    is_certain = call.has("HYDRAULIC_DATABASE") and not call.flag("MODEL_UNCERTAINTY")
    label = call.label("WATER_LEVELS")
    rows = [[typed_number(cell, label) for cell in row] for row in call.pairs("WATER_LEVELS")]
    gumbel = {"location": call.number("GUMBEL_LOCATION"), "scale": call.number("GUMBEL_SCALE")}
    return {
        "distribution": "gumbel" if any(v is not None for v in gumbel.values()) else None,
        **gumbel,
        "return_periods": [row[0] for row in rows] or None,
        "levels": [row[1] for row in rows] or None,
        "table": file_value(layers, "WATER_LEVEL_FILE"),
        "database": file_value(layers, "HYDRAULIC_DATABASE"),
        "model_uncertainty": False if is_certain else None,
        "stations": layers.vector("STATIONS"),
        "station_field": call.text("STATION_FIELD") or None,
    }


def _at_most_one(call: Call, *names: str) -> None:
    if len(filled := [f"'{call.label(name)}'" for name in names if call.has(name)]) > 1:
        raise PluginError(tr("Fill in only one of these: {fields}.", fields=", ".join(filled)))


def _option_name(mechanism: Mechanism, option: Option) -> str:
    return f"{mechanism.name}_{option.name}".upper()


def _option_field(mechanism: Mechanism, option: Option) -> object:
    name, label = _option_name(mechanism, option), f"{mechanism.label}: {word(option.name)}"
    if option.is_list:
        return _text_field(name, f"{label} ({', '.join(option.choices)})")
    return QgsProcessingParameterEnum(
        name, label, option.choices, optional=True, usesStaticStrings=True
    )


def _option_value(call: Call, mechanism: Mechanism, option: Option) -> object:
    name = _option_name(mechanism, option)
    return (call.names(name) if option.is_list else call.text(name)) or None


def _asked_for(catalogue: Catalogue) -> list[Parameter]:
    """The site properties that have a field of their own: those that nothing else supplies."""
    needs = [name for mechanism in catalogue.mechanisms for name in mechanism.needs]
    known = [
        catalogue.parameters.get(name)
        for name in dict.fromkeys(
            [*needs, *_SLOPE_PARAMETERS, *_WAVE_PARAMETERS, *_SLIDE_PARAMETERS]
        )
    ]
    return [p for p in known if p and (p.name in _OFTEN_GIVEN or not (p.default or p.measured))]


def _define_strengths(form: Algorithm) -> None:
    form.add(
        file_field("STRENGTHS", tr("Strengths by soil name")),
        tr("For slope stability: a row for each soil, with columns such as S, m, POP and phi."),
    )
    label = tr("Take missing strengths from the preset wbi2017")
    form.add(
        QgsProcessingParameterBoolean("STRENGTH_PRESET", label, False),
        tr("National defaults, unconfirmed. They are no substitute for local tests."),
    )
    header = [tr("Your soil"), tr("Is the same as")]
    form.add(
        QgsProcessingParameterMatrix(
            "SAME_AS", tr("Kinds of soil"), 1, False, header, optional=True
        ),
        tr("A soil of the table or of the preset, such as clay, peat or sand."),
        advanced=True,
    )
    form.add(
        _text_field("DIKE_SOIL", tr("Soil of the dike itself, such as: dike clay")),
        tr("It gives the strength and the weight of the core."),
    )


def _define_soil(form: Algorithm, catalogue: Catalogue) -> None:
    form.add(
        file_field("SOIL_MODEL", tr("Soil model from D-Soil Model"), "D-Soil Model (*.soil)"),
        tr("It gives the cover and the sand, so leave those fields below empty."),
    )
    form.add(
        file_field("SOIL_LAYERS", tr("Or a table of soil layers")),
        tr("A row for each layer, with the columns soil, top and aquifer."),
    )
    _define_strengths(form)
    form.add(
        layer_field("SOIL_ZONES", tr("Soil zones"), POLYGONS),
        tr(
            "Fields that are named as parameters, such as d70 and d70_sd, win over the values "
            "below."
        ),
    )
    form.add(file_field("SOIL_TABLE", tr("Soil by section or chainage")))
    form.add(
        _text_field("CHARACTERISTIC", tr("Columns with characteristic values, such as: d70")),
        tr("Parameters of which the zones or the table hold the 5 % or 95 % value, not the mean."),
        advanced=True,
    )
    for parameter in _asked_for(catalogue):
        users = [m.label for m in catalogue.mechanisms if parameter.name in m.needs]
        users += [tr("Slope stability")] if parameter.name in _SLOPE_PARAMETERS else []
        users += [tr("Flow slides")] if parameter.name in _SLIDE_PARAMETERS else []
        units = ", ".join([parameter.unit, *parameter.other_units])
        tip = tr(
            "{meaning}. For: {mechanisms}. Units: {units}.",
            meaning=parameter.meaning,
            mechanisms=", ".join(users) or tr("waves that are the same in every storm"),
            units=units,
        )
        form.add(_text_field(parameter.name.upper(), f"{parameter.label} ({parameter.unit})"), tip)
    header = [tr("Parameter"), tr("Value")]
    form.add(
        QgsProcessingParameterMatrix(
            "OTHER_PARAMETERS", tr("Other parameters"), 1, False, header, optional=True
        ),
        tr("By name, such as damping or crest_level. The plugin's help lists them all."),
    )
    label = tr("Presets ({names})", names=", ".join(catalogue.presets))
    form.add(_text_field("PRESETS", label), advanced=True)


def _parameters(call: Call, catalogue: Catalogue) -> dict[str, object]:
    typed = [(p.name, text) for p in _asked_for(catalogue) if (text := call.text(p.name.upper()))]
    values: dict[str, object] = {}
    faults = []
    for name, text in [*typed, *call.pairs("OTHER_PARAMETERS")]:
        try:
            parameter = catalogue.find(name)
            if parameter.name in values:
                raise PluginError(tr("{field} is given twice.", field=parameter.label))
            values[parameter.name] = typed_value(text, parameter)
        except PluginError as error:
            faults.append(str(error))
    if faults:
        raise PluginError("\n".join(faults))
    return values
