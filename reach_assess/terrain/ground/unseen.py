"""Ground that the terrain does not show, and how low it can lie.

The functions take levels along a line or on a grid, with NaN where there is none.
"""

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.filters import widened
from reach_assess.terrain.ground.lines import as_line
from reach_assess.terrain.ground.patches import as_grid, nearest_known, numbered_patches

STEEPEST_BANK = 1.0
"""Cotangent. Unseen ground falls no faster than this from the last that was seen."""
DEEPEST_BEHIND_M, DEEPEST_IN_FRONT_M = 8.0, 20.0
"""Below the rim: a scour pond behind the dike, and a channel in front of it."""

_DEAD_LEVEL_M = 1e-4
_NOISY_SHARE = 0.1
_NARROWEST_POOL_M, _WIDE_POOL_M = 1.5, 8.0
_SUNK_M, _RAISED_M = 0.05, 0.15
_RIM_CELLS = 2


def is_noisy(levels: Metres) -> bool:
    """Whether this line was measured point by point. A drawn one is level without being water."""
    steps = np.diff(levels)
    steps = steps[np.abs(steps) >= _DEAD_LEVEL_M]
    return bool(np.count_nonzero(steps[1:] * steps[:-1] < 0) > max(_NOISY_SHARE * len(steps), 8))


def filled_water(levels: Metres, step: float) -> Array:
    """In noisy terrain: the dead level patches that lie in a hollow, or are wide."""
    grid = as_grid(levels)
    flat, count = _dead_level(grid, levels.ndim == 1)
    if not count:
        return flat.reshape(levels.shape)
    patches, sizes = numbered_patches(flat, False)
    widths = step * sizes ** (1 / levels.ndim)
    if widths.max() <= _NARROWEST_POOL_M:
        return np.zeros(levels.shape, dtype=bool)
    depths = _depths_under_rims(grid, patches, sizes)
    is_pool = (widths > _NARROWEST_POOL_M) & (depths > _SUNK_M)
    is_wide = (widths >= _WIDE_POOL_M) & (depths > -_RAISED_M)
    if (is_raised := is_wide & (depths < -_SUNK_M)).any():
        # The cells that touch the levelled floor of a house are partly floor, and hide its height.
        clear = np.where(widened(widened(flat, 3).T, 3).T & ~flat, np.nan, grid)
        is_wide &= ~is_raised | (_depths_under_rims(clear, patches, sizes) > -_RAISED_M)
    return (is_pool | is_wide)[patches].reshape(levels.shape)


@kernel
def _dead_level(levels: Metres, is_line: bool) -> tuple[Array, int]:
    """The cells that are level with a neighbour along each axis, and their number."""
    height, width = levels.shape
    flat, count = np.zeros((height, width), np.bool_), 0
    for row in range(height):
        for column in range(width):
            level = levels[row, column]
            along = (column > 0 and abs(levels[row, column - 1] - level) < _DEAD_LEVEL_M) or (
                column + 1 < width and abs(levels[row, column + 1] - level) < _DEAD_LEVEL_M
            )
            if along and (
                is_line
                or (row > 0 and abs(levels[row - 1, column] - level) < _DEAD_LEVEL_M)
                or (row + 1 < height and abs(levels[row + 1, column] - level) < _DEAD_LEVEL_M)
            ):
                flat[row, column], count = True, count + 1
    return flat, count


@kernel
def _depths_under_rims(levels: Metres, patches: Array, sizes: Array) -> Metres:
    """For each patch, or 0 if it has no rim. A cell near two is the rim of the last."""
    height, width = levels.shape
    rims, own = np.zeros((height, width), np.int32), np.zeros(len(sizes))
    for row in range(height):
        for column in range(width):
            patch = patches[row, column]
            if patch:
                own[patch] += levels[row, column]
                for r in range(max(row - _RIM_CELLS, 0), min(row + _RIM_CELLS + 1, height)):
                    for c in range(
                        max(column - _RIM_CELLS, 0), min(column + _RIM_CELLS + 1, width)
                    ):
                        rims[r, c] = max(rims[r, c], patch)
    around, counts, depths = np.zeros(len(sizes)), np.zeros(len(sizes)), np.zeros(len(sizes))
    for row in range(height):
        for column in range(width):
            if not patches[row, column] and not np.isnan(levels[row, column]):
                around[rims[row, column]] += levels[row, column]
                counts[rims[row, column]] += 1
    for patch in range(1, len(sizes)):
        if counts[patch]:
            depths[patch] = around[patch] / counts[patch] - own[patch] / sizes[patch]
    return depths


def lowest_on_grid(levels: Metres, unseen: Array, step: float, least_depth: float) -> Metres:
    """`unseen` cells that have a level show a water surface, and the rest of them nothing."""
    rim, distance = nearest_known(levels, unseen | np.isnan(levels), step)
    depth = np.clip((distance + step / 2) / STEEPEST_BANK, least_depth, DEEPEST_BEHIND_M)
    return np.where(unseen, np.fmin(levels, rim) - depth, rim)


def lowest_on_line(offsets: Metres, levels: Metres, unseen: Array) -> Metres:
    """The same along a line across the dike. Some of it must have been seen."""
    seen = ~unseen & np.isfinite(levels)
    surface = np.fmin(levels, np.interp(offsets, offsets[seen], levels[seen]))
    _deepen(as_line(offsets), surface, seen, unseen)
    return surface


@kernel
def _deepen(offsets: Metres, levels: Metres, seen: Array, unseen: Array) -> None:
    before, after = -np.inf, 0
    for at in range(len(offsets)):
        if seen[at]:
            before = offsets[at]
        elif unseen[at]:
            while after < len(offsets) and (after < at or not seen[after]):
                after += 1
            ahead = offsets[after] - offsets[at] if after < len(offsets) else np.inf
            deepest = DEEPEST_IN_FRONT_M if offsets[at] < 0 else DEEPEST_BEHIND_M
            levels[at] -= min(min(offsets[at] - before, ahead) / STEEPEST_BANK, deepest)
