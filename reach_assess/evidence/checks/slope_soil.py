"""Strengths that a slope is given, and that Dutch practice would not count on."""

from collections.abc import Iterator, Mapping

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.catalogue.soil_layers import UNDRAINED, of_soil
from reach_assess.catalogue.strength_presets import STRENGTH_PRESETS, is_named_sand
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.evidence.record import Change, Doubt, changing, unless_given
from reach_assess.mechanisms.base import Reliance
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.values import plain
from reach_assess.terrain.model import PointKind

_USUAL = STRENGTH_PRESETS["wbi2017"]
_PEAT_UP_TO, _ORGANIC_UP_TO = 12.0, 14.0
"""Unit weights, in kN/m³, by which a soil of no known kind gets its undrained strength."""


def drained_clay(inputs: ProfileInputs) -> Iterator[Doubt]:
    """Clay and peat shear too quickly to drain, and under a dike they are the weaker for it."""
    changes: dict[str, Change] = {}
    soils: dict[str, None] = {}
    for scenario in _scenarios(inputs):
        for soil, names in _drained(scenario):
            soils[soil], weight = None, scenario.mean(names["unit_weight"])
            kind = (
                "peat"
                if weight < _PEAT_UP_TO
                else "organic clay"
                if weight < _ORGANIC_UP_TO
                else "clay"
            )
            usual = _USUAL["dike clay" if names["pop"] == "core_pop" else kind]
            changes |= _unless_given({names[each]: usual[each] for each in UNDRAINED})
            if names["pop"] == "cover_pop":
                sand = {f"aquifer_{name}": value for name, value in _USUAL["sand"].items()}
                changes |= _unless_given(sand)
    if soils:
        yield Doubt(
            DoubtKind.DRAINED_CLAY,
            f"Drained strength is taken for what may be clay or peat: {', '.join(soils)}.",
            frozenset({Reliance.UNDRAINED_SOIL}),
            inputs.place_of(PointKind.INNER_TOE),
            changing(**changes),
        )


def textbook_friction(inputs: ProfileInputs) -> Iterator[Doubt]:
    keyed = ("core_friction_angle", "cover_friction_angle", "aquifer_friction_angle")
    if any("dilatancy_angle" not in s.given and s.given.keys() & keyed for s in _scenarios(inputs)):
        yield Doubt(
            DoubtKind.LEFT_OUT,
            "Without dilatancy_angle, friction is tan φ, where Dutch assessments take sin φ.",
            frozenset({"dilatancy_angle"}),
            inputs.place_of(PointKind.INNER_TOE),
            changing(dilatancy_angle=unless_given(0.0)),
            parameter="dilatancy_angle",
        )


def _scenarios(inputs: ProfileInputs) -> Iterator[ScenarioInputs]:
    return (s for each in inputs.on_each_soil({Reliance.SUBSOIL}) for s in each.scenarios)


def _unless_given(values: Mapping[str, Distribution]) -> dict[str, Change]:
    return {name: unless_given(plain(value)) for name, value in values.items()}


def _drained(scenario: ScenarioInputs) -> Iterator[tuple[str, dict[str, str]]]:
    """Each soil, with the names of its parameters."""
    kinds = ("unit_weight", "friction_angle", *UNDRAINED)
    keyed = ["core"] * ("clay_core" in scenario.given) + ["cover", "soft_layer"] * (
        not scenario.strata
    )
    soils = {key: {k: f"{key}_{k}" for k in kinds} for key in keyed}
    for stratum in scenario.strata:
        if not stratum.is_aquifer and not is_named_sand(stratum.soil):
            soils[stratum.soil] = {kind: of_soil(kind, stratum.soil) for kind in kinds}
    for soil, names in soils.items():
        if names["strength_ratio"] not in scenario.given and names["unit_weight"] in scenario.given:
            yield soil, names
