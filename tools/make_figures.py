"""Remakes the manual's figures: python -m tools.make_figures FOLDER [NAME ...]

FOLDER keeps the sample and its result, so that only the first call assesses it. The plugin's
screenshot comes from its desktop tests, and the Waal's figure from benchmarks/waal.py.
"""

import json
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from reach_assess.arrays import Array
from reach_assess.cli.main import app
from reach_assess.output import colours
from reach_assess.output.language import Language
from reach_assess.output.plots.chart import Chart, Series
from reach_assess.output.plots.profile import draw_profile
from reach_assess.output.report.length_profile import levels_chart, probability_chart
from reach_assess.output.report.slip_plane import slip_chart
from reach_assess.output.report.source import Source
from reach_assess.output.result_file import open_result
from reach_assess.reliability.methods import Method, solve

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
_MOST_PIXELS, _COLOURS = (1100, 900), 256
_LINE_STYLES = {"line": "-", "dashes": "--", "dots": "."}
_TREE = """
format = 1
top = "flooding"

[gates]
flooding = { any = ["gate_left_open", "pumps_out"] }
gate_left_open = { all = ["power_cut", "nobody_on_site"] }
pumps_out = { at_least = 2, of = ["pump_1", "pump_2", "power_cut"] }

[events]
power_cut = 0.01
nobody_on_site = "1/20"
pump_1 = 0.02
pump_2 = 0.02
"""


def command(*arguments: object) -> None:
    if app(list(map(str, arguments)), standalone_mode=False):
        sys.exit(f"reach-assess {arguments[0]} failed.")


def overview(result: Path, scratch: Path) -> Path:
    return result.with_suffix(".png")


def cross_section(section: str, result: Path, scratch: Path) -> Path:
    command("plot", result, section, "-o", scratch / "section.png")
    return scratch / "section.png"


def dike_profile(section: str, result: Path, scratch: Path) -> Path:
    """The profile that governs piping, without the foreland that `plot` would show."""
    stored = open_result(result)
    [row] = stored.records("piping", "section_id = ?", [section])
    own = "profile_id = ?", [row["profile_id"]]
    [profile] = stored.records("profiles", *own)
    offsets, levels = np.array(json.loads(profile["ground"]), dtype=float).T
    points = [
        (p["kind"], p["offset_m"], p["level"]) for p in stored.records("profile_points", *own)
    ]
    figure = Figure((10, 3), dpi=110, layout="constrained")
    axes = figure.subplots()
    draw_profile(axes, offsets, levels, [point for point in points if "channel" not in point[0]])
    axes.set(xlim=(-35, 50), ylim=(-3, 8))
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(scratch / "profile.png")
    return scratch / "profile.png"


def fragility(section: str, mechanism: str, result: Path, scratch: Path) -> Path:
    command("fragility", result, "--section", section, "--mechanism", mechanism, "-o", scratch)
    return next(scratch.glob("*.png"))


def worth_measuring(result: Path, scratch: Path) -> Path:
    chosen = ("--section", "Synthetic_011", "--mechanism", "piping", "--parameter", "d70")
    command("sensitivity", result.with_name("project.toml"), *chosen, "-o", scratch)
    return next(scratch.glob("worth*.png"))


def fit(result: Path, scratch: Path) -> Path:
    levels = np.random.default_rng(1).gumbel(3.2, 0.25, 60)
    rows = "".join(f"{year},{level:.2f}\n" for year, level in enumerate(levels, start=1960))
    record = scratch / "invented_maxima.csv"
    record.write_text(f"year,water_level\n{rows}", encoding="utf-8")
    command("fit", record, "-o", scratch / "fit.png")
    return scratch / "fit.png"


def fault_tree(result: Path, scratch: Path) -> Path:
    (scratch / "sluice.toml").write_text(_TREE, encoding="utf-8")
    command("tree", scratch / "sluice.toml", "-o", scratch / "tree.png")
    return scratch / "tree.png"


def design(result: Path, scratch: Path) -> Path:
    project = ROOT / "examples" / "river-dike" / "river-dike.toml"
    command("design", project, "--show", "economic", "-o", scratch / "design.gpkg")
    return scratch / "design.costs.png"


def length_profile(mechanism: str, result: Path, scratch: Path) -> Path:
    source = _source(result)
    sections, profiles = list(source.records(mechanism)), source.result.table("profiles")
    layer = source.result.layers[mechanism]
    return _drawn(probability_chart(source, layer, sections, profiles), scratch)


