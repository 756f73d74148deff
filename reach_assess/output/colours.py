"""The classes and colours of every map, in QGIS and on paper alike.

Blue is safe and orange-red is not, which holds up under the common forms of colour blindness. What
lacks data is dark grey and dashed, so that it differs from a pass in black and white too.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise

from reach_assess.schema import Column
from reach_assess.standards import categories

SAFE = "#0072b2"
UNSAFE = "#d55e00"
UNKNOWN = "#404040"
NEUTRAL = "#c8c8c8"
PLAIN = "#332288"
"""For what judges nothing."""

# Okabe and Ito's set, then Tol's muted one. The colour of a pass comes late: these judge nothing.
_DISTINCT = (
    *("#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#332288", "#f0e442"),
    *("#882255", "#999933", UNSAFE, SAFE, "#44aa99", "#aa4499"),
)
CURVES = ("#009e73", "#cc79a7", "#e69f00", PLAIN, "#999933", "#882255")
"""For lines in a chart, beside the colours of water, earth and verdicts."""
# From ColorBrewer's RdYlBu, safest first, without the pale middle that vanishes on a white map.
_BLUES = ("#313695", "#4575b4", "#74add1", "#abd9e9")
_REDS = ("#fdae61", "#f46d43", "#a50026")
_VIRIDIS = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154")
_PROBABILITY_BREAKS = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
_PROBABILITY_COLOURS = ("#fee391", "#fec44f", "#fe9929", "#ec7014", "#cc4c02", "#993404", "#4d1c04")


@dataclass(frozen=True)
class Swatch:
    """One class of a text column."""

    value: str
    colour: str
    dashed: bool = False
    heavy: bool = False


@dataclass(frozen=True)
class Band:
    """The numbers above `lower`, up to and including `upper`."""

    lower: float
    upper: float
    colour: str

    @property
    def label(self) -> str:
        if math.isinf(self.lower):
            return "all" if math.isinf(self.upper) else f"≤ {self.upper:g}"
        return f"> {self.lower:g}" if math.isinf(self.upper) else f"{self.lower:g} – {self.upper:g}"


def _scale(names: Sequence[str], meeting: int) -> tuple[Swatch, ...]:
    """A ranked set of classes, of which the first `meeting` are shown as safe."""
    blues = _BLUES[:meeting]
    reds = _REDS[-(len(names) - meeting) :]
    return tuple(
        Swatch(name, colour, heavy=colour in reds)
        for name, colour in zip(names, (*blues, *reds), strict=True)
    )


NO_DATA = Swatch("no_data", UNKNOWN, dashed=True)
VERDICTS = (
    Swatch("pass", SAFE),
    Swatch("fail", UNSAFE, heavy=True),
    Swatch("not_applicable", NEUTRAL),
    NO_DATA,
)
STATUSES = (
    VERDICTS[0],
    VERDICTS[1],
    Swatch("fails_on_assumption", "#f0b000", heavy=True),
    Swatch("undecided", "#882299", heavy=True),
    Swatch("not_assessed", UNKNOWN, dashed=True),
    VERDICTS[2],
)
_EFFECTS = (STATUSES[3], STATUSES[2], Swatch("confirmed", "#009e73"))
BOILS = (
    Swatch("explained", "#009e73"),
    Swatch("unexplained", "#e7298a", heavy=True),
    Swatch("seepage_only", "#56b4e9"),
    STATUSES[4],
)
CHANGES = (
    Swatch("now_fails", _REDS[2], heavy=True),
    Swatch("worse", _REDS[0]),
    Swatch("same", NEUTRAL),
    Swatch("better", _BLUES[2]),
    Swatch("now_passes", _BLUES[0], heavy=True),
    Swatch("now_assessed", "#009e73"),
    Swatch("now_no_data", "#cc79a7", dashed=True),
    NO_DATA,
)
_CATEGORY_SCALES = (
    _scale(categories.SECTION_CATEGORIES_2023, 4),
    _scale(categories.SECTION_CATEGORIES_2017, 3),
    _scale(categories.MECHANISM_CATEGORIES_2017, 3),
)
_GRADES = _scale(categories.GRADES, 3)


def swatches(column: str, values: Iterable[str]) -> tuple[Swatch, ...]:
    """The classes of a text column: its whole fixed scale if it has one, and all of `values`."""
    present = set(values)
    fixed = _fixed_scale(column, present)
    rest = sorted(present - {swatch.value for swatch in fixed})
    free = [colour for colour in _DISTINCT if not fixed or colour != SAFE]
    special = {swatch.value: swatch for swatch in VERDICTS[2:]}
    return fixed + tuple(
        special.get(value, Swatch(value, colour))
        for value, colour in zip(rest, cycle(free), strict=False)
    )


def _fixed_scale(column: str, present: set[str]) -> tuple[Swatch, ...]:
    words = column.split("_")
    if "verdict" in words:
        return VERDICTS
    if column in ("status", "effect"):
        return STATUSES if column == "status" else _EFFECTS
    if column == "agreement":
        return BOILS
    if "grade" in words:
        return _GRADES
    if "category" in words:
        return max(_CATEGORY_SCALES, key=lambda scale: sum(s.value in present for s in scale))
    if column == "change":
        return CHANGES
    return (Swatch("good", SAFE),) if column == "quality" else ()


def bands(column: Column, lowest: float, highest: float) -> tuple[Band, ...]:
    """Classes that cover every number. Probabilities always get the same, so maps compare."""
    if column.kind == "probability":
        breaks: Sequence[float] = _PROBABILITY_BREAKS
        colours: Sequence[str] = _PROBABILITY_COLOURS
    else:
        breaks = _round_breaks(lowest, highest, len(_VIRIDIS))
        last = len(_VIRIDIS) - 1
        colours = [_VIRIDIS[round(i * last / max(len(breaks), 1))] for i in range(len(breaks) + 1)]
    edges = pairwise((-math.inf, *breaks, math.inf))
    return tuple(Band(*edge, colour) for edge, colour in zip(edges, colours, strict=True))


def _round_breaks(lowest: float, highest: float, classes: int) -> list[float]:
    if not lowest < highest:
        return []
    least_step = (highest - lowest) / (classes - 1)
    decade = 10.0 ** math.floor(math.log10(least_step))
    step = next(f * decade for f in (1, 2, 5, 10, 20) if f * decade >= least_step)
    first = math.ceil(lowest / step)
    breaks = (float(f"{(first + i) * step:.12g}") for i in range(classes - 1))
    return [value for value in breaks if value < highest]


SOILS = ("#d9c89e", "#a8b58a", "#b99a7b", "#f0dd8a", "#9db8b2", "#c9b1bd", "#8f8672", "#e3b98b")
"""For layers that bring no colour of their own."""
