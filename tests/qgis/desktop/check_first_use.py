"""A new Dutch user, from the zip to the demo. Each check goes on from the one before."""

import os
import sys
from pathlib import Path

import qgis.utils
from driving import PLUGIN, layer_named, messages, screenshot, wait_until
from qgis import processing
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QPushButton, QTextBrowser


def test_the_zip_installs_through_the_plugin_manager(iface):
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    assert PLUGIN in qgis.utils.active_plugins
    iface.messageBar().clearWidgets()


def test_the_demo_asks_for_the_engine_first(plugin):
    assert plugin.actions["open_demo"].text() == "Demo openen"
    plugin.actions["open_demo"].trigger()
    assert plugin.setup.isVisible()
    assert plugin.setup.status.text() == "De rekenkern is nog niet geïnstalleerd."
    screenshot(plugin.setup, "setup")


def test_a_python_without_the_engine_is_refused(plugin):
    plugin.setup.use("/usr/bin/python3")
    assert "No module named reach_assess" in plugin.setup.fault.toPlainText()
    screenshot(plugin.setup, "setup_refused")


def test_a_cancelled_installation_leaves_nothing(plugin):
    from reach_assess_qgis.engine.location import engines_folder

    plugin.setup.install_button.click()
    wait_until(lambda: list(engines_folder().glob("engine-*")))
    plugin.setup.reject()
    wait_until(lambda: plugin.setup.job is None)
    assert plugin.setup.isVisible() and not plugin.setup.fault.isVisible()
    assert not list(engines_folder().iterdir())


def test_packages_are_downloaded_for_a_pc_without_internet():
    folder = Path(os.environ["PACKAGES"])
    if not ((folder / "whole").exists() and list(folder.glob("pydra_core-*.whl"))):
        processing.run("reachassess:download_packages", {"OUTPUT": str(folder), "HYDRAULIC": True})
        (folder / "whole").touch()
    assert list(folder.glob("rasterio-*.whl"))


def test_the_engine_installs_and_the_demo_follows(iface, plugin):
    progress = []
    plugin.setup.progress.valueChanged.connect(progress.append)
    plugin.setup.install(os.environ["PACKAGES"])
    wait_until(lambda: plugin.setup.progress.value() > 60 or plugin.setup.job is None)
    screenshot(plugin.setup, "setup_busy")
    wait_until(lambda: plugin.setup.job is None)
    assert plugin.setup.fault.toPlainText() == ""
    assert progress == sorted(progress) and len(progress) > 5
    assert messages() == "Demo wordt beoordeeld" and not plugin.setup.isVisible()


def test_the_demo_is_cancelled_from_the_message_bar(iface):
    """It runs to its end once, through `qgis_process`."""
    (message,) = [item for item in iface.messageBar().items() if item.title() == "Reach Assess"]
    message.findChild(QPushButton).click()
    wait_until(lambda: not messages())
    assert not QgsProject.instance().mapLayers()


def test_a_result_is_in_dutch(iface, plugin, short_project):
    values = {"PROJECT": str(short_project), "OUTPUT": "TEMPORARY_OUTPUT"}
    processing.run("reachassess:run_project", values)
    assert plugin.panel.isVisible()
    sections = layer_named("Dijkvakken")
    assert sections.attributeDisplayName(sections.fields().indexOf("pf")) == "Faalkans"
    assert "voldoet niet" in [category.label() for category in sections.renderer().categories()]
    assert next(layer_named("Dijktrajecten").getFeatures())["signal_text"] == "1/3.000"
    assert plugin.panel.view.tabs.tabText(0) == "Faalkansruimte"
    screenshot(iface.mainWindow(), "dutch")


def test_the_help_lists_the_engines_parameters(iface, plugin):
    plugin.actions["help"].trigger()
    window = plugin.help
    text = " ".join(page.toPlainText() for page in window.findChildren(QTextBrowser))
    assert "Een verkeerde teen" in text and "Kwelweglengte" in text
    screenshot(window, "help")
    window.close()


def test_nothing_of_the_engine_entered_qgis():
    assert not {"reach_assess", "rasterio", "geopandas", "pydantic"} & set(sys.modules)
