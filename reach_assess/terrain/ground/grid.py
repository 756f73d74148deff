"""Tiles that share one lattice of cells, sampled as if they were one raster."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import Bounds
from reach_assess.terrain.ground.tiles import Tile, TileReader
from reach_assess.terrain.line.coordinates import transformer

_WINDOW_CELLS = 512
# Positions are rounded to this share of a cell, so that a point on the edge between two cells
# falls in the same one however the raster is tiled.
_CELL_SHARE = 2.0**-16
_CORNER_ROWS, _CORNER_COLUMNS = np.array([[0], [0], [1], [1]]), np.array([[0], [1], [0], [1]])


@dataclass
class Samples:
    """What is known so far at a list of points. Grids fill it in, the finest first."""

    levels: Metres
    resolution: Metres
    """The cell size that gave the level; or, without a level, the finest there; else NaN."""
    damage: Array
    """An index into `damaged_tiles`, or −1."""
    damaged_tiles: list[str]
    patched: Array
    """Whether the level is from another raster than the first that covers the point."""

    @classmethod
    def unknown(cls, count: int) -> "Samples":
        levels, resolution = np.full((2, count), np.nan)
        return cls(levels, resolution, np.full(count, -1), [], np.zeros(count, dtype=bool))


@dataclass(frozen=True)
class Grid:
    to_cell: tuple[float, ...]
    """The six terms of the affine map from its coordinates to column and row."""
    conversion: tuple[str, str] | None
    """The CRS of the result and its own, if they differ."""
    resolution: float
    tiles: tuple[Tile, ...]

    def near(self, bounds: Bounds) -> "Grid":
        west, south, east, north = bounds
        # Edges bend in another CRS, so the corners alone would not do.
        x, y = np.meshgrid(np.linspace(west, east, 9), np.linspace(south, north, 9))
        rows, columns = self._cell_positions(x.ravel(), y.ravel())
        touched = _touching(self._extents(), rows, columns, margin=2)
        return replace(self, tiles=tuple(self.tiles[index] for index in touched))

    def covers(self, x: Metres, y: Metres) -> Array:
        return np.isin(np.arange(len(x)), self.tiles_at(x, y)[0])

    def tiles_at(self, x: Metres, y: Metres) -> Array:
        """A row of points and one of tiles, for each point that lies in a tile."""
        rows, columns = self._cell_positions(x, y)
        top, left, bottom, right = self._extents() - 0.5
        tiles = shapely.STRtree(shapely.box(left, top, right, bottom))
        return tiles.query(shapely.points(columns, rows))

    def fill(self, samples: Samples, x: Metres, y: Metres, reader: TileReader) -> None:
        """Interpolate the levels that are still missing, a window of cells at a time."""
        wanted = np.flatnonzero(np.isnan(samples.levels) & (samples.damage < 0))
        rows, columns = self._cell_positions(x[wanted], y[wanted])
        extents = self._extents()
        (top, left), (bottom, right) = extents[:2].min(axis=1), extents[2:].max(axis=1)
        inside = (rows >= top - 1) & (rows < bottom) & (columns >= left - 1) & (columns < right)
        if not inside.any():
            return
        wanted, rows, columns = wanted[inside], rows[inside], columns[inside]
        windows = np.floor(rows / _WINDOW_CELLS) * 2**26 + np.floor(columns / _WINDOW_CELLS)
        order = np.argsort(windows, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(windows[order])) + 1):
            touched = _touching(extents, rows[group], columns[group], margin=1)
            if tiles := [self.tiles[index] for index in touched]:
                self._fill_window(
                    samples, wanted[group], rows[group], columns[group], tiles, reader
                )

    def _fill_window(
        self,
        samples: Samples,
        points: Array,
        rows: Array,
        columns: Array,
        tiles: list[Tile],
        reader: TileReader,
    ) -> None:
        top, left = np.floor(rows), np.floor(columns)
        down, across = rows - top, columns - left
        corner_rows = top.astype(np.int64) + _CORNER_ROWS
        corner_columns = left.astype(np.int64) + _CORNER_COLUMNS
        corners = np.full(corner_rows.shape, np.nan)
        covered = np.zeros(corner_rows.shape, dtype=bool)
        patched = np.zeros(corner_rows.shape, dtype=bool)
        damage = np.full(corner_rows.shape, -1)
        for tile in tiles:
            row, column = corner_rows - tile.row, corner_columns - tile.column
            inside = (row >= 0) & (row < tile.height) & (column >= 0) & (column < tile.width)
            inside &= np.isnan(corners)
            patched |= inside & covered
            covered |= inside
            if inside.any():
                corners[inside], damaged = reader.cells(tile, row[inside], column[inside])
                if damaged.any():
                    damage[inside] = np.where(damaged, len(samples.damaged_tiles), damage[inside])
                    samples.damaged_tiles.append(tile.name)

        own_cell = ((down >= 0.5) * 2 + (across >= 0.5)) * len(points) + np.arange(len(points))
        found = ~np.isnan(corners.take(own_cell))
        samples.levels[points] = np.where(found, _bilinear(corners, down, across), np.nan)
        samples.damage[points] = np.where(found, -1, damage.take(own_cell))
        was_covered = ~np.isnan(samples.resolution[points])
        samples.patched[points] = found & (was_covered | patched.take(own_cell))
        first_cover = covered.take(own_cell) & ~was_covered
        samples.resolution[points[found | first_cover]] = self.resolution

    def _cell_positions(self, x: Metres, y: Metres) -> tuple[Array, Array]:
        """Rows and columns, whole at the centres of cells."""
        if self.conversion:
            x, y = transformer(*self.conversion).transform(x, y)
        a, b, c, d, e, f = self.to_cell
        with np.errstate(invalid="ignore"):
            rows, columns = d * x + e * y + (f - 0.5), a * x + b * y + (c - 0.5)
        return np.rint(rows / _CELL_SHARE) * _CELL_SHARE, np.rint(
            columns / _CELL_SHARE
        ) * _CELL_SHARE

    def _extents(self) -> Array:
        """Rows of top, left, bottom and right, with a column a tile."""
        return np.array(
            [(t.row, t.column, t.row + t.height, t.column + t.width) for t in self.tiles]
        ).T


def _touching(extents: Array, rows: Array, columns: Array, margin: int) -> Array:
    top, left, bottom, right = extents
    return np.flatnonzero(
        (top <= rows.max() + margin)
        & (bottom > rows.min() - margin)
        & (left <= columns.max() + margin)
        & (right > columns.min() - margin)
    )


def _bilinear(corners: Metres, down: Array, across: Array) -> Metres:
    """The weighted mean of those of the four cells around a point that have a level."""
    up, back = 1 - down, 1 - across
    weights = np.stack([up * back, up * across, down * back, down * across])
    missing = np.isnan(corners)
    weights[missing] = 0
    with np.errstate(invalid="ignore"):
        return (weights * np.where(missing, 0, corners)).sum(axis=0) / weights.sum(axis=0)
