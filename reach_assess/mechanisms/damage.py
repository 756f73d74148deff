"""The profile that a flow slide leaves (Van der Krogt, Van den Ham and Kok, Figures 1 to 4).

This is the only way in which slides reach a mechanism.
"""

from collections.abc import Collection

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.shape import INNER_SIDE, OUTER_SIDE, outer_side_width, seepage_length

_SHORTEST_PATH = 0.1
"""Metres. Keeps the erosion rules defined once a slide has taken the whole seepage path."""

_STEEP_SCARP = 1.5
"""Cotangent of a scar of unknown shape: as steep as sand stands under water."""
_BOTTOMLESS = 100.0

SCAR = ("channel_depth", "scarp_height_ratio", "scarp_slope", "residual_slope")
"""What gives the scar its depth. Without a channel depth it is steep and bottomless."""


def damage_parameters(reads: Collection[str], has_channel: bool) -> tuple[str, ...]:
    """What `damaged` needs besides the length, in front of a mechanism that reads these."""
    names = ["foreland_width"]
    if _reads_path(reads):
        names.append("entry_distance")
    if "crest_level" in reads or "core_permeability" in reads:
        names += [*OUTER_SIDE, "crest_width", *INNER_SIDE]
    if "outer_height" in reads and "crest_level" in reads and has_channel:
        names += SCAR
    return tuple(names)


def _reads_path(names: Collection[str]) -> bool:
    return "seepage_length" in names or "exit_distance" in names


def damaged(draw: Draw) -> Draw:
    """Cut the bank back by `retrogression_length`, counted from the channel edge.

    Adds `slide_reach`, how far the slide has passed the outer toe (negative if it stops short),
    `toe_scour`, how far the bed at the outer toe has dropped, and `crest_drop`. The dike's heights,
    widths and slopes keep their values, so that distances still count from the old toe, whose
    level is `crest_level + crest_drop − outer_height`.
    """
    reach = draw.retrogression_length - draw.foreland_width
    changes = {
        "slide_reach": reach,
        "foreland_width": np.maximum(-reach, 0),
        "toe_scour": scar_depth(draw, reach),
    }
    if _reads_path(draw.values):
        # The scar bares the sand, so the path starts there, however far out it started before.
        lost = np.maximum(reach + draw.entry_distance, 0)
        changes["seepage_length"] = np.maximum(seepage_length(draw) - lost, _SHORTEST_PATH)
        changes["entry_distance"] = np.maximum(draw.entry_distance - lost, 0)
    if "crest_level" in draw:
        past_inner_crest = reach - outer_side_width(draw) - draw.crest_width
        drop = np.clip(past_inner_crest / draw.inner_slope, 0, draw.dike_height)
        changes["crest_level"] = draw.crest_level - drop
        changes["crest_drop"] = drop
    return draw.replace(**changes)


def scar_shape(draw: Draw) -> tuple[Array, Metres, Array, Metres]:
    """The scarp's slope and height, the slope below it, and the depth at which the scar ends."""
    if "scarp_slope" not in draw:
        steep, bottomless = np.asarray(_STEEP_SCARP), np.asarray(_BOTTOMLESS)
        return steep, bottomless, steep, bottomless
    depth = draw.channel_depth
    return draw.scarp_slope, draw.scarp_height_ratio * depth, draw.residual_slope, depth


def scar_depth(draw: Draw, distance: Metres) -> Metres:
    """Depth of the scar below the foreland, at a distance waterward of where the slide stopped."""
    scarp_slope, scarp_height, residual_slope, deepest = scar_shape(draw)
    distance = np.maximum(distance, 0)
    beyond_scarp = np.maximum(distance - scarp_height * scarp_slope, 0)
    depth = np.minimum(distance / scarp_slope, scarp_height) + beyond_scarp / residual_slope
    return np.minimum(depth, deepest)
