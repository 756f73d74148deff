"""Entry, exit and cover against the ground, seen and unseen."""

import numpy as np
import pytest

from tests.evidence.invented_dike import (
    FIELD,
    assessed,
    dug,
    field,
    hidden,
    line,
    outcome,
    write_areas,
    write_ground,
)
from tests.projects import X0, Y0, lognormal

DITCH = dug(field, 32, 3.5)
RIVER = dug(line([(-999, -8), (-50, -8), (-30, 0), *FIELD[1:]]), 32, 3.5)
HOUSE = hidden(field, lambda along, across, _: (abs(along - 20) < 6) & (abs(across - 34) < 6))
FULL_DITCH = hidden(DITCH, lambda along, across, level: level < -0.6)
EVERYWHERE = (-30, 70)


@pytest.mark.parametrize(
    ("ground", "given", "doubt"),
    [
        (RIVER, {"entry_distance": 200}, "reaches_into_water (entry_distance)"),
        (RIVER, {"seepage_length": 260}, "reaches_into_water (seepage_length)"),
        (
            dug(DITCH, -40, 4, bottom=10),
            {"entry_distance": 200},
            "reaches_into_water (entry_distance)",
        ),
        (
            hidden(RIVER, lambda along, across, level: (across < 0) & (level < -0.5)),
            {"entry_distance": 200},
            "unseen_foreland (entry_distance)",
        ),
        (
            DITCH,
            {"aquifer_top": None, "cover_thickness": lognormal(7, 0.05)},
            "contradicts_terrain (cover_thickness)",
        ),
        (DITCH, {"cover_thickness": lognormal(7, 0.05)}, "contradicts_input (cover_thickness)"),
    ],
)
def test_a_path_or_cover_that_the_ground_does_not_bear_out(tmp_path, ground, given, doubt):
    result = assessed(tmp_path, "piping", ground, given=given, profiles={"check_water_side": False})
    assert outcome(result) == ("undecided", doubt)


def test_an_entry_point_on_seen_foreland_is_no_doubt(tmp_path):
    shallow = dug(field, 32, 3)
    assert outcome(assessed(tmp_path, "piping", shallow))[0] == "fail"
    assert outcome(assessed(tmp_path, "piping", shallow, given={"entry_distance": 95})) == (
        "pass",
        "",
    )


def test_a_cover_may_not_be_laid_on_unseen_water(tmp_path):
    (tmp_path / "measures.csv").write_text("section_id,foreland_cover\ndike_001,200\n")
    ground = hidden(RIVER, lambda along, across, level: (across < 0) & (level < -0.5))
    result = assessed(tmp_path, "piping", ground, design={"measures": "measures.csv"})
    assert outcome(result) == ("undecided", "unseen_foreland (foreland_width)")


@pytest.mark.parametrize(
    ("ground", "raster"),
    [
        (hidden(DITCH, lambda along, across, _: across > 25), {}),
        (FULL_DITCH, {}),
        (DITCH, {"water": -0.6}),
        (HOUSE, {}),
    ],
    ids=["the raster ends", "water gives no return", "water is filled in", "a hole"],
)
def test_unseen_ground_behind_the_toe_may_be_a_ditch(tmp_path, ground, raster):
    result = assessed(tmp_path, "piping", ground, raster=raster)
    assert outcome(result) == ("undecided", "unseen_hinterland")
    assert 24 < Y0 - result.doubts.geometry[0].geoms[0].y < 40


def test_a_narrow_search_does_not_hide_a_seen_ditch(tmp_path):
    result = assessed(tmp_path, "piping", DITCH, profiles={"exit_search": 2})
    assert outcome(result) == ("undecided", "contradicts_terrain (exit_level)")


