"""One raster file: where its cells lie, and how to read a window of them as metres."""

from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import HIGHEST_LEVEL_M, LOWEST_LEVEL_M

# Without these GDAL takes 5 % of the memory, and lists a folder of thousands of tiles for each.
GDAL_OPTIONS = {"GDAL_CACHEMAX": 96 * 2**20, "GDAL_DISABLE_READDIR_ON_OPEN": "TRUE"}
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
            levels = stored.astype(np.float64) * self.scale + self.offset
            missing = ~((levels > LOWEST_LEVEL_M) & (levels < HIGHEST_LEVEL_M))
            for value in self.nodata:
                missing |= stored == value
        levels[missing] = np.nan
        return levels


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

    def cells(self, tile: Tile, rows: Array, columns: Array) -> tuple[Metres, Array]:
        """The levels of these cells of the tile, and which of them could not be read."""
        damaged = np.zeros(rows.shape, dtype=bool)
        try:
            dataset = self._dataset(tile)
        except RasterioError:
            return np.full(rows.shape, np.nan), ~damaged
        try:
            return _read(dataset, tile, rows, columns), damaged
        except RasterioError:
            levels = np.full(rows.shape, np.nan)
        # Block by block, so that the damage does not depend on what else was in the window.
        height, width = dataset.block_shapes[0]
        blocks = rows // height * tile.width + columns // width
        for block in np.unique(blocks):
            inside = blocks == block
            try:
                levels[inside] = _read(dataset, tile, rows[inside], columns[inside])
            except RasterioError:
                damaged |= inside
        return levels, damaged

    def _dataset(self, tile: Tile) -> rasterio.DatasetReader:
        if (key := (tile.path, tile.part)) not in self._open:
            if len(self._open) == _MAX_OPEN_FILES:
                self._open.popitem(last=False)[1].close()
            self._open[key] = open_raster(tile.path, tile.part, tile.driver)
        self._open.move_to_end(key)
        return self._open[key]


def _read(dataset: rasterio.DatasetReader, tile: Tile, rows: Array, columns: Array) -> Metres:
    top, left = int(rows.min()), int(columns.min())
    window = Window(left, top, int(columns.max()) - left + 1, int(rows.max()) - top + 1)
    index = (rows - top) * window.width + (columns - left)
    levels = tile.to_metres(dataset.read(1, window=window).take(index))
    if tile.has_mask:
        levels[dataset.read_masks(1, window=window).take(index) == 0] = np.nan
    if tile.alpha_band:  # GDAL makes a mask of it only for whole numbers of 8 or 16 bits.
        levels[dataset.read(tile.alpha_band, window=window).take(index) == 0] = np.nan
    return levels
