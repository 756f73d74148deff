import pickle

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from affine import Affine
from pyproj import Transformer
from shapely import LineString

from tests.project.gis_files import (
    RD,
    X0,
    Y0,
    ground_lines_of,
    line,
    load,
    plane,
    refusal,
    transects_of,
    warnings_of,
    write_cells,
    write_layer,
    write_raster,
)


def rough(x, y):
    return np.where((x + 3 * y) % 37 < 2, np.nan, np.sin(x) + np.cos(1.3 * y))


def levels(layout):
    return np.array([each.levels for each in ground_lines_of(layout)])


def assert_is_the_plane(layout, within=1e-5):
    for each in ground_lines_of(layout):
        expected = plane(*each.transect.position(each.offsets))
        np.testing.assert_allclose(each.levels, expected, atol=within)
        assert each.covered == (-50, 50)


def write_tiles(folder, **options):
    for west in range(-20, 220, 60):
        for south in (-60, 0):
            bounds = (west, south, west + 60, south + 60)
            write_raster(folder / f"{west}_{south}.tif", bounds, **options)


def write_vrt(path, source, placing=""):
    path.write_text(
        f'<VRTDataset rasterXSize="240" rasterYSize="120"><SRS>{RD}</SRS>'
        f"<GeoTransform>{X0 - 20}, 1, 0, {Y0 + 60}, 0, -1</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{source}</SourceFilename>{placing}'
        "</SimpleSource></VRTRasterBand></VRTDataset>"
    )


@pytest.mark.parametrize("rasters", ["tiles", "tiles/*.tif", "tiles\\*", "**/*_*.tif"])
def test_tiles_give_exactly_what_one_raster_gives(tmp_path, rasters):
    folder = tmp_path / "dijk [2024] é"
    write_raster(folder / "whole.tif", ground=rough)
    write_tiles(folder / "tiles", ground=rough)
    write_layer(folder / "dike.gpkg", [line((0, -5), (90, 7), (200, 0))])
    whole = levels(load(folder, {"rasters": "whole.tif"}))
    assert 0.01 < np.isnan(whole).mean() < 0.1
    np.testing.assert_array_equal(levels(load(folder, {"rasters": rasters})), whole)


def test_a_vrt_is_read_and_its_sources_count_as_input(tmp_path):
    source = write_raster(tmp_path / "a.tif")
    write_vrt(tmp_path / "all.vrt", "a.tif")
    layout = load(tmp_path, {"rasters": "all.vrt"})
    assert_is_the_plane(layout)
    assert source in layout.ground.files


def test_a_gap_between_the_sources_of_a_vrt_is_not_ground_at_zero(tmp_path):
    write_raster(tmp_path / "a.tif")
    west_half = 'xOff="0" yOff="0" xSize="120" ySize="120"'
    write_vrt(tmp_path / "all.vrt", "a.tif", f"<SrcRect {west_half}/><DstRect {west_half}/>")
    found = levels(load(tmp_path, {"rasters": "all.vrt"}))
    assert np.isnan(found).mean(axis=1).tolist() == [0] * 10 + [1] * 10


def test_a_vrt_whose_source_is_gone_names_it(tmp_path):
    write_vrt(tmp_path / "all.vrt", "gone.tif")
    assert "do not exist: gone.tif" in refusal(tmp_path, {"rasters": "all.vrt"})


def test_depths_given_as_bed_levels_are_refused(tmp_path):
    write_raster(tmp_path / "land.tif")
    terrain = {"rasters": "land.tif", "bathymetry": "bed.tif"}
    write_raster(tmp_path / "bed.tif", (-20, 70, 220, 270), 10, lambda x, y: -(y - Y0) / 10)
    assert ground_lines_of(load(tmp_path, terrain), 200)[0].levels[0] == pytest.approx(-20)
    write_raster(tmp_path / "bed.tif", (-20, 70, 220, 270), 10, lambda x, y: (y - Y0) / 10)
    assert "depths" in refusal(tmp_path, terrain)


def test_a_vrt_may_not_point_at_a_server(tmp_path):
    write_vrt(tmp_path / "inner.vrt", "/vsizip/tiles.zip/a.tif")
    write_vrt(tmp_path / "all.vrt", "inner.vrt")
    assert "not a local raster file" in refusal(tmp_path, {"rasters": "all.vrt"})


