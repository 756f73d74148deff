"""The third step: on which side the water is, and how high it comes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtWidgets import QPushButton

from ..about import PluginError
from ..algorithms.site_form import TABLE_FILES
from ..algorithms.typed_values import typed_number
from ..language import number, tr
from .draft import Draft
from .fields import Field, FileField, TextField
from .side_marker import SideMarker
from .step import Choice, Step

_OTHER_SIDE = {"left": "right", "right": "left", "": "left"}
_OTHER_WAYS = ("dike.water_side_field", "dike.water_layer")
_USUAL_YEARS = (10, 10_000)


class WaterStep(Step):
    def __init__(self, canvas: Any, norm_years: Callable[[], int | None]) -> None:
        super().__init__(
            tr("Water"), tr("The blue band on the map must lie on the side of the outer water.")
        )
        self._norm_years, self._is_active, self._is_settled = norm_years, False, False
        self.side, self._keeps_side = "", False
        self.marker = SideMarker(canvas, self)
        self.marker.clicked.connect(self._choose)
        self.flip_button = QPushButton(tr("Put the water on the other side"))
        self.flip_button.clicked.connect(lambda: self._choose(_OTHER_SIDE[self.side]))
        self.side_field = self.add(
            self.add_form(), tr("Side"), Field("dike.water_side", self.flip_button)
        )

        self.add_text(f"<b>{tr('The highest level of a year')}</b>")
        self.choice = Choice(self)
        form = self.choice.add("typed", tr("Two levels"))
        self.years, self.levels = [], []
        for label in (tr("A common flood (m)"), tr("The flood at the norm (m)")):
            self.levels.append(self.add(form, label, TextField("water_level", _number, _shown)))
            self.years.append(self.add(form, tr("once in (years)"), TextField("", _number, _shown)))
        self.levels[1].hint = tr("They hold along the whole dike. On a river, give those upstream.")
        form = self.choice.add("file", tr("A file"))
        hint = tr("A table of levels, Hydra-NL's output, or a hydraulic database.")
        kinds = f"{TABLE_FILES};;{tr('Hydraulic database')} (*.sqlite);;(*)"
        self.file = self.add(form, tr("File"), FileField("water_level", kinds, hint))
        self.column.addStretch()

    def load(self, draft: Draft) -> None:
        stored = draft.get("water_level") or {}
        is_two = set(stored) == {"levels", "return_periods"} and len(stored["levels"]) == 2
        for index, (years, level) in enumerate(zip(self.years, self.levels)):
            years.put(stored["return_periods"][index] if is_two else None)
            level.put(stored["levels"][index] if is_two else None)
            for field in (years, level):
                field.expect("")
        self.file.load(draft)
        self.choice.start(tr("As in the project file") if stored and not is_two else "", "typed")
        self._keeps_side = any(map(draft.get, _OTHER_WAYS))
        first_letter = str(draft.get("dike.water_side") or "")[:1].lower()
        self.side = {"l": "left", "r": "right"}.get(first_letter, "")
        self._is_settled = bool(self.side)

    def refresh(self) -> None:
        rare = self._norm_years() or _USUAL_YEARS[1]
        for field, years in zip(self.years, (min(_USUAL_YEARS[0], max(rare // 10, 2)), rare)):
            if not field.is_stored and not field.line.isModified():
                field.line.setText(str(years))

    def propose(self, sides: dict[str, Any]) -> None:
        self.marker.know(sides)
        proposal = sides["proposal"] or ""
        self.side = self.side if self._is_settled else proposal
        self.side_field.hint = (
            tr("The project file says it for each line.")
            if self._keeps_side
            else tr("The terrain cannot tell. Click the water's side in the map.")
            if not self.side
            else tr("The terrain suggests the other side. Look at the map.")
            if proposal and proposal != self.side
            else tr("If it is wrong, click the water's side in the map.")
        )
        self.side_field.mark("")

    def _choose(self, side: str) -> None:
        self.side, self._is_settled, self._keeps_side = side, True, False
        self.side_field.hint = tr("If it is wrong, click the water's side in the map.")
        self.side_field.mark("")
        self.set_active(self._is_active)

    def set_active(self, is_active: bool) -> None:
        self._is_active = is_active
        if is_active:
            self.marker.show("" if self._keeps_side else self.side)
        else:
            self.marker.hide()

    def check(self) -> bool:
        is_sound = super().check()
        if is_sound and self.choice.chosen == "typed":
            for common, rare in (self.levels, self.years):
                if rare.value() <= common.value():
                    rare.mark(tr("This must be more than for the common flood."))
        if self.choice.chosen == "file" and self.file.file is None:
            self.file.mark(tr("Fill this in."))
        if not (self.side or self._keeps_side):
            self.side_field.mark(tr("Click the water's side in the map."))
        return not any(field.fault for field in self.shown_fields)

    def store(self, draft: Draft) -> None:
        if self.side and not self._keeps_side:
            draft.changes.pop("dike.water_side", None)
            draft.set("dike.water_side", self.side)
            for key in _OTHER_WAYS:
                draft.set(key, None)
        if self.choice.chosen == "typed":
            periods, levels = (
                [field.value() for field in own] for own in (self.years, self.levels)
            )
            draft.set_table("water_level", {"return_periods": periods, "levels": levels})
        elif self.choice.chosen == "file" and (file := self.file.file):
            key = "database" if file.suffix.lower() == ".sqlite" else "table"
            draft.set_table("water_level", {key: file})

    @property
    def has_database(self) -> bool:
        file = self.file.file if self.choice.chosen == "file" else None
        return file is not None and file.suffix.lower() == ".sqlite"


def _number(text: str) -> float:
    value = typed_number(text, "")
    if abs(value) > 1e7:
        raise PluginError(tr("This is too large."))
    return round(value) if value == round(value) else value


def _shown(value: Any) -> str:
    return number(value, ".10g") if isinstance(value, (int, float)) else str(value)
