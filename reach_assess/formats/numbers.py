"""Numbers and probabilities as people type them. What can be read in two ways is refused."""

import math
import re
from collections.abc import Collection
from numbers import Real
from typing import Literal, TypeAlias

DecimalMark: TypeAlias = Literal[".", ","]

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.I | re.A)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.A)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.A)
_RATIO = re.compile(r"([-+\d.,eE]+)\s*(?:/|:|\bop\b|\bin\b)\s*(.+)")
_PER_YEAR = re.compile(r"\s*(per |/)?\s*(years?|jaar|yr|jr)$", re.I)
_TYPOGRAPHY = str.maketrans("−–\u00a0\u202f\u2009’", "--   '")

NO_VALUE_MARKS = (-99.0, -99.9, -99.99, 999.0, 999.9, 999.99)
"""What people type for a missing level, and that could still pass for one."""


class PointNumber(str):
    """A cell whose point is known to be a decimal point. It stays text, as it may be a name."""

    __slots__ = ()


class CommaNumber(str):
    """Likewise, with a decimal comma."""

    __slots__ = ()


class StoredPercentage(PointNumber):
    """A workbook's cell that shows 10% and holds 0.1."""

    __slots__ = ()


class PossiblePercentage(PointNumber):
    """A workbook's cell of 0.1, of which it is not known whether it shows 10%."""

    __slots__ = ()


def settled(cell: str, decimal: DecimalMark | None) -> str:
    """The same text, carrying the decimal mark of its table where it needs one."""
    if decimal is None or _own_mark(cell) or not doubtful_mark(cell):
        return cell
    return PointNumber(cell) if decimal == "." else CommaNumber(cell)


def in_unit(number: float, cell: object, unit: str, factor: float) -> float:
    """The number of a cell times the factor of its heading's unit. Raises ValueError.

    A cell that is a percentage itself has been divided by 100 already.
    """
    if not re.search("%|pro?cent|per ?cent$", unit.lower()):
        return number * factor
    if isinstance(cell, PossiblePercentage):
        raise ValueError(
            f"This format does not tell whether {cell} shows as {cell}% or {number:.0%}."
        )
    if isinstance(cell, StoredPercentage) or "%" in str(cell):
        return number * factor * 100
    return number * factor


def parse_number(value: object, decimal: DecimalMark | None = None) -> float:
    """A finite number. `decimal` settles text such as 1.234. Raises ValueError with the cause."""
    if isinstance(value, bool):
        raise ValueError(f"{str(value).lower()} is not a number.")
    if value is None or (isinstance(value, str) and not value.strip()):
        raise ValueError("The number is missing.")
    if not isinstance(value, str | Real):
        raise ValueError(f"{value} is not a number.")
    try:
        decimal = _own_mark(value) or decimal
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
    text, decimal = _PER_YEAR.sub("", _tidy(value)) or value, _own_mark(value) or decimal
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
    if grouped and grouped[2] in ".,":
        return "," if grouped[2] == "." else "."
    return None


def mark_among_large(cells: Collection[str]) -> DecimalMark | None:
    """The decimal mark of large numbers of one kind, where they show it themselves.

    Beside a bare 100, 1.000 is a thousand: what prints three decimals would have printed 100.000.
    """
    typed = [_tidy(cell) for cell in cells if not _own_mark(cell)]
    doubtful = [cell for cell in typed if doubtful_mark(cell)]
    if certain := {certain_mark(cell) for cell in typed} - {None}:
        return None if len(certain) > 1 else "." if "." in certain else ","
    bare = [int(cell) for cell in typed if cell.isascii() and cell.isdigit()]
    marks = {doubtful_mark(cell) for cell in doubtful}
    if not bare or len(marks) != 1:
        return None
    if any(cell.endswith("0") for cell in doubtful) or 100 <= min(bare) <= max(bare) < 1000:
        return "," if "." in marks else "."
    return None


def _own_mark(cell: object) -> DecimalMark | None:
    return "." if isinstance(cell, PointNumber) else "," if isinstance(cell, CommaNumber) else None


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
