"""The doubts that decide verdicts, as a list of what to survey or look up first."""

from collections.abc import Iterator

from reach_assess.layers.table import Row
from reach_assess.output.report.blocks import Block, Cell, Grid, Heading, Paragraph
from reach_assess.output.report.source import Source


def survey_list(source: Source, most: int | None = None) -> Iterator[Block]:
    """With `most`, only the first rows and without their findings."""
    say, rows = source.say, list(source.records("doubts"))
    if ranked := [row for row in rows if row["rank"]]:
        yield Heading(say("What to settle first"))
        header = [say("Doubt"), say("Where"), say("Decides (km)"), say("Effect")]
        header += [say("What settles it"), *([] if most else [say("Finding")])]
        yield Grid(header, [_cells(source, row)[: len(header)] for row in ranked[:most]])
        if len(ranked) > (most or len(ranked)):
            phrase = "The chapter on doubts has all {count}."
            yield Paragraph(say(phrase, count=len(ranked)), quiet=True)
    if not most and (confirmed := [row for row in rows if not row["rank"]]):
        yield Heading(say("Passes that rest on your word"))
        cells = (_cells(source, row) for row in confirmed)
        yield Grid([say("Doubt"), say("Where"), say("Finding")], [[*c[:2], c[-1]] for c in cells])


def _cells(source: Source, row: Row) -> list[Cell]:
    km = source.language.kilometres
    where = f"{row['reach_id']}, km {km(row['start_m'])}–{km(row['end_m'])}"
    return [
        Cell(source.doubt_name(row["kind"], row["parameter"])),
        Cell(where, link=source.section_anchors.get(row["section_ids"].split(", ")[0], "")),
        Cell(km(1000 * row["length_km"]), numeric=True),
        source.class_cell("effect", row["effect"]),
        Cell(source.note(row["remedy"])),
        Cell(f"{row['profile_id']}: {source.note(row['finding'])}"),
    ]
