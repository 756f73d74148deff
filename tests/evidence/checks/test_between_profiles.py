"""Profiles lie at chainage 25 and 75, and each feature lies wholly between them."""

import numpy as np
import pytest

from tests.evidence.invented_dike import (
    FIELD,
    WAVES,
    assessed,
    dug,
    field,
    line,
    outcome,
    write_areas,
)
from tests.projects import SHAPE, X0, Y0, lognormal

APART = {"length": 100, "dike": {"profile_spacing": 50}}
HIGH_FORELAND = line([(-999, 3.8), (-10.6, 3.8), (-2.5, 6.5), (2.5, 6.5), (22, 0), (999, 0)])


def trench(ground, width, floor, offsets, at=40, angle=90):
    def levels(chainage, offset):
        aside = (chainage - at) * np.sin(np.radians(angle)) - offset * np.cos(np.radians(angle))
        inside = (np.abs(aside) < width / 2) & (offset > offsets[0]) & (offset < offsets[1])
        return np.where(inside, floor, ground(chainage, offset))

    return levels


def between(ground, other):
    return lambda s, offset: np.where(abs(s - 50) < 18, other(s, offset), ground(s, offset))


CULVERT = trench(trench(field, 4, -1.5, (-120, -22)), 4, -1.5, (22, 140))


@pytest.mark.parametrize(
    "ground",
    [
        trench(field, 1.5, np.nan, (-30, 30)),
        trench(field, 4, np.nan, (-25, 25), at=45, angle=45),
        trench(trench(field, 5, np.nan, (-60, -2)), 5, np.nan, (2, 60)),
        CULVERT,
        trench(trench(field, 4, -1.5, (-120, -22), angle=70), 4, -1.5, (22, 140), angle=70),
        trench(trench(field, 3, np.nan, (-120, -26)), 3, np.nan, (26, 140)),
        trench(trench(field, 16, np.nan, (-120, -22), at=50), 16, np.nan, (22, 140), at=50),
    ],
    ids=[
        "narrow wet cut",
        "oblique wet cut",
        "bridged sluice",
        "culvert",
        "skew culvert",
        "culvert under maintenance strips",
        "sluice in a canal",
    ],
)
def test_an_opening_allows_no_pass(tmp_path, ground):
    assert outcome(assessed(tmp_path, "overflow", ground, **APART)) == ("undecided", "opening")


def test_an_opening_on_the_border_counts_for_both_sections(tmp_path):
    ground, dike = trench(field, 4, np.nan, (-30, 30), at=50), {"section_length": 50}
    result = assessed(tmp_path, "overflow", ground, length=100, dike=dike)
    assert "pass" not in set(result.sections.status)


@pytest.mark.parametrize("chainages", [(39, 41), (39.7, 40.3)])
def test_a_mapped_water_through_the_dike_is_an_opening(tmp_path, chainages):
    water = write_areas(tmp_path / "water.geojson", (chainages, (-90, 90), {"bed_level": -1.5}))
    result = assessed(tmp_path, "overflow", terrain={"water": water}, **APART)
    assert outcome(result) == ("undecided", "opening")


@pytest.mark.parametrize(("start", "status"), [(35, "pass"), (20, "undecided")])
def test_an_opening_is_confirmed_at_its_own_chainage(tmp_path, start, status):
    word = {"what": "opening", "reason": "Assessed.", "from_m": start, "to_m": start + 10}
    result = assessed(tmp_path, "overflow", CULVERT, evidence={"confirmed": [word]}, **APART)
    assert outcome(result)[0] == status


@pytest.mark.parametrize(
    "ground",
    [
        trench(field, 4, -1.5, (22, 140)),
        dug(dug(field, 25, 1.5), -25, 1.5),
        trench(trench(field, 16, np.nan, (-36, -24), at=50), 16, np.nan, (24, 36), at=50),
    ],
    ids=["a ditch that ends at one toe", "ditches along both toes", "houses on both sides"],
)
def test_ditches_are_no_culvert(tmp_path, ground):
    assert outcome(assessed(tmp_path, "overflow", ground, **APART))[0] == "pass"


@pytest.mark.parametrize("has_culvert", [False, True])
def test_toes_that_swerve_over_falling_land_are_no_mouths(tmp_path, has_culvert):
    def half(points):
        return lambda s, offset: line(points)(s, np.abs(offset))

    plain = half([*FIELD[3:5], (60, -3), (999, -3)])
    bermed = half([FIELD[3], (16, 2), (24, 2), (35, -1.03), (60, -3), (999, -3)])

    def ground(s, offset):
        return np.where(abs(s - 45) < 4, bermed(s, offset), plain(s, offset))

    if has_culvert:
        ground = trench(trench(ground, 3, -4, (-120, -22), at=53), 3, -4, (22, 140), at=53)
    result = assessed(tmp_path, "overflow", ground, length=100, dike={"profile_spacing": 10})
    assert outcome(result)[0] == ("undecided" if has_culvert else "pass")


