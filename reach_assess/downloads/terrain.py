"""AHN's terrain model for a project's strip, by WCS."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader, MemoryFile

from reach_assess.downloads.service import BadReplyError, fetch
from reach_assess.downloads.strip import GRID_M, Tile
from reach_assess.downloads.trajectory import RD_NEW
from reach_assess.output.files import refusal, replacing, write_errors
from reach_assess.problems import Problem

_COVERAGE, _CELL_M = "dtm_05m", 0.5
_TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_LEVELS = (-60.0, 400.0)
_NO_LEVEL = 1e30


def download_terrain(
    tiles: Sequence[Tile], folder: Path, url: str, progress: Callable[[int, int], None]
) -> tuple[int, list[Problem]]:
    """The number of tiles that were there already, and the warnings. Raises InputError.

    Each tile takes its name only once it is whole and checked, so a second run carries on.
    """
    if folder.is_file():
        raise refusal(folder, "This is a file.", "Name a folder for the tiles.")
    kept, has_levels = 0, False
    progress(0, len(tiles))
    for done, tile in enumerate(tiles, start=1):
        file = folder / tile.name
        stored, is_filled = _stored(file)
        wanted = _around(tile, stored)
        if wanted == stored:
            kept += 1
        else:
            body, is_filled = fetch(url, _query(wanted), partial(_checked, wanted))
            with write_errors(file):
                folder.mkdir(parents=True, exist_ok=True)
            with replacing(file) as draft:
                draft.write_bytes(body)
        has_levels |= is_filled
        progress(done, len(tiles))
    empty = Problem(str(folder), "", "No tile has any level.", "Check where the dike lies.")
    return kept, [] if has_levels else [empty]


def _query(tile: Tile) -> list[tuple[str, str]]:
    query = {"service": "WCS", "version": "2.0.1", "request": "GetCoverage"}
    query |= {"coverageId": _COVERAGE, "format": "image/tiff"}
    subsets = (f"x({tile.west},{tile.east})", f"y({tile.south},{tile.north})")
    return [*query.items(), *(("subset", subset) for subset in subsets)]


def _around(tile: Tile, stored: Tile | None) -> Tile:
    """Another project may have its strip in the same folder, and keeps what it had."""
    if stored is None:
        return tile
    return Tile(*map(min, tile[:2], stored[:2]), *map(max, tile[2:], stored[2:]))


def _stored(file: Path) -> tuple[Tile | None, bool]:
    """None unless a sound tile is there; and whether that has any level."""
    try:
        with rasterio.open(file) as raster:
            tile = Tile(*map(round, raster.bounds))
            is_ours = tile.name == file.name and max(raster.shape) * _CELL_M <= GRID_M
            return (tile, _has_levels(tile, raster)) if is_ours else (None, False)
    except (RasterioError, BadReplyError):
        return None, False


def _checked(tile: Tile, body: bytes) -> tuple[bytes, bool]:
    if not body.startswith(_TIFF_STARTS):
        raise BadReplyError("The reply is no GeoTIFF.")
    try:
        quietly = warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning)
        with quietly, MemoryFile(body) as memory, memory.open() as raster:
            return body, _has_levels(tile, raster)
    except RasterioError as error:
        raise BadReplyError("The GeoTIFF in the reply is damaged.") from error


def _has_levels(tile: Tile, raster: DatasetReader) -> bool:
    """Raises BadReplyError unless it is that tile of a terrain model."""
    if not raster.crs:
        raise BadReplyError("The GeoTIFF in the reply is damaged.")
    if f"EPSG:{raster.crs.to_epsg(confidence_threshold=25)}" != RD_NEW:
        raise BadReplyError("The reply is not in RD New.")
    if not np.allclose([*raster.bounds, *raster.res], [*tile, _CELL_M, _CELL_M], 0, 1e-3):
        raise BadReplyError("The reply covers other ground, or has other cells, than was asked.")
    levels = raster.read(1, masked=True).compressed()
    levels = levels[np.abs(levels) < _NO_LEVEL]
    is_picture = raster.count != 1 or not np.issubdtype(raster.dtypes[0], np.floating)
    if is_picture or ((levels < _LEVELS[0]) | (levels > _LEVELS[1])).any():
        raise BadReplyError("The reply does not hold ground levels in metres.")
    return bool(levels.size)
