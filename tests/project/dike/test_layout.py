import geopandas
import numpy as np
import pytest
import rasterio
import shapely
from pydantic import ValidationError
from scipy.ndimage import map_coordinates

from reach_assess.project.settings.dike import DikeSettings
from tests.project.gis_files import (
    X0,
    Y0,
    ground_lines_of,
    line,
    load,
    refusal,
    sections_of,
    write_layer,
)


def test_all_national_trajectories_are_sectioned(shared, tmp_path):
    path = shared / "data/national/dijktrajecten.shp"
    layout = load(tmp_path, centreline=str(path), id_field="TRAJECT_ID")
    stored = geopandas.read_file(path).set_index("TRAJECT_ID")
    assert len(layout.reaches) == 238
    names = [section.section_id for section in sections_of(layout)]
    assert len(set(names)) == len(names)
    for reach in layout.reaches:
        own = stored.geometry[reach.reach_id]
        lines = np.array([section.line for section in reach.sections])
        starts, ends = np.array([(s.start_m, s.end_m) for s in reach.sections]).T
        assert reach.attributes["NORM_SW"] == stored.NORM_SW[reach.reach_id]
        assert (starts[0], ends[-1]) == pytest.approx((0, own.length), abs=1)
        np.testing.assert_allclose(starts[1:], ends[:-1])
        np.testing.assert_allclose(shapely.length(lines), ends - starts, atol=1e-4)
        shortest_part = min(75, *shapely.length(shapely.get_parts(own)))
        assert shortest_part - 0.01 <= (ends - starts).min() <= (ends - starts).max() < 151
        # Every vertex of the file lies on a section, so none takes a short cut.
        vertices = shapely.points(shapely.get_coordinates(own)[::7])
        covered = shapely.STRtree(lines).query(vertices, "dwithin", 1)[0]
        assert len(set(covered)) == len(vertices)
        main = max(shapely.get_parts(own), key=lambda part: part.length)
        first, second = (
            reach.line.project(main.interpolate(at, normalized=True)) for at in (0.4, 0.41)
        )
        assert first < second


@pytest.mark.parametrize(
    ("site", "epsg", "resolution"),
    [
        ("rhine_48-1", 28992, 0.5),
        ("hoeksche_waard_05m", 28992, 0.5),
        ("waternet_P016", 28992, 0.5),
        ("zeeuws_vlaanderen_5m", 28992, 5),
        ("elbe_dessau_1m", 25833, 1),
    ],
)
def test_real_rasters_give_what_scipy_interpolates(shared, tmp_path, site, epsg, resolution):
    folder = shared / "data" / site
    layout = load(tmp_path, {"rasters": str(folder)}, centreline=str(next(folder.glob("*.gpkg"))))
    lines = ground_lines_of(layout)
    assert (layout.crs.to_epsg(), {each.resolution for each in lines}) == (epsg, {resolution})
    x, y = np.concatenate([each.transect.position(each.offsets) for each in lines], axis=1)
    with rasterio.open(next(folder.glob("*.tif"))) as raster:
        cells = raster.read(1, masked=True).filled(np.nan)
        at = [(raster.bounds.top - y) / resolution, (x - raster.bounds.left) / resolution]
    expected = map_coordinates(cells, np.array(at) - 0.5, order=1, cval=np.nan)
    known = ~np.isnan(expected)
    assert known.mean() > 0.3
    found = np.concatenate([each.levels for each in lines])
    np.testing.assert_allclose(found[known], expected[known], atol=1e-3)


def test_a_real_bed_model_alone_shows_the_channel(shared, tmp_path):
    bed = shared / "data/oosterschelde_colijnsplaat/bed_level_10m.tif"
    national = str(shared / "data/national/dijktrajecten.shp")
    dike = {"centreline": national, "id_field": "TRAJECT_ID", "reaches": ["28-1"]}
    lines = ground_lines_of(
        load(tmp_path, {"bathymetry": str(bed)}, **dike, water_side="right"), 600, 0
    )
    assert -23.5 < np.nanmin([each.levels for each in lines]) < -15


def test_an_extra_transect_lies_at_its_chainage(tmp_path):
    layout = load(tmp_path)
    extra = layout.transect_at("dike", 37.25, "low")
    assert (layout.ground, extra.position(2)) == (None, (X0 + 37.25, Y0 - 2))


def test_faults_of_line_and_terrain_come_together(tmp_path):
    message = refusal(tmp_path, {"rasters": "no.tif"}, centreline="no.gpkg")
    assert "no.tif" in message
    assert "no.gpkg" in message


def test_too_many_profiles_are_refused(tmp_path):
    write_layer(tmp_path / "dike.gpkg", [line((0, 0), (3e6, 0))])
    assert "the limit is 5,000,000" in refusal(tmp_path, profile_spacing=0.5)


@pytest.mark.parametrize("keys", [{}, {"water_side": "left", "water_layer": "a.shp"}])
def test_the_water_side_is_given_exactly_once(keys):
    with pytest.raises(ValidationError, match="exactly one"):
        DikeSettings(centreline="a.gpkg", **keys)
