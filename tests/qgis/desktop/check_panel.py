"""The demo's result in the map and in the panel, driven with the mouse."""

import math
import shutil
from pathlib import Path

import pytest
from driving import layer_named, pause, screenshot
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget
from reach_assess_qgis.language import one_in
from reach_assess_qgis.results.loading import add_relief, load_result

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture(scope="module")
def panel(iface, plugin, demo):
    QgsProject.instance().clear()
    pause()
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    add_relief(demo / "lidar.tif")
    load_result(demo / "result.gpkg")
    pause()
    return plugin.panel


def features(name):
    return list(layer_named(name).getFeatures())


def selected(name):
    return [feature["section_id"] for feature in layer_named(name).selectedFeatures()]


def test_the_group_is_ordered_and_shows_one_verdict(panel):
    group = QgsProject.instance().layerTreeRoot().children()[0]
    names = [node.name() for node in group.children()]
    assert names == [
        "Along the dike",
        "Doubts",
        "Profile points",
        "Observed boils",
        "Profiles",
        "Toe and crest lines",
        "Retrogression lines",
        "Tables",
    ]
    assert not any(node.isExpanded() for node in group.children()[1:])
    lines = group.findGroup("Along the dike").children()
    assert [node.name() for node in lines if node.isVisible()] == ["Sections"]
    lines[1].setItemVisibilityChecked(True)
    assert [node.name() for node in lines if node.isVisible()] == ["Piping"]
    lines[0].setItemVisibilityChecked(True)
    assert layer_named("Piping").renderer().classAttribute() == "status"


def test_probabilities_are_readable_in_the_attribute_table(panel, iface):
    piping = layer_named("Piping")
    assert (
        piping.attributeDisplayName(piping.fields().indexOf("pf_profile")) == "Profile probability"
    )
    for feature in features("Piping"):
        assert feature["pf_profile_text"] == one_in(feature["pf_profile"])
    assert features("Trajectories")[0]["signal_text"] == "1/3,000"
    window = iface.showAttributeTable(piping)
    window.resize(1500, 400)
    screenshot(window, "table")
    window.close()


def test_it_opens_at_the_section_that_uses_most_of_its_budget(panel, iface):
    worst = max(features("Sections"), key=lambda feature: feature["budget_use"])
    assert worst["section_id"] in panel.view.heading.text()
    assert panel.mechanism == worst["governing"]
    assert iface.mapCanvas().extent().contains(layer_named("Sections").extent())
    screenshot(iface.mainWindow(), "opened")


def test_a_failure_on_the_slides_budget_shows_its_reason(plugin):
    from reach_assess_qgis.dock.budgets import _cells, _of_mechanism

    row = {"pf_profile": 5e-6, "pf_profile_intact": 1e-6, "target_profile": 1e-5}
    row.update(pf_is_bound=False, verdict="fail", status="fail", doubt="", budget_use=3.0)
    budget = _of_mechanism("piping", "Piping", row)
    assert budget.judged == pytest.approx(3e-5) and _cells(budget)[-1] == "fail (slides' budget)"
    assert _cells(_of_mechanism("piping", "Piping", {**row, "pf_profile": 2e-5}))[-1] == "fail"


def test_a_click_in_the_map_shows_the_section(panel, iface):
    canvas, row = iface.mapCanvas(), features("Piping")[7]
    panel.view.budgets.picked.emit("piping")
    pixel = canvas.getCoordinateTransform().transform(row.geometry().interpolate(50).asPoint())
    QTest.mouseClick(canvas.viewport(), LEFT, pos=QPoint(round(pixel.x()), round(pixel.y())))
    view = panel.view
    assert selected("Sections") == selected("Piping") == [row["section_id"]]
    assert view.profile_id == row["profile_id"]
    budget = view.budgets.budgets[0]
    assert (budget.probability, budget.target) == (row["pf_profile"], row["target_profile"])
    # The sample's water level is Gumbel(3.2, 0.25), and its norm 1/1000.
    assert view.cross_section.profile.water_level == pytest.approx(3.2 + 0.25 * 6.907, abs=0.01)
    assert {"outer_toe", "inner_toe"} <= {marker.kind for marker in view.cross_section.markers}
    assert {"total", "uplift", "heave", "erosion"} <= set(view.fragility.curves)
    assert sum(alpha**2 for _, alpha in view.influence.factors) == pytest.approx(1, abs=0.01)
    origins = {view.inputs.item(n, 4).text() for n in range(view.inputs.rowCount())}
    assert any("default" in origin for origin in origins) and len(origins) > 3


