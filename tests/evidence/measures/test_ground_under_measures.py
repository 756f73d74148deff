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
