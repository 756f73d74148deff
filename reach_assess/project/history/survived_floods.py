"""Gives each section the flood that it has survived."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from reach_assess.formats.quantities import chainage
from reach_assess.formats.tables import Table, read_table
from reach_assess.problems import InputError, Problem, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import REACH, SECTION, all_sections, name_key
from reach_assess.project.history.flood_columns import FLOOD_COLUMNS, FLOOD_HEADINGS, floods_in
from reach_assess.project.history.model import PastFlood, SectionHistory
from reach_assess.project.settings.history import SurvivedSettings
from reach_assess.project.water.model import WaterLevels

_CHAINAGE = chainage(("chainage_m", "chainage", "metrering"))
_ONE_LEVEL_WITHIN_M = 0.3
_COMPARED_AT = 0.01


def survived_floods(
    settings: SurvivedSettings, table_file: tuple[Path, str | None] | None, layout: Layout
) -> dict[str, SectionHistory]:
    """By section. Raises InputError."""
    everywhere = None
    if settings.level is not None or settings.return_period is not None:
        everywhere = PastFlood(
            settings.level, settings.return_period, settings.level_sd, settings.duration
        )
    histories = {section.section_id: SectionHistory(everywhere) for section in all_sections(layout)}
    if table_file is None:
        return histories
    table = read_table(*table_file, expected=(*SECTION, *_CHAINAGE.headings, *FLOOD_HEADINGS))
    if not any(column.is_in(table) for column in FLOOD_COLUMNS[:2]):
        table.require("level")
    floods = floods_in(table, settings.level_sd, settings.duration)
    if table.find(*SECTION) is not None:
        return histories | _by_section(table, floods, layout)
    if not _CHAINAGE.is_in(table):
        raise table.refusal(
            "", "It does not say where a row holds.", "Add section_id or chainage_m."
        )
    along = _by_chainage(table, floods, layout)
    for section in all_sections(layout):
        row = along.get(section.reach_id, [])
        places = [place for place, _ in row]
        first, last = np.searchsorted(places, [section.start_m, section.end_m]).tolist()
        histories[section.section_id] = SectionHistory(
            everywhere, tuple(row[max(first - 1, 0) : last + 1])
        )
    return histories


def _by_section(
    table: Table, floods: Sequence[PastFlood | None], layout: Layout
) -> dict[str, SectionHistory]:
    """A row without a flood says that this section has shown nothing."""
    column, found = table.require(*SECTION), {}
    known = {name_key(section.section_id): section.section_id for section in all_sections(layout)}
    for row, flood in zip(table.rows, floods, strict=True):
        place = table.place(row, column)
        if (name := known.get(name_key(row[column]))) is None:
            cause = f"There is no section '{row[column]}'."
            raise table.refusal(place, cause, suggest(row[column], known.values()))
        if name in found:
            raise table.refusal(place, "This section has two rows.", "Keep the highest flood.")
        found[name] = SectionHistory(flood)
    return found


def _by_chainage(
    table: Table, floods: Sequence[PastFlood | None], layout: Layout
) -> dict[str, list[tuple[float, PastFlood]]]:
    reaches = {name_key(reach.reach_id): reach for reach in layout.reaches}
    column = table.require(*REACH) if len(reaches) > 1 else table.find(*REACH)
    along: dict[str, dict[float, PastFlood]] = defaultdict(dict)
    for row, place, flood in zip(table.rows, _CHAINAGE.read(table).tolist(), floods, strict=True):
        reach = layout.reaches[0] if column is None else reaches.get(name_key(row[column]))
        if reach is None:
            cause = f"There is no trajectory '{row[column or 0]}'."
            raise table.refusal(row.place, cause, suggest(row[column or 0], reaches))
        if flood is None:
            raise table.refusal(row.place, "It has no level.", "Give one, or remove the row.")
        if place in along[reach.reach_id]:
            raise table.refusal(row.place, "This chainage has two rows.", "Keep the highest flood.")
        along[reach.reach_id][place] = flood
    for reach in (each for each in layout.reaches if each.reach_id in along):
        first, last = min(along[reach.reach_id]), max(along[reach.reach_id])
        if min(last, reach.sections[-1].end_m) - max(first, reach.sections[0].start_m) <= 0:
            cause = f"The rows of {reach.reach_id}, from {first:g} to {last:g} m, span no dike."
            raise table.refusal("", cause, "Levels hold between rows. Check the chainages' unit.")
    return {name: sorted(rows.items()) for name, rows in along.items()}


def check_one_level(
    settings: SurvivedSettings, levels: WaterLevels, layout: Layout, file: Path
) -> None:
    """A level from upstream would prove too much downstream. Raises InputError."""
    if settings.level is None:
        return
    own = {level for section in all_sections(layout) if (level := levels.for_section(section))}
    floods = [float(level.distribution.exceeded_with(_COMPARED_AT)) for level in own]
    if floods and (spread := max(floods) - min(floods)) > _ONE_LEVEL_WITHIN_M:
        cause = f"The floods differ by {spread:.1f} m along the dike, so one level cannot hold."
        raise InputError(
            Problem(str(file), "[survived] level", cause, "Give return_period or table.")
        )
