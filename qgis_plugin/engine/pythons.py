"""Finding a Python that can hold the engine. Inside QGIS, `sys.executable` is often QGIS itself."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..about import PluginError
from ..language import tr
from .process import run_python

SUPPORTED = ("3.13", "3.12", "3.11")

_PROBE_SECONDS = 30
_PROBE = """
import importlib.util, sys
print("%d.%d" % sys.version_info[:2], sys.maxsize > 2**32, sep="\\n")
import sqlite3, ssl, venv
print(importlib.util.find_spec("ensurepip") is not None)
"""


def python_in(folder: Path) -> Path:
    """The interpreter of a virtual environment, a conda environment or an installation."""
    names = ("Scripts/python.exe", "python.exe", "bin/python", "bin/python3")
    return next((folder / name for name in names if (folder / name).is_file()), folder / names[2])


def find_python(candidates: Iterable[Path] | None = None) -> Path:
    refusals = []
    for python in dict.fromkeys(_candidates() if candidates is None else candidates):
        fault = _fault(python)
        if fault is None:
            return python
        refusals.append(f"  {python}: {fault}")
    advice = tr(
        "The engine needs a 64-bit Python {oldest} to {newest}, and none was found. Install "
        "Python {newest} from python.org (it needs no administrator rights) and try again, or "
        "point to a Python that you have. QGIS keeps its own.",
        oldest=SUPPORTED[-1],
        newest=SUPPORTED[0],
    )
    raise PluginError("\n".join([advice, *refusals]))


def _fault(python: Path) -> str | None:
    lines: list[str] = []
    try:
        finished = run_python(python, ["-c", _PROBE], lines.append, timeout=_PROBE_SECONDS)
    except PluginError as error:
        return str(error)
    if lines and lines[0] not in SUPPORTED:
        return f"Python {lines[0]}"
    if finished.status != 0 or len(lines) != 3:
        return (finished.errors.splitlines() or [tr("it does not start")])[-1]
    if lines[1] != "True":
        return "32-bit"
    return None if lines[2] == "True" else tr("it lacks pip; install the package python3-venv")


def _candidates() -> Iterator[Path]:
    prefixes = [Path(sys.base_prefix), Path(sys.executable).parent]
    own = [folder / name for folder in prefixes for name in ("python.exe", "bin/python3")]
    folders = os.pathsep.join([os.environ.get("PATH", ""), "/opt/homebrew/bin", "/usr/local/bin"])
    names = [*(f"python{version}" for version in SUPPORTED), "python3", "python"]
    on_path = [Path(found) for name in names if (found := shutil.which(name, path=folders))]
    # One that Windows has registered comes first, as it outlives an upgrade of QGIS.
    yield from (python for python in (*_registered(), *own) if python.is_file())
    yield from on_path


def _registered() -> Iterator[Path]:
    """Installations in the Windows registry, as PEP 514 lists them."""
    if sys.platform == "win32":
        import winreg

        for version in SUPPORTED:
            for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
                with suppress(OSError):
                    key = rf"Software\Python\PythonCore\{version}\InstallPath"
                    yield Path(winreg.QueryValue(root, key)) / "python.exe"
    yield from ()
