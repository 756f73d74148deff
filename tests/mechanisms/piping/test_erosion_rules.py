import pytest

from reach_assess.mechanisms.piping.mechanism import Piping
from tests.mechanisms.soil_cases import levels


def critical_head(piping, **site):
    return levels(piping, exit_level=0.0, polder_level=0.0, crack_factor=0.0, **site)["erosion"]


def test_bligh_and_lane_take_their_coefficient_from_the_soil_class():
    bligh = Piping(erosion_model="bligh", soil_class="coarse_sand")
    lane = Piping(erosion_model="lane", soil_class="coarse_sand")
    assert critical_head(bligh, seepage_length=60) == pytest.approx(5)
    assert critical_head(lane, seepage_length=60, vertical_seepage_length=10) == pytest.approx(6)


def test_a_given_coefficient_comes_before_the_class_and_one_of_them_is_needed():
    bligh = Piping(erosion_model="bligh", soil_class="coarse_sand")
    assert critical_head(bligh, seepage_length=54, creep_coefficient=18) == pytest.approx(3)
    assert "creep_coefficient" in Piping(erosion_model="bligh").parameters(())


def test_ojha_on_lis_table_5():
    # By hand: a = 3118.6 · 0.0028284 = 8.8207 m, and (1 − n)²/n³ = 5.625.
    site = {"seepage_length": 100, "aquifer_d50": 8e-4, "water_viscosity": 1.3053e-6}
    assert critical_head(Piping(erosion_model="ojha"), **site) == pytest.approx(49.616, abs=0.002)
