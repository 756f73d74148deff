"""What some widely spread samples teach about the planes of a slope, to spare work on others."""

from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array

_BOUND_SDS, _BOUND_SLACK = 2.5, 0.004
_SCREEN_SDS, _SCREEN_SLACK = 2.0, 0.05
_TOO_CLOSE = 0.3
"""If this share of the samples may fail, the others lie too near the limit to trust a fit."""


def bounds_between(logs: Array) -> Array:
    """The least that plane j's ratio is over plane i's, from their logarithms by sample and plane.

    0 where too few samples tell.
    """
    counts = np.isfinite(logs)
    both, logs = counts[:, None, :] & counts[:, :, None], np.where(counts, logs, 0.0)
    gaps, number = (logs[:, None, :] - logs[:, :, None]) * both, np.maximum(both.sum(axis=0), 1)
    mean = gaps.sum(axis=0) / number
    spread = np.sqrt(((gaps - mean) ** 2 * both).sum(axis=0) / number)
    least = np.minimum(np.where(both, gaps, np.inf).min(axis=0), mean - _BOUND_SDS * spread)
    return np.where(number > len(logs) / 2, np.exp(least - _BOUND_SLACK), 0.0)


class Screen(NamedTuple):
    """A linear fit that tells the samples which clearly hold, in any flood.

    It cannot foresee every cliff. So it serves only where to overlook a failure is the safe side.
    """

    slots: Array
    gradients: Array
    limits: Array  # By plane.
    fixed_slots: Array
    fixed: Array  # The fit says nothing about samples with other values here.

    def may_fail(self, samples: Array) -> Array:
        doubtful = ~(_scaled(samples[:, self.slots]) @ self.gradients > self.limits).all(axis=1)
        is_other = (np.nan_to_num(samples[0, self.fixed_slots]) != self.fixed).any()
        return doubtful | (is_other or doubtful.mean() > _TOO_CLOSE)


def _scaled(values: Array) -> Array:
    """Strengths act by their logarithm, but levels may be negative."""
    return np.arcsinh(10 * values)


def screen_of(samples: Array, logs: Array, ignored: list[int]) -> Screen | None:
    """From the logarithms of the factors, by sample and plane. None where they tell too little."""
    counted = np.setdiff1d(np.arange(samples.shape[1]), ignored)
    varies = np.ptp(np.nan_to_num(samples[:, counted]), axis=0) > 0
    slots, fixed = counted[varies], counted[~varies]
    logs, values = np.minimum(logs, 1.5), _scaled(samples[:, slots])
    middle, spread = values.mean(axis=0), values.std(axis=0)
    if np.isnan(logs).any() or len(samples) < 1.5 * len(slots) or not (spread > 1e-9).all():
        return None
    centred = (values - middle) / spread
    fitted = np.linalg.solve(centred.T @ centred + 1e-3 * np.eye(len(slots)), centred.T @ logs)
    misses = logs - logs.mean(axis=0) - centred @ fitted
    scatter = np.sqrt((misses**2).sum(axis=0) / (len(samples) - len(slots)))
    limits = _SCREEN_SLACK + _SCREEN_SDS * scatter - logs.mean(axis=0) + middle / spread @ fitted
    gradients = fitted / spread[:, None]
    return Screen(slots, gradients, limits, fixed, np.nan_to_num(samples[0, fixed]))
