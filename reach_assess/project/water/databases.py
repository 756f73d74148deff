"""Water levels and waves along the dike, from the locations of hydraulic databases."""

import glob
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import shapely

from reach_assess.cache import Cache
from reach_assess.formats.paths import resolve
from reach_assess.formats.programs.hydraulic_database import (
    SEAS_AND_LAKES,
    WATER_SYSTEMS,
    Companion,
    HydraulicDatabase,
    HydraulicLocation,
    read_database,
)
from reach_assess.formats.readings import reading_of
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.marginal_waves import SPECTRAL_TO_PEAK, curve_of_line, equally_rare_waves
from reach_assess.loads.waves import TableWaves
from reach_assess.preparation import report_preparation
from reach_assess.problems import Code, InputError, Problem, Problems, some_of
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.water_level import DatabaseSettings
from reach_assess.project.water import frequency_lines as pydra
from reach_assess.project.water.model import Station, StationRow, WaterLevels
from reach_assess.project.water.stations import chainages_of
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import transformer

_TASK = "Hydraulic locations"
_PLACE = "[water_level] database"
_INSTALL = (
    f"Install it with: python -m pip install pydra-core=={pydra.PYDRA_VERSION}. In QGIS, choose "
    "'Add support for hydraulic databases' in the engine's set-up."
)
_BESIDE_M = 300.0
_CLEARLY_FURTHER_M = 100.0
_MOST_FAILURES = 3


@dataclass(frozen=True)
class Wanted:
    """How much is to be computed."""

    waves: bool = False
    only_a_sample: bool = False
    """One location of each database, which shows whether it can be used."""
    cache: Cache | None = None
    has_own_waves: bool = False


@dataclass(frozen=True)
class _Placed:
    location: HydraulicLocation
    chainage: float
    aside: float


def load_databases(
    settings: DatabaseSettings,
    layout: Layout | None,
    file: Path,
    wanted: Wanted,
    problems: Problems,
) -> WaterLevels:
    """Raises InputError, or notes what is wrong in `problems`."""
    databases = list(_databases(settings, file, problems))
    if layout is None:
        return WaterLevels(has_waves=True)
    locations = _chosen([each for own in databases for each in own.locations], settings, file)
    placed = _place(locations, layout, settings.max_distance, file)
    used = list(dict.fromkeys(each.location for row in placed.values() for each in row))
    databases = [own for own in databases if any(each.path == own.path for each in used)]
    _check_support(databases, file, problems)
    problems.raise_errors()  # Before minutes of computing.
    if wanted.only_a_sample:
        used = list({each.path: each for each in used}.values())
    lines = _compute(used, settings.model_uncertainty, wanted, problems)
    problems.raise_errors()
    rows = {}
    for reach, row in placed.items():
        stations = [_station(each, lines[each.location]) for each in row if each.location in lines]
        if stations:
            rows[reach] = StationRow(tuple(stations), settings.max_distance)
    for database in databases:
        own = {each: found for each, found in lines.items() if each.path == database.path}
        count = len({e.location for row in placed.values() for e in row} & {*database.locations})
        _note(database, own, count, settings.model_uncertainty, problems)
    if bare := _uncovered(placed, layout, settings.max_distance):
        cause = f"No location lies within {settings.max_distance:g} m of {some_of(bare)}."
        problems.warn(file, _PLACE, cause, "They have no water levels; add their database.")
    files = tuple(database.path for database in databases)
    has_waves = any(station.waves for row in rows.values() for station in row.stations)
    return WaterLevels(
        along=rows,
        input_files=files,
        has_waves=has_waves or wanted.only_a_sample,
        are_storm_surges=any(each.water_system in SEAS_AND_LAKES for each in databases),
    )


def _databases(
    settings: DatabaseSettings, file: Path, problems: Problems
) -> Iterator[HydraulicDatabase]:
    paths: list[Path] = []
    for source in [settings.database] if isinstance(settings.database, str) else settings.database:
        path = resolve(file.parent, source)
        if path.is_dir():
            paths += sorted(path.glob("*.sqlite"))
        elif "*" in path.name:
            paths += sorted(path.parent.glob(glob.escape(path.name).replace("[*]", "*")))
        else:
            paths.append(path)
    read = {path: read_database(path) for path in paths}
    if all(isinstance(each, Companion) for each in read.values()):
        kinds = [f"{path.name} is {kind}" for path, kind in read.items()]
        cause = f"{' and '.join(kinds) or 'No file matches'}, so there are no locations."
        mend = "Give the HRD file of your trajectory. An HLCD and a .config.sqlite are not used."
        raise InputError(Problem(str(file), _PLACE, cause, mend))
    cause = (
        "No HLCD is used: the statistics are those that pydra-core carries for WBI 2017, without "
        "sea-level rise or a climate scenario."
    )
    problems.warn(file, _PLACE, cause, "For other statistics, give a table of levels.")
    yield from (each for each in read.values() if isinstance(each, HydraulicDatabase))


