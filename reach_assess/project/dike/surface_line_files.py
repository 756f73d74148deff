"""Checks the surface lines of a file, and places them on the dike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from pyproj import CRS

from reach_assess.arrays import Array
from reach_assess.formats.numbers import NO_VALUE_MARKS
from reach_assess.formats.raster_headers import TerrainDefaults, metres_per_level
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.surface_line_points import lines_in_layer, lines_in_table, listed
from reach_assess.terrain.ground.source import HIGHEST_LEVEL_M, LOWEST_LEVEL_M
from reach_assess.terrain.ground.surface_line_placing import LinePlacer, Placement, SurveyedPoints
from reach_assess.terrain.ground.surface_lines import SurfaceLine
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import crs_name, transformer
from reach_assess.terrain.model import MAX_TRANSECT_SIDE_M

_LAYER_SUFFIXES = (".gpkg", ".shp", ".geojson", ".json", ".gdb", ".fgb", ".sqlite", ".zip")
_GREATEST_RELIEF_M = 90.0
"""From the deepest channel to the highest dune is less."""
_SAME_PLACE_M, _OTHER_LEVEL_M, _MOST_TURNS = 0.1, 0.1, 4
_METRES_PER_DEGREE = 111_200.0
_BED_EXTENSION_M = 500.0
_DOUBTFUL_SKEW_DEGREES, _MAX_SKEW_DEGREES = 25, 60
_DOUBTFUL_CROOKEDNESS_M = 2.0
_JUMP_TO_ZERO_M, _DOUBTFUL_JUMPS_PER_LINE = 2.0, 0.2


@dataclass(frozen=True)
class SurveyFile:
    path: Path
    crs: CRS
    metres_per_level: float
    lines: list[SurveyedPoints]
    """In the file's own CRS, with levels in metres."""

    def converted(self, places: Array, crs: CRS) -> Array:
        if crs == self.crs:
            return places
        x, y = transformer(self.crs.to_wkt(), crs.to_wkt()).transform(places.real, places.imag)
        with np.errstate(invalid="ignore"):
            return x + 1j * y

    def place(
        self, crs: CRS, alignments: Mapping[str, Alignment], problems: Problems, *, as_bed: bool
    ) -> dict[str, SurfaceLine]:
        """The lines that cross a dike, by name. A line of the bed may stop short of it."""
        placer = LinePlacer(alignments)
        placed: dict[str, Placement] = {}
        for line in self.lines:
            line = replace(line, places=self.converted(line.places, crs))
            if not np.isfinite(line.places).all():
                continue
            if placement := placer.place(line, _BED_EXTENSION_M if as_bed else 0):
                placed[line.name] = placement
        if not placed:
            cause = f"None of its {len(self.lines)} lines crosses the centreline."
            mend = f"They are read as map coordinates in {self.crs.name}: check [terrain] crs."
            raise InputError(Problem(str(self.path), "", cause, mend))
        self._report(placed, problems)
        return {
            name: each.line
            for name, each in placed.items()
            if each.skew_degrees <= _MAX_SKEW_DEGREES
        }

    def _report(self, placed: Mapping[str, Placement], problems: Problems) -> None:
        skews = {name: each.skew_degrees for name, each in placed.items()}
        doubts = {
            "Left out, for not crossing the centreline.": [
                line.name for line in self.lines if line.name not in placed
            ],
            f"Left out, for being more than {_MAX_SKEW_DEGREES}° from square to the dike.": [
                name for name, skew in skews.items() if skew > _MAX_SKEW_DEGREES
            ],
            f"More than {_DOUBTFUL_SKEW_DEGREES}° from square, so the dike looks too wide.": [
                name
                for name, skew in skews.items()
                if _DOUBTFUL_SKEW_DEGREES < skew <= _MAX_SKEW_DEGREES
            ],
            "Not straight: the points are moved onto the line between the two ends.": [
                name
                for name, each in placed.items()
                if each.crookedness_m > _DOUBTFUL_CROOKEDNESS_M
            ],
        }
        for cause, names in doubts.items():
            if names:
                problems.warn(self.path, listed(names), cause, "Check on the map.")
        too_long = [
            name
            for name, each in placed.items()
            if np.abs(each.line.offsets).max() > MAX_TRANSECT_SIDE_M
        ]
        if too_long:
            cause = f"A point lies beyond the limit of {MAX_TRANSECT_SIDE_M:,} m from the dike."
            problems.error(self.path, listed(too_long), cause, "Look for a mistyped coordinate.")


