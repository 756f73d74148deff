"""What a slide of a given length, or another repair time, does to a governing profile."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reach_assess.assessment.profile.branching import estimate_groups, slide_case, split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import Branch, ProfileOutcome, ScenarioOutcome, total
from reach_assess.assessment.profile.slide_exposure import Exposure, repair_years
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.slide_verdicts import first_harm
from reach_assess.evidence.inputs import ScenarioInputs
from reach_assess.layers.table import Row
from reach_assess.project.settings.flow_slide import FlowSlideSettings

_LOOSER = 4.0
"""Scenarios are for insight and give no verdict, so their error may be this much larger."""


@dataclass(frozen=True)
class _Variant:
    name: str
    repair_days: float
    length: float | None = None


def scenario_rows(assessment: SectionAssessment) -> Iterator[Row]:
    settings = assessment.inputs.settings.flow_slide
    for name, outcome in assessment.outcomes.items():
        governing = outcome.governing
        if settings is None or governing is None or not governing.leading_scenario.slide:
            continue
        variants = list(_variants(governing.leading_scenario.inputs, settings))
        for variant, (given_slide, pf) in zip(
            variants, _probabilities(assessment, governing, variants), strict=True
        ):
            yield {
                "section_id": assessment.section.section_id,
                "mechanism": name,
                "profile_id": governing.inputs.profile_id,
                "scenario": variant.name,
                "retrogression_length": variant.length,
                "repair_days": variant.repair_days,
                "pf_given_slide": min(given_slide, 1.0),
                "pf_profile": min(pf, 1.0),
            }


def _variants(inputs: ScenarioInputs, settings: FlowSlideSettings) -> Iterator[_Variant]:
    days, foreland = settings.repair_days, inputs.mean("foreland_width")
    for distance in settings.scenario_distances:
        if distance == "inner_crest":
            if (length := first_harm("overflow", inputs)) > foreland:
                yield _Variant("to the inner crest", days, length)
        else:
            name = f"to {distance:g} m from the outer toe"
            yield _Variant(name, days, max(foreland - distance, 0.0))
    for length in settings.scenario_lengths:
        yield _Variant(f"{length:g} m from the channel edge", days, length)
    for days in settings.scenario_repair_days:
        yield _Variant(f"repair in {days:g} days", days)


def _probabilities(
    assessment: SectionAssessment, profile: ProfileOutcome, variants: list[_Variant]
) -> Iterator[tuple[float, float]]:
    """For each variant, the probability given a slide, and the one with its chance counted in."""
    exposed = [
        (scenario, exposure)
        for scenario in profile.scenarios
        if isinstance(exposure := assessment.exposures.get(scenario.inputs), Exposure)
    ]
    as_assessed = (None, exposed[0][1].repair_years)
    fresh = [v for v in variants if (v.length, repair_years(v.repair_days)) != as_assessed]
    starts = {s: (_centres(s.intact), _centres(s.slide)) for s, _ in exposed}
    groups = [
        split(replace(_case(s, exposure, variant), starts=starts[s][variant.length is None]))
        for variant in fresh
        for s, exposure in exposed
    ]
    mechanism = profile.leading_branch.case.mechanism
    # What a variant adds is shown beside the intact probability, and needs no more digits.
    floor = max(profile.pf_intact, assessment.inputs.negligible(mechanism))
    estimator = assessment.inputs.estimator_within(_LOOSER)
    added = iter(estimate_groups(groups, [floor] * len(groups), estimator))
    for variant in variants:
        parts = [
            (s.inputs.weight * total(next(added) if variant in fresh else s.slide), e.probability)
            for s, e in exposed
        ]
        yield (
            profile.pf_intact + sum(part for part, _ in parts),
            profile.pf_intact + sum(part * p_slide for part, p_slide in parts),
        )


def _centres(branches: Sequence[Branch]) -> dict[str, dict[str, float]]:
    """Where each mode's failures were found. A variant's are near, which spares its pilots."""
    return {
        branch.case.mode or "": dict(zip(branch.case.axes, branch.estimate.centre, strict=True))
        for branch in sorted(branches, key=lambda branch: branch.probability)
        if branch.probability > 0
    }


def _case(scenario: ScenarioOutcome, exposure: Exposure, variant: _Variant) -> Case:
    length = exposure.length if variant.length is None else variant.length
    exposure = replace(exposure, length=length, repair_years=repair_years(variant.repair_days))
    return slide_case(scenario.case, scenario.inputs, exposure)
