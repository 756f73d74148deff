"""The bar under the panel that saves moved points and runs the project again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QPushButton, QWidget

from ..about import PluginError
from ..job import Job
from ..language import tr
from ..messages import show_error, show_hint
from ..results.result_file import ResultFile
from .corrections import find_project, save_corrections
from .dike_lines import open_for_editing, save_edits
from .section_view import SectionView


class RerunBar(QWidget):
    def __init__(
        self, iface: Any, view: SectionView, result: Callable[[], ResultFile | None]
    ) -> None:
        super().__init__()
        self._iface, self._view, self._result = iface, view, result
        self.job: Job | None = None
        self._label, self._progress = QLabel(), QProgressBar()
        self.save_button = QPushButton(tr("Save and rerun"))
        self.cancel_button = QPushButton()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._label, 1)
        layout.addWidget(self._progress, 1)
        layout.addWidget(self.save_button)
        layout.addWidget(self.cancel_button)
        self.save_button.clicked.connect(lambda: self.start())
        self.cancel_button.clicked.connect(lambda: self.cancel())
        view.corrections_changed.connect(self.show_state)
        self.show_state()

    def show_state(self) -> None:
        count, running = len(self._view.corrections), self.job is not None
        self._label.setText(tr("Points moved: {count}", count=count))
        self._label.setVisible(not running)
        self._progress.setVisible(running)
        self.save_button.setVisible(not running)
        self.cancel_button.setText(tr("Cancel") if running else tr("Undo"))
        self.setVisible(running or count > 0)

    def start(self) -> None:
        result = self._result()
        if result is None or self.job is not None:
            return
        if result.is_design:
            # A plain run would replace the design with the dike as it is.
            show_error(
                self._iface,
                tr(
                    "This result shows a design. Choose Design the reinforcement to compute it "
                    "again."
                ),
            )
            return
        try:
            project = find_project(result)
            save_edits(project)
            if corrections := self._view.corrections:
                save_corrections(project, corrections, result)
        except (PluginError, OSError) as error:
            show_error(self._iface, str(error))
            return
        self._view.forget_corrections()
        parameters = {"PROJECT": str(project), "OUTPUT": str(result.path)}
        self.job = Job(
            "run_project" if result.has_probabilities else "measure_profiles", parameters
        )
        self.job.feedback.progressChanged.connect(self._advance)
        self.job.ended.connect(self._end)
        self._progress.setValue(0)
        self.job.start()
        self.show_state()

    def edit_lines(self) -> None:
        if (result := self._result()) is None:
            show_error(self._iface, tr("Open a result first."))
            return
        try:
            self._iface.setActiveLayer(open_for_editing(find_project(result), result))
        except (PluginError, OSError) as error:
            show_error(self._iface, str(error))
            return
        self._iface.actionVertexToolActiveLayer().trigger()
        hint = tr("Move the vertices that are wrong. Then run the project again from the panel.")
        show_hint(self._iface, hint)

    def cancel(self) -> None:
        if self.job is not None:
            self.job.cancel()
        else:
            self._view.forget_corrections()

    def _advance(self, percent: float) -> None:
        self._progress.setValue(round(percent))

    def _end(self, error: str) -> None:
        self.job = None
        self.show_state()
        if error:
            show_error(self._iface, error)
