import math

import pytest
from scipy.stats import gumbel_r

from reach_assess import assess
from tests.projects import write_project, write_terrain


def overflow_probability(crest):
    return gumbel_r.sf(crest, 3.5, 0.3)


@pytest.mark.parametrize(("crest", "verdict", "category"), [(6.1, "fail", "0"), (6.3, "pass", "0")])
def test_the_verdict_is_against_the_budget(tmp_path, crest, verdict, category):
    parameters = {"crest_level": crest, "critical_discharge": 0}
    result = assess(write_project(tmp_path, 300, ["overflow"], parameters=parameters))
    assert list(result.overflow.pf_profile) == pytest.approx([overflow_probability(crest)] * 3)
    assert list(result.overflow.target_profile) == pytest.approx([0.24 / 1000 / 2] * 3)
    assert set(result.overflow.verdict) == set(result.sections.verdict) == {verdict}
    assert set(result.overflow.category) == {category}
    [row] = result.reach_mechanisms.itertuples()
    assert row.pf_lower == pytest.approx(overflow_probability(crest))
    assert row.pf_upper == pytest.approx(1 - (1 - overflow_probability(crest)) ** 3)


def test_budgets_edition_and_length_are_the_users(tmp_path):
    standard = {
        "budgets": {"piping": {"share": 0.3, "a": 0.9}},
        "categories": 2017,
        "trajectory_length": 1000,
    }
    project = write_project(
        tmp_path, 1000, ["piping"], standard=standard, dike={"section_length": 1000}
    )
    [row] = assess(project).piping.itertuples()
    assert row.target_profile == pytest.approx(0.3e-3 / 4)
    assert row.pf_section == pytest.approx(3 * row.pf_profile)
    assert row.category.endswith("v")


def test_a_stretch_without_terrain_has_no_data_and_the_trajectory_no_grade(tmp_path):
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 160)]}
    result = assess(
        write_project(tmp_path, 300, ["overflow"], terrain=terrain, dike={"profile_spacing": 10})
    )
    assert (
        list(result.overflow.verdict)
        == list(result.sections.verdict)
        == ["pass", "no_data", "no_data"]
    )
    assert result.overflow.pf_profile[1:].isna().all() and result.sections.pf[1:].isna().all()
    assert "crest_level" in result.overflow.note[1]
    assert result.reaches.assessed_fraction[0] == pytest.approx(1 / 3)
    assert result.reaches.grade.isna().all()
    assert list(result.reach_mechanisms.verdict) == ["no_data"]


def test_a_gap_does_not_hide_a_failure(tmp_path):
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 50)]}
    project = write_project(
        tmp_path, 100, ["overflow"], terrain=terrain, water_level={"location": 6}
    )
    assert list(assess(project).overflow.verdict) == ["fail"]


def test_the_lowest_profile_governs(tmp_path):
    low = ([-21, -3, 3, 18], [1, 6, 6, 1])
    tiles = [
        write_terrain(tmp_path / "a.tif", -20, 60),
        write_terrain(tmp_path / "b.tif", 60, 70, low),
        write_terrain(tmp_path / "c.tif", 70, 120),
    ]
    result = assess(
        write_project(
            tmp_path, 100, ["overflow"], terrain={"rasters": tiles}, dike={"profile_spacing": 10},
            parameters={"critical_discharge": 0},
        )
    )  # fmt: skip
    governing = result.profiles.set_index("profile_id").loc[result.overflow.profile_id[0]]
    assert 60 < governing.chainage_m < 70
    assert result.overflow.pf_profile[0] == pytest.approx(overflow_probability(6), rel=0.02)


def test_a_ditch_thins_the_cover_and_becomes_the_exit(tmp_path):
    ditch = ([-21, -3, 3, 18, 22, 25, 27, 30], [1, 7, 7, 1, 1, -1, -1, 1])
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 120, ditch)]}
    parameters = {"cover_thickness": None, "aquifer_top": -3.5}
    result = assess(
        write_project(tmp_path, 100, ["piping"], terrain=terrain, parameters=parameters)
    )
    assert result.piping.cover_thickness[0] == pytest.approx(2.5, abs=0.1)
    exits = result.profile_points.query("kind == 'exit'")
    assert len(exits) == 2 and exits.offset_m.between(24, 28).all()


def test_weighted_values_are_enumerated_exactly(tmp_path):
    crest = {"distribution": "scenarios", "values": [9, 4], "probabilities": [0.9999, 0.0001]}
    parameters = {"crest_level": crest, "critical_discharge": 0}
    result = assess(write_project(tmp_path, 100, ["overflow"], parameters=parameters))
    exact = 0.9999 * overflow_probability(9) + 0.0001 * overflow_probability(4)
    assert result.overflow.pf_profile[0] == pytest.approx(exact)


def test_what_cannot_fail_is_given_as_a_bound(tmp_path):
    parameters = {"inner_slope": 6, "core_friction_angle": 35}
    [row] = assess(
        write_project(tmp_path, 100, ["micro_instability"], parameters=parameters)
    ).micro_instability.itertuples()
    assert (row.verdict, row.pf_is_bound, row.pf_profile) == ("pass", True, 1e-15)
    assert math.isfinite(row.beta_profile)


def test_an_estimate_that_has_not_converged_cannot_pass_narrowly(tmp_path):
    rough = {"target_cov": 1e-4, "max_samples": 1000}
    first = assess(write_project(tmp_path, 100, ["piping"], computation=rough)).piping.iloc[0]
    assert not first.converged
    share = 1.001 * first.pf_profile * 1000
    standard = {"budgets": {"piping": {"share": share, "n": 1}}}
    second = assess(write_project(tmp_path, 100, ["piping"], computation=rough, standard=standard))
    assert list(second.piping.verdict) == ["no_data"]


def test_each_value_says_where_it_came_from(tmp_path):
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 120)]}
    result = assess(write_project(tmp_path, terrain=terrain, parameters={"crest_width": 9}))
    used = result.parameters.query("mechanism == 'piping'").set_index("parameter")
    assert used.origin["inner_slope"] == "terrain"
    assert used.origin["damping"].startswith("default")
    assert "parameters" in used.origin["crest_width"]
    # Each of the four corners lies half a cell from the nearest cell centre.
    assert result.piping.seepage_length[0] == pytest.approx(40 + 18 + 9 + 15, abs=2.01)


def test_a_failing_part_of_a_trajectory_does_not_pass_on_the_whole_budget(tmp_path):
    parameters = {"crest_level": 6.1, "critical_discharge": 0}
    [row] = assess(
        write_project(tmp_path, 100, ["overflow"], parameters=parameters)
    ).reach_mechanisms.itertuples()
    assert (row.pf < row.target, row.verdict) == (True, "no_data")
