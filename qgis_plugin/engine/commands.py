"""Running one of the engine's commands, and passing on what it says."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback

from ..about import PluginError
from ..language import is_dutch, tr
from .location import working_engine
from .process import run_python

_BAD_INPUT = 2
_SHOWN_WARNINGS = 30
_SHOWN_CRASH_LINES = 25


class Refusal(PluginError):
    """The engine cannot use the input."""

    def __init__(self, problems: list[dict[str, Any]], otherwise: str) -> None:
        listed = "\n".join(f"• {sentence_of(problem)}" for problem in problems)
        super().__init__(f"{tr('The input cannot be used:')}\n{listed or otherwise}")
        self.problems = problems or [{"file": "", "cause": otherwise, "mend": ""}]


class LacksHydraulic(Refusal):
    """The project needs pydra-core, and the engine does not have it."""


def run_command(
    arguments: Sequence[object],
    feedback: QgsProcessingFeedback,
    module: str = "reach_assess",
    *,
    variables: Mapping[str, str] | None = None,
    doing: str = "",
) -> dict[str, Any]:
    """Gives the fields of the command's last event, such as the files that it wrote."""
    feedback.setProgressText(tr("Starting the engine"))
    engine = working_engine()
    command = [*arguments, "--progress", "json"]
    if is_dutch() and not any(str(part).startswith("--language=") for part in arguments):
        command.append("--language=nl")
    feedback.pushCommandInfo(" ".join(map(str, ["reach-assess", *command])))
    listener = _Listener(feedback, doing or tr("Computing"))
    finished = run_python(
        engine.python,
        ["-m", module, *command],
        listener.handle,
        feedback.isCanceled,
        variables=variables,
    )
    if finished.status == _BAD_INPUT:
        codes = {problem.get("code") for problem in listener.problems}
        kind = LacksHydraulic if "missing_extra" in codes else Refusal
        raise kind(listener.problems, finished.errors)
    if finished.status != 0 or listener.outcome is None:
        fault = tr(
            "The engine stopped unexpectedly (status {status}). If it did not run out of memory, "
            "please report this text.",
            status=finished.status,
        )
        raise PluginError("\n".join([fault, *finished.errors.splitlines()[-_SHOWN_CRASH_LINES:]]))
    if (unshown := listener.warnings - _SHOWN_WARNINGS) > 0:
        feedback.pushWarning(tr("There are {count} more warnings.", count=unshown))
    feedback.setProgress(100)
    return listener.outcome


@dataclass
class _Listener:
    feedback: QgsProcessingFeedback
    doing: str
    problems: list[dict[str, Any]] = field(default_factory=list)
    warnings: int = 0
    outcome: dict[str, Any] | None = None

    def handle(self, line: str) -> None:
        try:
            event = json.loads(line)
            kind = event["event"]
        except (ValueError, TypeError, KeyError):
            self.feedback.pushConsoleInfo(line)
            return
        if kind in ("progress", "preparing"):
            if event["done"] == 0:
                preparing = tr("Computing the locations of the hydraulic database")
                self.feedback.setProgressText(self.doing if kind == "progress" else preparing)
            self.feedback.setProgress(100 * event["done"] / max(event["total"], 1))
        elif kind == "problem":
            self.problems.append(event)
        elif kind == "warning":
            self.warnings += 1
            if self.warnings <= _SHOWN_WARNINGS:
                self.feedback.pushWarning(sentence_of(event))
        elif kind == "done":
            self.outcome = event


def sentence_of(event: dict[str, Any]) -> str:
    # A long path would push the cause out of view. It matters only when the file is not there.
    file = event.get("file") or ""
    name = Path(file).name if os.path.isfile(file) else file  # noqa: PTH113 (it never raises)
    where = ", ".join(part for part in (name, event.get("place")) if part)
    what = " ".join(event[key] for key in ("cause", "mend") if event.get(key))
    return f"{where}: {what}" if where else what
