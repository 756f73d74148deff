"""Joins the user's raster files into one source of levels."""

import math
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning

from reach_assess.formats.raster_headers import (
    UNREADABLE,
    Header,
    PictureError,
    TerrainDefaults,
    read_header,
)
from reach_assess.formats.raster_sources import RasterSource
from reach_assess.formats.readings import NOT_READ, reading_of
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.terrain.ground.grid import Grid
from reach_assess.terrain.ground.rasters import RasterGround
from reach_assess.terrain.ground.tiles import GDAL_OPTIONS, Tile
from reach_assess.terrain.line.coordinates import transformer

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


def read_rasters(
    sources: Sequence[RasterSource], defaults: TerrainDefaults, problems: Problems
) -> RasterFiles:
    """Read the headers. A file that is unreadable or no terrain is an error only if all are."""
    headers, unreadable, pictures = [], [], []
    with rasterio.Env(**GDAL_OPTIONS), warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        for source in _bare_ground(sources, problems):
            try:
                with problems.collecting():
                    headers.append(read_header(source, defaults, problems))
            except PictureError as error:
                pictures.append((source, str(error)))
            except UNREADABLE:
                unreadable.append(source.path)
    for source, cause in pictures:
        if headers:
            _leave_out([source], cause, problems)
        else:
            problems.error(source, "", cause, "Use the terrain model, with a level in each cell.")
    for path in unreadable:
        mend = "Fetch it again. Rasters are GeoTIFF, VRT, GeoPackage, ASCII grid or Erdas (.img)."
        if headers:
            problems.warn(path, "", "This tile cannot be opened, and is left out.", mend)
        elif path.suffix.lower() in (".csv", ".txt"):
            mend = "Grid a list of points to a GeoTIFF first. Surveyed lines go in surface_lines."
            problems.error(path, "", "This text is no ASCII grid.", mend)
        else:
            problems.error(path, "", "It cannot be read as a raster with a place on the map.", mend)
    silent = [header.tile.path for header in headers if not header.states_crs]
    if silent and defaults.crs_is_assumed:
        others = f" So is that of {len(silent) - 1} more tiles." if len(silent) > 1 else ""
        cause = f"It states no CRS, which is taken to be {defaults.crs.name}.{others}"
        problems.warn(silent[0], "", cause, "Set [terrain] crs to confirm or change that.")
    return RasterFiles(headers, unreadable)


def _bare_ground(sources: Sequence[RasterSource], problems: Problems) -> Sequence[RasterSource]:
    """A download often holds a surface model or a hillshade beside the terrain model."""
    others = defaultdict(list)
    for source in sources:
        others[source.not_ground].append(source)
    ground = others.pop("", [])
    for kind, own in others.items():
        if ground:
            _leave_out(own, f"By its name it is {kind}.", problems)
        else:
            mend = "Use the terrain model: in AHN that is the DTM, with names that start with M."
            problems.warn(own[0], "", f"By its name it is {kind}.", mend)
    return ground or sources


def _leave_out(sources: Sequence[RasterSource], cause: str, problems: Problems) -> None:
    for source in sources:
        reading = reading_of(source)
        reading.meaning, reading.note = NOT_READ, cause
    others = f", as are {len(sources) - 1} more" if len(sources) > 1 else ""
    problems.warn(sources[0], "", f"{cause} It is left out{others}.")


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
