"""Work of the engine, in the background, that ends in an answer or a refusal."""

from __future__ import annotations

from collections.abc import Callable
from threading import Thread
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..job import Feedback

Task = Callable[[Feedback], Any]


class Work(QObject):
    ended = pyqtSignal(object, object)
    """The answer, and the exception if there is none."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.feedback = Feedback()
        self._thread = Thread(target=self._run, args=(task,), daemon=True)

    def start(self) -> None:
        self._thread.start()

    def _run(self, task: Task) -> None:
        try:
            answer = task(self.feedback)
        except Exception as error:
            self.ended.emit(None, error)
        else:
            self.ended.emit(answer, None)
