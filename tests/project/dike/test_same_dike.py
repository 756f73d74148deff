"""Real dikes from end to end: given in other ways, they give the same result."""

import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from rasterio.windows import Window
from shapely.ops import substring

from reach_assess import assess
from tests.project.gis_files import write_cells, write_layer
from tests.projects import lognormal, write_project

GEOMETRY = ["crest_level", "crest_width", "dike_height", "inner_slope"]


@pytest.fixture(scope="module")
def rhine(shared):
    folder = shared / "data/rhine_48-1"
    whole = geopandas.read_file(folder / "centreline.gpkg").geometry[0]
    return substring(whole, 300, 610), folder / "dtm_INTERPOLATED.tif"


def assessed(folder, geometry, rasters, side="right", crs=None):
    """Sections and profiles from south to north."""
    write_layer(folder / "line.gpkg", [geometry], to_crs=crs)
    project = write_project(
        folder,
        dike={"centreline": "line.gpkg", "water_side": side, "profile_spacing": 10},
        terrain={"rasters": [str(rasters)]},
        water_level={"location": 14.6},
        parameters={"polder_level": 11.2, "cover_thickness": lognormal(3, 0.1)},
    )
    result = assess(project)
    layers = (result.sections, result.profiles)
    return [layer.iloc[np.argsort(layer.centroid.y)] for layer in layers]


@pytest.fixture(scope="module")
def original(rhine, tmp_path_factory):
    return assessed(tmp_path_factory.mktemp("original"), *rhine)


def in_tiles(folder, path):
    with rasterio.open(path) as raster:
        for row in range(0, raster.height, 333):
            for column in range(0, raster.width, 410):
                cells = raster.read(1, window=Window(column, row, 410, 333))
                a, _, west, _, e, north = raster.transform[:6]
                transform = rasterio.Affine(a, 0, west + a * column, 0, e, north + e * row)
                write_cells(folder / f"{row}_{column}.tif", cells, transform)
    return folder


def in_parts(line):
    ranges = [(310, 250), (60, 250), (0, 35), (60, 35)]
    return shapely.MultiLineString([substring(line, *ends) for ends in ranges])


@pytest.mark.parametrize("way", ["reversed", "in degrees", "in parts", "in tiles"])
def test_the_same_dike_gives_the_same_result(rhine, original, tmp_path, way):
    line, raster = rhine
    sections, profiles = assessed(
        tmp_path,
        {"reversed": line.reverse(), "in parts": in_parts(line)}.get(way, line),
        in_tiles(tmp_path / "tiles", raster) if way == "in tiles" else raster,
        "left" if way == "reversed" else "right",
        "EPSG:4326" if way == "in degrees" else None,
    )
    assert original[0].pf.notna().all()
    assert sections.verdict.tolist() == original[0].verdict.tolist()
    assert profiles.quality.tolist() == original[1].quality.tolist()
    np.testing.assert_allclose(profiles[GEOMETRY], original[1][GEOMETRY], atol=0.01)
    np.testing.assert_allclose(sections.pf, original[0].pf, rtol=0.01)


def test_wieringermeer_runs_and_what_no_line_crosses_has_no_data(shared):
    result = assess(shared / "projects/wieringermeer.toml")
    rows = (shared / "data/wieringermeer_12-2/surfacelines.csv").read_text().splitlines()[1:]
    assert sorted(result.profiles.profile_id) == sorted(row.split(";")[0] for row in rows)
    bare = ~result.sections.section_id.isin(result.profiles.section_id)
    assert set(result.sections.verdict[bare]) == {"no_data"}
    assert set(result.sections.verdict[~bare]) == {"pass"}


def test_the_rozenburg_ring_gives_the_same_result_in_reverse(shared, tmp_path):
    national = shared / "data/national/dijktrajecten.shp"
    ring = geopandas.read_file(national, where="TRAJECT_ID = '19-1'").geometry[0]
    results = []
    for side, line in (("right", ring), ("left", ring.reverse())):
        write_layer(tmp_path / f"{side}.gpkg", [line])
        dike = {"centreline": f"{side}.gpkg", "water_side": side, "section_length": 500}
        terrain = {"surface_lines": str(shared / "data/rozenburg_19-1/profiles.csv"), "nodata": 0}
        project = write_project(tmp_path, mechanisms=["overflow"], dike=dike, terrain=terrain)
        results.append(assess(project).sections.pf)
    assert results[0].notna().all()
    np.testing.assert_allclose(results[0], results[1][::-1], rtol=0.01)
