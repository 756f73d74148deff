"""One clean QGIS profile, in which the plugin and its engine are installed as a user would."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

from tests.qgis.installed_qgis import HERE, PACKAGES, Qgis, missing_programs

ROOT = HERE.parents[1]


@dataclass(frozen=True)
class Installation:
    qgis: Qgis
    first_use: dict[str, str]
    """How each check of the first use failed, if it did."""


@pytest.fixture(scope="session")
def system_qgis():
    if missing := missing_programs():
        reason = f"QGIS is not installed: {', '.join(missing)} not found"
        if os.environ.get("CI"):
            pytest.fail(f"{reason}, and CI may not skip the plugin's tests")
        pytest.skip(reason)


@pytest.fixture(scope="session")
def plugin_zip(system_qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "tools" / "build_plugin.py", folder], check=True)
    return next(folder.glob("*.zip"))


@pytest.fixture(scope="session")
def installation(plugin_zip, tmp_path_factory):
    """The first use is in Dutch, and all that follows in English."""
    qgis = Qgis(tmp_path_factory.mktemp("qgis") / "één profiel")
    files = {"PLUGIN_ZIP": plugin_zip, "PACKAGES": PACKAGES, "DEMO": ROOT / "sample_data"}
    return Installation(qgis, qgis.desktop(["check_first_use.py"], "nl", **files))


@pytest.fixture(scope="session")
def qgis(installation):
    assert list(installation.qgis.home.glob("local/reach-assess/*/*/ready")), installation.first_use
    return installation.qgis


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Variables such as QGIS on Windows sets, pointing at files that the engine cannot use."""
    folder = tmp_path_factory.mktemp("hostile")
    (folder / "proj.db").write_text("not the engine's database")
    for library in ("rasterio", "pydantic", "typer"):
        (folder / f"{library}.py").write_text("raise ImportError('a library of QGIS')")
    names = ("PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH", "GEOTIFF_CSV")
    return {**dict.fromkeys(names, folder), "PYTHONHOME": "/usr"}


@pytest.fixture(scope="session")
def demo(qgis, hostile, tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "dijk één"
    ended = qgis.run("open_demo", hostile, FOLDER=folder)
    assert ended.returncode == 0, ended.stdout
    return folder
