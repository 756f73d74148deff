"""Distances across the dike, from its geometry parameters."""

from collections.abc import Collection

from reach_assess.arrays import Metres
from reach_assess.mechanisms.draw import Draw

OUTER_SIDE = ("outer_height", "outer_slope", "outer_berm_width")
INNER_SIDE = ("dike_height", "inner_slope", "inner_berm_width")
BASE = (*OUTER_SIDE, "crest_width", *INNER_SIDE)

IMPLIED_BY = {
    "outer_height": "dike_height",
    "outer_berm_width": "outer_slope",
    "inner_berm_width": "inner_slope",
}
"""Where nothing was measured, a given height holds for both sides, and a slope has no berm."""


def outer_side_width(draw: Draw) -> Metres:
    return draw.outer_height * draw.outer_slope + draw.outer_berm_width


def inner_side_width(draw: Draw) -> Metres:
    return draw.dike_height * draw.inner_slope + draw.inner_berm_width


def base_width(draw: Draw) -> Metres:
    """Outer toe to inner toe."""
    return outer_side_width(draw) + draw.crest_width + inner_side_width(draw)


def seepage_length_parameters(given: Collection[str]) -> tuple[str, ...]:
    if "seepage_length" in given:
        return ("seepage_length",)
    return ("entry_distance", *BASE, "exit_distance")


def seepage_length(draw: Draw) -> Metres:
    """Entry point to exit point."""
    if "seepage_length" in draw:
        return draw.seepage_length
    return draw.entry_distance + base_width(draw) + draw.exit_distance
