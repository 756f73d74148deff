"""A section's governing profile, assessed again with one parameter changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from reach_assess.assessment.profile.branching import estimate_groups, slide_case, split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import ProfileOutcome, ScenarioOutcome, total
from reach_assess.assessment.profile.slide_exposure import Exposure
from reach_assess.assessment.profile.survival import normalised
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.reliability.values import Value

_TARGET_COV, _MOST_SAMPLES = 0.03, 8192
"""Enough for β to within about 0.01, and a study takes dozens of estimates."""


@dataclass(frozen=True)
class Change:
    parameter: str
    new_value: Callable[[Value], Value]
    """From the value that a scenario has."""


def read_values(outcome: ProfileOutcome) -> dict[str, Value]:
    """What the profile's probability rests on, with the leading scenario's values on top."""
    values: dict[str, Value] = {}
    for scenario in (*outcome.scenarios, outcome.leading_scenario):
        if scenario.slide:
            known = scenario.inputs.values
            values |= {n: known[n] for n in scenario.slide[0].case.values if n in known}
        values |= scenario.case.values
    return values


def what_if(
    assessment: SectionAssessment, mechanism: str, changes: Sequence[Change]
) -> list[ProfileOutcome]:
    """An outcome for each change. The exit point and the frequency of slides stay as they were."""
    outcome, inputs = assessment.outcomes[mechanism], _less_exact(assessment.inputs)
    governing = outcome.governing
    assert governing is not None
    changed = [each for change in changes for each in _changed(governing.scenarios, change)]
    negligible = inputs.negligible(outcome.mechanism)
    groups = [split(scenario.case) for scenario in changed]
    intact = estimate_groups(groups, [negligible] * len(groups), inputs.estimator)

    own_changes = (change for change in changes for _ in governing.scenarios)
    slide_cases = [
        _after_slide(assessment, *pair) for pair in zip(changed, own_changes, strict=True)
    ]
    slides = estimate_groups(
        [split(case) if case else [] for case in slide_cases],
        [
            max(total(branches), negligible) / (scenario.p_slide or 1.0)
            for branches, scenario in zip(intact, changed, strict=True)
        ],
        inputs.estimator,
    )
    done = (
        replace(scenario, intact=before, slide=after)
        for scenario, before, after in zip(changed, intact, slides, strict=True)
    )
    return [
        ProfileOutcome(governing.inputs, tuple(next(done) for _ in governing.scenarios))
        for _ in changes
    ]


def _less_exact(inputs: SectionInputs) -> SectionInputs:
    settings = inputs.settings
    limits = {"target_cov": _TARGET_COV, "max_samples": _MOST_SAMPLES}
    computation = settings.computation.model_copy(update=limits)
    return replace(inputs, settings=replace(settings, computation=computation))


def _applied(case: Case, change: Change) -> Case:
    name = change.parameter
    if name not in case.values:
        return case
    return case.with_values(**{name: change.new_value(case.values[name])})


def _changed(scenarios: Sequence[ScenarioOutcome], change: Change) -> list[ScenarioOutcome]:
    cases = normalised([(s.inputs.weight, [_applied(s.case, change)]) for s in scenarios])
    return [replace(s, case=case) for s, [case] in zip(scenarios, cases, strict=True)]


def _after_slide(
    assessment: SectionAssessment, scenario: ScenarioOutcome, change: Change
) -> Case | None:
    exposure = assessment.exposures.get(scenario.inputs)
    if not scenario.slide or not isinstance(exposure, Exposure):
        return None
    case = slide_case(scenario.case, scenario.inputs, exposure)
    return case if change.parameter in scenario.case.values else _applied(case, change)
