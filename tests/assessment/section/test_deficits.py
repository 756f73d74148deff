import math

import pytest

from reach_assess import assess
from tests.projects import lognormal, write_project, write_terrain

WEAK = {"entry_distance": 0.0, "cover_thickness": lognormal(2.5, 0.15)}
SLIDES = {"slide_frequency": 0.05, "retrogression_length": lognormal(25, 0.4)}


def row(folder, layer, parameters, mechanisms=None, **tables):
    mechanisms = mechanisms or [layer]
    file = write_project(folder, 50, mechanisms, parameters=parameters, **tables)
    return assess(file)[layer].iloc[0]


def test_the_crest_deficit_of_a_certain_dike_follows_from_the_water_levels(tmp_path):
    found = row(tmp_path, "overflow", {"crest_level": 5.0, "critical_discharge": 0})
    needed = 3.5 - 0.3 * math.log(-math.log1p(-0.24e-3 / 2))
    assert 0 < found.crest_deficit - (needed - 5.0) < 0.035


@pytest.mark.parametrize(
    ("layer", "column", "name", "size", "others"),
    [
        ("piping", "seepage_length_deficit", "seepage_length", 40.0, WEAK),
        (
            "piping",
            "seepage_length_deficit",
            "exit_distance",
            0.0,
            {**SLIDES, "foreland_width": 30},
        ),
        ("overflow", "crest_deficit", "crest_level", 5.5, {}),
        ("micro_instability", "inner_slope_deficit", "inner_slope", 1.8, {"daily_water_level": 0}),
    ],
)
def test_adding_the_deficit_just_passes(tmp_path, layer, column, name, size, others):
    before = row(tmp_path, layer, {**WEAK, **others, name: size})
    after = row(tmp_path, layer, {**WEAK, **others, name: size + before[column]})
    assert (before.verdict, after.verdict, after[column]) == ("fail", "pass", 0)
    assert after.pf_profile > 0.75 * after.target_profile


def test_the_deficit_is_for_the_exit_that_governs_once_the_first_is_mended(tmp_path):
    """The toe governs a short path, and the deep ditch far behind it a long one."""
    ground = ([-21, -3, 3, 18, 38, 41, 43, 46], [1, 7, 7, 1, 1, -1, -1, 1])
    terrain = {"rasters": [write_terrain(tmp_path / "land.tif", -10, 60, ground)]}
    soil = {**WEAK, "polder_level": -1.0}
    before = row(tmp_path, "piping", soil, terrain=terrain)
    longer = {**soil, "entry_distance": before.seepage_length_deficit}
    after = row(tmp_path, "piping", longer, terrain=terrain)
    assert 0.8 < after.pf_profile / after.target_profile <= 1


def test_a_deficit_that_does_not_exist_is_not_0(tmp_path):
    parameters = {**SLIDES, "retrogression_length": 1500, "foreland_width": 10, **WEAK}
    found = row(tmp_path, "piping", parameters)
    assert found.verdict == "fail"
    assert math.isnan(found.seepage_length_deficit)
    assert "Not even 1000 m" in found.note


def test_no_data_has_no_deficit(tmp_path):
    terrain = {"rasters": [write_terrain(tmp_path / "land.tif", -10, 60, ([0, 1], [1, 1]))]}
    found = row(tmp_path, "piping", {}, terrain=terrain)
    assert found.verdict == "no_data"
    assert math.isnan(found.seepage_length_deficit)


@pytest.mark.parametrize("form", ["probabilistic", "semi_probabilistic"])
def test_the_foreland_deficit_makes_level_1_pass(tmp_path, form):
    def level1(width):
        parameters = {**SLIDES, "foreland_width": width, "entry_distance": 10}
        return row(tmp_path, "flow_slide", parameters, ["overflow"], flow_slide={"level1": form})

    before = level1(30)
    assert level1(30 + before.foreland_deficit).verdict_level1 == "pass"
    assert level1(30 + 0.9 * before.foreland_deficit).verdict_level1 == "fail"
