"""The options and the closing message that several commands share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import ProgressStyle, emit, emit_warnings
from reach_assess.cli.terminal import echo_warnings
from reach_assess.problems import Problem
from reach_assess.translation.spoken import say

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

_MOST_LISTED = 6


def announce(
    style: ProgressStyle, folder: Path, files: Sequence[Path], warnings: Iterable[Problem]
) -> None:
    distinct = dict.fromkeys(warnings)
    if style == ProgressStyle.JSON:
        emit_warnings(distinct)
        emit("done", output=folder.resolve(), files=[file.resolve() for file in files])
        return
    echo_warnings(distinct)
    names = ", ".join(file.name for file in files[:_MOST_LISTED])
    if len(files) > _MOST_LISTED:
        names = say("{first} and {count} more", first=names, count=len(files) - _MOST_LISTED)
    typer.echo(say("Wrote {files} in {folder}", files=names, folder=folder))
