"""The rows of `sections` and of each mechanism's layer."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from shapely import MultiLineString

from reach_assess.assessment.profile.outcomes import SectionOutcome
from reach_assess.assessment.profile.semi_probabilistic import semi_probabilistic_columns
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.deficits import deficit_columns
from reach_assess.evidence.reinforcement import measure_notes
from reach_assess.layers.assessment import SECTIONS, mechanism_layer
from reach_assess.layers.table import Row, Table
from reach_assess.mechanisms.base import Mechanism
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import moments
from reach_assess.standards.assembly import independent
from reach_assess.standards.budgets import Norm
from reach_assess.standards.categories import SECTION_CATEGORIES_2017, section_category_2023
from reach_assess.standards.verdicts import Verdict, worst
from reach_assess.terrain.quality import Quality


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
    }
    governing, norm, level = outcome.governing, assessment.inputs.norm, norm_level(assessment)
    if governing is None or norm is None or level is None:
        return row
    branch = governing.leading_branch
    details = branch.case.mechanism.details(branch.case.at_means(), level, norm.lower_limit)
    return {
        **row,
        **{name: np.asarray(value).item() for name, value in details.items()},
        **semi_probabilistic_columns(governing, level, norm.lower_limit),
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
    }


def sections_table(
    assessments: Sequence[SectionAssessment], slide_verdicts: Mapping[str, Verdict], crs: Any
) -> Table:
    rows = [_overall_row(a, slide_verdicts.get(a.section.section_id)) for a in assessments]
    return Table.from_rows(SECTIONS, rows, crs)


def _overall_row(assessment: SectionAssessment, slide_verdict: Verdict | None) -> Row:
    verdicts = {name: outcome.verdict for name, outcome in assessment.outcomes.items()}
    if slide_verdict is not None:
        verdicts["flow_slide"] = slide_verdict
    verdict = worst(verdicts.values())
    crests = [
        moments(scenario.values["crest_level"])[0]
        for profile in assessment.inputs.profiles
        for scenario in profile.scenarios
        if "crest_level" in scenario.values
    ]
    row = {
        **section_row(assessment),
        "crest_level": min(crests, default=None),
        "norm_level": norm_level(assessment),
        "verdict": str(verdict),
        "note": _overall_note(assessment, verdicts),
    }
    if verdict == Verdict.NO_DATA or assessment.inputs.norm is None:
        return row
    return {**row, **_combined(assessment.outcomes.values(), assessment.inputs.norm)}


def _overall_note(assessment: SectionAssessment, verdicts: Mapping[str, Verdict]) -> str:
    if not verdicts:
        return "Profiles only: nothing was assessed."
    if assessment.inputs.no_data_reason:
        return assessment.inputs.no_data_reason
    notes = [*measure_notes(assessment.inputs.settings.measures.get(assessment.section.section_id))]
    for verdict, words in ((Verdict.FAIL, "Fails on"), (Verdict.NO_DATA, "No data for")):
        if names := [name for name in verdicts if verdicts[name] == verdict]:
            notes.append(f"{words} {', '.join(names)}.")
    outcomes = assessment.outcomes.values()
    notes += [o.notes[0] for o in outcomes if o.verdict == Verdict.NO_DATA][:1]
    if any(p.profile.quality == Quality.WATER_SIDE_DOUBTFUL for p in assessment.inputs.profiles):
        notes.append("Check water_side: the terrain suggests that the water is on the other side.")
    if any(note.startswith("Unconfirmed") for outcome in outcomes for note in outcome.notes):
        notes.append("Rests on unconfirmed constants.")
    return " ".join(notes)


def _combined(outcomes: Collection[SectionOutcome], norm: Norm) -> Row:
    probabilities = {o.mechanism.name: o.pf_section for o in outcomes if o.pf_section is not None}
    use = {
        o.mechanism.name: o.governing.pf / o.target for o in outcomes if o.governing and o.target
    }
    if not use:
        return {}
    summed = counted([o.mechanism for o in outcomes if o.mechanism.name in probabilities])
    pf = max(independent(probabilities[m.name] for m in summed), *probabilities.values())
    if norm.edition == 2023:
        category = section_category_2023(pf, norm.signal, norm.lower_limit)
    else:
        category = max(
            (o.category for o in outcomes if o.category), key=SECTION_CATEGORIES_2017.index
        )
    governing = max(use, key=use.__getitem__)
    return {"pf": pf, "governing": governing, "budget_use": use[governing], "category": category}
