"""The rows of `sections` and of each mechanism's layer."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from shapely import MultiLineString

from reach_assess.assessment.profile.semi_probabilistic import semi_probabilistic_columns
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.deficits import deficit_columns
from reach_assess.assessment.section.judgement import SectionOutcome
from reach_assess.assessment.section.slide_verdicts import SectionSlides
from reach_assess.assessment.section.weighing import Weighing
from reach_assess.evidence.measures.reinforcement import measure_notes
from reach_assess.layers.assessment import SECTIONS, mechanism_layer
from reach_assess.layers.table import Row, Table
from reach_assess.mechanisms.base import Mechanism
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import moments
from reach_assess.standards.assembly import independent
from reach_assess.standards.budgets import Norm
from reach_assess.standards.categories import SECTION_CATEGORIES_2017, section_category_2023
from reach_assess.standards.verdicts import DoubtEffect, Status, Verdict, worst
from reach_assess.terrain.quality import Quality

WITHOUT_WAVES = "Height is judged without waves, which often decide it: add overtopping."


def as_multi_line(line: Any) -> MultiLineString:
    return line if isinstance(line, MultiLineString) else MultiLineString([line])


def section_row(assessment: SectionAssessment) -> Row:
    """The columns and the line that every layer of sections starts with."""
    section = assessment.section
    return {
        **assessment.key,
        "start_m": section.start_m,
        "end_m": section.end_m,
        "geometry": as_multi_line(section.line),
    }


def counted(mechanisms: Collection[Mechanism]) -> list[Mechanism]:
    """Those that a sum takes: not one whose failures another has already counted."""
    included = {name for mechanism in mechanisms for name in mechanism.includes}
    return [mechanism for mechanism in mechanisms if mechanism.name not in included]


def norm_level(assessment: SectionAssessment) -> float | None:
    norm, water_level = assessment.inputs.norm, assessment.inputs.water_level
    if norm is None or water_level is None:
        return None
    return float(water_level.distribution.exceeded_with(norm.lower_limit))


def mechanism_table(
    mechanism: Mechanism, assessments: Sequence[SectionAssessment], crs: Any
) -> Table:
    rows = [_mechanism_row(a, a.outcomes[mechanism.name]) for a in assessments]
    return Table.from_rows(mechanism_layer(mechanism), rows, crs)


def _mechanism_row(assessment: SectionAssessment, outcome: SectionOutcome) -> Row:
    row = {
        **section_row(assessment),
        "target_profile": outcome.target,
        "verdict": str(outcome.verdict),
        "note": " ".join(outcome.notes),
        **doubt_columns(outcome.verdict, [(outcome.verdict, outcome.weighing)]),
    }
    governing, norm = outcome.governing, assessment.inputs.norm
    if governing is None or norm is None or outcome.target is None:
        return row
    branch = governing.leading_branch
    level = float(branch.case.water_level.exceeded_with(norm.lower_limit))
    details = branch.case.mechanism.details(branch.case.at_means(), level, norm.lower_limit)
    return {
        **row,
        **{name: np.asarray(value).item() for name, value in details.items()},
        **semi_probabilistic_columns(governing, norm),
        **deficit_columns(assessment, outcome),
        "profile_id": governing.inputs.profile_id,
        "pf_profile": governing.pf,
        "pf_profile_intact": governing.pf_intact,
        "beta_profile": float(reliability_index(min(governing.pf, 1 - RESOLUTION))),
        "pf_section": outcome.pf_section,
        "pf_is_bound": governing.is_bound,
        "cov": governing.error / governing.pf,
        "converged": governing.converged,
        "design_level": None if governing.is_bound else branch.design_level,
        "category": outcome.category,
        "budget_use": governing.pf_judged / outcome.target,
        "pf_profile_prior": (outcome.prior or governing).pf,
        "survived_level": governing.survived_level,
        "p_survival": governing.p_survival,
        "rests_on_survival": outcome.rests_on_survival,
        "pf_best_case": outcome.weighing.pf_best,
        "pf_worst_case": outcome.weighing.pf_worst,
    }


def doubt_columns(verdict: Verdict, parts: Iterable[tuple[Verdict, Weighing]]) -> Row:
    """A doubt decides a whole only if no other part would give it the same verdict."""
    deciding = [weighing.deciding for own, weighing in parts if own == verdict]
    names = dict.fromkeys(each.name for own in deciding if all(deciding) for each in own)
    return {"doubt": ", ".join(names), "status": str(Status.of(verdict, bool(names)))}


def sections_table(
    assessments: Sequence[SectionAssessment], slides: Mapping[str, SectionSlides], crs: Any
) -> Table:
    rows = [_overall_row(a, slides.get(a.section.section_id)) for a in assessments]
    return Table.from_rows(SECTIONS, rows, crs)


def _overall_row(assessment: SectionAssessment, slides: SectionSlides | None) -> Row:
    parts = {name: (each.verdict, each.weighing) for name, each in assessment.outcomes.items()}
    if slides is not None:
        parts["flow_slide"] = (slides.verdict, slides.weighing)
    verdict = worst(own for own, _ in parts.values())
    crests = [
        moments(scenario.values["crest_level"])[0]
        for profile in assessment.inputs.profiles
        for scenario in profile.scenarios
        if "crest_level" in scenario.values
    ]
    row: Row = {
        **section_row(assessment),
        "crest_level": min(crests, default=None),
        "norm_level": norm_level(assessment),
        "verdict": str(verdict),
        "rests_on_survival": verdict == Verdict.PASS
        and any(outcome.rests_on_survival for outcome in assessment.outcomes.values()),
        "note": _overall_note(
            assessment, {n: Status.of(v, bool(w.deciding)) for n, (v, w) in parts.items()}
        ),
        **doubt_columns(verdict, parts.values()),
    }
    if row["status"] == Status.NOT_ASSESSED or assessment.inputs.norm is None:
        return row
    breach = slides.breach.pf if slides and slides.breach else 0.0
    row |= _combined(assessment.outcomes.values(), breach, assessment.inputs.norm)
    return {**row, "category": None} if verdict == Verdict.NO_DATA else row


def _overall_note(assessment: SectionAssessment, verdicts: Mapping[str, Status]) -> str:
    if not verdicts:
        return "Profiles only: nothing was assessed."
    if assessment.inputs.no_data_reason:
        return assessment.inputs.no_data_reason
    notes = [*measure_notes(assessment.inputs.settings.measures.get(assessment.section.section_id))]
    for verdict, words in (
        (Status.FAIL, "Fails on {0}."),
        (Status.FAILS_ON_ASSUMPTION, "Fails, on an assumption, on {0}."),
        (Status.UNDECIDED, "Undecided on {0}."),
        (Status.NOT_ASSESSED, "No data for {0}."),
    ):
        if names := [name for name in verdicts if verdicts[name] == verdict]:
            notes.append(words.format(", ".join(names)))
    outcomes = assessment.outcomes.values()
    notes += [o.notes[0] for o in outcomes if o.verdict == Verdict.NO_DATA][:1]
    if survivors := [o.mechanism.name for o in outcomes if o.rests_on_survival]:
        notes.append(f"Passes through survival on {', '.join(survivors)}.")
    decisions = (each for outcome in outcomes for each in outcome.weighing.decisions)
    if meant := dict.fromkeys(d.name for d in decisions if d.effect == DoubtEffect.CONFIRMED):
        notes.append(f"Rests on your word for {', '.join(meant)}.")
    if "overflow" in verdicts and "overtopping" not in verdicts:
        notes.append(WITHOUT_WAVES)
    if any(p.profile.quality == Quality.WATER_SIDE_DOUBTFUL for p in assessment.inputs.profiles):
        notes.append("Check water_side: the terrain suggests that the water is on the other side.")
    if any(note.startswith("Unconfirmed") for outcome in outcomes for note in outcome.notes):
        notes.append("Rests on unconfirmed constants.")
    return " ".join(notes)


def _combined(outcomes: Collection[SectionOutcome], breach: float, norm: Norm) -> Row:
    known = [o for o in outcomes if o.governing and o.target and o.pf_section is not None]
    use = {
        o.mechanism.name: o.governing.pf_judged / o.target
        for o in known
        if o.governing and o.target
    }
    if not use:
        return {}
    summed = counted([outcome.mechanism for outcome in known])

    def together(of_the_profile: Callable[[SectionOutcome], float | None]) -> float | None:
        """With each mechanism's profile probability in the place of its plain one."""
        chances = {}
        for each in known:
            if (pf := of_the_profile(each)) is None or not each.governing or not each.pf_section:
                return None
            chances[each.mechanism.name] = min(each.pf_section * (pf / each.governing.pf), 1.0)
        return max(independent([breach, *(chances[m.name] for m in summed)]), *chances.values())

    pf = together(lambda each: each.governing.pf if each.governing else None) or 0.0
    if norm.edition == 2023:
        category: str | None = section_category_2023(pf, norm.signal, norm.lower_limit)
    else:
        categories = (outcome.category for outcome in outcomes if outcome.category)
        category = max(categories, key=SECTION_CATEGORIES_2017.index, default=None)
    governing = max(use, key=use.__getitem__)
    return {
        "pf": pf,
        "governing": governing,
        "budget_use": use[governing],
        "category": category,
        "pf_best_case": together(lambda each: each.weighing.pf_best),
        "pf_worst_case": together(lambda each: each.weighing.pf_worst),
    }
