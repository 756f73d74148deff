"""Series and parallel systems of planes (Hohenbichler and Rackwitz 1983). PC-Ring, Eq. 9 to 14.

Two planes are replaced by one with the probability of their union or intersection. Its influence
factors are the derivatives of its β to a shift of each variable. A system of many is reduced pair
by pair, the most correlated pair first.
"""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from reach_assess.arrays import Array
from reach_assess.reliability.limit_state import Reliability, unit

Conditional: TypeAlias = Callable[[float, float, float], float]
"""P(second fails | first fails), from β of the first, β of the second and their correlation."""
Needs: TypeAlias = Literal["all", "any"]

_SHIFT = 0.01
_FULLY_CORRELATED = 1 - 1e-10


def first_order_conditional(first: float, second: float, correlation: float) -> float:
    """FORM on Eq. 14, as PC-Ring has it. It is up to about 10 % too low."""
    if abs(correlation) > _FULLY_CORRELATED:
        return exact_conditional(first, second, correlation)

    def failing_w(u: float) -> float:
        return _second_given(u, first, second, correlation)

    nearest = minimize_scalar(lambda u: u**2 + failing_w(u) ** 2, bounds=(-30, 30))
    return float(ndtr(-math.copysign(math.sqrt(nearest.fun), failing_w(0.0))))


def exact_conditional(first: float, second: float, correlation: float) -> float:
    """Eq. 14 integrated over u, which keeps its relative accuracy however rare the first is."""
    if correlation > _FULLY_CORRELATED:
        return math.exp(min(log_ndtr(-second) - log_ndtr(-first), 0.0))
    if correlation < -_FULLY_CORRELATED:
        return abs(math.expm1(min(log_ndtr(second) - log_ndtr(-first), 0.0)))

    def integrand(u: float) -> float:
        return math.exp(-u * u / 2) * ndtr(-_second_given(u, first, second, correlation))

    integral = quad(integrand, -12, 12, epsabs=0, epsrel=1e-8, points=(-4, 0, 4), full_output=1)[0]
    return min(integral / math.sqrt(2 * math.pi), 1.0)


def _second_given(u: float, first: float, second: float, correlation: float) -> float:
    """The w at which Eq. 14 is zero."""
    truncated = -ndtri_exp(log_ndtr(-first) + log_ndtr(u))
    return float(second - correlation * truncated) / math.sqrt(1 - correlation**2)


def combine(
    elements: Sequence[Reliability],
    needs: Needs,
    correlations: ArrayLike = 1.0,
    conditional: Conditional = exact_conditional,
) -> Reliability:
    """One plane for a system that fails if `any` element does (series) or `all` do (parallel).

    `correlations` holds, for each variable, its correlation between two elements.
    """
    rho = np.broadcast_to(np.asarray(correlations, dtype=float), elements[0].alpha.shape)
    left = list(elements)
    while len(left) > 1:
        first, second = max(combinations(left, 2), key=lambda p: p[0].alpha * p[1].alpha @ rho)
        left.remove(first)
        left.remove(second)
        left.append(_combine_pair(first, second, needs, rho, conditional))
    return left[0]


def _combine_pair(
    first: Reliability, second: Reliability, needs: Needs, rho: Array, conditional: Conditional
) -> Reliability:
    converged = first.converged and second.converged
    likelier, rarer = sorted((first, second), key=lambda element: element.beta)
    governing = rarer if needs == "all" else likelier
    correlation = float(first.alpha * second.alpha @ rho)

    def beta(shift_first: float = 0.0, shift_second: float = 0.0) -> float:
        betas = first.beta + shift_first, second.beta + shift_second
        return _pair_beta(max(betas), min(betas), correlation, needs, conditional)

    if not math.isfinite(first.beta + second.beta):
        return Reliability(governing.beta, governing.alpha, converged, method=first.method)
    combined = beta()
    if not math.isfinite(combined):
        return Reliability(combined, governing.alpha, converged, method=first.method)
    by_first = (beta(_SHIFT, 0) - beta(-_SHIFT, 0)) / (2 * _SHIFT) * first.alpha
    by_second = (beta(0, _SHIFT) - beta(0, -_SHIFT)) / (2 * _SHIFT) * second.alpha
    # Each variable has a part that both elements share, and a part that is the second's own.
    squares = (by_first + rho * by_second) ** 2 + (1 - rho**2) * by_second**2
    squares += _missing_influence(squares, first.alpha, second.alpha, rho)
    alpha = unit(np.copysign(np.sqrt(squares), by_first + by_second))
    return Reliability(combined, alpha, converged, method=first.method)


def _missing_influence(squares: Array, first: Array, second: Array, rho: Array) -> Array:
    """What the squared derivatives lack to sum to 1, given to the variables that are not shared.

    Scaling all alike would overstate the correlation with the next element of a series system,
    and so understate its probability.
    """
    larger = np.maximum(np.maximum(first**2, second**2), 1e-300)
    apart = squares * (1 - np.maximum(first * second * rho, 0.0) / larger)
    return max(1 - squares.sum(), 0.0) * apart / max(apart.sum(), 1e-12)


def _pair_beta(
    rarer: float, likelier: float, correlation: float, needs: Needs, conditional: Conditional
) -> float:
    both = ndtr(-rarer) * conditional(rarer, likelier, correlation)
    probability = both if needs == "all" else ndtr(-likelier) + ndtr(-rarer) - both
    return float(-ndtri(min(probability, 1.0)))
