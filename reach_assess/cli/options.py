"""The options and the closing message that several commands share."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import ProgressStyle, emit, emit_warnings
from reach_assess.problems import Problem


class LanguageCode(StrEnum):
    EN = "en"
    NL = "nl"


FolderOption = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="The folder to write in; by default beside the input."),
]
SectionOption = Annotated[
    list[str] | None, typer.Option(help="Only this section, by its id; may be repeated.")
]
MechanismOption = Annotated[
    list[str] | None, typer.Option(help="Only this mechanism; may be repeated.")
]
CsvLanguageOption = Annotated[
    LanguageCode,
    typer.Option(help="nl gives CSV files semicolons and decimal commas, for a Dutch Excel."),
]

_MOST_LISTED = 6


def announce(
    style: ProgressStyle, folder: Path, files: Sequence[Path], warnings: Iterable[Problem]
) -> None:
    distinct = dict.fromkeys(warnings)
    if style == ProgressStyle.JSON:
        emit_warnings(distinct)
        emit("done", output=folder.resolve(), files=[file.resolve() for file in files])
        return
    for warning in distinct:
        typer.echo(f"Warning: {warning}")
    names = ", ".join(file.name for file in files[:_MOST_LISTED])
    more = f" and {len(files) - _MOST_LISTED} more" if len(files) > _MOST_LISTED else ""
    typer.echo(f"Wrote {names}{more} in {folder}")
