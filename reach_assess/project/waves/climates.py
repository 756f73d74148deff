"""Reads `[wind]` and `[waves]`, and gives each profile the waves that it is exposed to."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import vector_files
from reach_assess.loads.waves import FetchWaves, TableWaves, WaveClimate, Wind
from reach_assess.loads.wind import angle_between
from reach_assess.mechanisms.waves.mechanism import WaveMechanism
from reach_assess.problems import InputError, Problem, Problems, some_of
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import all_sections
from reach_assess.project.settings.document import Settings
from reach_assess.project.settings.waves import WaveSettings
from reach_assess.project.water.load_tables import open_table
from reach_assess.project.water.model import Station, StationRow, WaterLevels
from reach_assess.project.water.wind_rose import read_wind_rose
from reach_assess.project.waves import tables as wave_tables
from reach_assess.project.waves.tables import EVERYWHERE, SectionWaves
from reach_assess.project.waves.water_extent import FURTHEST_WATER, WaterExtent, read_water_extent
from reach_assess.terrain.model import PointKind, Profile, Section

_RARE_FLOOD = 1e-4
_FLOOD = 0.01
"""A fetch that is dry in a flood of this probability has a wrong bed level."""
_HALF_CHORD_M, _BEND_STEP_M = 5.0, 2.5
_FACING_STEP_M = 25.0
_LEAST_TURN = 0.1
"""Degrees."""


class Bend(NamedTuple):
    degrees: float
    climate: Callable[[], WaveClimate | None]
    """Not worked out until it is needed, which on a strong dike it seldom is."""


@dataclass(frozen=True, eq=False)
class WaveClimates:
    wind: Wind | None = None
    tabulated: Mapping[str, SectionWaves] = field(default_factory=dict)
    water: WaterExtent | None = None
    input_files: tuple[Path, ...] = ()
    wanted: bool = True
    """False where no mechanism feels waves."""
    located: Mapping[str, tuple[Station, ...]] = field(default_factory=dict)
    """By trajectory, the locations of a hydraulic database that have waves."""
    normals: tuple[float, ...] = ()
    """Where `wave_angle` is given: all the directions that the dikes face, in whole degrees."""

    def for_sections(self, sections: Sequence[Section]) -> "WaveClimates":
        """Just what a worker needs for these sections."""
        names = [EVERYWHERE, *(section.section_id for section in sections)]
        kept = {name: self.tabulated[name] for name in names if name in self.tabulated}
        start, end = min(s.start_m for s in sections), max(s.end_m for s in sections)
        located = {
            reach: StationRow(self.located[reach], math.inf).between(start, end).stations
            for reach in {section.reach_id for section in sections} & self.located.keys()
        }
        return replace(self, tabulated=kept, input_files=(), located=located)

    def at(self, section: Section, profiles: Sequence[Profile]) -> list[WaveClimate | None]:
        if stations := self.located.get(section.reach_id):
            return _from_locations(stations, section, profiles)
        return [self._climate(section, profile) if self.wanted else None for profile in profiles]

    def lowest_bed_level(self, section: Section) -> float:
        if self.water is not None:
            return float(self.water.bed_levels.min())
        waves = self._tabulated(section)
        if waves is None or not isinstance(waves.source, FetchWaves):
            return -math.inf
        return float(waves.source.bed_levels[waves.source.fetches.argmax()])

    def _tabulated(self, section: Section) -> SectionWaves | None:
        return self.tabulated.get(section.section_id) or self.tabulated.get(EVERYWHERE)

    def _climate(self, section: Section, profile: Profile) -> WaveClimate | None:
        transect, toe = profile.ground.transect, profile.point(PointKind.OUTER_TOE)
        return self._facing(section, transect.place(toe.offset if toe else 0.0), normal_of(profile))

    def round_the_bends(
        self, section: Section, profile: Profile, stretch: tuple[float, float]
    ) -> tuple[Bend, ...]:
        """Where the dike of this stretch turns furthest from the profile, to either side."""
        waves = self._tabulated(section)
        if self.water is None and (waves is None or waves.directions is None):
            return ()
        return tuple(
            Bend(
                abs(degrees),
                partial(self._facing, section, toe, (normal_of(profile) - degrees) % 360),
            )
            for toe, degrees in _bends(section, profile, stretch)
        )

    def _facing(self, section: Section, toe: complex, normal: float) -> WaveClimate | None:
        waves = self._tabulated(section)
        if self.water is not None and self.wind is not None:
            directions = self.wind.rose.directions
            source = self.water.fetch_waves(toe.real, toe.imag, normal, directions)
            waves = SectionWaves(source, directions[:, None]) if source else None
        if waves is None:
            return None
        bearings = np.array([[normal]]) if waves.directions is None else waves.directions
        return WaveClimate(
            waves.source, angle_between(bearings, normal).min(axis=1), normal, self.wind
        )


def normal_of(profile: Profile) -> float:
    transect = profile.ground.transect
    return math.degrees(math.atan2(-transect.landward_x, -transect.landward_y)) % 360


def _bends(
    section: Section, profile: Profile, stretch: tuple[float, float]
) -> Iterator[tuple[complex, float]]:
    """The outer toe, and the turn in degrees, at each."""
    transect, toe = profile.ground.transect, profile.point(PointKind.OUTER_TOE)
    along = np.array([transect.chainage_m, *np.arange(*stretch, _BEND_STEP_M), stretch[1]])
    along -= section.start_m
    along = np.maximum(along + np.array([[-_HALF_CHORD_M], [_HALF_CHORD_M]]), 0)
    points = shapely.line_interpolate_point(section.line, along)
    before, after = shapely.get_x(points) + 1j * shapely.get_y(points)
    chords = after - before
    # A longer chord spans a gap in the line.
    is_whole = np.abs(chords) < 2 * _HALF_CHORD_M + 1e-3
    landward = complex(transect.landward_x, transect.landward_y)
    side = 1j if (1j * chords[0] / landward).real > 0 else -1j
    turns = np.angle(side * chords / landward) * (is_whole & (chords != 0))
    for index in dict.fromkeys((turns.argmin(), turns.argmax())):
        if abs(degrees := math.degrees(turns[index])) > _LEAST_TURN:
            outward = (toe.offset if toe else 0.0) * landward * np.exp(1j * turns[index])
            place = (before[index] + after[index]) / 2 + outward
            yield complex(place), degrees


def _from_locations(
    stations: Sequence[Station], section: Section, profiles: Sequence[Profile]
) -> list[WaveClimate | None]:
    """Of its nearest location and those that it is the nearest profile to, each takes the worst."""
    chainages = np.array([profile.ground.transect.chainage_m for profile in profiles])
    own = [[min(stations, key=lambda station: station.distance_to(at))] for at in chainages]
    for station in stations if profiles else ():
        if section.start_m <= station.chainage_m <= section.end_m:
            own[np.abs(chainages - station.chainage_m).argmin()].append(station)
    return [
        WaveClimate(
            max(map(_waves_of, near), key=lambda each: each[0])[1],
            np.zeros(1),
            normal_of(profile),
            location_distance=near[0].distance_to(chainage),
        )
        for profile, chainage, near in zip(profiles, chainages.tolist(), own, strict=True)
    ]


def _waves_of(station: Station) -> tuple[float, TableWaves]:
    """With a measure of their run-up in a rare flood."""
    assert station.waves is not None
    level = station.curve.exceeded_with([_RARE_FLOOD])
    height, period = station.waves.waves(np.zeros(1, dtype=np.intp), np.zeros(1), level)
    return math.sqrt(height.item()) * period.item(), station.waves


def needs_database_waves(settings: Settings) -> bool:
    """Also beside the user's own, which are held against them."""
    return any(isinstance(m, WaveMechanism) for m in settings.mechanisms)


