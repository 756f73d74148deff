"""Reads the user's tables of fetches and of waves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.quantities import Quantity, length, read_together
from reach_assess.formats.tables import Table
from reach_assess.loads.waves import GRAVITY, FetchWaves, TableWaves
from reach_assess.problems import Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import SECTION, all_sections, name_key
from reach_assess.project.settings.waves import SHORTEST_LIKELY_FETCH
from reach_assess.project.water.load_tables import (
    DIRECTION,
    LEVEL,
    WIND_SPEED,
    full_grid,
    grouped,
    read_directions,
    read_sectors,
)

_FETCH = length(("fetch", "strijklengte", "effectieve_strijklengte"), 0, 1e6, is_large=True)
_BED = length(("bed_level", "bodemhoogte"))
_HEIGHT = length(("wave_height", "hs", "hm0", "golfhoogte"), 0, 15)
_PERIOD = Quantity(("peak_period", "wave_period", "tp", "piekperiode"), "s", 0, 30)
_WAVE_DIRECTION = ("wave_direction", "golfrichting")
_STEEPEST = 0.15
"""Height over deep-water length. No wave is this steep, so the columns must be mixed up."""

HEADINGS = [
    *DIRECTION,
    *(name for quantity in (_FETCH, _HEIGHT, _PERIOD, LEVEL) for name in quantity.headings),
]
EVERYWHERE = ""
"""The key of rows that name no section."""


@dataclass(frozen=True, eq=False)
class SectionWaves:
    source: FetchWaves | TableWaves
    directions: Array | None
    """Where the waves come from, by (sector, model run). None: head-on."""


def by_section(
    table: Table, layout: Layout | None, read: Callable[[Table], SectionWaves], problems: Problems
) -> dict[str, SectionWaves]:
    column = table.find(*SECTION)
    known = {name_key(s.section_id): s.section_id for s in all_sections(layout)} if layout else {}
    found = {}
    for part in grouped(table, [column]):
        name = part.rows[0][column]
        if name and layout and name_key(name) not in known:
            mend = suggest(name, known.values())
            problems.error(table.path, part.rows[0].place, f"There is no section '{name}'.", mend)
        with problems.collecting():
            found[known.get(name_key(name), name)] = read(part)
    return found


def read_fetches(table: Table, directions: Array, bed_level: float | None) -> SectionWaves:
    if bed_level is None or _BED.is_in(table):
        fetches, beds = read_together(table, _FETCH, _BED)
    else:
        fetches, beds = _FETCH.read(table), np.full(len(table.rows), bed_level)
    unit = _FETCH.stated_unit(table, table.require(*_FETCH.headings))
    if fetches.max() < SHORTEST_LIKELY_FETCH and not unit:
        cause = f"The longest fetch is only {fetches.max():g} m."
        mend = "Head the column 'fetch (km)', or 'fetch (m)' if that is meant."
        raise table.refusal(f"from {table.rows[0].place}", cause, mend)
    _, rows = full_grid(table, {"direction": read_sectors(table, directions)})
    return SectionWaves(FetchWaves(fetches[rows], beds[rows]), directions[:, None])


def follows_wind(table: Table) -> bool:
    return WIND_SPEED.is_in(table) or table.find(*DIRECTION) is not None


def read_waves(table: Table, directions: Array | None) -> SectionWaves:
    """`directions` are those of the wind rose, or None for waves that follow only the level."""
    levels, heights, periods = read_together(table, LEVEL, _HEIGHT, _PERIOD)
    too_steep = np.flatnonzero(heights > _STEEPEST * GRAVITY * periods**2 / (2 * np.pi) + 0.01)
    if too_steep.size:
        cause = "No wave of this period can be so high."
        raise table.refusal(table.rows[too_steep[0]].place, cause, "Check the two columns.")
    sectors = speeds = None
    if directions is not None:
        sectors, speeds = read_sectors(table, directions), WIND_SPEED.read(table)
        if not np.ptp(speeds):
            cause = "With one wind speed, the table does not show how waves grow with the wind."
            raise table.refusal(f"from {table.rows[0].place}", cause, "Give two or more.")
    axes = {"direction": sectors, "wind_speed": speeds, "water_level": levels}
    (_, speed_knots, level_knots), rows = full_grid(table, axes)
    column = table.find(*_WAVE_DIRECTION)
    bearings = sectors if column is None else read_directions(table, column)
    return SectionWaves(
        TableWaves.rising(speed_knots, level_knots, heights[rows], periods[rows]),
        None if bearings is None else bearings[rows].reshape(len(rows), -1),
    )
