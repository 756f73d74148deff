"""Estimates for any list of cases, batched where they are alike."""

from collections.abc import Sequence

import numpy as np

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch, batches_of
from reach_assess.assessment.profile.survival_chance import survival_of
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.sampling.estimator import RESOLUTION, Accuracy, Estimate, estimate
from reach_assess.reliability.values import moments

_AFTER_A_SLIDE = 0.8
"""How much of the intact dike's bad luck a damaged one is guessed to need."""
_FAR_SLIDE = 4.0
"""Where the second pilot of a slide starts, in standard deviations of the retrogression length."""


def estimate_cases(
    cases: Sequence[Case], accuracy: Accuracy, negligible: Sequence[float] | float = RESOLUTION
) -> list[Estimate]:
    """One estimate for each case. One under its `negligible` is refined no further than that."""
    floors = np.broadcast_to(np.asarray(negligible, dtype=float), len(cases))
    estimates: dict[int, Estimate] = {}
    for number, case in enumerate(cases):
        bound = _reaching_the_toe(case)
        if bound and bound.probability < accuracy.target_cov * floors[number]:
            estimates[number] = bound
    for alike in batches_of(cases):
        if not (numbers := [number for number in alike if number not in estimates]):
            continue
        batch = CaseBatch([cases[number] for number in numbers])
        looser = batch.first.mechanism.speed_hints.looser
        found = estimate(
            batch.failure,
            len(numbers),
            len(batch.first.axes),
            Accuracy(
                accuracy.seed, looser * accuracy.target_cov, int(accuracy.max_samples / looser**2)
            ),
            floors[numbers],
            np.stack([_starts(case) for case in batch.cases], axis=1),
        )
        estimates.update(zip(numbers, found, strict=True))
    return [estimates[number] for number in range(len(cases))]


def _reaching_the_toe(case: Case) -> Estimate | None:
    """An upper bound on what a slide adds, which serves where it is within the allowed error."""
    if case.repair_years is None or not case.mechanism.speed_hints.feels_slides_from_toe:
        return None
    length, foreland = case.values["retrogression_length"], case.values["foreland_width"]
    if not isinstance(length, Distribution) or isinstance(foreland, Distribution):
        return None
    centre = np.zeros(len(case.axes))
    score = np.clip(length.to_standard_normal(foreland), -8, 8)
    centre[case.variables.index("retrogression_length")] = score
    return Estimate(float(length.exceedance(np.nextafter(foreland, -1))), 0.0, True, centre, 0.0)


def _starts(case: Case) -> Array:
    """A short slide with weak soil and a very long slide with any soil are separate regions."""
    known = case.starts.get(case.mode or "", {})
    # Failures lie among the survivors, which may be few.
    survivors = survival_of(case).centre
    start = np.array([known.get(name, survivors.get(name, 0.0)) for name in case.axes])
    if case.repair_years is None and (others := case.other_starts.get(case.mode or "")):
        return np.array([start, *([own.get(name, 0.0) for name in case.axes] for own in others)])
    if case.repair_years is None or "retrogression_length" in known:
        return start[None]
    if "retrogression_length" not in case.variables:
        return start[None] * _AFTER_A_SLIDE
    starts = np.stack([start, np.zeros_like(start)])
    axis = case.variables.index("retrogression_length")
    starts[1, axis] = _FAR_SLIDE
    # These feel nothing until a slide is about at the toe.
    if known or case.mechanism.speed_hints.feels_slides_from_toe:
        length, foreland = case.values["retrogression_length"], case.values["foreland_width"]
        assert isinstance(length, Distribution)
        starts[:, axis] = np.clip(
            length.to_standard_normal(moments(foreland)[0]), 0, 8
        ) + np.arange(2)
    return starts
