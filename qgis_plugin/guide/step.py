"""What the dialog's steps share."""

from __future__ import annotations

from typing import Any, TypeVar

from qgis.PyQt.QtWidgets import (
    QButtonGroup,
    QFormLayout,
    QLabel,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from .draft import Draft
from .fields import Field, LayerField
from .work import Task

AnyField = TypeVar("AnyField", bound=Field)
KEPT = "kept"


class Step(QWidget):
    """A subclass lays out its fields. Those that are hidden are neither checked nor stored."""

    def __init__(self, title: str, introduction: str) -> None:
        super().__init__()
        self.title = title
        self.fields: list[Field] = []
        self.column = QVBoxLayout(self)
        self.add_text(f"<h3>{title}</h3>{introduction}")

    def add_text(self, text: str) -> QLabel:
        label = QLabel(text)
        label.setWordWrap(True)
        self.column.addWidget(label)
        return label

    def add_form(self, heading: str = "") -> QFormLayout:
        if heading:
            self.add_text(f"<b>{heading}</b>")
        box = QWidget()
        self.column.addWidget(box)
        form = QFormLayout(box)
        form.setVerticalSpacing(0)  # A hidden row would keep its spacing.
        return form

    def add(self, form: QFormLayout, label: str, field: AnyField) -> AnyField:
        form.addRow(label, field)
        self.fields.append(field)
        return field

    @property
    def shown_fields(self) -> list[Field]:
        return [field for field in self.fields if field.isVisibleTo(self)]

    def load(self, draft: Draft) -> None:
        for field in self.fields:
            field.load(draft)

    def refresh(self) -> None:
        """Bring it up to date with the map and the other steps."""
        for field in self.fields:
            if isinstance(field, LayerField):
                field.leave_out_results()

    def check(self) -> bool:
        return all([field.check() for field in self.shown_fields])  # noqa: C419 (it marks them all)

    def store(self, draft: Draft) -> None:
        for field in self.shown_fields:
            field.store(draft)

    def task(self, draft: Draft) -> Task | None:
        """What the engine must do before the next step."""
        return None

    def take(self, draft: Draft, answer: Any) -> None:
        """The answer of the task."""

    def set_active(self, is_active: bool) -> None:
        """For what the step shows on the map."""


class Choice:
    """Ways to give one thing, each with its own fields. One is what the project file has."""

    def __init__(self, step: Step) -> None:
        self._step, self._group = step, QButtonGroup(step)
        self.buttons: dict[str, QRadioButton] = {}
        self.add(KEPT, "")

    def add(self, name: str, label: str) -> QFormLayout:
        button = self.buttons[name] = QRadioButton(label)
        self._group.addButton(button)
        self._step.column.addWidget(button)
        form = self._step.add_form()
        form.setContentsMargins(24, 0, 0, 4)
        form.parentWidget().hide()
        button.toggled.connect(form.parentWidget().setVisible)
        return form

    @property
    def chosen(self) -> str:
        return next((name for name, button in self.buttons.items() if button.isChecked()), "")

    def start(self, kept: str, otherwise: str) -> None:
        """`kept` describes what the project file has, if it has anything."""
        self.buttons[KEPT].setText(kept)
        self.buttons[KEPT].setVisible(bool(kept))
        self.buttons[KEPT if kept else otherwise].setChecked(True)
