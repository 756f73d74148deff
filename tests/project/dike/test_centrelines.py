import numpy as np
import pytest
import shapely
from shapely import MultiLineString

from tests.project.gis_files import (
    EASTWARD,
    X0,
    Y0,
    line,
    load,
    refusal,
    transects_of,
    warnings_of,
    write_layer,
)

WEST_PART, EAST_PART_REVERSED = line((0, 0), (120, 0)), line((200, 0), (120, 0))


def landward_y(layout):
    return {round(transect.landward_y) for transect in transects_of(layout)}


@pytest.mark.parametrize(
    "geometries",
    [
        [MultiLineString([EAST_PART_REVERSED, WEST_PART])],
        [EAST_PART_REVERSED, WEST_PART],
        [EASTWARD, EASTWARD.reverse()],
        [line((0, 0), (0, 0), (70, 0), (70, 0), (200, 0), (200, 0))],
    ],
    ids=["multipart", "features", "twice", "repeated vertices"],
)
def test_untidy_lines_give_the_profiles_of_the_clean_one(tmp_path, geometries):
    write_layer(tmp_path / "dike.gpkg", geometries)
    found = [(t.chainage_m, t.x, t.landward_y) for t in transects_of(load(tmp_path))]
    np.testing.assert_allclose(found, [(at, X0 + at, -1) for at in range(5, 200, 10)])


def test_trajectories_keep_their_attributes_and_parts_that_disagree_give_no_number(tmp_path):
    lines = [WEST_PART, EAST_PART_REVERSED, line((0, 500), (90, 500))]
    write_layer(tmp_path / "dike.gpkg", lines, Traject=[7.0, 7.0, 8.0], norm=[1000, 3000, 300])
    reaches = load(tmp_path, id_field="traject").reaches
    found = [(reach.reach_id, reach.attributes["norm"]) for reach in reaches]
    assert found == [("7", "1000 or 3000"), ("8", 300)]
    assert [r.reach_id for r in load(tmp_path, id_field="Traject", reaches=[8]).reaches] == ["8"]
    assert "There is no '9'" in refusal(tmp_path, id_field="Traject", reaches=["9"])
    assert "Did you mean 'Traject'?" in refusal(tmp_path, id_field="trajekt")


def test_a_piece_that_was_turned_across_a_gap_is_reported(tmp_path):
    write_layer(tmp_path / "dike.gpkg", [WEST_PART, line((300, 0), (250, 0))])
    assert "Turned to follow the longest piece: 120 to 170 m" in warnings_of(tmp_path)


def test_the_side_in_an_attribute_is_seen_along_each_feature(tmp_path):
    parts = [WEST_PART, EAST_PART_REVERSED]
    write_layer(
        tmp_path / "dike.gpkg", parts, good=["Rechts ", "L"], clash=["L", "L"], bad=["N", "L"]
    )
    assert landward_y(load(tmp_path, water_side_field="good")) == {1}
    assert "opposite sides" in refusal(tmp_path, water_side_field="clash")
    assert "'N' in bad is not a side" in refusal(tmp_path, water_side_field="bad")


@pytest.mark.parametrize(
    ("water", "expected"),
    [
        (shapely.box(X0 - 50, Y0 + 80, X0 + 300, Y0 + 200), -1),
        (shapely.box(X0 - 50, Y0 - 200, X0 + 300, Y0), 1),
        (line((-100, -700), (400, -600)), 1),
    ],
)
def test_the_side_follows_from_a_water_layer(tmp_path, water, expected):
    write_layer(tmp_path / "water.gpkg", [water], to_crs="EPSG:4326")
    assert landward_y(load(tmp_path, water_layer="water.gpkg")) == {expected}


def test_water_on_both_sides_is_refused(tmp_path):
    write_layer(tmp_path / "water.gpkg", [line((0, y), (200, y)) for y in (-50, 50)])
    assert "does not show the water side" in refusal(tmp_path, water_layer="water.gpkg")


@pytest.mark.parametrize(
    ("geometry", "message"),
    [(EASTWARD.buffer(5), "not a line"), (line((0, 0), (0, 0)), "no length"), (None, "no lines")],
)
def test_what_is_no_line_is_refused(tmp_path, geometry, message):
    write_layer(tmp_path / "dike.gpkg", [geometry])
    assert message in refusal(tmp_path)
