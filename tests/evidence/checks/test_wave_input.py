"""Each flattering number turns a failure into a plain pass, which its doubt must withhold."""

import json

import pytest

from reach_assess import assess
from tests.evidence.invented_dike import WAVES, assessed, outcome
from tests.projects import X0, Y0, lognormal, write_project

OVERTOPPING = {"overtopping": {}}
GRASS = {"revetment": {"covers": ["grass"]}}
STONE = {"revetment": {"covers": ["stone_on_clay", "grass"]}}
STORM = {
    **WAVES,
    "wave_height": 1.8,
    "wave_period": 6,
    "stone_thickness": 0.6,
    "stone_relative_density": 1.3,
    "stone_clay_coefficient": lognormal(4.25, 0.12),
    "stone_on_clay_top": 1.0,
}


@pytest.mark.parametrize(
    ("mechanisms", "name", "value"),
    [
        (OVERTOPPING, "wave_period", 1.5),
        ({**OVERTOPPING, **GRASS}, "slope_roughness", 0.4),
        (GRASS, "core_resistance", 54000),
        (STONE, "stone_on_clay_top", 100),
    ],
)
def test_a_number_that_the_rest_contradicts(tmp_path, mechanisms, name, value):
    def layer(folder, given):
        result = assessed(folder, mechanisms, given=given, water_level={"location": 2.8})
        return getattr(result, next(iter(mechanisms)))

    assert layer(tmp_path / "true", STORM).verdict[0] == "fail"
    typed = layer(tmp_path / "typed", {**STORM, name: value})
    assert (typed.verdict[0], typed.doubt[0]) == ("no_data", f"contradicts_input ({name})")


@pytest.mark.parametrize(("computed", "status"), [(0.3, "pass"), (3.0, "undecided")])
def test_given_waves_are_held_against_computed_ones(tmp_path, computed, status):
    rows = (f"{level},{computed},7" for level in (0, 9))
    (tmp_path / "waves.csv").write_text("\n".join(["water_level,wave_height,peak_period", *rows]))
    given, waves = {"wave_height": 0.3, "wave_period": 3}, {"table": "waves.csv"}
    assert outcome(assessed(tmp_path, OVERTOPPING, given=given, waves=waves))[0] == status


@pytest.mark.parametrize(("foot", "status"), [(0, "fail"), (3, "undecided")])
def test_asphalt_from_the_toe_cannot_have_its_foot_halfway_up(tmp_path, foot, status):
    given = STORM | {
        "asphalt_thickness": 0.15,
        "asphalt_relative_density": 1.3,
        "asphalt_slope_factor": 1,
        "asphalt_uplift_reduction": 1,
        "asphalt_critical_wave_height": 3,
        "asphalt_foot_level": foot,
        "groundwater_base_level": 1,
        "groundwater_response": 0.5,
        "stone_on_clay_top": None,
    }
    asphalt = {"revetment": {"covers": ["asphalt"]}}
    result = assessed(tmp_path, asphalt, given=given, water_level={"location": 2.8})
    assert outcome(result)[0] == status


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(
    ("corners", "status"),
    [
        ([(0, 0), (100, 0)], "pass"),
        ([(0, 0), (0, 100)], "fail"),
        ([(0, 0), (35, 0), (35, 30), (70, 30)], "undecided"),
        ([(0, 0), (35, 0), (35, -30), (70, -30)], "pass"),
    ],
    ids=["along the storm", "facing it", "a leg that faces it", "a leg in its lee"],
)
def test_a_leg_between_the_profiles_meets_its_own_waves(tmp_path, corners, status, side):
    assert outcome(along_a_line(tmp_path, corners, side))[0] == status


def test_a_slight_turn_counts_in_the_worst_reading(tmp_path):
    found = along_a_line(tmp_path, [(0, 0), (35, 0), (64, 6), (99, 6)], "left").overtopping
    assert found.pf_worst_case[0] > 1.2 * found.pf_profile[0]


def test_a_turn_of_three_degrees_counts_where_the_budget_is_near(tmp_path):
    corners = [(0, 0), (35, 0), (64, 1.5), (99, 1.5)]
    found = along_a_line(tmp_path, corners, "left").overtopping
    assert 0.05 < found.budget_use[0] < 1
    assert found.pf_worst_case[0] > 1.05 * found.pf_profile[0]


