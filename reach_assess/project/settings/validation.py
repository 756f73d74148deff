"""Checks a table of the project file against its model, in words that a user can act on."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from reach_assess.problems import Code, Problems, suggest

_CODES = {"missing": Code.MISSING_KEY, "extra_forbidden": Code.UNKNOWN_KEY}

Model = TypeVar("Model", bound=BaseModel)


def validate_table(
    model: type[Model], table: object, name: str, file: Path, problems: Problems
) -> Model | None:
    """The table as its model. An unknown key is an error, but does not hide the later checks."""
    if not isinstance(table, dict):
        mend = f"Start it with a line [{name}], and put its keys below that."
        problems.error(file, f"[{name}]", "This must be a table.", mend)
        return None
    for key in table:
        if key not in model.model_fields:
            problems.error(
                file,
                f"[{name}] {key}",
                "Unknown key.",
                suggest(key, model.model_fields),
                Code.UNKNOWN_KEY,
            )
    known = {key: value for key, value in table.items() if key in model.model_fields}
    try:
        return model.model_validate(known)
    except ValidationError as error:
        # A value that may take several forms fails once for each: tell the most telling one.
        by_place: dict[str, tuple[str, str, str]] = {}
        for fault in sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden"):
            keys = _keys(table, fault["loc"], fault["type"])
            by_place.setdefault(
                f"[{name}] {'.'.join(keys)}".strip(),
                (*_explain(model, keys, fault), _CODES.get(fault["type"], "")),
            )
        for place, explanation in by_place.items():
            problems.error(file, place, *explanation)
        return None


def nested_models(annotation: Any) -> Iterator[type[BaseModel]]:
    """The tables that a value of this type may be, or may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from nested_models(argument)


def _owner(model: type[BaseModel], keys: Sequence[str]) -> type[BaseModel]:
    """The innermost table along a path of keys."""
    for key in keys:
        if key in model.model_fields:
            model = next(nested_models(model.model_fields[key].annotation), model)
    return model


def _keys(value: Any, location: Sequence[Any], kind: str) -> list[str]:
    """The user's own keys in an error's location, without pydantic's names of alternatives."""
    keys = []
    for part in location:
        if isinstance(value, dict) and part in value:
            keys.append(str(part))
            value = value[part]
        elif isinstance(value, list) and isinstance(part, int):
            keys.append(f"item {part + 1}")
            value = value[part]
    return [*keys, str(location[-1])] if kind == "missing" else keys


def _explain(
    model: type[BaseModel], keys: Sequence[str], fault: Mapping[str, Any]
) -> tuple[str, str]:
    fields = _owner(model, keys[:-1]).model_fields
    if fault["type"] == "extra_forbidden":
        return "Unknown key.", suggest(keys[-1], fields)
    meaning = (fields[keys[-1]].description or "") if keys and keys[-1] in fields else ""
    meaning = " ".join(meaning.replace("`", "").split())
    if fault["type"] == "missing":
        return "This key is missing.", f"Add it. {meaning}".strip()
    if fault["type"] == "value_error":
        return fault["msg"].removeprefix("Value error, "), meaning or "Correct it."
    expected = fault["msg"].replace("Input should", "It must").split(", unable")[0]
    return f"{fault['input']!r} is not allowed.", f"{expected}. {meaning}".strip()
