"""Starts the system's QGIS, as the desktop or as `qgis_process`, on a profile of its own."""

import hashlib
import importlib.util
import json
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
_NEEDS = hashlib.sha256((HERE.parents[1] / "constraints.txt").read_bytes()).hexdigest()[:8]
PACKAGES = HERE.parents[1] / "build" / f"packages-{_NEEDS}"
# With a virtual environment first on the path, QGIS cannot start its own Python.
SYSTEM_PATH = "/usr/bin:/bin"
PLUGIN = "reach_assess_qgis"

_PYTEST_NEEDS = ("pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments")
_LONGEST_SECONDS = 900


def missing_programs():
    names = ("qgis", "qgis_process.bin", "xvfb-run")
    return [name for name in names if not shutil.which(name, path=SYSTEM_PATH)]


@dataclass(frozen=True)
class Qgis:
    home: Path

    @property
    def profile(self):
        return self.home / "profiles" / "default"

    def environment(self, **variables):
        runtime = self.home / "runtime"
        runtime.mkdir(mode=0o700, parents=True, exist_ok=True)
        unwanted = ("PYTHON", "PYTEST", "VIRTUAL_ENV", "REACH_ASSESS", "QT_")
        return {
            **{name: text for name, text in os.environ.items() if not name.startswith(unwanted)},
            "PATH": SYSTEM_PATH,
            "LC_ALL": "C.UTF-8",
            "QGIS_CUSTOM_CONFIG_PATH": str(self.home),
            "QGIS_GLOBAL_SETTINGS_FILE": str(HERE / "offline.ini"),
            "REACH_ASSESS_CACHE": str(self.home / "cache"),
            "XDG_DATA_HOME": str(self.home / "local"),
            "XDG_RUNTIME_DIR": str(runtime),
            **{name: str(value) for name, value in variables.items()},
        }

    def process(self, *arguments, **variables):
        """Runs `qgis_process`. Its two streams come back as one, in `stdout`."""
        environment = self.environment(QT_QPA_PLATFORM="offscreen", **variables)
        return _run(["qgis_process.bin", *map(str, arguments)], environment)

    def run(self, algorithm, variables=None, **values):
        pairs = [f"{name}={value}" for name, value in values.items()]
        return self.process("run", f"reachassess:{algorithm}", "--", *pairs, **variables or {})

    def desktop(self, checks, language="en_US", **variables):
        """Runs these files of `desktop/` with pytest inside QGIS. Gives each check's failure."""
        report = self.home / "report.json"
        report.unlink(missing_ok=True)
        environment = self.environment(
            CHECKS=json.dumps([str(HERE / "desktop" / name) for name in checks]),
            CHECKS_REPORT=report,
            CHECKS_LIBRARIES=self._lend_pytest(),
            PYTEST_DISABLE_PLUGIN_AUTOLOAD=1,
            **variables,
        )
        command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "qgis", "--nologo"]
        command += ["--noversioncheck", "--lang", language, "--profiles-path", str(self.home)]
        command += ["--globalsettingsfile", str(HERE / "offline.ini")]
        ended = _run([*command, "--code", str(HERE / "desktop" / "start.py")], environment)
        print(ended.stdout)
        assert report.is_file(), "QGIS ended before its checks did"
        return json.loads(report.read_text(encoding="utf-8"))

    def _lend_pytest(self):
        """Only pytest: the engine's libraries must stay out of QGIS's Python."""
        folder = self.home / "pytest"
        folder.mkdir(parents=True, exist_ok=True)
        for name in _PYTEST_NEEDS:
            file = Path(importlib.util.find_spec(name).origin)
            source = file.parent if file.name == "__init__.py" else file
            if not (folder / source.name).exists():
                (folder / source.name).symlink_to(source)
        return folder


def _run(command, environment):
    with subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            said, _ = process.communicate(timeout=_LONGEST_SECONDS)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    return subprocess.CompletedProcess(command, process.returncode, said)
