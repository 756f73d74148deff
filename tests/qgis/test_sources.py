"""The plugin's sources, checked without QGIS: what they import and touch."""

import ast
import sys
from configparser import ConfigParser
from pathlib import Path

from reach_assess.project.water.frequency_lines import PYDRA_VERSION
from reach_assess.translation import phrasebook
from reach_assess.version import __version__

PLUGIN = Path(__file__).parents[2] / "qgis_plugin"
ENVIRONMENT_NAMES = {"environ", "environb", "putenv", "unsetenv", "qputenv", "qunsetenv"}


def nodes():
    for file in (*sorted(PLUGIN.rglob("*.py")), Path(phrasebook.__file__)):
        yield from ast.walk(ast.parse(file.read_text(encoding="utf-8"), feature_version=(3, 9)))


def test_only_the_standard_library_and_qgis_are_imported():
    imported = set()
    for node in nodes():
        if isinstance(node, ast.Import):
            imported.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"qgis", "osgeo"}


def test_the_environment_of_qgis_is_only_read():
    """GDAL reads it without a lock in the threads that draw the map, so a change can crash QGIS."""
    uses = {
        ast.unparse(node.func if isinstance(node, ast.Call) else node)
        for node in nodes()
        for child in ast.iter_child_nodes(node)
        if {getattr(child, key, None) for key in ("attr", "id", "name")} & ENVIRONMENT_NAMES
    }
    assert uses == {"os.environ.get", "clean_environment"}


def test_the_plugin_has_the_engines_version():
    metadata = ConfigParser(interpolation=None)
    metadata.read(PLUGIN / "metadata.txt", encoding="utf-8")
    assert metadata["general"]["version"] == __version__


def test_all_that_installs_pydra_core_pins_the_version_that_the_engine_takes():
    files = (
        PLUGIN / "engine/installation.py",
        PLUGIN.parent / "pyproject.toml",
        PLUGIN.parent / "constraints.txt",
    )
    for file in files:
        assert f"pydra-core=={PYDRA_VERSION}" in file.read_text(encoding="utf-8")
