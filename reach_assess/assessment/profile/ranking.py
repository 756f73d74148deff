"""Which profiles of a section are worth the full estimate of a mechanism that has to search."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from reach_assess.assessment.profile.branching import Estimator, estimate_groups, slide_case, split
from reach_assess.assessment.profile.candidates import Candidate
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.nearest_failure import Rough
from reach_assess.assessment.profile.outcomes import Branch
from reach_assess.assessment.profile.searching import (
    first_searches,
    search_design_points,
    search_scars,
)
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.reliability.sampling.estimator import Estimate
from reach_assess.reliability.values import moments

_OTHER_WAY, _SAME_WAY = np.log(30), np.log(1.5)
"""How far the rough ratio of two profiles' probabilities is trusted: if they fail in different
ways, and if they fail alike."""
_NEAR_THE_TARGET = np.log(4)
_MOST_ALIKE = 3
_TOO_SMALL = 3e-3
"""Of what is negligible: a first-order estimate under this share stands without sampling."""


@dataclass(frozen=True, eq=False)
class _Ranked:
    inputs: ProfileInputs
    parts: Mapping[tuple[int, str], tuple[float, Rough]]
    """By scenario and mode: the logarithm of its weighted probability, and where it fails."""

    @property
    def log_probability(self) -> float:
        return float(np.logaddexp.reduce([log for log, _ in self.parts.values()]))

    def fails_like(self, other: "_Ranked") -> bool:
        key = max(self.parts, key=lambda key: self.parts[key][0])
        if other.parts[key][0] < other.log_probability - np.log(5):
            return False
        return self.parts[key][1].is_like(other.parts[key][1])


def searched(
    mechanism: SearchingMechanism,
    profiles: Sequence[ProfileInputs],
    candidates: Mapping[ScenarioInputs, list[Candidate]],
) -> dict[ScenarioInputs, list[Candidate]]:
    """The candidates of the profiles that are worth estimating, with their searches done."""
    everyone = [candidate for group in candidates.values() for candidate in group]
    roughly = {}
    for each, found in zip(everyone, first_searches([c.case for c in everyone]), strict=True):
        each.case, roughly[each] = found
    by_soil: dict[object, list[_Ranked]] = {}
    for inputs in profiles:
        if own := [c for s in inputs.scenarios for c in candidates.get(s, ())]:
            by_soil.setdefault(tuple(map(_soil, own)), []).append(_ranked(inputs, own, roughly))
    chosen = profiles
    if mechanism.profiles != "all":
        chosen = [
            ranked.inputs
            for alike in by_soil.values()
            for ranked in _with_most_exposed(_weakest(alike, mechanism), alike, candidates)
        ]
    kept = {s: candidates[s] for inputs in chosen for s in inputs.scenarios if s in candidates}
    for candidate in (c for group in kept.values() for c in group):
        candidate.case = search_design_points(candidate.case)
        if candidate.exposure is not None:
            after = search_scars(slide_case(candidate.case, candidate.scenario, candidate.exposure))
            candidate.case = replace(candidate.case, site=after.site)
    return kept


def _soil(candidate: Candidate) -> object:
    """Rough estimates rank only profiles whose soil is as likely and as uncertain."""
    case, scenario = candidate.case, candidate.scenario
    spreads = tuple((name, moments(case.values[name])[1]) for name in case.variables)
    return scenario.name, scenario.weight, spreads


def _ranked(
    inputs: ProfileInputs,
    candidates: Sequence[Candidate],
    roughly: Mapping[Candidate, Mapping[str, Rough]],
) -> _Ranked:
    parts = {}
    for number, candidate in enumerate(candidates):
        for mode, rough in roughly[candidate].items():
            # Of profiles that all but surely fail, the one that does so by most comes first.
            log = float(log_ndtr(-rough.beta)) + 1e-3 * min(max(-rough.beta, 0.0), 1e3)
            parts[number, mode] = (np.log(candidate.scenario.weight) + log, rough)
    return _Ranked(inputs, parts)


def _weakest(alike: Sequence[_Ranked], mechanism: SearchingMechanism) -> list[_Ranked]:
    """The weakest in each way of failing; and its close rivals, where they might decide."""
    first, *others = sorted(alike, key=lambda ranked: -ranked.log_probability)
    norm, kept = first.inputs.evidence.norm, [first]
    target = np.log(norm.profile_target(mechanism.name)) if norm else np.inf
    is_close_call = abs(first.log_probability - target) < _NEAR_THE_TARGET
    for ranked in others:
        behind = first.log_probability - ranked.log_probability
        if not any(map(ranked.fails_like, kept)):
            if behind < _OTHER_WAY:
                kept.append(ranked)
        elif is_close_call and behind < _SAME_WAY and len(kept) < _MOST_ALIKE:
            kept.append(ranked)
    return kept


def _with_most_exposed(
    kept: list[_Ranked],
    alike: Sequence[_Ranked],
    candidates: Mapping[ScenarioInputs, list[Candidate]],
) -> list[_Ranked]:
    """Adds the profile that flow slides reach most often, and the one that can take them least."""

    def reached(ranked: _Ranked) -> float:
        return sum(
            scenario.weight
            * exposure.probability
            * float(exposure.length_distribution.exceedance(scenario.mean("foreland_width")))
            for scenario in ranked.inputs.scenarios
            for candidate in candidates[scenario]
            if (exposure := candidate.exposure)
        )

    def outer(ranked: _Ranked) -> float:
        logs = (log for (_, mode), (log, _) in ranked.parts.items() if mode == "outer")
        return max(logs, default=-np.inf)

    if (most := reached(exposed := max(alike, key=reached))) > 0:
        if most > 1.05 * max(map(reached, kept)):
            kept = [*kept, exposed]
        if outer(weakest := max(alike, key=outer)) > max(map(outer, kept)) + _OTHER_WAY:
            kept = [*kept, weakest]
    return kept


def estimate_ranked(
    profiles: Sequence[Sequence[Candidate]], negligible: float, estimator: Estimator
) -> None:
    """Fills in `intact` for the candidates of each profile, the weightiest case first.

    The later ones then need fewer digits, and those far too small to matter need no samples.
    """
    groups, owners, rough = [], {}, {}
    for candidates in profiles:
        group = []
        for candidate in candidates:
            for weight, case in split(candidate.case):
                owners[case] = candidate, weight
                if (beta := case.rough_betas.get(case.mode or "")) is not None:
                    rough[case] = float(ndtr(-beta)) * (case.past.scale if case.past else 1.0)
                group.append((candidate.scenario.weight * weight, case))
        groups.append(sorted(group, key=lambda each: -each[0] * rough.get(each[1], 1.0)))

    def sparing(cases: Sequence[Case], *, negligible: Sequence[float] | float) -> list[Estimate]:
        floors = dict(zip(cases, np.broadcast_to(negligible, len(cases)).tolist(), strict=True))
        needed = [case for case in cases if rough.get(case, 1.0) > _TOO_SMALL * floors[case]]
        found = estimator(needed, negligible=[floors[case] for case in needed]) if needed else []
        sampled = dict(zip(needed, found, strict=True))
        return [sampled.get(case) or _first_order(case, rough[case]) for case in cases]

    estimates = {
        branch.case: branch.estimate
        for group in estimate_groups(groups, [negligible] * len(groups), sparing)
        for branch in group
    }
    for case, (candidate, weight) in owners.items():
        candidate.intact += (Branch(weight, case, estimates[case]),)


def _first_order(case: Case, probability: float) -> Estimate:
    start = case.starts[case.mode or ""]
    centre = np.array([start.get(axis, 0.0) for axis in case.axes])
    return Estimate(probability, probability, True, centre, 0.0)
