"""The work on one chunk of sections: all that a worker does."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from reach_assess.assessment.rows.boils import boils_table
from reach_assess.assessment.rows.dike_lines import dike_lines_table
from reach_assess.assessment.rows.flow_slides import slide_tables
from reach_assess.assessment.rows.fragility import fragility_table
from reach_assess.assessment.rows.influence import influence_table
from reach_assess.assessment.rows.parameters import parameters_table
from reach_assess.assessment.rows.profiles import points_table, profiles_table
from reach_assess.assessment.rows.sections import mechanism_table, sections_table
from reach_assess.assessment.rows.soil_layers import soil_layers_table
from reach_assess.assessment.section.assessment import (
    SectionAssessment,
    assess_section,
    describe_fault,
)
from reach_assess.assessment.section.history import UNLIKELY
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.slide_verdicts import SectionSlides, judge_slides
from reach_assess.assessment.section.summary import SectionSummary, summarise
from reach_assess.evidence.gathering import gather
from reach_assess.evidence.measures.reinforcement import reinforce
from reach_assess.evidence.record import Setting
from reach_assess.layers.table import Table
from reach_assess.mechanisms.base import Reliance
from reach_assess.problems import Problem
from reach_assess.project.history.loading import History
from reach_assess.project.loading import Project
from reach_assess.project.settings.document import Settings
from reach_assess.project.soil.loading import Soil
from reach_assess.project.water.loading import SectionWaterLevel
from reach_assess.project.water.model import StationRow
from reach_assess.project.waves.climates import WaveClimates
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.detection.water_side import SideCheck
from reach_assess.terrain.model import Reach, Section
from reach_assess.terrain.survey.plan import Survey, SurveyPlan

_PROFILES_PER_CHUNK = 150
_DEARER = 5
"""Slopes and waves take far longer, so their chunks are smaller and the workers end together."""


@dataclass(frozen=True)
class ChunkJob:
    """Neighbouring sections of one trajectory, with all that they need. It is sent to a worker."""

    sections: tuple[Section, ...]
    plan: SurveyPlan
    soil: Soil
    water_levels: tuple[SectionWaterLevel | None, ...]
    stations: tuple[StationRow | None, ...]
    waves: WaveClimates
    norm: Norm | None
    settings: Settings
    crs: Any
    history: History

    def only(self, section_ids: Collection[str]) -> "ChunkJob":
        kept = [section.section_id in section_ids for section in self.sections]
        return replace(
            self,
            sections=tuple(compress(self.sections, kept)),
            water_levels=tuple(compress(self.water_levels, kept)),
            stations=tuple(compress(self.stations, kept)),
        )


@dataclass(frozen=True)
class ChunkResult:
    tables: tuple[Table, ...]
    summaries: tuple[SectionSummary, ...]
    warnings: tuple[Problem, ...]
    section_warnings: Mapping[str, Sequence[Problem]] = field(default_factory=dict)


def chunks_of(project: Project, reach: Reach) -> Iterator[tuple[Section, ...]]:
    assert project.settings.dike is not None
    relies_on = {
        each for mechanism in project.settings.mechanisms for each in mechanism.relies_on()
    }
    count = _PROFILES_PER_CHUNK / (_DEARER if relies_on & {Reliance.SUBSOIL, Reliance.WAVES} else 1)
    longest = count * project.settings.dike.profile_spacing
    chunk: list[Section] = []
    for section in reach.sections:
        if chunk and section.end_m - chunk[0].start_m > longest:
            yield tuple(chunk)
            chunk = []
        chunk.append(section)
    yield tuple(chunk)


def make_job(project: Project, reach: Reach, sections: tuple[Section, ...]) -> ChunkJob:
    settings, levels = project.settings, project.water_levels
    return ChunkJob(
        sections,
        project.surveyor.plan(reach, sections, True, project.soil.spans[reach.reach_id]),
        project.soil.for_sections(sections, settings.profiles.inner_search),
        tuple(levels.for_section(section) if levels else None for section in sections),
        tuple(levels.row_along(section) if levels else None for section in sections),
        project.waves.for_sections(sections),
        project.norms.get(reach.reach_id),
        settings,
        project.layout.crs,
        project.history.for_sections(sections),
    )


def section_inputs(job: ChunkJob, survey: Survey) -> Iterator[SectionInputs]:
    known = job.plan.circumstances
    for section, water_level, stations in zip(
        job.sections, job.water_levels, job.stations, strict=True
    ):
        setting = Setting(
            section,
            job.settings,
            job.soil,
            survey.profiles.get(section.section_id, []),
            known.has_land,
            known.from_rasters,
            known.side_check is not SideCheck.NO_DOUBT,
            job.history.of(section),
        )
        inputs = gather(setting, job.norm, water_level, stations, job.waves)
        inputs = reinforce(inputs, job.settings.measures.get(section.section_id), job.settings)
        boils = setting.history.boils
        yield SectionInputs(section, inputs, job.norm, water_level, job.settings, boils=boils)


def assess_chunk(job: ChunkJob, survey: Survey) -> ChunkResult:
    try:
        assessments = [assess_section(inputs) for inputs in section_inputs(job, survey)]
        own = {each.section.section_id: list(_survival_warnings(each)) for each in assessments}
        return ChunkResult(*tabulate(assessments, job.crs), tuple(survey.warnings), own)
    except Exception as fault:
        cause = describe_fault(fault)
    if len(job.sections) == 1:
        return failed_chunk(job, cause)
    # One section at a time, so that the fault costs only the section that has it.
    parts = [assess_chunk(job.only([section.section_id]), survey) for section in job.sections]
    return ChunkResult(
        tuple(table for part in parts for table in part.tables),
        tuple(summary for part in parts for summary in part.summaries),
        tuple(warning for part in parts for warning in part.warnings),
        {name: own for part in parts for name, own in part.section_warnings.items()},
    )


def _survival_warnings(assessment: SectionAssessment) -> Iterator[Problem]:
    for outcome in assessment.outcomes.values():
        chances = (p.p_survival for p in outcome.profiles if p.p_survival is not None)
        if assessment.inputs.settings.survived and min(chances, default=1.0) < UNLIKELY:
            cause = (
                f"By the input, part of the dike had a chance of under {UNLIKELY:.0%} to "
                f"survive this, for {outcome.mechanism.name}. The input is probably wrong."
            )
            yield Problem("", "[survived]", cause, "See p_survival in that mechanism's layer.")


def failed_chunk(job: ChunkJob, cause: str) -> ChunkResult:
    """Sections with no data, that say why."""
    assessments = [
        assess_section(SectionInputs(section, (), job.norm, level, job.settings, cause))
        for section, level in zip(job.sections, job.water_levels, strict=True)
    ]
    place = f"sections {job.sections[0].section_id} to {job.sections[-1].section_id}"
    return ChunkResult(
        *tabulate(assessments, job.crs), (Problem("", place, assessments[0].inputs.no_data_reason),)
    )


def tabulate(
    assessments: Sequence[SectionAssessment], crs: Any
) -> tuple[tuple[Table, ...], tuple[SectionSummary, ...]]:
    settings = assessments[0].inputs.settings
    slides: dict[str, SectionSlides] = {}
    if settings.flow_slide is not None:
        slides = {a.section.section_id: judge_slides(a, settings.flow_slide) for a in assessments}
    tables = [
        sections_table(assessments, slides, crs),
        *(mechanism_table(mechanism, assessments, crs) for mechanism in settings.mechanisms),
        *(slide_tables(list(slides.values()), crs) if slides else ()),
        profiles_table(assessments, crs),
        points_table(assessments, crs),
        dike_lines_table(assessments, crs),
        parameters_table(assessments),
    ]
    if settings.mechanisms:
        tables += [fragility_table(assessments), influence_table(assessments)]
    if settings.observations:
        tables.append(boils_table(assessments, crs))
    if settings.mechanisms and settings.soil and (settings.soil.model or settings.soil.layers):
        tables.append(soil_layers_table(assessments))
    summaries = (
        summarise(a, slides[a.section.section_id].summary if slides else None) for a in assessments
    )
    return tuple(tables), tuple(summaries)
