import numpy as np
import pytest

from reach_assess.assessment.section.assessment import assess_section
from reach_assess.studies.multipliers import SURFACE, multiplier_study
from tests.assessment.studied import ELBE, SLIDES, assessed, first_inputs, normal
from tests.projects import lognormal

CORE = ("air_porosity", "core_permeability", "core_friction_angle")


def test_the_papers_rankings():
    elbe = assess_section(first_inputs(ELBE))
    soil = ("cover_thickness", "cover_unit_weight", "aquifer_thickness", "aquifer_permeability")
    study = multiplier_study(elbe, "piping", (*soil, "aquifer_air_porosity"))
    assert study.swing("uplift", "aquifer_permeability") == 0
    piping = study.rankings
    assert piping["seepage"][0] == piping[SURFACE][0] == "aquifer_permeability"
    assert piping["uplift"][:2] == ["cover_thickness", "cover_unit_weight"]
    assert piping["erosion"][:2] == ["aquifer_permeability", "aquifer_thickness"]
    core = multiplier_study(elbe, "micro_instability", CORE).rankings
    assert core["seepage"][0] == core[SURFACE][0] == "core_permeability"
    assert core["slide"][0] == "core_friction_angle"


def test_a_variant_is_the_project_with_that_mean(tmp_path):
    study = multiplier_study(
        assessed(tmp_path, "piping", parameters=SLIDES), "piping", ["d70"], [2]
    )
    coarser = assessed(tmp_path, "piping", parameters={**SLIDES, "d70": lognormal(5.2e-4, 0.12)})
    reference, doubled = study.variants["d70"]
    assert doubled.pf == pytest.approx(coarser.outcomes["piping"].governing.pf, rel=0.04)
    assert doubled.pf < 0.7 * reference.pf
    assert (study.change_percentiles("erosion", doubled) < 0).all()


def test_a_level_is_shifted_and_not_multiplied(tmp_path):
    crest = {"crest_level": normal(7.0, 0.2), "critical_discharge": 0}
    study = multiplier_study(assessed(tmp_path, "overflow", parameters=crest), "overflow")
    variants = study.variants["crest_level"]
    shifts = np.array([variant.step.shift for variant in variants])
    assert list(shifts) == [-0.5, -0.25, 0, 0.25, 0.5]
    ratios = [variant.pf / study.reference.pf for variant in variants]
    assert ratios == pytest.approx(np.exp(-shifts / 0.3), rel=0.02)
