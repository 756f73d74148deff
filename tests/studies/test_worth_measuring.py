import pytest
from scipy.stats import gumbel_r, norm

from reach_assess.studies.worth_measuring import worth_measuring
from tests.assessment.studied import SCENARIOS, SLIDES, assessed, normal, weighted
from tests.projects import lognormal

SAFE_CREST = gumbel_r(3.5, 0.3).isf(0.24e-3 / 2)


def test_a_crest_passes_from_the_level_that_meets_the_target(tmp_path):
    crest = {"crest_level": normal(6.1, 0.3), "critical_discharge": 0}
    (worth,) = worth_measuring(assessed(tmp_path, "overflow", parameters=crest), "overflow")
    assert worth.chance_of_pass == pytest.approx(norm.sf(SAFE_CREST, 6.1, 0.3), abs=0.005)
    assert (worth.passes_from, worth.passes_to) == (pytest.approx(SAFE_CREST, abs=0.005), None)


def test_weighted_values_pass_or_fail_whole(tmp_path):
    crest = {"crest_level": weighted([7.0, 5.0, 6.0], [0.6, 0.1, 0.3]), "critical_discharge": 0}
    (worth,) = worth_measuring(assessed(tmp_path, "overflow", parameters=crest), "overflow")
    assert (worth.chance_of_pass, worth.passes_from) == (pytest.approx(0.6), 7.0)


def test_the_least_known_property_comes_first_and_models_and_floods_are_left_out(tmp_path):
    site = {**SLIDES, "aquifer_permeability": lognormal(4e-4, 1.5), "cover_thickness": 2.0}
    site["slide_frequency"] = 0.005
    ranking = worth_measuring(assessed(tmp_path, "piping", parameters=site), "piping")
    assert ranking[0].parameter == "aquifer_permeability"
    assert ranking[0].passes_from is None and ranking[0].passes_to < 4e-4
    assert {w.parameter for w in ranking[1:]} == {"d70", "cover_unit_weight", "damping"}


def test_a_boring_that_tells_the_scenario(tmp_path):
    assessment = assessed(tmp_path, "piping", soil={"scenarios": SCENARIOS})
    assert assessment.outcomes["piping"].verdict == "fail"
    best = worth_measuring(assessment, "piping")[0]
    assert (best.parameter, best.chance_of_pass) == ("subsoil_scenario", pytest.approx(0.85))
