"""Assesses one mechanism on the profiles of a section."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from reach_assess.assessment.profile.branching import Estimator, estimate_groups, slide_case, split
from reach_assess.assessment.profile.candidates import (
    Candidate,
    candidates_of,
    exposure_of,
    searched,
    without_outdone_exits,
)
from reach_assess.assessment.profile.outcomes import ProfileOutcome, ScenarioOutcome, total
from reach_assess.assessment.profile.slide_exposure import Exposures
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.damage import damage_parameters
from reach_assess.mechanisms.input_checks import ChecksInput
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.reliability.distributions import Distribution


def assess_profiles(
    mechanism: Mechanism,
    water_level: Distribution,
    profiles: Sequence[ProfileInputs],
    exposures: Exposures,
    negligible: float,
    estimator: Estimator,
) -> list[ProfileOutcome]:
    """Every scenario and exit point of every profile, intact and after a slide."""
    no_data_reasons = [_no_data_reason(mechanism, inputs, exposures) for inputs in profiles]
    candidates = {
        scenario: list(candidates_of(mechanism, water_level, inputs, scenario, exposures))
        for inputs, no_data_reason in zip(profiles, no_data_reasons, strict=True)
        if not no_data_reason
        for scenario in inputs.scenarios
    }
    candidates = dict(
        zip(candidates, without_outdone_exits(list(candidates.values())), strict=True)
    )
    if isinstance(mechanism, SearchingMechanism):
        candidates = searched(mechanism, profiles, candidates)
    flat = [candidate for group in candidates.values() for candidate in group]
    intact = estimate_groups([split(c.case) for c in flat], [negligible] * len(flat), estimator)
    for candidate, branches in zip(flat, intact, strict=True):
        candidate.intact = branches

    exposed = [(c, c.exposure) for c in flat if c.exposure is not None]
    slides = estimate_groups(
        [split(slide_case(c.case, c.scenario, exposure)) for c, exposure in exposed],
        [max(total(c.intact), negligible) / exposure.probability for c, exposure in exposed],
        estimator,
    )
    for (candidate, _), branches in zip(exposed, slides, strict=True):
        candidate.slide = branches
    return [
        ProfileOutcome(inputs, no_data_reason=no_data_reason)
        if no_data_reason
        else _outcome(inputs, candidates)
        for inputs, no_data_reason in zip(profiles, no_data_reasons, strict=True)
    ]


def _outcome(
    inputs: ProfileInputs, candidates: Mapping[ScenarioInputs, Sequence[Candidate]]
) -> ProfileOutcome:
    if inputs.scenarios[0] not in candidates:
        return ProfileOutcome(
            inputs, no_data_reason="not among the likely governing profiles", skipped=True
        )
    by_scenario = [[c.outcome() for c in candidates[scenario]] for scenario in inputs.scenarios]
    if any(math.isnan(outcome.pf) for outcomes in by_scenario for outcome in outcomes):
        return ProfileOutcome(
            inputs, no_data_reason="the model or the method finds no answer for these values"
        )
    return ProfileOutcome(inputs, tuple(map(_at_worst_exit, by_scenario)))


def _at_worst_exit(outcomes: Sequence[ScenarioOutcome]) -> ScenarioOutcome:
    worst, *others = sorted(outcomes, key=lambda outcome: -outcome.pf)
    return replace(worst, other_exits=tuple(others)) if others else worst


def _no_data_reason(mechanism: Mechanism, inputs: ProfileInputs, exposures: Exposures) -> str:
    if inputs.no_data_reason:
        return inputs.no_data_reason
    missing: dict[str, None] = {}
    checks = mechanism if isinstance(mechanism, ChecksInput) else ChecksInput()
    for scenario in inputs.scenarios:
        if no_data_reason := checks.missing_input(inputs.site, scenario.given):
            return no_data_reason
        names = mechanism.parameters(scenario.given)
        if exposure_of(mechanism, scenario, exposures):
            names += damage_parameters(names, "channel_depth" in scenario.values)
        missing.update(dict.fromkeys(scenario.missing(names)))
        if not missing and (no_data_reason := checks.contradiction(scenario.mean, names)):
            return no_data_reason
    if not missing:
        return ""
    reason = inputs.profile.reason.rstrip(".")
    return f"no {', '.join(missing)}" + (f" ({reason})" if reason else "")
