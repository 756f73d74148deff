"""Finds the sections that a name in the user's table stands for."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from reach_assess.formats.tables import heading_key
from reach_assess.formats.vectors import as_name
from reach_assess.problems import InputError, Problem, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.terrain.model import Section


def all_sections(layout: Layout) -> Iterator[Section]:
    return (section for reach in layout.reaches for section in reach.sections)


def name_key(name: object) -> str:
    return as_name(name).casefold()


def section_value(section: Section, field: str) -> str | None:
    """The section's identifier or attribute of this name; None if it has no such attribute."""
    own = {"section_id": section.section_id, "reach_id": section.reach_id}
    for name, value in (*section.attributes.items(), *own.items()):
        if heading_key(name) == heading_key(field):
            return as_name(value)
    return None


def sections_by(field: str, layout: Layout, file: Path, place: str) -> dict[str, list[Section]]:
    """The sections by the `name_key` of their value in a field. Raises InputError."""
    grouped = defaultdict(list)
    for section in all_sections(layout):
        if (value := section_value(section, field)) is not None:
            grouped[name_key(value)].append(section)
    if not grouped and layout.reaches:
        fields = {name for section in all_sections(layout) for name in section.attributes}
        mend = suggest(field, ["section_id", "reach_id", *fields])
        raise InputError(Problem(str(file), place, f"The sections have no field '{field}'.", mend))
    grouped.pop("", None)
    return dict(grouped)


SECTION = ("section_id", "section", "vaknaam", "dijkvak", "vak")


REACH = ("reach_id", "reach", "trajectory", "traject", "traject_id")
