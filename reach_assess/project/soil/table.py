"""A table of soil, by section or by chainage."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from reach_assess.formats.numbers import parse_number
from reach_assess.formats.quantities import chainage
from reach_assess.formats.readings import reading_of
from reach_assess.formats.tables import heading_key, heading_unit, read_table
from reach_assess.formats.vectors import as_name
from reach_assess.problems import InputError, Problem, some_of, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import (
    REACH,
    SECTION,
    all_sections,
    name_key,
    sections_by,
)
from reach_assess.project.dike.user_sections import END, START
from reach_assess.project.soil.columns import ColumnReader, Record
from reach_assess.project.soil.model import Stretch, Subsoil

_ROUNDING_M = 1.0


@dataclass
class SoilTable:
    by_section: dict[str, Subsoil] = field(default_factory=dict)
    stretches: dict[str, tuple[Stretch, ...]] = field(default_factory=dict)

    def spans(self, reach_id: str) -> list[tuple[float, float]]:
        return [(s.start_m, s.end_m - _ROUNDING_M) for s in self.stretches.get(reach_id, ())]


def read_soil_table(reader: ColumnReader, sheet: str | None, layout: Layout | None) -> SoilTable:
    settings = reader.settings
    expected = [
        *SECTION,
        *START,
        *END,
        *reader.vocabulary.known,
        *reader.vocabulary.own_structure,
        *settings.columns,
    ]
    table = read_table(reader.file, sheet, expected=expected, decimal=settings.decimal)
    reader.read_headings(table.header, only_soil=True)
    spare = {reader.structure.get(name) for name in (*START, *END)}
    spare -= {reader.heading(START), reader.heading(END)}
    for column, heading in enumerate(table.header):
        if heading in spare:
            continue
        if meaning := reader.meanings.get(heading):
            table.take(column, meaning)
        elif heading:
            table.reading(column).is_usual = True  # The reader has warned of it, or was told.
    records = _within_project(
        reader, [Record(row.place, table.record(row)) for row in table.rows], layout
    )
    has_chainage = reader.heading(START) and reader.heading(END)
    if has_chainage and not settings.section_field and not _names_sections(reader, records, layout):
        return SoilTable(stretches=_by_chainage(reader, records, layout))
    link = (heading_key(settings.section_field), *SECTION) if settings.section_field else SECTION
    names_a_place = any(map(reader.heading, (link, START, END))) or settings.section_field
    if layout and reader.may_hold_everywhere and not names_a_place:
        return SoilTable(stretches=_by_trajectory(reader, records, layout))
    if not reader.heading(link):
        mend = f"Add a column {link[0]}, or start_m and end_m; [soil] columns can name your own."
        raise table.refusal("", "No column says where a row applies.", mend)
    return SoilTable(by_section=_by_section(reader, records, link, layout))


def _names_sections(reader: ColumnReader, records: list[Record], layout: Layout | None) -> bool:
    """Whether each row is a whole section, whose chainage in the table may be a rounded one."""
    starts: dict[str, set[object]] = defaultdict(set)
    for record in records:
        starts[name_key(reader.cell(record, SECTION))].add(reader.cell(record, START))
    sections = all_sections(layout) if layout else ()
    own = {name_key(section.section_id) for section in sections if section.attributes}
    return all(name in own and len(found) == 1 for name, found in starts.items())


def _refusal(reader: ColumnReader, place: str, cause: str, mend: str) -> InputError:
    return InputError(Problem(str(reader.file), place, cause, mend))


def _within_project(
    reader: ColumnReader, records: list[Record], layout: Layout | None
) -> list[Record]:
    """One table may serve more trajectories than the project assesses."""
    if layout is None or not reader.heading(REACH):
        return records
    known = {name_key(reach.reach_id) for reach in layout.reaches} | {""}
    names = [as_name(reader.cell(record, REACH)) for record in records]
    if others := [name for name in dict.fromkeys(names) if name_key(name) not in known]:
        cause = f"Rows are not used for trajectories outside the project: {some_of(others)}."
        mend = f"The project has {some_of([reach.reach_id for reach in layout.reaches])}."
        if not known.intersection(map(name_key, names)):
            raise _refusal(reader, "", cause, mend)
        reader.problems.warn(reader.file, "", cause, mend)
    return [r for r, name in zip(records, names, strict=True) if name_key(name) in known]


def _by_section(
    reader: ColumnReader, records: list[Record], link: Sequence[str], layout: Layout | None
) -> dict[str, Subsoil]:
    groups: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        if not name_key(reader.cell(record, link)):
            cause = f"The cell under '{reader.heading(link)}' is empty."
            raise _refusal(reader, record.place, cause, "Fill it in on every row; unmerge cells.")
        names = name_key(reader.cell(record, REACH)), name_key(reader.cell(record, link))
        groups[names].append(record)
    by_field = reader.settings.section_field
    sections = sections_by(by_field or "section_id", layout, reader.file, "") if layout else {}
    found: dict[str, Subsoil] = {}
    for (reach, name), rows in groups.items():
        with reader.problems.collecting():
            subsoil = reader.subsoil(rows, f"{reader.file.name}, {rows[0].place}")
            linked = [s for s in sections.get(name, ()) if reach in ("", name_key(s.reach_id))]
            if layout and not linked and not by_field:
                typed = as_name(reader.cell(rows[0], link))
                mend = suggest(typed, [section.section_id for section in all_sections(layout)])
                raise _refusal(reader, rows[0].place, f"There is no section '{typed}'.", mend)
            if any(section.section_id in found for section in linked):
                raise _refusal(reader, rows[0].place, "Its section has a row already.", "Keep one.")
            found.update((section.section_id, subsoil) for section in linked)
    if layout and (
        bare := [s.section_id for s in all_sections(layout) if s.section_id not in found]
    ):
        report = reader.problems.warn if found or not by_field else reader.problems.error
        cause = f"It has no row for the sections {some_of(bare)}."
        report(reader.file, "", cause, reader.gap_remedy)
    return found


def _by_chainage(
    reader: ColumnReader, records: list[Record], layout: Layout | None
) -> dict[str, tuple[Stretch, ...]]:
    groups: dict[tuple[str, float, float], list[Record]] = defaultdict(list)
    for record in records:
        with reader.problems.collecting():
            start, end = (_chainage(reader, record, names) for names in (START, END))
            if start >= end:
                cause = f"It starts at {start:g} m, and ends at {end:g} m."
                raise _refusal(reader, record.place, cause, "Let it start before its end.")
            groups[_reach_of(reader, record, layout), start, end].append(record)
    ordered = sorted(groups)
    for before, after in pairwise(ordered):
        if before[0] == after[0] and after[1] < before[2] - _ROUNDING_M:
            cause = f"It overlaps {groups[before][0].place}."
            mend = "Let one end where the other starts. Scenarios share their start and end."
            reader.problems.error(reader.file, groups[after][0].place, cause, mend)
    stretches = defaultdict(list)
    for reach, start, end in ordered:
        rows = groups[reach, start, end]
        with reader.problems.collecting():
            subsoil = reader.subsoil(rows, f"{reader.file.name}, {rows[0].place}")
            # A profile in a gap that rounding left still belongs to the row before it.
            stretches[reach].append(Stretch(start, end + _ROUNDING_M, subsoil))
    if layout is not None and len(records) == sum(map(len, groups.values())):
        _check_cover(reader, groups, layout)
    return {reach: tuple(found) for reach, found in stretches.items()}


def _by_trajectory(
    reader: ColumnReader, records: list[Record], layout: Layout
) -> dict[str, tuple[Stretch, ...]]:
    found: dict[str, tuple[Stretch, ...]] = {}
    for reach, alignment in layout.alignments.items():
        rows = [r for r in records if name_key(reader.cell(r, REACH)) in ("", name_key(reach))]
        if rows:
            subsoil = reader.subsoil(rows, reader.file.name)
            found[reach] = (Stretch(0.0, alignment.length, subsoil),)
    return found


def _chainage(reader: ColumnReader, record: Record, names: Sequence[str]) -> float:
    heading = reader.heading(names) or ""
    try:
        factor = chainage(tuple(names)).factor(heading_unit(heading) or "m")
    except ValueError as error:
        raise _refusal(reader, f"column '{heading}'", str(error), "Correct the heading.") from error
    try:
        metres = parse_number(record.cells[heading]) * factor
    except ValueError as error:
        place = f"{record.place}, column '{heading}'"
        raise _refusal(reader, place, str(error), "Give metres along the dike line.") from error
    reading = reading_of(reader.file, heading)
    reading.unit = "m"
    reading.include(metres)
    return metres


def _reach_of(reader: ColumnReader, record: Record, layout: Layout | None) -> str:
    name = name_key(reader.cell(record, REACH))
    if layout is None:
        return name
    if not name and len(layout.reaches) > 1:
        cause = "The project has several trajectories, and not every row names its own."
        raise _refusal(reader, "", cause, "Fill in a column reach_id.")
    return next((r.reach_id for r in layout.reaches if name in ("", name_key(r.reach_id))), name)


def _check_cover(
    reader: ColumnReader, groups: Mapping[tuple[str, float, float], list[Record]], layout: Layout
) -> None:
    lengths = {name: alignment.length for name, alignment in layout.alignments.items()}
    bare = sum(lengths.values())
    for (reach, start, end), rows in groups.items():
        covered = min(end, lengths[reach]) - max(start, 0)
        bare -= max(covered, 0)
        if covered <= 0:
            cause = (
                f"It lies beside the dike, whose chainage runs from 0 to {lengths[reach]:.0f} m."
            )
            reader.problems.error(reader.file, rows[0].place, cause, "Count from the line's start.")
        elif covered < layout.profile_spacing:
            cause = f"It is {covered:g} m long, which is less than lies between two profiles."
            mend = "If these are kilometres, head the columns 'start (km)' and 'end (km)'."
            reader.problems.warn(reader.file, rows[0].place, cause, mend)
    if bare > _ROUNDING_M * (len(groups) + 1):
        cause = f"It has no row for {bare:,.0f} m of the dike."
        reader.problems.warn(reader.file, "", cause, reader.gap_remedy)
