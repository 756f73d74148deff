"""Each flattering number turns a failure into a plain pass, which its doubt must withhold."""

import pytest

from tests.evidence.invented_dike import WAVES, assessed, outcome
from tests.projects import lognormal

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
    }
    asphalt = {"revetment": {"covers": ["asphalt"]}}
    result = assessed(tmp_path, asphalt, given=given, water_level={"location": 2.8})
    assert outcome(result)[0] == status
