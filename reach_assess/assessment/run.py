"""A whole project, as a stream of tables."""

from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import chain, islice

from reach_assess.assessment.chunk import chunks_of, make_job
from reach_assess.assessment.execution.provenance import (
    messages_table,
    readings_table,
    run_info_table,
)
from reach_assess.assessment.execution.runner import ChunkRunner, Execution
from reach_assess.assessment.rows.doubts import doubt_rows, doubts_table
from reach_assess.assessment.section.summary import SectionSummary
from reach_assess.assessment.trajectory.judgement import trajectory_tables
from reach_assess.layers.table import Row, Table
from reach_assess.project.loading import Project

Progress = Callable[[int, int], None]
"""Told the number of sections done, and the number in all."""


def stream_tables(
    project: Project, execution: Execution, progress: Progress = lambda done, total: None
) -> Iterator[Table]:
    """Only one trajectory's summaries are held, so memory does not grow with the project."""
    chunks = {reach: list(chunks_of(project, reach)) for reach in project.layout.reaches}
    chunk_count = sum(map(len, chunks.values()))
    runner = ChunkRunner(execution, chunk_count)
    jobs = (make_job(project, reach, chunk) for reach in chunks for chunk in chunks[reach])
    warnings = dict.fromkeys(project.warnings)
    doubts: list[Row] = []
    done, total = 0, sum(len(reach.sections) for reach in chunks)
    progress(done, total)
    with closing(runner.results(jobs)) as results:
        for reach in chunks:
            summaries: list[SectionSummary] = []
            for result in islice(results, len(chunks[reach])):
                yield from result.tables
                summaries += result.summaries
                warnings.update(
                    dict.fromkeys(chain(result.warnings, *result.section_warnings.values()))
                )
                done += len(result.summaries)
                progress(done, total)
            yield from trajectory_tables(project, reach, summaries)
            doubts += doubt_rows(reach.reach_id, summaries)
    yield doubts_table(doubts, project.layout.crs)
    yield messages_table(warnings)
    yield readings_table(project)
    yield run_info_table(
        project,
        sections_with_measures=len(project.settings.measures),
        chunks=chunk_count,
        sections_assessed=runner.sections_assessed,
        chunks_resumed=runner.resumed,
        chunks_with_cached_terrain=runner.surveys_reused,
    )
    runner.finish()
