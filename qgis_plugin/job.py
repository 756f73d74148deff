"""Running one of the plugin's algorithms in the background, without Processing's dialog."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .about import PROVIDER_ID

_running: set[Job] = set()
"""The task uses its context and feedback without owning them, so they must outlive its caller."""


class Feedback(QgsProcessingFeedback):
    progress_text_changed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []

    def setProgressText(self, text: str) -> None:
        self.progress_text_changed.emit(text)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


class Job(QObject):
    ended = pyqtSignal(str)
    """With the reason of a failure, or nothing after success or a cancel."""

    def __init__(self, algorithm: str, parameters: dict[str, Any]) -> None:
        super().__init__()
        self.feedback = Feedback()
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        found = QgsApplication.processingRegistry().algorithmById(f"{PROVIDER_ID}:{algorithm}")
        self._task = QgsProcessingAlgRunnerTask(found, parameters, self._context, self.feedback)
        self._task.executed.connect(self._end)

    def start(self) -> None:
        _running.add(self)
        QgsApplication.taskManager().addTask(self._task)

    def cancel(self) -> None:
        self.feedback.cancel()

    def _end(self) -> None:
        self.ended.emit("" if self.feedback.isCanceled() else "\n".join(self.feedback.errors))
        _running.discard(self)
