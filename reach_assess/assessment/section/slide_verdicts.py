"""The verdicts on flow slides: the geometric screen, level 1 and level 2.

After Van der Krogt, Van den Ham and Kok, section 4.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reach_assess.assessment.profile.outcomes import ScenarioOutcome, total
from reach_assess.assessment.profile.slide_exposure import Exposure, NoExposure, loaded_depth
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.summary import MechanismSummary
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.flow_slide.screen import signal_margin
from reach_assess.mechanisms.shape import OUTER_SIDE
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.standards.budgets import SLIDE_SHARE
from reach_assess.standards.verdicts import Verdict, judge, worst

_MATTER = {
    "sand": ("slope_stability", "revetment", "piping"),
    "clay": ("piping", "overflow"),
}
_ROOM_FOR_SLIDES = 0.1
"""Level 1 never allows more than this share of a direct mechanism's target."""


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

    @property
    def verdict(self) -> Verdict:
        """What slides add to the section's own verdict. Level 2 is in the mechanisms already."""
        if not any(o.mechanism.feels_slides for o in self.assessment.outcomes.values()):
            return self.level1
        return Verdict.NO_DATA if self.has_gaps else Verdict.NOT_APPLICABLE

    @property
    def pf(self) -> float | None:
        if self.governing is None or self.probabilistic == Verdict.NO_DATA:
            return None
        return max(self.governing.pf, RESOLUTION)

    @property
    def summary(self) -> MechanismSummary:
        return MechanismSummary(self.level1, self.pf, leaves_slides_out=self.has_gaps)


def judge_slides(assessment: SectionAssessment, settings: FlowSlideSettings) -> SectionSlides:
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

    target = _target(assessment)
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


def _target(assessment: SectionAssessment) -> float:
    norm = assessment.inputs.norm
    assert norm is not None
    by_length = SLIDE_SHARE * norm.lower_limit * assessment.section.length / norm.trajectory_length
    coupled = (name for name, o in assessment.outcomes.items() if o.mechanism.feels_slides)
    return min([by_length, *(_ROOM_FOR_SLIDES * norm.profile_target(name) for name in coupled)])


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
        for profile in outcome.profiles:
            for scenario in profile.scenarios:
                if scenario.slide:
                    outcomes.setdefault(scenario.inputs, {})[name] = scenario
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
