"""Conditions a profile on the loads that it has held: P(failure and survival) / P(survival)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.candidates import Candidate, candidates_of
from reach_assess.assessment.profile.case import Case, HeldLoad, Past
from reach_assess.assessment.profile.searching import first_searches, search_design_points
from reach_assess.assessment.profile.survival_chance import survival_of
from reach_assess.catalogue.soil_layers import split_soil
from reach_assess.evidence.checks.levels import EVERY_YEAR, level_exceeded
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.evidence.record import Evidence
from reach_assess.evidence.resolution import resolve_inputs
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.mechanisms.flood_wave import FloodMechanism
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.project.history.model import PastFlood
from reach_assess.terrain.model import ProfilePoint

_IMPOSSIBLE = 1e-9
"""If survival is less likely than this, it contradicts the input and cannot sharpen it."""
_OF_THE_STORM = ("wave_height", "wave_period", "storm_duration")

ScenarioCases = tuple[float, Sequence[Case]]
"""A scenario's weight, and its case at each exit."""


def with_past(inputs: ProfileInputs, soil: int, groups: Sequence[Sequence[Candidate]]) -> None:
    """Give the candidates of each scenario their past. `soil` counts in `on_each_soil`."""
    evidence = inputs.evidence
    for scenario, group in enumerate(groups if evidence.counts_survival else ()):
        for candidate in group:
            if loads := tuple(_held_loads(inputs, soil, scenario, candidate)):
                past = Past(loads, evidence.setting.settings.computation.seed)
                candidate.case = replace(candidate.case, past=past)
    weights = (scenario.weight for scenario in inputs.scenarios)
    cases = [(w, [c.case for c in group]) for w, group in zip(weights, groups, strict=True)]
    for group, own in zip(groups, normalised(cases), strict=True):
        for candidate, case in zip(group, own, strict=True):
            candidate.case = case


def normalised(scenarios: Sequence[ScenarioCases]) -> list[list[Case]]:
    """Scenarios that would less likely have survived lose weight. Each exit goes by its own
    survival, which is the safe side: that the others held too could only help."""
    if not any(case.past for _, cases in scenarios for case in cases):
        return [list(cases) for _, cases in scenarios]
    chances = [[_chance(case) for case in cases] for _, cases in scenarios]
    whole = sum(weight * min(own) for (weight, _), own in zip(scenarios, chances, strict=True))

    def scaled(case: Case, chance: float, of_scenario: float) -> Case:
        past = case.past or Past((), 0)
        if not whole >= _IMPOSSIBLE:
            return replace(case, past=replace(past, loads=(), chance=0.0, scale=1.0, known={}))
        scale = of_scenario / whole / chance if chance else 0.0
        return replace(case, past=replace(past, chance=whole, scale=scale))

    return [
        [scaled(case, chance, min(own)) for case, chance in zip(cases, own, strict=True)]
        for (_, cases), own in zip(scenarios, chances, strict=True)
    ]


def _chance(case: Case) -> float:
    return sum(weight * survival_of(part).chance for weight, part in split(case, by_mode=False))


def survived_flood(inputs: ProfileInputs) -> PastFlood | None:
    evidence = inputs.evidence
    if evidence.water_level is None:
        return None
    return evidence.setting.history.survived_at(inputs.chainage, evidence.water_level.distribution)


def daily_level(inputs: ProfileInputs, scenario: ScenarioInputs) -> float:
    """The water at which the slopes are known to stand. Without a given level they are dry."""
    level, floods = _given_daily_level(inputs, scenario), inputs.evidence.water_level
    if level is not None and floods is not None:
        return min(level, level_exceeded(floods.distribution, EVERY_YEAR))
    if "inner_toe_level" in scenario.values and "crest_level" not in scenario.values:
        return scenario.mean("inner_toe_level")
    heights = (scenario.mean(n) for n in ("dike_height", "outer_height") if n in scenario.values)
    return scenario.mean("crest_level") - max(heights, default=0.0)


def _given_daily_level(inputs: ProfileInputs, scenario: ScenarioInputs) -> float | None:
    """Not one that the worst reading of a doubt has made up."""
    is_read = any(name == "daily_water_level" for name, _ in inputs.evidence.changes)
    return None if is_read else scenario.typed("daily_water_level")


