"""A Dutch user goes from an empty map to the Rhine. Each check goes on from the one before."""

import os
from pathlib import Path

import pytest
from driving import english_among, english_on, layer_named, pause, screenshot, wait_until
from qgis.core import QgsApplication, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

TYPED, ENGLISH = [], []


@pytest.fixture(scope="module")
def guide(plugin):
    for service, path in (("trajectory", "wfs"), ("terrain", "wcs")):
        QgsSettings().setValue(f"reach_assess/{service}_url", f"{os.environ['SERVICES']}/{path}")
    plugin.actions["guide"].trigger()
    plugin.guide.move(780, 60)
    return plugin.guide


def type_in(field, text):
    field.line.clear()
    QTest.keyClicks(field.line, text)


def answer(field, text):
    TYPED.append(text)
    type_in(field, text)


def go_on(guide, name=""):
    if name:
        screenshot(guide, f"guide_{name}")
        ENGLISH.extend(english_on(guide))
    guide.next_button.click()
    wait_until(lambda: guide.work is None)
    pause()


def test_a_wrong_number_is_marked_as_it_is_typed(guide):
    assert not QgsProject.instance().mapLayers()
    type_in(guide.dike.trajectory, "84-9")
    assert guide.dike.trajectory.remark.text() == "Geen landelijk dijktraject heeft dit nummer."
    go_on(guide)
    assert guide.position == 0


def test_the_line_is_fetched(guide):
    answer(guide.dike.trajectory, "48-1")
    guide.dike.trajectory.line.completer().popup().hide()
    assert "1/10.000" in guide.dike.trajectory.remark.text()
    go_on(guide, "1_dike")
    assert (guide.position, guide.fault.text()) == (1, "")
    assert layer_named("Dijktraject 48-1").featureCount() == 1


def test_ahn_is_fetched_and_the_side_flips_with_a_click(guide, iface):
    assert guide.terrain.choice.chosen == "ahn"
    go_on(guide, "2_terrain")
    assert (guide.position, guide.fault.text()) == (2, "")
    assert guide.water.side == "right"
    canvas, marker = iface.mapCanvas(), guide.water.marker
    for side in ("left", "right"):
        pixel = canvas.getCoordinateTransform().transform(
            marker.on_map(side).interpolate(500).asPoint()
        )
        QTest.mouseClick(
            canvas.viewport(),
            Qt.MouseButton.LeftButton,
            pos=QPoint(round(pixel.x()), round(pixel.y())),
        )
        assert guide.water.side == side and marker.band.isVisible()
    screenshot(iface.mainWindow(), "guide_3_map")


def test_two_water_levels_and_a_polder_level_are_enough(guide):
    assert [field.text for field in guide.water.years] == ["10", "10000"]
    answer(guide.water.levels[0], "14,2")
    answer(guide.water.levels[1], "16")
    go_on(guide, "3_water")
    fields = guide.soil.parameters
    assert "core_permeability" not in fields and not fields["cover_cohesion"].isVisible()
    type_in(fields["d70"], "0,3")
    assert fields["d70"].fault.startswith("Dit moet tussen")
    type_in(fields["d70"], "")
    go_on(guide)
    assert (guide.position, fields["polder_level"].fault) == (3, "Vul dit in.")
    answer(fields["polder_level"], "11,2")
    go_on(guide, "4_soil")
    go_on(guide, "5_mechanisms")
    assert guide.position == 5 and len(TYPED) <= 5


def legend(iface, layer):
    model = iface.layerTreeView().layerTreeModel()
    node = QgsProject.instance().layerTreeRoot().findLayer(layer)
    return [entry.data(Qt.ItemDataRole.DisplayRole) for entry in model.layerLegendNodes(node)]


def test_the_first_look_gives_a_map_without_a_pass_and_the_doubts(guide, plugin, iface):
    go_on(guide, "6_run")
    assert (guide.isVisible(), guide.fault.text()) == (False, "")
    sections = list(layer_named("Dijkvakken").getFeatures())
    assert len(sections) == 10 and all(row["pf"] > 0 for row in sections)
    assert {row["status"] for row in sections} <= {"undecided", "fails_on_assumption"}
    view = plugin.panel.view
    assert view.tabs.currentWidget() is view.doubts
    view.doubts.table.selectRow(0)
    screenshot(iface.mainWindow(), "guide_7_result")
    ENGLISH.extend(english_on(plugin.panel))
    colours = [band.strokeColor().name() for band in plugin.panel.map.highlight.bands]
    assert colours[1] in ("#882299", "#f0b000")


def test_it_opens_the_last_project_and_a_refusal_leaves_that_alone(guide, plugin):
    project = Path(QgsSettings().value("reach_assess/last_project"))
    project.write_text(project.read_text() + "\n[computation]\nseed = 7  # mine\n")
    before = project.read_bytes()
    plugin.actions["guide"].trigger()
    wait_until(lambda: guide.work is None)
    guide.dike.choice.buttons["layer"].click()
    combo = guide.dike.layer.combo
    assert [combo.layer(n).name() for n in range(combo.count())] == ["Dijktraject 48-1"]
    guide.dike.choice.buttons["kept"].click()
    go_on(guide)
    go_on(guide)
    assert (guide.water.side, guide.water.levels[0].text) == ("right", "14,2")
    go_on(guide)
    type_in(guide.soil.parameters["aquifer_permeability"], "25 +- 12 kg")
    for _ in range(3):
        go_on(guide)
    assert guide.position == 3 and guide.soil.parameters["aquifer_permeability"].fault
    screenshot(guide, "guide_8_refused")
    ENGLISH.extend(english_on(guide))
    assert "toml" not in guide.fault.text()
    assert project.read_bytes() == before and len(list(project.parent.glob("*.toml"))) == 1


def test_own_soil_replaces_the_guess_and_the_legend_stays_dutch(guide, iface):
    soil = {"aquifer_permeability": "25 +- 12", "d70": "350 +- 12%", "aquifer_top": "8 +- 0,4"}
    soil |= {"aquifer_thickness": "20", "cover_unit_weight": "17,5"}
    for name, text in soil.items():
        type_in(guide.soil.parameters[name], text)
    go_on(guide)
    type_in(guide.mechanisms.parameters["critical_discharge"], "10 +- 15")
    go_on(guide)
    go_on(guide)
    assert (guide.isVisible(), guide.fault.text()) == (False, "")
    text = Path(QgsSettings().value("reach_assess/last_project")).read_text()
    assert "seed = 7  # mine" in text and "first_look" not in text
    assert 'mean = 350.0, cv = 0.12, unit = "um"' in text
    assert "pass" in {row["status"] for row in layer_named("Overloop").getFeatures()}
    assert legend(iface, layer_named("Dijkvakken"))[:2] == ["voldoet", "voldoet niet"]


def test_no_english_was_on_screen(plugin):
    tabs = plugin.panel.view.tabs
    for number in range(tabs.count()):
        tabs.setCurrentIndex(number)
        screenshot(plugin.panel, f"guide_9_tab_{number}")
        ENGLISH.extend(english_on(plugin.panel))
    algorithms = QgsApplication.processingRegistry().providerById("reachassess").algorithms()
    for algorithm in algorithms:
        texts = [algorithm.displayName(), algorithm.group(), algorithm.shortHelpString()]
        for parameter in algorithm.parameterDefinitions():
            texts += [parameter.description(), parameter.help()]
            texts += getattr(parameter, "options", list)()
        ENGLISH.extend(english_among(texts))
    assert tabs.count() > 3 and len(algorithms) > 10
    assert not ENGLISH, "\n".join(dict.fromkeys(ENGLISH))
