"""A measure must not pass a dike through what it makes the model forget."""

import pytest

from reach_assess import assess
from tests.projects import STRENGTH, lognormal, write_project, write_terrain

SLOPE = {"slope_stability": {"slopes": "inner"}}
DITCH = ([-21, -3, 3, 18, 21, 24, 26, 29], [1, 7, 7, 1, 1, -1.5, -1.5, 1])
SAND = {
    "cover_thickness": None,
    "aquifer_top": {"distribution": "normal", "mean": -3.5, "sd": 0.3},
    "polder_level": -0.2,
}


def section(folder, mechanisms, measures=None, shape=None, **tables):
    if shape:
        tables["terrain"] = {"rasters": [write_terrain(folder / "land.tif", -10, 60, shape)]}
    if measures:
        header, row = ",".join(measures), ",".join(map(str, measures.values()))
        (folder / "measures.csv").write_text(f"section_id,{header}\ndike_001,{row}\n")
        tables["design"] = {"measures": "measures.csv"}
    return assess(write_project(folder, 50, mechanisms, **tables))[next(iter(mechanisms))].iloc[0]


@pytest.mark.parametrize(
    ("shape", "given"), [(DITCH, {"crest_level": 7}), (None, {"inner_slope": lognormal(2.5, 0.25)})]
)
def test_a_berm_of_a_centimetre_changes_nothing(tmp_path, shape, given):
    parameters = {**STRENGTH, "cover_cohesion": lognormal(5, 0.25), "damping": 0.3, **given}
    before, after = (
        section(tmp_path, SLOPE, measures, shape, parameters=parameters).pf_profile
        for measures in (None, {"berm_width": 0.01})
    )
    assert after == pytest.approx(before, rel=0.3)


def test_a_centimetre_of_crest_does_not_straighten_the_outer_face(tmp_path):
    shape = ([-24, -9, -3, 3, 18], [1, 4, 7, 7, 1])
    parameters = {"wave_height": 1.0, "wave_period": 4.0, "crest_level": 7.0}
    before, after = (
        section(tmp_path, ["overtopping"], measures, shape, parameters=parameters).pf_profile
        for measures in (None, {"crest_level": 7.01})
    )
    assert after == pytest.approx(before, rel=0.1)


def test_pooled_geometry_keeps_the_ditch_for_the_slope(tmp_path):
    measured, pooled = (
        section(tmp_path, SLOPE, None, DITCH, parameters=STRENGTH, computation=how).safety_factor
        for how in ({}, {"geometry": "section_statistics"})
    )
    assert pooled == pytest.approx(measured, rel=0.05)


@pytest.mark.parametrize("given", [{}, {"crest_level": 7}])
@pytest.mark.parametrize("bottom", [-0.4, float("nan")], ids=["dry", "wet"])
def test_filling_a_ditch_leaves_the_one_behind_it(tmp_path, bottom, given):
    dike, first, second = [-21, -3, 3, 18], [24, 26, 28, 30], [36, 38, 40, 42]
    both = ([*dike, *first, *second], [1, 7, 7, 1, 1, -0.6, -0.6, 1, 1, bottom, bottom, 1])
    alone = ([*dike, *second], [1, 7, 7, 1, 1, bottom, bottom, 1])
    parameters = {**SAND, **given}
    filled = section(tmp_path, ["piping"], {"fill_ditch": "yes"}, both, parameters=parameters)
    truth = section(tmp_path, ["piping"], None, alone, parameters=parameters)
    assert filled.pf_profile >= 0.97 * truth.pf_profile


@pytest.mark.parametrize(
    ("measures", "length"), [({"berm_width": 35}, 121), ({"berm_width": 100}, 139)]
)
def test_a_given_path_gains_only_what_lies_beyond_it(tmp_path, measures, length):
    """The base is 39 m, so 82 m of the path may already lie behind the toe."""
    parameters = {"entry_distance": None, "seepage_length": 121}
    row = section(tmp_path, ["piping"], measures, parameters=parameters)
    assert row.seepage_length == pytest.approx(length)


def test_a_toe_in_the_channel_gives_no_verdict(tmp_path):
    row = section(tmp_path, ["piping"], {"outer_slope": 20}, parameters={"foreland_width": 5})
    assert row.verdict == "no_data" and "in the channel" in row.note


def test_a_toe_in_the_channel_does_not_pass_level_1(tmp_path):
    slides = {"foreland_width": 5, "slide_frequency": 1e-9, "retrogression_length": 1}
    section(tmp_path, ["overflow"], {"outer_slope": 20}, parameters=slides)
    assert list(assess(tmp_path / "project.toml").flow_slide.verdict_level1) == ["no_data"]
