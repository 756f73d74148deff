"""Crude Monte Carlo: P = N_f/N, with standard error √(P(1 − P)/N). PC-Ring, Eq. 4."""

import math
from dataclasses import replace

import numpy as np

from reach_assess.reliability.limit_state import Effort, LimitState, Reliability, from_samples

_BATCH = 20_000


def monte_carlo(limit_state: LimitState, dimension: int, effort: Effort) -> Reliability:
    """Sample until the target is met, which takes about 1/(P·cov²) points."""
    random = np.random.default_rng(effort.seed)
    count = failures = 0
    total, failed_total = np.zeros(dimension), np.zeros(dimension)
    while True:
        points = random.standard_normal((min(_BATCH, effort.max_samples - count), dimension))
        margins = limit_state(points)
        failed = ~(margins > 0)
        count += len(points)
        failures += int(failed.sum())
        total += points.sum(axis=0)
        failed_total += points[failed].sum(axis=0)
        probability = failures / count
        error = math.sqrt(probability * (1 - probability) / count)
        # Taking out the sample's own mean keeps α accurate where nearly everything fails.
        centre = failed_total - probability * total
        result = from_samples(probability, error, centre, effort, "monte_carlo")
        if np.isnan(margins).any():
            return replace(result, converged=False)
        if result.converged or count >= effort.max_samples:
            return result
