"""Look-ups on one line of levels. Compiled, since numpy takes longer to start than to do them."""

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel


def as_line(values: Array) -> Metres:
    """In one layout, so that a kernel is compiled once."""
    return np.ascontiguousarray(values, dtype=float)


@kernel
def interpolated(offset: float, offsets: Metres, levels: Metres) -> float:
    """Level beyond the ends, as `np.interp` is."""
    if np.isnan(offset):
        return np.nan
    low, high = 0, len(offsets) - 1
    if offset >= offsets[high]:
        return float(levels[high])
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if offsets[middle] <= offset else (low, middle)
    if offset <= offsets[low]:
        return float(levels[low])
    slope = (levels[high] - levels[low]) / (offsets[high] - offsets[low])
    return float(slope * (offset - offsets[low]) + levels[low])