def _chosen(
    locations: Sequence[HydraulicLocation], settings: DatabaseSettings, file: Path
) -> list[HydraulicLocation]:
    for pattern in settings.locations:
        if not any(fnmatchcase(each.name, pattern) for each in locations):
            cause, mend = (
                f"No location is called '{pattern}'.",
                some_of([e.name for e in locations]),
            )
            raise InputError(
                Problem(str(file), "[water_level] locations", cause, f"There are {mend}.")
            )
    patterns = settings.locations or ("*",)
    by_name: dict[str, HydraulicLocation] = {}
    for each in locations:
        is_chosen = any(fnmatchcase(each.name, pattern) for pattern in patterns)
        if is_chosen and (other := by_name.setdefault(each.name, each)) is not each:
            cause = f"Location {each.name} is also in {other.path.name}."
            raise InputError(Problem(str(each.path), "", cause, "Give one version of it."))
    if not by_name:
        raise InputError(Problem(str(file), _PLACE, "It has no locations.", "Give another."))
    return list(by_name.values())


def _place(
    locations: Sequence[HydraulicLocation], layout: Layout, furthest: float, file: Path
) -> dict[str, list[_Placed]]:
    x, y = np.array([(each.x, each.y) for each in locations]).T.tolist()
    points = shapely.points(*transformer("EPSG:28992", layout.crs.to_wkt()).transform(x, y))
    distances = {r: shapely.distance(own.line, points) for r, own in layout.alignments.items()}
    placed = {}
    for reach, alignment in layout.alignments.items():
        if (near := np.flatnonzero(distances[reach] <= furthest)).size:
            chainages = chainages_of(alignment, points[near].tolist()).tolist()
            row = [
                _Placed(locations[n], at, _side(alignment, points[n]) * distances[reach].item(n))
                for n, at in zip(near.tolist(), chainages, strict=True)
            ]
            placed[reach] = _in_front(row)
    if not placed:
        least = np.min(list(distances.values()), axis=0)
        nearest = locations[int(least.argmin())]
        cause = f"Its nearest location, {nearest.name}, lies {least.min():,.0f} m from the dike."
        mend = f"Give the database of this trajectory: max_distance is {furthest:g} m."
        raise InputError(Problem(str(nearest.path), "", cause, mend))
    return placed


def _side(alignment: Alignment, point: shapely.Point) -> int:
    """1 on the water side, and −1 on the land side."""
    chainage = alignment.chainage_of([point])
    stretch = alignment.stretch_at(chainage.item())
    away = complex(point.x, point.y) - stretch.position(chainage)
    return -1 if (away / stretch.landward(chainage)).real.item() > 0 else 1


def _in_front(row: Sequence[_Placed]) -> list[_Placed]:
    """Without those behind the dike, and those on the river's axis or on its other bank."""
    row = [each for each in row if each.aside > -Station.ON_THE_DIKE_M] or row
    kept: dict[int, _Placed] = {}
    for each in sorted(row, key=lambda each: abs(each.aside)):
        limit = min(abs(each.aside) / 2, abs(each.aside) - _CLEARLY_FURTHER_M)
        reach = max(_BESIDE_M, abs(each.aside))
        if not any(abs(o.chainage - each.chainage) < reach and abs(o.aside) < limit for o in row):
            kept.setdefault(round(each.chainage), each)
    return sorted(kept.values(), key=lambda each: each.chainage)


def _check_support(databases: Sequence[HydraulicDatabase], file: Path, problems: Problems) -> None:
    for database in databases:
        if database.water_system not in WATER_SYSTEMS.keys() - pydra.UNSUPPORTED_SYSTEMS:
            cause = f"Its water system, {database.system_name}, is not supported by pydra-core."
            mend = "Compute the levels with Hydra-NL or Riskeer, and give them as a table."
            problems.error(database.path, "", cause, mend)
        elif database.water_system not in pydra.COMPARED_SYSTEMS:
            cause = f"Levels for the {database.system_name} were never compared with Hydra-NL's."
            problems.warn(database.path, "", cause, "Check one location against Riskeer.")
    if (version := pydra.installed_pydra()) != pydra.PYDRA_VERSION:
        state = f"version {version} is installed" if version else "it is not installed"
        cause = f"This needs the optional extra 'hydraulic', which is pydra-core, and {state}."
        problems.error(file, _PLACE, cause, _INSTALL, Code.MISSING_EXTRA)


