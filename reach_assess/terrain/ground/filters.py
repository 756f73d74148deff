"""Moving windows along a line of levels, or along each row of a grid. `size` is odd, and the
ends of a row go on for ever."""

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.patches import as_grid


def highest_around(levels: Metres, size: int) -> Metres:
    return _highest(as_grid(levels), size, 1.0).reshape(levels.shape)


def widened(flags: Array, size: int) -> Array:
    return highest_around(flags.astype(float), size) > 0


def closed(levels: Metres, size: int) -> Metres:
    """With each hollow that is narrower than `size` filled to its lower rim."""
    return _highest(_highest(as_grid(levels), size, 1.0), size, -1.0).reshape(levels.shape)


@kernel
def _highest(levels: Metres, size: int, sign: float) -> Metres:
    """Or the lowest, with a sign of −1. Windows double in each pass, until two cover `size`."""
    height, width = levels.shape
    found, row = np.empty((height, width)), np.empty(width + size - 1)
    for number in range(height if width else 0):
        for at in range(len(row)):
            row[at] = sign * levels[number, min(max(at - size // 2, 0), width - 1)]
        span = 1
        while 2 * span <= size:
            for at in range(len(row) - span):
                row[at] = max(row[at], row[at + span])
            span *= 2
        for at in range(width):
            found[number, at] = sign * max(row[at], row[at + size - span])
    return found