def _check_bed_levels(
    climates: WaveClimates, levels: WaterLevels, layout: Layout, file: Path, problems: Problems
) -> None:
    """A depth that is typed for a level would leave the fetch dry, and the dike without waves."""
    dry = []
    for section in all_sections(layout):
        bed, water = climates.lowest_bed_level(section), levels.for_section(section)
        if water is not None and bed >= water.distribution.exceeded_with(_FLOOD):
            dry.append(section.section_id)
    if dry:
        cause = f"The bed lies above a flood of once a century, at the sections {some_of(dry)}."
        mend = "Give the level of the bed, in the datum of the water levels, and not the depth."
        problems.error(file, "[waves] bed_level", cause, mend)


def load_wave_climates(
    settings: Settings,
    tables: Collection[str],
    given: Collection[str],
    layout: Layout | None,
    water_levels: WaterLevels | None,
    file: Path,
    problems: Problems,
) -> WaveClimates:
    """`tables` are those in the project file, and `given` the parameters that have a value."""
    users = [m.name for m in settings.mechanisms if isinstance(m, WaveMechanism)]
    normals = _normals(layout) if layout and "wave_angle" in given else ()
    if "waves" not in tables:
        if users and water_levels and water_levels.has_waves:
            if "wind" in tables:
                problems.warn(file, "[wind]", "It is not used: the database gives the waves.")
            rows = water_levels.along.items()
            located = {reach: tuple(s for s in row.stations if s.waves) for reach, row in rows}
            located = {reach: own for reach, own in located.items() if own}
            return WaveClimates(located=located, normals=normals)
        if users and "wave_height" not in given:
            mend = "Add it, or give wave_height and wave_period, or a database that has waves."
            problems.error(file, "[waves]", f"Missing, for {' and '.join(users)}.", mend)
        elif "wind" in tables:
            problems.warn(file, "[wind]", "It is not used without [waves].")
    elif users and "wave_height" in given:
        problems.warn(file, "[waves]", "It is not used where the parameter wave_height is given.")
    climates = WaveClimates()
    with problems.collecting():
        wind, wind_files = None, []
        if settings.wind is not None:
            rose, path = read_wind_rose(file.parent, settings.wind.file)
            is_surge = water_levels is not None and water_levels.are_storm_surges
            wind = Wind(rose, settings.wind.correlation, settings.wind.high_water_share, is_surge)
            wind_files = [path]
        if settings.waves is not None and (wind is not None or "wind" not in tables):
            known_errors = len(problems.errors)
            climates = _read(settings.waves, wind, layout, file, problems)
            climates = replace(climates, input_files=(*wind_files, *climates.input_files))
            if layout is not None and len(problems.errors) == known_errors:
                _check_cover(climates, layout, file, problems)
                _check_bed_levels(climates, water_levels or WaterLevels(), layout, file, problems)
    return replace(climates, normals=normals) if users else WaveClimates(wanted=False)


