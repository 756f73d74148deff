"""Soil layers under a ground line, as bands that are each filled down to the plot's lower edge."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.layers.table import Row
from reach_assess.output.language import Language

_UNDER_THE_GROUND_M, _INTO_THE_SAND_M, _DEEPEST_M = 3.0, 2.0, 20.0


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    colour: str
    """Empty under the last layer, where nothing is known."""
    levels: Metres


def leading_column(rows: Sequence[Row], profile_id: str, mechanism: str | None) -> list[Row]:
    """Of these rows of `soil_layers`, those of the scenario that adds most."""
    own = [row for row in rows if row["profile_id"] == profile_id]
    own = [row for row in own if row["mechanism"] == mechanism] or own
    key = ("mechanism", "scenario")
    return [row for row in own if all(row[name] == own[0][name] for name in key)]


def soil_bands(
    column: Sequence[Row],
    offsets: Metres,
    levels: Metres,
    points: Sequence[Row],
    language: Language,
    lowest: float = np.inf,
) -> tuple[list[Band], float]:
    """From the top down, and the level at which to end the plot, which is under `lowest`.

    The layers stop at the line between the toes, since they do not describe the dike itself.
    """
    toes = sorted((p["offset_m"], p["level"]) for p in points if p["kind"].endswith("er_toe"))
    if len(toes) == 2:
        base = np.interp(offsets, [x for x, _ in toes], [z for _, z in toes], np.inf, np.inf)
        levels = np.minimum(levels, base)
    ground = float(np.fmin.reduce(levels, initial=np.inf))
    sands = [
        r["top"]
        for r in column
        if r["is_aquifer"] and (r["bottom"] is None or r["bottom"] < ground)
    ]
    floor = min(ground - _UNDER_THE_GROUND_M, max(sands, default=ground) - _INTO_THE_SAND_M)
    floor = min(max(floor, ground - _DEEPEST_M), lowest - 1)
    highest = np.fmax.reduce(levels, initial=-np.inf)
    bands = [
        Band(_label(row, language), row["colour"], np.minimum(levels, row["top"]))
        for row in column
        if row["top"] > floor and (row["bottom"] is None or row["bottom"] < highest)
    ]
    if (end := column[-1]["bottom"]) is not None and end > floor:
        bands.append(Band("", "", np.minimum(levels, end)))
    return bands, floor


def _label(row: Row, language: Language) -> str:
    return language.say("{soil} (aquifer)", soil=row["soil"]) if row["is_aquifer"] else row["soil"]
