"""The `stability` command."""

import json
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
from reach_assess.cli.terminal import echo, echo_written, figures
from reach_assess.translation.spoken import say, translated

_METHODS = {"bishop": "Bishop", "uplift_van": "Uplift-Van"}


def stability(
    file: Annotated[Path, typer.Argument(help="A D-Stability file (.stix).", show_default=False)],
    search: Annotated[
        bool, typer.Option("--search", help="Seek the weakest plane, by the file's method.")
    ] = False,
    calculation: Annotated[
        int | None, typer.Option(help="Only this calculation, counted from 1.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Draw the lowest one (.png, .svg, .pdf)."),
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Recompute the safety factors of a D-Stability file, by Bishop or Uplift-Van."""
    from reach_assess.studies.recomputation import governing, recompute

    with reporting(progress, "Recomputing") as advance:
        if output:
            from reach_assess.output.plots.fault_tree import check_picture

            check_picture(output, overwrite=overwrite, inputs=(file,))
        results = recompute(file, search, calculation, advance)
        lowest = governing(results)
        assert lowest.slip and lowest.calculation.method
        plane = "the weakest plane found" if search else "the stored plane"
        summary = (
            f"Safety factor {lowest.slip.safety_factor:.3f} by "
            f"{_METHODS[lowest.calculation.method]}, on {plane}"
        )
        if output:
            from reach_assess.output.plots.slip_plane import draw_slip

            stage = lowest.calculation.section[-1]
            draw_slip(stage, lowest.slip.plane, f"{file.name}\n{summary}", output)
    record = {**lowest.as_record(), "calculations": [each.as_record() for each in results]}
    if progress == ProgressStyle.JSON:
        emit("done", output=output and output.resolve(), **record)
    elif as_json:
        typer.echo(json.dumps(record, indent=2))
    else:
        typer.echo(f"{'':<4}{say('method'):<16}{say('stored'):>8}{say('ours'):>8}  {say('name')}")
        for each in results:
            own = each.calculation
            factors = (own.stored_factor, each.slip and each.slip.safety_factor)
            row = "".join(f"{factor:>8.3f}" if factor else f"{'-':>8}" for factor in factors)
            method = _METHODS.get(own.method or "", own.analysis)
            note = translated(each.note)
            typer.echo(
                f"{each.number:<4}{method:<16}{figures(row)}  {own.name}. {note}".rstrip(" .")
            )
        echo(f"\n{summary}.")
        if output:
            echo_written(output)
