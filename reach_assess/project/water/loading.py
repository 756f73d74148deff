"""Reads the [water_level] table: a distribution, a table, a database or a load model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reach_assess.formats.numbers import parse_number, parse_ratio
from reach_assess.formats.units import unit_factor
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.distributions import parse_distribution
from reach_assess.project.settings.validation import validate_table
from reach_assess.project.settings.water_level import (
    DatabaseSettings,
    Exceedance,
    WaterLevelSettings,
)
from reach_assess.project.water.databases import Wanted, load_databases
from reach_assess.project.water.exceedance_rows import WATER_LEVEL, ExceedanceRow, make_curve
from reach_assess.project.water.exceedance_tables import TableLinker
from reach_assess.project.water.model import SectionWaterLevel, WaterLevels

__all__ = ["SectionWaterLevel", "WaterLevelSettings", "WaterLevels", "load_water_levels"]

_PLACE = "[water_level]"
_LISTS = {
    "probabilities": Exceedance.PROBABILITY,
    "frequencies": Exceedance.FREQUENCY,
    "return_periods": Exceedance.RETURN_PERIOD,
}
_DISTRIBUTION_KEYS = {"distribution", "value", "mean", "location", "scale"}
_LARGEST_SD_M = 5.0


def load_water_levels(
    table: Mapping[str, Any],
    layout: Layout | None,
    project_file: Path,
    problems: Problems,
    wanted: Wanted | None = None,
) -> WaterLevels:
    """Raises InputError, or notes what is wrong in `problems`."""
    if "database" in table:
        own = validate_table(DatabaseSettings, table, "water_level", project_file, problems)
        if own is None:
            return WaterLevels(has_waves=True)
        return load_databases(own, layout, project_file, wanted or Wanted(), problems)
    if "model" in table:
        # The load models build on this module.
        from reach_assess.project.water.load_models import load_model

        return load_model(dict(table), layout, project_file, problems)
    if table.keys() & _DISTRIBUTION_KEYS:
        return WaterLevels(_from_distribution(table, project_file))
    settings = validate_table(WaterLevelSettings, table, "water_level", project_file, problems)
    if settings is None:
        return WaterLevels()
    if not settings.table:
        return WaterLevels(_from_lists(settings, project_file, problems))
    if typed := sorted(settings.model_fields_set & {"levels", *_LISTS}):
        raise _refusal(project_file, f"Both table and {typed[0]} are given.", "Keep one of them.")
    sources = [settings.table] if isinstance(settings.table, str) else settings.table
    return TableLinker(settings, project_file, problems).load(sources, layout)


def _refusal(file: Path, cause: str, mend: str) -> InputError:
    return InputError(Problem(str(file), _PLACE, cause, mend))


def _from_distribution(table: Mapping[str, Any], file: Path) -> SectionWaterLevel:
    if clash := sorted(table.keys() & {"table", "levels"}):
        raise _refusal(file, f"Both a distribution and {clash[0]} are given.", "Keep one of them.")
    distribution = parse_distribution(table, WATER_LEVEL, file, _PLACE)
    if (sd := distribution.moments()[1]) > _LARGEST_SD_M:
        cause = f"A standard deviation of {sd:.3g} m is not plausible for a water level."
        raise _refusal(file, cause, 'Is it in cm? Then give unit = "cm".')
    return SectionWaterLevel(distribution, _PLACE)


def _from_lists(settings: WaterLevelSettings, file: Path, problems: Problems) -> SectionWaterLevel:
    given = [name for name in _LISTS if getattr(settings, name) is not None]
    if settings.levels is None or len(given) != 1:
        mend = f"Give a distribution, a table, or levels with one of: {', '.join(_LISTS)}."
        raise _refusal(file, "This does not define the water levels.", mend)
    if idle := sorted(settings.model_fields_set - {"levels", "unit", *given}):
        raise _refusal(file, f"{idle[0]} applies to a table in a file.", "Leave it out.")
    rarities = getattr(settings, given[0])
    if len(rarities) != len(settings.levels):
        cause = f"There are {len(settings.levels)} levels and {len(rarities)} {given[0]}."
        raise _refusal(file, cause, "Give one for each level, with decimal points.")
    try:
        factor = unit_factor(settings.unit or "m", WATER_LEVEL)
        rows = [
            ExceedanceRow(f"{_PLACE} item {n}", parse_number(level) * factor, parse_ratio(rarity))
            for n, (level, rarity) in enumerate(zip(settings.levels, rarities, strict=True), 1)
        ]
    except ValueError as error:
        raise _refusal(file, str(error), "Correct it.") from error
    return SectionWaterLevel.from_curve(make_curve(rows, _LISTS[given[0]], file, problems), _PLACE)
