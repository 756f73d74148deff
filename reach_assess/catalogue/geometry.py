"""The shape of the dike, which the terrain supplies unless the user gives it."""

from dataclasses import replace

from reach_assess.catalogue.parameter import LENGTH_UNITS, NOT_NEGATIVE, Parameter
from reach_assess.reliability.distributions import Constant

LEVELS = (-150.0, 3000.0)


def _measured(name: str, meaning: str, dutch: str, low: float, high: float) -> Parameter:
    """A length or level in metres."""
    return Parameter(
        name,
        "m",
        meaning,
        dutch,
        (low, high),
        other_units=LENGTH_UNITS,
        physical=NOT_NEGATIVE if low >= 0 else (-1e4, 1e4),
        measured=True,
        correlation_length=300,
    )


def _slope(name: str, meaning: str, dutch: str) -> Parameter:
    return Parameter(
        name, "-", meaning, dutch, (0.5, 60), physical=(0.05, 1e3), measured=True,
        correlation_length=150,
    )  # fmt: skip


PARAMETERS = (
    _measured("crest_level", "Level of the crest", "Kruinhoogte", *LEVELS),
    _measured("crest_width", "Outer crest to inner crest", "Kruinbreedte", 0, 200),
    _measured("dike_height", "Crest above the inner toe", "Dijkhoogte", 0.1, 40),
    _measured(
        "outer_height",
        "Crest above the outer toe; a given `dike_height` stands in where this is not measured",
        "Hoogte boven de buitenteen",
        0.1,
        50,
    ),
    _slope("outer_slope", "Cotangent of the outer slope: 3 for 1:3", "Buitentalud"),
    _slope("inner_slope", "Cotangent of the inner slope: 3 for 1:3", "Binnentalud"),
    _measured(
        "outer_berm_width",
        "Width that berms add to the outer side; 0 with a given `outer_slope`, if not measured",
        "Breedte buitenberm",
        0,
        200,
    ),
    _measured(
        "inner_berm_width",
        "Width that berms add to the inner side; 0 with a given `inner_slope`, if not measured",
        "Breedte binnenberm",
        0,
        300,
    ),
    replace(
        _measured("entry_distance", "Outer toe to the entry point", "Afstand intredepunt", 0, 3000),
        default=Constant(0.0),
        source="safe side: water enters at the outer toe",
        correlation_length=3000,
    ),
    replace(
        _measured("exit_distance", "Inner toe to the exit point", "Afstand uittredepunt", 0, 1000),
        default=Constant(0.0),
        source="safe side: water leaves at the inner toe",
    ),
    _measured("exit_level", "Ground level at the exit point", "Maaiveld uittredepunt", *LEVELS),
    Parameter(
        "seepage_length",
        "m",
        "Entry point to exit point; follows from the profile unless given",
        "Kwelweglengte",
        (1, 5000),
        other_units=LENGTH_UNITS,
        physical=(0.1, 1e5),
        correlation_length=3000,
    ),
    _measured("foreland_width", "Outer toe to the channel edge", "Voorlandbreedte", 0, 5000),
    _measured("channel_depth", "Channel edge above the channel bed", "Geuldiepte", 0, 80),
    _slope("channel_slope", "Cotangent of the underwater slope", "Onderwatertalud"),
)
