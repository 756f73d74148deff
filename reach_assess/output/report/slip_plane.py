"""The cross-section in which a section's slope slips: its layers, its water and its plane."""

import json
from collections.abc import Iterator

import numpy as np

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.mechanisms.slope_stability.soils import KEYED
from reach_assess.output import colours
from reach_assess.output.plots.chart import Chart, Series
from reach_assess.output.report.length_profile import WATER
from reach_assess.output.report.source import Source

DRAWN_COLUMNS = ("slip_plane", "slip_section")


def slip_chart(source: Source, row: Row) -> Iterator[Chart]:
    if not row.get("slip_section"):
        return
    record, say = json.loads(row["slip_section"]), source.say
    flood, lines = record["stages"][-1], record["lines"]
    series = []
    for soil, outline, _ in flood["layers"]:
        name = (whole := record["soils"][soil]["name"]).removesuffix(", cracked")
        label = source.language.word(name) if name in KEYED else name
        label = say("{soil}, cracked", soil=label) if name != whole else label
        colour = colours.SOILS[soil % len(colours.SOILS)]
        series.append(Series(label, *_xy(lines[outline]), colour, 0, "area"))
    heads = dict.fromkeys(each[1] for each in flood["reference_lines"])
    for head in (head for head in heads if head != flood["phreatic_line"]):
        series.append(Series(say("Head line"), *_xy(lines[head]), WATER, 1, "dashes"))
    if flood["phreatic_line"] is not None:
        series.append(Series(say("Phreatic line"), *_xy(lines[flood["phreatic_line"]]), WATER))
    plane = _xy(json.loads(row["slip_plane"]))
    series.append(Series(say("Slip plane"), *plane, colours.UNSAFE, 2))
    x_label = say("Distance from the line, landward (m)")
    yield Chart(say("Slip plane"), x_label, say("Level (m)"), series, source.language, height=220)


def _xy(line: list[list[float]]) -> tuple[Array, Array]:
    x, y = np.array(line).T
    return x, y