def along_a_line(tmp_path, corners, side):
    """The water lies to the north, and storms come from the west."""
    rows = (f"{way},{'20,24,28,32' if way == 270 else '5,6,7,8'}" for way in range(0, 360, 30))
    (tmp_path / "wind.csv").write_text("\n".join(["direction,1,10,100,1000", *rows]))
    file = write_project(
        tmp_path,
        mechanisms=OVERTOPPING,
        dike={"water_side": side},
        wind={"file": "wind.csv", "correlation": 0.9},
        waves={"fetch": 20000, "bed_level": -5},
        water_level={"location": 2.4, "scale": 0.2},
        parameters={"outer_height": 8},
    )
    layer = json.loads((tmp_path / "dike.geojson").read_text())
    line = [[X0 + x, Y0 + y] for x, y in corners]
    layer["features"][0]["geometry"]["coordinates"] = line if side == "left" else line[::-1]
    (tmp_path / "dike.geojson").write_text(json.dumps(layer))
    return assess(file)


ASPHALT = {
    "stone_on_clay_top": None,
    "asphalt_thickness": 0.15,
    "asphalt_relative_density": 1.3,
    "asphalt_slope_factor": 1,
    "asphalt_uplift_reduction": 1,
    "asphalt_critical_wave_height": 3,
    "asphalt_foot_level": 0,
    "groundwater_response": 0.2,
    "daily_water_level": 0.8,
}
SAND = {"core_permeability": None, "sand_core": 1}


@pytest.mark.parametrize(
    ("covers", "given", "name"),
    [
        (["grass"], SAND | {"core_resistance": 54000}, "core_resistance"),
        (["asphalt"], ASPHALT | {"groundwater_base_level": -1}, "groundwater_base_level"),
        (["stone_on_clay"], {}, "stone_on_clay_top"),
        (["stone_on_clay"], {"stone_on_clay_top": 6.5}, ""),
    ],
    ids=["sand that resists", "lost sign", "nothing above the stone", "stone up to the crest"],
)
def test_a_revetment_that_the_rest_contradicts(tmp_path, covers, given, name):
    revetment, level = {"revetment": {"covers": covers}}, {"location": 2.8}
    result = assessed(tmp_path, revetment, given=STORM | given, water_level=level)
    expected = ("undecided", f"contradicts_input ({name})") if name else ("pass", "")
    assert outcome(result) == expected


def test_placed_stone_is_not_as_rough_as_loose_rock(tmp_path):
    given = STORM | {"slope_roughness": 0.55, "stone_thickness": 0.8, "stone_on_clay_top": 6.6}
    result = assessed(tmp_path, {**OVERTOPPING, **STONE}, given=given)
    assert outcome(result) == ("undecided", "contradicts_input (slope_roughness)")


@pytest.mark.parametrize(
    ("mechanisms", "name"),
    [
        ({"revetment": {"covers": ["stone_on_clay"]}}, "stone_on_clay_top"),
        ({**OVERTOPPING, **STONE}, "slope_roughness"),
    ],
)
def test_stone_up_to_the_old_crest_does_not_cover_a_raised_one(tmp_path, mechanisms, name):
    (tmp_path / "measures.csv").write_text("section_id,crest_level\ndike_001,8.2\n")
    result = assessed(
        tmp_path,
        mechanisms,
        given=STORM | {"stone_on_clay_top": 6.5, "slope_roughness": 0.7},
        water_level={"location": 3},
        design={"measures": "measures.csv"},
    )
    assert outcome(result) == ("undecided", f"contradicts_input ({name})")


@pytest.mark.parametrize(
    ("top", "level", "status"),
    [("grass", 4, "undecided"), ("stone_on_filter", 1, "undecided"), ("grass", -1, "pass")],
)
def test_the_top_of_a_cover_that_is_not_named(tmp_path, top, level, status):
    given = {**STORM, "stone_on_clay_top": None, f"{top}_top": level}
    stone = {"revetment": {"covers": ["stone_on_clay"]}}
    result = assessed(tmp_path, stone, given=given, water_level={"location": 2.8})
    assert outcome(result)[0] == status
