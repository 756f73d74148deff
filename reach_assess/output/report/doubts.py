"""Everything that a reader should know before trusting the numbers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from reach_assess.output.report.blocks import Block, Cell, Grid, Heading, Paragraph
from reach_assess.output.report.inputs import ParameterUse
from reach_assess.output.report.mechanism import mapped_layers
from reach_assess.output.report.source import Source
from reach_assess.output.report.survey_list import survey_list
from reach_assess.output.statuses import status_of
from reach_assess.standards.verdicts import Status
from reach_assess.terrain.quality import QUALITY_MEANINGS

# A list of unconfirmed items ends its note, and may hold full stops of its own.
_UNCONFIRMED = re.compile(r"Unconfirmed:.*|[^.]*\b[Uu]nconfirmed\b[^.]*\.?", re.DOTALL)
_MOST_NAMES = 12

_Findings = defaultdict[tuple[str, str], list[str]]
"""The sections or trajectories for each layer's label and note."""


def doubts(source: Source, uses: Mapping[str, ParameterUse]) -> Iterator[Block]:
    say = source.say
    messages = list(source.records("messages"))
    parts = (
        (say("Warnings"), [source.grid(source.columns("messages"), messages)] if messages else []),
        (say("Unconfirmed constants and formulas"), [_notes(source), _parameters(source, uses)]),
        (say("Sections without data, or with an estimate that has not converged"), [_gaps(source)]),
        (say("Quality of the profiles"), [_quality(source)]),
    )
    yield from survey_list(source)
    for title, grids in parts:
        yield Heading(title)
        yield from grids
        if not any(grid.rows for grid in grids):
            yield Paragraph(say("None."))


def _notes(source: Source) -> Grid:
    found: _Findings = defaultdict(list)
    for name, layer in source.result.layers.items():
        # The note of a whole section only repeats that a mechanism has such a note.
        if name != "sections" and source.result.has(name, "note"):
            for row in source.records(name):
                for text in _UNCONFIRMED.findall(row["note"] or ""):
                    place = row.get("section_id") or row.get("reach_id") or ""
                    found[source.language.label(layer), text.strip()].append(place)
    return _grid(source, found)


def _parameters(source: Source, uses: Mapping[str, ParameterUse]) -> Grid:
    rows = [
        [Cell(source.parameter_name(name)), Cell(source.note(origin))]
        for name, use in uses.items()
        for origin in use.origins
        if "unconfirmed" in origin
    ]
    return Grid([source.say("Parameter"), source.say("Origin")], rows)


def _gaps(source: Source) -> Grid:
    found: _Findings = defaultdict(list)
    for layer in mapped_layers(source):
        for row in source.records(layer.name):
            status = status_of(row, "verdict" if "verdict" in row else "verdict_level2")
            if status == Status.NOT_ASSESSED or row.get("converged") == 0:
                note = _UNCONFIRMED.sub("", row.get("note") or "").strip()
                found[source.language.label(layer), note].append(row["section_id"])
    return _grid(source, found)


def _grid(source: Source, found: _Findings) -> Grid:
    rows = [
        [Cell(label), Cell(source.note(note)), Cell(_names(source, list(dict.fromkeys(places))))]
        for (label, note), places in found.items()
    ]
    return Grid([source.say("Mechanism"), source.say("Note"), source.say("Where")], rows)


def _names(source: Source, names: Sequence[str]) -> str:
    if len(names) > 1 and set(names) == source.section_ids:
        return source.say("all sections")
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    first = ", ".join(names[:3])
    return source.say("{first} and {count} more", first=first, count=len(names) - 3)


def _quality(source: Source) -> Grid:
    header = [source.say("Quality"), source.say("Profiles"), source.say("Where")]
    if not source.result.has("profiles", "section_id", "quality"):
        return Grid(header, [])
    sections = defaultdict(list)
    for section, quality in source.result.rows("profiles", columns=("section_id", "quality")):
        if section in source.section_ids:
            sections[quality].append(section)
    rows = [
        [
            Cell(source.say(QUALITY_MEANINGS.get(quality) or source.language.word(quality))),
            Cell(str(len(names)), numeric=True),
            Cell(_names(source, list(dict.fromkeys(names)))),
        ]
        for quality, names in sorted(sections.items(), key=lambda item: -len(item[1]))
    ]
    return Grid(header, rows)
