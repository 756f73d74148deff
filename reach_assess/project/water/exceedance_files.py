"""Exceedance tables in files: the user's own, and those of Hydra-NL and Hydra-Ring."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from reach_assess.formats.headings import heading_keys
from reach_assess.formats.numbers import is_number
from reach_assess.formats.quantities import Quantity, QuantityColumn
from reach_assess.formats.tables import Row, Table, heading_key, read_table
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.problems import Problems, some_of, suggest
from reach_assess.project.dike.section_links import REACH, SECTION, name_key
from reach_assess.project.settings.water_level import Exceedance, WaterLevelSettings
from reach_assess.project.water.exceedance_rows import ExceedanceRow, make_curve
from reach_assess.project.water.load_tables import CHAINAGE, LEVEL, RETURN_PERIOD, X, Y

# Hydra-NL has its levels under Belastingniveau, and an empty column Waterstandsniveau.
_HYDRA_LEVEL = "belastingniveau_golfparameter_sterkte_bekleding"
_HYDRA_CALCULATION = "type_berekening"
_LEVEL = ("water_level", "waterlevel", "level", "waterstand", _HYDRA_LEVEL, "value", "waarde", "h")
_LOCATION = (*SECTION, "location", "locatie", "station", "name", "naam")
_KINDS = {
    Exceedance.PROBABILITY: re.compile(r"probabilit|kans|^p$"),
    Exceedance.FREQUENCY: re.compile(r"frequen|^freq$"),
    Exceedance.RETURN_PERIOD: re.compile(r"return_?period|terugkeer|herhalingstijd|^t$"),
    Exceedance.BETA: re.compile(r"^(beta|β)$|reliability_index|betrouwbaarheidsindex"),
}
_PER_YEAR = {"-": 1.0, "%": 0.01, "%/year": 0.01, "‰": 1e-3, "year": 1.0}
_RARITIES = {
    Exceedance.PROBABILITY: Quantity(("probability",), "1/year", 0, 1, _PER_YEAR, is_ratio=True),
    Exceedance.FREQUENCY: Quantity(
        ("frequency",),
        "1/year",
        other_units={**_PER_YEAR, "1/decade": 0.1, "1/century": 0.01, "1/millennium": 1e-3},
        is_ratio=True,
    ),
    Exceedance.RETURN_PERIOD: RETURN_PERIOD,
    Exceedance.BETA: Quantity(("beta",), "-", other_units={"1/year": 1.0}),
}
_CHANCES = (Exceedance.PROBABILITY, Exceedance.FREQUENCY)
_USUAL_HEADINGS = (
    "probability",
    "frequency",
    "return_period",
    "kans",
    "terugkeertijd",
    "beta",
    "herhalingstijd",
    "frequentie",
    "t",
)
_HYDRA_FREQUENCY_FILE = "hfreq"


@dataclass(frozen=True, eq=False)
class LocatedCurve:
    curve: ExceedanceCurve
    path: Path
    name: str = ""
    names_section: bool = False
    reach: str = ""
    chainage_m: float | None = None
    position: tuple[float, float] | None = None

    @property
    def label(self) -> str:
        return f"{self.path.name}, {self.name}" if self.name else self.path.name


def read_curves(
    path: Path, sheet: str | None, settings: WaterLevelSettings, problems: Problems
) -> list[LocatedCurve]:
    """Each curve in the file. Raises InputError, or notes the faults of single curves."""
    named = filter(None, (settings.level_column, settings.exceedance_column))
    expected = [*_LEVEL, *_USUAL_HEADINGS, *named]
    table = read_table(path, sheet, expected=expected, decimal=settings.decimal)
    rows = _chosen(table, _water_level_rows(table, problems), settings)
    level, rarity = _columns(table, settings)
    kind = _kind(table, rarity, settings, problems)
    levels = _levels(table, level, settings)
    rarities = _RARITIES[kind].column(table, table.take(rarity, kind))
    location = _location_column(table, settings)
    reach, chainage = table.find(*REACH), table.find(*CHAINAGE.headings)
    x, y = table.find(*X.headings), table.find(*Y.headings)
    chainages = None if chainage is None else CHAINAGE.column(table)
    axes = () if x is None or y is None else (X.column(table), Y.column(table))
    _expect_other_forms(table)
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in rows:
        groups[tuple(name_key(row[c]) for c in (location, reach, chainage, x, y))].append(row)
    curves = []
    for group in groups.values():
        first, known_errors, points = group[0], len(problems.errors), []
        for row in group:
            with problems.collecting():
                points.append(ExceedanceRow(row.place, levels.at(row), rarities.at(row)))
        if len(problems.errors) > known_errors:
            continue
        with problems.collecting():
            _check_unmixed(table, group, [point.level for point in points], (level, rarity))
            curves.append(
                LocatedCurve(
                    make_curve(points, kind, path, problems),
                    path,
                    first[location],
                    location is not None and heading_key(table.header[location]) in SECTION,
                    first[reach],
                    None if chainages is None else chainages.at(first),
                    (axes[0].at(first), axes[1].at(first)) if axes else None,
                )
            )
    return curves


def _expect_other_forms(table: Table) -> None:
    """Hydra's files, and many others, give each rarity in several forms."""
    if table.find(_HYDRA_CALCULATION) is not None:
        table.expect_unread_columns()
    for column, heading in enumerate(table.header):
        table.reading(column).is_usual |= _kind_of(heading) is not None


def _location_column(table: Table, settings: WaterLevelSettings) -> int | None:
    if settings.location_column:
        return table.require(settings.location_column)
    return table.find(*filter(None, [settings.section_field]), *_LOCATION)


