import numpy as np
import pytest

from tests.project.gis_files import (
    X0,
    Y0,
    ground_lines_of,
    line,
    load,
    refusal,
    sections_of,
    transects_of,
    warnings_of,
    write_layer,
    write_raster,
)

SHAPE = [(-40, 1.5), (-18, 1.5), (-2, 7.25), (4, 7.25), (19, 0.5), (45, 0.5)]
TERRAIN = {"surface_lines": "lines.csv"}


def across(x, shape=SHAPE, skew=0):
    return [(X0 + x + skew * offset, Y0 - offset, level) for offset, level in shape]


def write_dam(folder, delimiter=";", decimal=".", **lines):
    rows = [["LOCATIONID", "X1", "Y1", "Z1", ".....", "Xn", "Yn", "Zn"]]
    rows += [
        [name, *(str(value).replace(".", decimal) for point in points for value in point)]
        for name, points in lines.items()
    ]
    (folder / "lines.csv").write_text("\n".join(delimiter.join(row) for row in rows))


def write_points(folder, **lines):
    rows = [f"{x},{y},{z},{name}" for name, points in lines.items() for x, y, z in points]
    (folder / "lines.csv").write_text("\n".join(["X,Y,Z,Profiel", *rows]))


@pytest.mark.parametrize(
    "write",
    [
        write_dam,
        write_points,
        lambda folder, **lines: write_dam(folder, decimal=",", **lines),
        lambda folder, **lines: write_dam(folder, delimiter=",", **lines),
    ],
)
def test_lines_keep_their_names_and_run_from_water_to_land(tmp_path, write):
    write(tmp_path, east=across(70)[::-1], west=across(30))
    layout = load(tmp_path, TERRAIN)
    names = [[t.profile_id for t in layout.transects(section)] for section in sections_of(layout)]
    assert names == [["west", "east"], []]
    for each in ground_lines_of(layout):
        np.testing.assert_allclose(np.column_stack([each.offsets, each.levels]), SHAPE, atol=1e-6)
        assert each.covered == pytest.approx((-40, 45))
    assert layout.ground.levels_at(X0 + np.array([30, 50]), np.full(2, Y0)) == pytest.approx(
        [7.25, np.nan], nan_ok=True
    )


def test_a_vertical_wall_keeps_its_foot_and_top(tmp_path):
    write_dam(tmp_path, a=across(30, [(-9, -2), (-3, -2), (-3, 2), (9, 2)])[::-1])
    (found,) = ground_lines_of(load(tmp_path, TERRAIN))
    assert found.levels.tolist() == [-2, -2, 2, 2]
    assert (np.diff(found.offsets) > 0).all()


def test_a_line_on_a_border_goes_to_the_same_section_from_either_end(tmp_path):
    write_dam(tmp_path, start=across(0), border=across(100), end=across(200))
    write_layer(tmp_path / "back.gpkg", [line((200, 0), (0, 0))])
    for dike in ({}, {"centreline": "back.gpkg", "water_side": "right"}):
        layout = load(tmp_path, TERRAIN, **dike)
        groups = [sorted(t.profile_id for t in layout.transects(s)) for s in sections_of(layout)]
        assert sorted(groups) == [["border", "end"], ["start"]]


def test_lines_that_miss_the_dike_or_cross_it_askew_are_reported(tmp_path):
    lines = {"off": across(900), "askew": across(60, skew=0.7), "along": across(90, skew=3)}
    write_dam(tmp_path, good=across(30), **lines)
    assert [t.profile_id for t in transects_of(load(tmp_path, TERRAIN))] == ["good", "askew"]
    assert all(name in warnings_of(tmp_path, TERRAIN) for name in lines)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a;1;2;3;4;5", "three"),
        ("a;1;2;3;4;vijf;6", "vijf"),
        ("a;1;2;3;4;5;6\na;1;2;3;4;5;6", "more than once"),
        ("a;0;0;3;40;0;6", "crosses the centreline"),
        (f"a;{X0};{Y0 - 9};3;{X0};{Y0 + 90_000};6", "limit"),
    ],
)
def test_faulty_lines_are_refused(tmp_path, rows, message):
    (tmp_path / "lines.csv").write_text(f"LOCATIONID;X1;Y1;Z1\n{rows}\n")
    assert message in refusal(tmp_path, TERRAIN)


