"""The little that is kept of each section, for judging its trajectory."""

from collections.abc import Mapping
from dataclasses import dataclass

from reach_assess.assessment.profile.slide_exposure import Exposure
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.judgement import SectionOutcome
from reach_assess.assessment.section.profile_series import ProfileSeries, series_of
from reach_assess.assessment.section.weighing import Decision
from reach_assess.standards.verdicts import DoubtEffect, Verdict


@dataclass(frozen=True)
class MechanismSummary:
    verdict: Verdict
    pf_section: float | None = None
    pf_intact: float = 0.0
    """The section's probability without slides."""
    slide_share: float = 0.0
    """What slides add. It is a rate times a length, so the cut into sections does not matter."""
    budget_use: float | None = None
    leaves_slides_out: bool = False
    series: ProfileSeries | None = None
    decisions: tuple[Decision, ...] = ()

    @property
    def is_undecided(self) -> bool:
        return any(decision.effect == DoubtEffect.UNDECIDED for decision in self.decisions)


@dataclass(frozen=True)
class SectionSummary:
    section_id: str
    start_m: float
    end_m: float
    mechanisms: Mapping[str, MechanismSummary]
    slides: MechanismSummary | None = None
    """Flow slides at level 1, where the project has them."""

    @property
    def length(self) -> float:
        return self.end_m - self.start_m

    @property
    def decisions(self) -> list[tuple[str, Decision]]:
        """Each with its mechanism."""
        parts = {**self.mechanisms, **({"flow_slide": self.slides} if self.slides else {})}
        return [(name, decision) for name, part in parts.items() for decision in part.decisions]

    def covered(self, mechanism: str) -> float:
        """Metres with a result. A section that fails may still lack some of its profiles."""
        series = self.mechanisms[mechanism].series
        return series.covered if series else 0.0

    def has_whole_result(self, mechanism: str) -> bool:
        return self.covered(mechanism) >= self.length * (1 - 1e-9)


def summarise(assessment: SectionAssessment, slides: MechanismSummary | None) -> SectionSummary:
    section = assessment.section
    unsurveyed = slides is not None and slides.leaves_slides_out
    mechanisms = {
        name: _summarise(assessment, outcome, unsurveyed and outcome.mechanism.feels_slides)
        for name, outcome in assessment.outcomes.items()
    }
    return SectionSummary(section.section_id, section.start_m, section.end_m, mechanisms, slides)


def _summarise(
    assessment: SectionAssessment, outcome: SectionOutcome, leaves_slides_out: bool
) -> MechanismSummary:
    norm, length = assessment.inputs.norm, assessment.section.length
    if outcome.governing is None or outcome.target is None or norm is None:
        return MechanismSummary(outcome.verdict)
    assessed = [profile for profile in outcome.profiles if not profile.no_data_reason]
    factor = norm.budgets[outcome.mechanism.name].section_factor(length)
    rate = sum(
        scenario.inputs.weight * exposure.frequency * branch.probability
        for profile in assessed
        for scenario in profile.scenarios
        if isinstance(exposure := assessment.exposures.get(scenario.inputs), Exposure)
        for branch in scenario.slide
    )
    return MechanismSummary(
        outcome.verdict,
        outcome.pf_section,
        min(1.0, factor * max(profile.pf_intact for profile in assessed)),
        rate / len(assessed) * length / 1000,
        outcome.governing.pf_judged / outcome.target,
        leaves_slides_out,
        series_of(assessment.section, outcome.profiles),
        outcome.weighing.decisions,
    )
