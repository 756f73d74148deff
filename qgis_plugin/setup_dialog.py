"""The window that installs the engine, or points to one."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from .about import NAME, PluginError
from .engine.installation import has_hydraulic
from .engine.location import Engine, as_python, check_engine, choose_python, find_engine
from .job import Job
from .language import tr


class SetupDialog(QDialog):
    engine_changed = pyqtSignal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME}: {tr('Set up the engine')}")
        self.job: Job | None = None
        self.status, self.fault, self.progress = QLabel(), QPlainTextEdit(), QProgressBar()
        self.install_button = QPushButton(tr("Install the engine"))
        self.hydraulic_button = QPushButton(tr("Add support for hydraulic databases"))
        self._ways = (
            self.install_button,
            QPushButton(tr("No internet: install from a folder of packages…")),
            QPushButton(tr("Use a Python that already has the engine…")),
        )
        self._buttons = QDialogButtonBox()
        self._close = self._buttons.addButton(tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        self._lay_out()
        for button, act in zip(self._ways, (self.install, self._from_folder, self._browse)):
            button.clicked.connect(lambda _=False, act=act: act())
        self.hydraulic_button.clicked.connect(lambda: self._start("install_hydraulic", None))
        self._buttons.rejected.connect(self.reject)

    def _lay_out(self) -> None:
        introduction = QLabel(
            tr(
                "The calculations run outside QGIS, in an engine that is installed once in your "
                "profile. It takes a few minutes and about 1 GB of disk space, needs no "
                "administrator rights, and leaves QGIS's own Python as it is."
            )
        )
        for label in (introduction, self.status):
            label.setWordWrap(True)
            label.setTextFormat(Qt.TextFormat.PlainText)
        font = self.status.font()
        font.setBold(True)
        self.status.setFont(font)
        self.install_button.setDefault(True)
        self.install_button.setIcon(QgsApplication.getThemeIcon("/mActionStart.svg"))
        self.fault.setReadOnly(True)
        layout = QVBoxLayout(self)
        for widget in (introduction, self.status, self.progress, self.fault, *self._ways):
            layout.addWidget(widget)
        self.hydraulic_button.setToolTip(tr("With pydra-core, for hydraulic databases (GPL-3)"))
        layout.addWidget(self.hydraulic_button)
        layout.addStretch()
        layout.addWidget(self._buttons)
        self.setMinimumWidth(36 * self.fontMetrics().height())

    def show_engine(self) -> None:
        engine = find_engine()
        if engine is None:
            self._show(tr("The engine is not installed yet."))
            return
        try:
            version = check_engine(engine)
        except PluginError as error:
            self._show(tr("The engine does not work."), str(error))
            return
        self._show(
            tr("Engine {version} is ready ({source}).", version=version, source=engine.source)
        )
        self.status.setToolTip(str(engine.python))

    def install(self, packages: str | None = None) -> None:
        self._start("install_engine", packages)

    def _start(self, algorithm: str, packages: str | None) -> None:
        self.job = Job(algorithm, {"PACKAGES": packages})
        self.job.feedback.progress_text_changed.connect(self.status.setText)
        self.job.feedback.progressChanged.connect(self._advance)
        self.job.ended.connect(self._installed)
        self.progress.setValue(0)
        self._show(tr("Looking for Python"))
        self.job.start()

    def use(self, text: str) -> None:
        try:
            check_engine(Engine(as_python(text), tr("chosen in the set-up")))
        except PluginError as error:
            self._show(tr("That Python cannot be used."), str(error))
            return
        choose_python(text)
        self.show_engine()
        self.engine_changed.emit()

    def reject(self) -> None:
        if self.job is not None:
            self.job.cancel()
        else:
            super().reject()

    def _from_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, tr("Folder of packages, for a PC without internet")
        ):
            self.install(folder)

    def _browse(self) -> None:
        # A virtual environment's Python is a link, and what it points at lacks the engine.
        as_it_is: Any = QFileDialog.Option.DontResolveSymlinks
        file, _ = QFileDialog.getOpenFileName(
            self, tr("The engine's Python"), filter="Python (python*)", options=as_it_is
        )
        if file:
            self.use(file)

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _installed(self, error: str) -> None:
        was_cancelled = self.job is not None and self.job.feedback.isCanceled()
        self.job = None
        if error:
            self._show(tr("The installation failed."), error)
            return
        if not was_cancelled:
            choose_python("")
        self.show_engine()
        if not was_cancelled:
            self.engine_changed.emit()

    def _show(self, status: str, fault: str = "") -> None:
        busy = self.job is not None
        self.status.setText(status)
        self.fault.setPlainText(fault)
        self.fault.setVisible(bool(fault))
        self.progress.setVisible(busy)
        self._close.setText(tr("Cancel") if busy else tr("Close"))
        for button in self._ways:
            button.setEnabled(not busy)
        engine = find_engine()
        self.hydraulic_button.setVisible(bool(engine and engine.is_ours and not has_hydraulic()))
        self.hydraulic_button.setEnabled(not busy)
        self.adjustSize()
