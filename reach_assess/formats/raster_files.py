"""Finds the user's raster files, and joins them into one source of levels."""

import glob
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning

from reach_assess.formats.paths import require_existing, resolve
from reach_assess.formats.raster_headers import (
    DRIVERS,
    UNREADABLE,
    Header,
    TerrainDefaults,
    read_header,
)
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.terrain.ground.grid import Grid
from reach_assess.terrain.ground.rasters import RasterGround
from reach_assess.terrain.ground.tiles import GDAL_OPTIONS, Tile
from reach_assess.terrain.line.alignment import Alignment
from reach_assess.terrain.line.coordinates import transformer

MAX_TILES = 200_000
TABLE_SUFFIXES = (".csv", ".xlsx")
_COVER_PROBES, _COVER_PROBE_SPACING_M = 100_000, 10.0
_ALIGNED_WITHIN_CELLS = 1e-3


@dataclass(frozen=True)
class RasterFiles:
    headers: list[Header]
    unreadable: list[Path]

    def ground(self, crs: CRS) -> RasterGround:
        """Sort the tiles into grids that share a lattice, to be sampled at points in `crs`."""
        lattices: dict[tuple[Any, ...], tuple[Header, list[Tile]]] = {}
        firsts: dict[tuple[Any, ...], Header] = {}
        for header in self.headers:
            a, b, x, d, e, y = header.transform[:6]
            cell = (_identity(header.crs.srs), *(f"{term:.9g}" for term in (a, b, d, e)))
            shift = np.array(_cell_at(firsts.setdefault(cell, header), x, y))
            steps = round(1 / _ALIGNED_WITHIN_CELLS)
            phase = np.rint(shift * steps).astype(np.int64) % steps
            first, tiles = lattices.setdefault((*cell, *phase.tolist()), (header, []))
            column, row = _cell_at(first, x, y)
            tiles.append(replace(header.tile, column=round(column), row=round(row)))
        grids = [_grid(first, tiles, crs) for first, tiles in lattices.values()]
        grids.sort(key=lambda grid: grid.resolution)
        return RasterGround(tuple(grids), tuple(map(str, self.unreadable)))


def check_cover(ground: RasterGround, alignments: Iterable[Alignment], problems: Problems) -> None:
    """Warn where the line lies outside every tile. This reads no cells."""
    stretches = [stretch for alignment in alignments for stretch in alignment.stretches]
    length = sum(stretch.end_m - stretch.start_m for stretch in stretches)
    step = max(_COVER_PROBE_SPACING_M, length / _COVER_PROBES)
    probes = np.concatenate([stretch.position(stretch.spread(step)) for stretch in stretches])
    outside = 1 - ground.covers(probes.real, probes.imag).mean()
    file = ground.grids[0].tiles[0].path
    if outside == 1:
        cause = "Neither this raster nor any other in [terrain] rasters lies under the dike."
        problems.warn(file, "", cause, "Check the tiles, and the CRS of both line and terrain.")
    elif outside > 0:
        cause = f"There is no raster under about {max(1, round(100 * outside))} % of the line."
        problems.warn("", "[terrain] rasters", cause, "Add the missing tiles.")


def find_files(folder: Path, entries: Sequence[str], problems: Problems) -> list[Path]:
    """The files that a list of files, folders and patterns names, each once."""
    found: list[Path] = []
    for entry in entries:
        with problems.collecting():
            found += _expand(folder, entry)
    if len(found) > MAX_TILES:
        cause = f"{len(found):,} tiles are named, and the limit is {MAX_TILES:,}."
        raise InputError(Problem(str(folder), "", cause, "Name only the tiles along the dike."))
    return list(dict.fromkeys(found))


def read_rasters(
    paths: Sequence[Path], defaults: TerrainDefaults, problems: Problems
) -> RasterFiles:
    """Read the headers. A file that cannot be read is an error only if none can."""
    headers, unreadable = [], []
    with rasterio.Env(**GDAL_OPTIONS), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        for path in paths:
            try:
                with problems.collecting():
                    headers.append(read_header(path, defaults))
            except UNREADABLE:
                unreadable.append(path)
    for path in unreadable:
        mend = "Fetch it again. Rasters are GeoTIFF, VRT, ASCII grid (.asc) or Erdas (.img)."
        if headers:
            problems.warn(path, "", "This tile cannot be opened, and is left out.", mend)
        else:
            problems.error(path, "", "It cannot be read as a raster with a place on the map.", mend)
    silent = [header.tile.path for header in headers if not header.states_crs]
    if silent and defaults.crs_is_assumed:
        others = f" So is that of {len(silent) - 1} more tiles." if len(silent) > 1 else ""
        cause = f"It states no CRS, which is taken to be {defaults.crs.name}.{others}"
        problems.warn(silent[0], "", cause, "Set [terrain] crs to confirm or change that.")
    return RasterFiles(headers, unreadable)


def _expand(folder: Path, entry: str) -> list[Path]:
    path = resolve(folder, entry).absolute()
    is_pattern = any(sign in entry for sign in "*?[")
    if is_pattern and not path.exists():
        # Only what the user typed is a pattern: the project's folder may have brackets in its name.
        pattern = resolve(Path(glob.escape(str(folder.absolute()))), entry)
        matches = list(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207
    else:
        require_existing(path)
        if not path.is_dir():
            return [path]
        matches = list(path.rglob("*"))
    suffixes = TABLE_SUFFIXES if path.suffix.lower() in TABLE_SUFFIXES else tuple(DRIVERS)
    files = sorted(
        file for file in matches if file.suffix.lower() in suffixes and file.name[0] != "."
    )
    if not files:
        mend = f"Check the path. Rasters end in {', '.join(DRIVERS)}."
        raise InputError(Problem(str(path), "", "No raster is found there.", mend))
    return files


@lru_cache(maxsize=64)
def _identity(definition: str) -> str:
    """One text for the many ways in which programs write down the same CRS."""
    crs = CRS.from_user_input(definition)
    code = crs.to_epsg()
    return f"EPSG:{code}" if code else crs.to_wkt()


def _cell_at(header: Header, x: float, y: float) -> tuple[float, float]:
    a, b, c, d, e, f = (~header.transform)[:6]
    return a * x + b * y + c, d * x + e * y + f


def _grid(first: Header, tiles: list[Tile], crs: CRS) -> Grid:
    result, own = _identity(crs.srs), _identity(first.crs.srs)
    a, b, left, d, e, top = first.transform[:6]
    x, y = np.array([left, left + a, left + b]), np.array([top, top + d, top + e])
    if own != result:
        x, y = transformer(own, result).transform(x, y)
    with np.errstate(invalid="ignore"):
        cell_size = float(np.hypot(x[1:] - x[0], y[1:] - y[0]).max())
    if not math.isfinite(cell_size):
        cause = f"Its coordinates do not fit its CRS, {first.crs.name}."
        mend = "Give the raster its right CRS, or set [terrain] crs if it has none."
        raise InputError(Problem(first.tile.path, "", cause, mend))
    conversion = None if own == result else (result, own)
    return Grid(tuple((~first.transform)[:6]), conversion, round(cell_size, 2), tuple(tiles))
