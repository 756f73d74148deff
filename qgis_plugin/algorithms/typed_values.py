"""A parameter as it is typed in the form, such as `25 ± 12 m/day`, as the project file has it."""

from __future__ import annotations

import re

from ..about import PluginError
from ..engine.catalogue import Parameter
from ..language import is_dutch, tr

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?"
_VALUE = re.compile(
    rf"(?P<family>[a-z]+)?\s*(?P<mean>{_NUMBER})"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<spread>{_NUMBER})\s*(?P<percent>%)?)?"
    r"\s*(?P<unit>(?:1/|[^\W\d]|°)[^\s±%]*)?",
    re.IGNORECASE,
)
_CHARACTERISTIC = re.compile(r"\s*(char(acteristic)?|kar(akteristiek)?)\b[.:]?", re.IGNORECASE)
_MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def typed_value(text: str, parameter: Parameter, usual_unit: str = "") -> float | dict[str, object]:
    """Units and distributions are passed on as they are, for the engine to check."""
    if marked := _CHARACTERISTIC.match(text):
        value = typed_value(text[marked.end() :], parameter)
        keys = value if isinstance(value, dict) else {"value": value}
        return {"characteristic" if key in ("mean", "value") else key: v for key, v in keys.items()}
    found = _VALUE.fullmatch(text.strip().replace("−", "-"))
    if found is None or (found["family"] and not found["spread"]):
        raise PluginError(
            tr(
                "{field}: '{text}' is not understood. Type a number, or a mean and a standard "
                "deviation as in 25 ± 12, 25 +- 50% or normal 25 ± 12, and then a unit if you "
                "like.",
                field=parameter.label,
                text=text,
            )
        )
    mean, unit = typed_number(found["mean"], parameter.label), found["unit"] or usual_unit or None
    unit = None if unit == parameter.unit else unit
    if not found["spread"]:
        return mean if unit is None else {"value": mean, "unit": unit}
    usual = "lognormal" if parameter.positive else "normal"
    family = (found["family"] or usual).lower()
    spread = typed_number(found["spread"], parameter.label)
    return {
        "distribution": family,
        "mean": mean,
        **({"cv": spread / 100} if found["percent"] else {"sd": spread}),
        **({"unit": unit} if unit else {}),
    }


def typed_number(text: str, field: str) -> float:
    """With a decimal point or a decimal comma, unless that mark may be grouping thousands."""
    text = text.strip().replace("−", "-")
    if not re.fullmatch(_NUMBER, text, re.IGNORECASE):
        raise PluginError(tr("{field}: '{text}' is not a number.", field=field, text=text))
    whole = re.sub("[.,]", "", text)
    if _MAY_BE_THOUSANDS.fullmatch(text) and (is_dutch() == ("." in text) or text.endswith("000")):
        raise PluginError(
            tr(
                "{field}: {text} can be read in two ways. Type {text}0 or {whole}.",
                field=field,
                text=text,
                whole=whole,
            )
        )
    return float(text.replace(",", "."))
