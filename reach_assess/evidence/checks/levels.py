"""Levels that cannot all be true, as after a wrong datum, unit or sign."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.evidence.record import (
    Doubt,
    Reading,
    at_least,
    at_most,
    changing,
    dropped,
    unbounded,
)
from reach_assess.mechanisms.base import GRAVITY, Reliance
from reach_assess.mechanisms.waves.covers import COVERS
from reach_assess.mechanisms.waves.revetment import Revetment
from reach_assess.reliability.distributions import Distribution
from reach_assess.terrain.model import PointKind

EVERY_YEAR = 0.99
"""No everyday level is higher than the one that the year's highest water passes this often."""

_GREATEST_FREEBOARD_M = 12.0
_POLDER_ABOVE_M, _POLDER_BELOW_M = 0.5, 3.0
_SAND_ABOVE_THE_TOE_M = 1.0
TIGHTEST_SAND = 1e-6
"""m/s. A core that lets more water through is no clay."""
STEEPEST_WAVES, _USUAL_STEEPNESS = 0.08, 0.03
"""Height over deep-water length. A wind sea breaks at about 0.06."""
_ROUGHEST = {"grass": 0.9, "asphalt": 0.9}
_ROUGHEST_STONE = 0.7
"""Influence factors. Only loose rock, which is none of the covers, is rougher."""
_TOP_ABOVE_THE_CREST_M = 2.0
_FOOT_TOLERANCE_M = 0.3

_Finding = tuple[str, str, Reading]
"""The parameter, if any; what was found; and the worst reading."""


@lru_cache(maxsize=1024)
def level_exceeded(distribution: Distribution, probability: float) -> float:
    return float(distribution.exceeded_with(probability))


def level_doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    found: dict[str, Doubt] = {}
    for scenario in inputs.scenarios:
        for kind, findings in (
            (DoubtKind.LEVELS_OUT_OF_ORDER, _against_the_floods(inputs, scenario)),
            (DoubtKind.LEVELS_OUT_OF_ORDER, _against_the_ground(inputs, scenario)),
            (DoubtKind.CONTRADICTS_INPUT, _among_the_layers(inputs, scenario)),
        ):
            for name, finding, worst in findings:
                concerns = frozenset({name or Reliance.ANYTHING})
                if name.removesuffix("_top") in COVERS:
                    # Only a revetment reads this, and it reads no top for its last cover.
                    concerns = frozenset({"storm_duration"})
                best = unbounded if worst is unbounded else None
                place = inputs.place_of(PointKind.INNER_TOE)
                found.setdefault(name, Doubt(kind, finding, concerns, place, worst, best, name))
    return iter(found.values())


def _toe_levels(scenario: ScenarioInputs) -> list[float]:
    heights = [name for name in ("dike_height", "outer_height") if name in scenario.values]
    if "crest_level" not in scenario.values:
        return []
    return [scenario.mean("crest_level") - scenario.mean(name) for name in heights]


def _against_the_floods(inputs: ProfileInputs, scenario: ScenarioInputs) -> Iterator[_Finding]:
    evidence = inputs.evidence
    if evidence.water_level is None or evidence.norm is None:
        return
    floods = evidence.water_level.distribution
    flood, yearly = (level_exceeded(floods, p) for p in (evidence.norm.lower_limit, EVERY_YEAR))
    at_the_norm = f"The water at the norm, {flood:.2f} m,"
    # One ramp or cut says nothing of a datum, so measured levels are those of the whole section.
    toes = _toe_levels(scenario)
    if evidence.setting.lowest_toe is not None:
        toes = [evidence.setting.lowest_toe]
    crests = [*evidence.setting.crest_levels]
    if (typed := scenario.typed("crest_level")) is not None:
        crests = [typed]
    if toes and flood < min(toes):
        yield "", f"{at_the_norm} stays under the toes, at {min(toes):.2f} m.", unbounded
    elif crests and min(crests) > flood + _GREATEST_FREEBOARD_M:
        yield "", f"{at_the_norm} stays {min(crests) - flood:.0f} m under the crest.", unbounded
    elif crests and max(crests) < yearly:
        yield "", f"The water passes the crest, at {max(crests):.2f} m, every year.", unbounded
    for name in ("polder_level", "exit_level", "inner_toe_level"):
        level = scenario.typed(name)
        if level is not None and level > flood and not (toes and name == "polder_level"):
            yield name, f"{at_the_norm} stays under {name}, {level:.2f} m.", unbounded
    if (ebb := scenario.typed("ebb_level")) is not None and ebb > level_exceeded(floods, 0.5):
        finding = f"ebb_level, {ebb:.2f} m, lies above an ordinary year's highest water."
        yield "ebb_level", finding, changing(ebb_level=dropped)