def _water_level_rows(table: Table, problems: Problems) -> Sequence[Row]:
    rows = table.rows
    if not table.header:
        return _without_count(table)
    if (calculation := table.find(_HYDRA_CALCULATION)) is not None:
        rows = [row for row in rows if row[calculation].casefold() == "waterstand"]
        if not rows:
            cause = f"It holds results for '{table.rows[0][calculation]}', not water levels."
            raise table.refusal("", cause, "Export a calculation of the type Waterstand.")
        if others := sorted(
            {row[calculation] for row in table.rows} - {r[calculation] for r in rows}
        ):
            problems.warn(table.path, "", f"Rows of another type are left out: {some_of(others)}.")
    return rows


def _chosen(table: Table, rows: Sequence[Row], settings: WaterLevelSettings) -> Sequence[Row]:
    for heading, wanted in settings.where.items():
        column = table.require(heading)
        present = {row[column] for row in rows}
        rows = [row for row in rows if name_key(row[column]) == name_key(wanted)]
        if not rows:
            cause = f"No row has '{wanted}' under '{heading}'."
            raise table.refusal("", cause, suggest(str(wanted), present))
    return rows


def _check_unmixed(
    table: Table, rows: Sequence[Row], levels: Sequence[float], read: tuple[int, int]
) -> None:
    """Two curves that lie close, such as those of two years, could pass for one."""
    for column, heading in enumerate(table.header):
        parts = defaultdict(list)
        for row, level in zip(rows, levels, strict=True):
            parts[row[column]].append(level)
        if column in read or _kind_of(heading) or min(map(len, parts.values())) < 2:
            continue
        spans = sorted((min(part), max(part)) for cell, part in parts.items() if cell)
        if any(after[0] < before[1] for before, after in pairwise(spans)):
            cause = f"It mixes curves that differ in '{heading}': {some_of(list(parts))}."
            mend = (
                f'Choose with [water_level] where = {{ "{heading}" = "{rows[0][column]}" }}, '
                "or name that column in location_column."
            )
            raise table.refusal(rows[0].place, cause, mend)


def _without_count(table: Table) -> Sequence[Row]:
    """Hydra-NL starts its hfreq file with the number of rows."""
    first, *rows = table.rows
    if len(first.cells) > 1 or not is_number(first[0]):
        return table.rows
    if not rows or table.number(first, 0) != len(rows):
        cause = f"It announces {first[0]} rows, and has {len(rows)}."
        raise table.refusal(first.place, cause, "Copy the whole file, or correct the count.")
    return rows


def _columns(table: Table, settings: WaterLevelSettings) -> tuple[int, int]:
    if not table.header:
        if max(len(row.cells) for row in table.rows) != 2:
            mend = "Head the columns, such as level and probability."
            raise table.refusal("", "A table without headings must have two columns.", mend)
        return 0, 1
    headings = ", ".join(table.header)
    level = table.require(settings.level_column) if settings.level_column else table.find(*_LEVEL)
    if level is None:
        mend = "Name it in [water_level] level_column."
        raise table.refusal("", f"No column holds the level, among: {headings}.", mend)
    if settings.exceedance_column:
        return level, table.require(settings.exceedance_column)
    for kind in (*filter(None, [settings.kind]), *Exceedance):
        fitting = [c for c, heading in enumerate(table.header) if _kind_of(heading) is kind]
        if len(fitting) == 1:
            return level, fitting[0]
        if fitting:
            cause = f"Several columns hold a {kind.replace('_', ' ')}, among: {headings}."
            raise table.refusal("", cause, "Choose one in [water_level] exceedance_column.")
    if len(table.header) == 2:
        return level, 1 - level
    cause = f"No column holds a probability, frequency or return period, among: {headings}."
    raise table.refusal("", cause, "Name it in [water_level] exceedance_column, with its kind.")


def _kind_of(heading: str) -> Exceedance | None:
    keys = heading_keys(heading)
    kinds = [kind for kind, pattern in _KINDS.items() if any(map(pattern.search, keys))]
    return kinds[0] if len(kinds) == 1 else None


def _kind(
    table: Table, column: int, settings: WaterLevelSettings, problems: Problems
) -> Exceedance:
    heading = table.header[column] if table.header else ""
    headed, kind = _kind_of(heading), settings.kind
    from_hydra = _HYDRA_FREQUENCY_FILE in table.path.name.casefold()
    if kind is None and from_hydra and headed in (None, *_CHANCES):
        if headed is Exceedance.PROBABILITY:
            cause = f"'{heading}' is read as a frequency, as Hydra-NL's hfreq files hold those."
            problems.warn(table.path, "", cause, "Set [water_level] kind to confirm or change it.")
        return Exceedance.FREQUENCY
    if kind and headed and kind != headed and not {kind, headed} <= {*_CHANCES}:
        cause = f"[water_level] kind is {kind}, but the column is called '{heading}'."
        raise table.refusal("", cause, "Correct kind, or leave it out.")
    if (kind := kind or headed) is None:
        cause = "It does not say whether it holds probabilities, frequencies or return periods."
        mend = 'Set [water_level] kind to "probability", "frequency", "return_period" or "beta".'
        raise table.refusal("", cause, mend)
    return kind


def _levels(table: Table, column: int, settings: WaterLevelSettings) -> QuantityColumn:
    try:
        factor = LEVEL.factor(settings.unit or "m")
    except ValueError as error:
        raise table.refusal("", str(error), "Correct [water_level] unit.") from error
    levels = LEVEL.column(table, column, settings.unit or "")
    if settings.unit and levels.factor != factor:
        cause = f"[water_level] unit is {settings.unit}, but the heading says {levels.unit}."
        raise table.refusal("", cause, "Correct one of the two.")
    return levels