def test_length_profile_and_map_follow_each_other(panel):
    sections = features("Sections")
    layer_named("Sections").selectByIds([sections[3].id(), sections[4].id()])
    assert panel.length_profile.selected == {sections[3]["section_id"], sections[4]["section_id"]}
    panel.length_profile.repaint()
    middle = (sections[-2]["start_m"] + sections[-2]["end_m"]) / 2000
    QTest.mouseClick(
        panel.length_profile, LEFT, pos=panel.length_profile.frame.at(middle, 1e-4).toPoint()
    )
    assert selected("Sections") == [sections[-2]["section_id"]]
    panel.step(1)
    assert selected("Sections") == [sections[-1]["section_id"]]


def test_a_doubt_leads_to_its_place_and_says_what_settles_it(panel, iface):
    doubts, first = panel.view.doubts, features("Doubts")[0]
    panel.view.tabs.setCurrentWidget(doubts)
    doubts.table.selectRow(0)
    assert selected("Sections") == first["section_ids"].split(", ")[:1]
    assert "Undecided" in panel.view.heading.text()
    assert first["remedy"] in doubts.text.toPlainText()
    assert iface.mapCanvas().extent().intersects(first.geometry().boundingBox())
    screenshot(iface.mainWindow(), "doubt")
    panel.view.tabs.setCurrentIndex(0)


def test_a_slide_shows_its_scar(panel, iface):
    slides = [row for row in features("Flow slides") if row["pf_level1"]]
    panel.view.budgets.picked.emit("flow_slide")
    panel.go_to(max(slides, key=lambda row: row["pf_level1"])["section_id"])
    assert "retrogression_95" in {line.kind for line in panel.view.cross_section.profile.outlines}
    screenshot(iface.mainWindow(), "slide")
    panel.map.bring_into_view(panel.section["section_id"], zoom=True)
    assert iface.mapCanvas().extent().width() < 1000
    screenshot(iface.mainWindow(), "close_up")


def test_slope_stability_shows_its_plane_under_the_ground(panel, iface):
    row = max(
        (row for row in features("Slope stability") if row["pf_profile"]),
        key=lambda row: row["pf_profile"],
    )
    panel.view.budgets.picked.emit("slope_stability")
    panel.go_to(row["section_id"])
    profile = panel.view.cross_section.profile
    (circle,) = (line.points for line in profile.outlines if line.kind == "slip_plane")
    assert {line.kind for line in profile.outlines} >= {"phreatic_line", "head_line"}
    assert {layer.kind for layer in profile.slip_layers} >= {"core", "cover", "aquifer"}
    centre = (row["slip_centre_offset"], row["slip_centre_level"])
    assert len(circle) > 10
    assert [math.dist(point, centre) for point in circle[:10]] == pytest.approx(
        [row["slip_radius"]] * 10, abs=0.02
    )
    assert (
        max(level for _, level in circle) <= max(marker.level for marker in profile.markers) + 0.2
    )
    screenshot(iface.mainWindow(), "slope")


def test_every_tab_draws_for_every_mechanism(panel):
    for index in range(panel.mechanisms.count()):
        panel.view.budgets.picked.emit(panel.mechanisms.itemData(index))
        for tab in range(panel.view.tabs.count()):
            panel.view.tabs.setCurrentIndex(tab)
            panel.grab()
            if index == 0:
                screenshot(panel, f"tab{tab}")
        assert panel.length_profile.frame is not None
    panel.view.tabs.setCurrentIndex(0)


def test_a_result_of_the_first_release_opens_in_the_panel(empty_map, plugin, tmp_path):
    stored = Path(__file__).parents[2] / "compatibility" / "format_1" / "result.gpkg"
    load_result(Path(shutil.copy(stored, tmp_path)))
    pause()
    assert plugin.panel.mechanisms.count() >= 3
    assert plugin.panel.section["section_id"] in plugin.panel.view.heading.text()
    test_every_tab_draws_for_every_mechanism(plugin.panel)
    QgsProject.instance().clear()
    pause()


def test_a_layer_that_is_dragged_in_is_found_and_a_cleared_map_forgotten(empty_map, plugin, demo):
    assert plugin.panel.result is None
    layer = QgsVectorLayer(f"{demo / 'result.gpkg'}|layername=sections", "mine", "ogr")
    QgsProject.instance().addMapLayer(layer)
    pause()
    assert plugin.panel.result.path == demo / "result.gpkg"
