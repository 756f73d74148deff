"""Terrain and lines as they are downloaded or exported give the same dike as the plainest files."""

import sqlite3
import struct
import zipfile
from contextlib import closing

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely
from pyproj import CRS, Transformer
from rasterio.enums import ColorInterp

from reach_assess.formats.vectors import read_features
from tests.project.gis_files import (
    EASTWARD,
    X0,
    Y0,
    ground_lines_of,
    load,
    refusal,
    warnings_of,
    write_layer,
    write_raster,
)

OFFSETS, LEVELS = [-50, -21, -3, 3, 18, 50], [1, 1, 7, 7, 1, 1]


def dike(x, y):
    return np.interp(Y0 - y, OFFSETS, LEVELS)


def with_ditch(x, y):
    return np.where(abs(Y0 - y - 30) < 2, np.nan, dike(x, y))


def levels(folder, terrain, at=(-30, 0, 30), **keys):
    line = ground_lines_of(load(folder, terrain, **keys))[0]
    return np.interp(at, line.offsets, line.levels)


def assert_is_the_dike(folder, terrain, **keys):
    assert levels(folder, terrain, **keys) == pytest.approx([1, 7, 1], abs=0.01)


def zipped(path, *files, inside=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, inside + file.name)
            file.unlink()


@pytest.mark.parametrize(
    "name", ["R_39DN1.tif", "2023_R_39DN1.TIF", "AHN4DSM.tif", "AHN4 DSM/1.tif", "x.tif"]
)
def test_a_second_raster_does_not_fill_a_ditch(tmp_path, name):
    write_raster(tmp_path / "ahn" / "M_39DN1.tif", ground=with_ditch)
    write_raster(tmp_path / "ahn" / name, ground=lambda x, y: dike(x, y) + 9 * (y > Y0 + 25))
    assert levels(tmp_path, {"rasters": "ahn"}) == pytest.approx([1, 7, np.nan], nan_ok=True)
    assert ("overlap" if name == "x.tif" else "surface model") in warnings_of(
        tmp_path, {"rasters": "ahn"}
    )


def test_the_alphabet_does_not_put_a_higher_raster_first(tmp_path):
    write_raster(tmp_path / "ahn" / "a.tif", ground=lambda x, y: dike(x, y) + 2)
    write_raster(tmp_path / "ahn" / "b.tif", ground=dike)
    assert "a.tif: It covers the same ground as" in refusal(tmp_path, {"rasters": "ahn"})
    assert levels(tmp_path, {"rasters": ["ahn/a.tif", "ahn"]}) == pytest.approx([3, 9, 3])


def test_a_second_band_is_named(tmp_path):
    with rasterio.open(write_raster(tmp_path / "a.tif", ground=dike)) as source:
        cells, profile = source.read(1), {**source.profile, "count": 2}
    for bands, told in ((["DTM", "DSM"], warnings_of), (["DSM", "DTM"], refusal)):
        with rasterio.open(tmp_path / "t.tif", "w", **profile) as raster:
            raster.write(np.array([cells, cells]))
            raster.descriptions = bands
        assert "only the first is read" in told(tmp_path, {"rasters": "t.tif"})


def test_high_land_in_centimetres_is_not_taken_for_missing(tmp_path):
    write_raster(tmp_path / "t.tif", ground=lambda x, y: 100 * (50 + dike(x, y)), dtype="int16")
    assert "level_unit" in refusal(tmp_path, {"rasters": "t.tif"})


def test_a_list_of_points_must_be_gridded(tmp_path):
    (tmp_path / "t.txt").write_text(f"{X0} {Y0} 1\n{X0 + 1} {Y0} 1\n")
    assert "Grid a list of points" in refusal(tmp_path, {"rasters": "t.txt"})


def test_a_wide_gap_is_filled_from_the_next_raster(tmp_path):
    write_raster(tmp_path / "a.tif", ground=lambda x, y: np.where(y < Y0 - 10, np.nan, dike(x, y)))
    write_raster(tmp_path / "b.tif", ground=dike)
    assert_is_the_dike(tmp_path, {"rasters": ["a.tif", "b.tif"]})
    assert not warnings_of(tmp_path, {"rasters": ["a.tif", "b.tif"]})


@pytest.mark.parametrize(("name", "dtype"), [("A.tif", "uint8"), ("Hillshade.tif", "float32")])
def test_a_hillshade_is_left_out(tmp_path, name, dtype):
    write_raster(tmp_path / "ahn" / "M_39DN1.tif", ground=dike)
    write_raster(tmp_path / "ahn" / name, ground=lambda x, y: 180 + dike(x, y), dtype=dtype)
    assert_is_the_dike(tmp_path, {"rasters": "ahn"})
    assert "picture" in warnings_of(tmp_path, {"rasters": "ahn"})


def test_mixed_vertical_datums_are_refused(tmp_path):
    write_raster(tmp_path / "a.tif", ground=dike, crs="EPSG:7415")
    write_raster(tmp_path / "b.tif", ground=dike, crs="EPSG:28992+5710")
    for terrain in ({"rasters": ["a.tif", "b.tif"]}, {"rasters": "a.tif", "bathymetry": "b.tif"}):
        assert "a.tif in NAP; b.tif in TAW" in refusal(tmp_path, terrain)


