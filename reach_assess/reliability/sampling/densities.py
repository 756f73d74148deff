"""The normal densities from which rows are sampled, and which rows can share their points."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial.distance import cdist

from reach_assess.arrays import Array

BLOCK = 16_000
"""Samples for each call of the integrand: few enough to stay in the processor's cache."""

_WIDENING = 2.0
_LEAST_VARIANCE = 0.25
_NEAR = 0.5
"""Centres that are this near, in standard deviations, are within the noise of a pilot."""
_LEAST_SHARING = 3
_SHARED_ROWS = 32


class Densities:
    """A normal density for each row: u = centre + axes·(spreads·z), the narrowest axis first."""

    def __init__(self, centres: Array) -> None:
        rows, dimensions = centres.shape
        self.centres = centres.astype(float)
        self.axes = np.tile(np.eye(dimensions), (rows, 1, 1))
        self.spreads = np.ones((rows, dimensions))

    def fit(self, rows: Array, points: Array, weights: Array) -> None:
        """To points (rows or 1, dimensions, samples), with weights that sum to 1 in each row."""
        weighted = points * weights[:, None, :]
        centres = weighted.sum(axis=2)
        covariance = (
            weighted @ points.transpose(0, 2, 1) - centres[:, :, None] * centres[:, None, :]
        )
        variances, axes = np.linalg.eigh(covariance)
        # A sign fixed by the data keeps the result from jumping between near-equal rows.
        flip = np.where(np.einsum("rd,rda->ra", centres, axes) < 0, -1.0, 1.0)
        self.centres[rows], self.axes[rows] = centres, axes * flip[:, None, :]
        # Too narrow a density has heavy weights in its tails; too wide only wastes a few points.
        self.spreads[rows] = np.sqrt(np.clip(_WIDENING * variances, _LEAST_VARIANCE, 1))

    def gather(self, rows: Array) -> None:
        """Give rows whose centres lie near each other the density of the middle one.

        Neighbouring profiles mostly fail alike. With one density they have the same points, so
        that soil and weights are worked out once. A row that fails otherwise keeps its own.
        """
        for start in range(0, len(rows) - _LEAST_SHARING + 1, _SHARED_ROWS):
            left = rows[start : start + _SHARED_ROWS]
            distances = np.minimum(cdist(self.centres[left], self.centres[left]), _NEAR)
            while len(left) >= _LEAST_SHARING:
                middle = distances.sum(axis=1).argmin()
                near = distances[middle] < _NEAR
                if near.sum() < _LEAST_SHARING:
                    break
                for part in (self.centres, self.axes, self.spreads):
                    part[left[near]] = part[left[middle]]
                left, distances = left[~near], distances[~near][:, ~near]


def blocks(
    rows: Array, samples: int, densities: Sequence[Densities]
) -> Iterator[tuple[Array, Array]]:
    """The rows for each call of the integrand, and those whose points they take: their own, or
    those of a single row."""
    alike: dict[bytes, list[int]] = {}
    keys = np.hstack([part[rows] for each in densities for part in (each.centres, each.spreads)])
    for row, key in zip(rows.tolist(), keys, strict=True):
        alike.setdefault(key.tobytes(), []).append(row)
    size, alone = max(1, BLOCK // samples), []
    for group in alike.values():
        if len(group) < _LEAST_SHARING:
            alone += group
            continue
        for start in range(0, len(group), _SHARED_ROWS):
            # Its own first row, as the caller may have moved those of an earlier block.
            block = np.array(group[start : start + _SHARED_ROWS])
            yield block, block[:1]
    for start in range(0, len(alone), size):
        block = np.array(alone[start : start + size])
        yield block, block
