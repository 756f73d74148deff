"""The measures on a section, and the file that lists them."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from reach_assess.formats.paths import require_existing, resolve
from reach_assess.formats.tables import Row, Table, heading_key, heading_unit, read_table
from reach_assess.problems import Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import all_sections, name_key
from reach_assess.project.settings.design import DesignSettings, Measures

MEASURE_NAMES = tuple(field.name for field in fields(Measures))
PLACE_COLUMNS = ("section_id", "start_m", "end_m")

_RANGES = {
    "crest_level": (-150, 3000),
    "inner_slope": (1, 20),
    "outer_slope": (1, 20),
    "berm_width": (0, 1000),
    "foreland_cover": (0, 1000),
    "ditch_shift": (0, 1000),
    "cut_off_depth": (0, 40),
    "outer_clay": (0, 5),
}
_YES, _NO = ("yes", "true", "1", "x", "ja", "waar"), ("no", "false", "0", "nee", "onwaar")
_SAME_PLACE = 1.0


def load_measures(
    settings: DesignSettings, layout: Layout, file: Path, problems: Problems
) -> tuple[Mapping[str, Measures], tuple[Path, ...]]:
    """The measures by section, and the file that they are from."""
    if isinstance(settings.damage, dict):
        _check_damage(settings.damage, layout, file, problems)
    measures: dict[str, Measures] = {}
    if settings.measures is not None:
        with problems.collecting():
            path = resolve(file.parent, settings.measures)
            require_existing(path)
            table = read_table(path, expected=(*PLACE_COLUMNS, *MEASURE_NAMES))
            measures = _read(table, layout, problems)
            cause = f"The dike is assessed with measures on {len(measures)} sections."
            problems.warn(path, "", cause, "Remove [design] measures to assess it as it is.")
            return measures, (path,)
    return measures, ()


def _check_damage(
    damage: Mapping[str, float], layout: Layout, file: Path, problems: Problems
) -> None:
    known = [reach.reach_id for reach in layout.reaches]
    for name in (name for name in damage if name not in known):
        cause = f"There is no trajectory '{name}'."
        problems.error(file, "[design] damage", cause, suggest(name, known))
    for name in (name for name in known if name not in damage):
        problems.error(file, "[design] damage", f"Trajectory '{name}' has no damage.", "Add it.")


def _read(table: Table, layout: Layout, problems: Problems) -> dict[str, Measures]:
    key, columns = table.require("section_id"), _columns(table, problems)
    sections = {name_key(section.section_id): section for section in all_sections(layout)}
    found: dict[str, Measures] = {}
    for row in table.rows:
        section, place = sections.get(name_key(row[key])), table.place(row, key)
        if section is None:
            mend = suggest(row[key], (each.section_id for each in sections.values()))
            problems.error(table.path, place, f"There is no section '{row[key]}'.", mend)
            continue
        if section.section_id in found:
            problems.error(table.path, place, "This section has two rows.", "Join them.")
        sizes: dict[str, Any] = {}
        for name, column in columns.items():
            with problems.collecting():
                sizes[name] = _cell(table, row, column, name) if row[column] else None
        for name, own in (("start_m", section.start_m), ("end_m", section.end_m)):
            if (given := sizes.pop(name, None)) is not None and abs(given - own) > _SAME_PLACE:
                cause = f"{name} is {given:g} here, but {own:g} in the project."
                problems.error(table.path, place, cause, "Design again for the present sections.")
        if sizes.get("fill_ditch") and sizes.get("ditch_shift"):
            problems.error(table.path, place, "The ditch is both filled and moved.", "Choose one.")
        found[section.section_id] = Measures(**sizes)
    return {name: measures for name, measures in found.items() if measures}


def _columns(table: Table, problems: Problems) -> dict[str, int]:
    known = (*PLACE_COLUMNS, *MEASURE_NAMES)
    for heading in filter(None, table.header):
        place = f"column '{heading}'"
        if heading_key(heading) not in known:
            mend = suggest(heading, known)
            if mend.startswith("Did you mean"):
                problems.error(table.path, place, "This is no measure.", mend)
            else:
                problems.warn(table.path, place, "This is no measure, and is passed over.", mend)
        elif heading_unit(heading).lower().replace(" ", "") not in ("", "-", "m", "m+nap", "1:n"):
            problems.error(table.path, place, "Sizes are read in metres.", "Give them in metres.")
    return {name: column for name in known[1:] if (column := table.find(name)) is not None}


def _cell(table: Table, row: Row, column: int, name: str) -> float | bool | None:
    if name in PLACE_COLUMNS:
        return table.number(row, column)
    if name not in _RANGES:
        if row[column].casefold() not in (*_YES, *_NO):
            cause = f"'{row[column]}' is neither yes nor no."
            raise table.refusal(table.place(row, column), cause, "Write yes, no or nothing.")
        return row[column].casefold() in _YES or None
    size, (low, high) = table.number(row, column), _RANGES[name]
    if size == 0 and name != "crest_level":
        return None
    if not low <= size <= high:
        mend = f"Give {low} to {high}" + (": 3 is a slope of 1:3." if "slope" in name else " m.")
        raise table.refusal(table.place(row, column), f"{size:g} is out of range.", mend)
    return size
