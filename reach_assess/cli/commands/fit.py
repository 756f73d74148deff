"""The `fit` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    emit_warnings,
    reporting,
)
from reach_assess.cli.terminal import echo, echo_warnings, echo_written, figures
from reach_assess.translation.spoken import say, translated

_RETURN_PERIODS = (10, 100, 1000, 10_000)


class FamilyChoice(StrEnum):
    GUMBEL = "gumbel"
    NORMAL = "normal"
    LOGNORMAL = "lognormal"


def fit(
    record: Annotated[
        str,
        typer.Argument(
            help="Annual maxima, a dated series, or intervals with lower, upper and probability.",
            show_default=False,
        ),
    ],
    distribution: Annotated[
        FamilyChoice, typer.Option(help="The one to use.")
    ] = FamilyChoice.GUMBEL,
    column: Annotated[str | None, typer.Option(help="The heading of the maxima.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The plot (.png, .svg, .pdf); by default beside it."),
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Fit a distribution to annual maximum levels or discharges, and plot it."""
    from reach_assess.cli.readings import print_readings
    from reach_assess.formats.readings import recording, unread_columns
    from reach_assess.loads.fitting import FAMILIES, misfit
    from reach_assess.output.plots.fault_tree import check_picture
    from reach_assess.output.plots.fit import draw_fit
    from reach_assess.problems import Problems
    from reach_assess.project.water.records import read_record

    chosen, problems = FAMILIES[FAMILIES.index(distribution)], Problems()
    with reporting(progress, "Fit"), recording() as readings:
        data, path = read_record(Path(), record, chosen, problems, column)
        output = output or path.with_suffix(".fit.png")
        check_picture(output, overwrite=overwrite, inputs=(path,))
        fits = {f: data.fit(f) for f in FAMILIES if f != "lognormal" or data.lowest > 0}
        draw_fit(data, fits, chosen, path.name, output)
    problems.warnings += unread_columns(readings)
    names = ("location", "scale") if chosen == "gumbel" else ("mean", "sd")
    keys = {name: getattr(fits[chosen], name) for name in names}
    if progress == ProgressStyle.JSON:
        emit_warnings(problems.warnings)
        emit("done", output=output.resolve(), distribution=chosen, **keys)
        return
    print_readings(readings, Path())
    echo_warnings(problems.warnings, err=True)
    typer.echo(f"{'':<10}{say('misfit'):>10}" + "".join(f"{f'1/{t}':>10}" for t in _RETURN_PERIODS))
    for family, fitted in fits.items():
        values = fitted.exceeded_with([1 / years for years in _RETURN_PERIODS])
        row = "".join(f"{value:>10.5g}" for value in values)
        typer.echo(f"{translated(family):<10}" + figures(f"{misfit(data, fitted):>10.3g}{row}"))
    echo(f'\nFor the project file:\ndistribution = "{chosen}"')
    typer.echo("\n".join(f"{name} = {value:.6g}" for name, value in keys.items()))
    typer.echo()
    echo_written(output)