def _against_the_ground(inputs: ProfileInputs, scenario: ScenarioInputs) -> Iterator[_Finding]:
    for name, value in inputs.profile.geometry.items():
        if name.endswith("_height") and value > CATALOGUE[name].plausible[1]:
            yield "", f"{name} is measured as {value:.0f} m, which is not plausible.", unbounded
    exits = [point.level for point in inputs.profile.exits]
    if "dike_height" in scenario.values:
        exits += _toe_levels(scenario)[:1]
    if not exits and "exit_level" in scenario.values:
        exits = [scenario.mean("exit_level")]
    if not exits:
        return
    lowest, highest = min(exits), max(exits)
    polder = scenario.typed("polder_level")
    if polder is not None and not lowest - _POLDER_BELOW_M < polder < highest + _POLDER_ABOVE_M:
        finding = f"polder_level is {polder:.2f} m, and the land lies at {highest:.2f} m."
        yield "polder_level", finding, changing(polder_level=lambda _: lowest)
    if (sand := scenario.typed("aquifer_top")) is not None:
        finding = f"aquifer_top is {sand:.2f} m, and the land lies at {highest:.2f} m."
        if lowest - sand > CATALOGUE["cover_thickness"].plausible[1]:
            yield "aquifer_top", finding, unbounded
        elif sand > highest + _SAND_ABOVE_THE_TOE_M and "aquifer_friction_angle" in scenario.values:
            # To piping that is the worst there is. To a slip it puts sand in the cover's place.
            yield "aquifer_friction_angle", finding, unbounded


def _among_the_layers(inputs: ProfileInputs, scenario: ScenarioInputs) -> Iterator[_Finding]:
    permeability = scenario.typed("core_permeability")
    if "clay_core" in scenario.given and permeability and permeability > TIGHTEST_SAND:
        finding = f"The core is said to be clay, and its permeability is {permeability:.1g} m/s."
        yield "clay_core", finding, changing(clay_core=dropped)
    resists = scenario.typed("core_resistance")
    if resists and permeability and permeability > TIGHTEST_SAND:
        finding = (
            f"core_resistance is that of clay, and core_permeability is {permeability:.1g} m/s."
        )
        yield "core_resistance", finding, changing(core_resistance=lambda _: 0.0)
    elif resists and "sand_core" in scenario.given:
        finding = "core_resistance is that of clay, and the core is said to be sand."
        yield "core_resistance", finding, changing(core_resistance=lambda _: 0.0)
    behind, daily = scenario.typed("groundwater_base_level"), scenario.typed("daily_water_level")
    if behind is not None and daily is not None and behind < daily - _FOOT_TOLERANCE_M:
        finding = f"groundwater_base_level, {behind:.2f} m, lies under daily_water_level."
        yield "groundwater_base_level", finding, changing(groundwater_base_level=at_least(daily))
    yield from _steep_waves(scenario)
    if len(_toe_levels(scenario)) < 2:
        return
    if not scenario.missing(("soft_layer_top", "soft_layer_bottom")) and (
        finding := _soft_layer(scenario)
    ):
        yield "soft_layer_top", finding, unbounded
    for mechanism in inputs.evidence.setting.settings.mechanisms:
        if isinstance(mechanism, Revetment):
            yield from _covers(mechanism, scenario)


def usual_period(height: Metres) -> Array:
    return np.sqrt(2 * np.pi * height / (GRAVITY * _USUAL_STEEPNESS))