@pytest.mark.parametrize(("unit", "factor"), [("cm", 100), ("mm", 1000)])
@pytest.mark.parametrize("crs", ["EPSG:28992", "EPSG:7415"])
def test_small_units_are_noticed_and_can_be_named(tmp_path, crs, unit, factor):
    write_raster(
        tmp_path / "t.tif", ground=lambda x, y: factor * dike(x, y), dtype="int16", crs=crs
    )
    assert "level_unit" in refusal(tmp_path, {"rasters": "t.tif"})
    assert_is_the_dike(tmp_path, {"rasters": "t.tif", "level_unit": unit})


def test_the_unit_of_a_band_is_applied_or_refused(tmp_path):
    path = write_raster(tmp_path / "t.tif", ground=lambda x, y: 100 * dike(x, y))
    with rasterio.open(path, "r+") as raster:
        raster.units = ["centimeters NAP"]
    assert_is_the_dike(tmp_path, {"rasters": "t.tif"})
    with rasterio.open(path, "r+") as raster:
        raster.units = ["fathom"]
    assert "'fathom', which is not understood" in refusal(tmp_path, {"rasters": "t.tif"})


def test_an_alpha_band_hides_the_ground(tmp_path):
    with rasterio.open(write_raster(tmp_path / "a.tif", ground=with_ditch)) as source:
        cells, profile = source.read(1), {**source.profile, "count": 2}
    with rasterio.open(tmp_path / "t.tif", "w", **profile) as raster:
        raster.colorinterp = [ColorInterp.gray, ColorInterp.alpha]
        raster.write(np.array([np.nan_to_num(cells), 255 * ~np.isnan(cells)], dtype="float32"))
    assert levels(tmp_path, {"rasters": "t.tif"}) == pytest.approx([1, 7, np.nan], nan_ok=True)


RD = (
    "+proj=sterea +lat_0=52.15616055555555 +lon_0=5.38763888888889 +k=0.999908 +x_0=155000 "
    "+y_0=463000 +ellps=bessel +units=m"
)
SHIFT = " +towgs84=565.237,50.0087,465.658,-0.406857,0.350733,-1.87035,4.0812"


@pytest.mark.parametrize("crs", [RD + SHIFT, RD])
def test_an_old_definition_of_rd_keeps_its_datum(tmp_path, crs):
    write_raster(tmp_path / "t.tif", ground=dike, crs=crs)
    write_layer(tmp_path / "dike.gpkg", [EASTWARD], to_crs="EPSG:4326")
    layout = load(tmp_path, {"rasters": "t.tif"})
    assert layout.reaches[0].line.coords[0] == pytest.approx((X0, Y0), abs=0.5)
    place = Transformer.from_crs(CRS(layout.crs.to_wkt()), 28992).transform(X0, Y0)
    assert place == pytest.approx((X0, Y0), abs=0.5)


def test_a_datum_that_nothing_ties_to_the_line_is_refused(tmp_path):
    write_raster(tmp_path / "t.tif", ground=dike, crs=RD.replace("155000", "155010"))
    write_layer(tmp_path / "dike.gpkg", [EASTWARD], to_crs="EPSG:4326")
    assert "No shift is known" in refusal(tmp_path, {"rasters": "t.tif"})


@pytest.mark.parametrize("entry", ["ahn", "ahn/M_39DN1.zip", "ahn/*.zip"])
def test_a_zipped_sheet(tmp_path, entry):
    sheet = write_raster(tmp_path / "ahn" / "M_39DN1.TIF", ground=dike, driver="GTiff")
    zipped(tmp_path / "ahn" / "M_39DN1.zip", sheet, inside="dtm/")
    assert_is_the_dike(tmp_path, {"rasters": entry})


def test_rasters_in_a_geopackage(tmp_path):
    def add(name, ground):
        source = write_raster(tmp_path / "t.tif", ground=ground)
        options = {"RASTER_TABLE": name, "APPEND_SUBDATASET": "YES"}
        rasterio.shutil.copy(source, tmp_path / "all" / "t.gpkg", driver="GPKG", **options)

    (tmp_path / "all").mkdir()
    write_layer(tmp_path / "all" / "lines.gpkg", [EASTWARD])
    add("NOW", dike)
    assert_is_the_dike(tmp_path, {"rasters": "all"})
    add("LATER", lambda x, y: dike(x, y) - 1)
    assert "several rasters: LATER, NOW" in refusal(tmp_path, {"rasters": "all/t.gpkg"})
    assert_is_the_dike(tmp_path, {"rasters": "all/t.gpkg|layername=now"})


@pytest.mark.parametrize("entry", ["ahn", "ahn/C_39DN1.LAZ"])
def test_a_point_cloud_must_be_gridded(tmp_path, entry):
    (tmp_path / "ahn").mkdir()
    (tmp_path / "ahn" / "C_39DN1.LAZ").write_bytes(b"LASF")
    assert "point cloud, not a raster. Grid" in refusal(tmp_path, {"rasters": entry})


