"""The classic methods by name, with PC-Ring's two combinations of them (§3.1.6)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from reach_assess.reliability.classic.cross_check import is_contradicted
from reach_assess.reliability.classic.directional_sampling import directional_sampling
from reach_assess.reliability.classic.form import form
from reach_assess.reliability.classic.monte_carlo import monte_carlo
from reach_assess.reliability.classic.numerical_integration import numerical_integration
from reach_assess.reliability.classic.sorm import sorm
from reach_assess.reliability.limit_state import Effort, LimitState, Reliability
from reach_assess.reliability.systems.hohenbichler import Needs, combine

Method: TypeAlias = Literal[
    "numerical_integration",
    "monte_carlo",
    "directional_sampling",
    "form",
    "sorm",
    "form_then_directional_sampling",
    "directional_sampling_with_form",
]

_APPROXIMATE = 2.0
"""The factor by which a plane or a paraboloid may miss the probability."""
_SAMPLERS = {
    "numerical_integration": numerical_integration,
    "monte_carlo": monte_carlo,
    "directional_sampling": directional_sampling,
}


def solve(
    limit_state: LimitState,
    dimension: int,
    method: Method,
    effort: Effort | None = None,
    modes: Sequence[LimitState] = (),
    needs: Needs = "all",
) -> Reliability:
    """The reliability of a limit state in `dimension` independent standard normal variables.

    Where the limit state is a system of `modes`, its design point may lie on a kink. FORM and SORM
    then solve each mode and combine them.
    """
    effort = effort or Effort()
    if method in _SAMPLERS:
        return _sampled(method, limit_state, dimension, effort)
    if method == "directional_sampling_with_form":
        sampled = _sampled("directional_sampling", limit_state, dimension, effort)
        searched = form(limit_state, dimension, start=sampled.design_point)
        if not searched.converged:
            return sampled
        return replace(sampled, alpha=searched.alpha, point=searched.design_point, method=method)
    if method not in ("form", "sorm", "form_then_directional_sampling"):
        raise ValueError(f"unknown reliability method {method!r}")
    result = _by_mode(sorm if method == "sorm" else form, limit_state, dimension, modes, needs)
    if result.converged and is_contradicted(
        result, limit_state, _APPROXIMATE, _APPROXIMATE, effort.seed
    ):
        result = replace(result, converged=False)
    if method == "form_then_directional_sampling" and not result.converged:
        return _sampled("directional_sampling", limit_state, dimension, effort)
    return result


def _sampled(method: str, limit_state: LimitState, dimension: int, effort: Effort) -> Reliability:
    """Lines and rays can agree with each other, and all pass by a rare way to fail.

    Monte Carlo cannot: what none of its points meets is within its error.
    """
    result = _SAMPLERS[method](limit_state, dimension, effort)
    if method == "monte_carlo" or not result.converged:
        return result
    tolerance = 1 + 3 * effort.target_cov
    is_wrong = is_contradicted(result, limit_state, tolerance, _APPROXIMATE, effort.seed)
    return replace(result, converged=not is_wrong)


def _by_mode(
    search: Callable[[LimitState, int], Reliability],
    limit_state: LimitState,
    dimension: int,
    modes: Sequence[LimitState],
    needs: Needs,
) -> Reliability:
    if len(modes) < 2:
        return search(limit_state, dimension)
    results = [search(mode, dimension) for mode in modes]
    solved = [result for result in results if result.converged]
    if len(solved) == len(modes):
        return combine(solved, needs)
    if needs == "all" and solved:
        # A mode that has failed at the design point of the others does not hold the system back,
        # and leaving it out of a parallel system can only raise the probability.
        system = combine(solved, needs)
        unsolved = (m for m, result in zip(modes, results, strict=True) if not result.converged)
        if all(mode(system.design_point[np.newaxis])[0] <= 0 for mode in unsolved):
            return system
    whole = search(limit_state, dimension)
    # In a series system, the unsolved mode may be a second way to fail that this search misses.
    return whole if needs == "all" else replace(whole, converged=False)
