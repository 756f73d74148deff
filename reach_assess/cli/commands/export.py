"""The `export` command."""

from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.commands.report import OverwriteFileOption, ResultArgument
from reach_assess.cli.options import LanguageCode
from reach_assess.cli.reporting import ProgressOption, ProgressStyle, emit, reporting


def export(
    result: ResultArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            help="An .xlsx file, a folder for CSV files, or a .csv file for one layer. "
            "By default a workbook beside the result.",
        ),
    ] = None,
    layer: Annotated[
        list[str] | None, typer.Option(help="Only this layer; may be repeated.")
    ] = None,
    language: Annotated[
        LanguageCode,
        typer.Option(help="nl gives CSV files semicolons and decimal commas, for a Dutch Excel."),
    ] = LanguageCode.EN,
    overwrite: OverwriteFileOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Write a result's tables as an Excel workbook or as CSV files."""
    from reach_assess.output.exports.tables import export_result
    from reach_assess.output.result_file import open_result

    with reporting(progress, "Exporting"):
        stored = open_result(result)
        output = output or result.with_suffix(".xlsx")
        dutch = language == LanguageCode.NL
        files = export_result(stored, output, layers=layer or (), dutch=dutch, overwrite=overwrite)
    if progress == ProgressStyle.JSON:
        emit("done", output=output.resolve())
    else:
        typer.echo(
            f"Wrote {files[0]}" if len(files) == 1 else f"Wrote {len(files)} files in {output}"
        )
