"""The commands that get a project going: `demo`, `init` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.commands.run import ProjectArgument, run
from reach_assess.cli.reporting import ProgressOption, ProgressStyle, emit, emit_warnings, reporting
from reach_assess.cli.terminal import echo, echo_warnings
from reach_assess.translation.spoken import say


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to put it.")] = Path("demo"),
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Write a sample project with an invented dike, and assess it."""
    from reach_assess.project.sample import copy_sample

    with reporting(progress, "Sample"):
        project = copy_sample(folder)
    run(project, folder / "result.gpkg", overwrite=True, progress=progress)


def init(project: ProjectArgument = Path("project.toml")) -> None:
    """Write a commented project file to fill in."""
    from reach_assess.project.template import write_template

    write_template(project)
    typer.echo(say("Wrote {file}. Fill it in, then run: reach-assess check {file}", file=project))


def check(project: ProjectArgument, progress: ProgressOption = ProgressStyle.NONE) -> None:
    """List every problem in a project and show how its files are read, without computing."""
    from reach_assess.cli.readings import print_readings
    from reach_assess.project.loading import load_project

    with reporting(progress, "Checking"):
        loaded = load_project(project, check_only=True)
    sections = [section for reach in loaded.layout.reaches for section in reach.sections]
    length = sum(section.length for section in sections)
    if progress == ProgressStyle.JSON:
        emit_warnings(loaded.warnings)
        emit("done", sections=len(sections), length_m=length)
        return
    print_readings(loaded.readings, project.parent)
    echo_warnings(loaded.warnings)
    echo(f"No problems: {length / 1000:.2f} km in {len(sections)} sections, ready to run.")
