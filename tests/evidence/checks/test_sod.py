"""Each dike passes on its sod's class, and fails on 1 l/s/m."""

import pytest

from tests.evidence.invented_dike import assessed, field, hidden, line, outcome, write_areas
from tests.projects import lognormal

SOD = {"overtopping": {"sod": "closed"}}
WAVES = {"wave_height": 1.8, "wave_period": 6, "critical_discharge": None}
DOUBT = ("undecided", "outside_sod_classes")
STEEP = line([(-999, 0), (-22, 0), (-2.5, 6.5), (2.5, 6.5), (10, 0), (999, 0)])
LEVEL = {"water_level": {"location": 1.6}}


@pytest.mark.parametrize(("toe", "expected"), [(10, DOUBT), (17, ("pass", ""))])
def test_a_steep_inner_slope(tmp_path, toe, expected):
    ground = line([(-999, 0), (-22, 0), (-2.5, 6.5), (2.5, 6.5), (toe, 0), (999, 0)])
    assert outcome(assessed(tmp_path, SOD, ground, given=WAVES, **LEVEL)) == expected


@pytest.mark.parametrize(("offsets", "expected"), [((5, 16), DOUBT), ((23, 34), ("pass", ""))])
def test_a_house_between_the_profiles(tmp_path, offsets, expected):
    ground = hidden(
        field, lambda s, at, _: (abs(s - 20) < 6) & (at > offsets[0]) & (at < offsets[1])
    )
    terrain = {"buildings": write_areas(tmp_path / "bag.geojson", ((14, 26), offsets, {}))}
    result = assessed(tmp_path, SOD, ground, given=WAVES, terrain=terrain, **LEVEL)
    assert outcome(result) == expected


@pytest.mark.parametrize(("bed", "expected"), [(-5, DOUBT), (0, ("pass", ""))])
def test_high_waves_unless_they_break_first(tmp_path, bed, expected):
    toe = -2.5 - 4 * (10 - bed)
    ground = line([(-999, bed), (toe, bed), (-2.5, 10), (2.5, 10), (32, 0), (999, 0)])
    given = WAVES | {"wave_height": 3.8, "wave_period": 7}
    result = assessed(tmp_path, SOD, ground, given=given, water_level={"location": 1.9})
    assert outcome(result) == expected


@pytest.mark.parametrize(("clay", "expected"), [(0, DOUBT), (0.8, ("pass", ""))])
def test_grass_on_sand(tmp_path, clay, expected):
    given = WAVES | {"clay_thickness": clay}
    assert outcome(assessed(tmp_path, SOD, given=given, **LEVEL)) == expected


@pytest.mark.parametrize(
    ("knees", "expected"),
    [
        ([(16.5, 3), (19.5, 0)], DOUBT),
        ([(5.5, 3.5), (20, 0)], DOUBT),
        ([(16, 2), (16.2, 0)], DOUBT),
        ([(9.1, 3.5), (16, 3.3), (23.3, 0)], ("pass", "")),
    ],
    ids=["steep foot", "steep top", "wall", "road on a berm"],
)
def test_a_steep_part_of_a_mild_slope(tmp_path, knees, expected):
    ground = line([(-999, 0), (-22, 0), (-2.5, 6.5), (2.5, 6.5), *knees, (999, 0)])
    assert outcome(assessed(tmp_path, SOD, ground, given=WAVES, **LEVEL)) == expected


@pytest.mark.parametrize(
    ("offsets", "expected"),
    [((5, 16), DOUBT), ((9, 10), ("pass", "")), ((23, 34), ("pass", ""))],
    ids=["house", "hedge", "beside the dike"],
)
def test_a_hole_without_a_map_of_buildings(tmp_path, offsets, expected):
    ground = hidden(
        field, lambda s, at, _: (abs(s - 20) < 6) & (at > offsets[0]) & (at < offsets[1])
    )
    assert outcome(assessed(tmp_path, SOD, ground, given=WAVES, **LEVEL)) == expected


def test_a_clay_core_that_is_sand_too(tmp_path):
    given = WAVES | {"clay_thickness": 0.1, "core_resistance": 7000, "sand_core": 1}
    assert outcome(assessed(tmp_path, SOD, given=given, **LEVEL)) == DOUBT


def test_overflow_counts_on_the_sod_too(tmp_path):
    given, level = {"critical_discharge": 0.1}, {"location": 5.6, "scale": 0.1}
    assert outcome(assessed(tmp_path, "overflow", STEEP, given=given, water_level=level)) == DOUBT


def test_a_class_that_is_typed_as_a_number(tmp_path):
    given = WAVES | {"critical_discharge": lognormal(0.1, 1.2)}
    assert outcome(assessed(tmp_path, "overtopping", STEEP, given=given, **LEVEL)) == DOUBT


@pytest.mark.parametrize(
    ("measure", "expected"),
    [("inner_slope\ndike_001,3", ("pass", "")), ("crest_level\ndike_001,6.6", DOUBT)],
)
def test_a_flatter_slope_mends_it(tmp_path, measure, expected):
    (tmp_path / "measures.csv").write_text(f"section_id,{measure}\n")
    design = {"measures": "measures.csv"}
    assert outcome(assessed(tmp_path, SOD, STEEP, given=WAVES, design=design, **LEVEL)) == expected
