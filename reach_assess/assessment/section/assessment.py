"""Assesses one section: every mechanism, on every profile."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial

from reach_assess.assessment.profile.assessment import assess_profiles, without_survival
from reach_assess.assessment.profile.branching import Estimator
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.slide_exposure import Exposures
from reach_assess.assessment.section.history import explained, survival_doubts, survival_notes
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.judgement import SectionOutcome, judge_section, with_doubts
from reach_assess.assessment.section.readings import (
    concerns_of,
    outcome_scorer,
    score_of,
    search_doubts,
)
from reach_assess.assessment.section.weighing import Balance
from reach_assess.evidence.checks.seepage_path import past_the_survey
from reach_assess.evidence.examination import doubts_after_measures, with_confirmation
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.standards.verdicts import Verdict
from reach_assess.terrain.model import Section

_LOOSER, _DECIDES_NOTHING = 2.0, 0.01
"""Other readings are bounds, and need fewer digits: least of all far under the target."""
_FAULTS: ContextVar[list[type] | None] = ContextVar("faults", default=None)


@dataclass(frozen=True, eq=False)
class SectionAssessment:
    inputs: SectionInputs
    outcomes: Mapping[str, SectionOutcome]
    exposures: Exposures = field(default_factory=dict)

    @property
    def section(self) -> Section:
        return self.inputs.section

    @property
    def key(self) -> dict[str, str]:
        """The columns that every row about this section starts with."""
        return {"reach_id": self.section.reach_id, "section_id": self.section.section_id}


def assess_section(inputs: SectionInputs, weigh: bool = True) -> SectionAssessment:
    """Without `weigh` the verdicts are those of the plain reading, and not fit to be shown."""
    settings, norm, water_level = inputs.settings, inputs.norm, inputs.water_level
    if inputs.no_data_reason or norm is None or water_level is None:
        return SectionAssessment(
            inputs,
            {
                m.name: SectionOutcome(
                    m,
                    (),
                    Verdict.NO_DATA,
                    (inputs.no_data_reason,),
                    norm.profile_target(m.name) if norm else None,
                )
                for m in settings.mechanisms
            },
        )
    exposures, outcomes = inputs.exposures_of(inputs.profiles), {}
    for mechanism in settings.mechanisms:
        assess = partial(
            _profile_outcomes, mechanism, inputs.estimator, inputs.negligible(mechanism)
        )
        profiles = assess(inputs.profiles, exposures)
        outcome = judge_section(mechanism, profiles, inputs.section.length, norm, exposures)
        if weigh and outcome.governing is not None:
            outcome = _weighed(_with_prior(outcome, inputs, exposures), inputs, exposures)
        outcomes[mechanism.name] = outcome
    return SectionAssessment(inputs, outcomes, exposures)


def _with_prior(
    outcome: SectionOutcome, inputs: SectionInputs, exposures: Exposures
) -> SectionOutcome:
    governing, prior = outcome.governing, None
    assert governing is not None and outcome.target is not None
    known = [each for each in outcome.profiles if not each.no_data_reason]
    if any(each.p_survival is not None for each in known):
        if all(each.survived_level is None for each in known):
            # Daily conditions take away most where they were least likely to be survived.
            known = [*dict.fromkeys([governing, min(known, key=lambda p: p.p_survival or 1.0)])]
        is_dear = isinstance(outcome.mechanism, SearchingMechanism)
        estimator = inputs.estimator_within(_LOOSER if is_dear else 1.0)
        priors = without_survival(known, exposures, inputs.negligible(outcome.mechanism), estimator)
        prior = max((p for p in priors if p.scenarios), key=lambda p: p.pf_judged, default=None)
    notes = (*survival_notes(governing, prior, outcome.target), *outcome.notes)
    return replace(outcome, prior=prior, notes=notes)


def _raised_later(
    outcome: SectionOutcome, inputs: SectionInputs, concerns: Collection[str]
) -> dict[ProfileInputs, list[Doubt]]:
    """The doubts that need the measures or the plain outcome."""
    raised = {
        profile: [
            *survival_doubts(each),
            *past_the_survey(profile),
            *doubts_after_measures(profile),
        ]
        for profile, each in zip(inputs.profiles, outcome.profiles, strict=True)
    }
    assert outcome.governing is not None and outcome.target
    own = dict(zip(inputs.profiles, outcome.profiles, strict=True))
    for profile, each in own.items() if outcome.verdict == Verdict.PASS else ():
        raised[profile] += search_doubts(each, outcome.mechanism, outcome.target, concerns)
    for found in explained(inputs.boils, inputs.profiles, outcome.mechanism):
        if found.profile is None:
            continue
        judged = own[found.profile] if own[found.profile].scenarios else outcome.governing
        if found.may_decide(judged.pf_judged / outcome.target):
            raised[found.profile].append(found.doubt())
    return {p: [with_confirmation(doubt, p) for doubt in own] for p, own in raised.items()}


def _weighed(
    outcome: SectionOutcome, inputs: SectionInputs, exposures: Exposures
) -> SectionOutcome:
    mechanism = outcome.mechanism
    assert outcome.target is not None
    estimator, negligible = inputs.estimator_within(_LOOSER), _DECIDES_NOTHING * outcome.target
    assess = partial(_profile_outcomes, mechanism, estimator, negligible)
    plain = {
        profile: score_of(each, mechanism)
        for profile, each in zip(inputs.profiles, outcome.profiles, strict=True)
        if each.skipped or not each.no_data_reason
    }
    scorer = outcome_scorer(mechanism, inputs, exposures, assess)
    concerns = concerns_of(mechanism, inputs)
    balance = Balance(plain, concerns, scorer, _raised_later(outcome, inputs, concerns))
    is_pass = outcome.verdict == Verdict.PASS
    return with_doubts(outcome, balance.of_a_pass() if is_pass else balance.of_a_failure())


def _profile_outcomes(
    mechanism: Mechanism,
    estimator: Estimator,
    negligible: float,
    profiles: Sequence[ProfileInputs],
    exposures: Exposures,
) -> list[ProfileOutcome]:
    try:
        return assess_profiles(mechanism, profiles, exposures, negligible, estimator)
    except Exception as fault:
        reason = describe_fault(fault)
        return [ProfileOutcome(profile, no_data_reason=reason) for profile in profiles]


@contextmanager
def noting_faults() -> Iterator[list[type]]:
    """The kinds of those that are described within the block."""
    noted: list[type] = []
    token = _FAULTS.set(noted)
    try:
        yield noted
    finally:
        _FAULTS.reset(token)


def describe_fault(fault: Exception) -> str:
    """A fault of ours costs only its own section. REACH_ASSESS_DEBUG lets it through instead."""
    if os.environ.get("REACH_ASSESS_DEBUG"):
        raise fault
    if (noted := _FAULTS.get()) is not None:
        noted.append(type(fault))
    return f"a fault in reach-assess ({type(fault).__name__}: {fault})"
