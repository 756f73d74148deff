"""How much a failing section lacks of one dimension, with all else as it is."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial

from scipy.special import ndtri

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import Branch, ProfileOutcome
from reach_assess.assessment.profile.survival_chance import survival_of
from reach_assess.assessment.profile.warm_start import WarmStartEstimator
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.berm_deficit import berm_deficit
from reach_assess.assessment.section.judgement import SectionOutcome
from reach_assess.assessment.section.slide_verdicts import SectionSlides
from reach_assess.layers.deficits import BERM, DIMENSIONS, Dimension
from reach_assess.layers.table import Row
from reach_assess.reliability.values import Value, moments, shifted
from reach_assess.standards.verdicts import Verdict

_AIM, _LOWEST, _HIGHEST = 0.93, 0.9, 0.96
"""A deficit is found once it leaves a probability between these shares of the target.
What is left over is for the sampling error."""
_SETTLED = 0.002
"""A part under this share of the target keeps its value, which a remedy can only lower."""
_RESOLUTION = 1e-4
"""Of the largest size that is tried: where the probability jumps, the search stops this near."""
_SECANT_STEPS = 8
_POINTS, _SHARED_POINTS = 512, 128
_WIDEST_FORELAND = 5000.0


def deficit_columns(assessment: SectionAssessment, outcome: SectionOutcome) -> Row:
    """0 where the section passes. Null without data, and with a note where no size will do."""
    dimension, target = DIMENSIONS.get(outcome.mechanism.name), outcome.target
    if dimension is None or target is None or outcome.governing is None:
        return {}
    if outcome.verdict == Verdict.NO_DATA:
        return {}
    if outcome.verdict == Verdict.PASS:
        return {dimension.column.name: 0.0}
    out_of_reach: Row = {"note": " ".join([*outcome.notes, dimension.out_of_reach])}
    if dimension is BERM:
        width = berm_deficit(assessment.inputs, outcome)
        return out_of_reach if width is None else {dimension.column.name: width}
    failing = [p for p in outcome.profiles if not p.no_data_reason and p.pf_judged > target]
    by_soil: dict[object, list[_Profile]] = defaultdict(list)
    for profile in sorted(failing, key=lambda profile: -profile.pf_judged):
        soil = tuple(_soil(scenario.case) for scenario in profile.scenarios)
        by_soil[soil].append(_Profile.of(profile, dimension, target))
    seed, deficit = assessment.inputs.settings.computation.seed, 0.0
    for profiles in by_soil.values():
        if (size := _Alike(profiles, target, seed).deficit(dimension)) is None:
            return out_of_reach
        deficit = max(deficit, size)
    return {dimension.column.name: deficit}


def foreland_deficit(slides: SectionSlides) -> float | None:
    """The width that level 1 lacks, if the critical length grows with the foreland."""
    if slides.level1 != Verdict.FAIL or slides.target is None:
        return 0.0 if slides.level1 == Verdict.PASS else None
    widths = (s.inputs.values["foreland_width"] for p in slides.profiles for s in p.scenarios)
    if any(moments(width)[1] for width in widths):  # Then it grows far less.
        return None
    settings = slides.assessment.inputs.settings.flow_slide
    semi = settings is not None and settings.level1 == "semi_probabilistic"

    def probability(more: float) -> float:
        worst = 0.0
        for profile in slides.profiles:
            total = 0.0
            for part in profile.scenarios:
                length = part.harmless_length if semi else part.critical_length
                if length <= 0:  # The foreland must first reach the place where harm begins.
                    zone = max(map(part.inputs.mean, ("entry_distance", "influence_width")))
                    length = min(part.inputs.mean("foreland_width") - zone, 0.0)
                reaching = part.probability(length + more)
                total = max(total, reaching) if semi else total + part.inputs.weight * reaching
            worst = max(worst, total)
        return worst

    return _least_size(probability, slides.target, (0.0, probability(0.0)), 20.0, _WIDEST_FORELAND)


@dataclass(eq=False)
class _Profile:
    """A profile's probability as a sum over scenarios, of the worst exit's weighted branches."""

    scenarios: list[list[list[tuple[float, Branch]]]]
    live: list[Branch]
    """The branches that are large enough to be estimated again."""
    dimension: Dimension

    @classmethod
    def of(cls, outcome: ProfileOutcome, dimension: Dimension, target: float) -> "_Profile":
        scenarios = [
            [
                [
                    (scenario.inputs.weight * chance * branch.weight, branch)
                    for chance, branches in (
                        (1.0, place.intact),
                        (place.slides_judged, place.slide),
                    )
                    for branch in branches
                ]
                for place in (scenario, *scenario.other_exits)
            ]
            for scenario in outcome.scenarios
        ]
        terms = [term for exits in scenarios for terms in exits for term in terms]
        live = [b for weight, b in terms if weight * b.estimate.probability > _SETTLED * target]
        return cls(scenarios, live or [branch for _, branch in terms], dimension)

    def cases(self, size: float) -> list[Case]:
        return [
            case.with_measure(
                **{n: shifted(case.values[n], size) for n in self.dimension.grows(case.values)}
            )
            for case in (branch.case for branch in self.live)
        ]

    def total(self, new: Mapping[Branch, float]) -> float:
        return sum(
            max(sum(w * new.get(b, b.estimate.probability) for w, b in terms) for terms in exits)
            for exits in self.scenarios
        )


class _Alike:
    """Failing profiles with the same soil, whose failures therefore lie close together."""

    def __init__(self, profiles: Sequence[_Profile], target: float, seed: int) -> None:
        self._profiles, self._target = profiles, target
        likeliest = sorted((b for p in profiles for b in p.live), key=lambda b: b.probability)
        known = {_kind(branch.case): branch for branch in likeliest}
        self._warm_starts = {
            kind: WarmStartEstimator(branch, seed) for kind, branch in known.items()
        }

    def deficit(self, dimension: Dimension) -> float | None:
        """Mend the worst profile, then whichever is the worst after that."""
        worst, *others = self._profiles
        start, step = (0.0, worst.total({})), dimension.first_step
        while True:
            probability = cache(partial(self._probability, worst))
            size = _least_size(probability, self._target, start, step, dimension.most)
            if size is None or not others:
                return size
            compared = self._estimates([worst, *others], size, estimate=False)
            own = max(worst.total(compared), _SETTLED * self._target)
            others = [p for p in others if p.total(compared) > own]
            if not others:
                return size
            worst = max(others, key=lambda profile: profile.total(compared))
            others.remove(worst)
            start = (size, probability(size) * worst.total(compared) / own)
            if start[1] <= _HIGHEST * self._target:
                return size
            step = dimension.first_step * math.log(start[1] / (_AIM * self._target)) / 4

    def _probability(self, profile: _Profile, size: float) -> float:
        return profile.total(self._estimates([profile], size, estimate=True))

    def _estimates(
        self, profiles: Sequence[_Profile], size: float, estimate: bool
    ) -> dict[Branch, float]:
        by_kind: dict[object, dict[Branch, Case]] = defaultdict(dict)
        for profile in profiles:
            for branch, case in zip(profile.live, profile.cases(size), strict=True):
                by_kind[_kind(branch.case)][branch] = case
        found: dict[Branch, float] = {}
        for kind, cases in by_kind.items():
            warm_start, batch = self._warm_starts[kind], list(cases.values())
            if estimate:
                values = warm_start.estimate(batch, _POINTS, _SETTLED * self._target)
            else:
                values = warm_start.compare(batch, _SHARED_POINTS)
            chances = [survival_of(case).chance or 1.0 for case in batch]
            found.update(zip(cases, (values / chances).tolist(), strict=True))
        return found


def _kind(case: Case) -> object:
    """Equal for cases that can share their points. Each profile has its own length of slide."""
    return case.batch_key, _soil(case)


def _soil(case: Case) -> tuple[Value, ...]:
    return tuple(case.values[name] for name in case.variables if name != "retrogression_length")


def _least_size(
    probability: Callable[[float], float],
    target: float,
    failing: tuple[float, float],
    step: float,
    most: float,
) -> float | None:
    """The secant method on β, from a size and its probability. It ends on a size that passes."""

    def margin(value: float) -> float:
        return -float(ndtri(min(max(value, 1e-300), 1 - 1e-12)) - ndtri(_AIM * target))

    low, high, steps = failing[0], math.inf, 0
    last, size = (low, margin(failing[1])), min(low + step, most)
    while True:
        value = probability(size)
        if math.isnan(value) or (size >= most and value > _HIGHEST * target):
            return None
        if _LOWEST * target <= value <= _HIGHEST * target:
            return size
        low, high = (low, size) if value < _AIM * target else (size, high)
        if high - low < _RESOLUTION * most or low >= most:
            return min(high, most)
        now, steps = margin(value), steps + 1
        rise = (now - last[1]) / (size - last[0])
        last, size = (size, now), size - now / rise if rise > 0 else math.inf
        if high == math.inf:
            size = min(size if steps < _SECANT_STEPS else math.inf, 4 * low + step, most)
        elif not low < size < high or steps >= _SECANT_STEPS:
            size = (low + high) / 2
