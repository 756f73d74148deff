"""The steps for the soil and the mechanisms, which ask only what the chosen mechanisms need."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from qgis.PyQt.QtWidgets import QCheckBox, QFormLayout

from ..algorithms.site_form import TABLE_FILES
from ..engine.catalogue import load_catalogue
from ..language import tr
from .draft import Draft
from .fields import Field, FileField, LayerField
from .parameter_field import ParameterField
from .step import Step

FIRST_LOOK, _SLIDES = "first_look", "flow_slide"
_ON_AT_FIRST = ("piping", "overflow")
_OF_THE_SOIL = ("polder_level", "aquifer_", "d70", "cover_", "entry_distance")
_WAVES = ("wave_height", "wave_period")
_ALSO_NEEDED = {
    "overtopping": _WAVES,
    "revetment": _WAVES,
    _SLIDES: ("slide_frequency", "retrogression_length", "foreland_width"),
}
_OPTIONAL = {
    "piping": ("entry_distance",),
    "micro_instability": ("daily_water_level",),
    "slope_stability": ("polder_level", "daily_water_level", "ebb_level"),
}
_COVER = ("aquifer_top", "cover_thickness")


def needs_of(names: Iterable[str]) -> tuple[list[str], list[str]]:
    """The parameters that these mechanisms must have, and those that they had better have."""
    catalogue = load_catalogue()
    guided = {mechanism.name: mechanism.guided["needs"] for mechanism in catalogue.mechanisms}
    needed: list[str] = []
    optional: list[str] = []
    for name in names:
        own = (catalogue.parameters[each] for each in guided.get(name, ()))
        needed += [each.name for each in own if not (each.default or each.measured)]
        needed += _ALSO_NEEDED.get(name, ())
        optional += _OPTIONAL.get(name, ())
    return list(dict.fromkeys(needed)), [n for n in dict.fromkeys(optional) if n not in needed]


class _ValueStep(Step):
    def _add_parameters(self, form: QFormLayout, of_the_soil: bool) -> None:
        catalogue, self._form = load_catalogue(), form
        needed, optional = needs_of([*(each.name for each in catalogue.mechanisms), _SLIDES])
        self.parameters: dict[str, ParameterField] = {}
        for name in sorted([*needed, *optional], key=lambda name: name in catalogue.first_look):
            if name.startswith(_OF_THE_SOIL) == of_the_soil:
                field = ParameterField(catalogue.parameters[name])
                self.parameters[name] = self.add(form, field.label, field)

    def _ask_for(self, mechanisms: Iterable[str], from_elsewhere: Callable[[str], bool]) -> None:
        needed, optional = needs_of(mechanisms)
        for name, field in self.parameters.items():
            # The sand's level tells the cover at each exit, so a thickness is not asked for.
            is_asked = name in (*needed, *optional) and (name != _COVER[1] or field.is_stored)
            for widget in (field, self._form.labelForField(field)):
                widget.setVisible(is_asked)
            if from_elsewhere(name):
                field.expect(tr("from your files"))
            elif name in (*load_catalogue().first_look, *_COVER):
                field.expect(tr("a cautious guess"))
            else:
                field.expect(tr("optional") if name in optional else "")

    @property
    def guessed(self) -> list[ParameterField]:
        """The empty fields that the preset for a first look stands in for."""
        has_cover = any(self.parameters[n].is_given for n in _COVER if n in self.parameters)
        return [
            field
            for name, field in self.parameters.items()
            if field in self.shown_fields and not field.is_given
            if (not has_cover if name in _COVER else name in load_catalogue().first_look)
        ]


class SoilStep(_ValueStep):
    def __init__(self, mechanisms: Callable[[], list[str]]) -> None:
        super().__init__(
            tr("Soil"),
            tr(
                "Type a mean and a standard deviation, such as 25 +- 12. What you leave empty gets "
                "a cautious guess: you get a map, but no pass rests on a guess."
            ),
        )
        self._mechanisms, self._has_own_files = mechanisms, False
        self._add_parameters(self.add_form(), of_the_soil=True)
        form = self.add_form(tr("Or soil that differs along the dike (optional)"))
        self.model = self.add(form, tr("D-Soil Model"), FileField("soil.model", "(*.soil)"))
        self.table = self.add(form, tr("Table"), FileField("soil.table", TABLE_FILES))
        self.zones = self.add(form, tr("Zones"), LayerField("soil.zones", "Polygon"))
        for changed in (
            self.model.chooser.fileChanged,
            self.table.chooser.fileChanged,
            self.zones.combo.layerChanged,
        ):
            changed.connect(lambda: self._ask_for(self._mechanisms(), lambda name: self.has_files))
        self.column.addStretch()

    def load(self, draft: Draft) -> None:
        super().load(draft)
        self._has_own_files = bool(draft.get("soil") or draft.get("dike.sections"))

    @property
    def has_files(self) -> bool:
        return self._has_own_files or any((self.model.file, self.table.file, self.zones.layer))

    def refresh(self) -> None:
        super().refresh()
        self._ask_for(self._mechanisms(), lambda name: self.has_files)


class MechanismStep(_ValueStep):
    def __init__(self, from_elsewhere: Callable[[str], bool]) -> None:
        super().__init__(tr("Mechanisms"), tr("A pass covers only the mechanisms that you tick."))
        self._from_elsewhere = from_elsewhere
        self._draft_has: Callable[[str], object] = lambda key: None
        labels = {mechanism.name: mechanism.label for mechanism in load_catalogue().mechanisms}
        form, self.boxes = self.add_form(), {}
        for name, label in {**labels, _SLIDES: tr("Flow slides")}.items():
            box = self.boxes[name] = QCheckBox(label)
            box.toggled.connect(lambda: self.refresh())
            form.addRow(field := Field(_key(name), box))
            self.fields.append(field)
        self._add_parameters(self.add_form(), of_the_soil=False)
        form = self.add_form(tr("What the dike has shown (optional)"))
        hint = tr("Points where sand boils or seepage were seen.")
        self.add(form, tr("Observed boils"), LayerField("observations.boils", "Point", hint))
        self.column.addStretch()

    @property
    def chosen(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def load(self, draft: Draft) -> None:
        super().load(draft)
        self._draft_has = draft.get
        is_new = draft.get("mechanisms") is None and draft.get(_SLIDES) is None
        for name, box in self.boxes.items():
            box.setChecked(name in _ON_AT_FIRST if is_new else draft.get(_key(name)) is not None)

    def refresh(self) -> None:
        super().refresh()

        def from_elsewhere(name: str) -> bool:
            if name in _WAVES and (
                self._draft_has("waves") or self._draft_has("water_level.database")
            ):
                return True
            is_of_slides = name in _ALSO_NEEDED[_SLIDES] and self._draft_has(_SLIDES) is not None
            return is_of_slides or self._from_elsewhere(name)

        self._ask_for(self.chosen, from_elsewhere)

    def check(self) -> bool:
        is_sound = super().check()
        if not self.chosen:
            self.fields[0].mark(tr("Tick at least one mechanism."))
        return is_sound and bool(self.chosen)

    def store(self, draft: Draft) -> None:
        super().store(draft)
        options = {each.name: each.guided["options"] for each in load_catalogue().mechanisms}
        for name, box in self.boxes.items():
            if box.isChecked() != (draft.get(_key(name)) is not None):
                draft.set(_key(name), options.get(name, {}) if box.isChecked() else None)
        # Either of these would switch flow slides on again.
        if not self.boxes[_SLIDES].isChecked() and draft.get(_SLIDES) is not None:
            for name in _ALSO_NEEDED[_SLIDES][:2]:
                draft.set(f"parameters.{name}", None)


def _key(name: str) -> str:
    return name if name == _SLIDES else f"mechanisms.{name}"
