"""An upgrade unloads the plugin and loads it again. This runs last, as it replaces its modules."""

from contextlib import contextmanager

import qgis.utils
from driving import PLUGIN, layer_named, pause, wait_until
from qgis import processing
from qgis.core import QgsApplication
from qgis.PyQt import sip
from reach_assess_qgis.results.loading import load_result


@contextmanager
def switched_off():
    assert qgis.utils.unloadPlugin(PLUGIN)
    try:
        pause()
        yield
    finally:
        assert qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)


def test_the_plugin_is_reloaded_with_a_result_open(empty_map, demo):
    load_result(demo / "result.gpkg")
    with switched_off():
        layer_named("Sections").selectAll()
        assert QgsApplication.processingRegistry().providerById("reachassess") is None
        assert QgsApplication.processingRegistry().algorithmById("reachassess:fit") is None
    assert qgis.utils.plugins[PLUGIN].panel.section is not None


def test_a_form_that_was_open_during_an_upgrade_still_runs(empty_map, short_project):
    values = {"PROJECT": str(short_project), "OUTPUT": str(short_project.with_suffix(".gpkg"))}
    form = processing.createAlgorithmDialog("reachassess:measure_profiles", values)
    form.show()
    provider = form.algorithm().provider()
    with switched_off():
        pass
    # Freed memory may happen to work, so a run alone would prove nothing.
    assert not sip.isdeleted(provider)
    form.runAlgorithm()
    wait_until(form.wasExecuted)
    form.close()
    chainages = {round(profile["chainage_m"]) for profile in layer_named("Profiles").getFeatures()}
    assert chainages >= {25, 75, 125, 175}  # 200 m by 50 m
