"""A section's governing profiles, with their points, the water level and the scars of slides."""

import json
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.plots.chart import Chart, Series
from reach_assess.output.plots.profile import shoreline, slip_arc
from reach_assess.output.plots.soil_bands import leading_column, soil_bands
from reach_assess.output.report.length_profile import EARTH, INK, WATER
from reach_assess.output.report.source import Source

_MARGIN = 15.0
"""Metres of ground shown past the outermost point."""
_FILL = "#eadfc8"
_SCARS = {"retrogression_95": "#882255", "critical": colours.UNSAFE}


def cross_section(
    source: Source, section: Row, rows: Mapping[str, Sequence[Row]]
) -> Iterator[Chart]:
    say = source.say
    grounds = {p["profile_id"]: _line(p["ground"]) for p in rows["profiles"] if p.get("ground")}
    if not grounds:
        return
    governs = _governed_mechanisms(source, section, rows)
    shown = [name for name in governs if name in grounds] or [next(iter(grounds))]
    points = [point for point in rows["profile_points"] if point["profile_id"] == shown[0]]
    offsets = [point["offset_m"] for point in points]
    window = (min(offsets) - _MARGIN, max(offsets) + _MARGIN) if offsets else (-np.inf, np.inf)
    series = []
    for number, name in enumerate(shown):
        label = f"{name} ({', '.join(governs[name])})" if name in governs else name
        x, y = _within(grounds[name], *window)
        if number == 0:
            series.append(Series("", x, y, _FILL, 0, "ground"))
            column = leading_column(rows.get("soil_layers", ()), name, section.get("governing"))
            series += _layers(source, column, x, y, points)
            series.append(Series(label, x, y, EARTH, 1.8))
        else:
            series.append(
                Series(label, x, y, colours.CURVES[(number - 1) % len(colours.CURVES)], 0.9)
            )
    if section.get("norm_level") is not None:
        series.append(_water(say("Water level at the norm"), series[0], section["norm_level"]))
    series += _scars(source, rows["slide_profiles"], shown, window)
    for row in rows.get("slope_stability", ()):
        if row.get("slip_radius") and row["profile_id"] in grounds:
            arc = slip_arc(row, grounds[row["profile_id"]])
            series.append(Series(say("Slip plane"), *arc, INK, 1))
    series += _points(source, points)
    x_label = say("Distance from the line, landward (m)")
    yield Chart(
        say("Cross-section"), x_label, say("Level (m)"), series, source.language, height=190
    )


def _governed_mechanisms(
    source: Source, section: Row, rows: Mapping[str, Sequence[Row]]
) -> dict[str, list[str]]:
    """By profile, that of the section's governing mechanism first."""
    names = [*(layer.name for layer in source.mechanisms), "flow_slide"]
    governs: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: name != section.get("governing")):
        for row in rows[name]:
            governs.setdefault(row["profile_id"], []).append(source.mechanism_name(name))
    return governs


def _layers(
    source: Source, column: Sequence[Row], x: Array, y: Array, points: Sequence[Row]
) -> Iterator[Series]:
    if column:
        bands, floor = soil_bands(column, x, y, points, source.language)
        for band in bands:
            yield Series(band.label, x, band.levels, band.colour or _FILL, 0, "ground")
        yield Series("", x[:1], [floor], _FILL, 0)


def _line(text: str) -> Array:
    return np.array(json.loads(text), dtype=float).reshape(-1, 2)


def _within(line: Array, start: float, end: float) -> tuple[Array, Array]:
    x, y = line.T
    start, end = np.clip([start, end], x[0], x[-1])
    inside = (x > start) & (x < end)
    first, last = np.interp([start, end], x, y)
    return np.r_[start, x[inside], end], np.r_[first, y[inside], last]


def _water(label: str, ground: Series, level: float) -> Series:
    x = np.asarray(ground.x)
    shore = shoreline(x, np.asarray(ground.y), level)
    return Series(label, [x[0], shore], [level, level], WATER, 1.6, "dashes")


def _scars(
    source: Source, scars: Sequence[Row], shown: Sequence[str], window: tuple[float, float]
) -> Iterator[Series]:
    for kind, colour in _SCARS.items():
        fitting = [s for s in scars if s["kind"] == kind and s["profile_id"] in shown and s["scar"]]
        if fitting:
            scar = min(fitting, key=lambda s: shown.index(s["profile_id"]))
            phrase = "Critical slide" if kind == "critical" else "Slide, 95 %"
            yield Series(
                source.say(phrase), *_within(_line(scar["scar"]), *window), colour, 1.2, "dashes"
            )


def _points(source: Source, points: Sequence[Row]) -> Iterator[Series]:
    for is_exit, phrase, colour, size in (
        (False, "Characteristic points", INK, 4),
        (True, "Exit point", colours.UNSAFE, 7),
    ):
        own = [point for point in points if (point["kind"] == "exit") == is_exit]
        x, y = [point["offset_m"] for point in own], [point["level"] for point in own]
        yield Series(source.say(phrase), x, y, colour, size, "dots")
