"""A map of classed lines on matplotlib axes, at any scale from one section to a country."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import geopandas as gpd
import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from reach_assess.output import colours
from reach_assess.output.colours import Swatch
from reach_assess.output.language import Language

_MOST_TICKED_SECTIONS = 150
_MOST_LABELS = 40
_LONGEST_LABEL = 24
_LEADER_POINTS = 12
_MARGIN = 0.1
_LEAST_EXTENT_M = 100.0
_DASHES = (0, (1.2, 0.6))


@contextmanager
def plain_text_figures() -> Iterator[None]:
    """Figures that look the same whatever the user's settings, and in which `$` is no formula."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"text.parse_math": False, "font.size": 9})
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def shortened(text: str, limit: int) -> str:
    """Cut in the middle, since it is the end that tells numbered names apart."""
    half = (limit - 1) // 2
    return text if len(text) <= limit else f"{text[:half]}…{text[-half:]}"


def draw_map(axes: Axes, rows: gpd.GeoDataFrame, column: str, language: Language) -> list[Line2D]:
    """Draw `rows` by the classes of `column`, and return the entries for a legend."""
    axes.set(xticks=[], yticks=[], facecolor="#fafafa")
    axes.spines[:].set_color("#bbbbbb")
    rows = rows[~(rows.geometry.isna() | rows.geometry.is_empty)]
    if rows.empty:
        axes.text(0.5, 0.5, language.say("Nothing to draw"), ha="center", transform=axes.transAxes)
        return []
    width = _frame(axes, rows.total_bounds)
    classes = rows[column].fillna(colours.NO_DATA.value)
    few = len(rows) <= _MOST_TICKED_SECTIONS
    entries = []
    for swatch in colours.swatches(column, classes):
        lines = rows.geometry[classes == swatch.value].to_numpy()
        if len(lines):
            entries.append(_draw_class(axes, lines, swatch, width, 4.0 if few else 1.8))
            entries[-1].set_label(language.word(swatch.value))
    if few and "start_m" in rows:
        parts = shapely.get_parts(rows.geometry.to_numpy())
        ends = shapely.get_coordinates([shapely.get_point(parts, end) for end in (0, -1)])
        axes.plot(*ends.T, "o", color="white", markeredgecolor="#333", markersize=3.5, zorder=5)
    _add_scale(axes, width)
    return entries


def _frame(axes: Axes, bounds: Sequence[float]) -> float:
    """Fill the axes at one scale in both directions, and return their width in metres."""
    west, south, east, north = bounds
    box = axes.get_window_extent()
    shape = box.height / box.width
    width = max(east - west, (north - south) / shape, _LEAST_EXTENT_M) * (1 + 2 * _MARGIN)
    x, y = (west + east) / 2, (south + north) / 2
    axes.set_xlim(x - width / 2, x + width / 2)
    axes.set_ylim(y - width * shape / 2, y + width * shape / 2)
    return width


def _draw_class(axes: Axes, lines: np.ndarray, swatch: Swatch, width: float, pen: float) -> Line2D:
    # Joined, so that dashes run on over the ends of sections.
    joined = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(lines)))
    runs = shapely.get_parts(joined.simplify(width / 4000, preserve_topology=False))
    pen *= 1.5 if swatch.heavy else 1.0
    # What fails or lacks data lies on top, and gets a dot where it is too short to see.
    order = 4 if swatch.heavy else 3 if swatch.dashed else 2
    style: Any = _DASHES if swatch.dashed else "solid"
    axes.add_collection(
        LineCollection(
            [shapely.get_coordinates(run) for run in runs],
            colors=swatch.colour,
            linewidths=pen,
            linestyles=[style],
            capstyle="butt",
            joinstyle="round",
            zorder=order,
        ),
        autolim=False,
    )
    if swatch.heavy or swatch.dashed:
        specks = shapely.get_coordinates(shapely.centroid(runs[shapely.length(runs) < width / 400]))
        axes.plot(*specks.T, "o", color=swatch.colour, markersize=pen, mew=0, zorder=order)
    return Line2D([], [], color=swatch.colour, lw=5 if swatch.heavy else 3.5, linestyle=style)


def _add_scale(axes: Axes, width: float) -> None:
    decade = 10 ** math.floor(math.log10(width / 5))
    length = max(factor * decade for factor in (1, 2, 5) if factor * decade <= width / 5)
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    axes.add_artist(
        AnchoredSizeBar(
            axes.transData,
            length,
            text,
            "lower left",
            pad=0.6,
            frameon=False,
            size_vertical=width / 400,
        )
    )
    axes.annotate(
        "N",
        (1, 1),
        xycoords="axes fraction",
        xytext=(-14, -14),
        textcoords="offset points",
        ha="center",
    )
    axes.annotate(
        "▲", (1, 1), (-14, -25), xycoords="axes fraction", textcoords="offset points", ha="center"
    )


def label_lines(axes: Axes, names: Sequence[str], lines: Sequence[shapely.Geometry]) -> None:
    """Name the lines, the first ones first, leaving out a name that would cover another."""
    taken: list[Bbox] = []
    for name, line in list(zip(names, lines, strict=True))[:_MOST_LABELS]:
        if line is None or not line.length:
            continue
        before, middle, after = (line.interpolate(at, normalized=True) for at in (0.4, 0.5, 0.6))
        angle = math.atan2(after.y - before.y, after.x - before.x) + math.pi / 2
        across, up = math.cos(angle), math.sin(angle)
        text = axes.annotate(
            shortened(str(name), _LONGEST_LABEL),
            (middle.x, middle.y),
            xytext=(_LEADER_POINTS * across, _LEADER_POINTS * up),
            textcoords="offset points",
            ha="center" if abs(across) < 0.2 else "left" if across > 0 else "right",
            va="center" if abs(up) < 0.2 else "bottom" if up > 0 else "top",
            fontsize=7.5,
            path_effects=[withStroke(linewidth=2, foreground="white")],
            zorder=6,
        )
        box = text.get_window_extent().padded(2)
        if box.count_overlaps(taken) or not all(axes.bbox.contains(*xy) for xy in box.corners()):
            text.remove()
        else:
            taken.append(box)
            end = axes.transData.transform((middle.x, middle.y))
            end += np.array([across, up]) * (_LEADER_POINTS - 1) * axes.figure.dpi / 72
            x, y = axes.transData.inverted().transform(end)
            axes.plot([middle.x, x], [middle.y, y], color="#666666", linewidth=0.5, zorder=1)
