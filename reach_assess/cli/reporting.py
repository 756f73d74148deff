"""Progress and messages, for a person or as JSON lines for another program."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from reach_assess.cli.terminal import echo, worded
from reach_assess.preparation import listening
from reach_assess.problems import InputError, Problem
from reach_assess.translation.spoken import translated


class ProgressStyle(StrEnum):
    BAR = "bar"
    JSON = "json"
    NONE = "none"


ProgressOption = Annotated[
    ProgressStyle, typer.Option(help="json prints one event a line, for other programs.")
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace an earlier result.")]


def emit(event: str, **fields: object) -> None:
    print(json.dumps({"event": event, **fields}, default=str), flush=True)


def emit_warnings(warnings: Iterable[Problem]) -> None:
    for warning in warnings:
        emit("warning", **asdict(worded(warning)))


def report_problems(problems: Sequence[Problem]) -> None:
    count = len(problems)
    echo(f"{count} problem{'' if count == 1 else 's'} with the input:", err=True)
    for problem in problems:
        print(f"  - {worded(problem)}", file=sys.stderr)


def _emit_preparation(task: str, done: int, total: int) -> None:
    if total:
        emit("preparing", task=task, done=done, total=total)


@contextmanager
def reporting(style: ProgressStyle, task: str) -> Iterator[Callable[[int, int], None]]:
    """Gives the function to call with the work done so far, and the work in all."""
    if style == ProgressStyle.JSON:
        try:
            with listening(_emit_preparation):
                yield lambda done, total: emit("progress", done=done, total=total)
        except InputError as error:
            for problem in error.problems:
                emit("problem", **asdict(worded(problem)))
            raise
        return

    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    hidden = style == ProgressStyle.NONE or not console.is_terminal
    with progress.Progress(*columns, console=console, transient=True, disable=hidden) as bar:
        line = bar.add_task(translated(task), total=None)

        def show(name: str, done: int, total: int) -> None:
            if bar.tasks[0].description != translated(name):
                bar.reset(line, description=translated(name))
            bar.update(line, completed=done, total=total or None)

        with listening(show):
            yield partial(show, task)
