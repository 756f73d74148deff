"""Numbers such as 3.000 in the project file, which TOML reads as three."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reach_assess.formats.numbers import doubtful_mark, mark_among_large
from reach_assess.formats.text import read_toml
from reach_assess.problems import Problems

_NEVER_DECIMALS = {"signal", "lower_limit", "trajectory_length", "damage", "max_samples"}
_OFTEN_THOUSANDS = re.compile(
    r".*(length|distance|search|fetch|chainage|period|life|trials)|b|start|cut_off_wall|toe_drain"
)
_DISCHARGE_KEYS = ("values", "location", "scale", "mean", "sd", "min", "max", "shift")


class _TypedFloat(float):
    text: str


def read_project_file(file: Path, problems: Problems) -> dict[str, Any]:
    """The document, with each point taken as its key demands. Raises InputError."""
    return _Settler(file, problems).value(read_toml(file, _keep_text), (), is_thousands=False)


def _keep_text(text: str) -> float:
    number = _TypedFloat(text)
    number.text = text
    return number


@dataclass(frozen=True)
class _Settler:
    file: Path
    problems: Problems

    def value(self, value: Any, keys: tuple[str, ...], is_thousands: bool) -> Any:
        if isinstance(value, dict):
            discharges = [value[key] for key in _DISCHARGE_KEYS if key in value]
            grouped = keys[-1:] == ("discharge",) and self._has_thousands(discharges, keys)
            return {
                key: self.value(
                    item,
                    (*keys, key),
                    is_thousands or key in _NEVER_DECIMALS or (grouped and key in _DISCHARGE_KEYS),
                )
                for key, item in value.items()
            }
        if isinstance(value, list):
            if keys[-1] == "return_periods":
                is_thousands = self._has_thousands(value, keys)
            return [self.value(item, keys, is_thousands) for item in value]
        if not doubtful_mark(text := _text(value)):
            return float(value) if isinstance(value, float) else value
        whole = text.replace(".", "")
        if is_thousands:
            return int(whole)
        if isinstance(value, str):
            return value
        name = keys[-2] if keys[-1] in ("mean", "value") and len(keys) > 1 else keys[-1]
        if text.endswith("00") and _OFTEN_THOUSANDS.fullmatch(name):
            mend = f"Write {whole} if the point marks thousands."
            self.problems.warn(self.file, _place(keys), f"{text} is read as {value:g}.", mend)
        return float(value)

    def _has_thousands(self, values: list[Any], keys: tuple[str, ...]) -> bool:
        """Of numbers of one kind. It is an error if they do not show it."""
        flat = [item for each in values for item in (each if isinstance(each, list) else [each])]
        texts = [_text(item) for item in flat]
        doubtful = [text for text in texts if doubtful_mark(text) == "."]
        if doubtful and (mark := mark_among_large(texts)):
            return mark == ","
        if keys[-1] == "return_periods":  # 1.582 years is a usual one.
            doubtful = [text for text in doubtful if text.endswith("0")]
        for text in doubtful[:1]:
            mend = f"Write {text.replace('.', '')} if the point marks thousands, or else {text}0."
            self.problems.error(self.file, _place(keys), f"{text} can be read in two ways.", mend)
        return False


def _text(value: Any) -> str:
    text = value.text if isinstance(value, _TypedFloat) else str(value)
    return "" if "," in text else text


def _place(keys: tuple[str, ...]) -> str:
    return f"[{keys[0]}] {'.'.join(keys[1:])}".strip()