@pytest.mark.parametrize("inside", ["", "export/"])
def test_a_zipped_shapefile(tmp_path, inside):
    write_layer(tmp_path / "kering.shp", [EASTWARD])
    zipped(tmp_path / "download.zip", *tmp_path.glob("kering.*"), inside=inside)
    assert load(tmp_path, centreline="download.zip").reaches[0].line.equals(EASTWARD)


def test_an_arc_is_followed_closely(tmp_path):
    path, radius = write_layer(tmp_path / "arc.gpkg", [EASTWARD]), 5000
    points = [radius, 0, radius * 0.6, radius * 0.8, 0, radius]
    blob = b"GP\0\1" + struct.pack("<iBII6d", 28992, 1, 8, 3, *points)
    with closing(sqlite3.connect(path)) as connection, connection:
        for (name,) in connection.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            connection.execute(f'DROP TRIGGER "{name}"')
        connection.execute("UPDATE arc SET geom = ?", [blob])
    [arc] = read_features(path)
    assert radius - arc.geometry.distance(shapely.Point(0, 0)) < 0.02


POINTS = [(X0 + 100, Y0 - offset, level) for offset, level in zip(OFFSETS, LEVELS, strict=True)]


def point_rows(form, points=POINTS):
    return "".join(form.format(*point) + "\n" for point in points)


def survey(folder, text):
    (folder / "lines.csv").write_text(text, encoding="utf-8")
    return {"surface_lines": "lines.csv"}


@pytest.mark.parametrize(
    "text",
    [
        "PROFIELNAAM,CODE,X_WAARDE,Y_WAARDE,Z_WAARDE\n" + point_rows("p,99,{},{},{}"),
        "profiel;x (RD);y (RD);z in cm\n" + point_rows("p;{};{};{}00"),
        "Profielnaam;Geologischprofiel;X1;Y1;Z1\np;1" + point_rows(";{};{};{}").replace("\n", ""),
        "profiel;datum;x;y;z\n"
        + point_rows("p;2020-01-01;{};{};{}", POINTS[:3])
        + point_rows("p;2024-01-01;{};{};{}", POINTS[3:]),
    ],
)
def test_surface_lines_in_tables(tmp_path, text):
    assert_is_the_dike(tmp_path, survey(tmp_path, text))


@pytest.mark.parametrize("mark", [-99, 999, -9999])
def test_a_mark_for_no_value_is_no_level(tmp_path, mark):
    points = [*POINTS, (X0 + 100, Y0 - 52, mark)]
    terrain = survey(tmp_path, "profiel;x;y;z\n" + point_rows("p;{};{};{}", points))
    found = ground_lines_of(load(tmp_path, terrain), 60, 60)[0].levels
    assert (np.nanmin(found), np.nanmax(found)) == (1, 7)


SETTLED = [(x, y, min(z, 6.4)) for x, y, z in POINTS]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "profiel;jaar;x;y;z\n"
            + point_rows("p;2010;{};{};{}")
            + point_rows("p;2024;{};{};{}", SETTLED),
            "two surveys, which differ in 'jaar'",
        ),
        ("profiel;x;y;z\n" + point_rows("p;{};{};{}", POINTS + SETTLED), "two surveys"),
        ("profiel;x;y;z\n" + point_rows("p;{};{};{}", POINTS + SETTLED[::-1]), "two surveys"),
        ("profiel;x;y;z\n" + point_rows("p;{};{};{}", sorted(POINTS + SETTLED)), "two surveys"),
        ("profiel;x;y;z\n" + point_rows("p;{};{};{}00"), "level_unit"),
        ("profiel;x;y;z (el)\n" + point_rows("p;{};{};{}"), "'el' is not a unit"),
        ("profiel;oost;noord;peil\n" + point_rows("p;{};{};{}"), "no columns x, y and z"),
    ],
)
def test_surface_lines_that_are_not_understood_get_one_message(tmp_path, text, cause):
    [message] = refusal(tmp_path, survey(tmp_path, text)).splitlines()
    assert cause in message


@pytest.mark.parametrize(
    ("geometries", "fields"),
    [
        ([shapely.LineString(POINTS)], {}),
        (shapely.points(POINTS), {"profiel": ["p"] * 6}),
        (shapely.force_2d(shapely.points(POINTS)), {"profiel": ["p"] * 6, "hoogte": LEVELS}),
    ],
)
@pytest.mark.parametrize("crs", ["EPSG:25831", "EPSG:4326"])
def test_surface_lines_in_a_layer(tmp_path, geometries, fields, crs):
    write_layer(tmp_path / "survey.gpkg", geometries, to_crs=crs, layer="lines", **fields)
    assert_is_the_dike(tmp_path, {"surface_lines": "survey.gpkg|layername=lines"})


def test_a_flat_layer_gives_no_levels(tmp_path):
    write_layer(tmp_path / "survey.gpkg", [shapely.force_2d(shapely.LineString(POINTS))])
    assert "no Z values" in refusal(tmp_path, {"surface_lines": "survey.gpkg"})
