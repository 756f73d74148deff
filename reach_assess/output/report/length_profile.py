"""Charts along the chainage of one trajectory."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.plots.chart import FULL_WIDTH, Chart, Series
from reach_assess.output.report.source import Source
from reach_assess.output.statuses import status_of
from reach_assess.schema import Layer
from reach_assess.standards.verdicts import Status

EARTH, WATER, INK = "#8c6d31", "#56b4e9", "#222222"


def levels_chart(source: Source, sections: Sequence[Row], boils: Sequence[Row]) -> Iterator[Chart]:
    say = source.say
    series = [
        Series(say("Lowest crest"), *_steps(sections, "crest_level"), EARTH, 2),
        Series(say("Water level at the norm"), *_steps(sections, "norm_level"), WATER, 2),
    ]
    for swatch in colours.BOILS:
        own = [
            (b["chainage_m"] / 1000, b["level"]) for b in boils if b["agreement"] == swatch.value
        ]
        label = f"{say('Boil')}: {source.language.word(swatch.value)}"
        kilometres, levels = np.array(own, float).reshape(-1, 2).T
        series.append(Series(label, kilometres, levels, swatch.colour, 6, "dots"))
    title = say("Crest and water level")
    chart = Chart(
        title, say("Chainage (km)"), say("Level (m)"), series, source.language, height=140
    )
    if chart.drawn:
        yield chart


def probability_chart(
    source: Source, layer: Layer, sections: Sequence[Row], profiles: pd.DataFrame
) -> Chart:
    series = []
    if f"pf_{layer.name}" in profiles:
        dots = _thinned(profiles.chainage_m.to_numpy(), profiles[f"pf_{layer.name}"].to_numpy())
        series.append(Series(source.say("Profiles"), *dots, "#9a9a9a", 2.2, "dots"))
    series += _against_target(source, sections, "pf_profile", "target_profile", "verdict")
    return _chart(source, source.language.label(layer), series, sections, "verdict")


def slide_chart(source: Source, sections: Sequence[Row]) -> Chart:
    verdict = "verdict_probabilistic"
    series = _against_target(source, sections, "pf_level1", "target_level1", verdict)
    return _chart(source, source.say("Flow slides, level 1"), series, sections, "verdict_level1")


def _against_target(
    source: Source, sections: Sequence[Row], probability: str, target: str, verdict: str
) -> list[Series]:
    series = [Series(source.say("Target"), *_steps(sections, target), INK, 1, "dashes")]
    for swatch in colours.STATUSES:
        own = [row for row in sections if status_of(row, verdict) == swatch.value]
        steps = _steps(own, probability)
        label = source.language.word(swatch.value)
        series.append(Series(label, *steps, swatch.colour, 4 if swatch.heavy else 2.2))
    return series


def _chart(
    source: Source, title: str, series: Sequence[Series], sections: Sequence[Row], verdict: str
) -> Chart:
    gaps: list[tuple[float, float]] = []
    for row in sections:
        if status_of(row, verdict) == Status.NOT_ASSESSED:
            start, end = row["start_m"] / 1000, row["end_m"] / 1000
            joins = gaps and math.isclose(gaps[-1][1], start)
            gaps.append((gaps.pop()[0] if joins else start, end))
    labels = source.say("Chainage (km)"), source.say("Probability")
    return Chart(title, *labels, series, source.language, logarithmic=True, gaps=gaps, height=160)


def _steps(sections: Sequence[Row], column: str) -> tuple[Array, Array]:
    """A level stroke for each section."""
    x = np.array([(row["start_m"], row["end_m"], None) for row in sections], dtype=float)
    y = np.array([(row.get(column), row.get(column), None) for row in sections], dtype=float)
    x, y = x.reshape(-1, 3), y.reshape(-1, 3)
    # Neighbours of the same height make one stroke, so that dashes run on.
    runs_on = np.isclose(x[:-1, 1], x[1:, 0]) & (y[:-1, 0] == y[1:, 0])
    keep = np.ones(x.shape, dtype=bool)
    keep[:-1, 1:][runs_on] = keep[1:, 0][runs_on] = False
    return x[keep] / 1000, y[keep]


def _thinned(chainage: Array, probability: Array) -> tuple[Array, Array]:
    """The weakest profile at each pixel."""
    points = pd.DataFrame({"x": chainage / 1000, "y": probability}).dropna()
    if len(points) > FULL_WIDTH:
        points = points.loc[points.groupby(pd.cut(points.x, FULL_WIDTH, labels=False)).y.idxmax()]
    return points.x.to_numpy(), points.y.to_numpy()