def _steep_waves(scenario: ScenarioInputs) -> Iterator[_Finding]:
    """A period that is too short, or swapped with the height, takes most of the run-up away."""
    height, period = scenario.typed("wave_height"), scenario.typed("wave_period")
    if height and period and 2 * np.pi * height / (GRAVITY * period**2) > STEEPEST_WAVES:
        usual = float(usual_period(np.array(height)))
        finding = f"Waves of {height:g} m cannot have a peak period as short as {period:g} s."
        yield "wave_period", finding, changing(wave_period=at_least(usual))


def _soft_layer(scenario: ScenarioInputs) -> str:
    """A soft layer that the other layers leave no room for would vanish unseen."""
    top, bottom = scenario.mean("soft_layer_top"), scenario.mean("soft_layer_bottom")
    toes = _toe_levels(scenario)
    sand = scenario.mean("aquifer_top") if "aquifer_top" in scenario.values else -np.inf
    if "cover_thickness" in scenario.values:
        sand = toes[0] - scenario.mean("cover_thickness")
    if top == bottom:
        return ""
    if top < bottom:
        return "soft_layer_top lies under soft_layer_bottom; both are levels, and not depths."
    if bottom >= max(toes):
        return "The soft layer lies above both toes; its top and bottom are levels."
    return f"The soft layer lies under the aquifer's top, at {sand:.2f} m." if top <= sand else ""


def _covers(revetment: Revetment, scenario: ScenarioInputs) -> Iterator[_Finding]:
    """Levels that would do away with a cover, or with its uplift, unseen."""
    crest = scenario.mean("crest_level")
    bottom = toe = _toe_levels(scenario)[1]
    roughness = scenario.typed("slope_roughness")
    tops = [scenario.typed(f"{cover}_top") for cover in revetment.covers[:-1]]
    to_the_crest = (
        c for c, top in zip(revetment.covers, tops, strict=False) if (top or 0) >= crest
    )
    highest, last = next(to_the_crest, revetment.covers[-1]), revetment.covers[-1]
    if (
        last != "grass"
        and (end := scenario.typed(f"{last}_top")) is not None
        and end < crest - _FOOT_TOLERANCE_M
    ):
        finding = f"{last}_top is {end:.2f} m, and covers names nothing above it."
        yield f"{last}_top", finding, unbounded
    for other in sorted(COVERS.keys() - set(revetment.covers)):
        end = scenario.typed(f"{other}_top")
        if end is not None and end > toe:
            under = (c for c, top in zip(revetment.covers, tops, strict=False) if (top or 0) >= end)
            # Grass in the place of a hard cover errs on the safe side.
            if (instead := next(under, last)) != "grass":
                finding = f"{other}_top is {end:.2f} m, and covers has {instead} there."
                yield f"{other}_top", finding, unbounded
    if roughness and roughness < _ROUGHEST.get(highest, _ROUGHEST_STONE):
        finding = f"slope_roughness is {roughness:g}, and the highest cover is a smooth one."
        yield "slope_roughness", finding, changing(slope_roughness=dropped)
    for cover in revetment.covers:
        name = f"{cover}_top"
        is_last = cover == revetment.covers[-1]
        top = crest if is_last or name not in scenario.values else min(scenario.mean(name), crest)
        if toe < top < bottom:
            yield name, f"{name} lies under the top of the cover below it.", unbounded
        if not is_last and (given := scenario.typed(name) or 0.0) > crest + _TOP_ABOVE_THE_CREST_M:
            finding = f"{name} is {given:.2f} m, and the crest lies at {crest:.2f} m."
            yield name, finding, changing(**{name: lambda _: toe})
        foot = scenario.typed("asphalt_foot_level")
        has_foot = "asphalt_foot_level" in COVERS[cover].parameters
        if has_foot and foot is not None and bottom < top <= foot:
            finding = f"asphalt_foot_level lies above the top of the {cover}."
            yield "asphalt_foot_level", finding, unbounded
        elif has_foot and foot is not None and bottom + _FOOT_TOLERANCE_M < foot < top:
            finding = f"asphalt_foot_level is {foot:.2f} m, and its cover starts at {bottom:.2f} m."
            yield "asphalt_foot_level", finding, changing(asphalt_foot_level=at_most(bottom))
        bottom = max(bottom, top)