def test_confirming_one_cut_leaves_the_next(tmp_path):
    ground = trench(trench(field, 3, 1.0, (-19, 19)), 3, 2.5, (-14, 14), at=60)
    word = {"what": "crest_level", "reason": "Stop logs.", "from_m": 35, "to_m": 45}
    tables = {"given": {"crest_level": 6.5}, "evidence": {"confirmed": [word]}, **APART}
    result = assessed(tmp_path, "overflow", ground, **tables)
    assert outcome(result) == ("undecided", "contradicts_terrain (crest_level)")


def test_a_steep_stretch_gets_a_profile(tmp_path):
    flat = line([(-999, 0), (-48, 0), (-2.5, 6.5), (2.5, 6.5), (22, 0), (999, 0)])
    given, level = {"wave_height": 2.0, "wave_period": 6}, {"location": 2.5}
    gentle, steep, mixed = (
        assessed(tmp_path / str(n), "overtopping", ground, given=given, water_level=level, **APART)
        for n, ground in enumerate((flat, field, between(flat, field)))
    )
    assert (outcome(gentle)[0], outcome(mixed)[0]) == ("pass", "fail")
    assert mixed.overtopping.pf_profile[0] == pytest.approx(steep.overtopping.pf_profile[0], 0.2)


@pytest.mark.parametrize(
    ("ground", "expected"),
    [
        (dug(field, -32, 3, (45, 55), 8), "reaches_into_water (entry_distance)"),
        (trench(field, 20, np.nan, (-45, -28), at=50), "unseen_foreland (entry_distance)"),
        (dug(field, -32, 0.6, (45, 55), 8), None),
        (dug(field, -112, 3, (45, 55), 4), None),
    ],
    ids=["clay pit", "wet pit", "shallow hollow", "beyond the entry"],
)
def test_a_pit_ends_the_foreland(tmp_path, ground, expected):
    given = {"entry_distance": 80, "aquifer_top": -2.0}
    result = assessed(tmp_path, "piping", ground, given=given, water_level={"location": 3}, **APART)
    status, doubt = outcome(result)
    assert (status, doubt) == ("undecided", expected) if expected else status == "pass"


@pytest.mark.parametrize("mechanism", [{"overtopping": {}}, {"revetment": {"covers": ["grass"]}}])
def test_waves_come_in_through_a_harbour_and_not_through_a_ditch(tmp_path, mechanism):
    given = {**WAVES, "wave_height": 2.0, "wave_period": 6}
    tables = {"given": given, "water_level": {"location": 3.6, "scale": 0.15}, **APART}
    harbour, ditch = between(HIGH_FORELAND, field), trench(HIGH_FORELAND, 3, 2.5, (-120, -14))
    result = assessed(tmp_path / "harbour", mechanism, harbour, **tables)
    assert outcome(result) == ("undecided", "low_foreland")
    assert outcome(assessed(tmp_path / "ditch", mechanism, ditch, **tables))[0] == "pass"


@pytest.mark.parametrize("has_rasters", [True, False])
@pytest.mark.parametrize(
    ("offsets", "status"),
    [([(-30, 30)], "undecided"), ([(-90, -22), (22, 90)], "undecided"), ([(22, 90)], "pass")],
    ids=["through the dike", "up to both toes", "on one side"],
)
def test_mapped_water_counts_however_shallow(tmp_path, offsets, status, has_rasters):
    areas = (((38, 42), each, {"depth": 0.5}) for each in offsets)
    terrain = {"water": write_areas(tmp_path / "water.geojson", *areas)}
    if not has_rasters:
        points = [(-120, 0), *FIELD[1:-1], (140, 0)]
        rows = (f"p{s};" + ";".join(f"{X0 + s};{Y0 - o};{z}" for o, z in points) for s in (25, 75))
        (tmp_path / "lines.csv").write_text("\n".join(["LOCATIONID;X1;Y1;Z1", *rows]))
        terrain["surface_lines"] = "lines.csv"
    result = assessed(
        tmp_path, "overflow", field if has_rasters else None, terrain=terrain, **APART
    )
    assert outcome(result)[0] == status


@pytest.mark.parametrize(("offsets", "status"), [((-8, 8), "undecided"), ((2, 14), "pass")])
def test_a_building_across_the_crest_is_a_structure(tmp_path, offsets, status):
    terrain = {"buildings": write_areas(tmp_path / "bag.geojson", ((40, 50), offsets, {}))}
    ground = trench(field, 10, np.nan, offsets, at=45)
    assert outcome(assessed(tmp_path, "overflow", ground, terrain=terrain, **APART))[0] == status


