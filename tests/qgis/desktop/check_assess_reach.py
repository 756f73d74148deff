"""From layers in the map to a project file and a result, and the studies on those."""

import tomllib
from pathlib import Path

import pytest
from driving import layer_named, screenshot
from qgis import processing
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from reach_assess_qgis.engine.catalogue import load_catalogue
from reach_assess_qgis.results.result_file import ResultFile

SOIL = {
    "POLDER_LEVEL": "-0,3 +- 0,1",
    "COVER_THICKNESS": "1.5",
    "COVER_UNIT_WEIGHT": "17 ± 5%",
    "AQUIFER_THICKNESS": "20",
    "AQUIFER_PERMEABILITY": "12 ± 6 m/day",
    "D70": "260 um",
    "CRITICAL_DISCHARGE": "10 l/s/m",
}


def run(algorithm, **values):
    return processing.run(f"reachassess:{algorithm}", values)


@pytest.fixture
def form(empty_map, demo, tmp_path):
    """An unsaved layer of two lines, of which the 200 m beside the channel are selected."""
    dike = QgsVectorLayer(str(demo / "dike.geojson"), "dike", "ogr")
    whole = next(dike.getFeatures()).geometry()
    drawn = QgsVectorLayer(
        f"LineString?crs={dike.crs().authid()}&field=fid:string", "drawn", "memory"
    )
    drawn.startEditing()
    for name, span in (("west", (0, 200)), ("east", (1500, 1700))):
        feature = QgsFeature(drawn.fields())
        feature.setAttributes([name])
        feature.setGeometry(QgsGeometry(whole.constGet().curveSubstring(*span)))
        drawn.addFeature(feature)
    drawn.selectByExpression("fid = 'east'")
    rasters = [QgsRasterLayer(str(demo / f"{name}.tif"), name) for name in ("lidar", "bathymetry")]
    QgsProject.instance().addMapLayers([drawn, *rasters])
    yield {
        "CENTRELINE": QgsProcessingFeatureSourceDefinition(drawn.id(), True),
        "ID_FIELD": "fid",
        "WATER_SIDE": 0,
        "TERRAIN": [rasters[0].id()],
        "BATHYMETRY": [rasters[1].id()],
        "PROFILE_SPACING": 100,
        "SIGNAL": "1/3000",
        "LOWER_LIMIT": "1/1000",
        "WATER_LEVELS": ["10", "3,8", "1000", "4.9", "100000", "6"],
        **SOIL,
        "OUTPUT": str(tmp_path / "mijn dijk.gpkg"),
    }
    drawn.rollBack()


def test_selected_unsaved_lines_are_assessed_and_studied(form, tmp_path):
    slides = {
        "FLOW_SLIDE": True,
        "PRESETS": "zeeland_bank",
        "PIPING_EROSION_MODEL": "sellmeijer_1989",
    }
    more = "title = 'Mine'\n[standard]\ncategories = 2017"
    made = run(
        "assess_reach", **form, **slides, MORE=more, OTHER_PARAMETERS=["Dempingsfactor", "0.8"]
    )
    assert [f["reach_id"] for f in layer_named("Sections").getFeatures()] == ["east", "east"]
    assert all(f["channel_depth"] > 5 for f in layer_named("Flow slides").getFeatures())
    result = ResultFile(tmp_path / "mijn dijk.gpkg")
    used = {row["parameter"]: row for row in result.rows("parameters", mechanism="piping")}
    assert used["aquifer_permeability"]["mean"] == pytest.approx(12 / 86400)
    assert used["aquifer_permeability"]["sd"] == pytest.approx(6 / 86400)
    assert used["damping"]["mean"] == 0.8
    assert result.rows("sections")[0]["norm_level"] == pytest.approx(4.9, abs=0.01)
    project = tomllib.loads(result.info["project_text"])
    assert project["mechanisms"] == {"piping": {"erosion_model": "sellmeijer_1989"}, "overflow": {}}
    assert (project["title"], project["standard"]["categories"]) == ("Mine", 2017)

    report = tmp_path / "report.html"
    run("report", RESULT=made["OUTPUT"], LANGUAGE=1, SECTION_PAGES=2, OUTPUT=str(report))
    assert 'lang="nl"' in report.read_text(encoding="utf-8")
    table = tmp_path / "piping.csv"
    run("export", RESULT=made["OUTPUT"], LAYERS="piping", OUTPUT=str(table))
    assert len(table.read_text(encoding="utf-8-sig").splitlines()) == 3
    run("compare", EARLIER=made["OUTPUT"], LATER=made["OUTPUT"], OUTPUT=str(tmp_path / "same.gpkg"))
    shown = QgsProject.instance().layerTreeRoot().children()[0].checkedLayers()[0]
    assert {feature["change"] for feature in shown.getFeatures()} == {"same"}