def boils(result: Path, scratch: Path) -> Path:
    source = _source(result)
    [chart] = levels_chart(source, source.sections, list(source.records("boils")))
    return _drawn(chart, scratch)


def slip_plane(section: str, result: Path, scratch: Path) -> Path:
    source = _source(result)
    [row] = source.result.records("slope_stability", "section_id = ?", [section])
    [chart] = slip_chart(source, row)
    return _drawn(chart, scratch)


def classic_methods(result: Path, scratch: Path) -> Path:
    def limit_state(curvature: float, points: Array) -> Array:
        return 3 - points[:, 0] + curvature / 2 * points[:, 1] ** 2

    curvatures = np.linspace(-0.25, 0.5, 16)
    names: dict[Method, str] = {
        "form": "FORM",
        "sorm": "SORM",
        "numerical_integration": "numerical integration",
    }
    series = []
    for (method, name), colour in zip(names.items(), colours.CURVES, strict=False):
        betas = [solve(partial(limit_state, k), 2, method).beta for k in curvatures]
        series.append(Series(name, curvatures, betas, colour))
    title = "A curved limit state: Z = 3 - u + k v² / 2"
    return _drawn(Chart(title, "Curvature k", "Reliability index β", series, Language()), scratch)


def _source(result: Path) -> Source:
    return Source(open_result(result), Language(), (), ())


def _drawn(chart: Chart, scratch: Path) -> Path:
    """The report draws its charts as part of a web page; this makes a picture of one."""
    figure = Figure((10, 3.4), dpi=110, layout="constrained")
    axes = figure.subplots()
    named = set()
    for series in chart.drawn:
        label = None if series.label in named else series.label
        named.add(series.label)
        if series.style == "area":
            axes.fill(series.x, series.y, facecolor=series.colour, label=label)
        else:
            axes.plot(
                series.x, series.y, _LINE_STYLES[series.style], color=series.colour, label=label,
                linewidth=series.width, markersize=2 * series.width, solid_capstyle="butt",
            )  # fmt: skip
    if chart.logarithmic:
        axes.set(yscale="log", ylim=(10.0**chart.y_axis.low, 10.0**chart.y_axis.high))
        axes.yaxis.set_major_formatter(lambda value, _: chart.language.probability(value))
        axes.minorticks_off()
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.set_title(chart.title, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.margins(x=0)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(scratch / "chart.png")
    return scratch / "chart.png"


FIGURES: dict[str, Callable[[Path, Path], Path]] = {
    "overview": overview,
    "verdict": partial(length_profile, "piping"),
    "geometry": partial(dike_profile, "Synthetic_011"),
    "doubt": partial(dike_profile, "Synthetic_003"),
    "flow-slide": partial(cross_section, "Synthetic_018"),
    "piping": partial(fragility, "Synthetic_011", "piping"),
    "micro-instability": partial(fragility, "Synthetic_014", "micro_instability"),
    "overtopping": partial(fragility, "Synthetic_005", "overtopping"),
    "revetment": partial(fragility, "Synthetic_020", "revetment"),
    "waves": partial(length_profile, "revetment"),
    "slope-stability": partial(slip_plane, "Synthetic_014"),
    "survival": partial(fragility, "Synthetic_010", "piping"),
    "boils": boils,
    "worth-measuring": worth_measuring,
    "fit": fit,
    "fault-tree": fault_tree,
    "classic-methods": classic_methods,
    "design": design,
}


def main(folder: Path, names: list[str]) -> None:
    result = folder / "result.gpkg"
    if not result.exists():
        command("demo", folder)
    for name in names or FIGURES:
        with (
            tempfile.TemporaryDirectory() as scratch,
            Image.open(FIGURES[name](result, Path(scratch))) as drawn,
        ):
            picture = drawn.convert("RGB")
        picture.thumbnail(_MOST_PIXELS, Image.Resampling.LANCZOS)
        # A palette keeps the repository small, and this method keeps the colours of thin lines.
        picture = picture.quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1)
        picture.save(IMAGES / f"{name}.png", optimize=True)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(FIGURES):
        sys.exit(f"{__doc__}\nThe names are: {', '.join(FIGURES)}.")
    main(Path(sys.argv[1]), sys.argv[2:])
