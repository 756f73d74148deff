"""The files beside a design's result: its plots, and its measures for a later run."""

import math
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.exports.spreadsheets import write_csv
from reach_assess.output.files import replacing
from reach_assess.output.language import Language
from reach_assess.output.plots.chart import Chart
from reach_assess.output.plots.design import DESIGN_NAMES, design_charts
from reach_assess.output.plots.maps import plain_text_figures
from reach_assess.output.result_file import ResultFile
from reach_assess.project.measures import MEASURE_NAMES, PLACE_COLUMNS
from reach_assess.project.settings.design import Measures

_COLUMNS, _PANEL_INCHES, _DPI = 3, (4.2, 3.2), 130
_FLAGS = ("fill_ditch", "toe_drain", "bank_protection")


def measures_of(row: Row) -> Measures:
    sizes = {name: row[name] for name in MEASURE_NAMES if row[name] is not None}
    return Measures(**{**sizes, **{name: True for name in _FLAGS if name in sizes}})


def write_measures(result: ResultFile, path: Path, language: Language) -> None:
    """A row for every section, so that more measures are easily added."""
    rows = result.records("design_measures", "design = ?", [result.info["design"]])
    chosen = {row["section_id"]: measures_of(row) for row in rows}
    cells = []
    for name, start, end in result.rows("sections", columns=PLACE_COLUMNS):
        sizes = vars(chosen.get(name, Measures())).values()
        yes = language.say("yes")
        cells.append(
            [name, round(start, 1), round(end, 1), *(yes if s is True else s for s in sizes)]
        )
    with replacing(path) as draft:
        write_csv(draft, (*PLACE_COLUMNS, *MEASURE_NAMES), cells, dutch=language.code == "nl")


def draw_design(result: ResultFile, path: Path, language: Language) -> None:
    """Of the trajectory that costs most. The report has them all."""
    summary = list(result.records("design_summary"))
    reach_id = max(summary, key=lambda row: row["cost"])["reach_id"]
    charts = design_charts(result, reach_id, language)
    columns, rows = min(len(charts) + 1, _COLUMNS), len(charts) // _COLUMNS + 1
    with plain_text_figures():
        size = (columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1])
        figure = Figure(size, layout="constrained")
        # Given measures that cannot be built have no finite cost.
        own = [row for row in summary if row["reach_id"] == reach_id and row["cost"] < math.inf]
        _draw_totals(figure.add_subplot(rows, columns, 1), own, language)
        for number, chart in enumerate(charts, start=2):
            _draw_chart(figure.add_subplot(rows, columns, number), chart)
        with replacing(path) as draft:
            figure.savefig(draft, format="png", dpi=_DPI)


def _draw_totals(axes: Axes, rows: list[Row], language: Language) -> None:
    names = [
        f"{language.say(DESIGN_NAMES[row['design']])}\n({language.word(row['verdict'])})"
        for row in rows
    ]
    costs, risks = ([(row[name] or 0.0) / 1e6 for row in rows] for name in ("cost", "risk"))
    axes.barh(names, costs, color=colours.CURVES[2], label=language.say("Cost"))
    if any(risks):
        label = language.say("Risk")
        axes.barh(names, risks, left=costs, color=colours.CURVES[1], label=label)
    totals = [cost + risk for cost, risk in zip(costs, risks, strict=True)]
    # The risk of the dike as it is can dwarf the rest, so its bar may run off the edge.
    edge = 1.3 * min(max(totals), 2 * max(totals[1:]) or max(totals)) or 1.0
    for number, total in enumerate(totals):
        side = "right" if total > 0.8 * edge else "left"
        axes.text(min(total, edge), number, f" {language.number(total)} ", ha=side, va="center")
    axes.set(title=rows[0]["reach_id"], xlabel=language.say("Millions"), xlim=(0, edge))
    axes.xaxis.set_major_formatter(lambda value, _: language.localised(f"{value:g}"))
    axes.invert_yaxis()
    axes.legend(frameon=False)


def _draw_chart(axes: Axes, chart: Chart) -> None:
    for series in chart.drawn:
        style = "o" if series.style == "dots" else ".-"
        axes.plot(series.x, series.y, style, color=series.colour, label=series.label)
    axes.set(title=chart.title, xlabel=chart.x_label, ylabel=chart.y_label)
    if chart.logarithmic:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(lambda value, _: chart.language.probability(value))
        axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
