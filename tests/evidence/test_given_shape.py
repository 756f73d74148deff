"""Numbers that are given over measured terrain must not flatter the dike."""

import pytest

from reach_assess import InputError, assess
from tests.projects import STRENGTH, lognormal, write_project, write_terrain

WAVES = {"wave_height": 2.0, "wave_period": 5}
SOFT = {
    "soft_layer_cohesion": lognormal(2, 0.2),
    "soft_layer_friction_angle": lognormal(12, 0.1),
    "soft_layer_unit_weight": 11,
}
DEEP_FORELAND = ([-27, -3, 3, 18], [-1, 7, 7, 2])
STEEPER_AT_THE_TOP = ([-30, -9, -3, 3, 21], [1, 4, 7, 7, 1])


def run(folder, mechanism, shape=None, **tables):
    if shape:
        tables["terrain"] = {"rasters": [write_terrain(folder / "land.tif", -10, 60, shape)]}
    return assess(write_project(folder, tables.pop("length", 50), [mechanism], **tables))


@pytest.mark.parametrize(
    ("shape", "location", "given"),
    [
        (DEEP_FORELAND, 1.0, {"dike_height": 5}),
        (DEEP_FORELAND, 1.0, {"dike_height": 5, "outer_slope": 3}),
        (STEEPER_AT_THE_TOP, 3.5, {"crest_level": 7}),
        (STEEPER_AT_THE_TOP, 3.5, {"inner_slope": 3}),
    ],
)
def test_typing_what_was_measured_does_not_calm_the_waves(tmp_path, shape, location, given):
    measured, typed = (
        run(
            tmp_path,
            "overtopping",
            shape,
            parameters={**WAVES, **values},
            water_level={"location": location},
        ).overtopping.pf_profile[0]
        for values in ({}, given)
    )
    assert measured > 1e-9
    assert typed == pytest.approx(measured, rel=0.15)


@pytest.mark.parametrize("crest", [6, 8])
def test_another_crest_leaves_the_toes_where_they_were_measured(tmp_path, crest):
    result = run(tmp_path, "piping", DEEP_FORELAND, parameters={"crest_level": crest})
    used = result.parameters.set_index("parameter")["mean"]
    assert (used.dike_height, used.outer_height) == pytest.approx((crest - 2, crest + 1), abs=0.1)
    assert result.piping.seepage_length[0] == pytest.approx(40 + 27 + 18, abs=1)


@pytest.mark.parametrize("given", [{"crest_level": 7}, {"crest_width": 6}, {"outer_slope": 2}])
def test_a_given_number_leaves_the_rest_of_the_ground_line(tmp_path, given):
    steep_toe = ([-21, -3, 3, 20, 23], [1, 7, 7, 3.5, 1])
    measured, typed = (
        run(tmp_path, "slope_stability", steep_toe, parameters=STRENGTH | values).slope_stability
        for values in ({}, given)
    )
    assert typed.safety_factor_inner[0] == pytest.approx(measured.safety_factor_inner[0], rel=0.02)


def test_a_given_slope_leaves_the_measured_berm(tmp_path):
    with_berm = ([-21, -3, 3, 13, 25, 30], [1, 7, 7, 3, 3, 1])
    result = run(tmp_path, "piping", with_berm, parameters={"inner_slope": 2})
    assert result.piping.seepage_length[0] == pytest.approx(40 + 18 + 6 + 6 * 2 + 12, abs=1.5)


@pytest.mark.parametrize(
    ("top", "bottom", "cause"),
    [(-3, 0, "not depths"), (4, 2, "above both toes"), (-4, -6, "under the aquifer's top")],
)
def test_a_soft_layer_that_would_vanish_is_a_doubt(tmp_path, top, bottom, cause):
    parameters = {**STRENGTH, **SOFT, "soft_layer_top": top, "soft_layer_bottom": bottom}
    row = run(tmp_path, "slope_stability", parameters=parameters).slope_stability.iloc[0]
    assert row.verdict != "pass" and cause in row.note
    assert "contradicts_input (soft_layer_top)" in row.doubt


def test_the_profile_where_weak_soil_is_likely_is_not_passed_over(tmp_path):
    rows = ["0,50,weak,0.02,6", "0,50,firm,0.98,12", "50,100,weak,0.9,6", "50,100,firm,0.1,12"]
    header = "start_m,end_m,scenario,weight,cover_cohesion,cover_cohesion_cv\n"
    (tmp_path / "soil.csv").write_text(header + "".join(f"{row},0.2\n" for row in rows))
    result = run(
        tmp_path, "slope_stability", length=100, soil={"table": "soil.csv"}, parameters=STRENGTH
    )
    assert result.slope_stability.profile_id[0] == result.profiles.profile_id[1]


@pytest.mark.parametrize(("direction", "noted"), [(0, False), (180, True)])
def test_waves_that_run_away_from_the_dike_are_a_doubt(tmp_path, direction, noted):
    header = "water_level,wave_height,peak_period,wave_direction\n"
    (tmp_path / "waves.csv").write_text(f"{header}3,1,4,{direction}\n5,1.5,5,{direction}\n")
    result = run(tmp_path, "overtopping", waves={"table": "waves.csv"})
    assert (result.overtopping.doubt[0] == "doubtful_waves") == noted


@pytest.mark.parametrize("fetch", [5, "5 km"])
def test_a_fetch_in_kilometres_is_refused(tmp_path, fetch):
    with pytest.raises(InputError, match="metres"):
        run(tmp_path, "overtopping", waves={"fetch": fetch, "bed_level": -2})
