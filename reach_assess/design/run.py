"""A whole project's design, as a stream of tables."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from reach_assess.assessment.chunk import chunks_of, make_job, section_inputs, tabulate
from reach_assess.assessment.execution.provenance import messages_table, run_info_table
from reach_assess.assessment.rows.doubts import doubt_rows, doubts_table
from reach_assess.assessment.run import Progress
from reach_assess.assessment.trajectory.judgement import trajectory_tables
from reach_assess.design.optimum import Tick, least_total_cost, within_budgets
from reach_assess.design.section import SectionDesign
from reach_assess.design.tables import design_tables
from reach_assess.design.variant import Trajectory, Variant
from reach_assess.layers.table import Row, Table
from reach_assess.problems import Problem, Problems
from reach_assess.project.loading import Project
from reach_assess.project.settings.design import Measures
from reach_assess.terrain.model import Reach
from reach_assess.terrain.survey.plan import survey


def check_design(project: Project, shown: str) -> None:
    """Raises InputError if the project cannot give this design."""
    problems, settings = Problems(), project.settings.design
    if not project.settings.mechanisms:
        mend = "Add one, such as [mechanisms.piping]."
        problems.error(project.file, "[mechanisms]", "A design needs a direct mechanism.", mend)
    if shown == "economic" and not _has_consequences(project):
        cause = "The economic optimum needs the damage of a flood."
        problems.error(project.file, "[design]", cause, "Give damage, or [design.polder].")
    if shown == "given" and settings.measures is None:
        mend = 'Add measures = "measures.csv".'
        problems.error(project.file, "[design]", "No measures are given.", mend)
    if settings.polder and len(project.layout.reaches) > 1:
        cause = "One polder cannot stand for several trajectories."
        mend = "Give damage by trajectory, or make a project for each."
        problems.error(project.file, "[design.polder]", cause, mend)
    problems.raise_errors()


def _has_consequences(project: Project) -> bool:
    return bool(project.settings.design.damage or project.settings.design.polder)


def stream_design(
    project: Project, shown: str = "budgets", progress: Progress = lambda done, total: None
) -> Iterator[Table]:
    """A full result of the dike with the `shown` design's measures, and the design's own layers."""
    given = project.settings.measures if project.settings.design.measures else None
    title = f"{project.settings.title}, reinforced ({shown})"
    project = replace(project, settings=replace(project.settings, measures={}, title=title))
    passes = 3 if _has_consequences(project) else 2
    total, done = passes * sum(len(reach.sections) for reach in project.layout.reaches), count(1)

    def tick() -> None:
        progress(next(done), total)

    cause = f"This result is of the dike with the measures of the design '{shown}'."
    warnings = dict.fromkeys([Problem("", "", cause), *project.warnings])
    doubts: list[Row] = []
    progress(0, total)
    for reach in project.layout.reaches:
        trajectory = _trajectory(project, reach, warnings, tick)
        designs: dict[str, Variant] = {"none": trajectory.as_it_is}
        designs["budgets"] = within_budgets(trajectory, tick)
        if _has_consequences(project):
            designs["economic"] = least_total_cost([designs["budgets"], designs["none"]], tick)
        if given is not None:
            own = [given.get(section.section_id, Measures()) for section in reach.sections]
            designs["given"] = trajectory.variant(own)
        tables, summaries = tabulate(designs[shown].assessments, project.layout.crs)
        yield from tables
        yield from trajectory_tables(project, reach, summaries)
        yield from design_tables(designs, shown)
        doubts += doubt_rows(reach.reach_id, summaries)
    yield doubts_table(doubts, project.layout.crs)
    yield messages_table(warnings)
    yield run_info_table(project, design=shown)


def _trajectory(
    project: Project, reach: Reach, warnings: dict[Problem, None], tick: Tick
) -> Trajectory:
    sections = []
    for chunk in chunks_of(project, reach):
        job = make_job(project, reach, chunk)
        measured = survey(job.plan)
        warnings.update(dict.fromkeys(measured.warnings))
        for inputs in section_inputs(job, measured):
            sections.append(SectionDesign(inputs))
            tick()
    return Trajectory(project, reach, sections)
