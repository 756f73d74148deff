import json

import numpy as np
import pyogrio.raw
import pytest
import shapely

from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import read_features, vector_files
from reach_assess.problems import InputError
from tests.project.gis_files import EASTWARD, RD, X0, Y0, line, load, refusal, write_layer


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".gdb"])
@pytest.mark.parametrize("crs", [RD, "EPSG:4326"])
def test_every_format_and_crs_gives_the_same_flat_line(tmp_path, suffix, crs):
    with_z = shapely.force_3d(EASTWARD, 5)
    path = write_layer(tmp_path / f"dijk{suffix}", [with_z], to_crs=crs, naam=["Zuiderzeeën"])
    (feature,) = read_features(path, crs=RD)
    assert not feature.geometry.has_z
    assert feature.geometry.hausdorff_distance(EASTWARD) < 0.005
    assert feature.attributes["naam"] == "Zuiderzeeën"


@pytest.mark.parametrize(("kind", "extra"), [("M", "7"), ("ZM", "5 7")])
def test_measures_are_dropped(tmp_path, kind, extra):
    measured = shapely.from_wkt(f"LINESTRING {kind} ({X0} {Y0} {extra}, {X0 + 200} {Y0} {extra})")
    stored = np.array([shapely.to_wkb(measured, flavor="iso")], dtype=object)
    pyogrio.raw.write(tmp_path / "m.gpkg", stored, [], [], geometry_type="Unknown", crs=RD)
    assert read_features(tmp_path / "m.gpkg")[0].geometry == EASTWARD


def test_one_of_several_layers_must_be_named(tmp_path):
    write_layer(tmp_path / "a.gpkg", [EASTWARD], layer="kruin")
    write_layer(tmp_path / "a.gpkg", [line((0, 9), (50, 9))], layer="teen")
    assert read_features(*locate(tmp_path, "a.gpkg|layername=Teen"))[0].geometry.length == 50
    assert "'a.gpkg|layername=kruin'" in refusal(tmp_path, centreline="a.gpkg")
    assert "Did you mean 'teen'?" in refusal(tmp_path, centreline="a.gpkg|layername=tene")


def test_a_filter_from_qgis_is_not_silently_ignored(tmp_path):
    with pytest.raises(InputError, match="not understood"):
        locate(tmp_path, "a.gpkg|layername=kruin|subset=id=1")


def test_a_missing_crs_is_refused_until_it_is_stated(tmp_path):
    path = write_layer(tmp_path / "a.shp", [EASTWARD])
    assert {file.suffix for file in vector_files(path)} >= {".shp", ".dbf", ".prj"}
    path.with_suffix(".prj").unlink()
    assert "does not say which CRS" in refusal(tmp_path, centreline="a.shp")
    assert "is not a CRS" in refusal(tmp_path, centreline="a.shp", crs="Amersfort-ish 9")
    assert load(tmp_path, centreline="a.shp", crs=RD).reaches[0].line == EASTWARD


def test_geojson_in_a_windows_code_page_does_not_lose_its_text(tmp_path):
    path = write_layer(tmp_path / "a.geojson", [EASTWARD], naam=["Zuiderzeeën"])
    path.write_text(path.read_text(encoding="utf-8"), encoding="cp1252")
    assert "UTF-8" in refusal(tmp_path, centreline="a.geojson")


def test_geojson_in_metres_without_a_crs_is_explained(tmp_path):
    (tmp_path / "a.geojson").write_text(json.dumps(EASTWARD.__geo_interface__))
    assert "in degrees, but" in refusal(tmp_path, centreline="a.geojson")


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_that_was_cut_short_is_refused(tmp_path, name, kept):
    path = write_layer(tmp_path / name, [line((0, n), (50, n)) for n in range(20)])
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert "cannot be read" in refusal(tmp_path, centreline=name)


def test_a_misspelt_feature_is_refused_and_not_skipped(tmp_path):
    path = write_layer(tmp_path / "a.geojson", [EASTWARD, line((0, 9), (50, 9))])
    content = json.loads(path.read_text(encoding="utf-8"))
    content["features"][1]["type"] = "feature"
    path.write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=r"feature 2.*Its type is 'feature'"):
        read_features(path)


@pytest.mark.parametrize("coordinate", ["150000", None])
def test_a_feature_with_a_faulty_coordinate_is_refused_and_not_skipped(tmp_path, coordinate):
    path = write_layer(tmp_path / "a.geojson", [EASTWARD, line((0, 9), (50, 9))])
    content = json.loads(path.read_text(encoding="utf-8"))
    content["features"][1]["geometry"]["coordinates"][0][0] = coordinate
    path.write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=r"feature 2.*not all numbers"):
        read_features(path)
