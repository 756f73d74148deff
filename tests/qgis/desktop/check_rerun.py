"""Running again while the last result is open: correcting a toe, cancelling, and failing."""

import os
import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

import pytest
from driving import layer_named, messages, pause, screenshot, wait_until
from qgis import processing
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProject,
    QgsProperty,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication
from reach_assess_qgis.about import PluginError
from reach_assess_qgis.job import Job
from reach_assess_qgis.results.loading import load_result
from reach_assess_qgis.results.open_layers import released


def drag(widget, start, end):
    left, none = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    steps = {"MouseButtonPress": start, "MouseMove": end, "MouseButtonRelease": end}
    for name, point in steps.items():
        event = QMouseEvent(getattr(QEvent.Type, name), QPointF(point), left, left, none)
        QApplication.sendEvent(widget, event)


def engine_processes(marker):
    """The engine whose command holds `marker`, and its workers: they share its session."""
    sessions = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if command := (folder / "cmdline").read_bytes():
                sessions[int(folder.name)] = (os.getsid(int(folder.name)), command)
    leaders = {session for session, command in sessions.values() if marker.encode() in command}
    return [number for number, (session, _) in sessions.items() if session in leaders]


def is_running(number):
    with suppress(OSError):
        return bool(Path(f"/proc/{number}/cmdline").read_bytes())
    return False


def test_a_toe_is_dragged_and_the_open_result_renewed(empty_map, iface, plugin, short_project):
    result = short_project.with_suffix(".gpkg")
    processing.run(
        "reachassess:run_project", {"PROJECT": str(short_project), "OUTPUT": str(result)}
    )
    pause()
    panel, points = plugin.panel, layer_named("Profile points")
    plot, profile_id = panel.view.cross_section, panel.view.profile_id
    plot.repaint()
    toe = next(marker for marker in plot.markers if marker.kind == "outer_toe")
    drag(plot, plot.frame.at(toe.offset, toe.level), plot.frame.at(toe.offset + 4, toe.level))
    assert panel.rerun.save_button.isVisible()
    screenshot(iface.mainWindow(), "moved")

    panel.rerun.save_button.click()
    wait_until(lambda: panel.rerun.job is None)
    assert messages() == ""
    assert layer_named("Profile points") is points
    (moved,) = points.getFeatures("origin = 'user'")
    assert (moved["profile_id"], moved["kind"]) == (profile_id, "outer_toe")
    assert moved["offset_m"] == pytest.approx(toe.offset + 4, abs=0.3)
    assert [marker.kind for marker in plot.markers if marker.origin == "user"] == ["outer_toe"]
    assert layer_named("Piping").fields().names().count("pf_profile_text") == 1

    # A run that fails leaves the last result on screen, and says why.
    short_project.write_text(short_project.read_text().replace("d70 =", "d7O ="))
    panel.rerun.start()
    wait_until(lambda: panel.rerun.job is None)
    assert "The input cannot be used" in messages()
    assert len(list(points.getFeatures("origin = 'user'"))) == 1
    assert next(layer_named("Piping").getFeatures())["target_profile_text"].startswith("1/")
    screenshot(iface.mainWindow(), "problem")


def test_a_toe_line_is_edited_and_fed_back(empty_map, iface, plugin, short_project):
    result = short_project.with_suffix(".gpkg")
    processing.run(
        "reachassess:run_project", {"PROJECT": str(short_project), "OUTPUT": str(result)}
    )
    pause()
    points = layer_named("Profile points")
    plugin.actions["edit_lines"].trigger()
    lines = layer_named("Your toe and crest lines")
    assert iface.activeLayer() is lines
    line = next(lines.getFeatures("kind = 'outer_toe'"))
    old = line.geometry().vertexAt(1)
    toe = min(points.getFeatures(), key=lambda f: f.geometry().asPoint().distance(old.x(), old.y()))
    name = toe["profile_id"]
    crest = next(points.getFeatures(f"kind = 'outer_crest' AND profile_id = '{name}'"))
    start = toe.geometry().asPoint()
    new = start.project(2, start.azimuth(crest.geometry().asPoint()))
    assert lines.moveVertex(new.x(), new.y(), line.id(), 1)
    screenshot(iface.mainWindow(), "lines")
    iface.messageBar().clearWidgets()

    plugin.panel.rerun.start()
    wait_until(lambda: plugin.panel.rerun.job is None)
    assert messages() == ""
    (moved,) = points.getFeatures("origin = 'user'")
    assert (moved["profile_id"], moved["kind"]) == (name, "outer_toe")
    assert moved["offset_m"] == pytest.approx(toe["offset_m"] + 2, abs=0.05)


