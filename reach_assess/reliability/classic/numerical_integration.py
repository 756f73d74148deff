"""Numerical integration. PC-Ring, Eq. 3.

One direction is integrated exactly, between the points where Z changes sign, on parallel lines
that point at the design point. Up to three variables the lines stand on a regular grid, which is
halved until the result settles. A grid in more dimensions is out of reach, so there they stand on
Sobol points, which are doubled until independent scrambles agree.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space
from scipy.special import ndtr, ndtri

from reach_assess.arrays import Array
from reach_assess.reliability.classic.form import form
from reach_assess.reliability.classic.rays import FINER_SCANS, find_crossings, finer
from reach_assess.reliability.limit_state import Effort, LimitState, Reliability, from_samples
from reach_assess.reliability.normal import density

_LARGEST_GRID_DIMENSION = 3
_GRID_EDGE = 8.0
_DISTANCES = np.arange(-12.0, 12.1, 0.75)
_SCRAMBLES = 8
_BATCH = 2048


@dataclass
class _Lines:
    limit_state: LimitState
    direction: Array
    distances: Array
    defined: bool = True
    found: float = 0.0
    overlooked: float = 0.0
    """With `found`, the rarer of failure and survival that the scans stepped over, and saw."""

    def integrate(self, nodes: Array, weights: Array) -> Array:
        """P, followed by E[u; failure], from lines through `nodes` in the plane across them."""
        origins = nodes @ null_space(self.direction[None]).T
        sums = np.zeros(1 + len(self.direction))
        for start in range(0, len(origins), _BATCH):
            batch, weight = origins[start : start + _BATCH], weights[start : start + _BATCH]
            crossings = find_crossings(self.limit_state, batch, self.direction, self.distances)
            self.defined &= crossings.defined
            failing = weight * crossings.integrate(lambda distance: ndtr(-distance), 1.0)
            self.found += min(failing.sum(), weight.sum() - failing.sum())
            self.overlooked += weight @ crossings.overlooked(lambda distance: ndtr(-distance))
            along = weight @ crossings.integrate(density, 0.0)
            sums += np.append(failing.sum(), failing @ batch + along * self.direction)
        return sums


def numerical_integration(limit_state: LimitState, dimension: int, effort: Effort) -> Reliability:
    alpha = form(limit_state, dimension).alpha
    direction = -alpha if alpha.any() else np.eye(dimension)[0]
    refine = _on_grids if dimension <= _LARGEST_GRID_DIMENSION else _on_sobol_points
    # With one variable there is one line, which cannot learn from others what it stepped over.
    for fineness in FINER_SCANS if dimension > 1 else FINER_SCANS[-1:]:
        lines = _Lines(limit_state, direction, finer(_DISTANCES, fineness))
        for sums, error, count in refine(lines, dimension - 1, effort.seed):
            result = from_samples(sums[0], error, sums[1:], effort, "numerical_integration")
            if lines.overlooked > effort.target_cov * lines.found:
                break
            if result.converged or not lines.defined or count >= effort.max_samples:
                return replace(result, converged=result.converged and lines.defined)
    return replace(result, converged=False)


def _on_grids(lines: _Lines, dimension: int, seed: int) -> Iterator[tuple[Array, float, int]]:
    """Ever finer integrals, each with its error and the lines that the next would take."""
    if dimension == 0:
        yield lines.integrate(np.zeros((1, 0)), np.ones(1)), 0.0, 1
        return
    previous, size = math.nan, 32
    while True:
        axis = ((np.arange(size) + 0.5) / size * 2 - 1) * _GRID_EDGE
        nodes = np.stack(np.meshgrid(*[axis] * dimension), axis=-1).reshape(-1, dimension)
        weights = density(nodes).prod(axis=1)
        sums = lines.integrate(nodes, weights / weights.sum())
        size *= 2
        if not math.isnan(previous):
            yield sums, abs(sums[0] - previous), size**dimension
        previous = sums[0]


def _on_sobol_points(
    lines: _Lines, dimension: int, seed: int
) -> Iterator[tuple[Array, float, int]]:
    from scipy.stats import qmc  # Slow to import.

    streams = np.random.default_rng(seed).spawn(_SCRAMBLES)
    engines = [qmc.Sobol(dimension, rng=stream) for stream in streams]
    totals, count = np.zeros((_SCRAMBLES, dimension + 2)), 0
    while True:
        size = count or 128
        for total, engine in zip(totals, engines, strict=True):
            nodes = ndtri(np.clip(engine.random(size), 1e-12, None))
            total += lines.integrate(nodes, np.ones(size))
        count += size
        error = totals[:, 0].std(ddof=1) / count / math.sqrt(_SCRAMBLES)
        yield totals.mean(axis=0) / count, float(error), 2 * count * _SCRAMBLES
