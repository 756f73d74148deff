"""A parameter, typed in the unit in which engineers speak of it."""

from __future__ import annotations

from typing import Any

from ..about import PluginError
from ..algorithms.typed_values import typed_value
from ..engine.catalogue import Parameter
from ..language import number, tr
from .fields import TextField


def unit_name(unit: str) -> str:
    return {"um": "µm", "m/day": tr("m/day"), "days": tr("days"), "hours": tr("hours")}.get(
        unit, unit
    )


class ParameterField(TextField):
    def __init__(self, parameter: Parameter) -> None:
        self.parameter, hint = parameter, ""
        self.unit = parameter.typical[2] if parameter.typical else parameter.unit
        if parameter.typical:
            low, high = map(number, parameter.typical[:2])
            hint = tr("Usually {low} to {high}.", low=low, high=high)
        super().__init__(f"parameters.{parameter.name}", self._typed, self._shown, hint)
        self.setToolTip(parameter.meaning)

    @property
    def label(self) -> str:
        return self.parameter.label + ("" if self.unit == "-" else f" ({unit_name(self.unit)})")

    def _factor(self, unit: str) -> float | None:
        return {self.parameter.unit: 1.0, **self.parameter.factors}.get(unit)

    def _typed(self, text: str) -> object:
        parameter = self.parameter
        typed = typed_value(text, parameter, self.unit)
        entry = typed if isinstance(typed, dict) else {"value": typed}
        mean, unit = entry.get("mean", entry.get("value")), entry.get("unit", parameter.unit)
        # A unit that is spelt in another way is for the engine to judge.
        if (factor := self._factor(str(unit))) and isinstance(mean, float):
            low, high = (end / factor for end in parameter.plausible)
            if not low <= mean <= high:
                ends = {"low": number(low, ".3g"), "high": number(high, ".3g")}
                raise PluginError(tr("It must lie between {low} and {high}.", **ends))
        return typed

    def _shown(self, value: Any) -> str | None:
        entry = dict(value) if isinstance(value, dict) else {"value": value}
        own, wanted = self._factor(entry.pop("unit", self.parameter.unit)), self._factor(self.unit)
        family = entry.pop("distribution", None)
        if not (own and wanted and all(isinstance(each, (int, float)) for each in entry.values())):
            return None
        scaled = {key: number(each * own / wanted, ".6g") for key, each in entry.items()}
        if set(entry) == {"value"}:
            return scaled["value"]
        if family not in ("normal", "lognormal") or set(entry) - {"sd", "cv"} != {"mean"}:
            return None
        spread = scaled.get("sd") or f"{number(100 * entry.get('cv', 0))}%"
        is_usual = (family == "lognormal") == self.parameter.positive
        return f"{'' if is_usual else f'{family} '}{scaled['mean']} ± {spread}"