def _compute(
    locations: Sequence[HydraulicLocation], is_uncertain: bool, wanted: Wanted, problems: Problems
) -> dict[HydraulicLocation, pydra.Lines]:
    found: dict[HydraulicLocation, pydra.Lines] = {}
    failures: dict[Path, list[tuple[str, str]]] = {}
    for done, location in enumerate(locations):
        report_preparation(_TASK, done, len(locations))
        failed = failures.setdefault(location.path, [])
        if len(failed) >= _MOST_FAILURES and not any(e.path == location.path for e in found):
            continue
        try:
            lines = _lines(location, is_uncertain, wanted)
            if curve_of_line(lines["h"].values, lines["h"].frequencies) is None:
                raise pydra.LocationError("its water level does not rise with the return period")
            found[location] = lines
        except pydra.LocationError as error:
            failed.append((location.name, str(error)))
    report_preparation(_TASK, len(locations), len(locations))
    for path, failed in failures.items():
        if failed:
            names = some_of([name for name, _ in failed])
            report = problems.warn if any(each.path == path for each in found) else problems.error
            mend = "The file may be incomplete. Give its levels from Hydra-NL as a table."
            report(path, "", f"pydra-core cannot compute {names} ({failed[0][1]}).", mend)
    return found


def _lines(location: HydraulicLocation, is_uncertain: bool, wanted: Wanted) -> pydra.Lines:
    try:
        return pydra.frequency_lines(location, is_uncertain, wanted.waves, wanted.cache)
    except pydra.LocationError:
        if not (wanted.waves and wanted.has_own_waves):
            raise
        # Its levels are still of use.
        return pydra.frequency_lines(location, is_uncertain, False, wanted.cache)


def _station(placed: _Placed, lines: pydra.Lines) -> Station:
    levels, lift = lines["h"], max(placed.location.level_correction, 0.0)
    curve = curve_of_line(np.add(levels.values, lift), levels.frequencies)
    assert curve is not None
    last = float(np.interp(levels.highest_run + lift, curve.levels, curve.variates))
    curve = replace(curve, known_variate=last)
    return Station(placed.chainage, curve, placed.location.name, placed.aside, _waves(curve, lines))


def _waves(levels: ExceedanceCurve, lines: pydra.Lines) -> TableWaves | None:
    period = lines.get("tspec") or lines.get("tp")
    if "hs" not in lines or period is None:
        return None
    factor = SPECTRAL_TO_PEAK if "tspec" in lines else 1.0
    heights = curve_of_line(lines["hs"].values, lines["hs"].frequencies)
    periods = curve_of_line(np.multiply(period.values, factor), period.frequencies)
    return equally_rare_waves(levels, heights, periods) if heights and periods else None


def _note(
    database: HydraulicDatabase,
    lines: dict[HydraulicLocation, pydra.Lines],
    count: int,
    is_uncertain: bool,
    problems: Problems,
) -> None:
    reading = reading_of(database.path)
    uncertainty = "with model uncertainty"
    if not is_uncertain:
        uncertainty = "without model uncertainty"
        cause = "The loads lack their model uncertainty, which the statutory assessment includes."
        problems.warn(database.path, "", cause, "Leave out model_uncertainty = false.")
    elif not all(own["h"].has_uncertainty for own in lines.values()):
        uncertainty = "which holds no model uncertainty for the water level"
    reading.meaning = "hydraulic database"
    reading.note = (
        f"{database.system_name}, {uncertainty}; {count} of {len(database.locations)} locations"
    )
    if corrected := [each.name for each in lines if each.level_correction]:
        cause = (
            f"WaterLevelCorrection is added only where it raises the level: {some_of(corrected)}."
        )
        problems.warn(database.path, "", cause)


def _uncovered(placed: dict[str, list[_Placed]], layout: Layout, furthest: float) -> list[str]:
    return [
        f"section {section.section_id}"
        for reach in layout.reaches
        for section in reach.sections
        if not any(
            abs(each.chainage - (section.start_m + section.end_m) / 2) <= furthest
            for each in placed.get(reach.reach_id, ())
        )
    ]
