"""From a cross-section to a uniform stretch, by counting outcrossings, as Hydra-Ring does.

    ρ_Z = Σ α_i²·ρ_i                 1/d_Z² = Σ α_i²·(1 − ρ_i)/d_i² / (1 − ρ_Z)
    ΔL = d_Z·√π/(β·√(1 − ρ_Z))       n(v) = (L − ΔL)/(√2·π·d_Z)·exp(−β*(v)²/2)
    P = ∫ [1 − Φ(β)·exp(−n(v))]·φ(v) dv

ΔL is the length of one failure, and a stretch no longer than that has no length effect.
"""

import math

import numpy as np
from scipy.special import log_ndtr, ndtr

from reach_assess.reliability.limit_state import Reliability
from reach_assess.reliability.systems.hohenbichler import first_order_conditional
from reach_assess.reliability.systems.spatial import SpatialCorrelation
from reach_assess.reliability.systems.upscaling import mean_over_lasting_part, upscaled

_NO_LENGTH_EFFECT = 0.99999
_UNCORRELATED = 0.001
# ΔL has a pole at β = 0, where it would deny the weakest dikes any length effect.
_LOWEST_BETA_FOR_LENGTH = 1.0


def limit_state_correlation(
    element: Reliability, correlation: SpatialCorrelation
) -> tuple[float, float]:
    """ρ_Z and d_Z."""
    rho = float(element.alpha**2 @ correlation.lasting)
    if rho >= _NO_LENGTH_EFFECT:
        return rho, math.inf
    return rho, math.sqrt((1 - rho) / correlation.roughness(element.alpha))


def failure_length(beta: float, rho: float, correlation_length: float) -> float:
    """ΔL."""
    beta = max(beta, _LOWEST_BETA_FOR_LENGTH)
    return correlation_length * math.sqrt(math.pi / (1 - rho)) / beta


def upscale_in_length(
    element: Reliability, correlation: SpatialCorrelation, length: float
) -> Reliability:
    """Failure anywhere along `length` metres of dike that are all like the cross-section."""
    rho, correlation_length = limit_state_correlation(element, correlation)
    if math.isinf(correlation_length) or not math.isfinite(element.beta):
        return element
    breach = failure_length(element.beta, rho, correlation_length)
    if length <= breach:
        return element
    crossings = (length - breach) / (math.sqrt(2) * math.pi * correlation_length)

    def probability(beta: float) -> float:
        single = float(ndtr(-beta))
        if rho <= _UNCORRELATED:
            alone = single * (1 - first_order_conditional(beta, beta, rho))
            return single + (length - breach) / breach * alone
        return mean_over_lasting_part(
            beta, rho, lambda left: -np.expm1(log_ndtr(beta) - crossings * np.exp(-(left**2) / 2))
        )

    return upscaled(element, probability, rho, correlation.at(breach))
