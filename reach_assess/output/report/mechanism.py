"""A chapter for each mechanism: its map, and its outcome on every section."""

from collections.abc import Iterator, Sequence

from reach_assess.layers.table import Row
from reach_assess.output.report.blocks import Chapter, Paragraph
from reach_assess.output.report.source import Source
from reach_assess.output.report.summary import verdict_map
from reach_assess.schema import Layer

_DIRECT_COLUMNS = (
    *("section_id", "profile_id", "pf_profile", "pf_profile_intact", "target_profile"),
    *("beta_profile", "pf_section", "budget_use", "category", "verdict"),
)
_SLIDE_COLUMNS = (
    *("section_id", "channel_depth", "foreland_width", "p_slide", "critical_length", "pf_level1"),
    *("verdict_screen", "verdict_level1", "verdict_level2"),
)
_ABOUT_THE_BUDGET = (
    "The slides' budget decides a verdict here: what slides add is held against the section's "
    "share of the budget by length, and not against the profile's target."
)
_ABOUT_LEVELS = (
    "Level 1 judges the slide by itself. Level 2, which the map shows, judges the mechanisms that "
    "feel a slide, with slides included: it also fails where one of them fails without a slide."
)


def mapped_layers(source: Source) -> list[Layer]:
    has_slides = source.result.has("flow_slide", "verdict_level2")
    return [*source.mechanisms, *([source.result.layers["flow_slide"]] if has_slides else [])]


def mechanism_anchor(layer: Layer) -> str:
    return f"mechanism-{layer.name}"


def slides_budget_note(source: Source, rows: Sequence[Row]) -> Paragraph:
    """Empty unless a probability lies on the other side of its target than the verdict says."""
    judged = (row for row in rows if row.get("budget_use") is not None)
    differs = any((r["pf_profile"] > r["target_profile"]) != (r["budget_use"] > 1) for r in judged)
    return Paragraph(source.say(_ABOUT_THE_BUDGET) if differs else "")


def mechanism_chapters(source: Source) -> Iterator[Chapter]:
    for layer in mapped_layers(source):
        names = _SLIDE_COLUMNS if layer.name == "flow_slide" else _DIRECT_COLUMNS
        columns, rows = source.columns(layer.name, names), list(source.records(layer.name))
        if all(row.get("pf_profile") == row.get("pf_profile_intact") for row in rows):
            columns = [c for c in columns if c.name not in ("pf_profile_intact", "budget_use")]
        blocks = (
            verdict_map(source, layer.name, names[-1]),
            Paragraph(source.say(_ABOUT_LEVELS) if layer.name == "flow_slide" else "", quiet=True),
            slides_budget_note(source, rows),
            source.grid(columns, rows),
        )
        yield Chapter(mechanism_anchor(layer), source.language.label(layer), blocks)
