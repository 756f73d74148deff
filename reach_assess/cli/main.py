"""The `reach-assess` program. Exit 0: done. Exit 2: bad input. Exit 1: our fault."""

import io
import os
import sys
from typing import Annotated

import typer

from reach_assess.cli.commands import (
    compare,
    design,
    download,
    export,
    fit,
    fragility,
    plot,
    report,
    run,
    sensitivity,
    stability,
    start,
    tree,
)
from reach_assess.cli.language_option import BilingualGroup, language_in
from reach_assess.cli.reporting import report_problems
from reach_assess.problems import InputError
from reach_assess.translation.spoken import speaking
from reach_assess.version import __version__

app = typer.Typer(
    help="Screen dikes for failure, section by section. This is not the statutory instrument.",
    cls=BilingualGroup,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    start.demo,
    start.init,
    start.check,
    run.run,
    run.profiles,
    report.report,
    plot.plot,
    compare.compare,
    export.export,
    fragility.fragility,
    sensitivity.sensitivity,
    design.design,
    tree.tree,
    fit.fit,
    stability.stability,
):
    app.command()(command)
downloads = typer.Typer(
    cls=BilingualGroup, help="Get public Dutch data.", no_args_is_help=True, rich_markup_mode=None
)
downloads.command()(download.trajectory)
downloads.command()(download.terrain)
app.add_typer(downloads, name="download")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"reach-assess {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # The arrays are small, so threads in the linear algebra would only fight the workers.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # A Windows console with an old code page cannot print β or µ, which is no reason to stop.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="reach-assess")
    except InputError as error:
        with speaking(language_in(sys.argv)):
            report_problems(error.problems)
        sys.exit(2)
