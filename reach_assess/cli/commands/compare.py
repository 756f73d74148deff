"""The `compare` command."""

from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    reporting,
)
from reach_assess.cli.terminal import echo_written
from reach_assess.problems import Problems


def compare(
    a: Annotated[Path, typer.Argument(help="The earlier result (.gpkg).", show_default=False)],
    b: Annotated[Path, typer.Argument(help="The later result (.gpkg).", show_default=False)],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A GeoPackage for the map layers.")
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Show what changed from result A to result B, also where the sections differ."""
    from reach_assess.cli.compare_summary import print_comparison
    from reach_assess.output.comparison.tables import compare_results
    from reach_assess.output.geopackage.writing import check_destination, write_result
    from reach_assess.output.result_file import open_result

    with reporting(progress, "Comparing"):
        problems, results = Problems(), []
        for path in (a, b):
            with problems.collecting():
                results.append(open_result(path))
                results[-1].require("sections")
        if output:
            with problems.collecting():
                check_destination(output, overwrite=overwrite, inputs=(a, b))
        problems.raise_errors()
        comparison = compare_results(*results)
        if output:
            write_result(comparison.tables, output, overwrite=overwrite, inputs=(a, b))
    if progress == ProgressStyle.JSON:
        emit("done", output=output and output.resolve())
        return
    typer.echo(f"A: {a}\nB: {b}\n")
    print_comparison(comparison)
    if output:
        echo_written(output)
