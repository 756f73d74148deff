"""Fragility curves and surfaces as CSV files and plots, from a project or a stored result."""

import heapq
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from reach_assess.assessment.rows.fragility import FRAGILITY, fragility_table
from reach_assess.assessment.rows.fragility_curves import Curve
from reach_assess.assessment.rows.sections import sections_table
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.output.exports.study_folder import StudyFolder
from reach_assess.output.plots.fragility import curves_figure, surface_figure
from reach_assess.output.plots.maps import plain_text_figures
from reach_assess.output.result_file import ResultFile
from reach_assess.problems import Problems
from reach_assess.reliability.distributions import reliability_index
from reach_assess.studies.seepage_surfaces import seepage_surface, why_no_surface
from reach_assess.studies.selection import check_names

CURVES, SURFACES = "fragility", "surfaces"

_CURVE_HEADER = (*(column.name for column in FRAGILITY.columns), "beta")
_SURFACE_HEADER = ("section_id", "mechanism", "days_low", "days_middle", "days_high", "probability")
_FACTS = ["section_id", "crest_level", "norm_level", "budget_use"]
_DETAIL = 4


@dataclass(frozen=True)
class SectionCurves:
    section_id: str
    crest_level: float
    norm_level: float
    budget_use: float
    """These three are NaN where unknown."""
    rows: Sequence[tuple[Any, ...]]
    """Of the `fragility` table."""
    assessment: SectionAssessment | None = field(default=None, repr=False)

    def by_mechanism(self) -> dict[str, dict[str, Curve]]:
        curves: dict[str, dict[str, Curve]] = {}
        for (mechanism, mode), rows in groupby(self.rows, itemgetter(2, 3)):
            levels, probabilities = np.array([row[4:] for row in rows], dtype=float).T
            curves.setdefault(mechanism, {})[mode] = Curve(levels, probabilities)
        return curves


def computed_curves(assessments: Iterable[SectionAssessment]) -> Iterator[SectionCurves]:
    """With more points and more samples than those of a run."""
    for assessment in assessments:
        facts = sections_table([assessment], {}, None).frame[_FACTS].iloc[0]
        frame = fragility_table([assessment], _DETAIL).frame
        name, crest, level, use = facts
        rows = list(frame.itertuples(index=False, name=None))
        yield SectionCurves(name, crest, level, use, rows, assessment)


def stored_curves(
    result: ResultFile, sections: Sequence[str], mechanisms: Sequence[str]
) -> Iterator[SectionCurves]:
    result.require(FRAGILITY.name, *(column.name for column in FRAGILITY.columns))
    result.require("sections", *_FACTS)
    facts = {row[0]: row for row in result.table("sections")[_FACTS].itertuples(index=False)}
    problems = Problems()
    check_names(sections, facts, "section", result.path, problems)
    check_names(mechanisms, [m.name for m in result.mechanisms], "mechanism", result.path, problems)
    problems.raise_errors()

    def found() -> Iterator[SectionCurves]:
        for section_id, rows in groupby(result.rows(FRAGILITY.name), itemgetter(1)):
            if section_id in facts and (not sections or section_id in sections):
                name, crest, level, use = facts.pop(section_id)
                kept = [row for row in rows if not mechanisms or row[2] in mechanisms]
                yield SectionCurves(name, crest, level, use, kept)
        for name in [name for name in sections or facts if name in facts]:
            yield SectionCurves(name, math.nan, math.nan, math.nan, ())

    return found()


def export_curves(
    folder: StudyFolder, sections: Iterable[SectionCurves], plots: int, warn: Callable[[str], None]
) -> list[SectionCurves]:
    """All go in the CSV. The `plots` sections that use most of a budget are drawn and returned."""
    weakest: list[tuple[float, int, SectionCurves]] = []
    without: list[str] = []

    def rows() -> Iterator[tuple[Any, ...]]:
        for number, section in enumerate(sections):
            if not section.rows:
                without.append(section.section_id)
                continue
            heapq.heappush(weakest, (np.nan_to_num(section.budget_use), -number, section))
            if len(weakest) > plots:
                heapq.heappop(weakest)
            betas = reliability_index([row[-1] for row in section.rows]).tolist()
            for row, beta in zip(section.rows, betas, strict=True):
                yield *row, round(beta, 4) if math.isfinite(beta) else None

    folder.csv(CURVES, _CURVE_HEADER, rows())
    if without:
        warn(f"No curves, for lack of data, for {len(without)} section(s), such as {without[0]}.")
    drawn = [section for _, _, section in sorted(weakest, reverse=True)]
    with plain_text_figures():
        for section in drawn:
            marks = {"crest": section.crest_level, "norm's level": section.norm_level}
            figure = curves_figure(section.section_id, section.by_mechanism(), marks)
            folder.plot(f"{CURVES}_{section.section_id}", figure)
    return drawn


def export_surfaces(
    folder: StudyFolder, assessments: Collection[SectionAssessment], warn: Callable[[str], None]
) -> None:
    rows: list[tuple[Any, ...]] = []
    for assessment in assessments:
        section_id = assessment.section.section_id
        for name, outcome in assessment.outcomes.items():
            if outcome.governing is None:
                continue
            if no_data_reason := why_no_surface(outcome.governing):
                warn(f"No surface for {name}: {no_data_reason}.")
                continue
            surface = seepage_surface(
                outcome.governing, assessment.inputs.settings.computation.seed
            )
            rows += [(section_id, name, *row) for row in surface.rows()]
            with plain_text_figures():
                folder.plot(f"{SURFACES}_{name}_{section_id}", surface_figure(section_id, surface))
    folder.csv(SURFACES, _SURFACE_HEADER, rows)
