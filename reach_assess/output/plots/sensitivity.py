"""Plots of the multiplier study, and of what is worth measuring."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reach_assess.output.colours import SAFE
from reach_assess.output.plots.fragility import tidy, title_for, words
from reach_assess.studies.multipliers import SURFACE, MultiplierStudy
from reach_assess.studies.worth_measuring import Worth

_MOST_PARAMETERS = 4
_LEAST_SWING = 1e-6
_LOWER, _HIGHER = ("#2166ac", "#92c5de"), ("#f4a582", "#b2182b")
_BOX_PARTS = ("whislo", "q1", "med", "q3", "whishi")


def multiplier_figure(study: MultiplierStudy, mode: str) -> Figure | None:
    """A column for each of the parameters that move this mode most; None if none does."""
    names = [name for name in study.rankings[mode] if study.swing(mode, name) > _LEAST_SWING]
    if not (names := names[:_MOST_PARAMETERS]):
        return None
    rows = 1 if mode == SURFACE else 2
    figure = Figure(figsize=(max(3.2 * len(names), 7), 0.6 + 2.9 * rows), layout="constrained")
    figure.suptitle(f"{title_for(study.section_id)}: {words(study.mechanism)}, {words(mode)}")
    grid = figure.subplots(rows, len(names), squeeze=False)
    for column, name in zip(grid.T, names, strict=True):
        column[0].set_title(f"{words(name)} (swing {study.swing(mode, name):.2g})", fontsize=9)
        if mode != SURFACE:
            _draw_curves(column[0], study, mode, name)
        _draw_boxes(column[-1], study, mode, name)
    grid[0, 0].set_ylabel("Probability, given the level")
    grid[-1, 0].set_ylabel("Change over all loads (%)")
    return figure


def _draw_curves(axes: Axes, study: MultiplierStudy, mode: str, name: str) -> None:
    variants = study.variants[name]
    middle = variants.index(study.reference)
    for number, variant in enumerate(variants):
        distance = number - middle
        colour = _LOWER[max(distance, -2)] if distance < 0 else _HIGHER[min(distance, 2) - 1]
        axes.plot(
            study.levels,
            variant.probabilities[mode],
            color=colour if distance else "black",
            label=str(variant.step) if distance else "as given",
        )
    axes.set(xlabel="Water level (m)")
    axes.legend(frameon=False, fontsize=8)
    tidy(axes)


def _draw_boxes(axes: Axes, study: MultiplierStudy, mode: str, name: str) -> None:
    boxes = [
        {"label": str(variant.step), **dict(zip(_BOX_PARTS, percentiles, strict=True))}
        for variant in study.variants[name]
        if variant is not study.reference
        and (percentiles := study.change_percentiles(mode, variant)) is not None
    ]
    if not boxes:
        axes.text(0.5, 0.5, "Too small to compare", ha="center", transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
        return
    axes.bxp(boxes, showfliers=False, medianprops={"color": "#b2182b"})
    axes.axhline(0, color="#777777", linewidth=0.8)
    # A change cannot go under −100 %, but it can go up a thousandfold.
    axes.set_yscale("symlog", linthresh=100, linscale=2)
    top = max(100, *(box["whishi"] for box in boxes))
    ticks = [-100, -50, 0, 50, *(10**power for power in range(2, math.ceil(math.log10(top)) + 1))]
    axes.set_yticks(ticks, [f"{tick:,}" for tick in ticks])
    axes.set_ylim(-110, 1.1 * top)
    tidy(axes)


def worth_figure(section_id: str, mechanism: str, ranking: Sequence[Worth]) -> Figure:
    figure = Figure(figsize=(9, 1.5 + 0.3 * len(ranking)), layout="constrained")
    figure.suptitle(f"{title_for(section_id)}: what is worth measuring for {words(mechanism)}")
    chance, spread = figure.subplots(1, 2, sharey=True)
    names = [words(worth.parameter) for worth in ranking]
    bars = chance.barh(names, [100 * worth.chance_of_pass for worth in ranking], color=SAFE)
    chance.bar_label(bars, fmt="%.0f", padding=2)
    chance.set(xlabel="Chance of a pass once it is known (%)", xlim=(0, 105))
    chance.invert_yaxis()
    spread.barh(names, [worth.beta_spread for worth in ranking], color="#999999")
    spread.set(xlabel="Standard deviation of the β that follows")
    for axes in (chance, spread):
        tidy(axes)
    return figure
