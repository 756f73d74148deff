"""Draws a ground line with its characteristic points."""

import json
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.output.language import Language

_GROUND, SOIL, _UNSEEN = "#4d3b24", "#e6dcc8", "#f5f1e8"
_MARKERS = (
    # The word in a kind, the legend's name, the marker and its colour.
    ("crest", "crest", "^", "#332288"),
    ("toe", "toe", "o", "#e69f00"),
    ("berm", "berm", "s", "#009e73"),
    ("ditch", "ditch", "v", "#56b4e9"),
    ("channel", "channel", "D", "#0072b2"),
    ("entry", "entry", ">", "#cc79a7"),
    ("low_spot", "low spot", "v", "#999933"),
    ("exit", "exit", "x", "#d55e00"),
)


def draw_profile(
    axes: Axes,
    offsets: ArrayLike,
    levels: ArrayLike,
    points: Iterable[tuple[str, float, float]] = (),
    language: Language | None = None,
) -> None:
    """Draw the ground, water side left, with `points` as (kind, offset, level).

    A missing level (NaN or None) leaves a pale gap, with a dotted line across it. All that is drawn
    has a label, so add your own lines and then call `axes.legend()`.
    """
    say = (language or Language()).say
    offsets, levels = np.asarray(offsets, dtype=float), np.asarray(levels, dtype=float)
    seen = np.isfinite(levels)
    if seen.any():
        base = levels[seen].min() - 0.15 * max(np.ptp(levels[seen]), 1)
        axes.fill_between(offsets[seen], levels[seen], base, color=_UNSEEN, linewidth=0)
        axes.fill_between(offsets, levels, base, color=SOIL, linewidth=0)
        axes.plot(offsets[seen], levels[seen], ":", color=_GROUND, linewidth=0.8)
        axes.plot(offsets, levels, color=_GROUND, linewidth=1.4, label=say("ground"))
    points = list(points)
    for word, name, marker, colour in _MARKERS:
        if own := [(offset, level) for kind, offset, level in points if word in kind]:
            x, y = zip(*own, strict=True)
            axes.plot(x, y, marker, color=colour, markersize=6, zorder=3, label=say(name))
    axes.set(xlabel=say("Offset, landward (m)"), ylabel=say("Level (m)"))
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(x=0)


def shoreline(offsets: Array, levels: Array, water_level: float) -> float:
    """The offset at which the water meets the dike, or else that of the highest ground."""
    seen = np.isfinite(levels)
    if not seen.any():
        return float(offsets[0])
    offsets, levels = offsets[seen], levels[seen]
    crest = int(np.argmax(levels))
    wet = np.flatnonzero(levels[:crest] < water_level)
    if not wet.size or levels[crest] <= water_level:
        return float(offsets[crest])
    slope = slice(wet[-1], wet[-1] + 2)
    return float(np.interp(water_level, levels[slope], offsets[slope]))


_ARC_POINTS = 200


def slip_arc(row: Row, ground: Array) -> tuple[Array, Array]:
    """Offsets and levels of the slip plane in a row of `slope_stability`; NaN above ground."""
    if row.get("slip_plane"):  # An older result has only its circle.
        offsets, levels = np.array(json.loads(row["slip_plane"])).T
        return offsets, levels
    angles = np.linspace(-np.pi / 2, np.pi / 2, _ARC_POINTS)
    offsets = row["slip_centre_offset"] + row["slip_radius"] * np.sin(angles)
    levels = row["slip_centre_level"] - row["slip_radius"] * np.cos(angles)
    buried = levels <= np.interp(offsets, *ground[np.isfinite(ground[:, 1])].T)
    return np.where(buried, offsets, np.nan), np.where(buried, levels, np.nan)
