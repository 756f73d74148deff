"""Connected cells of a grid, and the cells nearest to them. Compiled, as the grids are many and
small."""

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel


@kernel
def numbered_patches(mask: Array, at_corners: bool) -> tuple[Array, Array]:
    """For each cell the number of its patch, or 0 outside the mask; and each patch's cell count.

    With `at_corners`, cells that touch only at a corner are joined too.
    """
    height, width = mask.shape
    patches, sizes = np.zeros((height, width), np.int32), np.zeros(mask.size + 1, np.int32)
    waiting, count = np.empty((mask.size, 2), np.int32), 0
    for first_row in range(height):
        for first_column in range(width):
            if not mask[first_row, first_column] or patches[first_row, first_column]:
                continue
            count += 1
            patches[first_row, first_column] = count
            waiting[0, 0], waiting[0, 1], left = first_row, first_column, 1
            while left:
                left -= 1
                sizes[count] += 1
                row, column = waiting[left, 0], waiting[left, 1]
                for r in range(max(row - 1, 0), min(row + 2, height)):
                    for c in range(max(column - 1, 0), min(column + 2, width)):
                        is_joined = at_corners or r == row or c == column
                        if is_joined and mask[r, c] and not patches[r, c]:
                            patches[r, c], waiting[left, 0], waiting[left, 1] = count, r, c
                            left += 1
    return patches, sizes[: count + 1]


def patches_of(mask: Array, least_cells: int) -> Array:
    """The mask of a line or a grid without its specks: a lone missing cell is a lost return."""
    return _large_patches(as_grid(mask), least_cells).reshape(mask.shape)


@kernel
def _large_patches(mask: Array, least_cells: int) -> Array:
    patches, sizes = numbered_patches(mask, np.bool_(True))
    large = np.empty(mask.shape, np.bool_)
    for row in range(mask.shape[0]):
        for column in range(mask.shape[1]):
            large[row, column] = mask[row, column] and sizes[patches[row, column]] >= least_cells
    return large


def joined_to_the_first_row(is_passable: Array) -> Array:
    """Which cells of the last row."""
    pools, sizes = numbered_patches(as_grid(is_passable), True)
    is_joined = np.zeros(len(sizes), dtype=bool)
    is_joined[pools[0]] = True
    return is_passable[-1] & is_joined[pools[-1]]


def nearest_known(levels: Metres, unknown: Array, step: float) -> tuple[Metres, Metres]:
    """The level of the nearest cell outside `unknown`, and the distance to that cell's edge."""
    found, distances = _nearest(as_grid(levels), as_grid(unknown), step)
    return found.reshape(levels.shape), distances.reshape(levels.shape)


@kernel
def _nearest_rows(unknown: Array) -> Array:
    """Of the nearest known cell in the same column, or −1."""
    height, width = unknown.shape
    rows = np.empty((height, width), np.int32)
    for row in range(height):
        for column in range(width):
            above = rows[row - 1, column] if row else -1
            rows[row, column] = above if unknown[row, column] else row
    for row in range(height - 2, -1, -1):
        for column in range(width):
            above, below = rows[row, column], rows[row + 1, column]
            if below > row and (above < 0 or below - row < row - above):
                rows[row, column] = below
    return rows


@kernel
def _nearest(levels: Metres, unknown: Array, step: float) -> tuple[Metres, Metres]:
    """First within each column, then over the columns. Of equals the first wins."""
    (height, width), rows = levels.shape, _nearest_rows(unknown)
    found, distances = np.empty((height, width)), np.empty((height, width))
    for row in range(height):
        for column in range(width):
            if not unknown[row, column]:
                found[row, column], distances[row, column] = levels[row, column], 0.0
                continue
            least, nearest, aside = np.inf, -1, 0
            while aside * aside <= least and aside < width:
                for other in (column - aside, column + aside):
                    if 0 <= other < width and rows[row, other] >= 0:
                        squared = float(aside * aside + (rows[row, other] - row) ** 2)
                        if squared < least or (squared == least and other < nearest):
                            least, nearest = squared, other
                aside += 1
            found[row, column] = levels[rows[row, nearest], nearest] if nearest >= 0 else np.nan
            distances[row, column] = (np.sqrt(least) - 0.5) * step
    return found, distances


def as_grid(values: Array) -> Array:
    """A line as a grid of one row, and in one layout, so that a kernel is compiled once."""
    return np.ascontiguousarray(values if values.ndim == 2 else values[None])