def test_a_culvert_under_a_berm(tmp_path):
    berm = line([*FIELD[:4], (16, 2), (36, 1.5), (41, 0), (999, 0)])
    ground = trench(trench(berm, 4, -1.5, (-120, -22)), 4, -1.5, (41, 140))
    assert outcome(assessed(tmp_path, "overflow", ground, **APART)) == ("undecided", "opening")


def test_a_mapped_culvert_in_cells_too_coarse_to_show_the_toes(tmp_path):
    terrain = {"water": write_areas(tmp_path / "water.geojson", ((39, 41), (-30, 30), {}))}
    result = assessed(tmp_path, "overflow", CULVERT, raster={"cell": 5}, terrain=terrain, **APART)
    assert outcome(result) == ("undecided", "opening")


def test_a_cliff_in_the_outer_slope_gets_a_profile(tmp_path):
    cliff = line([*FIELD[:2], (-14, 0.5), (-13, 3), *FIELD[2:]])
    given = WAVES | {
        "wave_height": 1.8,
        "wave_period": 6,
        "clay_thickness": 0.3,
        "stone_thickness": lognormal(0.62, 0.02),
        "stone_relative_density": 1.3,
        "stone_filter_coefficient": 10,
        "stone_stability_coefficient": 6,
        "stone_friction_factor": 1.5,
        "stone_leakage_length": 0.5,
        "filter_erosion_coefficient": 1,
    }
    stone = {"revetment": {"covers": ["stone_on_filter"]}}
    tables = {"given": given, "water_level": {"location": 2.8}, **APART}
    found = [
        outcome(assessed(tmp_path / str(number), stone, ground, **tables))[0]
        for number, ground in enumerate((field, cliff, between(field, cliff)))
    ]
    assert found == ["pass", "fail", "fail"]


@pytest.mark.parametrize(
    ("ground", "width", "expected"),
    [
        (field, 100, ("pass", "")),
        (field, 5, ("fail", "")),
        (
            dug(field, -32, 3, (45, 55), 8),
            100,
            ("undecided", "reaches_into_water (foreland_width)"),
        ),
    ],
    ids=["whole", "as narrow as the pit leaves it", "with a pit"],
)
def test_a_leaky_foreland_ends_at_a_pit(tmp_path, ground, width, expected):
    given = {"foreland_width": width, "aquifer_top": -2.0, "hinterland_length": 1000}
    given |= {"foreland_resistance": 50, "hinterland_resistance": 50}
    leaky, level = {"piping": {"groundwater": "leaky_cover"}}, {"location": 3}
    result = assessed(tmp_path, leaky, ground, given=given, water_level=level, **APART)
    assert outcome(result) == expected


TYPED = SHAPE | {"crest_level": 6.4, "dike_height": 6.4, "exit_level": 0}


@pytest.mark.parametrize(("ground", "doubt"), [(CULVERT, "opening"), (field, "")])
def test_a_culvert_in_cells_that_are_too_coarse_for_toes(tmp_path, ground, doubt):
    result = assessed(tmp_path, "overflow", ground, raster={"cell": 5}, given=TYPED, **APART)
    assert outcome(result)[1] == doubt


@pytest.mark.parametrize(("offsets", "doubt"), [((-26, 26), "opening"), ((-90, -1), "")])
def test_a_mapped_culvert_where_the_terrain_shows_no_dike(tmp_path, offsets, doubt):
    terrain = {"water": write_areas(tmp_path / "water.geojson", ((39.7, 40.3), offsets, {}))}
    unseen = line([(-999, np.nan), (999, np.nan)])
    result = assessed(tmp_path, "overflow", unseen, terrain=terrain, given=TYPED, **APART)
    assert outcome(result)[1] == doubt


@pytest.mark.parametrize(("end", "doubt"), [(140, "opening"), (32, "")])
def test_a_canal_that_ends_at_a_building_in_the_slope(tmp_path, end, doubt):
    ground = trench(trench(field, 8, np.nan, (-120, -22), at=45), 8, np.nan, (10, end), at=45)
    terrain = {"buildings": write_areas(tmp_path / "bag.geojson", ((39, 51), (10, 32), {}))}
    assert outcome(assessed(tmp_path, "overflow", ground, terrain=terrain, **APART))[1] == doubt


@pytest.mark.parametrize(("street", "status"), [(0, "undecided"), (2, "pass")])
def test_a_pumping_station_in_two_footprints(tmp_path, street, status):
    halves = [((36, 46), offsets, {}) for offsets in ((-10, -street), (street, 14))]
    terrain = {"buildings": write_areas(tmp_path / "bag.geojson", *halves)}
    assert outcome(assessed(tmp_path, "overflow", terrain=terrain, **APART))[0] == status
