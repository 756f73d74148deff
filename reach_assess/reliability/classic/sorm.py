"""The second-order reliability method. PC-Ring, §3.1.5.

A paraboloid with principal curvatures κ_i replaces FORM's plane (Hohenbichler and Rackwitz 1988):

    P = Φ(−β)·Π (1 + κ_i·φ(β)/Φ(−β))^(−½)

For a negative β the same formula gives the probability of survival.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import null_space
from scipy.special import log_ndtr, ndtri_exp

from reach_assess.arrays import Array
from reach_assess.reliability.classic.form import form, value_and_gradient
from reach_assess.reliability.limit_state import LimitState, Reliability
from reach_assess.reliability.normal import mean_beyond

_DIFFERENCE = 0.1
# The formula has a pole at 0: close to it, the paraboloid says nothing of the probability.
_SMALLEST_FACTOR = 0.1


def sorm(limit_state: LimitState, dimension: int) -> Reliability:
    first_order = replace(form(limit_state, dimension), method="sorm")
    if not first_order.converged or dimension == 1:
        return first_order
    side, distance = math.copysign(1.0, first_order.beta), abs(first_order.beta)
    factors = 1 + side * _curvatures(limit_state, first_order) * mean_beyond(distance)
    if not (factors > _SMALLEST_FACTOR).all():
        return replace(first_order, converged=False)
    beta = -side * float(ndtri_exp(log_ndtr(-distance) - np.log(factors).sum() / 2))
    return replace(
        first_order, beta=beta, point=first_order.design_point, converged=not math.isnan(beta)
    )


def _curvatures(limit_state: LimitState, first_order: Reliability) -> Array:
    """Eigenvalues of the Hessian in the tangent plane, over |∇Z|: positive lowers P."""
    point = first_order.design_point
    tangents = _DIFFERENCE * null_space(first_order.alpha[None]).T
    plus, minus = tangents[:, None] + tangents, tangents[:, None] - tangents
    corners = point + np.stack([plus, -plus, minus, -minus])
    margins = limit_state(corners.reshape(-1, len(point))).reshape(corners.shape[:-1])
    if not np.isfinite(margins).all():
        return np.full(len(tangents), np.nan)
    hessian = (margins[0] + margins[1] - margins[2] - margins[3]) / (2 * _DIFFERENCE) ** 2
    _, gradient = value_and_gradient(limit_state, point)
    return np.linalg.eigvalsh(hessian) / np.linalg.norm(gradient)
