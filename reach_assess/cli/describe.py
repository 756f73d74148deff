"""The catalogue and the mechanisms as JSON, from which the QGIS plugin builds its form and help.

It is run as `python -m reach_assess.cli.describe`, and is no part of the public interface.
"""

import json
from dataclasses import asdict
from typing import Any, Literal, get_args, get_origin

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.doubts import DOUBT_TEXTS
from reach_assess.catalogue.parameter import Parameter
from reach_assess.catalogue.presets import FIRST_LOOK, PRESETS
from reach_assess.catalogue.typical import TYPICAL
from reach_assess.cli.commands.download import TERRAIN_URL, TRAJECTORY_URL
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.project.settings.distributions import describe
from reach_assess.standards.national import national_trajectories


def describe_engine() -> dict[str, Any]:
    return {
        "parameters": [_parameter(parameter) for parameter in CATALOGUE.values()],
        "mechanisms": [_mechanism(model) for model in MECHANISMS.values()],
        "presets": list(PRESETS),
        "first_look": list(PRESETS[FIRST_LOOK].values),
        "trajectories": {name: asdict(each) for name, each in national_trajectories().items()},
        "services": {"trajectory": TRAJECTORY_URL, "terrain": TERRAIN_URL},
        "doubts": {str(kind): asdict(text) for kind, text in DOUBT_TEXTS.items()},
    }


def _parameter(parameter: Parameter) -> dict[str, Any]:
    return {
        "name": parameter.name,
        "dutch": parameter.dutch,
        "meaning": parameter.meaning.replace("`", ""),
        "unit": parameter.unit,
        "other_units": list(parameter.other_units),
        "default": describe(parameter.default) if parameter.default else "",
        "unconfirmed": parameter.unconfirmed,
        "measured": parameter.measured,
        "factors": dict(parameter.other_units),
        "plausible": parameter.plausible,
        "typical": TYPICAL.get(parameter.name),
        "positive": parameter.physical[0] >= 0,
    }


def _mechanism(model: type[Mechanism]) -> dict[str, Any]:
    options: list[dict[str, Any]] = [
        {
            "name": name,
            "meaning": " ".join((field.description or "").replace("`", "").split()),
            "choices": choices,
            "is_list": get_origin(field.annotation) in (tuple, list),
        }
        for name, field in model.model_fields.items()
        if (choices := _choices(field.annotation))
    ]
    # Where a key must be given, what the mechanism needs depends on that key.
    has_defaults = not any(field.is_required() for field in model.model_fields.values())
    givens = ((), ("aquifer_top",)) if has_defaults else ()
    needs = [name for given in givens for name in model.model_construct().parameters(given)]
    # The guided dialog takes the first choice for a list that must be given.
    first = {
        o["name"]: o["choices"][:1] for o in options if model.model_fields[o["name"]].is_required()
    }
    guided = [name for given in ((), ("aquifer_top",)) for name in model(**first).parameters(given)]
    return {
        "guided": {"options": first, "needs": list(dict.fromkeys(guided))},
        "name": model.name,
        "english": model.label,
        "dutch": model.dutch_label,
        "needs": list(dict.fromkeys(needs)),
        "options": options,
    }


def _choices(annotation: Any) -> list[str]:
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


if __name__ == "__main__":
    print(json.dumps(describe_engine()))
