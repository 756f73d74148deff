"""The `report` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import ProgressOption, ProgressStyle, emit, reporting
from reach_assess.cli.terminal import echo_written


class SectionPages(StrEnum):
    ALL = "all"
    NOT_PASSING = "not-passing"
    NONE = "none"


ResultArgument = Annotated[Path, typer.Argument(help="A result (.gpkg).", show_default=False)]
OverwriteFileOption = Annotated[bool, typer.Option("--overwrite", help="Replace an existing file.")]


def report(
    result: ResultArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="The HTML file to write; by default beside the result."
        ),
    ] = None,
    reach: Annotated[
        list[str] | None, typer.Option(help="Only this trajectory; may be repeated.")
    ] = None,
    section_pages: Annotated[
        SectionPages, typer.Option(help="Which sections get a page of their own.")
    ] = SectionPages.ALL,
    overwrite: OverwriteFileOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Write a result as one HTML file that prints well."""
    from reach_assess.output.language import Language
    from reach_assess.output.report.document import write_report
    from reach_assess.output.result_file import open_result
    from reach_assess.standards.verdicts import Verdict

    paged = {
        SectionPages.ALL: tuple(Verdict),
        SectionPages.NOT_PASSING: (Verdict.FAIL, Verdict.NO_DATA),
        SectionPages.NONE: (),
    }
    with reporting(progress, "Pages") as advance:
        stored = open_result(result)
        output = output or result.with_suffix(".html")
        write_report(
            stored,
            output,
            Language.spoken(),
            reach_ids=reach or (),
            paged_verdicts=paged[section_pages],
            overwrite=overwrite,
            progress=advance,
        )
    if progress == ProgressStyle.JSON:
        emit("done", output=output.resolve())
    else:
        echo_written(output)
