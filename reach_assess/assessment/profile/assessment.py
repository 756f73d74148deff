"""Assesses one mechanism on the profiles of a section."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from reach_assess.assessment.profile.branching import Estimator, estimate_groups, slide_case, split
from reach_assess.assessment.profile.candidates import (
    Candidate,
    candidates_of,
    exposure_of,
    without_outdone_exits,
)
from reach_assess.assessment.profile.outcomes import ProfileOutcome, ScenarioOutcome, total
from reach_assess.assessment.profile.ranking import estimate_ranked, searched
from reach_assess.assessment.profile.slide_exposure import Exposures
from reach_assess.assessment.profile.survival import with_past
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.mechanisms.damage import damage_parameters
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.mechanisms.waves.attack import has_no_waves
from reach_assess.reliability.distributions import Distribution


def assess_profiles(
    mechanism: Mechanism,
    profiles: Sequence[ProfileInputs],
    exposures: Exposures,
    negligible: float,
    estimator: Estimator,
    flood: Distribution | None = None,
) -> list[ProfileOutcome]:
    """Each profile on its worst soil. A `flood` takes the place of their own water levels."""
    soils = [inputs.on_each_soil(mechanism.relies_on()) for inputs in profiles]
    flat = {inputs: number for own in soils for number, inputs in enumerate(own)}
    outcomes = iter(_assess(mechanism, flat, exposures, negligible, estimator, flood))
    return [max(islice(outcomes, len(own)), key=_gravity) for own in soils]


def _gravity(outcome: ProfileOutcome) -> float:
    if outcome.no_data_reason:
        return -1.0 if outcome.skipped else math.inf
    return outcome.pf_judged


def _assess(
    mechanism: Mechanism,
    soils: Mapping[ProfileInputs, int],
    exposures: Exposures,
    negligible: float,
    estimator: Estimator,
    flood: Distribution | None,
) -> list[ProfileOutcome]:
    """Every scenario and exit point of every profile, intact and after a slide."""
    profiles = list(soils)
    no_data_reasons = [_no_data_reason(mechanism, inputs, exposures) for inputs in profiles]
    candidates = {
        scenario: list(
            candidates_of(mechanism, flood or level.distribution, inputs, scenario, exposures)
        )
        for inputs, no_data_reason in zip(profiles, no_data_reasons, strict=True)
        if not no_data_reason and (level := inputs.evidence.water_level)
        for scenario in inputs.scenarios
    }
    candidates = dict(
        zip(candidates, without_outdone_exits(list(candidates.values())), strict=True)
    )
    if isinstance(mechanism, SearchingMechanism):
        candidates = searched(mechanism, profiles, candidates)
    for inputs in (each for each in profiles if each.scenarios[0] in candidates):
        with_past(inputs, soils[inputs], [candidates[scenario] for scenario in inputs.scenarios])
    _estimate(profiles, candidates, negligible, estimator)
    return [
        ProfileOutcome(inputs, no_data_reason=no_data_reason)
        if no_data_reason
        else _outcome(inputs, candidates)
        for inputs, no_data_reason in zip(profiles, no_data_reasons, strict=True)
    ]


def _estimate(
    profiles: Sequence[ProfileInputs],
    by_scenario: Mapping[ScenarioInputs, Sequence[Candidate]],
    negligible: float,
    estimator: Estimator,
) -> None:
    candidates = [candidate for group in by_scenario.values() for candidate in group]
    if any(candidate.case.rough_betas for candidate in candidates):
        own = ([c for s in each.scenarios for c in by_scenario.get(s, ())] for each in profiles)
        estimate_ranked([group for group in own if group], negligible, estimator)
    else:
        groups = [split(candidate.case) for candidate in candidates]
        intact = estimate_groups(groups, [negligible] * len(groups), estimator)
        for candidate, branches in zip(candidates, intact, strict=True):
            candidate.intact = branches
    exposed = [(c, c.exposure) for c in candidates if c.exposure is not None]
    slides = estimate_groups(
        [split(slide_case(c.case, c.scenario, exposure)) for c, exposure in exposed],
        [
            max(total(c.intact), negligible) / max(exposure.probability, c.slides_judged)
            for c, exposure in exposed
        ],
        estimator,
    )
    for (candidate, _), branches in zip(exposed, slides, strict=True):
        candidate.slide = branches


def without_survival(
    outcomes: Sequence[ProfileOutcome],
    exposures: Exposures,
    negligible: float,
    estimator: Estimator,
) -> list[ProfileOutcome]:
    """The same profiles, as if nothing were known of their past."""
    candidates = {
        scenario.inputs: [
            Candidate(
                each.inputs,
                each.exit,
                replace(each.case, past=None),
                exposure_of(each.case.mechanism, each.inputs, exposures),
                each.slides_judged,
            )
            for each in (scenario, *scenario.other_exits)
        ]
        for outcome in outcomes
        for scenario in outcome.scenarios
    }
    _estimate([outcome.inputs for outcome in outcomes], candidates, negligible, estimator)
    return [_outcome(outcome.inputs, candidates) for outcome in outcomes]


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
    worst, *others = sorted(outcomes, key=lambda outcome: -outcome.pf_judged)
    return replace(worst, other_exits=tuple(others)) if others else worst


def _no_data_reason(mechanism: Mechanism, inputs: ProfileInputs, exposures: Exposures) -> str:
    if inputs.no_data_reason:
        return inputs.no_data_reason
    if inputs.evidence.water_level is None:
        return "no water levels apply"
    missing: dict[str, None] = {}
    for scenario in inputs.scenarios:
        if Reliance.WAVES in mechanism.relies_on() and has_no_waves(inputs.site, scenario.given):
            return (
                "no waves ([waves] has no rows for this section, or not 100 m of water at the toe)"
            )
        names = mechanism.parameters(scenario.given)
        if exposure_of(mechanism, scenario, exposures):
            names += damage_parameters(names, "channel_depth" in scenario.values)
        missing.update(dict.fromkeys(scenario.missing(names)))
    if not missing:
        return ""
    reason = inputs.profile.reason.rstrip(".")
    return f"no {', '.join(missing)}" + (f" ({reason})" if reason else "")
