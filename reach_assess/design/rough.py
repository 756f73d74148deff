"""Rough estimates of one mechanism on a section with measures, for the search."""

from dataclasses import replace

from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.judgement import SectionOutcome
from reach_assess.design.options import felt_by
from reach_assess.evidence.measures.reinforcement import reinforce
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.project.settings.design import Measures

_ROUGH_COV = 0.03
_SLIDES_MATTER = 0.02
_DEAR_TRIAL = 10


def worst_profile(outcome: SectionOutcome) -> ProfileOutcome | None:
    return max(
        (p for p in outcome.profiles if not p.no_data_reason),
        key=lambda p: p.pf_judged,
        default=None,
    )


def gaps(outcome: SectionOutcome) -> int:
    return sum(bool(profile.no_data_reason) and not profile.skipped for profile in outcome.profiles)


def _covers(larger: Measures, smaller: Measures) -> bool:
    sizes = zip(vars(larger).values(), vars(smaller).values(), strict=True)
    return all((first or 0) >= (second or 0) for first, second in sizes)


class Rough:
    """One mechanism, on the profiles that have been seen to govern it."""

    def __init__(self, inputs: SectionInputs, outcome: SectionOutcome) -> None:
        self._inputs, self._mechanism = inputs, outcome.mechanism
        self._numbers: set[int] = set()
        self._known: dict[Measures, float] = {}
        self.has_slides, self.trials = False, 0
        self.learn(outcome)
        if worst := worst_profile(outcome):
            self._known[Measures()] = worst.pf_judged

    def learn(self, outcome: SectionOutcome) -> None:
        if (worst := worst_profile(outcome)) is None or outcome.target is None:
            return
        number = outcome.profiles.index(worst)
        slides = self.has_slides or any(
            p.pf_judged - p.pf_intact > _SLIDES_MATTER * min(worst.pf_judged, outcome.target)
            and p.pf_judged - p.pf_intact > self._inputs.negligible(self._mechanism)
            for p in outcome.profiles
        )
        if number not in self._numbers or slides != self.has_slides:
            self._numbers.add(number)
            self.has_slides, self._known = slides, {}

    def probability(self, measures: Measures) -> float:
        felt = self._felt(measures)
        if felt not in self._known:
            self.trials += _DEAR_TRIAL if isinstance(self._mechanism, SearchingMechanism) else 1
            self._known[felt] = self._estimate(felt)
        return self._known[felt]

    def bounds(self, measures: Measures) -> tuple[float, float]:
        """What follows, with no new estimate, from those for larger and for smaller measures."""
        felt = self._felt(measures)
        if felt in self._known:
            return self._known[felt], self._known[felt]
        alike = [
            (other, probability)
            for other, probability in self._known.items()
            if other.crest_level == felt.crest_level and other.fill_ditch == felt.fill_ditch
        ]
        lower = max((p for other, p in alike if _covers(other, felt)), default=0.0)
        upper = min((p for other, p in alike if _covers(felt, other)), default=1.0)
        return min(lower, upper), upper

    def _felt(self, measures: Measures) -> Measures:
        bank = ("bank_protection",) if self.has_slides else ()
        return measures.only(*felt_by(self._mechanism.name), *bank)

    def _estimate(self, measures: Measures) -> float:
        settings = self._inputs.settings
        cov = max(_ROUGH_COV, settings.computation.target_cov)
        rough = replace(
            settings,
            mechanisms=(self._mechanism,),
            computation=settings.computation.model_copy(update={"target_cov": cov}),
            flow_slide=settings.flow_slide if self.has_slides else None,
        )
        chosen = [self._inputs.profiles[number] for number in sorted(self._numbers)]
        inputs = replace(self._inputs, profiles=reinforce(chosen, measures, settings))
        plain = assess_section(replace(inputs, settings=rough), weigh=False)
        outcome = plain.outcomes[self._mechanism.name]
        worst = worst_profile(outcome)
        return 1.0 if worst is None or gaps(outcome) else worst.pf_judged
