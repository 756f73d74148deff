"""For the checks that run inside the QGIS desktop."""

import json
import os
import re
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
import qgis.utils
from qgis.core import QgsGeometry, QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTabWidget, QWidget

PLUGIN = "reach_assess_qgis"


def pause(seconds=0.05):
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(holds, seconds=400):
    deadline = time.monotonic() + seconds
    while not holds():
        assert time.monotonic() < deadline, "it did not happen in time"
        pause()


def screenshot(widget, name):
    """Into the folder that SCREENSHOTS names, if it is set."""
    pause()
    if folder := os.environ.get("SCREENSHOTS"):
        pause(0.5)
        wait_until(lambda: not qgis.utils.iface.mapCanvas().isDrawing())
        Path(folder).mkdir(parents=True, exist_ok=True)
        widget.grab().save(str(Path(folder, f"{name}.png")))


_ENGLISH = re.compile(
    r"\b(the|and|with|without|from|this|that|not|no|must|may|should|are|has|for|to|or|level|"
    r"unit|file|section|doubt|pass|fail|undecided|next|back|close|required|optional|default)\b",
    re.IGNORECASE,
)
_SHOWN_ROLES = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole)
_NAMES = re.compile(r"\S*[/_]\S*|<[^>]*>")


def english_on(window):
    """The texts in view, tooltips too, that hold a common English word."""
    texts = [window.windowTitle()]
    for widget in (each for each in window.findChildren(QWidget) if each.isVisible()):
        for name in ("text", "toolTip", "placeholderText", "toPlainText", "currentText"):
            with suppress(AttributeError, TypeError):
                texts.append(getattr(widget, name)())
        if isinstance(widget, QAbstractItemView) and not isinstance(widget, QHeaderView):
            model = widget.model()
            columns = range(widget.columnCount() if isinstance(widget, QTableWidget) else 1)
            cells = [model.index(r, c) for r in range(model.rowCount()) for c in columns]
            texts += [cell.data(role) for cell in cells for role in _SHOWN_ROLES]
            texts += [model.headerData(c, Qt.Orientation.Horizontal) for c in columns]
        if isinstance(widget, QTabWidget):
            texts += [widget.tabText(n) for n in range(widget.count())]
    return english_among(texts)


def english_among(texts):
    return [text for text in texts if text and _ENGLISH.search(_NAMES.sub("", str(text)))]


def layer_named(name):
    (layer,) = QgsProject.instance().mapLayersByName(name)
    return layer


def messages():
    """The plugin's own, in the message bar."""
    items = qgis.utils.iface.messageBar().items()
    return " ".join(item.text() for item in items if item.title() == "Reach Assess")


@pytest.fixture(scope="session")
def iface():
    qgis.utils.iface.mainWindow().setGeometry(0, 0, 1600, 1000)
    return qgis.utils.iface


@pytest.fixture(scope="session")
def plugin(iface):
    return qgis.utils.plugins[PLUGIN]


@pytest.fixture(autouse=True)
def no_python_errors(monkeypatch):
    """An error in a slot or a paint event would only open a window."""
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: errors.append(error))
    yield
    pause(0)
    for error in errors:
        raise error


@pytest.fixture
def empty_map(iface, plugin):
    QgsProject.instance().clear()
    iface.messageBar().clearWidgets()
    pause()


@pytest.fixture(scope="session")
def demo():
    return Path(os.environ["DEMO"])


@pytest.fixture
def short_project(demo, tmp_path):
    """The demo's first 200 m, with piping alone, so that a run is quick."""
    dike = json.loads((demo / "dike.geojson").read_text(encoding="utf-8"))
    line = QgsGeometry.fromPolylineXY(
        [QgsPointXY(*point) for point in dike["features"][0]["geometry"]["coordinates"]]
    )
    start = line.constGet().curveSubstring(0, 200)
    dike["features"][0]["geometry"] = json.loads(start.asJson())
    (tmp_path / "dike.geojson").write_text(json.dumps(dike), encoding="utf-8")
    project = tmp_path / "short.toml"
    project.write_text(_SHORT_PROJECT.format(lidar=demo / "lidar.tif"), encoding="utf-8")
    return project


_SHORT_PROJECT = """\
format = 1
[dike]
centreline = "dike.geojson"
water_side = "left"
profile_spacing = 50
[terrain]
rasters = ['{lidar}']
water = '{lidar.parent}/ditches.geojson'
[standard]
signal = "1/3000"
lower_limit = "1/1000"
trajectory_length = 200
[water_level]
distribution = "gumbel"
location = 3.2
scale = 0.25
[parameters]
polder_level = -0.3
aquifer_top = -2.5
cover_unit_weight = 17
aquifer_thickness = 20
aquifer_permeability = 2e-4
d70 = 2.6e-4
[mechanisms.piping]
"""
