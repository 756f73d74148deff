import pytest

from reach_assess.assessment.rows.influence import influence_table
from tests.assessment.studied import SLIDES, assessed, normal


def alphas(assessment):
    table = influence_table([assessment]).frame
    assert table.share.sum() == pytest.approx(1) and table.share.is_monotonic_decreasing
    return dict(zip(table.parameter, table.alpha, strict=True))


def test_a_normal_crest_under_a_normal_flood(tmp_path):
    assessment = assessed(
        tmp_path,
        "overflow",
        parameters={"crest_level": normal(6.0, 0.3), "critical_discharge": 0},
        water_level={**normal(4.0, 0.4), "location": None, "scale": None},
    )
    assert alphas(assessment) == pytest.approx({"crest_level": 0.6, "water_level": -0.8}, abs=0.01)


def test_the_length_of_a_slide_leads_where_slides_do(tmp_path):
    crest = {"crest_level": normal(7.0, 0.1)}
    without = alphas(assessed(tmp_path, "overflow", parameters=crest))
    with_slides = alphas(assessed(tmp_path, "overflow", parameters={**crest, **SLIDES}))
    assert without["water_level"] < -0.9 and "retrogression_length" not in without
    assert with_slides["retrogression_length"] < -0.8


def test_there_are_none_without_failure(tmp_path):
    flat = assessed(tmp_path, "micro_instability", parameters={"inner_slope": 30})
    assert influence_table([flat]).frame.empty
