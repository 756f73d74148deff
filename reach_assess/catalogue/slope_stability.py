"""The strength of the soil layers, and the water in them, for slope stability."""

from dataclasses import replace
from typing import Any

from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import (
    LENGTH_UNITS,
    NOT_NEGATIVE,
    UNIT_WEIGHT_UNITS,
    Parameter,
)
from reach_assess.catalogue.soil_layers import SOIL_PROPERTIES
from reach_assess.reliability.distributions import Constant, Lognormal

_STRENGTH_CORRELATION = 50
USUAL_EXPONENT = Lognormal(0.9, 0.027)


def _cohesion(layer: str, of: str, dutch: str) -> Parameter:
    return Parameter(
        f"{layer}_cohesion", "kPa", f"Drained cohesion of {of}", f"Cohesie {dutch}", (0, 300),
        other_units={"Pa": 1e-3, "kN/m2": 1}, physical=NOT_NEGATIVE,
        correlation_length=_STRENGTH_CORRELATION,
    )  # fmt: skip


def _friction(layer: str, of: str, dutch: str) -> Parameter:
    return Parameter(
        f"{layer}_friction_angle", "°", f"Friction angle of {of}",
        f"Hoek van inwendige wrijving {dutch}", (0, 50), physical=(0, 80),
        correlation_length=_STRENGTH_CORRELATION,
        doubtful=(1e-6, 1.5, "This looks like radians or a tangent; it is read as degrees."),
    )  # fmt: skip


def _weight(layer: str, of: str, dutch: str) -> Parameter:
    return Parameter(
        f"{layer}_unit_weight", "kN/m³", f"Saturated unit weight of {of}", f"Volumegewicht {dutch}",
        (9.82, 24), other_units=UNIT_WEIGHT_UNITS, physical=(9.81, 40), correlation_length=300,
    )  # fmt: skip


def _undrained(layer: str, of: str, dutch: str) -> tuple[Parameter, ...]:
    def own(kind: str, meaning: str, **more: Any) -> Parameter:
        general = SOIL_PROPERTIES[kind]
        return replace(
            general, name=f"{layer}_{kind}", meaning=meaning, dutch=f"{general.dutch} {dutch}",
            correlation_length=_STRENGTH_CORRELATION, **more,
        )  # fmt: skip

    return (
        own("strength_ratio", f"SHANSEP's S of {of}; it makes the soil undrained"),
        own(
            "strength_exponent",
            f"SHANSEP's m of {of}",
            default=USUAL_EXPONENT,
            source="usual in Dutch assessments",
            unconfirmed=True,
        ),
        own(
            "pop",
            f"Yield stress less daily effective stress, in {of}",
            default=Constant(0.0),
            source="safe side: normally consolidated",
        ),
    )


def _leakage(side: str, dutch: str) -> Parameter:
    return Parameter(
        f"{side}_leakage_length", "m",
        f"Leakage length of the {side}; the two together take the place of `damping` in a slope",
        f"Leklengte {dutch}", (1, 1e4), other_units=LENGTH_UNITS, physical=(0.01, 1e6),
        correlation_length=300,
    )  # fmt: skip


def _level(name: str, meaning: str, dutch: str) -> Parameter:
    return Parameter(name, "m", meaning, dutch, LEVELS, other_units=LENGTH_UNITS)


_CORE, _COVER = ("core", "the dike's core", "kern"), ("cover", "the cover layer", "deklaag")
_SOFT = ("soft_layer", "a soft layer in the cover, such as peat", "slappe laag")
_SAND = ("aquifer", "the sand; without it the cover's strength goes on", "zandlaag")

PARAMETERS = (
    _cohesion(*_CORE),
    _weight(*_CORE),
    _cohesion(*_COVER),
    _friction(*_COVER),
    _cohesion(*_SOFT),
    _friction(*_SOFT),
    _weight(*_SOFT),
    _level("soft_layer_top", "Level of the top of the soft layer", "Bovenkant slappe laag"),
    _level("soft_layer_bottom", "Level of the bottom of the soft layer", "Onderkant slappe laag"),
    _friction(*_SAND),
    _weight("aquifer", "the sand", "zandlaag"),
    *_undrained(*_CORE),
    *_undrained(*_COVER),
    *_undrained("soft_layer", "the soft layer", "slappe laag"),
    Parameter(
        "core_unsaturated_unit_weight",
        "kN/m³",
        "Unit weight of the core above the phreatic line; `core_unit_weight` unless given",
        "Onverzadigd volumegewicht kern",
        (1, 24),
        other_units=UNIT_WEIGHT_UNITS,
        physical=(0.1, 40),
        correlation_length=300,
    ),
    Parameter(
        "dilatancy_angle",
        "°",
        "Dilatancy of the core, cover, soft layer and aquifer; the friction angle unless given. "
        "Dutch assessments take 0",
        "Dilatantiehoek",
        (0, 50),
        physical=(0, 80),
    ),
    Parameter(
        "sand_core",
        "-",
        "1 where the dike is sand, which gives a slope the phreatic line of a sand dike; else 0",
        "Zandkern",
        (0, 1),
        physical=(0, 1),
    ),
    Parameter(
        "phreatic_bulge",
        "m",
        "How far the daily phreatic line in a clay dike stands above the water on either side",
        "Opbolling van de freatische lijn",
        (0, 10),
        Constant(2.0),
        "about that of the Waal assessment's dikes",
        unconfirmed=True,
        other_units=LENGTH_UNITS,
        physical=NOT_NEGATIVE,
    ),
    _level(
        "daily_aquifer_head",
        "Everyday head in the sand behind the dike; unless given it follows the daily water level "
        "as it does a flood",
        "Dagelijkse stijghoogte",
    ),
    _leakage("foreland", "voorland"),
    _leakage("hinterland", "achterland"),
    Parameter(
        "intrusion_length",
        "m",
        "How far a flood's head reaches up into the cover; all the way unless given",
        "Indringingslengte",
        (0.1, 10),
        other_units=LENGTH_UNITS,
        physical=(0.01, 100),
    ),
    Parameter(
        "traffic_load",
        "kPa",
        "Load on 2.5 m of the crest, beside the slope, during the flood; none unless given",
        "Verkeersbelasting",
        (0, 100),
        other_units={"kN/m2": 1},
        physical=NOT_NEGATIVE,
        varies_in_time=True,
    ),
    _level(
        "ebb_level",
        "Level to which the water falls right after a flood; the outer toe unless given",
        "Buitenwaterstand na val",
    ),
    Parameter(
        "phreatic_response",
        "-",
        "Share of the flood's rise that the water in the core follows",
        "Respons van de freatische lijn",
        (0, 1),
        Constant(1.0),
        "safe side: steady seepage",
        physical=(0, 1),
    ),
    Parameter(
        "stability_model_factor",
        "-",
        "Multiplies Bishop's safety factor; and Uplift-Van's, if only this model factor is given",
        "Modelfactor macrostabiliteit",
        (0.5, 1.5),
        Lognormal(0.978, 0.048),
        "the inverse of WBI 2017's 1.025 ± 0.05",
        unconfirmed=True,
        physical=(0.1, 10),
    ),
    Parameter(
        "uplift_van_model_factor",
        "-",
        "Multiplies Uplift-Van's safety factor",
        "Modelfactor Uplift-Van",
        (0.5, 1.5),
        Lognormal(0.996, 0.033),
        "the inverse of WBI 2017's 1.005 ± 0.033",
        unconfirmed=True,
        physical=(0.1, 10),
    ),
)
