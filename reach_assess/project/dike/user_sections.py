"""The user's own sections, from lines or from a table of chainages."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyproj import CRS

from reach_assess.formats.quantities import chainage
from reach_assess.formats.readings import NOT_READ
from reach_assess.formats.table_cells import TABLE_SUFFIXES
from reach_assess.formats.tables import Table, read_table
from reach_assess.formats.vectors import as_name, find_field, read_features
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.centrelines import line_parts
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.locating import NEAR_M, LineLocator
from reach_assess.terrain.line.sections import Span, equal_spans

START = ("start_m", "m_start", "from_m", "start", "from", "van", "begin")
END = ("end_m", "m_eind", "m_end", "to_m", "end", "to", "tot", "eind", "einde")

_NAME_COLUMNS = ("section_id", "vaknaam", "vak", "dijkvak", "section", "name", "naam", "id")
_REACH_COLUMNS = ("reach_id", "traject", "traject_id", "dijktraject", "trajectory")
_SLACK_M = 1.0


def read_user_sections(
    path: Path,
    layer: str | None,
    dike: DikeSettings,
    crs: CRS,
    alignments: Mapping[str, Alignment],
    problems: Problems,
) -> dict[str, list[Span]]:
    """Spans that cover each trajectory: the user's, and fixed ones where those leave a gap."""
    if path.suffix.lower() in TABLE_SUFFIXES:
        given = _from_table(
            read_table(path, layer, expected=START + END),
            dike,
            alignments,
            problems,
        )
    else:
        given = _from_lines(path, layer, dike, crs, alignments, problems)
    if not given:
        mend = "Check that they belong to these trajectories, and the CRS of lines."
        raise InputError(Problem(str(path), "", "It has no section on the dike.", mend))
    uses = Counter(name for spans in given.values() for name in {span.name for span in spans})
    covered = {}
    for reach_id, alignment in alignments.items():
        spans = [
            replace(span, name=f"{reach_id}_{span.name}")
            if span.name and uses[span.name] > 1
            else span
            for span in given.get(reach_id, [])
        ]
        spans = _closed_up(spans, alignment.length, path, problems)
        covered[reach_id] = _with_gaps_filled(spans, alignment, dike.section_length)
        if left_out := round(alignment.length - sum(span.end_m - span.start_m for span in spans)):
            cause = f"No section covers {left_out:,} m of it, which is cut by section_length."
            problems.warn(path, f"trajectory {reach_id}", cause, "Chainages are in metres.")
    return covered


def _from_table(
    table: Table, dike: DikeSettings, alignments: Mapping[str, Alignment], problems: Problems
) -> dict[str, list[Span]]:
    ends = [chainage(names).column(table) for names in (START, END)]
    field = dike.section_id_field
    name_column = table.require(field) if field else table.find(*_NAME_COLUMNS)
    reach_names = (*_REACH_COLUMNS, dike.id_field) if dike.id_field else ()
    reach_column = table.require(*reach_names) if len(alignments) > 1 else table.find(*reach_names)
    _keep_other_columns(table)
    spans, elsewhere = defaultdict(list), set()
    faults = Problems()
    for row in table.rows:
        reach_id = next(iter(alignments)) if reach_column is None else row[reach_column]
        if reach_id not in alignments:
            elsewhere.add(reach_id)
            continue
        with faults.collecting():
            start_m, end_m = (column.at(row) for column in ends)
            length = alignments[reach_id].length
            if end_m <= start_m:
                cause = "A section must have its end after its start."
                raise table.refusal(row.place, cause, "Correct the chainages.")
            if start_m < -_SLACK_M or end_m > length + _SLACK_M:
                cause = f"It runs from {start_m:g} to {end_m:g} m, on a line {length:.0f} m long."
                raise table.refusal(row.place, cause, "Count in metres from the start of the line.")
            spans[reach_id].append(Span(start_m, end_m, row[name_column], table.record(row)))
    faults.raise_errors()
    if elsewhere:
        cause = f"Rows of other trajectories are not used: {', '.join(sorted(elsewhere)[:5])}."
        problems.warn(table.path, "", cause)
    return spans


def _keep_other_columns(table: Table) -> None:
    """They go with the section by their headings, so no two may have the same."""
    for column, heading in enumerate(table.header):
        if heading and heading in table.header[:column]:
            raise table.refusal("", f"Several columns are called '{heading}'.", "Rename one.")
        if heading and table.reading(column).meaning == NOT_READ:
            table.take(column, "attribute of the section")


def _from_lines(
    path: Path,
    layer: str | None,
    dike: DikeSettings,
    crs: CRS,
    alignments: Mapping[str, Alignment],
    problems: Problems,
) -> dict[str, list[Span]]:
    features = read_features(path, layer, crs)
    field = _name_field(list(features[0].attributes), dike, path) if features else None
    locator = LineLocator(alignments)
    spans, astray = defaultdict(list), []
    for feature in features:
        line_parts(feature, path)
        name = as_name(feature.attributes[field]) if field else ""
        if (located := locator.locate(feature.geometry)) is None:
            astray.append(name or f"feature {feature.number}")
            continue
        reach_id, ranges = located
        for number, (start_m, end_m) in enumerate(ranges, start=1):
            own_name = f"{name}_{number}" if name and len(ranges) > 1 else name
            spans[reach_id].append(Span(start_m, end_m, own_name, feature.attributes))
    if astray and spans:
        cause = f"{len(astray)} of its lines are not within {NEAR_M:.0f} m of an assessed dike."
        problems.warn(path, ", ".join(astray[:5]), cause, "They are left out.")
    return spans


def _name_field(fields: Sequence[str], dike: DikeSettings, path: Path) -> str | None:
    if dike.section_id_field:
        return find_field(dike.section_id_field, fields, path)
    by_lower_case = {field.strip().lower(): field for field in fields}
    return next((by_lower_case[name] for name in _NAME_COLUMNS if name in by_lower_case), None)


def _closed_up(spans: Sequence[Span], length: float, path: Path, problems: Problems) -> list[Span]:
    """The spans in order, with slight gaps and overlaps shared out between the two sides."""
    closed: list[Span] = []
    for span in sorted(spans, key=lambda span: span.start_m):
        gap = span.start_m - (closed[-1].end_m if closed else 0)
        if span.end_m - span.start_m <= _SLACK_M:
            cause = f"It is no longer than {_SLACK_M:.0f} m."
            problems.error(path, _place(span), cause, "Give chainages in metres, or merge it.")
            continue
        if closed and gap < -_SLACK_M:
            cause = f"It overlaps {_place(closed[-1])}."
            problems.error(path, _place(span), cause, "Let one start where the other ends.")
            continue
        if gap <= _SLACK_M:
            span = replace(span, start_m=span.start_m - gap / 2 if closed else 0.0)
            if closed:
                closed[-1] = replace(closed[-1], end_m=span.start_m)
        closed.append(span)
    if closed and length - closed[-1].end_m <= _SLACK_M:
        closed[-1] = replace(closed[-1], end_m=length)
    return closed


def _with_gaps_filled(spans: Sequence[Span], alignment: Alignment, aim: float) -> list[Span]:
    filled, reached = [], 0.0
    for span in spans:
        filled += [*equal_spans(alignment, reached, span.start_m, aim), span]
        reached = span.end_m
    return filled + equal_spans(alignment, reached, alignment.length, aim)


def _place(span: Span) -> str:
    name = f"'{span.name}' " if span.name else ""
    return f"section {name}from {span.start_m:.1f} to {span.end_m:.1f} m"
