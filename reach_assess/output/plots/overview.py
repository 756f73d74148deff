"""The overview map that goes beside a result."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from reach_assess.output import colours
from reach_assess.output.files import refusal, replacing, write_errors
from reach_assess.output.language import Language
from reach_assess.output.plots.maps import draw_map, label_lines, plain_text_figures, shortened
from reach_assess.output.plots.relief import draw_relief, terrain_files
from reach_assess.output.result_file import PROGRAM, ResultFile, open_result
from reach_assess.output.statuses import Stretches, status_stretches, with_status
from reach_assess.translation.spoken import say, translated

_DOTS_PER_INCH = 150
_PNG_HEADER_BYTES = 512
# Sizes are in inches.
_WIDTH, _SIDE, _BAR_LABELS = 10.0, 0.3, 2.1
_HEAD, _LEGEND, _BAR, _FOOT = 0.75, 0.5, 0.26, 0.55
_LOWEST_MAP, _TALLEST_MAP = 3.2, 9.0


def draw_overview(result_path: Path, png_path: Path) -> None:
    """Map the verdicts, with a bar for each mechanism below. It replaces an earlier overview."""
    _check_not_the_users(png_path)
    result, language = open_result(result_path), Language.spoken()
    terrain = terrain_files(result)
    with plain_text_figures():
        if result.mechanisms or result.has("flow_slide") or not result.has("profiles", "quality"):
            bars = status_stretches(result, language)
            sections = with_status(result.read("sections"))
            figure = map_figure(sections, "status", language, bars, terrain=terrain, head=_HEAD)
            metres = bars[0].metres.items()
            lengths = (f"{language.word(v)} {language.kilometres(m)} km" for v, m in metres if m)
            _add_title(figure, result, "  ·  ".join(lengths))
        else:
            profiles = result.read("profiles", ["quality"])
            figure = map_figure(profiles, "quality", language, terrain=terrain, head=_HEAD)
            _add_title(
                figure,
                result,
                translated(f"Quality of {len(profiles)} profiles; nothing was assessed"),
            )
        with replacing(png_path) as draft:
            figure.savefig(draft, format="png", metadata={"Software": PROGRAM})


def _check_not_the_users(png_path: Path) -> None:
    """The user named the result, not the picture, so that name may be taken by one of theirs."""
    with write_errors(png_path):
        if not png_path.is_file() or not png_path.stat().st_size:
            return
        with png_path.open("rb") as picture:
            if f"Software\0{PROGRAM}".encode() in picture.read(_PNG_HEADER_BYTES):
                return
    raise refusal(
        png_path,
        "No overview map was written: a picture from elsewhere has this name.",
        "Move that picture, or give the result another name.",
    )


def map_figure(
    rows: gpd.GeoDataFrame,
    column: str,
    language: Language,
    bars: Sequence[Stretches] = (),
    *,
    terrain: Sequence[Path] = (),
    head: float = 0.05,
    tallest: float = _TALLEST_MAP,
) -> Figure:
    """A figure as tall as the lines need. Call it within `plain_text_figures`."""
    map_width, map_height = _WIDTH - 2 * _SIDE, min(_map_height(rows), tallest)
    below = _LEGEND + (len(bars) * _BAR + _FOOT if bars else 0.2)
    figure = Figure((_WIDTH, head + map_height + below), _DOTS_PER_INCH)
    FigureCanvasAgg(figure)
    axes = _axes(figure, _SIDE, below, map_width, map_height)
    if entries := draw_map(axes, rows, column, language):
        axes.legend(
            handles=entries, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=6, frameon=False
        )
        draw_relief(axes, terrain, rows.crs)
        _name_lines(axes, rows)
    if bars:
        width = _WIDTH - _BAR_LABELS - _SIDE
        bar_axes = _axes(figure, _BAR_LABELS, _FOOT, width, len(bars) * _BAR)
        _draw_bars(bar_axes, bars, language)
    return figure


def _map_height(rows: gpd.GeoDataFrame) -> float:
    if not rows.geometry.length.sum() > 0:
        return _LOWEST_MAP
    west, south, east, north = rows.total_bounds
    return max(_WIDTH * (north - south) / max(east - west, 1.0), _LOWEST_MAP)


def _axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def _name_lines(axes: Axes, rows: gpd.GeoDataFrame) -> None:
    if "section_id" not in rows:
        return
    if "budget_use" in rows:
        rows = rows.sort_values("budget_use", ascending=False)
    elif "verdict" in rows:
        rows = rows.sort_values("verdict", key=lambda verdicts: verdicts != "fail", kind="stable")
    label_lines(axes, list(rows.section_id), list(rows.geometry))


def _draw_bars(axes: Axes, bars: Sequence[Stretches], language: Language) -> None:
    """Along the chainage for one trajectory; for several, the lengths side by side."""
    along = bars[0].rows.reach_id.nunique() == 1
    for position, bar in enumerate(bars):
        start, metres = 0.0, bar.metres
        for swatch in colours.STATUSES:
            if along:
                rows = bar.rows[bar.rows.status == swatch.value]
                spans = list(zip(rows.start_m, rows.end_m - rows.start_m, strict=True))
            else:
                spans = [(start, metres[swatch.value])]
                start += metres[swatch.value]
            half = 0.42 if swatch.heavy else 0.3
            axes.broken_barh(
                [(first / 1000, length / 1000) for first, length in spans],
                (position - half, 2 * half),
                facecolor=swatch.colour,
                edgecolor="white",
                hatch="////" if swatch.dashed else None,
                linewidth=0,
                antialiased=False,
            )
    axes.set_yticks(range(len(bars)), [shortened(bar.label, 30) for bar in bars])
    axes.set_ylim(len(bars) - 0.5, -0.5)
    axes.set_xlabel(language.say("Chainage (km)") if along else language.say("Length (km)"))
    axes.xaxis.set_major_formatter(lambda value, _: language.localised(f"{value:g}"))
    axes.margins(x=0)
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "top", "right"]].set_visible(False)


def _add_title(figure: Figure, result: ResultFile, subtitle: str) -> None:
    height = figure.get_figheight()
    title = shortened(" ".join((result.info.get("title") or result.path.stem).split()), 80)
    left, right = _SIDE / _WIDTH, 1 - _SIDE / _WIDTH
    figure.text(left, 1 - 0.36 / height, title, fontsize=14, fontweight="bold")
    if result.has_measures:
        subtitle = f"{say('With reinforcement measures')}:  {subtitle}"
    figure.text(left, 1 - 0.62 / height, subtitle, fontsize=10)
    origin = translated(f"Screening by {PROGRAM} {result.info.get('version', '')}")
    figure.text(right, 1 - 0.14 / height, origin, ha="right", color="#666666", fontsize=8)
