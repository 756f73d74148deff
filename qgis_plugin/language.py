"""Words and numbers in QGIS's language: Dutch, or else English."""

from __future__ import annotations

import math
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from typing import Any

from qgis.core import QgsApplication

from .about import FOLDER

MISSING = "–"
PLAIN_ABOVE = 0.1
"""A larger probability reads better as 0.25 than as 1/4."""
SMALLEST_SHOWN = 1e-9

_SWAPPED_SEPARATORS = str.maketrans(",.", ".,")


@cache
def is_dutch() -> bool:
    # The translation follows `qgis --lang`, and the locale does not.
    application = QgsApplication.instance()
    chosen = application.translation() if isinstance(application, QgsApplication) else ""
    return (chosen or QgsApplication.locale()).lower().startswith("nl")


@cache
def phrasebook_module() -> ModuleType:
    """The engine's own: the zip holds a copy, and a checkout has it beside the plugin."""
    folders = (FOLDER / "translation", FOLDER.parent / "reach_assess" / "translation")
    file = next(folder for folder in folders if folder.is_dir()) / "phrasebook.py"
    specification = spec_from_file_location(f"{__package__}.phrasebook", file)
    assert specification and specification.loader
    module = module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


@cache
def _dutch() -> Any:
    return phrasebook_module().Phrasebook(phrasebook_module().read_catalogue())


def tr(english: str, **fields: object) -> str:
    text = _dutch().phrase(english) if is_dutch() else english
    return text.format(**fields) if fields else text


def translated(english: str) -> str:
    """A finished text of the engine's, such as a note."""
    return _dutch().text(english) if is_dutch() else english


def distribution(described: str) -> str:
    return _dutch().distribution(described) if is_dutch() else described


def either(english: str, dutch: str | None) -> str:
    """For labels that the engine gives in both languages."""
    return dutch if dutch and is_dutch() else english


def word(code: str | None) -> str:
    """A coded value of the engine, such as `no_data` or `inner_toe`."""
    if not code:
        return MISSING
    if code.startswith("retrogression_") and code[-1].isdigit():
        return tr("retrogression {percentile} %", percentile=code.rpartition("_")[2])
    return tr(code.replace("_", " "))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def number(value: float | None, form: str = ".4g") -> str:
    if value is None or math.isnan(value):
        return MISSING
    text = format(value + 0.0, form)
    return text.translate(_SWAPPED_SEPARATORS) if is_dutch() else text


def one_in(probability: float | None) -> str:
    """A probability as the law writes it, to two digits: 1/12,000."""
    if probability is None or not 0 < probability <= PLAIN_ABOVE:
        return number(probability, ".2g")
    if probability < SMALLEST_SHOWN:
        return f"< {one_in(SMALLEST_SHOWN)}"
    return f"1/{number(float(f'{1 / probability:.2g}'), ',.0f')}"
