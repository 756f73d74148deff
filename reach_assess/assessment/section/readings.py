"""Puts the readings of a section's doubts through one mechanism."""

from collections.abc import Callable, Collection, Iterator, Sequence

from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.slide_exposure import Exposures, has_gaps
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.weighing import UNBOUNDED, Score, Scorer
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.seepage_path import FORELAND_MEASURES
from reach_assess.evidence.cross_section import SHAPE
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.model import PointKind

SLIDE_CONCERNS = frozenset(
    {Reliance.ANYTHING, "foreland_width", "channel_depth", "channel_slope", *SHAPE}
)
_STANDARD_ERRORS = 3.0


def concerns_of(mechanism: Mechanism, inputs: SectionInputs) -> set[str]:
    """All that a doubt must touch to matter to this mechanism here."""
    concerns = {Reliance.ANYTHING, *mechanism.relies_on()}
    soils = (each for profile in inputs.profiles for each in profile.with_all_soils())
    for given in {frozenset(scenario.given) for each in soils for scenario in each.scenarios}:
        concerns.update(mechanism.parameters(given))
    if inputs.settings.flow_slide is not None and mechanism.feels_slides:
        concerns |= SLIDE_CONCERNS
    if (measures := inputs.measures) and (
        measures.outer_slope or (measures.foreland_cover and Reliance.EXITS in concerns)
    ):
        concerns.add(FORELAND_MEASURES)
    return concerns


def score_of(outcome: ProfileOutcome, mechanism: Mechanism) -> Score:
    if outcome.skipped:
        return Score(0.0, lambda norm: 0.0)
    if outcome.no_data_reason:
        return UNBOUNDED
    error = 0.0 if outcome.converged else _STANDARD_ERRORS * outcome.error

    factor = outcome.inputs.evidence.probability_factor

    def budget_use(norm: Norm) -> float:
        judged = factor * outcome.pf_judged_by(norm, mechanism.name) + error
        return judged / norm.profile_target(mechanism.name)

    point, transect = outcome.leading_scenario.exit, outcome.inputs.profile.ground.transect
    return Score(
        min(factor * outcome.pf, 1.0),
        budget_use,
        transect.place(point.offset, point.beside) if point else None,
    )


def search_doubts(
    outcome: ProfileOutcome, mechanism: Mechanism, target: float, concerns: Collection[str]
) -> Iterator[Doubt]:
    """For a profile that passes. It can decide only a close pass, or beside another doubt."""
    if (margin := mechanism.search_margin) == 1:
        return
    is_close = not outcome.no_data_reason and margin * outcome.pf_judged > target
    if is_close or any(not each.concerns.isdisjoint(concerns) for each in outcome.inputs.doubts):
        yield Doubt(
            DoubtKind.CLOSE_TO_THE_TARGET,
            f"Other slip planes may make the probability {margin - 1:.0%} higher.",
            frozenset({Reliance.ANYTHING}),
            outcome.inputs.place_of(PointKind.INNER_TOE),
            lambda evidence: evidence.read(probability_factor=margin),
        )


def outcome_scorer(
    mechanism: Mechanism,
    inputs: SectionInputs,
    plain_exposures: Exposures,
    assess: Callable[[Sequence[ProfileInputs], Exposures], list[ProfileOutcome]],
) -> Scorer:
    def scores(readings: Sequence[ProfileInputs]) -> list[Score]:
        readings = inputs.with_measures(readings)
        exposures = inputs.exposures_of(readings)
        if mechanism.feels_slides and has_gaps(exposures) and not has_gaps(plain_exposures):
            return [UNBOUNDED] * len(readings)  # A bank has appeared whose slides are unknown.
        return [score_of(outcome, mechanism) for outcome in assess(readings, exposures)]

    return scores
