"""Assesses one section: every mechanism, on every profile."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from reach_assess.assessment.profile.assessment import assess_profiles
from reach_assess.assessment.profile.branching import Estimator
from reach_assess.assessment.profile.classic_methods import estimate_by_method
from reach_assess.assessment.profile.outcomes import ProfileOutcome, SectionOutcome
from reach_assess.assessment.profile.slide_exposure import Exposures, find_exposures
from reach_assess.assessment.section.judgement import judge_section
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.mechanisms.base import Mechanism
from reach_assess.project.settings.document import Settings
from reach_assess.project.water.loading import SectionWaterLevel
from reach_assess.reliability.distributions import Distribution
from reach_assess.standards.budgets import Norm
from reach_assess.standards.verdicts import Verdict
from reach_assess.terrain.model import Section

_NEGLIGIBLE_SHARE = 1e-3
"""A probability this far under its target and the signal value is not worth refining."""


@dataclass(frozen=True, eq=False)
class SectionInputs:
    section: Section
    profiles: tuple[ProfileInputs, ...]
    norm: Norm | None
    water_level: SectionWaterLevel | None
    settings: Settings
    fault: str = ""

    @property
    def no_data_reason(self) -> str:
        """Why nothing at all can be assessed here; empty if something can."""
        if self.fault:
            return f"Not assessed: {self.fault}."
        if self.norm is None:
            return "The trajectory has no norm."
        if self.water_level is None:
            return "No water levels apply to this section."
        return "" if self.profiles else "No profile lies in this section."

    @property
    def estimator(self) -> Estimator:
        return self.estimator_within(1.0)

    def estimator_within(self, looser: float) -> Estimator:
        accuracy, methods = self.settings.computation.accuracy, self.settings.reliability
        accuracy = replace(accuracy, target_cov=looser * accuracy.target_cov)
        return partial(estimate_by_method, accuracy=accuracy, settings=methods)

    def negligible(self, mechanism: Mechanism) -> float:
        assert self.norm is not None
        return _NEGLIGIBLE_SHARE * min(self.norm.profile_target(mechanism.name), self.norm.signal)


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


def assess_section(inputs: SectionInputs) -> SectionAssessment:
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
    length = inputs.section.length
    exposures: Exposures = {}
    if settings.flow_slide is not None:
        seed = settings.computation.seed
        exposures = find_exposures(inputs.profiles, length, settings.flow_slide, seed)
    outcomes = {}
    for mechanism in settings.mechanisms:
        profiles = _profile_outcomes(mechanism, water_level.distribution, inputs, exposures)
        outcomes[mechanism.name] = judge_section(
            mechanism, profiles, length, norm, water_level, exposures
        )
    return SectionAssessment(inputs, outcomes, exposures)


def _profile_outcomes(
    mechanism: Mechanism, water_level: Distribution, inputs: SectionInputs, exposures: Exposures
) -> list[ProfileOutcome]:
    try:
        return assess_profiles(
            mechanism,
            water_level,
            inputs.profiles,
            exposures,
            inputs.negligible(mechanism),
            inputs.estimator,
        )
    except Exception as fault:
        no_data_reason = describe_fault(fault)
        return [
            ProfileOutcome(profile, no_data_reason=no_data_reason) for profile in inputs.profiles
        ]


def describe_fault(fault: Exception) -> str:
    """A fault of ours costs only its own section. REACH_ASSESS_DEBUG lets it through instead."""
    if os.environ.get("REACH_ASSESS_DEBUG"):
        raise fault
    return f"a fault in reach-assess ({type(fault).__name__}: {fault})"
