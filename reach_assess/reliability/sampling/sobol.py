"""Scrambled Sobol points in standard normal space."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from reach_assess.arrays import Array

_BITS = 30


@lru_cache(maxsize=256)
def normal_points(dimensions: int, count: int, scrambles: int, seed: tuple[int, ...]) -> Array:
    """Shape (dimensions, scrambles, count); `count` is a power of two. Read-only, as it is kept."""
    generator = np.random.default_rng(seed)
    uniform = np.stack(
        [
            qmc.Sobol(dimensions, bits=_BITS, rng=generator).random(count).T
            for _ in range(scrambles)
        ],
        axis=1,
    )
    # The middle of each cell, since a point at exactly 0 would be infinite.
    points = ndtri(uniform + 0.5 / 2**_BITS)
    points.flags.writeable = False
    return points
