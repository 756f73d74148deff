"""Units as engineers spell them, and the unit that an implausible value was likely meant in."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.parameter import Parameter

_WORDS = {
    "day": ("d", "days", "dag", "dagen", "etmaal", "etm"),
    "h": ("hour", "hours", "hr", "u", "uur", "uren"),
    "s": ("sec", "second", "seconds", "seconde", "seconden"),
    "year": ("years", "yr", "y", "a", "j", "jaar", "jaren", "jr"),
    "century": ("eeuw", "eeuwen", "centuries", "100year", "100years", "100jaar"),
    "month": ("months", "maand", "maanden"),
    "min": ("minute", "minutes", "minuut", "minuten"),
    "cm": ("centimetre", "centimetres", "centimeter", "centimeters"),
    "mm": ("millimetre", "millimetres", "millimeter", "millimeters"),
    "dm": ("decimetre", "decimeter"),
    "km": ("kilometre", "kilometres", "kilometer", "kilometers"),
    "ft": ("foot", "feet", "voet"),
    "us-ft": ("ussurveyfoot", "ftus", "foot_us"),
    "kn": ("kt", "kts", "knot", "knots", "knoop", "knopen"),
    "%": ("procent", "procenten", "percent", "pct"),
    "‰": ("promille", "permille", "permil"),
    "week": ("weeks", "weken"),
    "decade": ("decennium", "decades", "10jaar"),
    "millennium": ("1000jaar", "1000years"),
    "1": ("", "-", "keer", "x", "times", "maal"),
    "m": ("metre", "metres", "meter", "meters", "m1"),
    "um": ("μm", "mu", "micron", "micrometer", "micrometre"),
    "°": ("o", "deg", "degree", "degrees", "graden"),
}
_SPELLINGS = {spelling: word for word, spellings in _WORDS.items() for spelling in spellings}
_SAME = {"m2/s": "m3/s/m", "m3/m/s": "m3/s/m", "1": "-", "year-1": "1/year", "jaar-1": "1/year"}
_DATUMS = r"(n\.?a\.?p\.?|taw|nhn|msl)"
_DATUM = re.compile(
    rf"[\s,]*(\+|t\.?o\.?v\.?|boven|above)?\s*{_DATUMS}$|^{_DATUMS}\s*\+?\s*(?=[cdm]?m$)"
)
_IN_TABLES = (
    *("year", "century", "1/year", "1/century", "%", "%/year", "‰", "min", "dm", "hm", "us-ft"),
    *("m/s", "km/h", "kn", "bft", "beaufort", "m3/s", "l/s"),
    *("week", "month", "decade", "1/decade", "1/millennium"),
)


def unit_factor(unit: object, parameter: Parameter) -> float:
    """What turns a value in `unit` into the parameter's own. Raises ValueError."""
    return factor_among(unit, {parameter.unit: 1.0, **parameter.other_units}, parameter.name)


def factor_among(unit: object, factors: Mapping[str, float], name: str) -> float:
    """The factor of this unit, however it is spelt. Raises ValueError."""
    if isinstance(unit, str):
        # A datum alone, as in 'level (NAP)', stands for metres above it.
        wanted = plain_unit(unit) or ("m" if unit.strip() else "-")
        for known, factor in factors.items():
            if (plain_unit(known) or "-") == wanted:
                return factor
    choices = ", ".join(filter(None, factors))
    raise ValueError(f"'{unit}' is not a unit of {name}; it takes {choices}.")


@lru_cache(maxsize=1024)
def plain_unit(unit: str) -> str:
    """One spelling for µm and um, m³ and m3, m/d and m/dag, m and m+NAP."""
    text = unicodedata.normalize("NFKC", unit).strip().lower().replace("−", "-")
    text = _DATUM.sub("", re.sub(r"^in\s+", "", text))
    text = re.sub(r"[\s^·*]", "", re.sub(r"\bper\b(?! ?(cent|mille?)$)", "/", text))
    if not text:
        return ""
    text = "/".join(_SPELLINGS.get(part.rstrip("."), part) for part in text.split("/"))
    return _SAME.get(text, text)


def stated_datum(unit: str) -> str:
    """NAP, from 'm +NAP'."""
    named = re.search(_DATUMS, unit.lower())
    return named[0].replace(".", "").upper() if named else ""


def is_unit(text: str) -> bool:
    """Single letters that are more often names, such as x and y, do not count."""
    return text.lower() not in ("1", "x", "y", "a", "j", "u") and plain_unit(text) in _known_units()


@cache
def _known_units() -> set[str]:
    units = (unit for each in CATALOGUE.values() for unit in (each.unit, *each.other_units))
    return {*_IN_TABLES, *map(plain_unit, units)}


def likely_units(typed: float, parameter: Parameter) -> list[str]:
    """The units in which this number would be plausible."""
    low, high = parameter.plausible
    names: dict[float, str] = {}
    for name, factor in {parameter.unit: 1.0, **parameter.other_units}.items():
        if low <= typed * factor <= high:
            names.setdefault(factor, name)
    return list(names.values())


METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "dm": 0.1, "ft": 0.3048, "us-ft": 1200 / 3937}
