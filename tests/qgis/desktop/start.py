"""Run by QGIS at its start: has pytest run the checks inside the desktop, and then ends it."""

import faulthandler
import json
import os
import sys
from pathlib import Path

from qgis.PyQt.QtCore import QTimer


class Recorder:
    def __init__(self):
        self.failures = {}

    def pytest_collectreport(self, report):
        if report.failed:
            self.failures[report.nodeid] = report.longreprtext

    def pytest_runtest_logreport(self, report):
        text = "" if report.passed else report.longreprtext
        self.failures[report.nodeid] = self.failures.get(report.nodeid, "") + text


def freeze_environment():
    """From here on `os.environ` is only Python's copy, which is what the plugin reads.

    A new variable makes the C library move its table and free the old one. GDAL reads that table
    without a lock, in the threads that draw the map, and QGIS then dies in `getenv`.
    """
    os.putenv = lambda name, value: None
    os.unsetenv = lambda name: None


def run_checks():
    freeze_environment()
    checks = json.loads(os.environ["CHECKS"])
    folder = str(Path(checks[0]).parent)
    sys.path[:0] = [os.environ["CHECKS_LIBRARIES"], folder]
    sys.dont_write_bytecode = True
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    faulthandler.enable(sys.__stderr__)
    recorder = Recorder()
    try:
        import pytest

        options = ["-c", os.devnull, "--rootdir", folder, "--confcutdir", folder, "--tb=short"]
        options += ["-p", "no:cacheprovider", "-p", "no:faulthandler", "-p", "driving"]
        options += ["--basetemp", str(Path(os.environ["CHECKS_REPORT"]).with_name("scratch"))]
        pytest.main([*options, "-q", "--capture=sys", "--durations=12", *checks], [recorder])
        Path(os.environ["CHECKS_REPORT"]).write_text(json.dumps(recorder.failures), "utf-8")
    finally:
        sys.stdout.flush()
        # Closing the window would ask whether to save the project.
        os._exit(0)


QTimer.singleShot(0, run_checks)
