"""The cover layer at the exit, and the head that lifts it."""

from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import WATER_UNIT_WEIGHT
from reach_assess.mechanisms.draw import Draw


@dataclass(frozen=True)
class Cover:
    thickness: Metres
    unit_weight: Array


def critical_uplift_head(cover: Cover) -> Metres:
    """Head under the cover layer, above the exit level, that lifts the layer."""
    submerged_weight = cover.unit_weight - WATER_UNIT_WEIGHT
    return cover.thickness * submerged_weight / WATER_UNIT_WEIGHT


def cover_at_exit(draw: Draw) -> Cover:
    if "cover_thickness" in draw:
        return Cover(draw.cover_thickness, draw.cover_unit_weight)
    return Cover(np.maximum(draw.exit_level - draw.aquifer_top, 0), draw.cover_unit_weight)


def exit_head(draw: Draw) -> Metres:
    return np.maximum(draw.polder_level, draw.exit_level)


def sand_depth(draw: Draw) -> Metres:
    """From the ground down to the middle of the sand."""
    return cover_at_exit(draw).thickness + draw.aquifer_thickness / 2
