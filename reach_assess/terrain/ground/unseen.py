"""Ground that the terrain does not show, and how low it can lie.

The functions take levels along a line or on a grid, with NaN where there is none.
"""

import numpy as np
from scipy import ndimage

from reach_assess.arrays import Array, Metres

STEEPEST_BANK = 1.0
"""Cotangent. Unseen ground falls no faster than this from the last that was seen."""
DEEPEST_BEHIND_M, DEEPEST_IN_FRONT_M = 8.0, 20.0
"""Below the rim: a scour pond behind the dike, and a channel in front of it."""

_DEAD_LEVEL_M = 1e-4
_NOISY_SHARE = 0.1
_NARROWEST_POOL_M, _WIDE_POOL_M = 1.5, 8.0
_SUNK_M, _RAISED_M = 0.05, 0.15


def is_noisy(levels: Metres) -> bool:
    """Whether this line was measured point by point. A drawn one is level without being water."""
    steps = np.diff(levels)
    steps = steps[np.abs(steps) >= _DEAD_LEVEL_M]
    return bool(np.count_nonzero(steps[1:] * steps[:-1] < 0) > max(_NOISY_SHARE * len(steps), 8))


def filled_water(levels: Metres, step: float) -> Array:
    """In noisy terrain: the dead level patches that lie in a hollow, or are wide."""
    flat = np.ones(levels.shape, dtype=bool)
    for axis in range(levels.ndim):
        same = np.moveaxis(np.abs(np.diff(levels, axis=axis)) < _DEAD_LEVEL_M, axis, 0)
        edge = np.zeros((1, *same.shape[1:]), dtype=bool)
        either = np.concatenate([edge, same]) | np.concatenate([same, edge])
        flat &= np.moveaxis(either, 0, axis)
    if not flat.any():
        return flat
    patches, count = ndimage.label(flat)
    sizes = np.bincount(patches.ravel())
    widths = step * sizes ** (1 / levels.ndim)
    rims = np.where(flat | np.isnan(levels), 0, ndimage.maximum_filter(patches, 5))
    own, around = (
        np.bincount(labels.ravel(), np.nan_to_num(levels).ravel(), count + 1)
        / np.maximum(np.bincount(labels.ravel(), minlength=count + 1), 1)
        for labels in (patches, rims)
    )
    depths = np.where(np.isin(np.arange(count + 1), rims), around - own, 0.0)
    is_pool = (widths > _NARROWEST_POOL_M) & (depths > _SUNK_M)
    is_pool |= (widths >= _WIDE_POOL_M) & (depths > -_RAISED_M)
    return is_pool[patches] & flat


def patches_of(mask: Array, least_cells: int) -> Array:
    """The mask without its specks: a lone missing cell is a lost return."""
    if not mask.any():
        return mask
    patches = ndimage.label(mask, np.ones((3,) * mask.ndim))[0]
    return mask & (np.bincount(patches.ravel()) >= least_cells)[patches]


def nearest_known(levels: Metres, unknown: Array, step: float) -> tuple[Metres, Metres]:
    """The level of the nearest cell outside `unknown`, and the distance to that cell's edge."""
    if unknown.all():
        return np.full(levels.shape, np.nan), np.full(levels.shape, np.inf)
    cells, nearest = ndimage.distance_transform_edt(unknown, return_indices=True)
    return levels[tuple(nearest)], np.maximum(cells - 0.5, 0) * step


def lowest_on_grid(levels: Metres, unseen: Array, step: float, least_depth: float) -> Metres:
    """`unseen` cells that have a level show a water surface, and the rest of them nothing."""
    rim, distance = nearest_known(levels, unseen | np.isnan(levels), step)
    depth = np.clip((distance + step / 2) / STEEPEST_BANK, least_depth, DEEPEST_BEHIND_M)
    return np.where(unseen, np.fmin(levels, rim) - depth, rim)


def lowest_on_line(offsets: Metres, levels: Metres, unseen: Array) -> Metres:
    """The same along a line across the dike. Some of it must have been seen."""
    seen = ~unseen & np.isfinite(levels)
    bridged = np.interp(offsets, offsets[seen], levels[seen])
    surface = np.fmin(levels, bridged)
    place = np.where(seen, offsets, np.nan)
    before, after = np.fmax.accumulate(place), np.fmin.accumulate(place[::-1])[::-1]
    distance = np.fmin(offsets - before, after - offsets)
    deepest = np.where(offsets < 0, DEEPEST_IN_FRONT_M, DEEPEST_BEHIND_M)
    return np.where(unseen, surface - np.minimum(distance / STEEPEST_BANK, deepest), surface)
