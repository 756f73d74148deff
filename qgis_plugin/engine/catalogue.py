"""The engine's parameters and mechanisms, for the form, the help and the panel."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from typing import Any

from ..about import FOLDER, PluginError
from ..language import capitalised, either, tr, translated, word
from .location import find_engine
from .process import run_python

_BUNDLED = FOLDER / "catalogue.json"
_ANSWER_SECONDS = 60


@dataclass(frozen=True)
class Parameter:
    name: str
    dutch: str
    meaning: str
    unit: str
    other_units: list[str]
    default: str
    unconfirmed: bool
    measured: bool
    positive: bool
    factors: dict[str, float]
    """From each of the other units to `unit`."""
    plausible: list[float]
    typical: list[Any] | None
    """The low and the high end of the usual range, and their unit."""

    @property
    def label(self) -> str:
        return either(capitalised(self.name.replace("_", " ")), self.dutch)


@dataclass(frozen=True)
class Option:
    name: str
    meaning: str
    choices: list[str]
    is_list: bool


@dataclass(frozen=True)
class Mechanism:
    name: str
    english: str
    dutch: str
    needs: list[str]
    options: list[Option]
    guided: dict[str, Any]
    """The `options` with which the guided dialog switches it on, and what it then `needs`."""

    @property
    def label(self) -> str:
        return either(self.english, self.dutch)


@dataclass(frozen=True)
class Catalogue:
    parameters: dict[str, Parameter] = field(default_factory=dict)
    mechanisms: list[Mechanism] = field(default_factory=list)
    presets: list[str] = field(default_factory=list)
    doubts: dict[str, dict[str, str]] = field(default_factory=dict)
    first_look: list[str] = field(default_factory=list)
    """The parameters that this preset fills in."""
    trajectories: dict[str, dict[str, Any]] = field(default_factory=dict)
    services: dict[str, str] = field(default_factory=dict)

    def doubt_label(self, kind: str) -> str:
        texts = self.doubts.get(kind)
        return tr(texts["label"]) if texts else capitalised(word(kind))

    def find(self, name: str) -> Parameter:
        """By its name in a project file, or by its label in either language."""
        spellings = {
            spelling.lower(): parameter
            for parameter in self.parameters.values()
            for spelling in (parameter.dutch, parameter.name.replace("_", " "), parameter.name)
        }
        if name.lower() not in spellings:
            nearest = get_close_matches(name.lower(), spellings, n=1)
            hint = tr("Did you mean '{name}'?", name=spellings[nearest[0]].name) if nearest else ""
            raise PluginError(
                f"{tr('There is no parameter {name}.', name=repr(name))} {hint}".strip()
            )
        return spellings[name.lower()]

    def label(self, name: str) -> str:
        return self.parameters[name].label if name in self.parameters else capitalised(word(name))


@cache
def load_catalogue() -> Catalogue:
    """From the zip. Run from a checkout, the plugin asks the engine; with none, it is empty."""
    if _BUNDLED.is_file():
        return _parse(_BUNDLED.read_text(encoding="utf-8"))
    lines: list[str] = []
    if engine := find_engine():
        with suppress(PluginError, ValueError, KeyError, TypeError):
            arguments = ["-m", "reach_assess.cli.describe"]
            run_python(engine.python, arguments, lines.append, timeout=_ANSWER_SECONDS)
            return _parse("".join(lines))
    return Catalogue()


def _worded(entry: dict[str, Any]) -> dict[str, Any]:
    return {**entry, "meaning": translated(entry["meaning"])}


def _parse(text: str) -> Catalogue:
    described = json.loads(text)
    return Catalogue(
        {entry["name"]: Parameter(**_worded(entry)) for entry in described["parameters"]},
        [
            Mechanism(
                **{**entry, "options": [Option(**_worded(option)) for option in entry["options"]]}
            )
            for entry in described["mechanisms"]
        ],
        described["presets"],
        *(described[key] for key in ("doubts", "first_look", "trajectories", "services")),
    )
