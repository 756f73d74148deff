"""Reads wind speeds by direction and return period."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.numbers import is_number, parse_ratio
from reach_assess.formats.quantities import read_together
from reach_assess.formats.tables import Table, heading_unit
from reach_assess.formats.units import plain_unit
from reach_assess.loads.wind import WindRose
from reach_assess.project.water.load_tables import (
    DIRECTION,
    RETURN_PERIOD,
    WIND_SPEED,
    open_table,
    read_directions,
)

# The 10 of U10 is a height.
_PERIOD = re.compile(r"(?<![\du])(?:1\s*/\s*)?(\d[\d., ]*(?:e[-+]?\d+)?)(?<![., ])", re.I)
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_PER_YEAR = re.compile(r"frequen|kans|probabilit|(per |/)(jaar|year)", re.I)
_BEAUFORT = re.compile(r"beaufort|\bbft\b", re.I)
_FEWEST_SECTORS = 4
_ROUNDING = 1.1
"""Degrees by which the sectors' widths may differ."""


def read_wind_rose(folder: Path, source: str) -> tuple[WindRose, Path]:
    """A row for each direction and return period, or a column for each return period."""
    table = open_table(folder, source, [*DIRECTION, *WIND_SPEED.headings, *RETURN_PERIOD.headings])
    if any(map(_BEAUFORT.search, table.titles)):
        raise table.refusal("", "Its title speaks of Beaufort.", "Give speeds in m/s.")
    by_row = read_directions(table, table.require(*DIRECTION))
    columns = (
        {} if RETURN_PERIOD.is_in(table) or WIND_SPEED.is_in(table) else _period_columns(table)
    )
    if columns:
        speeds = np.concatenate([_speeds(table, column) for column in columns])
        periods = np.repeat(list(columns.values()), len(by_row))
        by_row = np.tile(by_row, len(columns))
    else:
        periods, speeds = read_together(table, RETURN_PERIOD, WIND_SPEED)
    directions = np.unique(by_row)
    _check_whole_circle(table, directions)
    curves = [_curve(table, d, periods[by_row == d], speeds[by_row == d]) for d in directions]
    rose = WindRose(directions, tuple(c[0] for c in curves), tuple(c[1] for c in curves))
    return rose, table.path


def _period_columns(table: Table) -> dict[int, float]:
    """Every column of numbers beside the direction, by the return period in its heading."""
    periods = {}
    for column, heading in enumerate(table.header):
        if column == table.find(*DIRECTION) or not any(is_number(r[column]) for r in table.rows):
            continue
        numbers = _PERIOD.findall(_BRACKETS.sub("", heading))
        try:
            (number,) = numbers
            # As the divisor of a chance, 10.000 is read as ten thousand years.
            periods[column] = 1 / parse_ratio(f"1/{number}")
        except ValueError as error:
            cause = f"The heading '{heading}' is not a return period."
            raise table.refusal("", cause, "Give it in years, or remove the column.") from error
        if _PER_YEAR.search(heading) and not re.search(r"1\s*/\s*\d", heading):
            cause = f"The heading '{heading}' is a frequency, and not a return period."
            raise table.refusal("", cause, "Give it in years, or as 1/100.")
        if not RETURN_PERIOD.low <= periods[column] <= RETURN_PERIOD.high:
            raise table.refusal("", f"'{heading}' years is not plausible.", "Correct the heading.")
        table.reading(column).note = f"once in {periods[column]:g} years"
    return periods


def _speeds(table: Table, column: int) -> Array:
    """In a heading such as '10 (jaar)', the unit is that of the period."""
    table.take(column, WIND_SPEED.name)
    units = [*_BRACKETS.findall(table.header[column]), heading_unit(table.header[column])]
    unit = next((u for u in units if plain_unit(u) not in ("", "year", "1/year")), "")
    period = table.reading(column).note
    header = [f"speed ({unit})" if unit else "speed"] * len(table.header)
    speeds = WIND_SPEED.read(replace(table, header=header) if unit != units[-1] else table, column)
    table.reading(column).note = ", ".join(dict.fromkeys([period, table.reading(column).note]))
    return speeds


def _check_whole_circle(table: Table, directions: Array) -> None:
    widths = np.diff(directions, append=directions[0] + 360)
    if len(directions) < _FEWEST_SECTORS or np.ptp(widths) > _ROUNDING:
        listed = ", ".join(f"{direction:g}" for direction in directions)
        cause = f"The directions do not divide the compass into equal sectors: {listed}."
        raise table.refusal("", cause, "Give all of them, such as 12 of 30° or 16 of 22.5°.")


def _curve(table: Table, direction: float, periods: Array, speeds: Array) -> tuple[Array, Array]:
    order = np.argsort(periods)
    periods, speeds, place = periods[order], speeds[order], f"direction {direction:g}"
    if len(periods) < 2 or not np.diff(periods).all():
        cause = "It needs two or more return periods, each given once."
        raise table.refusal(place, cause, "Correct the rows; 0 and 360 are the same direction.")
    if (stalls := np.flatnonzero(np.diff(speeds) <= 0)).size:
        shorter, longer = periods[stalls[0] : stalls[0] + 2]
        cause = f"The speed does not rise from {shorter:g} to {longer:g} years."
        raise table.refusal(place, cause, "Correct it, or give more digits.")
    return periods, speeds
