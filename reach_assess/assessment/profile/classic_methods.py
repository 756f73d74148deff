"""Estimates by the method that the project chose for each mechanism."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.mechanisms.base import Mechanism
from reach_assess.project.settings.reliability import ReliabilitySettings
from reach_assess.reliability.limit_state import Effort, Reliability
from reach_assess.reliability.methods import Method, solve
from reach_assess.reliability.normal import mean_beyond
from reach_assess.reliability.sampling.estimator import RESOLUTION, Accuracy, Estimate

_SEARCH_OF: dict[Method, Method] = {
    "form": "form",
    "sorm": "sorm",
    "form_then_directional_sampling": "form",
}
_MISSED_REGION = 0.5
"""A result under this part of the default estimate has overlooked a way to fail."""
_ROW = np.zeros(1, dtype=int)


def estimate_by_method(
    cases: Sequence[Case],
    accuracy: Accuracy,
    settings: ReliabilitySettings,
    negligible: Sequence[float] | float = RESOLUTION,
) -> list[Estimate]:
    """The default estimate stands for what a slide adds, which is no single limit state.

    It also stands where it is negligible and the chosen method would have to sample it, or finds
    no design point: no method converges on a failure that all but cannot happen. The share that
    survival leaves of a method's result is that of the default estimate too.
    """
    estimates = estimate_cases(cases, accuracy, negligible)
    methods = {settings.method_for(case.mechanism.name) for case in cases}
    if methods != {"importance_sampling"} and any(case.held_loads for case in cases):
        priors = [replace(case, past=None) for case in cases]
        defaults = estimate_cases(priors, accuracy, negligible)
        chosen = estimate_by_method(priors, accuracy, settings, negligible)
        return list(map(_corrected, estimates, defaults, chosen))
    effort = Effort(settings.target_cov, settings.max_samples, accuracy.seed)
    floors = np.broadcast_to(np.asarray(negligible, dtype=float), len(cases))
    # The parts of a case, one for each mode, share its values, and are solved as one.
    parts: dict[object, list[int]] = {}
    for number, case in enumerate(cases):
        if case.repair_years is None:
            whole = tuple(map(id, (case.values, case.mechanism, case.water_level, case.site)))
            parts.setdefault(whole if case.mode else number, []).append(number)
    for numbers in parts.values():
        case, defaults = cases[numbers[0]], [estimates[number] for number in numbers]
        method = settings.method_for(case.mechanism.name)
        if method == "importance_sampling":
            continue
        total = sum(default.probability for default in defaults)
        # Where failure is all but certain, it is survival that no method can find.
        extreme = min(total, 1 - total) < floors[numbers].sum()
        if extreme and method not in _SEARCH_OF:
            continue
        result = solve_case(case, _SEARCH_OF[method] if extreme else method, effort)
        surely = total - 3 * sum(default.error for default in defaults)
        if result.probability < _MISSED_REGION * surely:
            result = replace(result, converged=False)
        if result.converged or not extreme:
            for number, default in zip(numbers, defaults, strict=True):
                share = default.probability / total if total > 0 else 1 / len(numbers)
                estimates[number] = _as_estimate(result, share)
    return estimates


def _corrected(joint: Estimate, default: Estimate, chosen: Estimate) -> Estimate:
    factor = chosen.probability / default.probability if default.probability else 1.0
    error = math.hypot(
        factor * joint.error, joint.probability * chosen.error / (default.probability or 1.0)
    )
    converged = joint.converged and chosen.converged
    return replace(joint, probability=factor * joint.probability, error=error, converged=converged)


def solve_case(case: Case, method: Method, effort: Effort) -> Reliability:
    """The intact case, in the space of its variables followed by the water level."""
    batch, mechanism = CaseBatch([case]), case.mechanism

    def margin(points: Array, mode: str | None = None) -> Array:
        draw = batch.draw(points.T[:-1, None], _ROW)
        level = case.water_level.from_standard_normal(points.T[-1:])
        if mode is None:
            return mechanism.limit_state(draw, level)[0]
        return (mechanism.mode_levels(draw)[mode] - level)[0]

    # A mechanism with a Z of its own has critical levels that a search cannot follow.
    by_levels = type(mechanism).limit_state is Mechanism.limit_state
    names = tuple(mechanism.mode_levels(case.at_means())) if by_levels else ()
    modes = [partial(margin, mode=name) for name in names]
    return solve(margin, len(case.variables) + 1, method, effort, modes, mechanism.needs_modes)


def _as_estimate(result: Reliability, share: float) -> Estimate:
    """An error of NaN clears no target, and a probability of NaN leaves the profile a gap."""
    sampled = math.isfinite(result.cov)
    probability = share * result.probability if result.converged or sampled else math.nan
    error = probability * result.cov if result.converged else math.nan
    centre = -result.alpha * mean_beyond(np.clip(result.beta, -8, 38))
    return Estimate(probability, error, result.converged, centre[:-1], float(centre[-1]))
