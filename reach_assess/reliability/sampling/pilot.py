"""Finds where an integrand's failures are, and fits a normal density to them.

This is the cross-entropy method: rounds of points, each centred on the failures of the last.
"""

from collections.abc import Callable

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.reliability.sampling.densities import Densities, blocks
from reach_assess.reliability.sampling.sobol import normal_points

Integrand = Callable[[Array, Array], Probability]
"""From points (dimensions, rows, samples) and the numbers of those rows, to (rows, samples).
The points have a single row where all rows share them."""

_POINTS = 256
_ROUNDS = 12
_ELITE = 24
_SETTLED_STEP = 1.0
_STANDING_STEP = 0.7
_SEARCHES = ((2.0, 256), (3.0, 1024))
"""Spread and size of the searches for a row whose first round sees no failure."""


class Pilot:
    """After construction, `densities` cover the failures of the rows that have `seen` any.

    A row whose centre stands still on a probability under `trifling` is taken no further.
    """

    def __init__(self, integrand: Integrand, starts: Array, seed: int, trifling: Array) -> None:
        rows, dimensions = starts.shape
        self._integrand, self._trifling = integrand, trifling
        self.probabilities = np.zeros(rows)
        """A rough estimate, from the last round."""
        self.seen = np.zeros(rows, dtype=bool)
        self._settled = np.zeros(rows, dtype=bool)
        self.densities = Densities(starts)
        moving = np.arange(rows)
        for number in range(_ROUNDS):
            self.densities.gather(moving)
            self._round(moving, normal_points(dimensions, _POINTS, 1, (seed, 0, number))[:, 0], 1.0)
            for spread, count in _SEARCHES if number == 0 else ():
                if not self.seen.all():
                    points = normal_points(dimensions, count, 1, (seed, 1, count))[:, 0]
                    self._round(np.flatnonzero(~self.seen), points, spread)
            moving = np.flatnonzero(self.seen & ~self._settled)
            if not moving.size:
                break
        self.densities.gather(np.flatnonzero(self.seen & self._settled))

    def _round(self, rows: Array, points: Array, spread: float) -> None:
        centres, offsets = self.densities.centres, spread * points
        log_ratio = (1 - spread**2) / 2 * np.einsum("ds,ds->s", points, points)
        for block, owners in blocks(rows, points.shape[1], [self.densities]):
            u = centres[owners].T[:, :, None] + offsets[:, None, :]
            with np.errstate(divide="ignore"):
                score = np.log(self._integrand(u, block))
            score += log_ratio - centres[owners] @ offsets
            best = score.max(axis=1)
            self.seen[block] |= best != -np.inf
            self._settled[block] = np.isnan(best)
            found = np.isfinite(best)
            block, score = block[found], score[found]
            weights = np.exp(score - best[found, None])
            log_scale = len(points) * np.log(spread) - (centres[block] ** 2).sum(axis=1) / 2
            self.probabilities[block] = weights.mean(axis=1) * np.exp(best[found] + log_scale)
            enough = weights.sum(axis=1) ** 2 >= _ELITE * (weights**2).sum(axis=1)
            if not enough.all():
                # A few heavy weights would drag in their noise along every other axis.
                few = score[~enough]
                cut = np.partition(few, -_ELITE, axis=1)[:, [-_ELITE]]
                weights[~enough] = (few >= cut) & np.isfinite(few)
            weights /= weights.sum(axis=1, keepdims=True)
            step = weights @ offsets.T
            centres[block] += step
            length = np.sqrt((step**2).sum(axis=1))
            # With many variables the noise alone makes a long step, which no round will shorten.
            noisy = np.sqrt(2 * len(points) * (weights**2).sum(axis=1))
            stands = length < np.clip(noisy, _STANDING_STEP, 2 * _STANDING_STEP)
            is_trifling = self.probabilities[block] < self._trifling[block]
            self._settled[block] = is_trifling & stands & (spread == 1)
            done = enough & (length < np.maximum(noisy, _SETTLED_STEP))
            if done.any():
                self._settled[block[done]] = True
                last = u.transpose(1, 0, 2)
                last = last[np.flatnonzero(found)[done]] if len(owners) > 1 else last
                self.densities.fit(block[done], last, weights[done])
