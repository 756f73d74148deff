"""An engine that is broken, missing or of another version, and a Python that cannot hold one."""

import ctypes
import os
from pathlib import Path

import pytest
from qgis import processing
from qgis.core import QgsProcessingException
from reach_assess_qgis.about import PluginError
from reach_assess_qgis.engine.location import find_engine, working_engine
from reach_assess_qgis.engine.process import run_python
from reach_assess_qgis.engine.pythons import find_python


def script(folder, body):
    file = folder / "python"
    file.write_text(f"#!/bin/sh\n{body}\n")
    file.chmod(0o755)
    return file


def test_the_checks_leave_the_environment_of_qgis_alone(monkeypatch):
    """Changing it under a map that is being drawn crashes QGIS: see `start.py`."""
    getenv = ctypes.CDLL(None).getenv
    getenv.restype = ctypes.c_char_p
    monkeypatch.setenv("ADDED", "1")
    monkeypatch.delenv("CHECKS")
    assert os.environ["ADDED"] == "1" and "CHECKS" not in os.environ
    assert getenv(b"ADDED") is None and getenv(b"CHECKS") is not None


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("echo reach-assess 99.0.0", "has version 99.0.0, and this plugin needs"),
        ('exec /usr/bin/python3 "$@"', "No module named reach_assess"),
        ("true", "It gives no version"),
        (None, "cannot be started"),
    ],
)
def test_a_broken_engine_says_why(body, told, tmp_path, monkeypatch, demo):
    python = script(tmp_path, body) if body else tmp_path / "gone"
    monkeypatch.setenv("REACH_ASSESS_PYTHON", str(python))
    with pytest.raises(QgsProcessingException) as raised:
        processing.run("reachassess:check_project", {"PROJECT": str(demo / "project.toml")})
    assert told in str(raised.value) and "Set up the engine" in str(raised.value)


def test_an_environment_may_be_named_by_its_folder_in_quotes(monkeypatch):
    ours = find_engine()
    monkeypatch.setenv("REACH_ASSESS_PYTHON", f'"{ours.python.parents[1]}"')
    assert working_engine().python == ours.python


def test_an_old_python_is_passed_over_with_advice(tmp_path):
    old = script(tmp_path, r"printf '3.9\nTrue\nTrue\n'")
    assert find_python([old, Path("/usr/bin/python3")]) == Path("/usr/bin/python3")
    with pytest.raises(PluginError, match=r"(?s)Install Python 3\.13.*python: Python 3\.9"):
        find_python([old])


def test_a_failed_installation_keeps_the_engine_that_worked(tmp_path):
    before = find_engine()
    with pytest.raises(QgsProcessingException, match="There are no packages"):
        processing.run("reachassess:install_engine", {"PACKAGES": str(tmp_path)})
    assert find_engine() == before


def test_the_variables_of_qgis_do_not_reach_the_engine(monkeypatch):
    names = {"PYTHONHOME", "PROJ_LIB", "GDAL_DATA", "GEOTIFF_CSV", "QT_PLUGIN_PATH", "PIP_TARGET"}
    for name in (*names, "HTTPS_PROXY"):
        monkeypatch.setenv(name, "/nowhere")
    seen = []
    run_python(
        find_engine().python, ["-c", "import os; print(*os.environ, sep='\\n')"], seen.append
    )
    assert "HTTPS_PROXY" in seen and not names & set(seen)
