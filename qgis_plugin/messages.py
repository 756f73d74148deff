"""Progress and errors in QGIS's message bar, for work outside Processing's dialog."""

from __future__ import annotations

from html import escape
from typing import Any

from qgis.core import Qgis, QgsMessageLog
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QProgressBar, QPushButton

from .about import NAME
from .job import Job
from .language import tr


def show_error(iface: Any, text: str) -> None:
    QgsMessageLog.logMessage(text, NAME, Qgis.MessageLevel.Critical, notifyUser=False)
    summary = escape(" ".join(text.splitlines()[:2]))
    iface.messageBar().pushMessage(NAME, summary, text, Qgis.MessageLevel.Critical, 0)


def show_hint(iface: Any, text: str) -> None:
    iface.messageBar().pushMessage(NAME, text, Qgis.MessageLevel.Info, 15)


def offer_hydraulic(iface: Any) -> None:
    text = tr("A hydraulic database needs pydra-core (80 MB, GPL-3). Install it, and run again.")
    message, button = iface.messageBar().createMessage(NAME, text), QPushButton(tr("Install"))

    def install() -> None:
        iface.messageBar().popWidget(message)
        run_with_progress(iface, tr("Installing pydra-core"), "install_hydraulic", {})

    button.clicked.connect(lambda: install())
    message.layout().addWidget(button)
    iface.messageBar().pushWidget(message, Qgis.MessageLevel.Warning, 0)


def run_with_progress(iface: Any, text: str, algorithm: str, parameters: dict[str, Any]) -> None:
    job, bar, cancel = Job(algorithm, parameters), QProgressBar(), QPushButton(tr("Cancel"))
    message = iface.messageBar().createMessage(NAME, text)
    message.layout().addWidget(bar)
    message.layout().addWidget(cancel)
    iface.messageBar().pushWidget(message)

    # The user may close the message while the work goes on.
    def advance(percent: float) -> None:
        if not sip.isdeleted(bar):
            bar.setValue(round(percent))

    def end(error: str) -> None:
        if not sip.isdeleted(bar):
            iface.messageBar().popWidget(message)
        if error:
            show_error(iface, error)

    cancel.clicked.connect(lambda: job.cancel())
    job.feedback.progressChanged.connect(advance)
    job.ended.connect(end)
    job.start()
