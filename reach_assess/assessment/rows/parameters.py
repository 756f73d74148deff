"""The rows of `parameters`: what was used on each governing profile, and its origin."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from reach_assess.assessment.profile.branching import slide_case
from reach_assess.assessment.profile.outcomes import WATER_LEVEL, ScenarioOutcome
from reach_assess.assessment.profile.slide_exposure import Exposure
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.catalogue import CATALOGUE
from reach_assess.evidence.inputs import DEFAULT, ProfileInputs
from reach_assess.layers.assessment import PARAMETERS
from reach_assess.layers.table import Row, Table
from reach_assess.project.settings.distributions import describe
from reach_assess.reliability.tabulated import Tabulated
from reach_assess.reliability.values import Value, as_distribution, moments


def parameters_table(assessments: Sequence[SectionAssessment]) -> Table:
    rows = [
        {
            "section_id": assessment.section.section_id,
            "mechanism": name,
            "profile_id": outcome.governing.inputs.profile_id,
            "scenario": scenario.inputs.name,
            "scenario_weight": scenario.inputs.weight,
            "parameter": parameter,
            "unit": "m" if parameter == WATER_LEVEL else CATALOGUE[parameter].unit,
            "origin": origin,
            **_value_columns(value),
        }
        for assessment in assessments
        for name, outcome in assessment.outcomes.items()
        if outcome.governing is not None
        for scenario in outcome.governing.scenarios
        for parameter, value, origin in _used(assessment, outcome.governing.inputs, scenario)
    ]
    return Table.from_rows(PARAMETERS, rows)


def _used(
    assessment: SectionAssessment, profile: ProfileInputs, scenario: ScenarioOutcome
) -> Iterator[tuple[str, Value, str]]:
    inputs, water_level = scenario.inputs, profile.evidence.water_level
    assert water_level is not None
    yield WATER_LEVEL, water_level.distribution, water_level.origin
    exposure = assessment.exposures.get(inputs)
    values = dict(scenario.case.values)
    if scenario.slide and isinstance(exposure, Exposure):
        values = dict(slide_case(scenario.case, inputs, exposure).values)
        del values["retrogression_length"]
        frequency_origin = inputs.given.get("slide_frequency", "formula (unconfirmed)")
        length_origin = inputs.given.get("retrogression_length", "area balance (unconfirmed)")
        yield "slide_frequency", exposure.frequency, frequency_origin
        yield "retrogression_length", exposure.length, length_origin
    for name, value in values.items():
        origin, parameter = inputs.origin(name), CATALOGUE[name]
        if origin == DEFAULT:
            origin = (
                f"default{' (unconfirmed)' if parameter.unconfirmed else ''}: {parameter.source}"
            )
        yield name, value, origin


@lru_cache(maxsize=512)
def _value_columns(value: Value) -> Row:
    mean, sd = moments(value)
    text = "tabulated" if isinstance(value, Tabulated) else describe(as_distribution(value))
    return {"distribution": text, "mean": mean, "sd": sd}