def test_an_ascii_grid_without_a_crs_takes_that_of_the_line_and_says_so(tmp_path):
    rasterio.shutil.copy(write_raster(tmp_path / "a.tif", crs=None), tmp_path / "a.asc", "AAIGrid")
    assert_is_the_plane(load(tmp_path, {"rasters": "a.asc"}))
    assert "RD New" in warnings_of(tmp_path, {"rasters": "a.asc"})
    assert not warnings_of(tmp_path, {"rasters": "a.asc", "crs": RD})


def test_the_finest_raster_wins_and_a_coarser_one_fills_in(tmp_path):
    write_raster(tmp_path / "coarse.tif", cell=5, ground=lambda x, y: plane(x, y) + 1)
    write_raster(tmp_path / "fine.tif", (-20, -60, 100, 60), cell=0.5)
    first, *_, last = ground_lines_of(load(tmp_path, {"rasters": ["coarse.tif", "fine.tif"]}))
    assert (first.resolution, last.resolution) == (0.5, 5)
    assert (first.levels[100], last.levels[100]) == pytest.approx((3.05, 5.95))


@pytest.mark.parametrize(
    ("crs", "cell"), [("EPSG:25831", 1), ("EPSG:4326", 1e-5), ("EPSG:3857", 2)]
)
def test_a_tile_in_another_crs_joins_in(tmp_path, crs, cell):
    write_raster(tmp_path / "west.tif", (-20, -60, 100, 60), cell=0.5)
    west, north = Transformer.from_crs(RD, crs, always_xy=True).transform(X0 + 50, Y0 + 90)
    steps = (np.arange(300) + 0.5) * cell
    to_rd = Transformer.from_crs(crs, RD, always_xy=True).transform
    cells = plane(*to_rd(*np.meshgrid(west + steps, north - steps)))
    write_cells(tmp_path / "east.tif", cells, Affine(cell, 0, west, 0, -cell, north), crs=crs)
    layout = load(tmp_path, {"rasters": ["west.tif", "east.tif"]})
    assert layout.crs.to_epsg() == 28992
    assert_is_the_plane(layout, within=1e-3)


def test_a_coarser_raster_does_not_fill_a_ditch(tmp_path):
    def strip_with_ditch(x, y):
        return np.where((np.abs(y - Y0 + 30) < 3) | (y > Y0 + 40), np.nan, 2)

    write_raster(tmp_path / "coarse.tif", cell=5, ground=lambda x, y: np.ones_like(x))
    write_raster(tmp_path / "fine.tif", cell=0.5, ground=strip_with_ditch)
    first = ground_lines_of(load(tmp_path, {"rasters": "*.tif"}))[0]
    found = np.interp([-45, 0, 30, 45], first.offsets, first.levels)
    np.testing.assert_allclose(found, [1, 2, np.nan, 2])


def test_terrain_in_feet_gives_metres(tmp_path):
    foot, x, y = 1200 / 3937, 3_670_000, 540_000
    northing = np.tile(np.arange(199, -200, -2.0)[:, None], 600)
    transform = Affine(2, 0, x - 100, 0, -2, y + 200)
    write_cells(tmp_path / "a.tif", 20 + northing / 10, transform, crs="EPSG:3452")
    write_layer(tmp_path / "dike.gpkg", [LineString([(x, y), (x + 1000, y)])], crs="EPSG:3452")
    assert "level_unit" in refusal(tmp_path, {"rasters": "a.tif"})
    layout = load(tmp_path, {"rasters": "a.tif", "level_unit": "us-ft"})
    first = ground_lines_of(layout)[0]
    assert layout.reaches[0].line.length == pytest.approx(1000 * foot)
    assert first.resolution == 0.61
    np.testing.assert_allclose(first.levels, 20 * foot - first.offsets / 10, atol=1e-4)


def test_scale_and_offset_are_applied(tmp_path):
    stored = lambda x, y: np.rint((plane(x, y) + 10) * 1000)  # noqa: E731
    with rasterio.open(write_raster(tmp_path / "a.tif", ground=stored, dtype="int16"), "r+") as tif:
        tif.scales, tif.offsets = [0.001], [-10]
    assert_is_the_plane(load(tmp_path, {"rasters": "a.tif"}))


