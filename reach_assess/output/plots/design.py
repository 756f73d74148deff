"""A design's charts, for the report and for the picture beside the result."""

from collections.abc import Iterator, Sequence

import numpy as np

from reach_assess.design.layers import MEASURE_COLUMNS
from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.language import Language
from reach_assess.output.plots.chart import HALF_WIDTH, Chart, Series
from reach_assess.output.result_file import ResultFile

DESIGN_NAMES = {
    "none": "As it is",
    "budgets": "Within the budgets",
    "economic": "Least total cost",
    "given": "Given measures",
}
_COLOURS = dict(zip(DESIGN_NAMES, (colours.UNKNOWN, *colours.CURVES), strict=False))
_MILLION, _HEIGHT = 1e6, 220
_MOST_CHARTS = 4
_HIGHEST_SHOWN = 4.0
"""Times the least total cost. What lies above it would flatten the optimum out of sight."""


def design_charts(result: ResultFile, reach_id: str, language: Language) -> list[Chart]:
    def rows(layer: str) -> list[Row]:
        return list(result.records(layer, "reach_id = ?", [reach_id]))

    measures = rows("design_measures")
    return [
        *_ranking(rows("design_summary"), measures, language),
        *_depths(rows("flood_depths"), language),
        *_variants(rows("design_variants"), measures, language)[:_MOST_CHARTS],
    ]


def _chart(
    title: str, x: str, y: str, series: Sequence[Series], language: Language, log: bool = False
) -> Chart:
    x, y = language.say(x), language.say(y)
    return Chart(title, x, y, series, language, log, width=HALF_WIDTH, height=_HEIGHT)


def _ranking(
    summary: Sequence[Row], measures: Sequence[Row], language: Language
) -> Iterator[Chart]:
    series = []
    for design in summary:
        name = design["design"]
        if ranked := [row for row in measures if row["design"] == name and row["rank"]]:
            spent = np.cumsum([0, *(row["cost"] for row in ranked)]) / _MILLION
            removed = np.cumsum([0, *(row["pf_removed"] for row in ranked)])
            share = 100 * removed / (summary[0]["pf"] or 1.0)
            series.append(Series(language.say(DESIGN_NAMES[name]), spent, share, _COLOURS[name]))
    if series:
        title = language.say("Measures in order of rank")
        yield _chart(title, "Cost (millions)", "Probability removed (%)", series, language)


def _depths(rows: Sequence[Row], language: Language) -> Iterator[Chart]:
    series = []
    for name, label in DESIGN_NAMES.items():
        if own := [row for row in rows if row["design"] == name and row["probability"] > 0]:
            x, y = ([row[column] for row in own] for column in ("depth", "probability"))
            series.append(Series(language.say(label), x, y, _COLOURS[name]))
    if series:
        title = language.say("Flood depth")
        yield _chart(title, "Depth (m)", "Exceedance a year", series, language, log=True)


def _variants(rows: Sequence[Row], measures: Sequence[Row], language: Language) -> list[Chart]:
    """The dearest sections first."""
    charts = []
    by_cost = sorted(measures, key=lambda row: -row["cost"])
    for section in dict.fromkeys(row["section_id"] for row in by_cost):
        own = [row for row in rows if row["section_id"] == section]
        sized = [c for c in MEASURE_COLUMNS if c.kind == "real" and any(r[c.name] for r in own)]
        for column in sized:
            line = [row for row in own if row["varied"] == column.name]
            if own[0]["varied"] == "all":
                line = _best_for_each_size(own, column.name)
            line = [row for row in line if row[column.name] is not None]
            if len(line) > 1:
                x = [row[column.name] for row in line]
                series = list(_costs(x, line, language))
                charts.append(_chart(section, language.label(column), "Millions", series, language))
    return charts


def _best_for_each_size(rows: Sequence[Row], measure: str) -> list[Row]:
    def badness(row: Row) -> tuple[bool, float]:
        total = row["total_cost"]
        return (row["meets_targets"] == 0, row["cost"]) if total is None else (False, total)

    sizes = sorted({row[measure] for row in rows} - {None})
    return [min((row for row in rows if row[measure] == size), key=badness) for size in sizes]


def _costs(x: Sequence[float], rows: Sequence[Row], language: Language) -> Iterator[Series]:
    cost, risk, total = (
        np.array([row[name] for row in rows], dtype=float) / _MILLION
        for name in ("cost", "risk", "total_cost")
    )
    yield Series(language.say("Cost"), x, cost, colours.CURVES[2])
    if not np.isnan(total).all():
        hidden = total > max(_HIGHEST_SHOWN * total.min(), np.sort(total)[:3].max())
        yield Series(language.say("Risk"), x, np.where(hidden, np.nan, risk), colours.CURVES[1])
        yield Series(language.say("Total cost"), x, np.where(hidden, np.nan, total), colours.PLAIN)
    meets = np.where([bool(row["meets_targets"]) for row in rows], cost, np.nan)
    yield Series(language.say("Meets the targets"), x, meets, colours.SAFE, 6, "dots")
