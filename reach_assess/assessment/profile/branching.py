"""Splits a case into branches with one failure region each, and estimates those."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Protocol

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import Branch, total
from reach_assess.assessment.profile.slide_exposure import Exposure
from reach_assess.assessment.profile.survival_chance import survival_of
from reach_assess.evidence.inputs import ScenarioInputs
from reach_assess.mechanisms.damage import damage_parameters
from reach_assess.reliability.distributions import Scenarios
from reach_assess.reliability.sampling.estimator import Estimate

_MOST_COMBINATIONS = 64
"""Further parameters with weighted values are sampled like any other."""

_NO_WEIGHT = 1e-30

WeightedCases = list[tuple[float, Case]]


class Estimator(Protocol):
    def __call__(
        self, cases: Sequence[Case], *, negligible: Sequence[float] | float
    ) -> list[Estimate]: ...


def split(case: Case, by_mode: bool = True) -> WeightedCases:
    """Cases with one failure region each: a shifted density cannot cover several at once."""
    choices: dict[str, list[tuple[float, float]]] = {}
    for name, value in case.values.items():
        # A correlated parameter must stay a variable, or its correlation would be lost.
        if type(value) is Scenarios and not any(name in pair for pair in case.correlations):
            options = [o for o in zip(value.values, value.probabilities, strict=True) if o[1] > 0]
            if math.prod(map(len, choices.values())) * len(options) <= _MOST_COMBINATIONS:
                choices[name] = options
    cases = [(1.0, case)]
    if choices:
        cases = [
            (
                math.prod(weight for _, weight in choice),
                case.with_choice(
                    **{n: float(v) for n, (v, _) in zip(choices, choice, strict=True)}
                ),
            )
            for choice in product(*choices.values())
        ]
    if case.mechanism.needs_modes == "all" or not by_mode:
        return cases
    return [(weight, replace(part, mode=mode)) for weight, part in cases for mode in case.modes]


def estimate_groups(
    groups: Sequence[WeightedCases], negligible: Sequence[float], estimator: Estimator
) -> list[tuple[Branch, ...]]:
    """`negligible` is for a group's weighted sum.

    All first cases go together, then all second ones, and so on. A later case then needs no more
    digits than matter beside those before it.
    """
    branches: list[list[Branch]] = [[] for _ in groups]
    for position in range(max(map(len, groups), default=0)):
        open_groups = [n for n, group in enumerate(groups) if position < len(group)]
        cases = [groups[n][position] for n in open_groups]
        scales = [weight * (case.past.scale if case.past else 1.0) for weight, case in cases]
        floors = [
            max(negligible[n], total(branches[n])) / (max(scale, _NO_WEIGHT) * len(groups[n]))
            for n, scale in zip(open_groups, scales, strict=True)
        ]
        estimates = estimator([case for _, case in cases], negligible=floors)
        for n, (_, case), scale, estimate in zip(
            open_groups, cases, scales, estimates, strict=True
        ):
            branches[n].append(_branch(scale, case, estimate))
    return [tuple(group) for group in branches]


def _branch(scale: float, case: Case, joint: Estimate) -> Branch:
    """From failure and survival, to failure given survival."""
    if not case.held_loads:
        return Branch(scale, case, joint)
    survival = survival_of(case)
    factor = 1 / survival.chance if survival.chance else 0.0
    given = replace(
        joint, probability=min(factor * joint.probability, 1.0), error=factor * joint.error
    )
    return Branch(scale * survival.chance, case, given, survival)


def slide_case(case: Case, scenario: ScenarioInputs, exposure: Exposure) -> Case:
    """What a slide adds to an intact case."""
    names = damage_parameters(case.values, "channel_depth" in scenario.values)
    bank = {name: scenario.values[name] for name in names}
    values = {"retrogression_length": exposure.length, **case.values}
    values.update((name, value) for name, value in bank.items() if name not in values)
    return replace(case, values=values, repair_years=exposure.repair_years)
