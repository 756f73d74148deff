"""The chapter of a result that `design` wrote."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reach_assess.design.layers import MEASURE_COLUMNS
from reach_assess.layers.table import Row
from reach_assess.output.plots.design import DESIGN_NAMES, design_charts
from reach_assess.output.report.blocks import Block, Chapter, Grid, Heading, Paragraph, SideBySide
from reach_assess.output.report.source import Source, grouped

LAYERS = (
    *("design_summary", "design_measures", "design_footprints", "design_variants", "flood_depths"),
)
_AMOUNTS = ("cost", "damage", "risk", "total_cost", "risk_removed", "earth_volume", "land_take")
_SUMMARY = ("design", "reinforced_m", "cost", "pf", "damage", "risk", "total_cost", "verdict")
_MEASURES = (
    *("rank", "section_id", *(column.name for column in MEASURE_COLUMNS)),
    *("earth_volume", "land_take", "cost", "benefit_cost_ratio"),
)


def design_chapters(source: Source) -> Iterator[Chapter]:
    if "design_summary" in source.result.layers:
        yield Chapter("design", source.say("Reinforcement"), list(_blocks(source)))


def _blocks(source: Source) -> Iterator[Block]:
    say = source.say
    phrase = "The rest of this report is of the dike with the measures of: {design}."
    yield Paragraph(say(phrase, design=say(DESIGN_NAMES[source.result.info["design"]])))
    measures = grouped(source.records("design_measures"), "reach_id")
    outcomes = [f"pf_{layer.name}" for layer in source.mechanisms]
    for reach_id, designs in grouped(source.records("design_summary"), "reach_id").items():
        names = [say(DESIGN_NAMES[row["design"]]) for row in designs]
        yield Heading(reach_id)
        named = [{**row, "design": name} for row, name in zip(designs, names, strict=True)]
        yield _grid(source, "design_summary", _SUMMARY, named)
        for row in (row for row in named if row["note"]):
            yield Paragraph(f"{row['design']}: {source.note(row['note'])}", quiet=True)
        charts = design_charts(source.result, reach_id, source.language)
        yield from (SideBySide(charts[n : n + 2]) for n in range(0, len(charts), 2))
        for design, rows in grouped(measures[reach_id], "design").items():
            yield Heading(f"{reach_id}: {say(DESIGN_NAMES[design])}")
            if ranked := [row for row in rows if row["rank"]]:
                yield _grid(source, "design_measures", _MEASURES, ranked)
            yield Paragraph(say("The worst profile's probability, with the measures."), quiet=True)
            yield _grid(
                source,
                "design_measures",
                ["section_id", *outcomes, "verdict", "doubt", "note"],
                rows,
            )


def _grid(source: Source, layer: str, names: Sequence[str], rows: Sequence[Row]) -> Grid:
    """Amounts to three digits, which is more than prices are known to."""
    columns = [c for c in source.columns(layer, names) if any(r[c.name] is not None for r in rows)]
    cells = [[source.cell(column, row) for column in columns] for row in rows]
    for row, own in zip(rows, cells, strict=True):
        for number, column in enumerate(columns):
            if column.name in _AMOUNTS and (value := row[column.name]) is not None:
                text = source.language.localised(f"{float(f'{value:.3g}'):,.0f}")
                own[number] = replace(own[number], text=text)
    return Grid([source.language.label(column) for column in columns], cells)
