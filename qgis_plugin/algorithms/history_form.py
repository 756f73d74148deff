"""The part of the form with what the dike has shown."""

from __future__ import annotations

from ..language import tr
from .base import Algorithm, Call
from .map_layers import MapLayers
from .site_form import (
    POINTS,
    Tables,
    file_field,
    file_value,
    layer_field,
    number_field,
    without_empty,
)

_NUMBERS = ("level", "return_period", "level_sd", "duration")


def define_history(form: Algorithm) -> None:
    labels = (
        tr("Survived flood: level (m)"),
        tr("Survived flood: or its return period (years)"),
        tr("Survived flood: standard deviation of the level (m)"),
        tr("Survived flood: duration (days)"),
    )
    tip = tr("The highest flood that the dike has held without a breach or an emergency measure.")
    for key, label in zip(_NUMBERS, labels):
        form.add(number_field(f"SURVIVED_{key.upper()}", label), tip, advanced=True)
    for field in (
        file_field("SURVIVED_TABLE", tr("Survived flood: or levels by section or chainage")),
        layer_field("BOILS", tr("Observed sand boils and seepage"), POINTS),
    ):
        form.add(field, advanced=True)


def history_tables(call: Call, layers: MapLayers) -> Tables:
    survived: dict[str, object] = {key: call.number(f"SURVIVED_{key.upper()}") for key in _NUMBERS}
    survived["table"] = file_value(layers, "SURVIVED_TABLE")
    return without_empty({"survived": survived, "observations": {"boils": layers.vector("BOILS")}})
