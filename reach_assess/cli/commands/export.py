"""The `export` command."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from reach_assess.cli.commands.report import OverwriteFileOption, ResultArgument
from reach_assess.cli.commands.run import execution
from reach_assess.cli.options import announce
from reach_assess.cli.reporting import ProgressOption, ProgressStyle, emit, reporting
from reach_assess.cli.terminal import echo_written
from reach_assess.problems import InputError, Problem
from reach_assess.translation.spoken import is_dutch, say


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
    riskeer: Annotated[
        bool,
        typer.Option(
            "--riskeer",
            help="Instead, fill a folder with sections, surface lines and piping calculations "
            "for Riskeer.",
        ),
    ] = False,
    stix: Annotated[
        bool,
        typer.Option(
            "--stix", help="Instead, fill a folder with each section's slope for D-Stability."
        ),
    ] = False,
    section: Annotated[
        list[str] | None, typer.Option(help="With --stix: only this section; may be repeated.")
    ] = None,
    overwrite: OverwriteFileOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Write a result's tables as a workbook or CSV files, or input for Riskeer or D-Stability."""
    from reach_assess.output.exports.tables import export_result
    from reach_assess.output.result_file import open_result

    if stix or section:
        _for_d_stability(
            result, output, section or [], stix and not (riskeer or layer), overwrite, progress
        )
        return
    if riskeer:
        _for_riskeer(result, output, bool(layer), overwrite, progress)
        return
    with reporting(progress, "Exporting"):
        stored = open_result(result)
        output = output or result.with_suffix(".xlsx")
        dutch = is_dutch()
        files = export_result(stored, output, layers=layer or (), dutch=dutch, overwrite=overwrite)
    if progress == ProgressStyle.JSON:
        emit("done", output=output.resolve())
    elif len(files) == 1:
        echo_written(files[0])
    else:
        typer.echo(say("Wrote {count} files in {folder}", count=len(files), folder=output))


def _for_riskeer(
    source: Path,
    folder: Path | None,
    has_layers: bool,
    overwrite: bool,
    style: ProgressStyle,
) -> None:
    from reach_assess.output.exports.riskeer.folder import export_for_riskeer
    from reach_assess.output.language import Language
    from reach_assess.output.result_file import open_result

    folder = folder or source.parent / f"{source.stem}.riskeer"
    with reporting(style, "Sections") as progress, TemporaryDirectory() as scratch:
        if has_layers:
            raise InputError(
                Problem("", "--layer", "It does not go with --riskeer.", "Leave it out.")
            )
        if source.suffix.lower() == ".toml":
            source = _assessed(source, Path(scratch, "result.gpkg"), progress)
        words = Language.spoken()
        files, notes = export_for_riskeer(open_result(source), folder, words, overwrite=overwrite)
    announce(style, folder, files, notes)


def _for_d_stability(
    source: Path,
    folder: Path | None,
    sections: list[str],
    is_alone: bool,
    overwrite: bool,
    style: ProgressStyle,
) -> None:
    from reach_assess.output.exports.stix import UNTESTED, export_stix
    from reach_assess.output.result_file import open_result

    folder = folder or source.parent / f"{source.stem}.d-stability"
    with reporting(style, "Sections") as progress, TemporaryDirectory() as scratch:
        if not is_alone:
            cause = "--section needs it, and it goes with neither --layer nor --riskeer."
            raise InputError(Problem("", "--stix", cause))
        if source.suffix.lower() == ".toml":
            source = _assessed(source, Path(scratch, "result.gpkg"), progress)
        files = export_stix(open_result(source), folder, sections, progress, overwrite=overwrite)
    announce(style, folder, files, [Problem("", "", UNTESTED)])


def _assessed(project: Path, result: Path, progress: Callable[[int, int], None]) -> Path:
    from reach_assess.assessment.run import stream_tables
    from reach_assess.output.geopackage.writing import write_result
    from reach_assess.project.loading import load_project

    tables = stream_tables(load_project(project), execution(None, None, True), progress)
    write_result(tables, result, overwrite=False, inputs=())
    return result
