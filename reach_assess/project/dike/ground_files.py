"""Reads what `[terrain]` names, and joins it into one source of ground levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from pyproj import CRS

from reach_assess.formats.paths import locate, resolve
from reach_assess.formats.raster_files import RasterFiles, read_rasters
from reach_assess.formats.raster_headers import TerrainDefaults
from reach_assess.formats.raster_sources import find_files
from reach_assess.problems import Problems
from reach_assess.project.dike.characteristic_points import add_characteristic_points
from reach_assess.project.dike.raster_checks import check_cover, check_datums, check_levels
from reach_assess.project.dike.surface_line_files import SurveyFile, read_surface_lines
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.ground.bathymetry import LandAndBed, bed_is_above_land
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.ground.surface_lines import SurfaceLine, SurfaceLineBed, SurfaceLineGround
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.sections import transects_at
from reach_assess.terrain.model import Transect

_BED_PROBES = 20


@dataclass(frozen=True)
class GroundFiles:
    """The terrain as it was read, before the CRS of the result is known."""

    land: RasterFiles
    profiles: SurveyFile | None
    characteristic_points: Path | None
    bed: RasterFiles
    bed_lines: list[SurveyFile]

    @property
    def own_crs(self) -> list[CRS]:
        """The CRS of the main source first."""
        rasters = [rasters.headers[0].crs for rasters in (self.land, self.bed) if rasters.headers]
        return [self.profiles.crs, *rasters] if self.profiles else rasters

    @property
    def has_land(self) -> bool:
        return bool(self.land.headers or self.profiles)

    @property
    def has_bed(self) -> bool:
        return bool(self.bed.headers or self.bed_lines)

    def place(
        self, crs: CRS, alignments: Mapping[str, Alignment], problems: Problems
    ) -> tuple[GroundSource, list[SurfaceLine] | None]:
        """The ground, and the surface lines if they are the profiles."""
        sources: list[GroundSource] = []
        profiles = None
        if self.profiles:
            files = [self.profiles.path]
            lines = self.profiles.place(crs, alignments, problems, as_bed=False)
            if self.characteristic_points:
                files.append(self.characteristic_points)
                lines = add_characteristic_points(lines, files[-1], self.profiles, crs, problems)
            sources.append(SurfaceLineGround(lines, tuple(files)))
            profiles = list(lines.values())
        if self.land.headers:
            land = self.land.ground(crs)
            check_cover(land, alignments.values(), problems)
            check_levels(self.land, land, alignments.values(), "ground level", problems)
            sources.append(land)
        if self.bed.headers:
            bed = self.bed.ground(crs)
            check_levels(self.bed, bed, alignments.values(), "bed level", problems)
            sources.append(bed)
        for survey in self.bed_lines:
            lines = survey.place(crs, alignments, problems, as_bed=True)
            sources.append(SurfaceLineBed(lines, (survey.path,)))
        if self.has_land and self.has_bed:
            transects = [line.transect for line in profiles] if profiles else _probes(alignments)
            _check_beds(sources[0], sources[1:], transects, problems)
        return reduce(LandAndBed, sources), profiles


def read_ground_files(
    terrain: TerrainSettings, folder: Path, defaults: TerrainDefaults, problems: Problems
) -> GroundFiles:
    land = read_rasters(find_files(folder, terrain.rasters, problems), defaults, problems)
    bed_files = find_files(folder, terrain.bathymetry, problems)
    tables = [(file.path, file.part or None) for file in bed_files if file.is_table]
    bed = read_rasters([file for file in bed_files if not file.is_table], defaults, problems)
    check_datums([*land.headers, *bed.headers], problems)
    profiles = points = None
    with problems.collecting():
        if terrain.surface_lines and terrain.rasters:
            tables.append(locate(folder, terrain.surface_lines))
            cause = "Beside rasters, these surface lines give only the bed under the outer water."
            problems.warn(
                tables[-1][0], "", cause, "Leave rasters out to assess the lines themselves."
            )
        elif terrain.surface_lines:
            profiles = read_surface_lines(
                *locate(folder, terrain.surface_lines), defaults, problems
            )
        if terrain.characteristic_points:
            points = resolve(folder, terrain.characteristic_points)
    bed_lines = []
    for table in tables:
        with problems.collecting():
            bed_lines.append(read_surface_lines(*table, defaults, problems))
    return GroundFiles(land, profiles, points, bed, bed_lines)


def _probes(alignments: Mapping[str, Alignment]) -> list[Transect]:
    spacing = sum(alignment.length for alignment in alignments.values()) / _BED_PROBES
    probes = []
    for stretch in (each for alignment in alignments.values() for each in alignment.stretches):
        chainages = stretch.spread(spacing)
        probes += transects_at(stretch, chainages, [""] * len(chainages), spacing)
    return probes


def _check_beds(
    land: GroundSource,
    beds: Sequence[GroundSource],
    transects: Sequence[Transect],
    problems: Problems,
) -> None:
    for bed in beds:
        if bed_is_above_land(land, bed, transects[:: max(1, len(transects) // _BED_PROBES)]):
            cause = "The bed lies metres above the shore. Does the file hold depths?"
            mend = "Give levels, positive upward, against the datum of the terrain."
            problems.error(bed.files[0], "", cause, mend)
