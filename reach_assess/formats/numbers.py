"""Numbers and probabilities as people type them. What can be read in two ways is refused."""

import math
import re
from numbers import Real
from typing import Literal, TypeAlias

DecimalMark: TypeAlias = Literal[".", ","]

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.I | re.A)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.A)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.A)
_RATIO = re.compile(r"([-+\d.,eE]+)\s*(?:/|:|\bop\b|\bin\b)\s*(.+)")
_PER_YEAR = re.compile(r"\s*(per |/)?\s*(years?|jaar|yr|jr)$", re.I)
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")


def parse_number(value: object, decimal: DecimalMark | None = None) -> float:
    """A finite number. `decimal` settles text such as 1.234. Raises ValueError with the cause."""
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number.")
    if value is None or (isinstance(value, str) and not value.strip()):
        raise ValueError("The number is missing.")
    if not isinstance(value, str | Real):
        raise ValueError(f"{value} is not a number.")
    try:
        number = _from_text(value, decimal) if isinstance(value, str) else float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"{value} is not a finite number.")
    return number


def parse_probability(
    value: object, *, return_period: bool = False, decimal: DecimalMark | None = None
) -> float:
    """A probability from 3.3e-4, "1/3000", "1:3.000" or "5%". Raises ValueError with the cause.

    With `return_period`, as for a norm, a plain number above 1 counts years.
    """
    if return_period and isinstance(value, str) and not _RATIO.fullmatch(_tidy(value)):
        value = _PER_YEAR.sub("", _tidy(value))
        if doubtful_mark(value):
            value = _whole_years(value)
    number = parse_ratio(value, decimal)
    if return_period and number > 1 and not re.search("[/:%]", str(value)):
        return 1 / number
    if not 0 <= number <= 1:
        raise ValueError(f"{value} is not a probability, which lies between 0 and 1.")
    return number


def parse_ratio(value: object, decimal: DecimalMark | None = None) -> float:
    """A number that may also be written as "1/3000" or "5%"."""
    if not isinstance(value, str):
        return parse_number(value)
    text = _PER_YEAR.sub("", _tidy(value)) or value
    if text.endswith("%"):
        return parse_number(text[:-1], decimal) / 100
    if not (ratio := _RATIO.fullmatch(text)):
        return parse_number(text, decimal)
    denominator = _whole_years(ratio[2])
    if denominator == 0:
        raise ValueError(f"'{value}' divides by zero.")
    return parse_number(ratio[1], decimal) / denominator


def is_number(text: str) -> bool:
    text = _tidy(text)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def doubtful_mark(text: str) -> str | None:
    """The point or comma of a number such as 1.234, which may as well mark thousands."""
    match = _TWO_READINGS.fullmatch(_tidy(text))
    return match[1] if match else None


def certain_mark(text: str) -> str | None:
    """The decimal mark of a number that can be read in one way only."""
    text = _tidy(text)
    if doubtful_mark(text):
        return None
    grouped = _GROUPED.fullmatch(text)
    if _PLAIN.fullmatch(text) or (grouped and grouped[3]):
        return next((character for character in reversed(text) if character in ".,"), None)
    return None


def _tidy(text: str) -> str:
    return text.translate(_TYPOGRAPHY).strip()


def _whole_years(text: str) -> float:
    """Nobody gives a return period to three decimals, so 3.000 is three thousand."""
    mark = doubtful_mark(text)
    return parse_number(text.replace(mark, "") if mark else text)


def _from_text(typed: str, decimal: DecimalMark | None) -> float:
    text = _tidy(typed)
    if mark := doubtful_mark(text):
        whole = text.replace(mark, "")
        if decimal is None:
            raise ValueError(
                f"'{text}' can be read in two ways: write {whole} if '{mark}' marks thousands, "
                f"or {text}0 if it is the decimal mark."
            )
        if mark != decimal:
            return float(whole)
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    raise ValueError(f"'{typed.strip()[:40]}' is not a number.")
