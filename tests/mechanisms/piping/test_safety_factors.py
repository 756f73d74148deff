import math

import pytest
from scipy.stats import norm as normal

from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.piping.safety_factors import (
    CALIBRATIONS,
    failure_probability,
    safety_factors,
)
from reach_assess.standards.budgets import Budget, Norm
from tests.mechanisms.soil_cases import draw_for, reference_rows


def test_each_factor_to_its_beta(shared):
    rows = reference_rows(shared, "piping_fos_to_beta.csv")
    assert len(rows) == 33
    for row in rows:
        mode = row["mechanism"].replace("sellmeijer", "erosion")
        beta = CALIBRATIONS[mode].beta(float(row["fos"]), 1 / float(row["norm_return_period"]))
        expected = float(row["beta"]) if row["beta"] else normal.isf(float(row["pf"]))
        assert beta == pytest.approx(expected, abs=1e-6)


def test_the_three_together(shared):
    for row in reference_rows(shared, "riskeer_piping_combined.csv"):
        factors = [float(row[f"fos_{name}"]) for name in ("uplift", "heave", "sellmeijer")]
        by_mode = dict(zip(("uplift", "heave", "erosion"), factors, strict=True))
        probability = failure_probability(by_mode, 1 / float(row["norm_return_period"]))
        assert normal.isf(probability) == pytest.approx(float(row["beta"]), abs=1e-5)


def test_the_beta_that_they_must_reach(shared):
    for row in reference_rows(shared, "riskeer_required_beta.csv"):
        period, length, share, a, b, beta = map(float, row.values())
        norm = Norm(1 / period, 1 / period, length, {"piping": Budget(share, a, b)})
        assert normal.isf(norm.profile_target("piping")) == pytest.approx(beta, abs=1e-3)


def test_no_load_is_safe_and_no_cover_leaves_erosion():
    piping = Piping()
    dry = safety_factors(piping, draw_for(piping), 0.8)
    assert set(dry.values()) == {math.inf} and failure_probability(dry, 1e-3) == 0
    bare = safety_factors(piping, draw_for(piping, cover_thickness=0.0), 5.0)
    assert bare["uplift"] == bare["heave"] == 0
    assert failure_probability(bare, 1e-3) == failure_probability(
        {"erosion": bare["erosion"]}, 1e-3
    )


def test_erosion_in_riskeers_demo_with_its_own_sand(shared):
    row = reference_rows(shared, "riskeer_demo_6-3.csv")[0]
    names = ("polder_level", "cover_thickness", "seepage_length", "aquifer_thickness", "d70")
    values = {name: float(row[name]) for name in names} | {"aquifer_permeability": float(row["k"])}
    draw = draw_for(piping := Piping(), **values, exit_level=1.0, grain_unit_weight=26.31)
    factors = safety_factors(piping, draw, float(row["water_level"]))
    assert factors["erosion"] == pytest.approx(float(row["erosion_factor"]), abs=0.001)
