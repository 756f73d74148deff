"""The verdicts on flow slides: the geometric screen, level 1 and level 2.

After Van der Krogt, Van den Ham and Kok, section 4.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.assessment.profile.outcomes import ScenarioOutcome, total
from reach_assess.assessment.profile.slide_exposure import (
    Exposure,
    Exposures,
    NoExposure,
    has_gaps,
    loaded_depth,
)
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.judgement import doubt_notes
from reach_assess.assessment.section.readings import SLIDE_CONCERNS
from reach_assess.assessment.section.slide_breach import SlideBreach, judge_breach
from reach_assess.assessment.section.summary import MechanismSummary
from reach_assess.assessment.section.weighing import UNBOUNDED, Balance, Score, Weighing
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.flow_slide.screen import signal_margin
from reach_assess.mechanisms.shape import OUTER_SIDE
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.standards.budgets import SLIDE_SHARE, Norm
from reach_assess.standards.verdicts import DoubtEffect, Verdict, judge, worst

_MATTER = {
    "sand": ("slope_stability", "revetment", "piping"),
    "clay": ("piping", "overflow"),
}


@dataclass(frozen=True, eq=False)
class ScenarioSlides:
    """Level 1 on one scenario of one profile."""

    inputs: ScenarioInputs
    exposure: Exposure
    critical_length: float
    governing: str
    harmless_length: float
    """The critical length of the semi-probabilistic form."""

    def probability(self, length: float) -> float:
        """Of a slide in the section that reaches `length`."""
        reaching = self.exposure.length_distribution.exceedance(np.nextafter(length, -np.inf))
        return self.exposure.probability * float(reaching)


@dataclass(frozen=True, eq=False)
class ProfileSlides:
    inputs: ProfileInputs
    scenarios: tuple[ScenarioSlides, ...]

    @property
    def pf(self) -> float:
        return sum(s.inputs.weight * s.probability(s.critical_length) for s in self.scenarios)

    @property
    def leading(self) -> ScenarioSlides:
        return max(self.scenarios, key=lambda s: s.inputs.weight * s.probability(s.critical_length))


@dataclass(frozen=True, eq=False)
class SectionSlides:
    assessment: SectionAssessment
    screen: Verdict
    probabilistic: Verdict
    semi_probabilistic: Verdict
    level1: Verdict
    level2: Verdict
    notes: tuple[str, ...]
    has_gaps: bool
    profiles: tuple[ProfileSlides, ...] = ()
    governing: ProfileSlides | None = None
    target: float | None = None
    screen_margin: float | None = None
    design_length: float | None = None
    harmless_length: float | None = None
    breach: SlideBreach | None = None
    weighing: Weighing = field(default_factory=Weighing)
    """The doubts about `verdict`."""

    @property
    def verdict(self) -> Verdict:
        """What slides add to the section's own verdict. Level 2 is in the mechanisms already."""
        if not self.assessment.outcomes:
            return self.level1
        if self.breach is not None and self.breach.verdict != Verdict.PASS:
            return self.breach.verdict
        return Verdict.NO_DATA if self.has_gaps else Verdict.NOT_APPLICABLE

    @property
    def pf(self) -> float | None:
        if self.governing is None or self.probabilistic == Verdict.NO_DATA:
            return None
        return max(self.governing.pf, RESOLUTION)

    @property
    def summary(self) -> MechanismSummary:
        return MechanismSummary(
            self.level1,
            self.pf,
            slide_share=self.breach.pf if self.breach else 0.0,
            leaves_slides_out=self.has_gaps or self.verdict == Verdict.NO_DATA,
            decisions=self.weighing.decisions,
        )


def judge_slides(assessment: SectionAssessment, settings: FlowSlideSettings) -> SectionSlides:
    slides = _in_the_plain_reading(assessment, settings)
    if slides.level1 == Verdict.NO_DATA and slides.governing is None:
        return slides
    level2, breach, weighing = slides.level2, judge_breach(assessment), Weighing()
    notes = list(slides.notes)
    if not assessment.outcomes and slides.level1 != Verdict.NO_DATA:
        weighing = _weighed_alone(assessment, settings, slides.level1)
    if breach is not None:
        weighing = breach.weighing
        if breach.verdict != Verdict.PASS:
            level2 = worst([level2, breach.verdict])
        if breach.verdict == Verdict.FAIL:
            notes.insert(0, "Slides take the crest too often for the budget of height.")
        elif breach.verdict == Verdict.NO_DATA and not weighing.deciding:
            notes.insert(0, "Slides may take the crest, and the dike's shape is not known.")
    weighings = (weighing, *(outcome.weighing for outcome in assessment.outcomes.values()))
    level1 = slides.level1
    if level1 != Verdict.FAIL and any(
        decision.effect == DoubtEffect.UNDECIDED
        and (not assessment.outcomes or decision.parameter in SLIDE_CONCERNS)
        for each in weighings
        for decision in each.decisions
    ):
        level1 = Verdict.NO_DATA
    notes = [*doubt_notes(weighing), *notes]
    return replace(
        slides, level1=level1, level2=level2, notes=tuple(notes), breach=breach, weighing=weighing
    )


