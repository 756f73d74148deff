"""How the input was understood, as `check` and `fit` print it."""

import math
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import typer

from reach_assess.cli.terminal import figures
from reach_assess.formats.readings import Reading, is_our_part
from reach_assess.translation.spoken import say, translated


def print_readings(readings: Sequence[Reading], folder: Path) -> None:
    """Files are named from `folder` on."""
    for _, group in groupby(readings, key=lambda reading: reading.file):
        own = list(group)
        whole = [_meaning(reading) for reading in own if not reading.part]
        typer.echo(": ".join([own[0].name_from(folder), *whole]))
        width = min(40, max(len(reading.part) for reading in own))
        for reading in (reading for reading in own if reading.part):
            part = translated(reading.part) if is_our_part(reading.part) else reading.part
            typer.echo(f"    {part:<{width}}  {_meaning(reading)}")
    if readings:
        typer.echo()


def _meaning(reading: Reading) -> str:
    span = ""
    if math.isfinite(reading.lowest):
        ends = dict.fromkeys(
            f"{end:.{4 if abs(end) < 1000 else 7}g}" for end in (reading.lowest, reading.highest)
        )
        between = say("{low} to {high}", low=min(ends, key=float), high=max(ends, key=float))
        span = figures(between if len(ends) > 1 else "".join(ends))
        span = f"{span} {translated(reading.unit)}".removesuffix(" -").strip()
    return ", ".join(filter(None, (translated(reading.meaning), span, translated(reading.note))))
