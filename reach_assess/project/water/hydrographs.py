"""Reads a hydrograph: a table of time and water level."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC
from itertools import pairwise
from pathlib import Path

from reach_assess.catalogue import CATALOGUE
from reach_assess.formats.dates import could_be_american, read_dates
from reach_assess.formats.numbers import is_number
from reach_assess.formats.paths import resolve
from reach_assess.formats.quantities import Quantity, length
from reach_assess.formats.tables import Table, heading_key, heading_unit, read_table
from reach_assess.formats.units import is_unit, plain_unit
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.mechanisms.flood_wave import FloodMechanism, Hydrograph
from reach_assess.problems import Problems
from reach_assess.project.settings.document import Settings

_TIME = ("days", "dagen", "hours", "uren", "day", "dag", "hour", "uur", "time", "tijd", "t")
_DATE = ("datetime", "date", "datum")
_CLOCK = ("time", "tijd")
_LEVEL = length(("level", "water_level", "waterlevel", "waterstand", "stage", "peil", "h"))
_DAYS = Quantity(("time",), "day", other_units={"h": 1 / 24, "min": 1 / 1440, "s": 1 / 86400})
_GREATEST_RANGE = 30.0
_ISO_DATE = "Write it as 2021-07-16 14:00."
_SHEET = "|layername="


def load_flood_waves(
    settings: Settings, given: Collection[str], file: Path, problems: Problems
) -> tuple[Settings, tuple[Path, ...]]:
    """The settings with each mechanism's hydrograph read, and the files that this took."""
    mechanisms, files = [], []
    for mechanism in settings.mechanisms:
        if isinstance(mechanism, FloodMechanism):
            for caution in mechanism.cautions(given):
                problems.warn(file, f"[mechanisms.{mechanism.name}]", caution)
            if mechanism.hydrograph is not None:
                with problems.collecting():
                    source = resolve(file.parent, mechanism.hydrograph)
                    mechanism = mechanism.under(read_hydrograph(source, problems))
                    files.append(hydrograph_file(source))
        mechanisms.append(mechanism)
    return replace(settings, mechanisms=tuple(mechanisms)), tuple(files)


def hydrograph_file(source: Path) -> Path:
    """Without the name of a sheet."""
    return Path(str(source).partition(_SHEET)[0])


def read_hydrograph(source: Path, problems: Problems) -> Hydrograph:
    """Raises InputError. Doubts go to `problems`."""
    sheet = str(source).partition(_SHEET)[2] or None
    table = read_table(hydrograph_file(source), sheet, expected=(*_TIME, *_DATE, *_LEVEL.headings))
    time, level = table.find(*_DATE, *_TIME), table.find(*_LEVEL.headings)
    if time is None or level is None:
        mend = "Head the columns 'days' (or 'hours', or 'date') and 'level'."
        raise table.refusal("", "A column of times and one of water levels are needed.", mend)
    days, levels, faults = [], [], Problems()
    with faults.collecting():
        days = _days(table, time)
    in_metres = _LEVEL.column(table, level)
    for row in table.rows:
        with faults.collecting():
            levels.append(in_metres.at(row))
    faults.raise_errors()
    for row, (before, after) in zip(table.rows[1:], pairwise(days), strict=True):
        if after <= before:
            cause = "This time is not later than the one above it."
            raise table.refusal(
                table.place(row, time), cause, "Sort the rows; give each time once."
            )
    flood = Hydrograph(tuple(day - days[0] for day in days), tuple(levels))
    _check_plausible(table, flood, problems)
    return flood


def _days(table: Table, column: int) -> list[float]:
    heading, first = table.header[column], table.rows[0][column]
    if heading_key(heading) in _DATE or (not is_number(first) and read_dates([first]) != [None]):
        return _dates(table, column)
    if not is_unit(plain_unit(unit := heading_unit(heading) or heading_key(heading))):
        mend = "Head the column 'days' or 'hours', or add the unit, as in 'time (h)'."
        raise table.refusal(f"column '{heading}'", "The unit of time is not known.", mend)
    times, days, faults = _DAYS.column(table, column, unit), [], Problems()
    for row in table.rows:
        with faults.collecting():
            days.append(times.at(row))
    faults.raise_errors()
    return days


def _dates(table: Table, column: int) -> list[float]:
    cells = [row[column] for row in table.rows]
    if (clock := table.find(*_CLOCK)) not in (None, column) and ":" in table.rows[0][clock]:
        cells = [f"{row[column].removesuffix(' 00:00:00')} {row[clock]}" for row in table.rows]
    if could_be_american(cells):
        cause = f"'{cells[0][:40]}' does not show which is the day, and which the month."
        raise table.refusal(table.place(table.rows[0], column), cause, _ISO_DATE)
    days = []
    for row, moment in zip(table.rows, read_dates(cells, as_day_numbers=True), strict=True):
        if moment is None:
            cause = f"'{row[column][:40]}' is not a date."
            raise table.refusal(table.place(row, column), cause, _ISO_DATE)
        days.append(moment.replace(tzinfo=UTC).timestamp() / SECONDS_PER_DAY)
    return days


def _check_plausible(table: Table, flood: Hydrograph, problems: Problems) -> None:
    shortest, longest = CATALOGUE["flood_duration"].plausible
    if not shortest <= flood.duration <= longest:
        cause = (
            f"The flood lasts {flood.duration:g} days; {shortest:g} to {longest:g} is plausible."
        )
        raise table.refusal("", cause, "Give one flood, and check the unit of time.")
    rise = flood.peak - min(flood.levels)
    if rise > _GREATEST_RANGE:
        mend = "For centimetres, head the column 'level (cm)'. Remove codes for missing values."
        raise table.refusal("", f"The water moves by {rise:g} m.", mend)
    if rise > 0 and max(flood.levels[0], flood.levels[-1]) > flood.peak - rise / 2:
        cause = "The hydrograph starts or ends at high water, and nothing outside it is counted."
        problems.warn(table.path, "", cause, "Give the whole flood.")
