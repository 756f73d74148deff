"""Which engine is in use, and whether it works with this plugin."""

from __future__ import annotations

import hashlib
import os
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QStandardPaths

from ..about import VERSION, PluginError
from ..language import tr
from .process import run_python
from .pythons import python_in

VARIABLE = "REACH_ASSESS_PYTHON"
READY_MARK = "ready"
"""A file in an environment, written when its installation has been tested."""

_SETTING = "reach_assess/python"
_START_SECONDS = 120


@dataclass(frozen=True)
class Engine:
    python: Path
    source: str
    """Why this one is in use, in words."""
    is_ours: bool = False


def engines_folder() -> Path:
    """In local application data, as a roaming profile is copied at each login. One a profile."""
    local = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    profile = hashlib.sha256(os.fsencode(_profile())).hexdigest()[:6]
    return Path(local, "reach-assess", profile)


def installed_engines() -> list[Path]:
    """Also those that an earlier plugin put in the profile."""
    folders = (engines_folder(), _profile() / "reach-assess")
    return [engine for folder in folders for engine in folder.glob("engine-*")]


def _profile() -> Path:
    return Path(QgsApplication.qgisSettingsDirPath()).absolute()


def chosen_python() -> str:
    return str(QgsSettings().value(_SETTING, "") or "")


def choose_python(python: str) -> None:
    """An empty text goes back to the engine that the plugin installed."""
    QgsSettings().setValue(_SETTING, python)


def as_python(text: str) -> Path:
    """Takes the environment's folder too, and the quotes that Windows' "Copy as path" adds."""
    path = Path(text.strip().strip('"')).expanduser().absolute()
    return python_in(path) if path.is_dir() else path


def find_engine() -> Engine | None:
    if text := os.environ.get(VARIABLE, "").strip():
        return Engine(as_python(text), tr("named by {variable}", variable=VARIABLE))
    if text := chosen_python():
        return Engine(as_python(text), tr("chosen in the set-up"))
    if marks := [mark for each in installed_engines() for mark in each.glob(READY_MARK)]:
        newest = max(marks, key=lambda mark: mark.stat().st_mtime)
        return Engine(python_in(newest.parent), tr("installed by the plugin"), is_ours=True)
    return None


def working_engine() -> Engine:
    engine = find_engine()
    advice = tr(
        "Choose Plugins > Reach Assess > Set up the engine, or run the algorithm "
        "reachassess:install_engine."
    )
    if engine is None:
        raise PluginError(f"{tr('The engine is not installed yet.')} {advice}")
    try:
        (_check_once if engine.is_ours else check_engine)(engine)
    except PluginError as error:
        raise PluginError(f"{error}\n{advice}") from error
    return engine


@cache
def _check_once(engine: Engine) -> str:
    """Our own engine never changes: another installation gets another folder."""
    return check_engine(engine)


def check_engine(engine: Engine) -> str:
    """Starts the engine, and gives its version."""
    lines: list[str] = []
    fault = tr(
        "The engine at {python} ({source}) does not work.",
        python=engine.python,
        source=engine.source,
    )
    try:
        arguments = ["-m", "reach_assess", "--version"]
        finished = run_python(engine.python, arguments, lines.append, timeout=_START_SECONDS)
    except PluginError as error:
        raise PluginError(f"{fault} {error}") from error
    found = re.search(r"^reach-assess (\d\S*)", "\n".join(lines), re.MULTILINE)
    if finished.status != 0 or found is None:
        why = "\n".join(finished.errors.splitlines()[-6:]) or tr("It gives no version.")
        raise PluginError(f"{fault}\n{why}")
    # Another patch release will do, but our own installation follows the plugin exactly.
    compared = None if engine.is_ours else 2
    if found[1].split(".")[:compared] != VERSION.split(".")[:compared]:
        raise PluginError(
            tr(
                "The engine at {python} has version {found}, and this plugin needs {needed}.",
                python=engine.python,
                found=found[1],
                needed=VERSION,
            )
        )
    return found[1]