def _normals(layout: Layout) -> tuple[float, ...]:
    stretches = (each for line in layout.alignments.values() for each in line.stretches)
    outward = -np.concatenate([each.landward(each.spread(_FACING_STEP_M)) for each in stretches])
    return tuple(np.unique(np.rint(90 - np.angle(outward, deg=True)) % 360).tolist())


def _read(
    settings: WaveSettings, wind: Wind | None, layout: Layout | None, file: Path, problems: Problems
) -> WaveClimates:
    source = settings.table or settings.fetch
    table = (
        open_table(file.parent, source, wave_tables.HEADINGS) if isinstance(source, str) else None
    )
    if table is not None and settings.table and not wave_tables.follows_wind(table):
        if wind is not None:
            problems.warn(file, "[wind]", "It is not used: the wave table has no wind_speed.")
        read = partial(wave_tables.read_waves, directions=None)
        return WaveClimates(
            None, wave_tables.by_section(table, layout, read, problems), None, (table.path,)
        )
    if wind is None:
        mend = "Add it, with the keys file and correlation."
        raise InputError(Problem(str(file), "[wind]", "These waves need the wind.", mend))
    directions, bed = wind.rose.directions, settings.bed_level
    if table is not None:
        assert not isinstance(bed, str)
        read = partial(wave_tables.read_waves, directions=directions)
        if not settings.table:
            read = partial(wave_tables.read_fetches, directions=directions, bed_level=bed)
        return WaveClimates(
            wind, wave_tables.by_section(table, layout, read, problems), None, (table.path,)
        )
    assert bed is not None
    if settings.water is None:
        same = FetchWaves(np.full(len(directions), settings.fetch), np.full(len(directions), bed))
        return WaveClimates(wind, {EVERYWHERE: SectionWaves(same, directions[:, None])})
    path, layer = locate(file.parent, settings.water)
    water = read_water_extent(path, layer, layout.crs, bed) if layout else None
    return WaveClimates(wind, {}, water, tuple(vector_files(path)))


def _check_cover(climates: WaveClimates, layout: Layout, file: Path, problems: Problems) -> None:
    sections = list(all_sections(layout))
    if climates.water is not None:
        # The line lies on the crest, which may be as far again from the toe.
        lines = [section.line for section in sections]
        shapely.prepare(climates.water.area)
        covered = shapely.dwithin(climates.water.area, lines, 2 * FURTHEST_WATER).tolist()
        mend = "The polygons must show the water in a flood, up to the dike."
    else:
        covered = [bool({s.section_id, EVERYWHERE} & climates.tabulated.keys()) for s in sections]
        mend = "Add their rows; rows without a section_id hold for all other sections."
    if bare := [s.section_id for s, has in zip(sections, covered, strict=True) if not has]:
        report = problems.warn if len(bare) < len(sections) else problems.error
        report(file, "[waves]", f"There are no waves for the sections {some_of(bare)}.", mend)
