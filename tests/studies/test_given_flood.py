from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import gumbel_r, norm

from reach_assess.mechanisms.flood_wave import Hydrograph
from reach_assess.studies.given_flood import SMALLEST, flood_row
from tests.assessment.studied import assessed, crude_draw, normal, weighted

CREST = {"crest_level": normal(7.0, 0.4), "critical_discharge": 0}


def flood(peak, days=10.0):
    return Hydrograph((0.0, days / 2, days), (1.0, peak, 1.0))


def test_overflow_of_a_normal_crest(tmp_path):
    inputs = assessed(tmp_path, "overflow", parameters=CREST).inputs
    assert flood_row(inputs, flood(5.8))["pf"] == pytest.approx(norm.cdf(-3), rel=0.08)
    assert flood_row(inputs, flood(2.0))["pf"] == SMALLEST
    moved = flood_row(inputs, flood(2.0), return_period=10_000)
    peak = gumbel_r(3.5, 0.3).ppf(np.exp(-1e-4))
    assert moved["peak_level"] == pytest.approx(peak)
    assert moved["pf"] == pytest.approx(norm.cdf(peak, 7, 0.4), rel=0.08)


def test_seepage_follows_the_course_of_the_flood(tmp_path):
    assessment = assessed(tmp_path, "micro_instability", parameters={"core_friction_angle": 20})
    draw = crude_draw(assessment.outcomes["micro_instability"].governing.scenarios[0].case)
    for days in (10, 40):
        # Eq. 30 for a triangle 5 m deep, against a base of 39 m. So steep a slope always slides.
        spread = 2 * draw.core_permeability / 0.2 * 2.5 * days * 86400
        front = np.sqrt(np.maximum(spread - 2.5**2 / 4, 0)) + 3 * 2.5 / 2
        row = flood_row(assessment.inputs, flood(6.0, days))
        assert row["pf_micro_instability"] == pytest.approx((front >= 39).mean(), rel=0.06)


def test_a_slide_counts_while_it_is_unrepaired(tmp_path):
    slides = {
        "slide_frequency": 2.0,
        "foreland_width": 45,
        "retrogression_length": weighted([10, 200], [0.75, 0.25]),
        "critical_discharge": 0,
    }
    assessment = assessed(tmp_path, "overflow", parameters=slides, flow_slide={"repair_days": 73})
    unrepaired = 1 - np.exp(-2.0 * 0.1 * 73 / 365)
    assert flood_row(assessment.inputs, flood(5.0))["pf"] == pytest.approx(0.25 * unrepaired)


def test_one_profile_without_data_leaves_no_probability(tmp_path):
    inputs = assessed(tmp_path, "overflow", parameters=CREST).inputs
    (whole,) = inputs.profiles
    gap = replace(whole, scenarios=(replace(whole.scenarios[0], values={}),))
    row = flood_row(replace(inputs, profiles=(whole, gap)), flood(7.0))
    assert "pf" not in row and "pf_overflow" not in row
    assert "1 of 2 profiles" in row["note"] and "the others give 0.5" in row["note"]
