"""The dimension that each mechanism's deficit is measured in."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from reach_assess.schema import Column

_ZERO_OR_NULL = "0 where the section passes; null without data, or where no size is enough."


@dataclass(frozen=True)
class Dimension:
    column: Column
    parameters: tuple[str, ...]
    """These all grow, as far as a mechanism reads them."""
    first_step: float
    most: float
    out_of_reach: str

    def grows(self, values: Collection[str]) -> list[str]:
        # A given path already holds the berm, which a slide's case reads beside it.
        names = ("seepage_length",) if "seepage_length" in values else self.parameters
        return [name for name in names if name in values]


_PATH = Dimension(
    Column(
        "seepage_length_deficit",
        "real",
        "Seepage length lacking (m)",
        "Kwelweglengtetekort (m)",
        f"To add to the path, on the land side, for every profile to pass. {_ZERO_OR_NULL}",
    ),
    ("inner_berm_width",),
    30.0,
    1000.0,
    "Not even 1000 m more seepage path meets the target.",
)
_CREST = Dimension(
    Column(
        "crest_deficit",
        "real",
        "Crest height lacking (m)",
        "Hoogtetekort (m)",
        f"To add to the crest, at the same slopes, for every profile to pass. {_ZERO_OR_NULL}",
    ),
    ("crest_level", "outer_height", "dike_height"),
    0.5,
    10.0,
    "Not even a crest that is 10 m higher meets the target.",
)
_INNER_SLOPE = Dimension(
    Column(
        "inner_slope_deficit",
        "real",
        "Inner slope lacking",
        "Tekort binnentalud",
        f"To add to the cotangent for every profile to pass: 1 makes 1:3 of 1:2. {_ZERO_OR_NULL}",
    ),
    ("inner_slope", "inner_toe_slope"),
    0.5,
    15.0,
    "No flatter inner slope meets the target.",
)
BERM = Dimension(
    Column(
        "berm_deficit",
        "real",
        "Berm lacking (m)",
        "Bermtekort (m)",
        f"The measure `berm_width` with which every profile passes. {_ZERO_OR_NULL}",
    ),
    (),
    6.0,
    60.0,
    "No inner berm of up to 60 m meets the target.",
)

DIMENSIONS: Mapping[str, Dimension] = {
    "piping": _PATH,
    "overflow": _CREST,
    "overtopping": _CREST,
    "micro_instability": _INNER_SLOPE,
    "slope_stability": BERM,
}

FORELAND_DEFICIT = Column(
    "foreland_deficit",
    "real",
    "Foreland lacking (m)",
    "Voorlandtekort (m)",
    f"To add to the foreland's width for level 1 to pass. {_ZERO_OR_NULL}",
)


def deficit_columns_of(mechanism: str) -> tuple[Column, ...]:
    return (DIMENSIONS[mechanism].column,) if mechanism in DIMENSIONS else ()
