"""Reads a hydrograph: a table of time and water level."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.parameter import LENGTH_UNITS
from reach_assess.formats.paths import resolve
from reach_assess.formats.tables import Row, Table, heading_key, heading_unit, read_table
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.mechanisms.flood_wave import FloodMechanism, Hydrograph
from reach_assess.problems import Problems
from reach_assess.project.settings.document import Settings

_DAYS_IN = {
    **dict.fromkeys(("days", "day", "dagen", "dag", "d"), 1.0),
    **dict.fromkeys(("hours", "hour", "uren", "uur", "h", "hr", "u"), 1 / 24),
    **dict.fromkeys(("minutes", "minuten", "min"), 1 / 1440),
    **dict.fromkeys(("seconds", "seconden", "s"), 1 / SECONDS_PER_DAY),
}
_TIME = ("days", "dagen", "hours", "uren", "day", "dag", "hour", "uur", "time", "tijd", "t")
_DATE = ("datetime", "date", "datum")
_LEVEL = ("level", "water_level", "waterlevel", "waterstand", "stage", "peil", "h")
_METRES_IN = {"m": 1.0, **LENGTH_UNITS}
_DATUM_WORDS = ("nap", "taw", "nhn", "msl")
_GREATEST_RANGE = 30.0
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
    table = read_table(hydrograph_file(source), sheet, expected=(*_TIME, *_DATE, *_LEVEL))
    time, level = table.find(*_DATE, *_TIME), table.find(*_LEVEL)
    if time is None or level is None:
        mend = "Head the columns 'days' (or 'hours', or 'date') and 'level'."
        raise table.refusal("", "A column of times and one of water levels are needed.", mend)
    days, levels, faults = [], [], Problems()
    in_days, in_metres = _days_per_unit(table, time), _metres_per_unit(table, level)
    for row in table.rows:
        with faults.collecting():
            days.append(table.number(row, time) * in_days if in_days else _date(table, row, time))
        with faults.collecting():
            levels.append(table.number(row, level) * in_metres)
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


def _days_per_unit(table: Table, column: int) -> float | None:
    """None for dates."""
    heading = table.header[column]
    unit = heading_key(heading_unit(heading)) or heading_key(heading)
    if unit in _DAYS_IN:
        return _DAYS_IN[unit]
    if heading_key(heading) in _DATE or table.rows[0][column].count("-") > 1:
        return None
    mend = "Head the column 'days' or 'hours', or add the unit, as in 'time (h)'."
    raise table.refusal(f"column '{heading}'", "The unit of time is not known.", mend)


def _date(table: Table, row: Row, column: int) -> float:
    try:
        moment = datetime.fromisoformat(row[column])
    except ValueError as error:
        cause, mend = f"'{row[column][:40]}' is not a date.", "Write it as 2021-07-16 14:00."
        raise table.refusal(table.place(row, column), cause, mend) from error
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / SECONDS_PER_DAY


def _metres_per_unit(table: Table, column: int) -> float:
    heading = table.header[column]
    words = [w for w in heading_key(heading_unit(heading)).split("_") if w not in _DATUM_WORDS]
    unit = (words[0] if words else "").removesuffix("nap") or "m"
    if unit not in _METRES_IN:
        raise table.refusal(f"column '{heading}'", "This is not a unit of level.", "Use m or cm.")
    return _METRES_IN[unit]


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
