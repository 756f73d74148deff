"""The `influence` table: how much each uncertain parameter has to do with failure."""

import math
from collections import defaultdict
from collections.abc import Sequence

from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.layers.table import Table
from reach_assess.schema import MECHANISM, REACH_ID, SECTION_ID, Column, Layer

_CERTAIN = 0.999
"""If a dike fails whatever the parameters are, failure says nothing about them."""

PARAMETER = Column("parameter", "text", "Parameter", "Parameter")

INFLUENCE = Layer(
    "influence",
    "Influence factors",
    "Invloedscoëfficiënten",
    "an uncertain parameter, or the water level, on a section's governing profile",
    None,
    (
        REACH_ID,
        SECTION_ID,
        MECHANISM,
        PARAMETER,
        Column(
            "alpha",
            "real",
            "Influence factor α",
            "Invloedscoëfficiënt α",
            "Positive where a higher value is safer, negative where it acts as a load.",
        ),
        Column("share", "real", "Share α²", "Aandeel α²", "They add up to 1 for a mechanism."),
    ),
)


def influence_factors(outcome: ProfileOutcome) -> dict[str, float]:
    """α by parameter, largest first. Scenarios and slides count by their share of failure."""
    signed: dict[str, float] = defaultdict(float)
    squared: dict[str, float] = defaultdict(float)
    for scenario in outcome.scenarios:
        for chance, branches in ((1.0, scenario.intact), (scenario.p_slide, scenario.slide)):
            for branch in branches:
                weight = scenario.inputs.weight * chance * branch.probability
                for name, alpha in branch.influence.items() if weight > 0 else ():
                    signed[name] += weight * alpha
                    squared[name] += weight * alpha**2
    whole = sum(squared.values())
    ranked = sorted(squared, key=squared.__getitem__, reverse=True) if whole > 0 else []
    return {name: math.copysign(math.sqrt(squared[name] / whole), signed[name]) for name in ranked}


def influence_table(assessments: Sequence[SectionAssessment]) -> Table:
    rows = [
        {**assessment.key, "mechanism": name, "parameter": parameter, "alpha": a, "share": a**2}
        for assessment in assessments
        for name, outcome in assessment.outcomes.items()
        if (governing := outcome.governing) and not governing.is_bound and governing.pf < _CERTAIN
        for parameter, a in influence_factors(governing).items()
    ]
    return Table.from_rows(INFLUENCE, rows)
