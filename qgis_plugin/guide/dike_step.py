"""The first step: which dike, and its norm."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.gui import QgsFieldComboBox
from qgis.PyQt.QtWidgets import QCompleter

from ..about import PluginError
from ..algorithms.downloads import fetch_trajectory
from ..algorithms.typed_values import typed_number
from ..engine.catalogue import load_catalogue
from ..language import number, one_in, tr
from ..results.open_layers import layers_of
from .draft import Draft
from .fields import Field, LayerField, TextField
from .service_address import AddressField
from .step import KEPT, Choice, Step
from .work import Task

_ID_FIELD = "TRAJECT_ID"
_SIDE_KEYS = ("water_side_field", "water_layer")
_NORM = re.compile(r"(?:1\s*[/:]\s*)?(\d{1,3}(?:[., ]?\d{3})*)")
_FEWEST_YEARS = 10


class DikeStep(Step):
    def __init__(self, canvas: Any) -> None:
        super().__init__(tr("Dike"), tr("Choose a national trajectory, or a line in the map."))
        self._canvas = canvas
        self.choice = Choice(self)
        form = self.choice.add("national", tr("A national trajectory"))
        hint = tr("Such as 48-1. Its official line is downloaded.")
        self.trajectory = self.add(form, tr("Number"), TextField("", _trajectory, hint=hint))
        self.trajectory.line.setCompleter(QCompleter(list(load_catalogue().trajectories), self))
        self.trajectory.line.textChanged.connect(self._describe)
        self.trajectory.expect("")
        self.address = self.add(form, tr("Service"), AddressField("trajectory"))

        form = self.choice.add("layer", tr("A line layer in the map"))
        self.layer = self.add(
            form, tr("Layer"), LayerField("dike.centreline", "Line", optional=False)
        )
        self.id_field = QgsFieldComboBox()
        self.id_field.setAllowEmptyFieldName(True)
        hint = tr("Without it, all lines are one trajectory.")
        self.add(
            form, tr("Field that names the trajectory"), Field("dike.id_field", self.id_field, hint)
        )
        self.layer.combo.layerChanged.connect(lambda: self._list_fields())

        self._norm_form = form = self.add_form()
        self.norm = [
            self.add(form, tr("Signal value"), TextField("standard.signal", _norm, _text)),
            self.add(form, tr("Lower limit"), TextField("standard.lower_limit", _norm, _text)),
            self.add(
                form,
                tr("Length of the whole trajectory (m)"),
                TextField("standard.trajectory_length", lambda text: typed_number(text, ""), _text),
            ),
        ]
        self.choice.buttons["national"].toggled.connect(form.parentWidget().setHidden)
        self.column.addStretch()

    def load(self, draft: Draft) -> None:
        super().load(draft)
        named = draft.get("dike.centreline")
        self.choice.start(
            tr("As in the project file: {value}", value=named) if named else "", "national"
        )
        self._list_fields()

    def refresh(self) -> None:
        super().refresh()
        for field in self.norm:
            field.expect(tr("from the national table, if the line has a trajectory's number"))

    def _list_fields(self) -> None:
        self.id_field.setLayer(layer := self.layer.layer)
        names = layer.fields().names() if layer else []
        self.id_field.setField(next((n for n in names if n.lower().startswith("traject")), ""))

    def _describe(self) -> None:
        if found := self._national:
            self.trajectory.hint = tr(
                "Signal value {signal}, lower limit {limit}, length {km} km.",
                signal=one_in(found["signal"]),
                limit=one_in(found["lower_limit"]),
                km=number(found["length"] / 1000, ".1f"),
            )
            self.trajectory.mark("")

    @property
    def _national(self) -> dict[str, Any] | None:
        return load_catalogue().trajectories.get(self.trajectory.text.lower())

    @property
    def name(self) -> str:
        """For a new project's file."""
        layer = self.layer.layer
        return (
            self.trajectory.text if self.choice.chosen == "national" or not layer else layer.name()
        )

    @property
    def norm_years(self) -> int | None:
        if self.choice.chosen == "national":
            limit = (self._national or {}).get("lower_limit")
            return round(1 / limit) if limit else None
        return _years(self.norm[1].text)

    def check(self) -> bool:
        is_sound = super().check()
        if self.choice.chosen == "layer" and self.layer.layer is None:
            self.layer.mark(tr("The map has no line layer. Add one, or choose a trajectory."))
            return False
        return is_sound

    def _line_file(self, draft: Draft) -> Path:
        return draft.inputs / f"{self.trajectory.text.lower()}.gpkg"

    def store(self, draft: Draft) -> None:
        if self.choice.chosen == "national":
            draft.set("dike.centreline", self._line_file(draft))
            draft.set("dike.id_field", _ID_FIELD)
            for field in self.norm:
                draft.set(field.key, None)
        else:
            super().store(draft)
        if self.choice.chosen == "layer":
            draft.set("dike.id_field", self.id_field.currentField() or None)
        if self.choice.chosen != KEPT:
            # These were about the earlier line.
            for key in ("reaches", "crs", "sections", "section_id_field", *_SIDE_KEYS):
                draft.set(f"dike.{key}", None)
        if not any(draft.get(f"dike.{key}") for key in _SIDE_KEYS) or self.choice.chosen != KEPT:
            # Until the step for the water has settled it.
            draft.set("dike.water_side", draft.get("dike.water_side") or "left")

    def task(self, draft: Draft) -> Task | None:
        if self.choice.chosen != "national":
            return None
        name, file, url = self.trajectory.text, self._line_file(draft), self.address.remembered()
        return lambda feedback: (
            None if file.is_file() else fetch_trajectory(name, file, url, feedback)
        )

    def take(self, draft: Draft, answer: Any) -> None:
        file, project = self._line_file(draft), QgsProject.instance()
        if not layers_of(file):
            label = tr("Trajectory {name}", name=self.trajectory.text)
            project.addMapLayer(QgsVectorLayer(str(file), label, "ogr"))
        for layer in layers_of(file)[:1]:
            if not project.crs().isValid():
                project.setCrs(layer.crs())
            box = self._canvas.mapSettings().layerExtentToOutputExtent(layer, layer.extent())
            self._canvas.setExtent(box.buffered(0.15 * max(box.width(), box.height())))
            self._canvas.refresh()


def _trajectory(text: str) -> str:
    if text.lower() not in load_catalogue().trajectories:
        raise PluginError(tr("No national trajectory has this number."))
    return text


def _years(text: str) -> int | None:
    found = _NORM.fullmatch(text)
    return int(re.sub(r"\D", "", found[1])) if found else None


def _norm(text: str) -> str:
    if (_years(text) or 0) < _FEWEST_YEARS:
        raise PluginError(tr("Type a norm such as 1/3000."))
    return f"1/{_years(text)}"


def _text(value: Any) -> str | None:
    if isinstance(value, dict):
        return None
    return value if isinstance(value, str) else number(value, ".10g")
