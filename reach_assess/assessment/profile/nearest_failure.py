"""Steps towards a design point, for a limit state that may have kinks and cliffs.

A step of Hasofer and Lind can land far from any failure there, or far beyond the nearest. So it
only gives directions, and failure is then looked for along those rays from the origin.

Points are in standard normal space, of shape (axes, rows, samples), with the water level last.
"""

import math
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array

FURTHEST = 8.5
"""Beyond this distance from the origin a design point is too unlikely to matter."""
_ALIKE = 0.85
"""The cosine between the design points of one way of failing."""
_DIFFERENCE = 0.05
_SHARES = np.array([0.0, 0.5, 0.7, 0.85, 0.95, 1.05, 1.2, 1.45])
"""Of the distance at which failure is expected."""


@dataclass(frozen=True, eq=False)
class Rough:
    """A first-order estimate of one mode, which is good enough to rank profiles."""

    beta: float
    point: Array
    """A little past the limit, as failures are on average."""

    @property
    def takes_a_flood(self) -> bool:
        return bool(self.point[-1] > 1)

    def is_like(self, other: "Rough") -> bool:
        sizes = np.linalg.norm(self.point) * np.linalg.norm(other.point)
        return bool(self.point @ other.point >= _ALIKE * sizes)


def beside_each(points: Array) -> Array:
    """On a new axis: each point, and those for its differences.

    They are downward, as the water level stops having an effect at the crest.
    """
    return points[..., None] - _DIFFERENCE * np.eye(len(points), len(points) + 1, 1)[:, None, None]


def _linearised(points: Array, beside: Array) -> tuple[Array, Array, Array]:
    """The unit vector towards safety, and how far the origin and the point are from failure."""
    beside = np.where(np.isfinite(beside).all(axis=-1, keepdims=True), beside, 0.0)
    gradient = np.moveaxis(beside[..., :1] - beside[..., 1:], -1, 0) / _DIFFERENCE
    size = np.maximum(np.sqrt((gradient**2).sum(axis=0)), 1e-3)
    safer, distance = gradient / size, beside[..., 0] / size
    return safer, distance - (safer * points).sum(axis=0), distance


def rays_from(points: Array, beside: Array, crests: Array) -> Array:
    """On two new axes: points along two rays, which pass the failures that are nearest to the
    origin and to the point, to first order. The second stays past a cliff that the point has
    crossed. Water above a row's crest adds nothing, so the soil must make up for it.
    """
    safer, beta, distance = _linearised(points, beside)
    ends = np.stack([-safer * np.maximum(beta, 0.5), points - safer * distance], axis=-1)
    crests, safer = np.maximum(crests, 0.0)[:, None, None], safer[..., None]
    lacking = -safer[-1] * np.maximum(ends[-1] - crests, 0.0)
    ends[:-1] -= safer[:-1] * lacking / np.maximum(1 - safer[-1] ** 2, 1e-3)
    ends[-1] = np.minimum(ends[-1], crests)
    ends /= np.maximum(np.sqrt((ends**2).sum(axis=0)) / FURTHEST, 1.0)
    rays = ends[..., None] * _SHARES
    rays[-1] = np.minimum(rays[-1], crests[..., None])
    return rays


def nearest_failures(
    points: Array, beside: Array, rays: Array, margins: Array
) -> list[list[Rough]]:
    """By row and sample, from the margins `beside_each` point and along its rays."""
    beta, lengths = _linearised(points, beside)[1], np.sqrt((rays**2).sum(axis=0))
    margins = np.minimum(margins, 10.0)
    past = np.maximum((margins <= 0).argmax(axis=-1), 1)
    before, after, near, far = (
        np.take_along_axis(values, n[..., None], -1)[..., 0]
        for values in (margins, lengths)
        for n in (past - 1, past)
    )
    crossing = far + (far - near) * after / np.maximum(before - after, 1e-9)
    reached = np.where(after <= 0, crossing, np.inf)

    def rough(row: int, n: int) -> Rough:
        point, ray = points[:, row, n], int(reached[row, n].argmin())
        if not np.isfinite(own := beside[row, n]).all():
            # Without an answer the profile must not be passed over.
            return Rough(math.inf if own[0] == math.inf else -math.inf, point)
        if margins[row, n, 0, 0] <= 0:
            return Rough(min(float(beta[row, n]), 0.0), np.zeros(len(point)))
        if reached[row, n, ray] < math.inf:
            return Rough(float(reached[row, n, ray]), rays[:, row, n, ray, past[row, n, ray]])
        ray = int(margins[row, n, :, -1].argmin())
        return Rough(float(max(beta[row, n], lengths[row, n, ray, -1])), rays[:, row, n, ray, -1])

    return [[rough(row, n) for n in range(points.shape[2])] for row in range(points.shape[1])]