@pytest.mark.parametrize(
    ("value", "options", "settings"),
    [
        *((value, {}, {}) for value in (3.4e38, -3.4e38, -9999, 999999, -999, np.inf)),
        (-32768, {"dtype": "int16"}, {"level_unit": "mm"}),
        (-99.9, {"nodata": -99.9}, {}),
        (-99.9, {}, {"nodata": -99.9}),
    ],
)
def test_nodata_is_a_hole_and_does_not_leak_into_its_edge(tmp_path, value, options, settings):
    level = 2000 if "level_unit" in settings else 2
    ditch = lambda x, y: np.where(np.abs(y - Y0 + 30) < 3, value, level)  # noqa: E731
    write_raster(tmp_path / "a.tif", ground=ditch, **options)
    first = ground_lines_of(load(tmp_path, {"rasters": "a.tif", **settings}))[0]
    hole = np.isnan(first.levels)
    assert first.offsets[hole][[0, -1]].tolist() == [27, 32.5]
    np.testing.assert_allclose(first.levels[~hole], 2)
    assert first.covered == (-50, 50)


def test_a_missing_tile_is_an_edge_and_not_a_hole(tmp_path):
    write_raster(tmp_path / "tiles/a.tif", (-20, -20, 220, 60))
    write_raster(tmp_path / "tiles/b.tif", (-20, -60, 220, -40))
    assert ground_lines_of(load(tmp_path, {"rasters": "tiles"}))[0].covered == (-50, 19.5)


@pytest.mark.parametrize("kept", [0, 0.01, 0.4])
def test_a_corrupt_tile_costs_only_its_own_profiles(tmp_path, kept):
    write_tiles(tmp_path / "tiles", ground=rough, compress="deflate")
    sound = levels(load(tmp_path, {"rasters": "tiles"}))
    tile = tmp_path / "tiles/40_0.tif"
    tile.write_bytes(tile.read_bytes()[: int(kept * tile.stat().st_size)])
    layout = load(tmp_path, {"rasters": "tiles"})
    for each, expected in zip(ground_lines_of(layout), sound, strict=True):
        if 40 < each.transect.chainage_m < 100:
            assert "40_0.tif" in each.fault
        else:
            assert not each.fault
            np.testing.assert_array_equal(each.levels, expected)
    assert tile in layout.ground.files


def test_a_nearby_part_is_small_pickles_alike_and_gives_the_same_levels(tmp_path):
    write_tiles(tmp_path / "tiles", ground=rough)
    layout = load(tmp_path, {"rasters": "tiles"})
    bounds = (X0 + 5, Y0 - 50, X0 + 25, Y0 + 50)
    sent = pickle.dumps(layout.ground.near(bounds))
    assert sent == pickle.dumps(load(tmp_path, {"rasters": "tiles"}).ground.near(bounds))
    part = pickle.loads(sent)
    assert len(part.files) == 2
    lines = part.ground_lines(transects_of(layout)[:3], 50, 50)
    np.testing.assert_array_equal([each.levels for each in lines], levels(layout)[:3])


def test_levels_at_points_keep_their_shape(tmp_path):
    write_raster(tmp_path / "a.tif")
    x, y = X0 + np.array([[0.3, 100], [900, np.nan]]), Y0 + np.array([[7.7, 0], [0, 0]])
    found = load(tmp_path, {"rasters": "a.tif"}).ground.levels_at(x, y)
    np.testing.assert_allclose(found, [[2.849, 4], [np.nan, np.nan]], atol=1e-5)


def test_every_fault_in_the_list_is_named_at_once(tmp_path):
    (tmp_path / "text.tif").write_text("no raster")
    message = refusal(tmp_path, {"rasters": ["test.tif", "none/*.tif", "text.tif"]})
    assert "Did you mean 'text.tif'?" in message
    assert "No raster is found" in message
    assert "cannot be read as a raster" in message


def test_terrain_that_misses_the_dike_is_reported(tmp_path):
    write_raster(tmp_path / "far.tif", (5000, 0, 5100, 100))
    write_raster(tmp_path / "half.tif", (-20, -60, 100, 60))
    assert "lies under the dike" in warnings_of(tmp_path, {"rasters": "far.tif"})
    assert "about 50 % of the line" in warnings_of(tmp_path, {"rasters": "half.tif"})