@pytest.fixture
def result(demo, tmp_path):
    """A copy: QGIS closes what earlier checks read only in its main loop, which they hold up."""
    return Path(shutil.copy(demo / "result.gpkg", tmp_path)).resolve()


def handles(file):
    return [fd for fd in Path("/proc/self/fd").iterdir() if str(file) in str(fd.resolve())]


def test_a_drawing_in_progress_does_not_open_a_released_result(empty_map, iface, result):
    load_result(result)
    canvas, project = iface.mapCanvas(), QgsProject.instance()
    canvas.setExtent(layer_named("Sections").extent())
    background, point = QgsVectorLayer("Point?crs=EPSG:28992", "slow", "memory"), QgsFeature()
    point.setGeometry(QgsGeometry.fromPointXY(canvas.extent().center()))
    background.dataProvider().addFeatures([point])
    slow = "array_min(array_foreach(generate_series(1, 100000 + $id), rand(1, 2)))"
    size = QgsSymbolLayer.Property.PropertySize
    background.renderer().symbol().symbolLayer(0).setDataDefinedProperty(
        size, QgsProperty.fromExpression(slow)
    )
    project.layerTreeRoot().addLayer(project.addMapLayer(background, False))
    canvas.setParallelRenderingEnabled(False)
    pause(0.1)
    canvas.redrawAllLayers()
    wait_until(canvas.isDrawing)
    with released(result):
        time.sleep(2)  # The drawing goes on in its own thread.
        assert not handles(result)
    canvas.setParallelRenderingEnabled(True)


def test_an_open_result_is_let_go_of_as_windows_demands(empty_map, iface, result):
    load_result(result)
    pause(0.3)
    count = len(list(layer_named("Sections").getFeatures()))
    assert handles(result)
    with released(result):
        wait_until(lambda: not handles(result), seconds=10)
        with pytest.raises(PluginError, match="Another run"), released(result):
            pass
    assert len(list(layer_named("Sections").getFeatures())) == count > 0


def test_cancel_ends_the_engine_and_its_workers(empty_map, demo, tmp_path):
    project, result = demo / "dense.toml", tmp_path / "cancelled.gpkg"
    text = (demo / "project.toml").read_text(encoding="utf-8")
    project.write_text(re.sub(r"profile_spacing = \S+", "profile_spacing = 1", text))
    job = Job("run_project", {"PROJECT": str(project), "OUTPUT": str(result), "WORKERS": 2})
    endings = []
    job.ended.connect(endings.append)
    job.start()
    wait_until(lambda: endings or len(engine_processes(str(result))) >= 3)
    processes = engine_processes(str(result))
    assert not endings, job.feedback.errors
    cancelled = time.monotonic()
    job.cancel()
    wait_until(lambda: endings and not any(map(is_running, processes)))
    assert time.monotonic() - cancelled < 10 and not result.exists()


def test_a_doubt_is_confirmed_in_the_panel(empty_map, plugin, short_project):
    text = short_project.read_text(encoding="utf-8").replace("location = 3.2", "location = 5.5")
    text = text.replace("[mechanisms.piping]", "crest_level = 9\ncritical_discharge = 0.01")
    short_project.write_text(f"{text}[mechanisms.overflow]\n", encoding="utf-8")
    result = short_project.with_suffix(".gpkg")
    processing.run(
        "reachassess:run_project", {"PROJECT": str(short_project), "OUTPUT": str(result)}
    )
    pause()
    panel = plugin.panel
    assert panel.section["status"] == "undecided"
    panel.view.doubts.table.selectRow(0)
    assert panel.view.doubts.confirm_button.isEnabled()
    panel.view.doubts.confirmed.emit(panel.view.doubts.rows[0], 'A wall of 2 m, "as built".')
    wait_until(lambda: panel.rerun.job is None)
    assert messages() == ""
    assert {row["status"] for row in layer_named("Sections").getFeatures()} == {"pass"}
    assert panel.view.doubts.rows[0]["finding"].endswith('"as built".')
