"""The mean of a conditional failure probability g(u) over standard normal u, for many rows.

A pilot fits a normal density to the failures. The estimate then uses scrambled Sobol points from
that density, mixed with a wide one around the origin that bounds the weights. Independent
scrambles give the error. The result depends only on the seed and on the rows that go in together.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array, Probability
from reach_assess.reliability.sampling.densities import BLOCK, Densities, blocks
from reach_assess.reliability.sampling.pilot import Integrand, Pilot
from reach_assess.reliability.sampling.sobol import normal_points

RESOLUTION = 1e-15
"""The smallest probability that is reported. Anything less is given as this bound."""

_SCRAMBLES = 12
_WIDE_SHARE = 16
_WIDE_SPREAD = 1.5
_ENOUGH_TO_FIT = 50
_FEWEST = 32
_TRIFLING = 0.01
"""Of the negligible probability. Under it a row starts with the fewest points."""


@dataclass(frozen=True)
class Accuracy:
    seed: int = 1
    target_cov: float = 0.008
    max_samples: int = 300_000


@dataclass(frozen=True, eq=False)
class Estimate:
    probability: float
    error: float
    """One standard deviation of `probability`."""
    converged: bool
    centre: Array
    """The mean of u, given failure."""
    load_centre: float
    """The same for the variable that g integrates out, in standard normal space."""


def estimate(
    integrand: Integrand,
    rows: int,
    dimensions: int,
    accuracy: Accuracy,
    negligible: Array | float = RESOLUTION,
    starts: Array | None = None,
) -> list[Estimate]:
    """Add samples until each row's error is within `target_cov` of its value, or of `negligible`.

    `starts`, of shape (pilots, rows, dimensions), sends out a pilot from each point, for an
    integrand that may have separate failure regions. A row whose g is ever NaN comes out as NaN.
    """
    if dimensions == 0:
        return _exact(integrand(np.empty((0, rows, 1)), np.arange(rows))[:, 0])
    if starts is None:
        starts = np.zeros((1, rows, dimensions))
    floor = np.broadcast_to(np.maximum(negligible, RESOLUTION), rows)
    pilots = [Pilot(integrand, start, accuracy.seed, _TRIFLING * floor) for start in starts]
    densities = [pilot.densities for pilot in pilots]
    value, error, load = np.zeros((3, rows))
    centre = np.zeros((rows, dimensions))
    most = 2 ** max(int(np.log2(accuracy.max_samples / _SCRAMBLES)), 5)
    count = min(_first_count(accuracy.target_cov), most)
    # The points for each scramble that a row takes next; 0 once it is done.
    is_trifling = sum(pilot.probabilities for pilot in pilots) < _TRIFLING * floor
    wanted = np.where(is_trifling, _FEWEST, count)
    wanted[~np.any([pilot.seen for pilot in pilots], axis=0)] = 0
    shortfall = np.zeros(rows)
    while wanted.any():
        count = int(wanted[wanted > 0].min())
        active = np.flatnonzero(wanted == count)
        mixture = _Mixture(densities, count, accuracy.seed)
        for block, owners in blocks(active, mixture.size, densities):
            sample = mixture.sample(integrand, block, owners)
            value[block], error[block], centre[block], load[block] = sample.moments()
            allowed = accuracy.target_cov * np.maximum(value[block], floor[block])
            shortfall[block] = error[block] / allowed
            if (shortfall[block] > 1).any():
                sample.refit(densities, block, shortfall[block] > 1)
        # Each pass starts afresh, so that stopping on a lucky error does not bias the next one.
        growth = np.where(shortfall[active] > 2.5, 4, 2)
        again = (shortfall[active] > 1) & (count < most)
        wanted[active] = np.where(again, np.minimum(count * growth, most), 0)
        for fitted in densities:
            fitted.gather(active[again])
    return [
        Estimate(min(p, 1.0), e, c, u, h)
        for p, e, c, u, h in zip(
            value.tolist(),
            error.tolist(),
            (shortfall <= 1).tolist(),
            centre,
            load.tolist(),
            strict=True,
        )
    ]


def _first_count(target_cov: float) -> int:
    """Points for each scramble. The error falls about as 1/count, and 128 give about 0.8 %."""
    return 2 ** int(np.clip(np.ceil(np.log2(1 / target_cov)), 5, 7))


def _exact(probabilities: Probability) -> list[Estimate]:
    loads = _load_moment(probabilities) / np.maximum(probabilities, 1e-300)
    return [
        Estimate(p, 0.0, not np.isnan(p), np.empty(0), load)
        for p, load in zip(probabilities.tolist(), loads.tolist(), strict=True)
    ]


def _load_moment(conditional: Probability) -> Array:
    """E[v·1(v > v₀)] for a standard normal v that exceeds v₀ with the given probability."""
    return np.exp(-0.5 * ndtri(conditional) ** 2) / np.sqrt(2 * np.pi)


@dataclass(frozen=True)
class _Sample:
    """One pass over some rows. The samples are laid out a scramble after another."""

    points: Array
    conditional: Probability
    weights: Array
    parts: Sequence[Array]
    """What each fitted density adds to the mixture's."""

    def moments(self) -> tuple[Array, Array, Array, Array]:
        terms = self.conditional * self.weights
        by_scramble = terms.reshape(len(terms), _SCRAMBLES, -1).sum(axis=2)
        total = np.maximum(by_scramble.sum(axis=1), 1e-300)
        # The load's centre only gives a direction, so a third of the scrambles will do.
        part = slice(terms.shape[1] // 3)
        load = (_load_moment(self.conditional[:, part]) * self.weights[:, part]).sum(axis=1)
        return (
            by_scramble.mean(axis=1),
            by_scramble.std(axis=1, ddof=1) / np.sqrt(_SCRAMBLES),
            (self.points @ terms[:, :, None])[:, :, 0] / total[:, None],
            load / np.maximum(terms[:, part].sum(axis=1), 1e-300),
        )

    def refit(self, densities: Sequence[Densities], rows: Array, unmet: Array) -> None:
        """Fit each density anew to its own share of the failures, where those are enough."""
        for fitted, part in zip(densities, self.parts, strict=True):
            terms = self.conditional * self.weights * part / (sum(self.parts) + 1e-300)
            chosen = unmet & (terms.sum(axis=1) ** 2 > _ENOUGH_TO_FIT * (terms**2).sum(axis=1))
            weights = terms[chosen] / terms[chosen].sum(axis=1, keepdims=True)
            points = self.points[chosen] if len(self.points) == len(rows) else self.points
            fitted.fit(rows[chosen], points, weights)


class _Mixture:
    """Points from each fitted density, and some from a wide one at the origin."""

    def __init__(self, densities: Sequence[Densities], count: int, seed: int) -> None:
        dimensions = densities[0].centres.shape[1]
        self.densities = densities
        self.counts = count >> (len(densities) - 1).bit_length(), count // _WIDE_SHARE
        self.own = [
            normal_points(dimensions, self.counts[0], _SCRAMBLES, (seed, 2, count, number))
            for number in range(len(densities))
        ]
        self.wide = normal_points(dimensions, self.counts[1], _SCRAMBLES, (seed, 3, count))
        self.size = _SCRAMBLES * (len(densities) * self.counts[0] + self.counts[1])

    def sample(self, integrand: Integrand, rows: Array, owners: Array) -> _Sample:
        """The integrand of `rows`, at the points of `owners`."""
        dimensions, (own_count, wide_count) = len(self.wide), self.counts
        u: Array = np.empty((len(owners), dimensions, _SCRAMBLES, self.size // _SCRAMBLES))
        for number, (fitted, points) in enumerate(zip(self.densities, self.own, strict=True)):
            stretch = fitted.axes[owners] * fitted.spreads[owners, None, :]
            moved = (stretch @ points.reshape(dimensions, -1)).reshape(len(owners), *points.shape)
            part = u[..., number * own_count : (number + 1) * own_count]
            np.add(moved, fitted.centres[owners, :, None, None], out=part)
        u[..., -wide_count:] = _WIDE_SPREAD * self.wide
        u = u.reshape(len(owners), dimensions, -1)

        # Each part's points times its density, over the standard normal density.
        squared = np.einsum("rds,rds->rs", u, u)
        density = (
            wide_count * _WIDE_SPREAD**-dimensions * np.exp((1 - _WIDE_SPREAD**-2) / 2 * squared)
        )
        parts = []
        for fitted in self.densities:
            shrink = fitted.axes[owners].transpose(0, 2, 1) / fitted.spreads[owners, :, None]
            z = shrink @ u
            z -= shrink @ fitted.centres[owners, :, None]
            exponent = (squared - np.einsum("rds,rds->rs", z, z)) / 2
            parts.append(
                own_count / fitted.spreads[owners].prod(axis=1)[:, None] * np.exp(exponent)
            )

        axes_first = u.transpose(1, 0, 2)
        step = BLOCK if len(owners) == len(rows) else 2 * BLOCK // len(rows)
        pieces = [
            integrand(axes_first[:, :, n : n + step], rows) for n in range(0, self.size, step)
        ]
        return _Sample(u, np.concatenate(pieces, axis=1), 1 / sum(parts, density), parts)
