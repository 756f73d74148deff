"""A column of named soil layers, and the properties that a soil can have."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from reach_assess.catalogue.parameter import (
    GRAIN_UNITS,
    NOT_NEGATIVE,
    PERMEABILITY_UNITS,
    POSITIVE,
    UNIT_WEIGHT_UNITS,
    Parameter,
)
from reach_assess.reliability.distributions import Distribution

_STRESS_UNITS = {"Pa": 1e-3, "kN/m2": 1.0}

_PROPERTIES = (
    Parameter(
        "unit_weight", "kN/m³", "Unit weight under the water table", "Verzadigd gewicht", (5, 30),
        other_units=UNIT_WEIGHT_UNITS, physical=POSITIVE,
    ),
    Parameter(
        "unsaturated_unit_weight", "kN/m³", "Unit weight above the water table",
        "Onverzadigd gewicht", (1, 30), other_units=UNIT_WEIGHT_UNITS, physical=POSITIVE,
    ),
    Parameter(
        "permeability", "m/s", "Horizontal hydraulic conductivity", "Doorlatendheid", (1e-14, 2e-2),
        other_units=PERMEABILITY_UNITS, physical=POSITIVE,
    ),
    Parameter(
        "d70", "m", "Grain size that 70 % is finer than", "Korreldiameter d70", (1e-7, 5e-2),
        other_units=GRAIN_UNITS, physical=POSITIVE,
    ),
    Parameter(
        "cohesion", "kPa", "Drained cohesion", "Cohesie", (0, 300),
        other_units=_STRESS_UNITS, physical=NOT_NEGATIVE,
    ),
    Parameter("friction_angle", "°", "Friction angle", "Wrijvingshoek", (0, 50), physical=(0, 80)),
    Parameter("dilatancy", "°", "Dilatancy angle", "Dilatantiehoek", (0, 50), physical=(0, 80)),
    Parameter(
        "strength_ratio", "-", "Undrained shear strength ratio S", "Schuifsterkteratio", (0.01, 1),
        physical=POSITIVE,
    ),
    Parameter(
        "strength_exponent", "-", "Strength increase exponent m", "Sterktetoename-exponent",
        (0.1, 1), physical=(0, 1),
    ),
    Parameter(
        "pop", "kPa", "Pre-overburden pressure", "Grensspanning POP", (0, 500),
        other_units=_STRESS_UNITS, physical=NOT_NEGATIVE,
    ),
)  # fmt: skip
SOIL_PROPERTIES = {parameter.name: parameter for parameter in _PROPERTIES}

WEIGHTS = ("unit_weight", "unsaturated_unit_weight")
UNDRAINED = ("strength_ratio", "strength_exponent", "pop")
STRENGTHS = ("friction_angle", "cohesion", *UNDRAINED)
SLOPE_PROPERTIES = (*WEIGHTS, "dilatancy", *STRENGTHS)

Strengths: TypeAlias = Mapping[str, tuple[Distribution, str]]
"""Those of `SLOPE_PROPERTIES` that are known, each with its origin."""


def of_soil(kind: str, soil: str) -> str:
    """The name, as a parameter, of one property of one soil."""
    return f"{kind}[{soil}]"


def split_soil(name: str) -> tuple[str, str]:
    """The soil is empty for any other parameter."""
    kind, _, soil = name.partition("[")
    return kind, soil[:-1]


StrengthModel: TypeAlias = Literal["drained", "undrained", "undrained_below_water"]


@dataclass(frozen=True)
class SoilType:
    name: str
    properties: Mapping[str, Distribution] = field(default_factory=dict, hash=False)
    """Those of `SOIL_PROPERTIES` that its source gives."""
    strength_model: StrengthModel | None = None
    """None where its source does not say."""
    colour: str = ""
    """As #rrggbb."""
    strengths: Strengths = field(default_factory=dict, hash=False)
    """What slope stability takes: from `properties`, the table of strengths or a preset."""


@dataclass(frozen=True)
class SoilLayer:
    soil: SoilType
    top: float
    bottom: float
    """−∞ for a last layer whose end is not known."""
    is_aquifer: bool


SoilColumn: TypeAlias = tuple[SoilLayer, ...]
"""From the top down, without gaps. It may start far above the ground, which then cuts it."""
