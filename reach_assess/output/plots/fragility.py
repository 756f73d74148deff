"""Plots of fragility curves and of seepage surfaces."""

import math
from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reach_assess.arrays import Metres
from reach_assess.assessment.profile.level_samples import TOTAL
from reach_assess.assessment.rows.fragility import INTACT
from reach_assess.assessment.rows.fragility_curves import Curve
from reach_assess.catalogue import CATALOGUE
from reach_assess.output.plots.maps import shortened
from reach_assess.studies.seepage_surfaces import DAYS, Surface
from reach_assess.translation.spoken import is_dutch, translated

_MODE_COLOURS = ("#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#332288", "#999933")
_LEAST_SHOWN = 1e-6
_ABOVE_MARKS, _BELOW_MARKS = 1.5, 8.0
_HIGH_BAND_DAYS = (0, 9, 14)
_LONGEST_TITLE = 60


def words(name: str) -> str:
    if is_dutch() and name in CATALOGUE:
        return CATALOGUE[name].dutch
    return translated(name.replace("_", " "))


def title_for(section_id: str) -> str:
    return f"Section {shortened(section_id, _LONGEST_TITLE)}"


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)


def curves_figure(
    section_id: str, mechanisms: Mapping[str, Mapping[str, Curve]], marks: Mapping[str, float]
) -> Figure:
    """A row for each mechanism: the whole curves, and their tails. `marks` are named levels."""
    figure = Figure(figsize=(10, 0.5 + 3 * len(mechanisms)), layout="constrained")
    figure.suptitle(f"{title_for(section_id)}: fragility of the governing profile")
    marks = {name: level for name, level in marks.items() if math.isfinite(level)}
    grid = figure.subplots(len(mechanisms), 2, squeeze=False)
    for (whole, tail), (mechanism, curves) in zip(grid, mechanisms.items(), strict=True):
        levels = _levels(curves, list(marks.values()))
        for axes in (whole, tail):
            _draw_curves(axes, curves, levels)
            for (name, level), style in zip(marks.items(), cycle((":", "-."))):
                axes.axvline(level, color="#777777", linestyle=style, linewidth=1, label=name)
            axes.set(xlabel="Water level (m)", xlim=(levels[0], levels[-1]))
            tidy(axes)
        whole.set(ylabel="Probability, given the level", ylim=(-0.02, 1.02))
        whole.set_title(words(mechanism).capitalize(), loc="left")
        tail.set(ylim=(_LEAST_SHOWN, 1.5))
        tail.set_yscale("log", nonpositive="clip")
        powers = range(round(math.log10(_LEAST_SHOWN)), 1)
        tail.set_yticks([10.0**p for p in powers], [f"1e{p}" if p else "1" for p in powers])
        tail.minorticks_off()
        tail.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure


def _levels(curves: Mapping[str, Curve], marks: list[float]) -> Metres:
    """From where the curves start to a little over the crest, with both sides of every step."""
    knots = np.concatenate([curve.levels for curve in curves.values()])
    marks = marks or [knots.min(), knots.max()]
    low = max(min(knots.min(), *marks) - 0.25, min(marks) - _BELOW_MARKS)
    high = max(marks) + _ABOVE_MARKS
    return np.union1d(np.linspace(low, high, 400), knots[(knots > low) & (knots < high)])


def _draw_curves(axes: Axes, curves: Mapping[str, Curve], levels: Metres) -> None:
    colours = cycle(_MODE_COLOURS)
    for mode, curve in curves.items():
        (line,) = axes.plot(levels, curve.at(levels), label=words(mode))
        if mode == TOTAL:
            line.set(color="black", linewidth=2.4)
        elif mode == INTACT:
            line.set(color="#777777", linestyle="--", label="without slides")
        else:
            line.set(color=next(colours), linewidth=1.2)


def surface_figure(section_id: str, surface: Surface) -> Figure:
    figure = Figure(figsize=(12, 4.2), layout="constrained")
    through = "foundation" if surface.mechanism == "piping" else "core"
    figure.suptitle(f"{title_for(section_id)}: probability of seepage through the {through}")
    low, middle = np.meshgrid(DAYS, DAYS, indexing="ij")
    top = max(math.ceil(10 * surface.probabilities.max()) / 10, 0.1)
    for number, days in enumerate(_HIGH_BAND_DAYS, start=1):
        axes = figure.add_subplot(1, len(_HIGH_BAND_DAYS), number, projection="3d")
        heights = surface.probabilities[:, :, DAYS.tolist().index(days)]
        axes.plot_surface(low, middle, heights, cmap="viridis", vmin=0, vmax=top, edgecolor="#0003")
        axes.view_init(24, -125)
        axes.set_box_aspect(None, zoom=0.9)
        axes.set(xlabel="Days in the low third", ylabel="Days in the middle third", zlim=(0, top))
        axes.set(xticks=DAYS[::5], yticks=DAYS[::5], title=f"{days} days in the top third")
    return figure
