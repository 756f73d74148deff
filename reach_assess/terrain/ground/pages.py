"""Squares of decoded cells, kept for the many lines and grids that cross them."""

from collections import OrderedDict
from collections.abc import Sequence

import numpy as np
from rasterio.windows import Window

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.tiles import Tile, TileReader

PAGE_BITS = 7
PAGE_CELLS = 1 << PAGE_BITS
MOST_PAGES = 384
"""About 60 MB, which holds the ground of one chunk of sections."""

# What is known of a cell beside its level. From DAMAGED up, it numbers the damaged tile.
UNCOVERED, COVERED, PATCHED, DAMAGED = -1, 0, 1, 2


class Mosaic:
    """Tiles on one lattice. Where they overlap, the first that has a level gives it."""

    def __init__(self, tiles: Sequence[Tile]) -> None:
        self.tiles = tiles
        self.extents = np.array(
            [(t.row, t.column, t.row + t.height, t.column + t.width) for t in tiles]
        ).T.copy()
        """Rows of top, left, bottom and right, with a column a tile."""
        self.bounds: tuple[int, ...] = (
            *self.extents[:2].min(axis=1).tolist(),
            *self.extents[2:].max(axis=1).tolist(),
        )

    def touching(self, top: float, left: float, bottom: float, right: float) -> list[Tile]:
        tops, lefts, bottoms, rights = self.extents
        touched = (tops <= bottom) & (bottoms > top) & (lefts <= right) & (rights > left)
        return [self.tiles[index] for index in touched.nonzero()[0]]


class Pages:
    """The pages that were used last, each in a slot of `levels` and `states`."""

    def __init__(self) -> None:
        self.levels = np.empty((MOST_PAGES, PAGE_CELLS, PAGE_CELLS))
        self.states = np.empty(self.levels.shape, dtype=np.int32)
        self.has_states = np.zeros(MOST_PAGES, dtype=bool)
        """Most pages lie in one sound tile: all their cells are `COVERED`."""
        self.damaged_tiles: list[str] = []
        self._slots: OrderedDict[tuple[Mosaic, int, int], int] = OrderedDict()
        self._reader = TileReader()

    def close(self) -> None:
        self._reader.close()

    def slot(self, mosaic: Mosaic, row: int, column: int) -> int:
        """Good until `MOST_PAGES` other pages have been asked for. Row and column count pages."""
        key, slots = (mosaic, row, column), self._slots
        if key in slots:
            slots.move_to_end(key)
            return slots[key]
        levels, states = self._page(mosaic, row * PAGE_CELLS, column * PAGE_CELLS)
        slot = slots.popitem(last=False)[1] if len(slots) == MOST_PAGES else len(slots)
        slots[key], self.levels[slot], self.has_states[slot] = slot, levels, states is not None
        if states is not None:
            self.states[slot] = states
        return slot

    def _page(self, mosaic: Mosaic, top: int, left: int) -> tuple[Metres, Array | None]:
        tiles = mosaic.touching(top, left, top + PAGE_CELLS - 1, left + PAGE_CELLS - 1)
        if len(tiles) == 1:
            tile = tiles[0]
            row, column = top - tile.row, left - tile.column
            if 0 <= row <= tile.height - PAGE_CELLS and 0 <= column <= tile.width - PAGE_CELLS:
                window = Window(column, row, PAGE_CELLS, PAGE_CELLS)
                levels, damaged = self._reader.window(tile, window)
                if damaged is None:
                    return levels, None
        return self._joined(tiles, top, left)

    def _joined(self, tiles: Sequence[Tile], top: int, left: int) -> tuple[Metres, Array]:
        levels = np.full((PAGE_CELLS, PAGE_CELLS), np.nan)
        states = np.full(levels.shape, UNCOVERED, dtype=np.int32)
        for tile in tiles:
            rows = _overlap(top, tile.row, tile.height)
            columns = _overlap(left, tile.column, tile.width)
            own, state = levels[rows, columns], states[rows, columns]
            if tile is not tiles[0] and not np.isnan(own).any():
                continue
            start = (left + columns.start - tile.column, top + rows.start - tile.row)
            found, damaged = self._reader.window(tile, Window(*start, *own.shape[::-1]))
            missing = np.isnan(own)
            state[missing & ~np.isnan(found) & (state != UNCOVERED)] = PATCHED
            state[state == UNCOVERED] = COVERED
            own[missing] = found[missing]
            if damaged is not None:
                if tile.name not in self.damaged_tiles:
                    self.damaged_tiles.append(tile.name)
                state[missing & damaged] = DAMAGED + self.damaged_tiles.index(tile.name)
        return levels, states


def _overlap(page_start: int, tile_start: int, tile_length: int) -> slice:
    start = tile_start - page_start
    return slice(max(start, 0), min(start + tile_length, PAGE_CELLS))
