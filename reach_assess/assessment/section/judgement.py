"""From the outcomes of a section's profiles to its verdict on one mechanism."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.slide_exposure import Exposure, Exposures, NoExposure
from reach_assess.assessment.section.weighing import Weighing
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.doubts import DOUBT_TEXTS, DoubtKind
from reach_assess.evidence.inputs import DEFAULT
from reach_assess.mechanisms.base import Mechanism, Reliance
from reach_assess.standards.budgets import Norm
from reach_assess.standards.categories import section_category
from reach_assess.standards.verdicts import DoubtEffect, Verdict, judge
from reach_assess.terrain.quality import Quality

_DOUBT = 3.0
"""Standard errors by which an estimate that has not converged must clear its target."""


@dataclass(frozen=True, eq=False)
class SectionOutcome:
    mechanism: Mechanism
    profiles: tuple[ProfileOutcome, ...]
    verdict: Verdict
    notes: tuple[str, ...]
    target: float | None = None
    governing: ProfileOutcome | None = None
    """None, like `pf_section`, where the section is not assessed. An undecided one has both."""
    pf_section: float | None = None
    category: str | None = None
    weighing: Weighing = field(default_factory=Weighing)
    prior: ProfileOutcome | None = None
    """The weakest profile if nothing were known of the past. None where nothing is."""

    @property
    def rests_on_survival(self) -> bool:
        if self.verdict != Verdict.PASS or self.prior is None or self.target is None:
            return False
        return self.prior.pf_judged > self.target


def with_doubts(outcome: SectionOutcome, weighing: Weighing) -> SectionOutcome:
    verdict = weighing.applied_to(outcome.verdict)
    category = None if verdict == Verdict.NO_DATA else outcome.category
    notes = (*doubt_notes(weighing), *outcome.notes)
    return replace(outcome, verdict=verdict, notes=notes, category=category, weighing=weighing)


def doubt_notes(weighing: Weighing) -> Iterator[str]:
    for decision in weighing.decisions:
        found = f"{decision.profile_id}: {decision.finding}"
        remedy = DOUBT_TEXTS[DoubtKind(decision.kind)].remedy
        if decision.effect == DoubtEffect.CONFIRMED:
            yield f"Rests on your word at {found.rstrip('.')}."
        elif decision.effect == DoubtEffect.UNDECIDED:
            yield f"Undecided at {found} {remedy}"
        else:
            yield f"Fails on an assumption at {found} {remedy}"


def judge_section(
    mechanism: Mechanism,
    profiles: Sequence[ProfileOutcome],
    section_length: float,
    norm: Norm,
    exposures: Exposures,
) -> SectionOutcome:
    """One failing profile fails the section; it passes only if every profile does."""
    target = norm.profile_target(mechanism.name)
    assessed = [profile for profile in profiles if not profile.no_data_reason]
    gaps = [profile for profile in profiles if profile.no_data_reason and not profile.skipped]
    notes = []
    if gaps:
        where = f"{len(gaps)} of {len(profiles)} profiles, such as {gaps[0].inputs.profile_id}"
        notes.append(f"Not assessed on {where}: {gaps[0].no_data_reason}.")
    governing = max(assessed, key=lambda profile: profile.pf_judged, default=None)
    verdict = Verdict.NO_DATA if governing is None else judge(governing.pf_judged, target)
    doubtful = [
        p for p in assessed if not p.converged and not p.pf_judged + _DOUBT * p.error <= target
    ]
    if verdict == Verdict.PASS and doubtful:
        notes.append(
            f"No verdict: the estimate for {doubtful[0].inputs.profile_id} has not converged."
        )
    if governing is None or (verdict == Verdict.PASS and (gaps or doubtful)):
        return SectionOutcome(mechanism, tuple(profiles), Verdict.NO_DATA, tuple(notes), target)

    factor = norm.budgets[mechanism.name].section_factor(section_length)
    pf_section = min(1.0, max(factor * p.pf_intact + p.slide_share for p in assessed))
    if any(profile.skipped for profile in profiles):
        notes.append(f"Estimated on the {len(assessed)} weakest of {len(profiles)} profiles.")
    notes += _result_notes(governing, target)
    notes += assumption_notes(mechanism, governing, exposures)
    category = section_category(norm, mechanism.name, min(governing.pf_judged, 1.0), pf_section)
    return SectionOutcome(
        mechanism, tuple(profiles), verdict, tuple(notes), target, governing, pf_section, category
    )


def _result_notes(governing: ProfileOutcome, target: float) -> Iterator[str]:
    water_level = governing.inputs.evidence.water_level
    assert water_level is not None
    if governing.pf_intact <= target < governing.pf_judged:
        yield "Fails only because of flow slides."
    if (governing.pf <= target) != (governing.pf_judged <= target):
        yield "What slides add is held against the section's share of the budget by length."
    given = governing.leading_branch.case.values
    if "clay_core" in given:
        yield "The core is given as clay, in which this cannot occur."
    elif "toe_drain" in given:
        yield "Counts on a drain in the toe."
    if not governing.converged:
        yield "The estimate has not converged."
    if governing.inputs.profile.quality == Quality.NO_TERRAIN:
        yield "No terrain here: the shape is the one that was given."
    elif governing.inputs.profile.reason:
        yield f"Governing profile: {governing.inputs.profile.reason.rstrip('.')}."
    if governing.is_bound:
        yield "Too small to resolve: the probability is an upper bound."
    elif water_level.tabulated is not None:
        level, (lowest, highest) = governing.leading_branch.design_level, water_level.tabulated
        if level <= highest:  # Failure begins below its typical level.
            probability = governing.leading_branch.estimate.probability
            level = min(level, float(water_level.distribution.exceeded_with(probability)))
        if not lowest <= level <= highest:
            yield (
                f"Rests on the extension of the water-level table: failure is at about "
                f"{level:.2f} m, and the table runs from {lowest:.2f} to {highest:.2f} m."
            )


def assumption_notes(
    mechanism: Mechanism, governing: ProfileOutcome, exposures: Exposures
) -> list[str]:
    notes = list(_slide_notes(exposures)) if mechanism.feels_slides else []
    if unconfirmed := _unconfirmed(mechanism, governing, exposures):
        notes.append(f"Unconfirmed: {', '.join(unconfirmed)}.")
    return notes


def _slide_notes(exposures: Exposures) -> Iterator[str]:
    for exposure in exposures.values():
        if isinstance(exposure, NoExposure) and exposure.verdict == Verdict.NO_DATA:
            yield f"Leaves flow slides out: {exposure.reason}."
            return


def _unconfirmed(
    mechanism: Mechanism, governing: ProfileOutcome, exposures: Exposures
) -> list[str]:
    items = list(mechanism.unconfirmed())
    has_core = Reliance.CORE in mechanism.relies_on()
    if has_core and "daily_water_level" in governing.leading_branch.case.values:
        items.append("the rule for a core that starts wet")
    for scenario in governing.scenarios:
        exposure = exposures.get(scenario.inputs)
        if scenario.slide and isinstance(exposure, Exposure):
            items += exposure.unconfirmed
        marked = (
            scenario.inputs.origin(n).partition(" (unconfirmed)") for n in scenario.case.values
        )
        items += [source for source, mark, _ in marked if mark]
        items += [
            f"default {name}"
            for name in (scenario.slide or scenario.intact)[0].case.values
            if CATALOGUE[name].unconfirmed and scenario.inputs.origin(name) == DEFAULT
        ]
    return list(dict.fromkeys(items))