def test_a_footprint_makes_a_house_of_a_hole(tmp_path):
    thin = {"aquifer_top": {"distribution": "normal", "mean": -4.7, "sd": 0.3}}
    result = assessed(tmp_path, "piping", HOUSE, given=thin)
    assert outcome(result) == ("fails_on_assumption", "unseen_hinterland")
    assert result.piping.verdict[0] == "fail"
    houses = write_areas(tmp_path / "houses.geojson", ((15, 25), (29, 39), {}))
    known = assessed(tmp_path, "piping", HOUSE, given=thin, terrain={"buildings": houses})
    assert outcome(known) == ("pass", "") and set(known.profiles.quality) == {"good"}
    bare = assessed(tmp_path, "piping", given=thin).piping.pf_profile[0]
    assert known.piping.pf_profile[0] == pytest.approx(bare, rel=0.1)
    assert result.piping.pf_best_case[0] == pytest.approx(bare, rel=0.3)


@pytest.mark.parametrize(("ground", "raster"), [(FULL_DITCH, {}), (DITCH, {"water": -0.6})])
@pytest.mark.parametrize(
    ("attributes", "status", "level"),
    [
        ({"bed_level": -3.5}, "fail", -3.5),
        ({"Diepte": "3,0"}, "fail", -3.4),
        ({"bodemhoogte": -1.2}, "pass", -1.2),
        ({"depth": None}, "undecided", None),
        ({"bed_level": 3.5}, "undecided", None),
    ],
)
def test_a_register_gives_a_ditch_its_bed(tmp_path, ground, raster, attributes, status, level):
    water = write_areas(tmp_path / "water.geojson", (EVERYWHERE, (26.6, 37.4), attributes))
    result = assessed(tmp_path, "piping", ground, raster=raster, terrain={"water": water})
    assert outcome(result)[0] == status
    if level is not None:
        assert result.profile_points.level.min() == pytest.approx(level, abs=0.25)


def test_a_pond_that_the_terrain_shows_as_a_field_is_no_field(tmp_path):
    water = write_areas(tmp_path / "water.geojson", ((12, 26), (30, 44), {}))
    result = assessed(tmp_path, "piping", terrain={"water": water})
    assert outcome(result) == ("undecided", "unseen_hinterland")


def test_a_pit_far_behind_the_toe_and_between_two_profiles_is_an_exit(tmp_path):
    result = assessed(tmp_path, "piping", dug(field, 62, 6, (19, 21), slope=1))
    assert outcome(result) == ("fail", "")
    points = result.profile_points.query("kind == 'exit'")
    point = points.geometry[points.level.idxmin()]
    assert (point.x - X0, Y0 - point.y) == pytest.approx((20, 62), abs=2)


def test_sand_is_read_where_it_comes_nearest_the_surface(tmp_path):
    def ridge(chainage, offset):
        return np.where(np.hypot(chainage - 20, offset - 45) < 5, -0.8, -7.0)

    sand = {"raster": write_ground(tmp_path / "sand.tif", ridge, noise=0), "sd": 0.3}
    result = assessed(tmp_path, "piping", given={"aquifer_top": sand})
    assert outcome(result) == ("fail", "")
    assert result.piping.cover_thickness[0] == pytest.approx(0.8, abs=0.1)


def test_a_sand_raster_that_ends_at_the_toe_is_a_doubt(tmp_path):
    short = hidden(lambda along, across: 0 * across - 7, lambda along, across, _: across > 26)
    sand = {"raster": write_ground(tmp_path / "sand.tif", short, noise=0), "sd": 0.3}
    result = assessed(tmp_path, "piping", given={"aquifer_top": sand})
    assert outcome(result) == ("undecided", "unseen_soil (aquifer_top)")


def test_the_cover_is_that_at_the_exit_and_the_sand_the_worst_on_the_path(tmp_path):
    tight = {"aquifer_permeability": 5e-6}
    thin, coarse = ((35, 50), {"aquifer_top": -0.8}), ((8, 16), {"aquifer_permeability": 8e-4})
    statuses = []
    for zones in ([thin], [coarse], [thin, coarse]):
        areas = ((EVERYWHERE, *zone) for zone in zones)
        soil = {"zones": write_areas(tmp_path / "zones.geojson", *areas)}
        statuses.append(outcome(assessed(tmp_path, "piping", given=tight, soil=soil))[0])
    assert statuses == ["pass", "pass", "fail"]