def read_surface_lines(
    path: Path, layer: str | None, defaults: TerrainDefaults, problems: Problems
) -> SurveyFile:
    """`layer` names a sheet or a layer."""
    is_layer = path.suffix.lower() in _LAYER_SUFFIXES
    try:
        stored = lines_in_layer(path, layer) if is_layer else lines_in_table(path, layer)
    except MemoryError:
        cause = "There is not enough memory to read it."
        raise InputError(Problem(str(path), "", cause, "Split it, or thin the points.")) from None
    crs = stored.crs or defaults.crs
    unit = stored.metres_per_level or metres_per_level(defaults.level_unit, crs, path)
    lines = []
    for name, (x, y, z) in stored.points.items():
        if np.isnan([x, y]).any():
            mend = "Fill it in, or delete the point."
            raise InputError(Problem(str(path), listed([name]), "A point lacks its X or Y.", mend))
        lines.append(SurveyedPoints(name, x + 1j * y, known_levels(z, unit, defaults.nodata)))
        stored.levels.include(lines[-1].levels)
    stored.levels.meaning, stored.levels.unit = "ground level", "m"
    facts = [f"{len(lines):,} line{'' if len(lines) == 1 else 's'} in {crs_name(crs)}"]
    if unit != 1:
        facts.append(f"times {unit:g}")
    if missing := sum(int(np.isnan(line.levels).sum()) for line in lines):
        facts.append(f"no level at {missing:,} of the points")
    stored.levels.note = ", ".join(facts)
    _check_lines(lines, crs, path, problems)
    return SurveyFile(path, crs, unit, lines)


def known_levels(stored: Array, unit: float, nodata: float | None) -> Array:
    """In metres, with NaN for the same marks as in a raster."""
    levels = stored * unit
    known = (stored != nodata) & (levels > LOWEST_LEVEL_M) & (levels < HIGHEST_LEVEL_M)
    known &= ~np.isin(stored, (-9999, *(NO_VALUE_MARKS if unit == 1 else ())))
    return np.where(known, levels, np.nan)


def _check_lines(lines: Sequence[SurveyedPoints], crs: CRS, path: Path, problems: Problems) -> None:
    if sum(map(_jumps_to_zero, lines)) > max(2, _DOUBTFUL_JUMPS_PER_LINE * len(lines)):
        cause = "Levels jump to exactly 0 and back, as if 0 stood for a missing level."
        problems.warn(path, "", cause, "If it does, set nodata = 0 in [terrain].")
    reliefs = [np.ptp(own) for line in lines if (own := line.levels[~np.isnan(line.levels)]).size]
    if reliefs and (relief := float(np.median(reliefs))) > _GREATEST_RELIEF_M:
        cause = f"Its lines rise and fall by {relief:.0f} m, so their unit is probably cm or mm."
        mend = 'Set [terrain] level_unit = "cm" or "mm"; or nodata, if one value marks the gaps.'
        raise InputError(Problem(str(path), "", cause, mend))
    if twice := [line.name for line in lines if _is_surveyed_twice(line, crs)]:
        cause = "The points go over the same ground twice, at other levels, as two surveys would."
        mend = "Keep the points of one survey, or give each its own name."
        raise InputError(Problem(str(path), listed(twice), cause, mend))


def _is_surveyed_twice(line: SurveyedPoints, crs: CRS) -> bool:
    """Two sweeps one after the other, or two levels at most places."""
    places, levels = (values[~np.isnan(line.levels)] for values in (line.places, line.levels))
    if len(places) < 6:
        return False
    if crs.is_geographic:
        east = places.real * np.cos(np.radians(places[0].imag))
        places = _METRES_PER_DEGREE * (east + 1j * places.imag)
    along = np.abs(places - places[np.abs(places - places[0]).argmax()])
    steps = np.diff(along)
    if np.abs(steps).sum() > 1.5 * np.ptp(along):
        forward = np.sign(steps[np.abs(steps) > _SAME_PLACE_M][:1]).sum()
        turn = int(np.argmax(steps * forward < -_SAME_PLACE_M)) + 1
        first, second = np.argsort(along[:turn]), slice(turn, None)
        low, high = along[:turn].min(), along[:turn].max()
        shared = (along[second] > low) & (along[second] < high)
        turns = np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > _SAME_PLACE_M])))
        # Points in no order at all turn at every other step, and are one survey.
        if turns <= _MOST_TURNS and turn > 2 and shared.sum() > 2:
            earlier = np.interp(along[second][shared], along[:turn][first], levels[:turn][first])
            return bool(np.abs(levels[second][shared] - earlier).max() > _OTHER_LEVEL_M)
    order = np.argsort(along)
    is_double = np.diff(along[order]) < _SAME_PLACE_M / 10
    differs = np.abs(np.diff(levels[order]))[is_double] > _OTHER_LEVEL_M
    return bool(is_double.sum() > 0.45 * len(places) and differs.any())


def _jumps_to_zero(line: SurveyedPoints) -> int:
    at_zero = (line.levels[:-1] == 0) | (line.levels[1:] == 0)
    steep = np.abs(np.diff(line.levels)) > _JUMP_TO_ZERO_M
    return int((at_zero & steep).sum())
