"""A measure earns nothing on ground that is not there, or that nobody saw."""

import numpy as np
import pytest

from tests.evidence.invented_dike import FIELD, assessed, dug, field, hidden, line, outcome

DITCH = dug(field, 28, 2.5)
RIVER = line([(-999, -2.2), (-38, -2.2), (-32, 0), *FIELD[1:]])


def measured(folder, ground, measure=None, mechanism="piping", level=2.2, **given):
    folder.mkdir(exist_ok=True)
    tables = {"dike": {"profile_spacing": 50}, "water_level": {"location": level, "scale": 0.25}}
    if measure:
        (folder / "m.csv").write_text("section_id,{}\ndike_001,{}\n".format(*measure))
        tables["design"] = {"measures": "m.csv"}
    given = {"aquifer_top": -5.0, **given}
    return assessed(folder, mechanism, ground, length=100, given=given, **tables)


@pytest.mark.parametrize("measure", [("fill_ditch", "yes"), ("ditch_shift", 90)])
def test_a_pit_behind_a_ditch_that_goes_becomes_the_exit(tmp_path, measure):
    with_ditch, without = (dug(ground, 38, 2.4, (45, 55), 6) for ground in (DITCH, field))
    expected = measured(tmp_path / "never", without).piping.pf_profile[0]
    found = measured(tmp_path / "gone", with_ditch, measure).piping.pf_profile[0]
    assert found == pytest.approx(expected, rel=0.25)


def test_filling_a_wet_ditch_leaves_a_field(tmp_path):
    wet = hidden(DITCH, lambda chainage, offset, level: level < -0.6)
    found = measured(tmp_path / "wet", wet, ("fill_ditch", "yes")).piping.pf_profile[0]
    expected = measured(tmp_path / "field", field).piping.pf_profile[0]
    assert abs(np.log(found / expected)) < np.log(2)


def test_a_cover_stops_at_water_that_is_too_shallow_for_a_channel(tmp_path):
    cover = {"measure": ("foreland_cover", 80), "level": 3.0, "aquifer_top": -2.0}
    assert outcome(measured(tmp_path / "land", field, **cover))[0] == "pass"
    result = measured(tmp_path / "river", RIVER, **cover)
    assert outcome(result) == ("undecided", "reaches_into_water (foreland_width)")


@pytest.mark.parametrize(("slope", "status"), [(4, "pass"), (8, "undecided")])
def test_a_flatter_slope_needs_land_to_stand_on(tmp_path, slope, status):
    waves = {"wave_height": 0.5, "wave_period": 3, "aquifer_top": -2.0}
    result = measured(tmp_path, RIVER, ("outer_slope", slope), "overtopping", **waves)
    assert outcome(result)[0] == status


def test_a_berm_past_the_searched_land_is_undecided(tmp_path):
    assert outcome(measured(tmp_path / "near", field, ("berm_width", 80)))[0] == "pass"
    result = measured(tmp_path / "far", field, ("berm_width", 200))
    assert outcome(result) == ("undecided", "unseen_hinterland")


def test_a_crest_that_lost_its_decimal_mark_is_not_assessed(tmp_path):
    result = measured(tmp_path, field, ("crest_level", 75), "overflow", 6.0)
    assert outcome(result)[0] == "not_assessed"


@pytest.mark.parametrize(("slope", "passes"), [(3.5, False), (6, True)])
def test_a_flatter_inner_slope_must_bury_the_steep_end_of_a_berm(tmp_path, slope, passes):
    berm = line([*FIELD[:4], (14.5, 2.5), (30, 2.4), (33, 0), (999, 0)])
    measure = ("inner_slope", slope)
    result = measured(tmp_path, berm, measure, "micro_instability", 3.5, core_permeability=2e-4)
    assert (outcome(result)[0] == "pass") == passes


def foreland(toe, edge=-76):
    """High ground, with deep water in front of it."""
    return line([(-999, -3), (edge - 10, -3), (edge, 3.6), (toe, 3.6), *FIELD[2:]])


def in_a_storm(folder, ground, measure=None):
    return measured(folder, ground, measure, "overtopping", 3.1, wave_height=2.5, wave_period=7)


def test_a_flatter_outer_slope_uses_up_the_foreland_that_broke_the_waves(tmp_path):
    built = in_a_storm(tmp_path / "built", foreland(-25.7))
    planned = in_a_storm(tmp_path / "planned", foreland(-11.2), ("outer_slope", 8))
    assert outcome(planned)[0] == outcome(built)[0] == "fail"
    assert abs(np.log(planned.overtopping.pf_profile[0] / built.overtopping.pf_profile[0])) < 0.7


def test_a_flatter_outer_slope_comes_near_a_harbour_between_the_profiles(tmp_path):
    wide = foreland(-11.2, edge=-300)

    def harbour(chainage, offset):
        narrow = foreland(-11.2)(chainage, offset)
        return np.where(abs(chainage - 50) < 18, narrow, wide(chainage, offset))

    assert outcome(in_a_storm(tmp_path / "wide", wide, ("outer_slope", 8)))[0] == "pass"
    result = in_a_storm(tmp_path / "harbour", harbour, ("outer_slope", 8))
    assert outcome(result) == ("undecided", "low_foreland")
