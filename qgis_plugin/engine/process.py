"""Running another Python, shielded from the settings that QGIS makes for its own."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from typing import IO, Any

from ..about import PluginError
from ..language import tr

# These point at QGIS's own Python, PROJ, GDAL and Qt, which are not those in the engine's wheels.
_FOREIGN_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "GEOTIFF_", "QT_", "DYLD_")
_FOREIGN_NAMES = ("LD_LIBRARY_PATH", "MPLBACKEND", "VIRTUAL_ENV", "__PYVENV_LAUNCHER__")
# With these, pip would install somewhere else than in the engine's environment.
_PIP_DESTINATIONS = ("PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PIP_USER", "PIP_PYTHON")
_POLL_SECONDS = 0.05
_KEPT_ERROR_LINES = 200


class Cancelled(Exception):
    """The user stopped the work."""


@dataclass(frozen=True)
class ProcessResult:
    status: int
    errors: str
    """The last of what was written to stderr."""


def clean_environment(environment: Mapping[str, str]) -> dict[str, str]:
    return {
        name: value
        for name, value in environment.items()
        if not name.upper().startswith(_FOREIGN_PREFIXES)
        and name.upper() not in (*_FOREIGN_NAMES, *_PIP_DESTINATIONS)
    }


def run_python(
    python: Path,
    arguments: Sequence[object],
    on_line: Callable[[str], object] = lambda line: None,
    is_cancelled: Callable[[], bool] = lambda: False,
    *,
    timeout: float | None = None,
    variables: Mapping[str, str] | None = None,
) -> ProcessResult:
    """`on_line` gets each line of stdout, in the calling thread. No process outlives this call."""
    process = _start([python, "-I", "-u", "-X", "utf8", *arguments], variables or {})
    lines: Queue[str] = Queue()
    errors: deque[str] = deque(maxlen=_KEPT_ERROR_LINES)
    # A pipe that nobody reads fills up and blocks the process.
    readers = [_drain(process.stdout, lines.put), _drain(process.stderr, errors.append)]
    started = time.monotonic()
    try:
        while process.poll() is None:
            if is_cancelled():
                raise Cancelled
            if timeout is not None and time.monotonic() - started > timeout:
                raise PluginError(tr("{python} does not answer.", python=python))
            with suppress(Empty):
                on_line(lines.get(timeout=_POLL_SECONDS))
    finally:
        _end_with_children(process)
        for reader in readers:
            reader.join(timeout=5)
    while not lines.empty():
        on_line(lines.get())
    return ProcessResult(process.returncode, "\n".join(errors).strip())


def _start(command: Sequence[object], variables: Mapping[str, str]) -> subprocess.Popen[str]:
    options: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        options = {"creationflags": subprocess.CREATE_NO_WINDOW}
    try:
        return subprocess.Popen(
            [str(part) for part in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**clean_environment(os.environ), **variables},
            **options,
        )
    except OSError as error:
        text = tr("{python} cannot be started: {why}.", python=command[0], why=error.strerror)
        raise PluginError(text) from error


def _drain(stream: IO[str] | None, keep: Callable[[str], None]) -> Thread:
    def read() -> None:
        assert stream is not None
        with stream:
            for line in stream:
                keep(line.rstrip())

    thread = Thread(target=read, daemon=True)
    thread.start()
    return thread


def _end_with_children(process: subprocess.Popen[str]) -> None:
    if sys.platform == "win32":
        if process.poll() is None:
            taskkill = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
            with suppress(OSError):
                subprocess.run(
                    [str(taskkill), "/T", "/F", "/PID", str(process.pid)],
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    creationflags=subprocess.CREATE_NO_WINDOW,
                )
            process.kill()
    else:
        # Also after a crash, which leaves the workers behind in the process group.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
