"""Words and numbers in English or Dutch."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from reach_assess.schema import Column, Layer
from reach_assess.translation.spoken import dutch, is_dutch

MISSING = "–"
_PLAIN_ABOVE, _SMALLEST_SHOWN = 0.1, 1e-9
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SWAPPED_SEPARATORS = str.maketrans(".,", ",.")


def is_missing(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


def power_of_ten(exponent: int) -> str:
    return "1" if exponent == 0 else f"10{str(exponent).translate(_SUPERSCRIPTS)}"


@dataclass(frozen=True)
class Language:
    code: Literal["en", "nl"] = "en"

    @classmethod
    def spoken(cls) -> "Language":
        return cls("nl" if is_dutch() else "en")

    def text(self, english: str) -> str:
        """A finished text, such as a note."""
        return dutch().text(english) if self.code == "nl" else english

    def say(self, phrase: str, **fields: object) -> str:
        text = dutch().phrase(phrase) if self.code == "nl" else phrase
        return text.format(**fields) if fields else text

    def word(self, code: Any) -> str:
        """A coded value, such as `no_data`."""
        return MISSING if is_missing(code) else self.say(str(code).replace("_", " "))

    def label(self, declared: Column | Layer) -> str:
        return (self.code == "nl" and declared.dutch_label) or declared.label

    def number(self, value: Any, decimals: int | None = None) -> str:
        """Without `decimals`: three significant digits, and levels to the centimetre."""
        if is_missing(value):
            return MISSING
        size = abs(value)
        if math.isinf(size):
            return "∞" if value > 0 else "−∞"
        if decimals is None and 0 < size < 1e-3:
            return self._scientific(value, 2)
        if decimals is None and size < 1:
            return self.localised(f"{value + 0.0:.3g}")
        if decimals is None:
            decimals = 0 if size >= 1000 or value == round(value) else 2
        return self.localised(f"{value:.{decimals}f}")

    def probability(self, value: Any) -> str:
        """As the law writes a norm, to two digits, and as the plugin does: 1/12,000."""
        if is_missing(value) or value == 0 or not math.isfinite(value):
            return self.number(value)
        if not 0 < value <= _PLAIN_ABOVE:
            return self.localised(f"{value:.2g}")
        if value < _SMALLEST_SHOWN:
            return f"< {self.frequency(_SMALLEST_SHOWN)}"
        return self.frequency(1 / float(f"{1 / value:.2g}"))

    def ratio(self, value: Any) -> str:
        """A probability over its target. What exceeds the target is never shown as 1."""
        if is_missing(value):
            return MISSING
        if value < 0.001:
            return f"< {self.number(0.001)}"
        if 1 < value < 1.005:
            return "> 1"
        return self.number(value, 3 if value < 0.1 else 2 if value < 10 else 0)

    def frequency(self, value: Any) -> str:
        """A norm, as the law writes it: 1/10,000."""
        if is_missing(value) or not value > 0:
            return MISSING
        return self.localised(f"1/{1 / value:,.0f}")

    def percent(self, share: Any) -> str:
        """Never 100 % for nearly all, nor 0 % for a little."""
        if is_missing(share):
            return MISSING
        if 0.995 <= share < 1 - 1e-9:
            return "> 99 %"
        return "< 1 %" if 0 < share < 0.005 else f"{self.number(100 * share, 0)} %"

    def kilometres(self, metres: float) -> str:
        return self.number(metres / 1000, 3 if 0 < metres < 10 else 2)

    def value(self, column: Column, value: Any) -> str:
        if is_missing(value):
            return MISSING
        if column.kind == "flag":
            return self.say("yes" if value else "no")
        if column.kind == "probability":
            return self.probability(value)
        return self.number(value) if column.kind == "real" else str(value)

    def _scientific(self, value: float, decimals: int) -> str:
        mantissa, exponent = f"{value:.{decimals}e}".split("e")
        return f"{self.localised(mantissa)}·{power_of_ten(int(exponent))}"

    def localised(self, text: str) -> str:
        return (text.translate(_SWAPPED_SEPARATORS) if self.code == "nl" else text).replace(
            "-", "−"
        )
