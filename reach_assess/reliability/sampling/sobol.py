"""Scrambled Sobol points in standard normal space.

The scramble is Matoušek's: a random lower triangular matrix on the digits, and a random shift.
SciPy has it too, but takes a millisecond to set up, and a run needs thousands.
"""

from functools import cache, lru_cache

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array
from reach_assess.compiling import kernel

_BITS = 30
_FEW_POINTS = 2**16
"""Over all dimensions and scrambles. Many sets of so few can be kept."""


def normal_points(dimensions: int, count: int, scrambles: int, seed: tuple[int, ...]) -> Array:
    """Shape (dimensions, scrambles, count); `count` is a power of two. Read-only, as it is kept."""
    kept = _few_points if dimensions * count * scrambles <= _FEW_POINTS else _many_points
    return kept(dimensions, count, scrambles, seed)


def _points(dimensions: int, count: int, scrambles: int, seed: tuple[int, ...]) -> Array:
    directions = _direction_numbers(dimensions, (count - 1).bit_length())
    uniform = np.empty((dimensions, scrambles, count))
    for number, generator in enumerate(np.random.default_rng(seed).spawn(scrambles)):
        shifts = generator.integers(2, size=(dimensions, _BITS), dtype=np.uint32)
        matrices = generator.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32)
        _scramble(directions, shifts, matrices, uniform, number)
    points = ndtri(uniform, out=uniform)
    points.flags.writeable = False
    return points


_few_points, _many_points = lru_cache(maxsize=1024)(_points), lru_cache(maxsize=16)(_points)


@cache
def _direction_numbers(dimensions: int, count: int) -> Array:
    """In Gray code order, point 2^(k+1) − 1 is direction number k by itself."""
    from scipy.stats import qmc  # Slow to import.

    plain = qmc.Sobol(dimensions, scramble=False, bits=_BITS).random_base2(count)
    return np.ascontiguousarray((plain[2 ** np.arange(1, count + 1) - 1].T * 2**_BITS), np.int64)


@kernel
def _scramble(
    directions: Array, shifts: Array, matrices: Array, uniform: Array, number: int
) -> None:
    """Fills one scramble of `uniform`. Digit 0 is the highest bit."""
    scrambled = np.empty(directions.shape[1], np.int64)
    for axis in range(len(directions)):
        for k in range(len(scrambled)):
            scrambled[k] = directions[axis, k]
            for digit in range(k + 1):
                if directions[axis, k] >> (_BITS - 1 - digit) & 1:
                    for lower in range(digit + 1, _BITS):
                        scrambled[k] ^= np.int64(matrices[axis, lower, digit]) << (
                            _BITS - 1 - lower
                        )
        point = np.int64(0)
        for bit in range(_BITS):
            point |= np.int64(shifts[axis, bit]) << bit
        for index in range(uniform.shape[2]):
            if index:
                k = 0
                while not index >> k & 1:
                    k += 1
                point ^= scrambled[k]
            # The middle of each cell, since a point at exactly 0 would be infinite.
            uniform[axis, number, index] = (point + 0.5) / 2**_BITS
