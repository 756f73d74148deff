"""The columns that describe a past flood."""

from reach_assess.catalogue.parameter import DURATION_UNITS
from reach_assess.formats.quantities import Quantity, length
from reach_assess.formats.tables import Row, Table
from reach_assess.project.history.model import PastFlood
from reach_assess.project.settings.history import DURATIONS, LEVEL_SDS, RETURN_PERIODS

_YEARS = dict.fromkeys(("year", "yr", "jaar", "jaren", "j"), 1.0)
_DAYS = {**DURATION_UNITS, "dagen": 1.0, "dag": 1.0, "uur": 1 / 24, "uren": 1 / 24}
FLOOD_COLUMNS = (
    length(("level", "water_level", "survived_level", "waterstand")),
    Quantity(
        ("return_period", "terugkeertijd", "herhalingstijd"), "years", *RETURN_PERIODS, _YEARS, True
    ),
    length(("level_sd", "water_level_sd", "waterstand_sd"), *LEVEL_SDS),
    Quantity(("duration", "duur"), "days", *DURATIONS, _DAYS),
)
FLOOD_HEADINGS = tuple(heading for column in FLOOD_COLUMNS for heading in column.headings)


def floods_in(table: Table, level_sd: float, duration: float | None) -> list[PastFlood | None]:
    """One for each row. The arguments stand in for empty cells. Raises InputError."""
    columns = {each.name: optional_cells(each, table) for each in FLOOD_COLUMNS}

    def flood(number: int, row: Row) -> PastFlood | None:
        level, period, sd, days = (cells[number] for cells in columns.values())
        if level is not None and period is not None:
            raise table.refusal(row.place, "It has a level and a return period.", "Keep one.")
        if level is None and period is None:
            return None
        return PastFlood(level, period, level_sd if sd is None else sd, days or duration)

    return [flood(number, row) for number, row in enumerate(table.rows)]


def optional_cells(quantity: Quantity, table: Table) -> list[float | None]:
    if not quantity.is_in(table):
        return [None] * len(table.rows)
    column = quantity.column(table)
    values = column.values()
    column.refuse_implausible(values, values == values)
    return [value if value == value else None for value in values.tolist()]
