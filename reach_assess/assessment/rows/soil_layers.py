"""The rows of `soil_layers`."""

import math
import re
import zlib
from collections.abc import Sequence

from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.catalogue.soil_layers import SoilLayer
from reach_assess.layers.soil_layers import SOIL_LAYERS
from reach_assess.layers.table import Table
from reach_assess.mechanisms.base import Reliance

_SANDS = ("#f7e9a0", "#f0d97e", "#fbf1c2")
_CLAYS = ("#b5cfa5", "#9dbf9a", "#c9d8a8")
_PEAT = "#b89f8a"
_IS_PEAT = re.compile("veen|peat", re.I)
_WHITE_SHARE = 0.55


def soil_layers_table(assessments: Sequence[SectionAssessment]) -> Table:
    rows = [
        {
            "section_id": assessment.section.section_id,
            "mechanism": name,
            "profile_id": outcome.governing.inputs.profile_id,
            "scenario": scenario.inputs.name,
            "scenario_weight": scenario.inputs.weight,
            "pf_scenario": min(scenario.pf, 1.0),
            **dict(zip(("segment", "soil_profile"), scenario.inputs.model_names, strict=False)),
            "soil": layer.soil.name,
            "top": layer.top,
            "bottom": layer.bottom if math.isfinite(layer.bottom) else None,
            "is_aquifer": layer.is_aquifer,
            "colour": _colour(layer),
        }
        for assessment in assessments
        for name, outcome in assessment.outcomes.items()
        if outcome.governing and outcome.mechanism.relies_on() & {Reliance.EXITS, Reliance.SUBSOIL}
        for scenario in sorted(outcome.governing.scenarios, key=lambda s: -s.inputs.weight * s.pf)
        for layer in scenario.inputs.layers
    ]
    return Table.from_rows(SOIL_LAYERS, rows)


def _colour(layer: SoilLayer) -> str:
    """The soil model's own, made paler so that lines stand out against it."""
    if own := layer.soil.colour:
        parts = (round(part + _WHITE_SHARE * (255 - part)) for part in bytes.fromhex(own[1:]))
        return f"#{bytes(parts).hex()}"
    if not layer.is_aquifer and _IS_PEAT.search(layer.soil.name):
        return _PEAT
    shades = _SANDS if layer.is_aquifer else _CLAYS
    return shades[zlib.crc32(layer.soil.name.encode()) % len(shades)]
