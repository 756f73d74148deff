"""Puts the engine's problems under the fields that they are about, in the form's own words."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..engine.commands import sentence_of
from ..language import tr
from .fields import Field
from .service_address import AddressField
from .step import Step

Problem = dict[str, Any]


def place_problems(
    problems: Sequence[Problem], steps: Sequence[Step], position: int
) -> tuple[int, list[str]]:
    """The first step that has a marked field, and the problems that no field has."""
    first, others = position, []
    found: dict[Field, str] = {}
    for problem in problems:
        owners = (
            (number, field)
            for number, step in enumerate(steps[: position + 1])
            for field in step.shown_fields
            if _is_about(problem, field)
        )
        if (owner := next(owners, None)) is None:
            # It is about a key that only an edited project file can have, or about a whole file.
            others.append(sentence_of({**problem, "file": ""} if problem.get("key") else problem))
            continue
        number, field = owner
        first = min(first, number)
        found[field] = f"{found.get(field, '')} {_for_the_form(problem)}".strip()
    for field, text in found.items():
        field.mark(text)
    return first, others


def _is_about(problem: Problem, field: Field) -> bool:
    if problem.get("code") == "service":
        return isinstance(field, AddressField) and field.text == problem["file"]
    if key := problem.get("key"):
        return bool(field.key) and f"{key}.".startswith(f"{field.key}.")
    return field.holds(Path(problem["file"]))


def _for_the_form(problem: Problem) -> str:
    code, cause = problem.get("code"), problem["cause"]
    if code in ("missing_key", "missing_parameter"):
        return tr("Fill this in.")
    if code == "missing_file":
        return tr("This file does not exist.")
    if code == "service":
        return f"{cause} {tr('Check the network and the address, and try again.')}"
    if not problem.get("key"):
        return sentence_of({**problem, "file": ""})
    # A remedy that spells out TOML is of no use here.
    is_for_a_file = any(mark in problem["mend"] for mark in "[=")
    return cause if is_for_a_file else f"{cause} {problem['mend']}"
