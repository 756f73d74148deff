"""What upscaling in space and in time share: a limit state with a lasting and a changing part.

Z = β − √ρ·v − √(1 − ρ)·w, where v is the same everywhere (or always) and w is not.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array, Probability
from reach_assess.reliability.limit_state import Reliability, unit
from reach_assess.reliability.normal import density

FULLY_CORRELATED = 1 - 1e-12
_SHIFT = 0.01
_NODES = np.linspace(-1, 1, 4001)


def mean_over_lasting_part(beta: float, rho: float, given: Callable[[Array], Array]) -> float:
    """E[given(β*)], with β* = (β − √ρ·v)/√(1 − ρ) the reliability index once v is known."""
    lasting, changing = math.sqrt(rho), math.sqrt(1 - rho)
    v = _NODES * (abs(beta) + 9)
    if lasting > changing:
        # As ρ nears 1 the integrand becomes a step, which gets nodes of its own.
        v = np.union1d(v, (beta + 12 * changing * _NODES) / lasting)
    conditional: Probability = given((beta - lasting * v) / changing)
    return float(np.trapezoid(conditional * density(v), v) / np.trapezoid(density(v), v))


def upscaled(
    element: Reliability, probability: Callable[[float], float], rho: float, correlations: Array
) -> Reliability:
    """The plane with `probability(β)`, whose variables have `correlations` between the repeats.

    The lasting part's new influence is the derivative of the new β to a shift of v.
    """
    beta, shifted = (
        float(-ndtri(min(probability(element.beta - shift), 1.0)))
        for shift in (0.0, _SHIFT * math.sqrt(rho))
    )
    if not math.isfinite(beta + shifted) or not 0 < rho < FULLY_CORRELATED:
        return Reliability(beta, element.alpha, element.converged, method=element.method)
    lasting = min(max((beta - shifted) / _SHIFT, 0.0), 1.0)
    scale = lasting * np.sqrt(correlations / rho) + np.sqrt(
        (1 - lasting**2) * (1 - correlations) / (1 - rho)
    )
    return Reliability(beta, unit(element.alpha * scale), element.converged, method=element.method)
