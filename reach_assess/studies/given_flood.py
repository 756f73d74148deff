"""The probability that each section fails under one given flood."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from reach_assess.arrays import Array
from reach_assess.assessment.execution.provenance import messages_table, run_info_table
from reach_assess.assessment.profile.assessment import assess_profiles
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.profile.slide_exposure import Exposure, Exposures, find_exposures
from reach_assess.assessment.rows.sections import as_multi_line, counted
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.assessment.section.judgement import assumption_notes
from reach_assess.layers.assessment import END, RUN_INFO, START
from reach_assess.layers.table import Row, Table
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.flood_wave import FloodMechanism, Hydrograph
from reach_assess.problems import Problem
from reach_assess.reliability.distributions import Distribution
from reach_assess.schema import NOTE, REACH_ID, SECTION_ID, Column, Layer
from reach_assess.standards.assembly import independent
from reach_assess.studies.selection import Selection

SMALLEST = 1e-9
"""A smaller probability is given as this bound."""
_TARGET_COV = 0.03
"""Each sample now either fails or holds, which takes far more of them for the same error."""
_NEGLIGIBLE = 1e-6
_USUAL_CHANCES = (1e-9, 0.99)


def flood_layer(mechanisms: Sequence[Mechanism | type[Mechanism]]) -> Layer:
    meaning = f"In this flood, with the section's length factor; {SMALLEST:g} is an upper bound."
    columns = (
        *(REACH_ID, SECTION_ID, START, END),
        Column("peak_level", "real", "Peak of the flood (m)", "Top van het hoogwater (m)"),
        Column("pf", "probability", "Failure probability", "Faalkans", "In this flood."),
        Column("governing", "text", "Likeliest mechanism", "Waarschijnlijkste faalmechanisme"),
        *(
            Column(f"pf_{m.name}", "probability", m.label, m.dutch_label, meaning)
            for m in mechanisms
        ),
        NOTE,
    )
    return Layer(
        "flood", "One flood", "Eén hoogwater", "a section", "MultiLineString", columns, "pf"
    )


@dataclass(frozen=True)
class _CertainPeak(Distribution):
    """Failure is judged against `peak`. How rare a level is, for the wind, follows `climate`."""

    peak: float
    climate: Distribution

    def from_standard_normal(self, u: Array) -> Array:
        return self.climate.from_standard_normal(u)

    def to_standard_normal(self, x: ArrayLike) -> Array:
        return self.climate.to_standard_normal(x)

    def log_cdf(self, x: Array) -> Array:
        return np.where(x <= self.peak, -np.inf, np.where(np.isnan(x), np.nan, 0.0))


def flood_tables(
    selection: Selection,
    flood: Hydrograph,
    return_period: float | None,
    warnings: list[Problem],
    progress: Callable[[int, int], None] | None = None,
) -> Iterator[Table]:
    """The layer `flood`, and what a result says of itself. Adds its own doubts to `warnings`."""
    project = selection.project
    layer, rows, unusual = flood_layer(project.settings.mechanisms), [], 0
    for inputs in selection.inputs(progress):
        rows.append(flood_row(inputs, flood, return_period))
        if inputs.water_level is not None and return_period is None:
            chance = inputs.water_level.distribution.exceedance(flood.peak)
            unusual += not _USUAL_CHANCES[0] < chance < _USUAL_CHANCES[1]
    if unusual:
        cause = (
            f"At {unusual} section(s) the peak of {flood.peak:g} m lies far outside the project's "
            "water levels. Check its datum and unit, or give a return period."
        )
        warnings.append(Problem("", "hydrograph", cause))
    yield Table.from_rows(layer, rows, project.layout.crs)
    yield messages_table(warnings)
    yield run_info_table(project)
    facts = {
        "hydrograph": json.dumps({"days": flood.days, "levels": flood.levels}),
        "return_period": "" if return_period is None else f"{return_period:g}",
    }
    yield Table.from_rows(RUN_INFO, [{"key": key, "value": text} for key, text in facts.items()])


def flood_row(inputs: SectionInputs, flood: Hydrograph, return_period: float | None = None) -> Row:
    """With a `return_period`, the flood is moved to the section's own level of that period."""
    section = inputs.section
    row: Row = {
        "reach_id": section.reach_id,
        "section_id": section.section_id,
        "start_m": section.start_m,
        "end_m": section.end_m,
        "geometry": as_multi_line(section.line),
    }
    if inputs.no_data_reason or inputs.water_level is None:
        return {**row, "note": inputs.no_data_reason}
    climate = inputs.water_level.distribution
    peak = flood.peak
    if return_period is not None:
        peak = float(climate.exceeded_with(-np.expm1(-1 / return_period)))
    load, exposures = _CertainPeak(peak, climate), _exposures_during_flood(inputs)
    accuracy = replace(inputs.settings.computation.accuracy, target_cov=_TARGET_COV)
    estimator = partial(estimate_cases, accuracy=accuracy)
    found, notes = {}, []
    for mechanism in inputs.settings.mechanisms:
        loaded = mechanism.under(flood) if isinstance(mechanism, FloodMechanism) else mechanism
        profiles = assess_profiles(loaded, inputs.profiles, exposures, _NEGLIGIBLE, estimator, load)
        probability, note = _section_probability(mechanism, profiles, inputs, exposures)
        notes.append(note)
        if probability is not None:
            found[mechanism.name] = probability
    row |= {f"pf_{name}": probability for name, probability in found.items()}
    if len(found) == len(inputs.settings.mechanisms):
        summed = independent(found[m.name] for m in counted(inputs.settings.mechanisms))
        row["pf"] = max(summed, *found.values())
        if max(found.values()) > SMALLEST:
            row["governing"] = max(found, key=found.__getitem__)
    return {**row, "peak_level": peak, "note": " ".join(filter(None, notes))}


def _exposures_during_flood(inputs: SectionInputs) -> Exposures:
    """A slide counts if it came within the repair time before the flood."""
    settings = inputs.settings
    if settings.flow_slide is None:
        return {}
    length, seed = inputs.section.length, settings.computation.seed
    exposures = dict(find_exposures(inputs.profiles, length, settings.flow_slide, seed))
    for scenario, exposure in exposures.items():
        if isinstance(exposure, Exposure):
            unrepaired = -np.expm1(-exposure.frequency * length / 1000 * exposure.repair_years)
            exposures[scenario] = replace(exposure, probability=unrepaired, repair_years=1.0)
    return exposures


def _section_probability(
    mechanism: Mechanism,
    profiles: Sequence[ProfileOutcome],
    inputs: SectionInputs,
    exposures: Exposures,
) -> tuple[float | None, str]:
    assert inputs.norm is not None
    factor = inputs.norm.budgets[mechanism.name].section_factor(inputs.section.length)
    assessed = [profile for profile in profiles if not profile.no_data_reason]
    highest = max((1 - (1 - p.pf_intact) ** factor + p.slide_share for p in assessed), default=0)
    probability = min(max(highest, SMALLEST), 1.0)
    if gaps := [profile for profile in profiles if profile.no_data_reason and not profile.skipped]:
        note = f"{mechanism.label} is not assessed on {len(gaps)} of {len(profiles)} profiles"
        at_least = f"; the others give {probability:.2g}" if assessed else ""
        return None, f"{note} ({gaps[0].no_data_reason}){at_least}."
    governing = max(assessed, key=lambda profile: profile.pf)
    notes = [] if governing.converged else ["The estimate has not converged."]
    notes += assumption_notes(mechanism, governing, exposures)
    return float(probability), f"{mechanism.label}: {' '.join(notes)}" if notes else ""