def _in_the_plain_reading(
    assessment: SectionAssessment, settings: FlowSlideSettings
) -> SectionSlides:
    absent = [e for e in assessment.exposures.values() if isinstance(e, NoExposure)]
    gaps = [exposure for exposure in absent if exposure.verdict == Verdict.NO_DATA]
    profiles = tuple(_profiles(assessment, settings))
    if not profiles:
        verdict = worst(exposure.verdict for exposure in absent)
        reason = assessment.inputs.no_data_reason or f"{(gaps or absent)[0].reason.capitalize()}."
        no_data = verdict == Verdict.NO_DATA
        return SectionSlides(
            assessment, verdict, verdict, verdict, verdict, verdict, (reason,), no_data
        )

    def with_gaps(verdict: Verdict) -> Verdict:
        return worst([verdict, *(gap.verdict for gap in gaps)])

    assert assessment.inputs.norm is not None
    target = _target(assessment, assessment.inputs.norm)
    governing = max(profiles, key=lambda profile: profile.pf)
    scenarios = [scenario for profile in profiles for scenario in profile.scenarios]
    margins = [_screen_margin(scenario) for scenario in scenarios]
    margin = min((m for m in margins if m is not None), default=None)
    screen = Verdict.FAIL if margin is not None and margin < 0 else Verdict.PASS
    screen = with_gaps(worst([screen, Verdict.NO_DATA]) if None in margins else screen)
    tightest = max(scenarios, key=lambda s: s.probability(s.harmless_length))
    probabilistic = with_gaps(judge(governing.pf, target))
    semi = with_gaps(judge(tightest.probability(tightest.harmless_length), target))
    coupled = [o.verdict for o in assessment.outcomes.values() if o.mechanism.feels_slides]
    return SectionSlides(
        assessment,
        screen,
        probabilistic,
        semi,
        probabilistic if settings.level1 == "probabilistic" else semi,
        with_gaps(worst(coupled)),
        tuple(_notes(assessment, governing.leading, gaps)),
        bool(gaps),
        profiles,
        governing,
        target,
        margin,
        _design_length(tightest.exposure, target),
        tightest.harmless_length,
    )


def _notes(
    assessment: SectionAssessment, leading: ScenarioSlides, gaps: list[NoExposure]
) -> Iterator[str]:
    exposure = leading.exposure
    if leading.governing not in assessment.outcomes:
        yield f"{leading.governing} was not run, so level 1 allows no slide that it would feel."
    if gaps:
        yield f"Not assessed on part of the section: {gaps[0].reason}."
    if exposure.invalid_share and exposure.invalid_share > 0.05:
        yield (
            f"{exposure.invalid_share:.0%} of the samples break the area balance's conditions, "
            "and count as long slides."
        )
    if exposure.unconfirmed:
        yield f"Unconfirmed: {', '.join(exposure.unconfirmed)}."


def _target(assessment: SectionAssessment, norm: Norm) -> float:
    """The section's share by length. It is never more than that of a direct mechanism."""
    share = min([SLIDE_SHARE, *(norm.budgets[name].share for name in assessment.outcomes)])
    return share * norm.lower_limit * assessment.section.length / norm.trajectory_length


def _weighed_alone(
    assessment: SectionAssessment, settings: FlowSlideSettings, verdict: Verdict
) -> Weighing:
    """The doubts about level 1, where that gives the verdict."""

    def scores(profiles: Sequence[ProfileInputs], exposures: Exposures) -> list[Score]:
        inputs = replace(assessment.inputs, profiles=tuple(profiles))
        found = {p.inputs: p for p in _profiles(SectionAssessment(inputs, {}, exposures), settings)}
        chances = [found[each].pf if each in found else 0.0 for each in profiles]
        return [Score(pf, lambda norm, pf=pf: pf / _target(assessment, norm)) for pf in chances]  # type: ignore[misc]

    def scorer(readings: Sequence[ProfileInputs]) -> list[Score]:
        readings = assessment.inputs.with_measures(readings)
        exposures = assessment.inputs.exposures_of(readings)
        return [UNBOUNDED] * len(readings) if has_gaps(exposures) else scores(readings, exposures)

    own = assessment.inputs.profiles
    plain = dict(zip(own, scores(own, assessment.exposures), strict=True))
    balance = Balance(plain, SLIDE_CONCERNS, scorer)
    return balance.of_a_failure() if verdict == Verdict.FAIL else balance.of_a_pass()


