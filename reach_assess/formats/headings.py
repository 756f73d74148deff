"""What the heading of a column says: a name, and perhaps a unit."""

import re
import unicodedata
from functools import lru_cache

from reach_assess.formats.units import is_unit

_BRACKETS = re.compile(r"[(\[（]([^)\]）]*)[)\]）]")
_WORD_BREAK = re.compile(r"[\s,_]+(?:in[\s_]+)?", re.I)
_RATE_OR_SCALE = re.compile(r"per \d* ?[a-z]+|[x×*] ?1[0e].*|10\^.*", re.I)
_SLASH_SPELT_OUT = re.compile(r"^(m3?)_(s|d|dag|day)$", re.I)
# After a name these more often stand for something else: mu for a mean, h for a level.
_NO_UNIT_WITHOUT_BRACKETS = {"-", "d", "h", "s", "o", "u", "mu", "min", "nap", "m1", "n"}
_RARITY = r"[\s_]*\w*(kans|freq|probab|exceed)"
_IMPLIED_UNITS = (
    (r"(?<![a-z])(ln|log(10)?)[\s_]", "logarithm"),
    (rf"(dagelijkse?|daily){_RARITY}|dag(kans|freq)", "1/day"),
    (rf"(maandelijkse?|monthly){_RARITY}|maand(kans|freq)", "1/month"),
    ("%|percentage", "%"),
    ("‰", "‰"),
)
"""Words anywhere in a heading that change what its numbers mean."""


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """A heading without brackets, case and accents: ' X-Coördinaat [m]' is 'x_coordinaat'."""
    letters = unicodedata.normalize("NFKD", _BRACKETS.sub(" ", heading).casefold())
    return "_".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))


def heading_keys(heading: str) -> tuple[str, str]:
    """Its key, and that key without a unit at its end: 'peil in cm' also goes by 'peil'."""
    return heading_key(heading), heading_key(_split_ending(heading)[0])


@lru_cache(maxsize=4096)
def heading_unit(heading: str) -> str:
    """What stands in brackets, understood or not; or else a known unit at the heading's end."""
    if bracketed := [text.strip() for text in _BRACKETS.findall(heading)]:
        return next(filter(is_unit, bracketed), bracketed[0])
    # A closing _m is part of names such as start_m, and metres need no converting.
    return "" if heading.lower().endswith("_m") else _split_ending(heading)[1]


def is_only_unit(cell: str) -> bool:
    return bool(_BRACKETS.fullmatch(cell)) or is_unit(cell)


def with_unit(heading: str, unit: str) -> str:
    return heading if unit in ("", "-") else f"{heading} ({unit})"


@lru_cache(maxsize=4096)
def _split_ending(heading: str) -> tuple[str, str]:
    heading = _BRACKETS.sub(" ", heading).strip()
    for gap in _WORD_BREAK.finditer(heading):
        ending = _SLASH_SPELT_OUT.sub(r"\1/\2", heading[gap.end() :]).replace("_", " ")
        is_known = is_unit(ending) and ending.lower() not in _NO_UNIT_WITHOUT_BRACKETS
        is_period = "in" in gap[0].lower() and re.fullmatch(r"\d+ [a-z]+", ending, re.I)
        if gap.start() and (is_known or is_period or _RATE_OR_SCALE.fullmatch(ending)):
            return heading[: gap.start()], ending
    name, slash, period = heading.rpartition("/")
    if slash and is_unit(f"1/{period}"):
        return name, f"1/{period}"
    implied = (unit for words, unit in _IMPLIED_UNITS if re.search(words, heading, re.I))
    return heading, next(implied, "")
