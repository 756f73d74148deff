"""A project's sensitivity: what to measure where it fails, and multipliers where it is worst."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.standards.verdicts import Verdict
from reach_assess.studies.multipliers import MultiplierStudy, multiplier_study
from reach_assess.studies.worth_measuring import Worth, worth_measuring


@dataclass(frozen=True)
class Ranking:
    reach_id: str
    section_id: str
    mechanism: str
    worths: Sequence[Worth]


@dataclass
class Sensitivity:
    rankings: list[Ranking] = field(default_factory=list)
    studies: list[MultiplierStudy] = field(default_factory=list)
    without_data: list[str] = field(default_factory=list)
    """The sections for which some mechanism has no probability."""


def study_sensitivity(
    assessments: Iterable[SectionAssessment],
    study_all: bool,
    parameters: Sequence[str] = (),
    multipliers: Sequence[float] = (),
) -> Sensitivity:
    """Multipliers are tried on each mechanism's weakest section, or with `study_all` on all."""
    found = Sensitivity()
    weakest: dict[object, tuple[float, SectionAssessment, str]] = {}
    for assessment in assessments:
        section = assessment.section
        if any(outcome.governing is None for outcome in assessment.outcomes.values()):
            found.without_data.append(section.section_id)
        for name, outcome in assessment.outcomes.items():
            if outcome.governing is None or outcome.target is None:
                continue
            if outcome.verdict == Verdict.FAIL:
                worths = worth_measuring(assessment, name)
                found.rankings.append(Ranking(section.reach_id, section.section_id, name, worths))
            contest = (section.section_id, name) if study_all else name
            use = outcome.governing.pf_judged / outcome.target
            if contest not in weakest or use > weakest[contest][0]:
                weakest[contest] = (use, assessment, name)
    found.studies = [
        multiplier_study(assessment, name, parameters, multipliers)
        for _, assessment, name in weakest.values()
    ]
    return found