def _design_length(exposure: Exposure, target: float) -> float:
    """The retrogression length that is exceeded just as often as the target allows."""
    if exposure.probability <= target:
        return 0.0
    return float(exposure.length_distribution.exceeded_with(target / exposure.probability))


def _screen_margin(scenario: ScenarioSlides) -> float | None:
    inputs, bank = scenario.inputs, scenario.exposure.bank
    if bank is None or inputs.missing(("outer_height", "outer_slope")):
        return None
    return signal_margin(
        bank,
        inputs.mean("foreland_width"),
        max(inputs.mean("influence_width"), inputs.mean("entry_distance")),
        inputs.mean("bank_protection_width"),
        loaded_depth(inputs),
    )


def _profiles(
    assessment: SectionAssessment, settings: FlowSlideSettings
) -> Iterator[ProfileSlides]:
    outcomes: dict[ScenarioInputs, dict[str, ScenarioOutcome]] = {}
    for name, outcome in assessment.outcomes.items():
        for on_the_line, profile in zip(assessment.inputs.profiles, outcome.profiles, strict=False):
            for scenario in profile.scenarios:
                if scenario.slide:
                    # On another soil than the line's, it counts for each of the line's scenarios.
                    own = on_the_line.scenarios
                    for key in [scenario.inputs] if scenario.inputs in own else own:
                        known = outcomes.setdefault(key, {}).setdefault(name, scenario)
                        outcomes[key][name] = max(known, scenario, key=lambda s: total(s.slide))
    for inputs in assessment.inputs.profiles:
        scenarios = tuple(
            _level1(scenario, exposure, outcomes.get(scenario, {}), _MATTER[settings.dike_type])
            for scenario in inputs.scenarios
            if isinstance(exposure := assessment.exposures.get(scenario), Exposure)
        )
        if scenarios:
            yield ProfileSlides(inputs, scenarios)


def _level1(
    inputs: ScenarioInputs,
    exposure: Exposure,
    outcomes: Mapping[str, ScenarioOutcome],
    matter: tuple[str, ...],
) -> ScenarioSlides:
    harmless = {name: first_harm(name, inputs) for name in matter}
    lengths = {name: length for name, length in harmless.items() if name not in outcomes}
    for name, outcome in outcomes.items():
        # No longer than the length that is reached as often as a slide makes this mechanism
        # fail. That keeps level 1 the stricter, whether or not the mechanism is one that matters.
        added = max(total(outcome.slide), RESOLUTION)
        lengths[name] = float(exposure.length_distribution.exceeded_with(added))
        if added == RESOLUTION:  # Not even the longest slide that can occur harms it.
            lengths[name] = max(math.nextafter(lengths[name], math.inf), first_harm(name, inputs))
        elif name in matter:
            lengths[name] = min(lengths[name], _design_point_length(outcome))
    governing = min(lengths, key=lengths.__getitem__)
    critical = max(lengths[governing], 0.0)
    return ScenarioSlides(inputs, exposure, critical, governing, min(critical, *harmless.values()))


def _design_point_length(outcome: ScenarioOutcome) -> float:
    branch = max(outcome.slide, key=lambda branch: branch.probability)
    length = branch.case.values["retrogression_length"]
    if isinstance(length, float):
        return length
    u = branch.estimate.centre[branch.case.variables.index("retrogression_length")]
    return float(length.from_standard_normal(np.asarray(u)))


def first_harm(mechanism: str, inputs: ScenarioInputs) -> float:
    """The retrogression length at which a mechanism begins to feel a slide."""
    foreland = inputs.mean("foreland_width")
    if mechanism == "piping":
        return max(foreland - inputs.mean("entry_distance"), 0.0)
    if mechanism == "slope_stability":
        return max(foreland - inputs.mean("influence_width"), 0.0)
    if mechanism == "overflow" and not inputs.missing((*OUTER_SIDE, "crest_width")):
        height, slope, berm = (inputs.mean(name) for name in OUTER_SIDE)
        return foreland + height * slope + berm + inputs.mean("crest_width")
    return foreland
