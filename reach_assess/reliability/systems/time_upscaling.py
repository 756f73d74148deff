"""From one block of time to many (Ferry Borges and Castanheta 1971). PC-Ring, §3.2.2.

A variable is constant within a block, and has a fixed correlation between blocks: 1 for soil, 0
for a year's highest water. With ρ = Σ α_i²·ρ_i,

    P_n = ∫ [1 − Φ((β − v·√ρ)/√(1 − ρ))^n]·φ(v) dv
"""

import math
from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr

from reach_assess.arrays import Array
from reach_assess.reliability.limit_state import Reliability
from reach_assess.reliability.systems.upscaling import (
    FULLY_CORRELATED,
    mean_over_lasting_part,
    upscaled,
)


def upscale_in_time(element: Reliability, correlations: Array, blocks: float) -> Reliability:
    """Failure in any of `blocks` blocks, with each variable's correlation between two of them."""
    rho = float(element.alpha**2 @ correlations)
    if rho >= FULLY_CORRELATED or blocks == 1 or not math.isfinite(element.beta):
        return element

    def probability(beta: float) -> float:
        return mean_over_lasting_part(beta, rho, lambda left: -np.expm1(blocks * log_ndtr(left)))

    return upscaled(element, probability, rho, correlations)


def upscale_mixed_blocks(element: Reliability, durations: Array, period: float) -> Reliability:
    """From the shortest block to `period`, where each variable is drawn anew after its duration.

    Each step goes to the next shortest duration, and holds the slower variables constant.
    """
    steps = np.append(np.unique(durations[durations < period]), period)
    for block, longer in pairwise(steps):
        element = upscale_in_time(element, (durations > block).astype(float), longer / block)
    return element
