"""A section's subsoil scenarios, with what each adds to the probability."""

from collections.abc import Iterator, Sequence

from reach_assess.layers.table import Row
from reach_assess.output.report.blocks import Block, Cell, Grid, Heading
from reach_assess.output.report.source import Source, grouped

_COLUMNS = ("mechanism", "scenario", "scenario_weight", "pf_scenario")


def soil_scenarios(source: Source, rows: Sequence[Row]) -> Iterator[Block]:
    if not rows:
        return
    columns, language = source.columns("soil_layers", _COLUMNS), source.language
    cells = []
    for own in grouped(rows, "mechanism").values():
        for layers in grouped(own, "scenario").values():
            sands = (language.number(row["top"], 2) for row in _tops_of_aquifers(layers))
            cells.append([*(source.cell(c, layers[0]) for c in columns), Cell("; ".join(sands))])
    yield Heading(language.label(source.result.layers["soil_layers"]))
    yield Grid([*map(language.label, columns), source.say("Tops of the aquifers (m)")], cells)


def _tops_of_aquifers(layers: Sequence[Row]) -> list[Row]:
    above = [False, *(row["is_aquifer"] for row in layers)]
    return [row for row, was in zip(layers, above, strict=False) if row["is_aquifer"] and not was]
