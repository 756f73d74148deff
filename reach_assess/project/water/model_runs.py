"""Reads the table of model runs that links local water levels to their drivers."""

from dataclasses import replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.quantities import Quantity, length, read_together
from reach_assess.formats.tables import Table
from reach_assess.loads.local_levels import Drivers, ModelRuns, local_levels
from reach_assess.problems import Problems
from reach_assess.project.dike.section_links import REACH, SECTION
from reach_assess.project.settings.load_model import ModelRunSettings
from reach_assess.project.water.exceedance_files import LocatedCurve
from reach_assess.project.water.exceedance_rows import LARGEST_RISE_M
from reach_assess.project.water.load_tables import (
    CHAINAGE,
    DIRECTION,
    DISCHARGE,
    LEVEL,
    WIND_SPEED,
    X,
    Y,
    full_grid,
    grouped,
    read_sectors,
)
from reach_assess.reliability.distributions import Distribution

DRIVERS = {
    "river": DISCHARGE,
    "lake": length(("lake_level", "meerpeil")),
    "sea": length(("sea_level", "zeewaterstand", "zeestand")),
}
"""The leading statistic of each model. Its first heading is its key in `[water_level]`."""
_BARRIER = ("barrier", "kering")
_STATES = {"open": False, "closed": True, "dicht": True, "gesloten": True}
_RARE = 1e-4
_LARGEST_FALL = 0.05
"""Metres by which a model's noise may let the level fall as its driver rises."""

HEADINGS = [*LEVEL.headings, *(name for driver in DRIVERS.values() for name in driver.headings)]


def read_curves(
    table: Table, settings: ModelRunSettings, drivers: Drivers, problems: Problems
) -> list[LocatedCurve]:
    """The annual maximum level at each place in the table."""
    _check_drivers_are_known(table, settings)
    section = table.find(*SECTION)
    name = table.find(*filter(None, [settings.section_field]), *SECTION, "location", "locatie")
    reach, chainage = table.find(*REACH), table.find(*CHAINAGE.headings)
    x, y = table.find(*X.headings), table.find(*Y.headings)
    curves = []
    for part in grouped(table, [name, reach, chainage, x, y]):
        with problems.collecting():
            first = part.rows[0]
            opened, closed = _runs_by_state(part, DRIVERS[settings.model], drivers)
            _check_reach(part, DRIVERS[settings.model], drivers.main, problems)
            curves.append(
                LocatedCurve(
                    local_levels(opened, drivers, closed),
                    table.path,
                    first[name],
                    name is not None and name == section,
                    first[reach],
                    None if chainage is None else float(CHAINAGE.read(part)[0]),
                    None
                    if x is None or y is None
                    else (X.column(part).at(first), Y.column(part).at(first)),
                )
            )
    return curves


def _check_reach(table: Table, driver: Quantity, law: Distribution, problems: Problems) -> None:
    highest = float(driver.read(table).max())
    if (probability := float(law.exceedance(highest))) > _RARE:
        cause = (
            f"The runs end at a {driver.name} of {highest:g}, which is exceeded once in "
            f"{1 / probability:,.0f} years. Higher levels only follow the last step."
        )
        problems.warn(table.path, "", cause, "Add runs that reach past the norm.")


def _check_drivers_are_known(table: Table, settings: ModelRunSettings) -> None:
    keys = {driver.name: driver.headings for driver in DRIVERS.values()}
    keys |= {"wind": (*WIND_SPEED.headings, *DIRECTION), "barrier": _BARRIER}
    for key, headings in keys.items():
        if (column := table.find(*headings)) is not None and getattr(settings, key) is None:
            cause = f"It has a column '{table.header[column]}', and [water_level] has no {key}."
            raise table.refusal("", cause, "Add the key, or leave the column out.")


def _runs_by_state(
    table: Table, main: Quantity, drivers: Drivers
) -> tuple[ModelRuns, ModelRuns | None]:
    if drivers.barrier is None:
        return _runs(table, main, drivers), None
    column = table.require(*_BARRIER)
    for row in table.rows:
        if row[column].casefold() not in _STATES:
            cause = f"'{row[column]}' is not a state of the barrier."
            raise table.refusal(table.place(row, column), cause, "Write open or closed.")
    opened, closed = (
        replace(table, rows=[row for row in table.rows if _STATES[row[column].casefold()] == state])
        for state in (False, True)
    )
    if not opened.rows or not closed.rows:
        cause = "These rows need runs with the barrier open, and with it closed."
        raise table.refusal(f"from {table.rows[0].place}", cause, "Add the others.")
    return _runs(opened, main, drivers), _runs(closed, main, drivers, must_rise=False)


def _check_overlap(
    table: Table, driver: Quantity, knots: Array, law: Distribution, place: str
) -> None:
    """Runs that share no value with the statistics are in another unit or datum."""
    common, rare = law.exceeded_with([0.9, 1e-5])
    if knots[-1] < common or knots[0] > rare:
        cause = (
            f"The {driver.name} runs from {knots[0]:g} to {knots[-1]:g}, outside the likely annual "
            f"maxima of {common:.4g} to {rare:.4g}."
        )
        raise table.refusal(place, cause, f"Give both in {driver.unit}.")


def _runs(table: Table, main: Quantity, drivers: Drivers, must_rise: bool = True) -> ModelRuns:
    levels, leading = read_together(table, LEVEL, main)
    wind, place = drivers.wind, f"from {table.rows[0].place}"
    axes = {
        "river discharge": None if drivers.discharge is None else DISCHARGE.read(table),
        "direction": None if wind is None else read_sectors(table, wind.directions),
        "wind_speed": None if wind is None else WIND_SPEED.read(table),
        main.name: leading,
    }
    for name, values in axes.items():
        if values is not None and not np.ptp(values):
            cause = f"With one {name}, these rows do not show what it does to the level."
            raise table.refusal(place, cause, "Give two or more.")
    (discharges, _, speeds, mains), rows = full_grid(table, axes)
    grid = levels[rows]
    if np.ptp(grid) > LARGEST_RISE_M:
        cause = f"The levels span {np.ptp(grid):g} m, which is not plausible."
        raise table.refusal(place, cause, "If they are in cm, say so in the heading.")
    _check_overlap(table, main, mains, drivers.main, place)
    if drivers.discharge is not None:
        _check_overlap(table, DISCHARGE, discharges, drivers.discharge, place)
    falls = np.diff(grid) < -_LARGEST_FALL
    if must_rise and falls.any():
        row = table.rows[rows[..., 1:][falls][0]]
        raise table.refusal(row.place, f"The level falls as the {main.name} rises.", "Check it.")
    if must_rise and not (grid[..., -1] > grid[..., -2]).any():
        cause = f"The level does not rise between the two highest values of {main.name}."
        raise table.refusal(place, cause, "The table is extended from those, so it must.")
    return ModelRuns(grid, mains, discharges, speeds)
