"""One raster file: where its cells lie, and how to read a window of them as metres."""

from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.source import HIGHEST_LEVEL_M, LOWEST_LEVEL_M

# Without these GDAL takes 5 % of the memory, and lists a folder of thousands of tiles for each.
GDAL_OPTIONS = {"GDAL_CACHEMAX": 64 * 2**20, "GDAL_DISABLE_READDIR_ON_OPEN": "TRUE"}
_MAX_OPEN_FILES = 32


@dataclass(frozen=True)
class Tile:
    path: str
    driver: str
    column: int
    row: int
    """With `column`, the place of its first cell in its grid."""
    width: int
    height: int
    nodata: tuple[float, ...]
    """Stored values that mean "no level"."""
    scale: float
    offset: float
    """With `scale`, turns a stored value into metres."""
    has_mask: bool
    companions: tuple[str, ...]
    """Other files that it is read from: a world file, or the sources of a VRT."""
    part: str = ""
    """The member of a zip file, or the layer of a GeoPackage."""
    alpha_band: int | None = None

    @property
    def name(self) -> str:
        return Path(self.path).name

    def to_metres(self, stored: Array) -> Metres:
        with np.errstate(over="ignore", invalid="ignore"):
            levels = stored.astype(np.float64)
            for value in self.nodata:
                # The rest are out of range anyway, as −9999 and the largest float are.
                if LOWEST_LEVEL_M - 1 < value * self.scale + self.offset < HIGHEST_LEVEL_M + 1:
                    levels[stored == value] = np.nan
        _scale(levels.reshape(-1), float(self.scale), float(self.offset))
        return levels


@kernel
def _scale(values: Array, scale: float, offset: float) -> None:
    for at in range(len(values)):
        level = values[at] * scale + offset
        values[at] = level if LOWEST_LEVEL_M < level < HIGHEST_LEVEL_M else np.nan


def open_raster(path: str, part: str, driver: str) -> rasterio.DatasetReader:
    if driver == "GPKG":
        return rasterio.open(Path(path), driver=driver, **({"TABLE": part} if part else {}))
    if part:
        return rasterio.open(f"/vsizip/{{{Path(path).as_posix()}}}/{part}", driver=driver)
    return rasterio.open(Path(path), driver=driver)


class TileReader:
    """Keeps the last few tiles open, so that GDAL decodes a block once."""

    def __init__(self) -> None:
        self._open: OrderedDict[tuple[str, str], rasterio.DatasetReader] = OrderedDict()

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()

    def window(self, tile: Tile, window: Window) -> tuple[Metres, Array | None]:
        """The levels in a window of the tile, and which of them could not be read, if any."""
        shape = (window.height, window.width)
        try:
            dataset = self._dataset(tile)
        except RasterioError:
            return np.full(shape, np.nan), np.ones(shape, dtype=bool)
        with suppress(RasterioError):
            return _read(dataset, tile, window), None
        # Block by block, so that the damage does not depend on what else was in the window.
        levels, damaged = np.empty(shape), np.zeros(shape, dtype=bool)
        height, width = dataset.block_shapes[0]
        for rows in _pieces(window.row_off, window.height, height):
            for columns in _pieces(window.col_off, window.width, width):
                part = Window(
                    window.col_off + columns.start,
                    window.row_off + rows.start,
                    columns.stop - columns.start,
                    rows.stop - rows.start,
                )
                try:
                    levels[rows, columns] = _read(dataset, tile, part)
                except RasterioError:
                    levels[rows, columns], damaged[rows, columns] = np.nan, True
        return levels, damaged

    def _dataset(self, tile: Tile) -> rasterio.DatasetReader:
        if (key := (tile.path, tile.part)) not in self._open:
            if len(self._open) == _MAX_OPEN_FILES:
                self._open.popitem(last=False)[1].close()
            self._open[key] = open_raster(tile.path, tile.part, tile.driver)
        self._open.move_to_end(key)
        return self._open[key]


def _pieces(start: int, length: int, block: int) -> list[slice]:
    """The parts of a range that lie in one block each, counted from its start."""
    edges = [0, *range(block - start % block, length, block), length]
    return [slice(*ends) for ends in pairwise(edges)]


def _read(dataset: rasterio.DatasetReader, tile: Tile, window: Window) -> Metres:
    levels = tile.to_metres(dataset.read(1, window=window))
    if tile.has_mask:
        levels[dataset.read_masks(1, window=window) == 0] = np.nan
    if tile.alpha_band:  # GDAL makes a mask of it only for whole numbers of 8 or 16 bits.
        levels[dataset.read(tile.alpha_band, window=window) == 0] = np.nan
    return levels
