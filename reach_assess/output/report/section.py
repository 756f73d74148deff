"""A page for each section."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from reach_assess.layers.table import Row
from reach_assess.output.report import other_layers
from reach_assess.output.report.blocks import Block, Cell, Chapter, Grid, Heading, Paragraph
from reach_assess.output.report.cross_section import cross_section
from reach_assess.output.report.fragility import fragility_charts, influence
from reach_assess.output.report.inputs import parameter_grid
from reach_assess.output.report.mechanism import mapped_layers, slides_budget_note
from reach_assess.output.report.slip_plane import DRAWN_COLUMNS, slip_chart
from reach_assess.output.report.soil_layers import soil_scenarios
from reach_assess.output.report.source import Source, grouped
from reach_assess.output.report.trajectory import budget_bar
from reach_assess.output.statuses import status_of

_BATCH = 400
"""Sections whose rows are in memory at once."""
_PLACE = ("reach_id", "section_id", "start_m", "end_m")
_IN_THE_GRID = ("pf_profile", "target_profile", "pf_section", "cov", "category", "verdict")
_NOT_IN_DETAILS = {
    *_PLACE,
    *_IN_THE_GRID,
    "pf_is_bound",
    "converged",
    "note",
    "budget_use",
    *DRAWN_COLUMNS,
}
_DRAWN = (
    "profiles",
    "profile_points",
    "slide_profiles",
    "slide_scenarios",
    "soil_layers",
    "fragility",
    "influence",
)


def section_chapters(source: Source, uniform: Collection[str]) -> Iterator[Chapter]:
    """`uniform` names the parameters that are the same everywhere, which are not repeated."""
    layers = (*source.mechanisms, *other_layers.by_section(source))
    names = [*_DRAWN, "parameters", "flow_slide", *(layer.name for layer in layers)]
    for first in range(0, len(source.paged), _BATCH):
        batch = source.paged[first : first + _BATCH]
        ids = [section["section_id"] for section in batch]
        where = f"section_id IN ({', '.join('?' * len(ids))})"
        tables = {n: grouped(source.result.records(n, where, ids), "section_id") for n in names}
        for name, section in zip(ids, batch, strict=True):
            rows = {layer: table[name] for layer, table in tables.items()}
            title = source.say("Section {name}", name=name)
            blocks = list(_page(source, section, rows, uniform))
            yield Chapter(source.section_anchors[name], title, blocks)


def _page(
    source: Source, section: Row, rows: Mapping[str, Sequence[Row]], uniform: Collection[str]
) -> Iterator[Block]:
    yield source.facts(source.columns_except("sections", ("section_id", "note")), section)
    yield Paragraph(source.note(section.get("note")))
    if source.mechanisms:
        yield _mechanism_grid(source, rows)
        yield slides_budget_note(source, [r for m in source.mechanisms for r in rows[m.name]])
    yield from cross_section(source, section, rows)
    yield from fragility_charts(source, section, rows["fragility"])
    yield from influence(source, rows["influence"])
    for layer in mapped_layers(source):
        for row in rows[layer.name]:
            left_out = set(_NOT_IN_DETAILS)
            if row.get("pf_profile") == row.get("pf_profile_intact"):
                left_out.add("pf_profile_intact")
            if row.get("p_survival") is None:
                left_out |= {"pf_profile_prior", "rests_on_survival"}
            yield Heading(source.language.label(layer))
            yield source.facts(source.columns_except(layer.name, left_out), row)
            yield from slip_chart(source, row)
            yield Paragraph(source.note(row.get("note")), quiet=True)
    yield from soil_scenarios(source, rows["soil_layers"])
    yield from slide_scenarios(source, rows["slide_scenarios"])
    yield from other_layers.tables(source, other_layers.by_section(source), rows, *_PLACE)
    if own := [row for row in rows["parameters"] if row["parameter"] not in uniform]:
        yield Heading(source.say("Inputs that differ between sections"))
        yield Paragraph(source.say("Mean ± standard deviation, on each governing profile."), True)
        yield parameter_grid(source, own)


def _mechanism_grid(source: Source, rows: Mapping[str, Sequence[Row]]) -> Grid:
    columns = source.columns(source.mechanisms[0].name, _IN_THE_GRID)
    header = [source.say("Mechanism"), *map(source.language.label, columns)]
    cells = [
        [
            Cell(source.language.label(layer)),
            *(source.cell(column, row) for column in columns),
            budget_bar(source, _judged(row), row["target_profile"], status_of(row)),
        ]
        for layer in source.mechanisms
        for row in rows[layer.name]
    ]
    return Grid([*header, source.say("Probability over target")], cells)


def _judged(row: Row) -> float | None:
    use = row.get("budget_use")
    return row["pf_profile"] if use is None else use * row["target_profile"]


def slide_scenarios(source: Source, rows: Sequence[Row]) -> Iterator[Block]:
    if not rows:
        return
    mechanisms, cells = list(grouped(rows, "mechanism")), []
    for scenario, own in grouped(rows, "scenario").items():
        found = {row["mechanism"]: row["pf_profile"] for row in own}
        numbers = (source.language.probability(found.get(name)) for name in mechanisms)
        cells.append([Cell(source.note(scenario)), *(Cell(text, True) for text in numbers)])
    yield Heading(source.language.label(source.result.layers["slide_scenarios"]))
    yield Paragraph(source.say("The profile's probability if every slide were like this."), True)
    yield Grid([source.say("Scenario"), *map(source.mechanism_name, mechanisms)], cells)
