"""A trajectory as a system: its weak links, results made elsewhere, and the table of β."""

from collections.abc import Iterator, Mapping, Sequence

from reach_assess.layers.table import Row
from reach_assess.output import colours
from reach_assess.output.report.blocks import Block, Cell, Grid, Heading
from reach_assess.output.report.source import Source

_TABLES = ("external_results", "reliability_indices")
LAYERS = ("weak_links", *_TABLES)
_MOST_LINKS = 10


def system_blocks(source: Source, rows: Mapping[str, Sequence[Row]]) -> Iterator[Block]:
    ranked = sorted((row for row in rows["weak_links"] if row["rank"]), key=lambda row: row["rank"])
    if links := ranked[:_MOST_LINKS]:
        yield Heading(source.language.label(source.result.layers["weak_links"]))
        names = ("rank", "section_id", "leading", "pf", "cumulative")
        grid = source.grid(source.columns("weak_links", names), links)
        bars = (share_bar(source, link["contribution"]) for link in links)
        label = source.language.label(*source.columns("weak_links", ["contribution"]))
        yield Grid(
            [*grid.header, label], [[*row, bar] for row, bar in zip(grid.rows, bars, strict=True)]
        )
    for name in _TABLES:
        if rows[name]:
            yield Heading(source.language.label(source.result.layers[name]))
            yield source.grid(source.columns_except(name, ["reach_id"]), rows[name])


def share_bar(source: Source, share: float | None) -> Cell:
    return Cell(source.language.percent(share), colour=colours.PLAIN, bar=min(share or 0.0, 1.0))
