import json

import pytest

from reach_assess import InputError
from reach_assess.project.loading import load_project
from tests.evidence.invented_dike import write_areas
from tests.projects import X0, Y0, write_project, write_terrain


def loaded(folder, **terrain):
    rasters = [write_terrain(folder / "ground.tif", -20, 120)]
    return load_project(write_project(folder, terrain={"rasters": rasters, **terrain}))


@pytest.mark.parametrize(
    ("attributes", "keys", "words"),
    [
        ({"diepte": 150}, {}, "'diepte' is 150"),
        ({"depth": -1.2}, {}, "'depth' is -1.2"),
        ({"bed_level": -99}, {}, "'bed_level' is -99"),
        ({"bed_level": "onbekend"}, {}, "no plausible number"),
        ({"bodem": -2}, {"water_bed_field": "bodm"}, "bodem"),
    ],
)
def test_a_bed_that_cannot_be_read_is_refused(tmp_path, attributes, keys, words):
    water = write_areas(tmp_path / "water.geojson", ((0, 100), (25, 30), attributes))
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, water=water, **keys)


def test_waters_without_beds_or_far_away_get_a_warning(tmp_path):
    water = write_areas(tmp_path / "water.geojson", ((0, 100), (25, 30), {"z": -2}))
    houses = write_areas(tmp_path / "houses.geojson", ((0, 10), (5000, 5010), {}))
    causes = [each.cause for each in loaded(tmp_path, water=water, buildings=houses).warnings]
    assert any("No water has a bed level" in cause for cause in causes)
    assert any("Nothing in it lies within" in cause for cause in causes)


def test_address_points_are_no_footprints(tmp_path):
    file = tmp_path / write_areas(tmp_path / "houses.geojson", ((0, 10), (25, 30), {}))
    layer = json.loads(file.read_text())
    layer["features"][0]["geometry"] = {"type": "Point", "coordinates": [X0, Y0]}
    file.write_text(json.dumps(layer))
    with pytest.raises(InputError, match="outlines no area"):
        loaded(tmp_path, buildings=file.name)
