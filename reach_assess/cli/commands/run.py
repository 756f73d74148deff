"""The commands that compute a result: `run` and `profiles`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    emit_warnings,
    reporting,
)
from reach_assess.cli.terminal import echo_written
from reach_assess.translation.spoken import say

if TYPE_CHECKING:
    from reach_assess.assessment.execution.runner import Execution

WorkersOption = Annotated[
    int | None, typer.Option(min=1, max=61, help="Local processes; by default one for each core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
CacheOption = Annotated[
    bool,
    typer.Option(
        help="Reuse what an earlier run has measured and assessed, where nothing has changed."
    ),
]
ProjectArgument = Annotated[Path, typer.Argument(help="The project file.", show_default=False)]
OutputOption = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The GeoPackage to write; by default beside the project."),
]


def run(
    project: ProjectArgument,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cache: CacheOption = True,
) -> None:
    """Assess a project, and write map layers and an overview map."""
    output = output or project.with_suffix(".result.gpkg")
    _compute(project, output, overwrite, progress, execution(workers, scheduler, cache))


def profiles(
    project: ProjectArgument,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    cache: CacheOption = True,
) -> None:
    """Only measure the profiles: no norm, soil or water levels are needed."""
    output = output or project.with_suffix(".profiles.gpkg")
    how = execution(workers, scheduler, cache)
    _compute(project, output, overwrite, progress, how, profiles_only=True)


def execution(workers: int | None, scheduler: str | None, cache: bool) -> "Execution":
    from reach_assess.assessment.execution.runner import Execution
    from reach_assess.cache import default_cache_folder

    return Execution(workers, scheduler, default_cache_folder() if cache else None)


def _compute(
    file: Path,
    output: Path,
    overwrite: bool,
    style: ProgressStyle,
    how: "Execution",
    profiles_only: bool = False,
) -> None:
    from reach_assess.assessment.run import stream_tables
    from reach_assess.cli.summary import print_summary, stored_warnings
    from reach_assess.output.geopackage.named_corrections import check_named_corrections
    from reach_assess.output.geopackage.writing import check_destination, write_result
    from reach_assess.output.plots.overview import draw_overview
    from reach_assess.problems import Problems
    from reach_assess.project.loading import load_project

    with reporting(style, "Sections") as progress:
        problems, project = Problems(), None
        with problems.collecting():
            project = load_project(
                file, profiles_only=profiles_only, cache=how.cache_folder is not None
            )
        inputs = project.input_files if project else (file,)
        with problems.collecting():
            check_destination(output, overwrite=overwrite, inputs=inputs)
        problems.raise_errors()
        assert project is not None
        check_named_corrections(project, output)
        write_result(
            stream_tables(project, how, progress), output, overwrite=overwrite, inputs=inputs
        )

    # The result is safe by now, so a picture that cannot be written is only worth a warning.
    overview = output.with_suffix(".png")
    with problems.collecting():
        draw_overview(output, overview)
    warnings = [*stored_warnings(output), *problems.errors]
    if style == ProgressStyle.JSON:
        emit_warnings(warnings)
        emit("done", output=output.resolve(), overview=overview.resolve())
    else:
        print_summary(output, warnings)
        both = say("{first} and {second}", first=output, second=overview)
        echo_written(output if problems.errors else both)
