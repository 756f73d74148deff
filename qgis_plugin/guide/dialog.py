"""The dialog: its steps in order, the project that it edits, and the engine's refusals."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QStandardPaths, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from ..about import PluginError
from ..engine.commands import LacksHydraulic, Refusal
from ..engine.process import Cancelled
from ..language import tr
from ..messages import offer_hydraulic
from .dike_step import DikeStep
from .draft import Draft
from .refusals import place_problems
from .run_step import RunStep
from .step import Step
from .terrain_step import TerrainStep
from .value_steps import MechanismStep, SoilStep
from .water_step import WaterStep
from .work import Task, Work

_LAST_PROJECT = "reach_assess/last_project"
_PROJECT_FILES = "TOML (*.toml)"


class GuideDialog(QDialog):
    assessed = pyqtSignal()

    def __init__(self, iface: Any) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(tr("Assess a dike"))
        self._iface = iface
        self.work: Work | None = None
        self.draft, self._is_placed = Draft(Path()), False
        self.dike = DikeStep(iface.mapCanvas())
        self.water = WaterStep(iface.mapCanvas(), lambda: self.dike.norm_years)
        self.terrain = TerrainStep(self.water.propose)
        self.mechanisms = MechanismStep(
            lambda name: (
                self.water.has_database if name.startswith("wave_") else self.soil.has_files
            )
        )
        self.soil: SoilStep = SoilStep(lambda: self.mechanisms.chosen)
        self.run = RunStep(self.terrain, self.soil, self.mechanisms, lambda: self.draft)
        self.steps: list[Step] = [
            self.dike,
            self.terrain,
            self.water,
            self.soil,
            self.mechanisms,
            self.run,
        ]
        self._lay_out()
        self.start_new()

    def _lay_out(self) -> None:
        self._titles, self._pages = QListWidget(), QStackedWidget()
        for number, step in enumerate(self.steps, start=1):
            self._titles.addItem(f"{number}. {step.title}")
            self._pages.addWidget(scroll := QScrollArea())
            scroll.setWidgetResizable(True)
            scroll.setWidget(step)
        self._titles.setFixedWidth(self._titles.sizeHintForColumn(0) + 24)
        self._titles.itemClicked.connect(lambda item: self._go_back_to(self._titles.row(item)))
        self.place, self.fault, self.progress = QLabel(), QLabel(), QProgressBar()
        self.place.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.fault.setWordWrap(True)
        self.fault.setTextFormat(Qt.TextFormat.PlainText)
        self.fault.setStyleSheet("color: #b3261e")
        self._place_button = _button(tr("Save as…"), self._choose_place)
        self._file_buttons = [
            _button(tr("New"), self.start_new),
            _button(tr("Open…"), self._choose_project),
        ]
        self.back_button = _button(tr("Back"), lambda: self._go_back_to(self.position - 1))
        self.next_button, self.close_button = _button("", self.go_on), _button("", self.reject)
        self.next_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.addLayout(_row(self.place, *self._file_buttons, self._place_button))
        middle = QHBoxLayout()
        middle.addWidget(self._titles)
        middle.addWidget(self._pages, 1)
        layout.addLayout(middle, 1)
        layout.addWidget(self.fault)
        layout.addWidget(self.progress)
        layout.addLayout(_row(QWidget(), self.back_button, self.next_button, self.close_button))
        line = self.fontMetrics().height()
        self.resize(46 * line, 38 * line)

    @property
    def position(self) -> int:
        return self._pages.currentIndex()

    def appear(self) -> None:
        """With the project that was last used, if it is still there."""
        self.show()
        self.raise_()
        last = Path(str(QgsSettings().value(_LAST_PROJECT, "") or ""))
        if self.work is None and last.is_file() and (self.draft.stored or not self._is_placed):
            self.open_project(last)
        elif self.work is None:
            self._show_step(self.position)

    def start_new(self) -> None:
        self._load(Draft(Path()), is_placed=False)

    def open_project(self, file: Path) -> None:
        self._start(
            lambda feedback: Draft.of(file, feedback), lambda draft: self._load(draft, True)
        )

    def place_at(self, file: Path) -> None:
        """An existing file is opened, so that it is never replaced unseen."""
        if file.is_file():
            self.open_project(file)
        else:
            self.draft.file, self._is_placed = file, True
            self._show_step(0)

    def _choose_project(self) -> None:
        if file := QFileDialog.getOpenFileName(self, tr("Open a project"), "", _PROJECT_FILES)[0]:
            self.open_project(Path(file))

    def _choose_place(self) -> None:
        unasked = QFileDialog.Option.DontConfirmOverwrite
        chosen = QFileDialog.getSaveFileName(
            self, tr("Project file"), "", _PROJECT_FILES, options=unasked
        )
        if chosen[0]:
            self.place_at(Path(chosen[0]).with_suffix(".toml"))

    def _load(self, draft: Draft, is_placed: bool) -> None:
        self.draft, self._is_placed = draft, is_placed
        if draft.stored:
            QgsSettings().setValue(_LAST_PROJECT, str(draft.file))
        for step in self.steps:
            step.load(draft)
        self._show_step(0)

    def _go_back_to(self, position: int) -> None:
        """Going on takes the button, as each step has its checks."""
        if self.work is None:
            self._show_step(min(position, self.position))

    def _show_step(self, position: int) -> None:
        self._pages.setCurrentIndex(position)
        self._titles.setCurrentRow(position)
        self.steps[position].refresh()
        for number, step in enumerate(self.steps):
            step.set_active(number == position and self.isVisible())
        self._show_state()

    def _show_state(self, fault: str = "") -> None:
        is_busy = self.work is not None
        self.place.setText(str(self.draft.file) if self._is_placed else tr("A new project"))
        self.place.setToolTip(self.place.text())
        self.fault.setText(fault)
        self.fault.setVisible(bool(fault))
        self.progress.setVisible(is_busy)
        for widget in (self._pages, self.next_button, *self._file_buttons):
            widget.setEnabled(not is_busy)
        self._place_button.setEnabled(not is_busy and not self.draft.stored)
        self.back_button.setEnabled(not is_busy and self.position > 0)
        self.next_button.setText(tr("Run") if self.steps[self.position] is self.run else tr("Next"))
        self.close_button.setText(tr("Cancel") if is_busy else tr("Close"))

    def go_on(self) -> None:
        position = self.position
        for number, step in enumerate(self.steps[: position + 1]):
            step.refresh()
            if not step.check():
                self._show_step(number)
                return
        if not self._is_placed:
            self.draft.file, self._is_placed = _free_place(self.dike.name), True
        step, self.draft.changes = self.steps[position], {}
        try:
            for each in self.steps[: position + 1]:
                each.store(self.draft)
        except (PluginError, OSError) as error:
            self._show_state(str(error))
            return
        if (task := step.task(self.draft)) is None:
            self._show_step(position + 1)
        else:
            self._start(task, lambda answer: self._end_step(step, answer))

    def _end_step(self, step: Step, answer: Any) -> None:
        step.take(self.draft, answer)
        if step is not self.run:
            self._show_step(self.position + 1)
            return
        QgsSettings().setValue(_LAST_PROJECT, str(self.draft.file))
        # It is read again when the dialog next appears.
        self._is_placed = False
        self.accept()
        self.assessed.emit()

    def _start(self, task: Task, take: Callable[[Any], None]) -> None:
        self.work, self._take = Work(task), take
        self.progress.setValue(0)
        self.work.feedback.progressChanged.connect(self._advance)
        self.work.feedback.progress_text_changed.connect(self._name_the_work)
        self.work.ended.connect(self._end_work)
        self._show_state()
        self.work.start()

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _name_the_work(self, text: str) -> None:
        self.progress.setFormat(f"{text}: %p %")

    def _end_work(self, answer: Any, error: Exception | None) -> None:
        self.work = None
        self._show_state()
        try:
            if error is not None:
                raise error
            self._take(answer)
        except Cancelled:
            pass
        except Refusal as refusal:
            if isinstance(refusal, LacksHydraulic):
                offer_hydraulic(self._iface)
            position, others = place_problems(refusal.problems, self.steps, self.position)
            self._show_step(position)
            self._show_state("\n".join(others))
        except (PluginError, OSError) as fault:
            self._show_state(str(fault))

    def reject(self) -> None:
        if self.work is None:
            super().reject()
        else:
            self.work.feedback.cancel()

    def hideEvent(self, event: Any) -> None:
        self.water.set_active(False)
        super().hideEvent(event)


def _free_place(name: str) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    stem = re.sub(r"[^\w-]+", "_", name) or "project"
    folders = (Path(documents, "reach-assess", f"{stem}_{n}" if n > 1 else stem) for n in count(1))
    return next(file for folder in folders if not (file := folder / f"{stem}.toml").exists())


def _button(text: str, act: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.setAutoDefault(False)
    button.clicked.connect(lambda: act())
    return button


def _row(wide: QWidget, *others: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(wide, 1)
    for widget in others:
        row.addWidget(widget)
    return row
