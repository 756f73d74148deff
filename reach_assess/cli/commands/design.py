"""The `design` command."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from reach_assess.cli.commands.run import OutputOption, ProjectArgument
from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    emit_warnings,
    reporting,
)
from reach_assess.cli.terminal import echo_warnings, figures, new_table
from reach_assess.translation.spoken import say, translated

if TYPE_CHECKING:
    from reach_assess.output.result_file import ResultFile

_MOST_ROWS = 10


class Shown(StrEnum):
    BUDGETS = "budgets"
    ECONOMIC = "economic"
    GIVEN = "given"


def design(
    project: ProjectArgument,
    output: OutputOption = None,
    show: Annotated[
        Shown, typer.Option(help="The design whose reinforced dike fills the result's layers.")
    ] = Shown.BUDGETS,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Find the cheapest measures that meet the budgets, and those with the least total cost."""
    from reach_assess.cli.summary import stored_warnings
    from reach_assess.design.run import check_design, stream_design
    from reach_assess.output.exports.design import draw_design, write_measures
    from reach_assess.output.files import check_target
    from reach_assess.output.geopackage.writing import check_destination, write_result
    from reach_assess.output.language import Language
    from reach_assess.output.plots.overview import draw_overview
    from reach_assess.output.result_file import open_result
    from reach_assess.problems import Problems
    from reach_assess.project.loading import load_project

    output = output or project.with_suffix(".design.gpkg")
    problems, loaded = Problems(), None
    with reporting(progress, "Designing") as report:
        with problems.collecting():
            loaded = load_project(project)
            check_design(loaded, show)
        inputs = loaded.input_files if loaded else (project,)
        with problems.collecting():
            check_destination(output, overwrite=overwrite, inputs=inputs)
            # A project that reads its own design's measures keeps that file as it is.
            measures = output.with_suffix(".measures.csv")
            is_input = measures.resolve() in {file.resolve() for file in inputs}
            if not is_input:
                check_target(measures, overwrite=overwrite)
        problems.raise_errors()
        assert loaded is not None
        tables = stream_design(loaded, show.value, report)
        write_result(tables, output, overwrite=overwrite, inputs=inputs)

    # The result is safe by now, so a file beside it that cannot be written is only a warning.
    result, words = open_result(output), Language.spoken()
    files = {"overview": output.with_suffix(".png"), "plots": output.with_suffix(".costs.png")}
    with problems.collecting():
        draw_overview(output, files["overview"])
    with problems.collecting():
        draw_design(result, files["plots"], words)
    if is_input:
        problems.error(measures, "", "The project reads this file, so it was not replaced.", "")
    else:
        with problems.collecting():
            write_measures(result, measures, words)
            files["measures"] = measures
    warnings = [*stored_warnings(output), *problems.errors]
    if progress == ProgressStyle.JSON:
        emit_warnings(warnings)
        emit("done", output=output.resolve(), **{k: file.resolve() for k, file in files.items()})
        return
    _print_designs(result)
    echo_warnings(warnings)
    others = ", ".join(file.name for file in files.values())
    typer.echo(say("Wrote {file}, and beside it {others}", file=output, others=others))


def _print_designs(result: "ResultFile") -> None:
    from rich.console import Console

    from reach_assess.cli.summary import one_in
    from reach_assess.output.exports.design import measures_of

    def amount(value: float | None) -> str:
        return "-" if value is None else figures(f"{float(f'{value:.3g}'):,.0f}")

    console = Console(markup=False, highlight=False, emoji=False)
    headers = ("trajectory", "design", "cost", "probability", "total cost", "verdict")
    table, notes = new_table("", headers), []
    for row in result.records("design_summary"):
        numbers = (amount(row["cost"]), one_in(row["pf"]), amount(row["total_cost"]))
        table.add_row(
            row["reach_id"], translated(row["design"]), *numbers, translated(row["verdict"])
        )
        if row["shown"] and row["note"]:
            notes.append(f"{row['reach_id']}: {translated(row['note'])}")
    console.print(table)
    rows = list(result.records("design_measures", "design = ?", [result.info["design"]]))
    table = new_table("", ("section", "measures", "cost", "verdict"))
    for row in rows[:_MOST_ROWS]:
        measures, verdict = (
            translated(str(measures_of(row))),
            translated(row["status"].replace("_", " ")),
        )
        table.add_row(row["section_id"], measures, amount(row["cost"]), verdict)
    if len(rows) > _MOST_ROWS:
        table.caption = translated(f"The layer design_measures has all {len(rows)}.")
    for part in ([table] if rows else []) + notes:
        console.print(part)
