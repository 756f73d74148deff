"""Tiles that share one lattice of cells, sampled as if they were one raster."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import floor
from typing import NamedTuple

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.pages import (
    COVERED,
    DAMAGED,
    MOST_PAGES,
    PAGE_BITS,
    PAGE_CELLS,
    PATCHED,
    UNCOVERED,
    Mosaic,
    Pages,
)
from reach_assess.terrain.ground.source import Bounds
from reach_assess.terrain.ground.tiles import Tile
from reach_assess.terrain.line.coordinates import transformer

_PAGES_IN_A_ROW, _FIRST_PAGE = 2**30, 2**29
# Positions are rounded to this share of a cell, so that a point on the edge between two cells
# falls in the same one however the raster is tiled.
_CELL_SHARE = 2.0**-16


class Samples(NamedTuple):
    """What is known so far at a list of points. Grids fill it in, the finest first."""

    levels: Metres
    resolution: Metres
    """The cell size that gave the level; or, without a level, the finest there; else NaN."""
    damage: Array
    """An index into `Pages.damaged_tiles`, or −1."""
    patched: Array
    """Whether the level is from another raster than the first that covers the point."""

    @classmethod
    def unknown(cls, count: int) -> "Samples":
        levels, resolution = np.full((2, count), np.nan)
        return cls(levels, resolution, np.full(count, -1), np.zeros(count, dtype=bool))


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
        around = (rows.min() - 2, columns.min() - 2, rows.max() + 2, columns.max() + 2)
        return replace(self, tiles=tuple(self._mosaic.touching(*around)))

    def covers(self, x: Metres, y: Metres) -> Array:
        return np.isin(np.arange(len(x)), self.tiles_at(x, y)[0])

    def tiles_at(self, x: Metres, y: Metres) -> Array:
        """A row of points and one of tiles, for each point that lies in a tile."""
        rows, columns = self._cell_positions(x, y)
        top, left, bottom, right = self._mosaic.extents - 0.5
        tiles = shapely.STRtree(shapely.box(left, top, right, bottom))
        return tiles.query(shapely.points(columns, rows))

    def fill(self, samples: Samples, x: Metres, y: Metres, pages: Pages) -> None:
        """Interpolate the levels that are still missing."""
        if self.conversion:
            wanted = np.isnan(samples.levels)
            x, y = x.copy(), y.copy()
            x[wanted], y[wanted] = transformer(*self.conversion).transform(x[wanted], y[wanted])
        mosaic = self._mosaic
        rows, columns, keys = _locate(
            x, y, tuple(map(float, self.to_cell)), mosaic.bounds, samples.levels, samples.damage
        )
        parts = [(rows, keys)]
        while parts:
            rows, keys = parts.pop()
            if len(keys) > MOST_PAGES:
                parts += _halves(rows, columns)
            elif len(keys):
                places = (divmod(key, _PAGES_IN_A_ROW) for key in keys.tolist())
                slots = [pages.slot(mosaic, r - _FIRST_PAGE, c - _FIRST_PAGE) for r, c in places]
                _interpolate(
                    rows, columns, keys, np.array(slots), pages.levels, pages.states,
                    pages.has_states,                    float(self.resolution), *samples,
                )  # fmt: skip

    @cached_property
    def _mosaic(self) -> Mosaic:
        return Mosaic(self.tiles)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_mosaic"}

    def _cell_positions(self, x: Metres, y: Metres) -> tuple[Array, Array]:
        """Rows and columns, whole at the centres of cells."""
        if self.conversion:
            x, y = transformer(*self.conversion).transform(x, y)
        a, b, c, d, e, f = self.to_cell
        with np.errstate(invalid="ignore"):
            return _rounded(d * x + e * y + (f - 0.5)), _rounded(a * x + b * y + (c - 0.5))


def _rounded(positions: Array) -> Array:
    return np.rint(positions / _CELL_SHARE) * _CELL_SHARE


def _halves(rows: Array, columns: Array) -> list[tuple[Array, Array]]:
    """The points in two groups that each need fewer pages. A point left out has no row."""
    points = np.flatnonzero(~np.isnan(rows))
    order = np.lexsort((columns[points] // PAGE_CELLS, rows[points] // PAGE_CELLS))
    halves = []
    for half in np.array_split(points[order], 2):
        own = np.full(len(rows), np.nan)
        own[half] = rows[half]
        halves.append((own, _pages_under(own, columns)))
    return halves


@kernel
def _locate(
    x: Metres,
    y: Metres,
    to_cell: tuple[float, ...],
    bounds: tuple[int, ...],
    levels: Metres,
    damage: Array,
) -> tuple[Array, Array, Array]:
    """Rows, columns and pages. The row is NaN for a point that is done, or out of bounds."""
    a, b, c, d, e, f = to_cell
    top, left, bottom, right = bounds
    rows, columns = np.empty(len(x)), np.empty(len(x))
    for point in range(len(x)):
        row = np.rint((d * x[point] + e * y[point] + (f - 0.5)) / _CELL_SHARE) * _CELL_SHARE
        column = np.rint((a * x[point] + b * y[point] + (c - 0.5)) / _CELL_SHARE) * _CELL_SHARE
        is_wanted = np.isnan(levels[point]) and damage[point] < 0
        is_inside = top - 1 <= row < bottom and left - 1 <= column < right
        rows[point], columns[point] = row if is_wanted and is_inside else np.nan, column
    return rows, columns, _pages_under(rows, columns)


@kernel
def _key(row: int, column: int) -> int:
    """Of the page that holds a cell."""
    return (
        ((row >> PAGE_BITS) + _FIRST_PAGE) * _PAGES_IN_A_ROW + (column >> PAGE_BITS) + _FIRST_PAGE
    )


@kernel
def _position(keys: Array, count: int, key: int) -> int:
    """Where the key is, or belongs, among the first `count`."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _pages_under(rows: Array, columns: Array) -> Array:
    """Their keys, in order. The count stops at one more than can be held."""
    keys, count, last = np.empty(MOST_PAGES + 1, np.int64), np.int64(0), -1
    for point in range(len(rows)):
        if np.isnan(rows[point]):
            continue
        top, left = floor(rows[point]), floor(columns[point])
        if _key(top, left) == last == _key(top + 1, left + 1):
            continue
        for corner in range(4):
            last = _key(top + corner // 2, left + corner % 2)
            at = _position(keys, count, last)
            if at == count or keys[at] != last:
                for later in range(count, at, -1):
                    keys[later] = keys[later - 1]
                keys[at], count = last, count + 1
                if count > MOST_PAGES:
                    return keys
    return keys[:count]


@kernel
def _interpolate(
    rows: Array,
    columns: Array,
    keys: Array,
    slots: Array,
    cells: Metres,
    states: Array,
    has_states: Array,
    cell_size: float,
    levels: Metres,
    resolution: Metres,
    damage: Array,
    patched: Array,
) -> None:
    """The weighted mean of those of the four cells around a point that have a level, if the cell
    that it lies in has one."""
    last, slot = -1, 0
    for point in range(len(rows)):
        if np.isnan(rows[point]):
            continue
        top, left = floor(rows[point]), floor(columns[point])
        down, across = rows[point] - top, columns[point] - left
        own = 2 * (down >= 0.5) + (across >= 0.5)
        total, weights, found, state = 0.0, 0.0, False, UNCOVERED
        for corner in range(4):
            row, column = top + corner // 2, left + corner % 2
            if _key(row, column) != last:
                last = _key(row, column)
                slot = slots[_position(keys, len(keys), last)]
            cell = slot, row & (PAGE_CELLS - 1), column & (PAGE_CELLS - 1)
            if corner == own:
                found = not np.isnan(cells[cell])
                state = states[cell] if has_states[slot] else COVERED
            if not np.isnan(cells[cell]):
                weight = (down if corner // 2 else 1 - down) * (
                    across if corner % 2 else 1 - across
                )
                total, weights = total + weight * cells[cell], weights + weight
        was_covered = not np.isnan(resolution[point])
        if found:
            levels[point], patched[point] = total / weights, was_covered or state == PATCHED
        elif state >= DAMAGED:
            damage[point] = state - DAMAGED
        if found or (state != UNCOVERED and not was_covered):
            resolution[point] = cell_size
