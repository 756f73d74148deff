"""Ground levels from raster tiles, read a page of cells at a time."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import rasterio

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.grid import Grid, Samples
from reach_assess.terrain.ground.pages import Pages
from reach_assess.terrain.ground.source import (
    WIDEST_DITCH_M,
    Bounds,
    crossing_within,
    runs_of,
    sample_offsets,
)
from reach_assess.terrain.ground.tiles import GDAL_OPTIONS
from reach_assess.terrain.model import GroundLine, ProfilePoint, Transect

_POINTS_AT_ONCE = 100_000
_UNDER_THE_DIKE_M = 10.0
_AROUND_THE_DIKE_M = 50.0
_PAGES: ContextVar[Pages | None] = ContextVar("pages", default=None)


@dataclass(frozen=True)
class RasterGround:
    grids: tuple[Grid, ...]
    """The finest first. A coarser one gives the levels that the finer ones lack."""
    unreadable: tuple[str, ...] = ()
    """Tiles whose header cannot be read, so that it is not known where they lie."""

    @property
    def files(self) -> tuple[Path, ...]:
        tiles = (tile for grid in self.grids for tile in grid.tiles)
        names = [name for tile in tiles for name in (tile.path, *tile.companions)]
        return tuple(map(Path, dict.fromkeys([*names, *self.unreadable])))

    def near(self, bounds: Bounds) -> "RasterGround":
        grids = (grid.near(bounds) for grid in self.grids)
        return replace(self, grids=tuple(grid for grid in grids if grid.tiles))

    def covers(self, x: Metres, y: Metres) -> Array:
        """Whether each point lies in a tile, with a level or without."""
        return np.any([grid.covers(x, y) for grid in self.grids], axis=0)

    def given_points(self, transect: Transect) -> tuple[ProfilePoint, ...]:
        return ()

    def levels_at(self, x: Metres, y: Metres) -> Metres:
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        with open_tiles() as pages:
            return self._sample(x.flatten(), y.flatten(), pages).levels.reshape(x.shape)

    def ground_lines(
        self, transects: Sequence[Transect], waterward_m: float, landward_m: float
    ) -> list[GroundLine]:
        offsets = sample_offsets(waterward_m, landward_m)
        count = max(1, _POINTS_AT_ONCE // len(offsets))
        with open_tiles() as pages:
            return [
                line
                for first in range(0, len(transects), count)
                for line in self._lines(transects[first : first + count], offsets, pages)
            ]

    def _sample(self, x: Metres, y: Metres, pages: Pages) -> Samples:
        samples = Samples.unknown(len(x))
        for grid in self.grids:
            grid.fill(samples, x, y, pages)
        return samples

    def _lines(
        self, transects: Sequence[Transect], offsets: Metres, pages: Pages
    ) -> Iterator[GroundLine]:
        frames = np.array([(t.x, t.y, t.landward_x, t.landward_y) for t in transects]).T[..., None]
        x, y = frames[:2] + offsets * frames[2:]
        samples = self._sample(x.flatten(), y.flatten(), pages)
        levels, cell_sizes, damage, patched = (
            values.reshape(len(transects), -1)
            for values in (samples.levels, samples.resolution, samples.damage, samples.patched)
        )
        covered = ~np.isnan(cell_sizes)
        resolutions = _resolutions(cell_sizes, offsets)
        worst_damage = damage.max(axis=1)
        cut_short = (~covered[:, np.abs(offsets) <= _AROUND_THE_DIKE_M]).max(axis=1)
        for index, transect in enumerate(transects):
            if len(self.grids) > 1 or patched[index].any():
                _reopen_ditches(offsets, levels[index], cell_sizes[index], patched[index])
            fault = ""
            if worst_damage[index] >= 0:
                fault = f"The tile {pages.damaged_tiles[worst_damage[index]]} is damaged here."
            elif self.unreadable and cut_short[index]:
                names = ", ".join(Path(path).name for path in self.unreadable[:3])
                fault = f"Terrain is missing here, and a tile cannot be opened: {names}."
            yield GroundLine(
                transect,
                offsets,
                levels[index],
                float(resolutions[index]),
                _covered_range(offsets, covered[index]),
                fault,
                crossing_within(transect, -offsets[0], offsets[-1]),
            )


@contextmanager
def open_tiles() -> Iterator[Pages]:
    """Tiles stay open until the outermost of these blocks ends, so they are decoded only once."""
    if pages := _PAGES.get():
        yield pages
        return
    with rasterio.Env(**GDAL_OPTIONS), closing(Pages()) as pages:
        token = _PAGES.set(pages)
        try:
            yield pages
        finally:
            _PAGES.reset(token)


def _reopen_ditches(offsets: Metres, levels: Metres, cell_sizes: Metres, patched: Array) -> None:
    """A second raster would turn a narrow hole in the first into level ground."""
    finest = (cell_sizes == np.fmin.reduce(cell_sizes)) & ~patched
    for first, last in zip(*runs_of(~finest), strict=True):
        is_enclosed = first > 0 and last < len(offsets) - 1
        if is_enclosed and offsets[last] - offsets[first] < WIDEST_DITCH_M:
            levels[first : last + 1] = np.nan


def _resolutions(cell_sizes: Metres, offsets: Metres) -> Metres:
    """The median cell size under the dike; else the finest on the line; else NaN."""
    under = np.sort(cell_sizes[:, np.abs(offsets) <= _UNDER_THE_DIKE_M], axis=1)
    median = under[np.arange(len(under)), (~np.isnan(under)).sum(axis=1) // 2]
    return np.where(np.isnan(median), np.fmin.reduce(cell_sizes, axis=1), median)


def _covered_range(offsets: Metres, covered: Array) -> tuple[float, float]:
    """The unbroken cover nearest to the line: a missing tile is an edge, and not a ditch."""
    if covered.all():
        return float(offsets[0]), float(offsets[-1])
    if not covered.any():
        return 0.0, 0.0
    starts, ends = (offsets[indices] for indices in runs_of(covered))
    nearest = np.argmin(np.maximum(starts, -ends))
    return float(starts[nearest]), float(ends[nearest])