@pytest.mark.parametrize("key", ["bathymetry", "surface_lines"])
def test_deep_lines_that_stop_short_of_the_dike_give_the_bed(tmp_path, key):
    write_raster(tmp_path / "land.tif")
    write_dam(tmp_path, deep=across(100, [(-200, -14), (-100, -14), (-70, -2)]))
    layout = load(tmp_path, {"rasters": "land.tif", key: "lines.csv"})
    first = ground_lines_of(layout, waterward_m=250)[0]
    found = np.interp([-150, -85, -65, 0], first.offsets, first.levels)
    np.testing.assert_allclose(found, [-14, -8, np.nan, 3.05], atol=1e-5)


def write_characteristic(folder, name="a", **points):
    header = [f"{axis}_{label.replace('_', ' ')}" for label in points for axis in "XYZ"]
    values = [str(value) for point in points.values() for value in point]
    (folder / "points.csv").write_text(f"LOCATIONID;{';'.join(header)}\n{name};{';'.join(values)}")
    return TERRAIN | {"characteristic_points": "points.csv"}


def test_characteristic_points_become_offsets(tmp_path):
    write_dam(tmp_path, a=across(30))
    terrain = write_characteristic(
        tmp_path,
        Teen_dijk_binnenwaarts=(X0 + 30, Y0 - 19, -1),
        Kruin_binnenberm=(-1, -1, -1),
        Insteek_sloot_dijkzijde=(X0 + 30, X0 + 30, 0),
        Kruin_buitentalud=across(30)[2],
    )
    layout = load(tmp_path, terrain)
    points = layout.ground.given_points(transects_of(layout)[0])
    found = [(point.kind, round(point.offset, 6), point.level, point.origin) for point in points]
    assert found == [("outer_crest", -2, 7.25, "user"), ("inner_toe", 19, -1, "user")]
    assert "Insteek sloot dijkzijde" in warnings_of(tmp_path, terrain)
    assert "water side" in refusal(tmp_path, terrain, water_side="right")


def wieringermeer(shared):
    terrain = {"surface_lines": str(shared / "data/wieringermeer_12-2/surfacelines.csv")}
    centreline = str(shared / "data/national/dijktrajecten.shp")
    return terrain, {"centreline": centreline, "id_field": "TRAJECT_ID", "reaches": ["12-2"]}


def test_the_real_dam_files_load_and_points_of_other_lines_are_not_used(shared, tmp_path):
    terrain, dike = wieringermeer(shared)
    terrain["characteristic_points"] = terrain["surface_lines"].replace(
        "surfacelines", "characteristicpoints"
    )
    lines = ground_lines_of(load(tmp_path, terrain, **dike), 500, 500)
    assert len(lines) == 184
    # The file's first line starts on the water side, at this level.
    assert next(g for g in lines if g.transect.profile_id == "12_2_00100").levels[0] == 0.44
    assert "12-2_97" in warnings_of(tmp_path, terrain, **dike)


def test_the_real_points_with_zero_for_nodata_load(shared, tmp_path):
    dike = wieringermeer(shared)[1] | {"reaches": ["19-1"], "water_side": "right"}
    terrain = {"surface_lines": str(shared / "data/rozenburg_19-1/profiles.csv")}
    assert "nodata = 0" in warnings_of(tmp_path, terrain, **dike)
    lines = ground_lines_of(load(tmp_path, terrain | {"nodata": 0}, **dike), 600, 600)
    assert len(lines) == 79
    assert not any((each.levels == 0).any() for each in lines)
    assert sum(np.nanmin(each.levels[each.offsets < 0]) < -10 for each in lines) == 44
