"""Installing the engine into an environment of its own, from the wheel that the plugin carries."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from qgis.core import QgsProcessingFeedback

from ..about import FOLDER, PluginError
from ..language import tr
from .location import (
    READY_MARK,
    Engine,
    check_engine,
    engines_folder,
    installed_engines,
    working_engine,
)
from .network import network_variables
from .process import run_python
from .pythons import find_python, python_in

PYDRA = "pydra-core==0.0.12"

# Only for the progress bar: pip does not say beforehand how many packages there are.
_USUAL_PACKAGE_COUNT = 45
_NEEDS_OUTSIDE_LIBRARIES = "import sqlite3, ssl"
_SEEMING_CONFLICT = re.compile(
    r"conflict|ResolutionImpossible|depends on|user requested|To fix this|^\d\. (loosen|remove)"
    r"|multiple versions|no matching distributions? available"
)
"""The pinned versions agree, so online this only means that pip could not see the index."""
_COMPILES_THE_LOOPS = ("-m", "reach_assess.cli.warm_up")
_LOADS_ALL_LIBRARIES = (
    f"{_NEEDS_OUTSIDE_LIBRARIES}; "
    "import fiona, reach_assess.assessment.run, reach_assess.output.plots.overview"
)


def install_engine(
    feedback: QgsProcessingFeedback, wheels: Path | None = None, python: Path | None = None
) -> Engine:
    """With `wheels`, nothing is downloaded. The earlier engine stays until the new one works."""
    if wheels is not None and not any(wheels.glob("*.whl")):
        raise PluginError(tr("There are no packages (.whl files) in {folder}.", folder=wheels))
    packages: list[object] = [_own_package()]
    # An upgrade keeps the extra, where it can be had.
    if has_hydraulic() and (wheels is None or any(wheels.glob("pydra_core-*.whl"))):
        packages.append(PYDRA)
    folder = engines_folder() / f"engine-{os.urandom(2).hex()}"
    try:
        engine = Engine(_make_environment(folder, python, feedback), tr("just installed"), True)
        source = ["--no-index", "--find-links", wheels] if wheels else _tested_versions()
        # Python compiles what it uses on first use, which is a small part of the whole.
        _pip(engine.python, ["install", "--no-compile", *source, *packages], feedback)
        feedback.setProgressText(tr("Testing the engine"))
        feedback.setProgress(75)
        _step(
            engine.python, ["-c", _LOADS_ALL_LIBRARIES], feedback, tr("The engine fails its test.")
        )
        check_engine(engine)
        feedback.setProgressText(tr("Compiling the engine. This takes a minute or two, once."))
        feedback.setProgress(80)
        _step(engine.python, _COMPILES_THE_LOOPS, feedback, tr("The engine fails its test."))
        (folder / READY_MARK).touch()
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    for earlier in set(installed_engines()) - {folder}:
        shutil.rmtree(earlier, ignore_errors=True)
    feedback.setProgress(100)
    return engine


def has_hydraulic() -> bool:
    """Whether the engine that the plugin installed has pydra-core."""
    places = ("Lib/site-packages", "lib/python*/site-packages")
    return any(any(e.glob(f"{place}/pydra_core")) for e in installed_engines() for place in places)


def install_hydraulic(feedback: QgsProcessingFeedback, wheels: Path | None = None) -> None:
    """Adds pydra-core to the plugin's own engine. It is GPL, so the plugin does not carry it."""
    engine = working_engine()
    if not engine.is_ours:
        text = tr(
            "The plugin does not change {python}. Install {package} in it yourself.",
            python=engine.python,
            package=PYDRA,
        )
        raise PluginError(text)
    source = ["--no-index", "--find-links", wheels] if wheels else _tested_versions()
    _pip(engine.python, ["install", "--no-compile", *source, PYDRA], feedback)
    _step(engine.python, ["-c", "import pydra_core"], feedback, tr("The engine fails its test."))
    feedback.setProgress(100)


