"""Quick estimates for a case that changes a little at a time."""

from collections.abc import Sequence

import numpy as np

from reach_assess.arrays import Array, Probability
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.assessment.profile.outcomes import Branch
from reach_assess.reliability.sampling.sobol import normal_points

_SLIDE_LENGTH, _FAR_SLIDE = "retrogression_length", 4.0
_ENOUGH = 20
"""Effective samples under which an estimate is made again, from where its failures were."""
_TRIES = 4
_ELITE = 16


class WarmStartEstimator:
    """Importance sampling around centres that move along with the failures, in place of pilots.

    A slide has a second centre: a very long slide makes any soil fail.
    """

    def __init__(self, known: Branch, seed: int) -> None:
        self._seed, centres = seed, [known.estimate.centre]
        if _SLIDE_LENGTH in known.case.variables:
            centres.append(_FAR_SLIDE * (np.array(known.case.axes) == _SLIDE_LENGTH))
        self._centres = np.array(centres, dtype=float)

    def estimate(self, cases: Sequence[Case], count: int, negligible: float) -> Probability:
        """Estimates for cases with one `batch_key`. The centres move to their failures."""
        batch = CaseBatch(cases)
        for _ in range(_TRIES):
            u, terms, owners = self._sample(batch, count)
            total = terms.sum(axis=0)
            if not u.size or not total.sum() > 0:
                break
            total = total / total.max()
            resolved = total.sum() ** 2 >= _ENOUGH * (total @ total)
            for centre, owner in zip(self._centres, owners, strict=True):
                weights = total * owner
                if weights.sum() ** 2 < _ENOUGH * (weights @ weights):
                    # A few heavy weights would drag in their noise along every other axis.
                    weights = (weights >= np.partition(weights, -_ELITE)[-_ELITE]) * (weights > 0)
                if weights.any():
                    centre[:] = u @ weights / weights.sum()
            if resolved or terms.sum() < negligible:
                break
        return terms.sum(axis=1)

    def compare(self, cases: Sequence[Case], count: int) -> Probability:
        """On shared points, so that the ratios are far better known than the values."""
        return self._sample(CaseBatch(cases), count)[1].sum(axis=1)

    def _sample(self, batch: CaseBatch, count: int) -> tuple[Array, Array, Array]:
        """The points, each case's weighted terms, and each centre's share of each point."""
        centres, rows = self._centres, np.arange(len(batch.cases))
        if not centres.size:
            exact = batch.failure(np.empty((0, len(rows), 1)), rows)
            return np.empty((0, 1)), exact, np.ones((1, 1))
        points = normal_points(centres.shape[1], count // len(centres), len(centres), (self._seed,))
        u = (points + centres.T[:, :, None]).reshape(len(points), -1)
        densities = np.exp(centres @ u - (centres**2).sum(axis=1, keepdims=True) / 2)
        failing = batch.failure(u[:, None, :], rows)
        return u, failing / densities.mean(axis=0) / count, densities / densities.sum(axis=0)
