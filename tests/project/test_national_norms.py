import json

import pyogrio
import pytest

from reach_assess import InputError
from reach_assess.project.loading import load_project
from reach_assess.standards.national import national_trajectories
from tests.projects import write_project

NOTHING = dict.fromkeys(("signal", "lower_limit", "trajectory_length"))
ON_THE_RHINE = [[199_200, 434_100], [199_300, 433_900]]


def loaded(folder, name="48-1", points=ON_THE_RHINE, field="name", **standard):
    file = write_project(folder, dike={"id_field": "name"}, standard=NOTHING | standard)
    layer = json.loads((folder / "dike.geojson").read_text())
    layer["features"][0]["properties"] = {"name": "our part", field: name}
    layer["features"][0]["geometry"]["coordinates"] = points
    (folder / "dike.geojson").write_text(json.dumps(layer))
    file.write_text(file.read_text().replace("standard = {  }\n", ""))
    project = load_project(file)
    return next(iter(project.norms.values())), [warning.cause for warning in project.warnings]


def test_the_table_is_that_of_the_register(shared):
    lines = pyogrio.read_dataframe(shared / "data/national/dijktrajecten.shp")
    assert len(national_trajectories()) == len(lines) == 238
    for line in lines.itertuples():
        listed = national_trajectories()[line.TRAJECT_ID]
        years = [round(1 / norm) if norm else 0 for norm in (listed.signal, listed.lower_limit)]
        assert years == [line.NORM_SW, line.NORM_OG]
        assert listed.length == pytest.approx(line.geometry.length, abs=0.5)


@pytest.mark.parametrize("field", ["name", "TRAJECT_ID"])
def test_a_trajectory_needs_no_standard(tmp_path, field):
    norm, warnings = loaded(tmp_path, field=field)
    assert (norm.signal, norm.lower_limit, norm.length_is_given) == (1 / 30000, 1 / 10000, True)
    assert norm.trajectory_length == pytest.approx(26967, rel=0.02)
    assert "2022" in norm.note and not warnings


def test_a_typed_norm_wins_with_a_warning(tmp_path):
    norm, warnings = loaded(tmp_path, lower_limit="1/1000", trajectory_length=5000)
    assert (norm.signal, norm.lower_limit, norm.trajectory_length) == (1 / 30000, 1 / 1000, 5000)
    assert "1/1000, and was 1/10000" in warnings[0] and "5000 m long" in warnings[1]


def test_the_same_name_elsewhere(tmp_path):
    elsewhere = [[50_000, 400_000], [50_100, 400_000]]
    assert "does not lie near it" in loaded(tmp_path, points=elsewhere)[1][0]
    norm, warnings = loaded(tmp_path, points=elsewhere, signal="1/300", lower_limit="1/100")
    assert not norm.length_is_given and not warnings


@pytest.mark.parametrize(
    ("name", "words"), [("48-9", "lower_limit: This key is missing"), ("16-5", "It has no signal")]
)
def test_without_a_national_norm_one_must_be_typed(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, name)
