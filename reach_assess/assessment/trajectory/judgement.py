"""Judges a trajectory from the summaries of its sections."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reach_assess.assessment.rows.sections import WITHOUT_WAVES, as_multi_line, counted
from reach_assess.assessment.section.summary import MechanismSummary, SectionSummary
from reach_assess.assessment.trajectory.probabilities import (
    Figures,
    mechanism_figures,
    total_figures,
)
from reach_assess.assessment.trajectory.system import TrajectorySystem, assess_system
from reach_assess.assessment.trajectory.system_tables import system_tables
from reach_assess.layers.table import Row, Table
from reach_assess.layers.trajectory import REACH_MECHANISMS, REACHES
from reach_assess.project.loading import Project
from reach_assess.project.settings.document import Settings
from reach_assess.standards.budgets import SLIDE_SHARE, Norm
from reach_assess.standards.categories import grade, mechanism_category_2017
from reach_assess.standards.verdicts import Verdict, judge
from reach_assess.terrain.model import Reach

_WHOLE = 1 - 1e-9
_WHOLE_LINE = 0.99
_UNCONFIRMED = "Some correlations along the line are unconfirmed."
_NO_NORM = "The trajectory has no norm."


def trajectory_tables(
    project: Project, reach: Reach, sections: Sequence[SectionSummary]
) -> Iterator[Table]:
    settings, norm = project.settings, project.norms.get(reach.reach_id)
    system = assess_system(project, reach, sections)
    figures = {}
    if norm is not None:
        figures = {
            m.name: mechanism_figures(
                [section.mechanisms[m.name] for section in sections],
                norm.budgets[m.name],
                system.by_name[m.name],
            )
            for m in settings.mechanisms
            if m.name in system.by_name
        }
    trajectory = _Trajectory(sections, norm, settings, system, figures)
    rows = {m.name: trajectory.mechanism_row(m.name) for m in settings.mechanisms}
    if settings.flow_slide is not None:
        rows["flow_slide"] = _slide_row(sections, norm)
    key = {"reach_id": reach.reach_id}
    yield Table.from_rows(
        REACH_MECHANISMS, [{**key, "mechanism": name, **row} for name, row in rows.items()]
    )
    row = {**key, "geometry": as_multi_line(reach.line), **trajectory.total_row()}
    yield Table.from_rows(REACHES, [row], project.layout.crs)
    yield from system_tables(project, reach, sections, system)


@dataclass(frozen=True, eq=False)
class _Trajectory:
    sections: Sequence[SectionSummary]
    norm: Norm | None
    settings: Settings
    system: TrajectorySystem
    figures: Mapping[str, Figures]
    """Of each mechanism that has a result somewhere."""

    @property
    def length(self) -> float:
        return sum(section.length for section in self.sections)

    def mechanism_row(self, name: str) -> Row:
        norm = self.norm
        fraction = min(1.0, sum(section.covered(name) for section in self.sections) / self.length)
        row: Row = {"assessed_fraction": fraction, "verdict": str(Verdict.NO_DATA)}
        if norm is None:
            return {**row, "note": _NO_NORM}
        row.update(
            target=norm.trajectory_target(name),
            share=norm.budgets[name].share,
            length_factor=norm.length_factor(name),
        )
        if name not in self.figures:
            return {**row, "note": "No section could be assessed."}
        figures, parts = self.figures[name], [s.mechanisms[name] for s in self.sections]
        notes = [*self._coverage_notes(fraction), _UNCONFIRMED, *figures.notes]
        if any(part.leaves_slides_out for part in parts):
            notes.insert(0, "Leaves flow slides out where they have no data.")
        judged = figures.judged(self.settings.system)
        withheld = list(self._reasons_for_no_pass(parts, norm))
        notes = [
            *withheld,
            *self._against_sections(judged, parts, norm.trajectory_target(name)),
            *notes,
        ]
        if name == "overflow" and "overtopping" not in self.figures:
            notes.append(WITHOUT_WAVES)
        row.update(
            figures.columns(self.settings.system),
            pf_slides=min(1.0, sum(part.slide_share for part in parts)),
            contribution=self.system.shares_of(name).sum(),
            verdict=_verdict(
                judged, norm.trajectory_target(name), bool(withheld) or fraction < _WHOLE
            ),
            note=" ".join(notes),
        )
        if norm.edition == 2017 and row["verdict"] != Verdict.NO_DATA:
            row["category"] = mechanism_category_2017(norm, name, judged)
        return row

    def total_row(self) -> Row:
        norm, settings = self.norm, self.settings.system
        fraction = _fraction([s for s in self.sections if _is_complete(s)], self.sections)
        row: Row = {"length_m": self.length, "assessed_fraction": fraction}
        if norm is None:
            return {**row, "note": _NO_NORM}
        row.update(
            signal=norm.signal,
            lower_limit=norm.lower_limit,
            trajectory_length_m=norm.trajectory_length,
            trajectory_fraction=min(1.0, fraction * self.length / norm.trajectory_length)
            if norm.length_is_given
            else None,
        )
        if not self.figures:
            return {**row, "note": "No direct mechanism could be assessed."}
        summed = counted([m for m in self.settings.mechanisms if m.name in self.figures])
        figures = total_figures([self.figures[m.name] for m in summed], self.system)
        notes = [
            *self._coverage_notes(fraction),
            f"Graded by the {settings.judge_by} probability, of the mechanisms that were run.",
            *filter(None, [norm.note]),
            _UNCONFIRMED,
            *figures.notes,
        ]
        unsolved = [each.result.name for each, cause in self.system.externals if cause is None]
        if unsolved:
            notes.insert(0, f"No result for {', '.join(unsolved)}.")
        if breach := sum(section.slides.slide_share for section in self.sections if section.slides):
            figures = figures.and_independent(min(breach, 1.0))
            notes.append("Includes slides that take the crest.")
        judged = figures.judged(settings)
        parts = [part for section in self.sections for part in section.mechanisms.values()]
        withheld = list(self._reasons_for_no_pass(parts, norm))
        notes = [*withheld, *self._against_sections(judged, parts, norm.lower_limit), *notes]
        names = {mechanism.name for mechanism in self.settings.mechanisms}
        if "overflow" in names and "overtopping" not in names:
            notes.append(WITHOUT_WAVES)
        if (fraction >= _WHOLE and not unsolved and not withheld) or judged > norm.lower_limit:
            row["grade"] = grade(judged, norm.signal, norm.lower_limit)
        return {**row, **figures.columns(settings), "note": " ".join(notes)}

    def _coverage_notes(self, fraction: float) -> Iterator[str]:
        if fraction < _WHOLE:
            yield f"Only {fraction:.1%} of the line has all its data; the rest can only add."

    def _reasons_for_no_pass(self, parts: Sequence[MechanismSummary], norm: Norm) -> Iterator[str]:
        if not norm.length_is_given:
            yield "The line may be only a part of the trajectory: give trajectory_length."
        elif _is_part(self.length, norm):
            yield (
                f"The line covers {self.length / norm.trajectory_length:.0%} of the trajectory. "
                "The probability is for that part, which can fail the whole but cannot pass it."
            )
        if any(part.is_undecided for part in parts):
            yield "Some sections are undecided, and count here with their plain probability."

    @staticmethod
    def _against_sections(
        judged: float, parts: Sequence[MechanismSummary], limit: float
    ) -> Iterator[str]:
        """Why the trajectory looks safer than one of its sections, where it does."""
        if judged <= limit and any(part.verdict == Verdict.FAIL for part in parts):
            yield (
                "Sections fail although the sum is within its limit: each has only its own share "
                "of the budget, and others leave theirs unused."
            )
        if judged < _WHOLE_LINE * max((part.pf_section or 0.0 for part in parts), default=0.0):
            yield (
                "It is lower than the weakest section's pf_section, whose length factor takes the "
                "whole section to be as weak as its worst profile."
            )


def _is_complete(section: SectionSummary) -> bool:
    return bool(section.mechanisms) and all(
        section.has_whole_result(name) and not part.leaves_slides_out
        for name, part in section.mechanisms.items()
    )


def _fraction(part: Sequence[SectionSummary], sections: Sequence[SectionSummary]) -> float:
    return sum(section.length for section in part) / sum(section.length for section in sections)


def _is_part(length: float, norm: Norm) -> bool:
    return not norm.length_is_given or length < _WHOLE_LINE * norm.trajectory_length


def _verdict(probability: float, target: float, cannot_pass: bool) -> str:
    verdict = judge(probability, target)
    return str(Verdict.NO_DATA if verdict == Verdict.PASS and cannot_pass else verdict)


def _slide_row(sections: Sequence[SectionSummary], norm: Norm | None) -> Row:
    assessed = [s for s in sections if s.slides and s.slides.verdict != Verdict.NO_DATA]
    fraction = _fraction(assessed, sections)
    if norm is None or not assessed:
        return {"assessed_fraction": fraction, "verdict": str(Verdict.NO_DATA)}
    parts = [s.slides.pf_section for s in assessed if s.slides and s.slides.pf_section is not None]
    target = SLIDE_SHARE * norm.lower_limit
    row = {"assessed_fraction": fraction, "target": target, "share": SLIDE_SHARE}
    if not parts:
        verdict = Verdict.NOT_APPLICABLE if fraction >= _WHOLE else Verdict.NO_DATA
        return {**row, "verdict": str(verdict)}
    pf = min(1.0, sum(parts))
    is_part = _is_part(sum(section.length for section in sections), norm)
    verdict_text = _verdict(pf, target, is_part or fraction < _WHOLE)
    return {**row, "pf_lower": max(parts), "pf_upper": pf, "pf": pf, "verdict": verdict_text}
