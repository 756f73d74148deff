"""Units as engineers spell them, and the unit that an implausible value was likely meant in."""

import re
import unicodedata
from functools import cache, lru_cache

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.parameter import Parameter

_WORDS = {
    "day": ("d", "days", "dag", "dagen", "etmaal"),
    "h": ("hour", "hours", "hr", "uur", "uren"),
    "s": ("sec", "second", "seconds"),
    "year": ("years", "yr", "jaar", "jr"),
    "m": ("metre", "metres", "meter", "meters", "m1"),
    "um": ("μm", "mu", "micron", "micrometer", "micrometre"),
    "°": ("o", "deg", "degree", "degrees", "graden"),
}
_SPELLINGS = {spelling: word for word, spellings in _WORDS.items() for spelling in spellings}
_SAME = {"m2/s": "m3/s/m", "m3/m/s": "m3/s/m", "/km/year": "1/km/year", "1": "-"}
_DATUM = re.compile(r"(?<=m)\s*(\+|t\.?o\.?v\.?)?\s*(nap|taw|nhn|msl)$|^nap\s*\+?\s*(?=c?m$)")


def unit_factor(unit: object, parameter: Parameter) -> float:
    """What turns a value in `unit` into the parameter's own. Raises ValueError."""
    factors = {parameter.unit: 1.0, **parameter.other_units}
    for name, factor in factors.items():
        if isinstance(unit, str) and plain_unit(name) == plain_unit(unit):
            return factor
    raise ValueError(f"'{unit}' is not a unit of {parameter.name}; it takes {', '.join(factors)}.")


@lru_cache(maxsize=1024)
def plain_unit(unit: str) -> str:
    """One spelling for µm and um, m³ and m3, m/d and m/dag, m and m+NAP."""
    text = _DATUM.sub("", unicodedata.normalize("NFKC", unit).strip().lower())
    text = re.sub(r"[\s^·*]", "", re.sub(r"\bper\b", "/", text))
    text = "/".join(_SPELLINGS.get(part, part) for part in text.split("/"))
    return _SAME.get(text, text)


def is_unit(text: str) -> bool:
    return text != "1" and plain_unit(text) in _known_units()


@cache
def _known_units() -> set[str]:
    units = (unit for each in CATALOGUE.values() for unit in (each.unit, *each.other_units))
    return {"year", "1/year", "/year", *map(plain_unit, units)}


def likely_units(typed: float, parameter: Parameter) -> list[str]:
    """The units in which this number would be plausible."""
    low, high = parameter.plausible
    names: dict[float, str] = {}
    for name, factor in {parameter.unit: 1.0, **parameter.other_units}.items():
        if low <= typed * factor <= high:
            names.setdefault(factor, name)
    return list(names.values())


METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "us-ft": 1200 / 3937}
