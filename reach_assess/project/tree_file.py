"""Reads a fault tree from its TOML file."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reach_assess.formats.numbers import parse_probability
from reach_assess.formats.text import read_toml
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.reliability.fault_trees.decision_diagram import DecisionDiagram
from reach_assess.reliability.fault_trees.structure import FaultTree, Gate, TreeError

_FORMAT = 1
_KEYS = ("format", "top", "gates", "events")
_GATE_KEYS = ("any", "all", "at_least", "of")
_GATE_FORMS = 'Write { any = ["a", "b"] }, { all = [...] } or { at_least = 2, of = [...] }.'
_EVENT_FORMS = 'Write a probability such as 0.001 or "1/1000", or { mechanism = "piping" }.'


@dataclass(frozen=True, eq=False)
class TreeFile:
    file: Path
    tree: FaultTree
    diagram: DecisionDiagram
    probabilities: Mapping[str, float]
    """Of the events that are given as a number."""
    mechanisms: Mapping[str, str]
    """For the other events, the mechanism whose computed result each one is."""
    warnings: tuple[Problem, ...]


def read_tree(file: Path) -> TreeFile:
    """Raises InputError with every problem found."""
    document, problems = read_toml(file), Problems()
    for key in document:
        if key not in _KEYS:
            problems.error(file, key, "Unknown key or table.", suggest(key, _KEYS))
    if document.get("format") != _FORMAT:
        mend = f"Make the first line: format = {_FORMAT}"
        problems.error(file, "format", "The format version is missing or unknown.", mend)
    gate_table, event_table = (_table(document, n, file, problems) for n in ("gates", "events"))
    known = {*gate_table, *event_table}
    for name in gate_table.keys() & event_table.keys():
        problems.error(file, f"[events] {name}", "This is also a gate's name.", "Rename one.")

    gates: dict[str, Gate] = {}
    for name, value in gate_table.items():
        with problems.collecting():
            gates[name] = _gate(value, known, file, f"[gates] {name}")
    events: dict[str, float | str] = {}
    for name, value in event_table.items():
        with problems.collecting():
            events[name] = _event(value, file, f"[events] {name}")
    top = document.get("top")
    if not isinstance(top, str) or top not in known:
        cause = "The top event is not named." if top is None else f"There is no gate {top!r}."
        problems.error(
            file, "top", cause, suggest(str(top or ""), gate_table) if gate_table else ""
        )

    tree = FaultTree(str(top), gates)
    mechanisms = {n: value for n in tree.events if isinstance(value := events.get(n), str)}
    _check_overlap(mechanisms, file, problems)
    try:
        diagram = DecisionDiagram.of(tree)
    except TreeError as error:
        problems.error(file, "[gates]", error.cause, error.mend)
    problems.raise_errors()
    if unused := sorted(known - set(tree.names)):
        cause = f"These are not under the top event, and do not count: {', '.join(unused)}."
        problems.warn(file, "", cause, "Add them to a gate's inputs, or remove them.")
    probabilities = {n: value for n in tree.events if isinstance(value := events[n], float)}
    return TreeFile(file, tree, diagram, probabilities, mechanisms, tuple(problems.warnings))


def _table(
    document: Mapping[str, Any], name: str, file: Path, problems: Problems
) -> dict[str, Any]:
    table = document.get(name)
    if isinstance(table, dict):
        return table
    problems.error(file, f"[{name}]", "This table is missing.", f"Start it with a line [{name}].")
    return {}


def _gate(value: Any, known: set[str], file: Path, place: str) -> Gate:
    def refusal(cause: str, mend: str) -> Problem:
        return Problem(str(file), place, cause, mend)

    match value:
        case {"any": list(inputs)} if len(value) == 1:
            needed: Any = 1
        case {"all": list(inputs)} if len(value) == 1:
            needed = len(inputs)
        case {"at_least": needed, "of": list(inputs)} if len(value) == 2:
            pass
        case dict() if unknown := sorted(value.keys() - _GATE_KEYS):
            raise InputError(refusal(f"Unknown key '{unknown[0]}'.", _GATE_FORMS))
        case _:
            raise InputError(refusal("This is not a gate.", _GATE_FORMS))
    if not inputs:
        raise InputError(refusal("The gate has no inputs.", "List its events or gates."))
    faults = [
        refusal(f"There is no event or gate {name!r}.", suggest(str(name), known))
        for name in inputs
        if not isinstance(name, str) or name not in known
    ]
    if type(needed) is not int or not 1 <= needed <= len(inputs):
        mend = f"Give a whole number from 1 to {len(inputs)}, the number of inputs."
        faults.append(refusal(f"at_least = {needed!r} is not allowed.", mend))
    if "at_least" in value and any(inputs.count(name) > 1 for name in inputs):
        faults.append(refusal("An input is listed twice, so it would vote twice.", "Remove one."))
    if faults:
        raise InputError(*faults)
    distinct = tuple(dict.fromkeys(inputs))
    return Gate(distinct, min(needed, len(distinct)))


def _event(value: Any, file: Path, place: str) -> float | str:
    if isinstance(value, dict) and value.keys() == {"mechanism"}:
        name = str(value["mechanism"])
        if name not in MECHANISMS:
            cause = f"There is no mechanism '{name}'."
            raise InputError(Problem(str(file), place, cause, suggest(name, MECHANISMS)))
        return name
    try:
        return parse_probability(value)
    except ValueError:
        cause = f"{value!r} is not a probability from 0 to 1."
        raise InputError(Problem(str(file), place, cause, _EVENT_FORMS)) from None


def _check_overlap(mechanisms: Mapping[str, str], file: Path, problems: Problems) -> None:
    """Two events that are partly the same failure would be taken for independent ones."""
    for name, mechanism in mechanisms.items():
        for other, other_mechanism in mechanisms.items():
            same = mechanism == other_mechanism and other < name
            if same or other_mechanism in MECHANISMS[mechanism].includes:
                cause = f"This event already counts the failures of '{other}'."
                mend = "Keep one of the two; an event may feed any number of gates."
                problems.error(file, f"[events] {name}", cause, mend)
