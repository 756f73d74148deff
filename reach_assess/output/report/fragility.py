"""A section's fragility curves and influence factors."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np
from scipy.special import ndtr, ndtri

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.plots.chart import HALF_WIDTH, Chart, Series
from reach_assess.output.report.blocks import Block, Cell, Grid, Heading, SideBySide
from reach_assess.output.report.length_profile import INK, WATER
from reach_assess.output.report.source import Source, grouped
from reach_assess.output.report.system import share_bar

_LEVELS = 30
_BELOW_NORM, _ABOVE_CREST = 2.0, 1.0
"""Metres of water level shown."""
_FLOOR = 1e-8
_MOST_FACTORS, _LEAST_SHARE = 3, 0.01


def fragility_charts(source: Source, section: Row, rows: Sequence[Row]) -> Iterator[SideBySide]:
    if not rows:
        return
    marks = [
        section[name] for name in ("norm_level", "crest_level") if section.get(name) is not None
    ]
    marks = marks or [row["level"] for row in rows]
    window = min(marks) - _BELOW_NORM, max(marks) + _ABOVE_CREST
    charts = [
        _chart(source, mechanism, own, window, section.get("norm_level"))
        for mechanism, own in grouped(rows, "mechanism").items()
    ]
    for first in range(0, len(charts), 2):
        yield SideBySide(charts[first : first + 2])


def _chart(
    source: Source,
    mechanism: str,
    rows: Sequence[Row],
    window: tuple[float, float],
    norm_level: float | None,
) -> Chart:
    say, modes = source.say, grouped(rows, "mode")
    total = modes.pop("total", [])
    series = [
        Series(source.language.word(mode), *curve(points, window), colour, 1.2)
        for (mode, points), colour in zip(modes.items(), cycle(colours.CURVES), strict=False)
    ]
    if total:
        series.append(Series(say("total"), *curve(total, window), INK, 2))
    if norm_level is not None:
        series.append(
            Series(say("Water level at the norm"), [norm_level] * 2, [0, 1], WATER, 1.2, "dashes")
        )
    return Chart(
        say("Fragility: {name}", name=source.mechanism_name(mechanism)),
        say("Water level (m)"),
        say("Conditional probability"),
        series,
        source.language,
        logarithmic=True,
        floor=_FLOOR,
        width=HALF_WIDTH,
        height=150,
    )


def curve(points: Sequence[Row], window: tuple[float, float]) -> tuple[Array, Array]:
    """Linear in β between the stored levels, and constant above them."""
    stored = np.array([point["level"] for point in points], dtype=float)
    probabilities = np.array([point["probability"] for point in points], dtype=float)
    inside = stored[(stored > window[0]) & (stored < window[1])]
    levels = np.union1d(np.linspace(*window, _LEVELS), inside)
    quantiles = ndtri(np.clip(probabilities, 1e-30, 1 - 1e-15))
    return levels, ndtr(np.interp(levels, stored, quantiles, left=np.nan))


def influence(source: Source, rows: Sequence[Row]) -> Iterator[Block]:
    cells = [
        [
            Cell("" if rank else source.mechanism_name(mechanism)),
            Cell(source.parameter_name(row["parameter"])),
            Cell(source.language.number(row["alpha"], 2), numeric=True),
            share_bar(source, row["share"]),
        ]
        for mechanism, own in grouped(rows, "mechanism").items()
        for rank, row in enumerate(sorted(own, key=lambda row: -row["share"])[:_MOST_FACTORS])
        if row["share"] >= _LEAST_SHARE
    ]
    if cells:
        yield Heading(source.say("Largest influence factors"))
        yield Grid([source.say("Mechanism"), source.say("Parameter"), "α", "α²"], cells)
