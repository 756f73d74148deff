"""Reads wind speeds by direction and return period."""

import re
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.numbers import is_number, parse_ratio
from reach_assess.formats.tables import Table
from reach_assess.loads.wind import WindRose
from reach_assess.project.water.load_tables import (
    DIRECTION,
    WIND_SPEED,
    Quantity,
    open_table,
    read_directions,
    read_together,
)

_RETURN_PERIOD = Quantity(("return_period", "terugkeertijd", "herhalingstijd"), "year", 1e-3, 1e9)
_AROUND_PERIOD = re.compile(r"^T\s*[=_]?|years?|jaar|jr|[(\[].*", re.I)
_FEWEST_SECTORS = 4
_ROUNDING = 1.1
"""Degrees by which the sectors' widths may differ."""


def read_wind_rose(folder: Path, source: str) -> tuple[WindRose, Path]:
    """A row for each direction and return period, or a column for each return period."""
    table = open_table(folder, source, [*DIRECTION, *WIND_SPEED.headings, *_RETURN_PERIOD.headings])
    by_row = read_directions(table, table.require(*DIRECTION))
    columns = (
        {} if _RETURN_PERIOD.is_in(table) or WIND_SPEED.is_in(table) else _period_columns(table)
    )
    if columns:
        speeds = np.concatenate([WIND_SPEED.read(table, column) for column in columns])
        periods = np.repeat(list(columns.values()), len(by_row))
        by_row = np.tile(by_row, len(columns))
    else:
        periods, speeds = read_together(table, _RETURN_PERIOD, WIND_SPEED)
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
        try:
            # As the divisor of a chance, 10.000 is read as ten thousand years.
            periods[column] = 1 / parse_ratio(f"1/{_AROUND_PERIOD.sub('', heading)}")
        except ValueError as error:
            cause = f"The heading '{heading}' is not a return period."
            raise table.refusal("", cause, "Give it in years, or remove the column.") from error
        if not _RETURN_PERIOD.low <= periods[column] <= _RETURN_PERIOD.high:
            raise table.refusal("", f"'{heading}' years is not plausible.", "Correct the heading.")
    return periods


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
