"""Layers belong to QGIS's main thread, and algorithms run in another."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

T = TypeVar("T")


class _Dispatcher(QObject):
    called = pyqtSignal(object, object)

    @pyqtSlot(object, object)
    def execute(self, function: Callable[[], object], future: Future) -> None:
        try:
            future.set_result(function())
        except Exception as error:
            future.set_exception(error)


# Plugins are imported in the main thread, so that is where this object lives.
_dispatcher = _Dispatcher()
_dispatcher.called.connect(_dispatcher.execute, Qt.ConnectionType.QueuedConnection)


def on_main_thread(function: Callable[[], T]) -> T:
    """Waits for the answer, and raises what the function raises."""
    if QThread.currentThread() == QCoreApplication.instance().thread():
        return function()
    future: Future[T] = Future()
    _dispatcher.called.emit(function, future)
    return future.result()
