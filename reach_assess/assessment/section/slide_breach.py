"""Slides that take the crest, where no mechanism of height is run to count them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from reach_assess.arrays import Metres
from reach_assess.assessment.profile.assessment import assess_profiles
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.slide_exposure import Exposure, Exposures
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.readings import concerns_of, outcome_scorer, score_of
from reach_assess.assessment.section.weighing import Balance, Weighing
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.standards.verdicts import Verdict, judge


class _OpenGap(Overflow):
    """No sod is left on a scar, so any water that gets over it is a breach."""

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        return ("crest_level",)

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        return {"overflow": draw.crest_level}


@dataclass(frozen=True)
class SlideBreach:
    verdict: Verdict
    pf: float
    """In the section, in a year."""
    weighing: Weighing


def judge_breach(assessment: SectionAssessment) -> SlideBreach | None:
    """Against the section's share of the height budget. None where that is not needed."""
    inputs, mechanism = assessment.inputs, _OpenGap()
    run = {
        name
        for o in assessment.outcomes.values()
        for name in (o.mechanism.name, *o.mechanism.includes)
    }
    if not run or mechanism.name in run or inputs.no_data_reason or inputs.norm is None:
        return None
    plain = _what_slides_add(inputs, inputs.profiles, assessment.exposures)
    known = [outcome for outcome in plain if not outcome.no_data_reason]
    pf = max((outcome.slide_share for outcome in known), default=0.0)
    target = inputs.norm.profile_target(mechanism.name)
    verdict = judge(max((outcome.pf_judged for outcome in known), default=0.0), target)
    if verdict == Verdict.PASS and len(known) < len(plain):
        # Without the dike's shape, only slides that stop short of it are surely harmless.
        stretch = inputs.norm.target_length(mechanism.name) / 1000
        reaching = (
            e.frequency
            * stretch
            * float(e.length_distribution.exceedance(s.mean("foreland_width")))
            for s, e in assessment.exposures.items()
            if isinstance(e, Exposure)
        )
        verdict = Verdict.PASS if max(reaching, default=0.0) <= target else Verdict.NO_DATA
        return SlideBreach(verdict, pf, Weighing())
    balance = Balance(
        {
            profile: score_of(o, mechanism)
            for profile, o in zip(inputs.profiles, plain, strict=True)
            if not o.no_data_reason
        },
        concerns_of(mechanism, inputs),
        outcome_scorer(
            mechanism, inputs, assessment.exposures, lambda p, e: _what_slides_add(inputs, p, e)
        ),
    )
    weighing = balance.of_a_pass() if verdict == Verdict.PASS else balance.of_a_failure()
    return SlideBreach(weighing.applied_to(verdict), pf, weighing)


def _what_slides_add(
    inputs: SectionInputs, profiles: Sequence[ProfileInputs], exposures: Exposures
) -> list[ProfileOutcome]:
    mechanism = _OpenGap()
    negligible = inputs.negligible(mechanism)
    outcomes = assess_profiles(mechanism, profiles, exposures, negligible, inputs.estimator)
    return [
        replace(outcome, scenarios=tuple(replace(s, intact=()) for s in outcome.scenarios))
        for outcome in outcomes
    ]
