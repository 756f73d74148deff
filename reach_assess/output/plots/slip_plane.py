"""Draws a cross-section for slope stability: its layers, its water and its slip plane."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from reach_assess.mechanisms.slope_stability.layered.cross_section import Stage
from reach_assess.mechanisms.slope_stability.slices import Plane, plane_line
from reach_assess.output.colours import SOILS
from reach_assess.output.files import replacing
from reach_assess.output.plots.wording import worded

_WATER, _PLANE = "#0072b2", "#b2182b"
_AROUND_M, _BELOW_M = 15.0, 4.0


def draw_slip(stage: Stage, plane: Plane, title: str, path: Path) -> None:
    figure = Figure(figsize=(11, 5), layout="constrained")
    axes = figure.subplots()
    colours: dict[str, str] = {}
    for layer in stage.layers:
        name = layer.soil.name
        label = None if name in colours else name.replace("$", r"\$")
        colour = colours.setdefault(name, SOILS[len(colours) % len(SOILS)])
        axes.fill(*layer.outline.T, facecolor=colour, edgecolor="#4d3b24", lw=0.4, label=label)
    if stage.phreatic_line is not None:
        axes.plot(*stage.phreatic_line.T, color=_WATER, label="phreatic line")
    heads = {id(h): h for each in stage.reference_lines for h in (each.head_above, each.head_below)}
    heads.pop(id(stage.phreatic_line), None)
    for number, head in enumerate(heads.values()):
        axes.plot(*head.T, "--", color=_WATER, lw=0.9, label=None if number else "head lines")
    line = plane_line(plane)
    axes.plot(*line.T, color=_PLANE, lw=2, label="slip plane")
    corners = np.concatenate([layer.outline for layer in stage.layers])
    left = max(plane.start - _AROUND_M, corners[:, 0].min())
    right = min(plane.end + _AROUND_M, corners[:, 0].max())
    top = corners[:, 1].max()
    for number, load in enumerate(stage.loads):
        label = None if number else "load"
        axes.plot([load.start, load.end], [top + 0.3] * 2, "k", lw=4, label=label)
    axes.set(xlim=(left, right), ylim=(line[:, 1].min() - _BELOW_M, top + 2), aspect="equal")
    axes.set(xlabel="x (m)", ylabel="Level (m)")
    axes.set_title(title, parse_math=False)
    figure.legend(loc="outside lower center", ncols=5, frameon=False, fontsize="small")
    with replacing(path) as draft:
        worded(figure).savefig(draft, dpi=130, bbox_inches="tight")
