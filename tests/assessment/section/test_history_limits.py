"""A past that would prove more than it can."""

import pytest

from reach_assess import assess
from tests.evidence.invented_dike import assessed, outcome
from tests.projects import X0, Y0, write_project


def with_boil(folder, column, value, sand):
    (folder / "boils.csv").write_text(f"x,y,{column}\n{X0 + 20},{Y0 - 25},{value}\n")
    given = {"aquifer_top": {"distribution": "normal", "mean": sand, "sd": 0.3}}
    tables = {"observations": {"boils": "boils.csv"}, "water_level": {"location": 2.3}}
    return assessed(folder, "piping", given=given, **tables)


@pytest.mark.parametrize(("column", "value"), [("level", 320), ("return_period", 1995)])
def test_an_incredible_flood_explains_no_boil(tmp_path, column, value):
    result = with_boil(tmp_path, column, value, -7)
    assert outcome(result) == ("undecided", "observed_boil")
    assert result.boils.level[0] == pytest.approx(2.3 + 0.2 * 4.6, abs=0.01)


def test_a_pass_that_needs_the_cover_to_hold_is_undecided_by_a_boil(tmp_path):
    result = with_boil(tmp_path, "level", 3.65, -5.4)
    chance, row = result.boils.p_uplift[0], result.piping.iloc[0]
    assert chance > 0.01 and row.pf_profile < row.target_profile < row.pf_profile / chance
    assert outcome(result) == ("undecided", "observed_boil")


@pytest.mark.parametrize(
    ("survived", "status"),
    [
        ({"duration": 8}, "pass"),
        ({"duration": 0.5}, "undecided"),
    ],
)
def test_a_short_flood_proves_nothing_of_steady_piping(tmp_path, survived, status):
    given = {"aquifer_top": -2.0, "entry_distance": 35}
    tables = {"survived": {"level": 4.0, **survived}, "water_level": {"location": 3, "scale": 0.15}}
    result = assessed(tmp_path, "piping", given=given, **tables)
    assert outcome(result)[0] == status and result.piping.pf_profile_prior[0] > 1e-4


@pytest.mark.parametrize(("polder", "status"), [(-2.9, "pass"), (-3.2, "undecided")])
def test_a_past_polder_level_that_does_not_fit_the_land_proves_nothing(tmp_path, polder, status):
    given = {"aquifer_top": -2.0, "entry_distance": 35, "polder_level": -2.9}
    survived = {"level": 4.0, "then": {"polder_level": polder}}
    level = {"location": 3, "scale": 0.15}
    result = assessed(tmp_path, "piping", given=given, survived=survived, water_level=level)
    row = result.piping.iloc[0]
    assert row.status == status and row.pf_profile < row.target_profile < row.pf_profile_prior
    assert ("[survived] then does not fit" in result.piping.note[0]) == (status == "undecided")


@pytest.mark.parametrize(("crest", "status"), [(4.1, "pass"), (3.9, "undecided")])
def test_a_flood_over_a_typed_crest_cannot_have_been_survived(tmp_path, crest, status):
    given = {"crest_level": crest, "dike_height": crest - 1, "cover_thickness": 1.0}
    tables = {"survived": {"level": 4.0}, "water_level": {"location": 3, "scale": 0.15}}
    result = assess(write_project(tmp_path, 40, ["piping"], parameters=given, **tables))
    assert outcome(result)[0] == status and result.piping.rests_on_survival[0] == (status == "pass")
    assert ("lies above the crest" in result.piping.note[0]) == (status == "undecided")
