"""What the plugin reads from its form, and writes into the user's files."""

import tomllib

import pytest
from qgis.core import QgsCoordinateTransform, QgsProject, QgsVectorLayer
from reach_assess_qgis import project_file
from reach_assess_qgis.about import PluginError
from reach_assess_qgis.algorithms.typed_values import typed_value
from reach_assess_qgis.dock.corrections import Correction, find_project, save_corrections
from reach_assess_qgis.engine.catalogue import load_catalogue
from reach_assess_qgis.language import one_in
from reach_assess_qgis.results.result_file import ResultFile


@pytest.fixture
def toe(demo):
    """A correction at a point of the result, that result, and the cells that it should give."""
    result = ResultFile(demo / "result.gpkg")
    points = QgsVectorLayer(f"{result.path}|layername=profile_points", "", "ogr")
    point = next(points.getFeatures("kind = 'inner_toe'"))
    name, offset, place = point["profile_id"], point["offset_m"], point.geometry().asPoint()
    numbers = [f"{number:.2f}" for number in (offset, place.x(), place.y())]
    return [Correction(name, "inner_toe", offset)], result, [name, "inner_toe", *numbers]


@pytest.mark.parametrize(
    ("probability", "text"),
    [
        (8.2e-5, "1/12,000"),
        (1 / 30, "1/30"),
        (0.25, "0.25"),
        (1e-12, "< 1/1,000,000,000"),
        (None, "–"),
    ],
)
def test_a_probability_is_readable(probability, text):
    assert one_in(probability) == text


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("polder_level", " −1,25 ", -1.25),
        ("polder_level", "11.125 m", 11.125),
        ("polder_level", "-1 +/- 0.1", {"distribution": "normal", "mean": -1, "sd": 0.1}),
        ("d70", "2.6E-4", 2.6e-4),
        ("d70", "260µm", {"value": 260, "unit": "µm"}),
        ("d70", "260±10 % um", {"distribution": "lognormal", "mean": 260, "cv": 0.1, "unit": "um"}),
        ("aquifer_thickness", "Normal 20+-2", {"distribution": "normal", "mean": 20, "sd": 2}),
    ],
)
def test_typed_values(name, text, value):
    assert typed_value(text, load_catalogue().find(name)) == value


@pytest.mark.parametrize("text", ["1,250", "1.000", "1 000", "10-20", "1/3", "5%", "1.2.3", "nan"])
def test_an_unclear_value_is_refused(text):
    with pytest.raises(PluginError):
        typed_value(text, load_catalogue().find("seepage_length"))


def test_more_lines_join_their_tables_and_win():
    tables = {"": {"format": 1}, "dike": {"centreline": 'C:\\é "x".shp', "section_length": 100}}
    more = "[dike]\nsection_length = 50\n[[soil.scenarios]]\nname = 'a'\n"
    more += "[[soil.scenarios]]\nname = 'b'"
    assert tomllib.loads(project_file.toml_text(tables, more)) == {
        "format": 1,
        "dike": {"centreline": 'C:\\é "x".shp', "section_length": 50},
        "soil": {"scenarios": [{"name": "a"}, {"name": "b"}]},
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("profiles", ["", "[ profiles ]  # mine\r\ncrest_search = 9\r\n"])
def test_a_users_project_only_gains_the_key(encoding, profiles, tmp_path, toe):
    project, text = tmp_path / "p.toml", f"# één\r\nformat = 1\r\n{profiles}[dike]\r\nx = 1\r\n"
    project.write_bytes(text.encode(encoding))
    moved, result, cells = toe
    save_corrections(project, moved, result)
    save_corrections(project, moved, result)
    after = project.read_bytes().decode(encoding)
    assert tomllib.loads(after)["profiles"]["corrections"] == "p.corrections.csv"
    assert set(text.split("\r\n")) <= set(after.split("\r\n"))
    rows = (tmp_path / "p.corrections.csv").read_text(encoding="utf-8-sig").splitlines()
    assert rows == ["profile_id,kind,offset_m,x,y", *[",".join(cells)] * 2]


def test_a_table_that_dutch_excel_saved_keeps_its_form(tmp_path, toe):
    (tmp_path / "p.toml").write_text("[profiles]\ncorrections = 'mine.csv'\n")
    (tmp_path / "mine.csv").write_bytes(
        "Kind;Offset_m;Wie;Profile_id\r\nexit;3,5;Renée;b".encode("cp1252")
    )
    moved, result, (name, kind, offset, x, y) = toe
    save_corrections(tmp_path / "p.toml", moved, result)
    rows = (tmp_path / "mine.csv").read_bytes().decode("cp1252").split("\r\n")
    added = f"{kind};{offset};;{name};{x};{y}".replace(".", ",")
    assert rows == ["Kind;Offset_m;Wie;Profile_id;x;y", "exit;3,5;Renée;b", added, ""]


def test_a_users_point_layer_gets_the_point(tmp_path, demo):
    result = ResultFile(demo / "result.gpkg")
    points = QgsVectorLayer(f"{result.path}|layername=profile_points", "", "ogr")
    toe, crest = (next(points.getFeatures(f"kind = '{k}'")) for k in ("inner_toe", "inner_crest"))
    (tmp_path / "p.toml").write_text("[profiles]\ncorrections = 'mine.geojson'\n")
    (tmp_path / "mine.geojson").write_text(
        '{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": {"type": '
        '"Point", "coordinates": [4, 52]}, "properties": {"kind": "exit", "profile_id": "b"}}]}'
    )
    moved = Correction(toe["profile_id"], "inner_toe", crest["offset_m"])
    save_corrections(tmp_path / "p.toml", [moved], result)
    mine = QgsVectorLayer(str(tmp_path / "mine.geojson"), "", "ogr")
    shape = next(mine.getFeatures("kind = 'inner_toe'")).geometry()
    shape.transform(QgsCoordinateTransform(mine.crs(), points.crs(), QgsProject.instance()))
    assert mine.featureCount() == 2 and shape.distance(crest.geometry()) < 0.05


def test_a_copied_folder_reruns_its_own_project(tmp_path, demo):
    for name in ("result.gpkg", "project.toml"):
        (tmp_path / name).write_bytes((demo / name).read_bytes())
    assert find_project(ResultFile(tmp_path / "result.gpkg")) == tmp_path / "project.toml"


def test_another_file_is_no_result(demo):
    with pytest.raises(PluginError, match="not a readable result"):
        ResultFile(demo / "lidar.tif")
