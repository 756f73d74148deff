"""Layers that no chapter knows by name. Each is shown as a table, where its rows belong."""

from collections.abc import Iterator, Mapping, Sequence

from reach_assess.layers.table import Row
from reach_assess.output.report import design
from reach_assess.output.report.blocks import Block, Heading, Paragraph
from reach_assess.output.report.source import Source
from reach_assess.schema import Layer

_SHOWN_ELSEWHERE = {
    *("sections", "reaches", "reach_mechanisms", "profiles", "profile_points", "parameters"),
    *("flow_slide", "slide_lines", "slide_profiles", "slide_scenarios", "fragility", "influence"),
    *("weak_links", "reliability_indices", "external_results", "dike_lines", "doubts"),
    "soil_layers",
    *design.LAYERS,
    *("run_info", "messages", "input_readings", "result_columns"),
}
_MOST_ROWS = 40


def _others(source: Source) -> list[Layer]:
    known = _SHOWN_ELSEWHERE | {layer.name for layer in source.mechanisms}
    return [layer for name, layer in source.result.layers.items() if name not in known]


def by_section(source: Source) -> list[Layer]:
    return [layer for layer in _others(source) if source.result.has(layer.name, "section_id")]


def by_trajectory(source: Source) -> list[Layer]:
    rest = (layer for layer in _others(source) if layer not in by_section(source))
    return [layer for layer in rest if source.result.has(layer.name, "reach_id")]


def general(source: Source) -> list[Layer]:
    placed = (*by_section(source), *by_trajectory(source))
    return [layer for layer in _others(source) if layer not in placed]


def tables(
    source: Source, layers: Sequence[Layer], rows: Mapping[str, Sequence[Row]], *known: str
) -> Iterator[Block]:
    """`known` names the columns that the page has given already."""
    for layer in layers:
        if own := rows[layer.name]:
            yield Heading(source.language.label(layer))
            if len(own) == 1:
                yield source.facts(source.columns_except(layer.name, (*known, "note")), own[0])
                yield Paragraph(source.note(own[0].get("note")), quiet=True)
            else:
                yield source.grid(source.columns_except(layer.name, known), own[:_MOST_ROWS])
            if len(own) > _MOST_ROWS:
                phrase = "The first {shown} of {count} rows. The layer {name} has them all."
                text = source.say(phrase, shown=_MOST_ROWS, count=len(own), name=layer.name)
                yield Paragraph(text, quiet=True)
