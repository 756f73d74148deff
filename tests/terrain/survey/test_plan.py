import pickle

import numpy as np
import pytest

from reach_assess.problems import Problems
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.terrain.quality import QUALITY_MEANINGS, Quality
from reach_assess.terrain.survey import plan as plan_module
from reach_assess.terrain.survey.plan import survey
from tests.project.gis_files import EASTWARD, load, write_layer
from tests.terrain.detection.made_profiles import DIKE, by_name, survey_of, surveyor_of, write_dike


def lifelike(along, offset, levels):
    """A ramp at a section's end, a dip between two profiles, and a house on the crest."""
    levels = np.where(
        (abs(along - 48) < 5) & (offset > 3), np.maximum(levels, 6 - offset / 12), levels
    )
    levels = np.where(abs(along - 121) < 2, np.minimum(levels, 5.4), levels)
    levels = levels + np.random.default_rng(1).normal(0, 0.01, levels.shape)
    return np.where((abs(along - 165) < 4) & (abs(offset) < 7), np.nan, levels)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey")
    write_dike(folder, lifelike)
    return folder


def facts(profiles):
    return [
        (p.ground.transect.profile_id, p.quality, p.points, p.exits, p.geometry) for p in profiles
    ]


def test_a_low_spot_between_profiles_gets_its_own(folder):
    profiles = by_name(survey_of(folder)).values()
    (low,) = (profile for profile in profiles if profile.geometry["crest_level"] < 5.9)
    assert low.quality == "low_crest"
    assert low.ground.transect.chainage_m == pytest.approx(121, abs=2)
    assert low.geometry["crest_level"] == pytest.approx(5.4, abs=0.03)
    assert len(profiles) == 21


def test_a_hole_through_the_dike_between_profiles_is_not_stepped_over(tmp_path):
    write_dike(tmp_path, lambda along, _, levels: np.where(abs(along - 80) < 3, np.nan, levels))
    gaps = [profile for profile in by_name(survey_of(tmp_path)).values() if not profile.geometry]
    assert [profile.ground.transect.chainage_m for profile in gaps] == pytest.approx([80], abs=1)


def test_chunks_change_nothing(folder):
    surveyor, _ = surveyor_of(folder)
    reach = surveyor.layout.reaches[0]
    whole = survey(surveyor.plan(reach, reach.sections, True)).profiles
    assert whole[reach.sections[0].section_id][-1].quality == "structure"
    for section in reach.sections:
        plan = pickle.loads(pickle.dumps(surveyor.plan(reach, [section], True)))
        assert facts(survey(plan).profiles[section.section_id]) == facts(whole[section.section_id])


def test_the_same_input_gives_the_same_pickle(folder):
    pickles = set()
    for _ in range(2):
        surveyor, _ = surveyor_of(folder)
        reach = surveyor.layout.reaches[0]
        for _ in range(2):
            plan = surveyor.plan(reach, reach.sections[1:3], True)
            pickles.add(pickle.dumps(plan))
            survey(plan)
    assert len(pickles) == 1
    assert [file.name for file in plan.files] == ["dtm.tif"]


def test_the_direction_of_the_line_changes_nothing(folder):
    write_layer(folder / "back.gpkg", [EASTWARD.reverse()])
    back = by_name(survey_of(folder, {"centreline": "back.gpkg", "water_side": "right"}))
    for one, other in zip(
        by_name(survey_of(folder)).values(), reversed(back.values()), strict=True
    ):
        assert (one.quality, one.geometry) == (other.quality, pytest.approx(other.geometry))


def test_a_wrong_water_side_is_flagged_on_every_profile(folder):
    wrong = survey_of(folder, {"water_side": "right"})
    assert {profile.quality for profile in by_name(wrong).values()} == {"water_side_doubtful"}
    assert ["water_side" in warning.cause for warning in wrong.warnings] == [True]
    assert survey_of(folder).warnings == []
    assert survey_of(folder, {"water_side": "right"}, check_water_side=False).warnings == []


def test_mixed_signs_of_the_water_side_give_only_a_warning(tmp_path):
    def ditches(along, offset, levels):
        return levels - 1.5 * (abs(offset - np.where(along < 120, -40, 40)) < 2)

    write_dike(tmp_path, ditches, corners=DIKE)
    result = survey_of(tmp_path)
    assert ["may be wrong" in warning.cause for warning in result.warnings] == [True]
    assert {profile.quality for profile in by_name(result).values()} == {"good"}


def test_trees_and_coarse_cells_are_warned_of_once(tmp_path):
    write_dike(tmp_path, lambda _, offset, levels: levels + 9 * (abs(offset - 50) < 4))
    assert ["surface model" in each.cause for each in survey_of(tmp_path).warnings] == [True]
    write_dike(tmp_path, cell=5.0)
    assert ["too coarse" in each.cause for each in survey_of(tmp_path).warnings] == [True]


def test_without_terrain_each_transect_has_a_profile(tmp_path):
    layout = load(tmp_path)
    surveyor = load_surveyor(ProfileSettings(), layout, tmp_path / "project.toml", Problems())
    reach = layout.reaches[0]
    profiles = by_name(survey(surveyor.plan(reach, reach.sections, True))).values()
    assert [(each.quality, each.geometry) for each in profiles] == [("no_terrain", {})] * 20


@pytest.mark.parametrize("step", ["detect", "make_profile"])
def test_a_profile_that_raises_costs_only_itself(folder, monkeypatch, step):
    real = getattr(plan_module, step)

    def failing(first, *rest):
        if getattr(first, "ground", first).transect.chainage_m == 15:
            raise ArithmeticError("bad luck")
        return real(first, *rest)

    monkeypatch.setattr(plan_module, step, failing)
    lost = [profile for profile in by_name(survey_of(folder)).values() if not profile.geometry]
    assert [(each.quality, "bad luck" in each.reason) for each in lost] == [("unreadable", True)]


def test_every_quality_has_a_meaning():
    assert list(QUALITY_MEANINGS) == list(Quality)


def test_a_wrong_water_side_is_told_on_loading(folder):
    _, problems = surveyor_of(folder, {"water_side": "right"})
    assert problems.warnings == survey_of(folder, {"water_side": "right"}).warnings != []


def rough_with_a_ditch_of(value):
    def change(_, offset, levels):
        noise = np.random.default_rng(1).normal(0, 0.02, levels.shape)
        return np.where(abs(offset - 30) < 2, value, levels - 2 + noise)

    return change


@pytest.mark.parametrize("value", [-99, -99.99, 999])
def test_other_usual_marks_of_no_level_are_holes(tmp_path, value):
    write_dike(tmp_path, rough_with_a_ditch_of(value), corners=DIKE)
    assert {each.quality for each in by_name(survey_of(tmp_path)).values()} == {"ditch_unseen"}


def test_zeros_that_stand_for_holes_are_warned_of(tmp_path):
    write_dike(tmp_path, rough_with_a_ditch_of(0), corners=DIKE)
    assert any("nodata = 0" in each.mend for each in survey_of(tmp_path).warnings)
