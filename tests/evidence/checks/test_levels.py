"""A wrong datum, unit or sign cannot pass."""

import pytest

from tests.evidence.invented_dike import WAVES, assessed, dug, field, outcome

DITCH = dug(field, 32, 3.5)


@pytest.mark.parametrize("mechanism", ["piping", "overflow", "micro_instability"])
@pytest.mark.parametrize(
    "ground",
    [lambda *at: DITCH(*at) + 44, lambda *at: DITCH(*at) + 6, lambda *at: DITCH(*at) / 0.3048],
    ids=["on the ellipsoid", "in a local datum", "in feet"],
)
def test_terrain_that_does_not_fit_the_floods(tmp_path, mechanism, ground):
    status, doubt = outcome(assessed(tmp_path, mechanism, ground))
    assert status != "pass" and "levels_out_of_order" in doubt


def test_a_crest_in_centimetres(tmp_path):
    result = assessed(tmp_path, "overflow", None, given={"crest_level": 350, "dike_height": None})
    assert outcome(result) == ("undecided", "levels_out_of_order")


@pytest.mark.parametrize(
    ("name", "value"), [("polder_level", 3.0), ("polder_level", -14.0), ("aquifer_top", -50.0)]
)
def test_a_level_that_does_not_fit_the_land(tmp_path, name, value):
    result = assessed(tmp_path, "piping", given={"aquifer_top": -3.5, name: value})
    assert outcome(result) == ("undecided", f"levels_out_of_order ({name})")


@pytest.mark.parametrize(
    ("stone", "asphalt", "foot", "name"),
    [(3, 6, 3, ""), (6, 3, 1, "asphalt_top"), (3, 6, 6.2, "asphalt_foot_level")],
)
def test_levels_that_would_do_away_with_a_cover(tmp_path, stone, asphalt, foot, name):
    given = WAVES | {"stone_on_clay_top": stone, "asphalt_top": asphalt, "asphalt_foot_level": foot}
    given |= {
        "stone_thickness": 0.4,
        "stone_clay_coefficient": 6,
        "stone_relative_density": 1.4,
        "asphalt_thickness": 0.3,
    }
    given |= {
        "asphalt_relative_density": 1.3,
        "asphalt_slope_factor": 1,
        "groundwater_response": 0.3,
    }
    given |= {
        "asphalt_uplift_reduction": 1,
        "groundwater_base_level": 0,
        "asphalt_critical_wave_height": 3,
    }
    covers = {"revetment": {"covers": ["stone_on_clay", "asphalt", "grass"]}}
    doubt = outcome(assessed(tmp_path, covers, given=given))[1]
    assert doubt == (f"contradicts_input ({name})" if name else "")


def test_a_clay_core_that_lets_water_through_is_no_clay(tmp_path):
    sand = {"core_permeability": 1e-3, "inner_slope": 1.5}
    assert assessed(tmp_path, "micro_instability", given=sand).sections.verdict[0] == "fail"
    result = assessed(tmp_path, "micro_instability", given=sand | {"clay_core": 1})
    assert outcome(result) == ("undecided", "contradicts_input (clay_core)")
    clay = sand | {"clay_core": 1, "core_permeability": None, "air_porosity": None}
    assert outcome(assessed(tmp_path, "micro_instability", given=clay)) == ("pass", "")
