"""The rows of `boils`."""

from collections.abc import Iterator, Sequence
from typing import Any

from shapely import Point

from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.assessment.section.history import Explanation, explained
from reach_assess.layers.boils import BOILS
from reach_assess.layers.table import Row, Table
from reach_assess.mechanisms.piping.mechanism import Piping


def boils_table(assessments: Sequence[SectionAssessment], crs: Any) -> Table:
    return Table.from_rows(BOILS, [row for each in assessments for row in _rows(each)], crs)


def _rows(assessment: SectionAssessment) -> Iterator[Row]:
    inputs, outcome = assessment.inputs, assessment.outcomes.get(Piping.name)
    for found in explained(inputs.boils, inputs.profiles, outcome.mechanism if outcome else None):
        boil = found.boil
        yield {
            **assessment.key,
            "profile_id": found.profile and found.profile.profile_id,
            "chainage_m": boil.chainage_m,
            "distance_m": boil.distance_m,
            "kind": boil.kind,
            "year": boil.year,
            "level": found.level,
            "p_uplift": found.p_uplift,
            "agreement": _agreement(found),
            "geometry": Point(boil.place.real, boil.place.imag),
        }


def _agreement(found: Explanation) -> str:
    if found.boil.is_only_seepage:
        return "seepage_only"
    if found.p_uplift is None:
        return "not_assessed"
    return "unexplained" if found.contradicts else "explained"