def test_the_dialogs_empty_fields_add_nothing_and_an_edited_project_is_kept(form, tmp_path):
    dialog = processing.createAlgorithmDialog("reachassess:assess_reach")
    dialog.show()
    screenshot(dialog, "form")
    untouched = dialog.createProcessingParameters()
    dialog.close()
    assert untouched["WATER_SIDE"] is None
    (tmp_path / "mijn dijk.toml").write_text("# my own work")
    with pytest.raises(QgsProcessingException, match=r"(?s)d70.*Missing"):
        run("assess_reach", **{**untouched, **form, "D70": "", "CHECK_ONLY": True})
    assert [file.read_text() for file in tmp_path.glob("mijn*.toml")] == ["# my own work"]
    run("assess_reach", **{**untouched, **form, "CHECK_ONLY": True})
    assert (tmp_path / "mijn dijk.earlier-1.toml").read_text() == "# my own work"
    project = tomllib.loads((tmp_path / "mijn dijk.toml").read_text())
    tables = {"dike", "terrain", "standard", "water_level", "parameters", "mechanisms"}
    assert set(project) == {"format", *tables}
    assert project["mechanisms"] == {"piping": {}, "overflow": {}}
    assert set(project["parameters"]) == {name.lower() for name in SOIL}


def test_every_mechanism_can_be_given_all_that_it_needs(form, demo):
    sample = tomllib.loads((demo / "project.toml").read_text(encoding="utf-8"))
    assert {mechanism.name for mechanism in load_catalogue().mechanisms} == set(
        sample["mechanisms"]
    )
    given = {name.lower() for name in SOIL}
    rows = [
        (name, _typed(value)) for name, value in sample["parameters"].items() if name not in given
    ]
    waves = {"WAVE_WATER": str(demo / "estuary.geojson"), "BED_LEVEL_FIELD": "bed_level"}
    wind = {"WIND": str(demo / "wind.csv"), "WIND_CORRELATION": 0.7}
    chosen = {name.upper(): True for name in (*sample["mechanisms"], "flow_slide")}
    others = {
        "OTHER_PARAMETERS": [cell for row in rows for cell in row],
        "REVETMENT_COVERS": "grass",
    }
    made = run("assess_reach", **form, **waves, **wind, **chosen, **others, CHECK_ONLY=True)
    project = tomllib.loads(Path(made["PROJECT"]).read_text(encoding="utf-8"))
    assert project["mechanisms"] == sample["mechanisms"]
    assert project["waves"]["water"].endswith("/estuary.geojson")


def _typed(value):
    return f"{value['mean']} {value.get('unit', '')}" if isinstance(value, dict) else str(value)


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"WATER_SIDE": None}, "Choose the side of the water"),
        ({"GUMBEL_LOCATION": 3.2}, "Fill in only one of these"),
        ({"WATER_LEVELS": ["10.000", "5"]}, "can be read in two ways"),
        ({"OTHER_PARAMETERS": ["dampng", "1"]}, "Did you mean 'damping'"),
        ({"OTHER_PARAMETERS": ["d70", "1"]}, "given twice"),
        ({"D70": "about 260"}, "not understood"),
    ],
)
def test_a_form_that_is_unclear_is_refused(form, change, told):
    with pytest.raises(QgsProcessingException, match=told):
        run("assess_reach", **{**form, **change})
