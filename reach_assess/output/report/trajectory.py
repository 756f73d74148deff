"""A chapter for each trajectory: its norm, its use of the budgets, and its length profile."""

import math
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from reach_assess.layers.table import Row
from reach_assess.output.report import length_profile, other_layers, system
from reach_assess.output.report.blocks import Block, Cell, Chapter, Grid, Heading, Paragraph
from reach_assess.output.report.source import Source, grouped, judged_probability
from reach_assess.output.statuses import status_of
from reach_assess.standards.categories import SECTION_CATEGORIES_2023

_BAR_DECADES = 3
"""A budget bar runs from a thousandth of the budget to a thousand times."""
_BUDGET_COLUMNS = ("mechanism", "share", "length_factor", "pf", "target", "verdict")
_OF_THE_TRAJECTORY = ("reach_id", "judged_by", "reference_period")


def trajectory_chapters(source: Source) -> Iterator[Chapter]:
    names = [
        "sections",
        "reach_mechanisms",
        "flow_slide",
        "boils",
        *(m.name for m in source.mechanisms),
    ]
    names += system.LAYERS
    others = other_layers.by_trajectory(source)
    tables = {
        n: grouped(source.records(n), "reach_id") for n in (*names, *(o.name for o in others))
    }
    profiles = _profiles(source)
    for reach in source.reaches:
        name = reach["reach_id"]
        rows = {layer: table[name] for layer, table in tables.items()}
        blocks = [
            *_outcome(source, reach, rows["reach_mechanisms"]),
            *_length_profiles(source, rows, profiles.get(name, pd.DataFrame())),
            *system.system_blocks(source, rows),
            *other_layers.tables(source, others, rows, "reach_id"),
            Heading(source.say("Sections")),
            *_section_list(source, rows["sections"]),
        ]
        yield Chapter(
            source.reach_anchors[name], source.say("Trajectory {name}", name=name), blocks
        )


def _profiles(source: Source) -> Mapping[object, pd.DataFrame]:
    if not source.result.has("profiles", "reach_id", "chainage_m"):
        return {}
    names = ["reach_id", "chainage_m", *(f"pf_{layer.name}" for layer in source.mechanisms)]
    return dict(iter(source.result.table("profiles", columns=names).groupby("reach_id")))


def _outcome(source: Source, reach: Row, mechanisms: Sequence[Row]) -> Iterator[Block]:
    yield source.facts(source.columns_except("reaches", ("reach_id", "note")), reach)
    yield Paragraph(source.note(reach.get("note")))
    if not mechanisms:
        return
    yield Heading(source.say("Use of the budgets"))
    grid = source.grid(source.columns("reach_mechanisms", _BUDGET_COLUMNS), mechanisms)
    bars = (
        budget_bar(source, judged_probability(row), row.get("target"), status_of(row))
        for row in mechanisms
    )
    rows = [[*cells, bar] for cells, bar in zip(grid.rows, bars, strict=True)]
    yield Grid([*grid.header, source.say("Probability over target")], rows)
    left_out = {*_OF_THE_TRAJECTORY, "note", *_BUDGET_COLUMNS[1:]}
    yield source.grid(source.columns_except("reach_mechanisms", left_out), mechanisms)
    for row in mechanisms:
        if row.get("note"):
            yield Paragraph(
                f"{source.mechanism_name(row['mechanism'])}: {source.note(row['note'])}", quiet=True
            )
    if any(row["mechanism"] == "flow_slide" for row in mechanisms):
        phrase = (
            "The row for flow slides is level 1, a first screen that is in no sum. At level 2 "
            "slides count within the other mechanisms."
        )
        yield Paragraph(source.say(phrase), quiet=True)


def budget_bar(
    source: Source, probability: float | None, target: float | None, status: str
) -> Cell:
    if probability is None or not target:
        return Cell(source.language.number(None))
    use = probability / target
    decades = math.log10(max(use, 10.0**-_BAR_DECADES))
    return Cell(
        source.language.ratio(use),
        colour=source.class_cell("status", status).colour,
        bar=min(1.0, (1 + decades / _BAR_DECADES) / 2),
        mark=0.5,
    )


def _length_profiles(
    source: Source, rows: Mapping[str, Sequence[Row]], profiles: pd.DataFrame
) -> Iterator[Block]:
    yield Heading(source.say("Length profile"))
    yield from length_profile.levels_chart(source, rows["sections"], rows["boils"])
    for layer in source.mechanisms:
        yield length_profile.probability_chart(source, layer, rows[layer.name], profiles)
    if any(row.get("pf_level1") for row in rows["flow_slide"]):
        yield length_profile.slide_chart(source, rows["flow_slide"])
    if source.mechanisms:
        phrase = (
            "A section is drawn at the probability of its weakest profile. What lies below the "
            "axis is drawn on it."
        )
        yield Paragraph(source.say(phrase), quiet=True)


def _section_list(source: Source, sections: Sequence[Row]) -> Iterator[Block]:
    names = (
        "section_id",
        "start_m",
        "end_m",
        "pf",
        "governing",
        "budget_use",
        "category",
        "verdict",
    )
    yield source.grid(source.columns("sections", names), sections)
    if any(section.get("category") in SECTION_CATEGORIES_2023 for section in sections):
        phrase = (
            "A category sets the section's probability against the whole norm. The verdict sets "
            "each mechanism against its own, smaller budget, so a section can fail in a good "
            "category."
        )
        yield Paragraph(source.say(phrase), quiet=True)
