"""Text and tables for a person at a terminal, in the language that was asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from reach_assess.problems import Problem
from reach_assess.translation.phrasebook import dutch_number
from reach_assess.translation.spoken import is_dutch, say, translated

if TYPE_CHECKING:
    from rich.table import Table


def echo(english: str, err: bool = False) -> None:
    typer.echo(translated(english), err=err)


def echo_written(file: object, err: bool = False) -> None:
    typer.echo(say("Wrote {file}", file=file), err=err)


def echo_warnings(warnings: Iterable[Problem], err: bool = False) -> None:
    for warning in warnings:
        typer.echo(say("Warning: {warning}", warning=worded(warning)), err=err)


def worded(problem: Problem) -> Problem:
    """Its file, code and key stay as they are."""
    place, cause, mend = map(translated, (problem.place, problem.cause, problem.mend))
    return replace(problem, place=place, cause=cause, mend=mend)


def figures(text: str) -> str:
    return dutch_number(text) if is_dutch() else text


def new_table(title: str, headings: Sequence[str], collapse_padding: bool = False) -> "Table":
    from rich import box
    from rich.table import Table

    return Table(
        *map(translated, headings),
        title=translated(title) or None,
        title_justify="left",
        box=box.SIMPLE_HEAD,
        collapse_padding=collapse_padding,
    )