def _held_loads(
    inputs: ProfileInputs, soil: int, number: int, candidate: Candidate
) -> Iterator[HeldLoad]:
    settings, mechanism = inputs.evidence.setting.settings, candidate.case.mechanism
    survived, as_it_is = settings.survived, inputs.before_measures or inputs
    scenario = as_it_is.scenarios[number]

    def case_of(earlier: ProfileInputs, loaded: Mechanism) -> Case | None:
        if earlier is inputs and loaded is mechanism:
            return candidate.case
        return _earlier_case(loaded, earlier, number, candidate.exit)

    is_daily = survived.daily if survived else None
    seeps = Reliance.CORE in mechanism.relies_on()
    if is_daily is None:
        is_known = _given_daily_level(as_it_is, scenario) is not None
        is_daily = is_known or not seeps
    is_daily = is_daily and mechanism.is_seen_to_stand and not is_ruled_out(candidate.case)
    if is_daily and (then := case_of(as_it_is, mechanism)):
        then, named = _without_traffic(then), survived.renewed if survived else ()
        renewed = frozenset(name for name in then.variables if split_soil(name)[0] in named)
        yield HeldLoad(then, daily_level(as_it_is, scenario), 0.0, renewed, is_daily=True)

    flood = survived_flood(inputs)
    if survived is None or flood is None or flood.level is None:
        return
    if why_flood_is_ignored(mechanism, inputs, scenario):
        return
    if survived.then:
        soils = as_it_was(inputs.evidence).on_each_soil(mechanism.relies_on())
        as_it_is = soils[min(soil, len(soils) - 1)]
    if then := case_of(as_it_is, _without_hydrograph(mechanism)):
        if "flood_duration" in then.values and flood.duration:
            then = then.with_values(flood_duration=flood.duration)
        if "traffic_load" not in survived.then:
            then = _without_traffic(then)
        renewed = frozenset(name for name in then.variables if not survived.lasts(name))
        yield HeldLoad(then, flood.level, flood.level_sd, renewed)


def is_ruled_out(case: Case) -> bool:
    """A clay core rules out failure by seepage through it, but not a slip."""
    return "clay_core" in case.values and Reliance.CORE in case.mechanism.relies_on()


def _without_traffic(then: Case) -> Case:
    """It is a design load, which the dike is not known to have carried."""
    return then.with_values(traffic_load=0.0) if "traffic_load" in then.values else then


def why_flood_is_ignored(
    mechanism: Mechanism, inputs: ProfileInputs, scenario: ScenarioInputs
) -> str:
    """A short flood proves little about a long one, and a calm one nothing about waves."""
    survived, flood = inputs.evidence.setting.settings.survived, survived_flood(inputs)
    if survived is None or flood is None:
        return ""
    names = _without_hydrograph(mechanism).parameters({*scenario.given, "wave_height"})
    if "flood_duration" in names and flood.duration is None:
        return "its duration"
    storm = [name for name in _OF_THE_STORM if name in names and name not in survived.then]
    return ", ".join(storm) if Reliance.WAVES in mechanism.relies_on() else ""


def _without_hydrograph(mechanism: Mechanism) -> Mechanism:
    if isinstance(mechanism, FloodMechanism) and mechanism.record:
        return _with_named_wave(mechanism)
    return mechanism


@lru_cache(maxsize=16)
def _with_named_wave(mechanism: FloodMechanism) -> FloodMechanism:
    """One object for all profiles, so that they are estimated together."""
    return type(mechanism)(**mechanism.model_dump(exclude={"hydrograph"}, exclude_unset=True))


@lru_cache(maxsize=256)
def as_it_was(evidence: Evidence) -> ProfileInputs:
    survived = evidence.setting.settings.survived
    assert survived is not None
    changes = {name: (lambda _, value=value: value) for name, value in survived.then.items()}
    return resolve_inputs(evidence.changed(changes))


def _earlier_case(
    mechanism: Mechanism, earlier: ProfileInputs, number: int, exit: ProfilePoint | None
) -> Case | None:
    """At the exit that is most like today's. That any one of them held is true evidence."""
    candidates = _earlier_candidates(mechanism, earlier, number)

    def unlikeness(candidate: Candidate) -> float:
        if exit is None or candidate.exit is None:
            return 0.0
        return float(
            np.hypot(candidate.exit.level - exit.level, (candidate.exit.offset - exit.offset) / 20)
        )

    return min(candidates, key=unlikeness).case if candidates else None


@lru_cache(maxsize=256)
def _earlier_candidates(
    mechanism: Mechanism, earlier: ProfileInputs, number: int
) -> list[Candidate]:
    scenario, floods = earlier.scenarios[number], earlier.evidence.water_level
    names = mechanism.parameters(scenario.given)
    if "flood_duration" in scenario.missing(names):  # The survived flood brings its own.
        scenario = scenario.with_values("", flood_duration=1.0)
    if floods is None or scenario.missing(names):
        return []
    candidates = list(candidates_of(mechanism, floods.distribution, earlier, scenario, {}))
    for candidate in candidates if isinstance(mechanism, SearchingMechanism) else ():
        candidate.case = search_design_points(first_searches([candidate.case])[0][0])
    return candidates