def download_packages(
    feedback: QgsProcessingFeedback,
    wheels: Path,
    python: Path | None = None,
    with_hydraulic: bool = False,
) -> None:
    """Fills the folder from which a PC with the same system and Python installs offline."""
    packages = [_own_package(), *([PYDRA] if with_hydraulic else [])]
    with TemporaryDirectory() as folder:
        helper = _make_environment(Path(folder), python, feedback)
        _pip(helper, ["download", "--dest", wheels, *_tested_versions(), *packages], feedback)


def _own_package() -> Path:
    """Always a path: under the engine's name, a package index may hold anybody's code."""
    wheel = next((FOLDER / "wheel").glob("reach_assess-*.whl"), None)
    if wheel is not None:
        return wheel
    if (FOLDER.parent / "reach_assess" / "version.py").is_file():
        return FOLDER.parent
    raise PluginError(tr("This copy of the plugin lacks the engine. Install it from its zip."))


def _tested_versions() -> list[object]:
    """A library's newest release may break the engine, so downloads keep to the tested ones."""
    pins = FOLDER / "wheel" / "constraints.txt"
    return ["--constraint", pins] if pins.is_file() else []


def _make_environment(folder: Path, python: Path | None, feedback: QgsProcessingFeedback) -> Path:
    feedback.setProgressText(tr("Looking for Python"))
    base = find_python([python] if python else None)
    feedback.setProgressText(tr("Making an environment with {python}", python=base))
    feedback.setProgress(5)
    fault = tr("No environment could be made.")
    _step(base, ["-m", "venv", folder], feedback, fault)
    lend_libraries(base, folder)
    _step(python_in(folder), ["-c", _NEEDS_OUTSIDE_LIBRARIES], feedback, fault)
    return python_in(folder)


def lend_libraries(base: Path, environment: Path) -> None:
    """OSGeo4W keeps SQLite and OpenSSL in its `bin`, which only its own `sitecustomize` adds."""
    folders = [parent / name for parent in base.parents for name in ("bin", "Library/bin")]
    found = next((folder for folder in folders if (folder / "sqlite3.dll").is_file()), None)
    packages = environment / "Lib" / "site-packages"
    if found and packages.is_dir() and not (base.parent / "DLLs" / "sqlite3.dll").is_file():
        name = ascii(str(found))
        line = f"import os; os.path.isdir({name}) and os.add_dll_directory({name})\n"
        (packages / "reach_assess_libraries.pth").write_text(line, encoding="ascii")


def _pip(python: Path, arguments: Sequence[object], feedback: QgsProcessingFeedback) -> None:
    feedback.setProgressText(tr("Collecting the packages"))
    options = ["--only-binary=:all:", "--no-input", "--disable-pip-version-check"]
    if "--no-index" in arguments:
        fault = tr(
            "The packages could not be installed. The folder must hold all of them, for this "
            "operating system and this version of Python."
        )
    else:
        fault = tr(
            "The packages could not be fetched. Check the internet connection, the proxy in "
            "QGIS's options and the free disk space, or install from a folder of packages."
        )
    command = ["-m", "pip", *arguments, *options, "--retries=2"]
    if "--no-index" in arguments:
        _step(python, command, feedback, fault)
        return
    own_roots = list(python.parents[1].glob("**/pip/_vendor/certifi/cacert.pem"))
    with network_variables(more_certificates=own_roots) as variables:
        _step(python, command, feedback, fault, variables)


def _step(
    python: Path,
    arguments: Sequence[object],
    feedback: QgsProcessingFeedback,
    fault: str,
    network: dict[str, str] | None = None,
) -> None:
    lines: list[str] = []

    def is_telling(line: str) -> bool:
        return network is None or not _SEEMING_CONFLICT.search(line)

    def follow(line: str) -> None:
        if is_telling(line):
            lines.append(line)
            feedback.pushConsoleInfo(line)
        if line.startswith(("Collecting", "Processing")):
            feedback.setProgress(min(max(feedback.progress(), 10) + 50 / _USUAL_PACKAGE_COUNT, 60))
        elif line.startswith("Installing collected"):
            feedback.setProgressText(tr("Unpacking the packages"))
            feedback.setProgress(65)

    finished = run_python(python, arguments, follow, feedback.isCanceled, variables=network)
    if finished.status != 0:
        said = list(filter(is_telling, finished.errors.splitlines())) or lines
        raise PluginError("\n".join([fault, *said[-8:]]))
