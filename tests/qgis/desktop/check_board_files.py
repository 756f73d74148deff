"""A soil model and a hydraulic database in the form, the layers in the panel, and on to Riskeer."""

import os
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest
from driving import messages, screenshot
from qgis import processing
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QPushButton
from reach_assess_qgis.results.result_file import ResultFile

DATA = Path(os.environ["SHARED"], "data")


@pytest.fixture
def form(empty_map, tmp_path):
    """The Meuse at 36-1. The database is of a place further up, moved and lowered to this one."""
    database = tmp_path / "hrd.sqlite"
    source = DATA / "hydraulic_databases/WBI2017_Bovenmaas_224_v03.sqlite"
    database.write_bytes(source.read_bytes())
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE HRDLocations SET XCoordinate = 188400, YCoordinate = 418500")
        connection.execute("UPDATE HRDLocations SET WaterLevelCorrection = 5.2")
    dike = QgsVectorLayer(str(DATA / "national/dijktrajecten.shp"), "dike", "ogr")
    dike.setSubsetString("TRAJECT_ID = '36-1'")
    return {
        "CENTRELINE": dike,
        "ID_FIELD": "TRAJECT_ID",
        "WATER_SIDE": 1,
        "SECTION_LENGTH": 500,
        "SURFACE_LINES": str(DATA / "maas_36/surface_points_36-1.csv"),
        "SIGNAL": "1/10000",
        "LOWER_LIMIT": "1/3000",
        "CHECK_AT_SIGNAL": True,
        "HYDRAULIC_DATABASE": str(database),
        "SOIL_MODEL": str(DATA / "maas_36/maas_36-1.soil"),
        "POLDER_LEVEL": "kar 9,5",
        "OVERFLOW": False,
        "WORKERS": 1,
        "OUTPUT": str(tmp_path / "maas.gpkg"),
    }


def test_from_a_boards_files_to_riskeers(iface, plugin, form, tmp_path):
    with pytest.raises(QgsProcessingException, match="extra 'hydraulic'"):
        processing.run("reachassess:assess_reach", form)
    assert "needs pydra-core" in messages()
    assert "Install" in [button.text() for button in iface.messageBar().findChildren(QPushButton)]
    plugin.setup.show_engine()
    assert not plugin.setup.hydraulic_button.isHidden()
    processing.run("reachassess:install_hydraulic", {"PACKAGES": os.environ["PACKAGES"]})
    plugin.setup.show_engine()
    assert plugin.setup.hydraulic_button.isHidden()
    iface.messageBar().clearWidgets()

    made = processing.run("reachassess:assess_reach", form)
    project = tomllib.loads(Path(made["PROJECT"]).read_text(encoding="utf-8"))
    assert project["parameters"] == {"polder_level": {"characteristic": 9.5}}
    result = ResultFile(Path(made["OUTPUT"]))
    [piping] = [row for row in result.rows("piping") if row["profile_id"]]
    assert piping["semi_probabilistic_norm"] == "signal"

    view = plugin.panel.view
    section = result.row("sections", section_id=piping["section_id"])
    view.show_section(result, section, "piping", "")
    assert view.scenarios.count() == 14
    for index in (0, 9):
        view.scenarios.setCurrentIndex(index)
        view.scenarios.activated.emit(index)
        screenshot(plugin.panel, f"soil_{index}")
        plot, picture = view.cross_section, view.cross_section.grab().toImage()
        level = plot.frame.y.low + 0.2
        layer = next(row for row in plot.soil.layers if row["bottom"] < level)
        assert picture.pixelColor(plot.frame.at(-3.3, level).toPoint()) == QColor(layer["colour"])

    folder = tmp_path / "riskeer"
    processing.run("reachassess:export_riskeer", {"RESULT": made["OUTPUT"], "OUTPUT": str(folder)})
    text = (folder / "riskeer_36-1_piping.xml").read_text(encoding="utf-8")
    assert text.count("<hblocatie>MA_1_224_vk_00362</hblocatie>") == 14
