"""Splits a case into branches with one failure region each, and estimates those."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Protocol

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import Branch, total
from reach_assess.assessment.profile.slide_exposure import Exposure
from reach_assess.evidence.inputs import ScenarioInputs
from reach_assess.mechanisms.damage import damage_parameters
from reach_assess.reliability.distributions import Scenarios
from reach_assess.reliability.sampling.estimator import Estimate

_MOST_COMBINATIONS = 64
"""Further parameters with weighted values are sampled like any other."""

WeightedCases = list[tuple[float, Case]]


class Estimator(Protocol):
    def __call__(
        self, cases: Sequence[Case], *, negligible: Sequence[float] | float
    ) -> list[Estimate]: ...


def split(case: Case) -> WeightedCases:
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
                case.with_values(
                    **{n: float(v) for n, (v, _) in zip(choices, choice, strict=True)}
                ),
            )
            for choice in product(*choices.values())
        ]
    if case.mechanism.needs_modes == "all":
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
        floors = [
            max(negligible[n], total(branches[n])) / (weight * len(groups[n]))
            for n, (weight, _) in zip(open_groups, cases, strict=True)
        ]
        estimates = estimator([case for _, case in cases], negligible=floors)
        for n, (weight, case), estimate in zip(open_groups, cases, estimates, strict=True):
            branches[n].append(Branch(weight, case, estimate))
    return [tuple(group) for group in branches]


def slide_case(case: Case, scenario: ScenarioInputs, exposure: Exposure) -> Case:
    """What a slide adds to an intact case."""
    names = damage_parameters(case.values, "channel_depth" in scenario.values)
    bank = {name: scenario.values[name] for name in names}
    values = {"retrogression_length": exposure.length, **case.values}
    values.update((name, value) for name, value in bank.items() if name not in values)
    return replace(case, values=values, repair_years=exposure.repair_years)
