"""The width of berm that a failing inner slope lacks, built as the measure `berm_width` is."""

import math
from collections.abc import Sequence

from scipy.special import ndtri

from reach_assess.assessment.profile.assessment import assess_profiles
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.judgement import SectionOutcome
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.measures.reinforcement import reinforce
from reach_assess.layers.deficits import BERM
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.project.settings.design import Measures

_LOOSER, _AIM, _CLOSE_ENOUGH = 3.0, 0.85, 0.07
"""The berm leaves this share of the target, or a β up to this much higher."""
_RESOLUTION_M = 0.5


def berm_deficit(inputs: SectionInputs, outcome: SectionOutcome) -> float | None:
    """None where no berm will do, as when the outer slope fails, or the slope above the berm."""
    mechanism, target = outcome.mechanism, outcome.target
    assert isinstance(mechanism, SlopeStability) and target is not None
    assessed = [profile for profile in outcome.profiles if not profile.no_data_reason]
    aim = _AIM * (target / mechanism.search_margin - max(map(_beyond_a_berm, assessed)))
    if aim <= 0:
        return None
    inner, estimator = (
        mechanism.model_copy(update={"slopes": "inner"}),
        inputs.estimator_within(_LOOSER),
    )

    def worst(profiles: Sequence[ProfileInputs], width: float) -> tuple[float, ProfileInputs]:
        """How far β is above what is needed."""
        built = reinforce(profiles, Measures(berm_width=width), inputs.settings)
        found = assess_profiles(inner, built, {}, aim, estimator)
        chances = [0.0 if o.skipped else 1.0 if o.no_data_reason else o.pf for o in found]
        return _margin(max(chances), aim), profiles[chances.index(max(chances))]

    everywhere = [
        own
        for own, profile in zip(inputs.profiles, outcome.profiles, strict=True)
        if profile.skipped or not profile.no_data_reason
    ]
    governing = max(assessed, key=lambda profile: profile.pf_judged)
    profile = inputs.profiles[outcome.profiles.index(governing)]
    low = (0.0, min(_margin(governing.pf_intact, aim), -0.01))
    for _ in everywhere:
        high, width = (math.inf, 0.0), low[0] + BERM.first_step * min(max(-low[1], 0.3), 2)
        while high[0] - low[0] > _RESOLUTION_M:
            margin, before = worst([profile], width)[0], low
            low, high = ((width, margin), high) if margin < 0 else (low, (width, margin))
            if 0 <= margin < _CLOSE_ENOUGH:
                break
            if low[0] >= BERM.most:
                return None
            width = _next_width(before, low, high)
        # With this berm another profile may be the weakest.
        margin, other = worst(everywhere, high[0]) if len(everywhere) > 1 else (0.0, profile)
        if margin >= 0 or other is profile:
            break
        low, profile = (high[0], margin), other
    return high[0]


def _beyond_a_berm(profile: ProfileOutcome) -> float:
    inner = sum(
        scenario.inputs.weight * branch.probability
        for scenario in profile.scenarios
        for branch in scenario.intact
        if branch.case.mode == "inner"
    )
    return max(profile.pf_judged - inner, 0.0)


def _margin(probability: float, aim: float) -> float:
    return float(ndtri(aim) - ndtri(min(max(probability, 1e-15), 1 - 1e-6)))


Trial = tuple[float, float]
"""A width, and its margin."""


def _next_width(before: Trial, low: Trial, high: Trial) -> float:
    """The secant on β, aimed a little high so that it tends to end on a width that passes."""
    other = before if math.isinf(high[0]) else high
    rise = (low[1] - other[1]) / (low[0] - other[0])
    step = (_CLOSE_ENOUGH / 2 - low[1]) / rise if rise > 0 else math.inf
    if math.isinf(high[0]):
        return min(low[0] + min(max(step, _RESOLUTION_M), 2 * low[0]), BERM.most)
    return low[0] + min(max(step / (high[0] - low[0]), 0.15), 0.85) * (high[0] - low[0])
