"""Bishop's simplified method on one circle, compiled.

    F = Σ[(c·b + (W − u·b)·tan φ) / (cos α + sin α·tan φ / F)] / Σ W·sin α

Free water against the slope is taken out of both W and u, which is exact and saves its thrust.
NumPy is some thirty times slower here, as each sample has its own slices and its own root.
"""

import math
from typing import Any

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.base import WATER_UNIT_WEIGHT
from reach_assess.mechanisms.compiling import compiler
from reach_assess.mechanisms.slope_stability.model import (
    AQUIFER,
    CORE,
    COVER,
    INNER,
    SOFT_LAYER,
    Section,
)

compiled = compiler(error_model="numpy", fastmath={"reassoc", "contract", "arcp"})

SLICES = 40
# The numbers of a circle. REACH is that of the slide for which it was found, and from
# PLACE on come the three that put it on any profile.
CENTRE, HEIGHT, RADIUS, REACH, ENTRY, END, PLACE = range(7)
# The rows of the array that holds a circle's slices.
X, GROUND, BASE, SINE, COSINE, CORE_BASE, WEIGHT, COHESION, FRICTION, SAND_SHARE, STRENGTH = range(
    11
)
_LEAST_M_ALPHA = 0.2
"""Below this the method is known to overstate the strength of the slices at the exit."""


@compiled
def new_slices() -> Array:
    return np.empty((STRENGTH + 1, SLICES))


@compiled
def _tabulated(section: Section, x: float) -> float:
    place = min(max((x - section.start) / section.step, 0.0), len(section.levels) - 1.001)
    left = int(place)
    return section.levels[left] + (place - left) * (section.levels[left + 1] - section.levels[left])


@compiled
def intact_ground(section: Section, x: float) -> float:
    if not section.is_drawn:
        return _tabulated(section, x)
    if x >= section.inner_toe:
        return section.inner_toe_level - _tabulated(section, x - section.inner_toe)
    if x > section.inner_crest:
        down = (x - section.inner_crest) / (section.inner_toe - section.inner_crest)
        return section.crest_level - down * (section.crest_level - section.inner_toe_level)
    up = min(max(x / section.outer_crest, 0.0), 1.0)
    return section.outer_toe_level + up * (section.crest_level - section.outer_toe_level)


@compiled
def ground(section: Section, sample: Any, side: float, x: float) -> float:
    """With the scar of a flow slide, which only the outer slope feels."""
    level = intact_ground(section, x)
    if side == INNER or x >= sample.slide_reach:
        return level
    top = intact_ground(section, sample.slide_reach)
    scarp = top - (sample.slide_reach - x) / sample.scarp_slope
    hinge = section.outer_toe_level - sample.scarp_height
    if scarp < hinge:
        scarp = hinge - (hinge - scarp) * sample.scarp_slope / sample.residual_slope
    return min(level, max(scarp, section.outer_toe_level - sample.scar_depth))


@compiled
def cut_slices(
    section: Section, sample: Any, side: float, circle: Array, least_depth: float, slices: Array
) -> bool:
    """Fill in the slices' geometry. False for a circle that is no failure of the dike."""
    entry, end = circle[ENTRY], circle[END]
    toe_level = section.inner_toe_level if side == INNER else section.outer_toe_level
    if ground(section, sample, side, entry) < (toe_level + section.crest_level) / 2:
        return False
    deepest = 0.0
    rise = (section.inner_toe_level - section.outer_toe_level) / section.inner_toe
    for n in range(SLICES):
        x = entry + (n + 0.5) / SLICES * (end - entry)
        sine = side * (circle[CENTRE] - x) / circle[RADIUS]
        slices[X, n] = x
        slices[SINE, n], slices[COSINE, n] = sine, math.sqrt(1 - sine**2)
        slices[BASE, n] = circle[HEIGHT] - circle[RADIUS] * slices[COSINE, n]
        slices[GROUND, n] = max(ground(section, sample, side, x), slices[BASE, n])
        slices[CORE_BASE, n] = section.outer_toe_level + rise * min(max(x, 0.0), section.inner_toe)
        deepest = max(deepest, slices[GROUND, n] - slices[BASE, n])
    return deepest >= least_depth


@compiled
def _free_water(sample: Any, side: float) -> float:
    if not sample.wet:
        return -math.inf
    return sample.polder_level if side == INNER else sample.ebb_level


@compiled
def weigh_slices(sample: Any, side: float, slices: Array) -> float:
    """Fill in each slice's weight and strength, for each metre of width. Returns Σ W·sin α."""
    driving, water = 0.0, _free_water(sample, side)
    for n in range(SLICES):
        top, base = slices[GROUND, n], slices[BASE, n]
        cover_top = min(slices[CORE_BASE, n], top)
        sand_top = min(sample.aquifer_top, cover_top)
        soft = min(sample.soft_top, cover_top) - max(sample.soft_bottom, sand_top, base)
        weight = sample.weight[CORE] * max(top - max(cover_top, base), 0.0)
        weight += sample.weight[COVER] * max(cover_top - max(sand_top, base), 0.0)
        weight += (sample.weight[SOFT_LAYER] - sample.weight[COVER]) * max(soft, 0.0)
        weight += sample.weight[AQUIFER] * max(sand_top - base, 0.0)
        weight -= WATER_UNIT_WEIGHT * max(min(water, top) - base, 0.0)
        layer = COVER
        if base >= cover_top:
            layer = CORE
        elif base < sand_top:
            layer = AQUIFER
        elif sample.soft_bottom <= base < sample.soft_top:
            layer = SOFT_LAYER
        slices[WEIGHT, n] = weight
        slices[COHESION, n] = sample.cohesion[layer] if top > base else 0.0
        slices[FRICTION, n] = sample.friction[layer]
        # The head runs straight from the phreatic one at the cover's top to the sand's below it.
        share = (cover_top - base) / max(cover_top - sand_top, 1e-3)
        slices[SAND_SHARE, n] = min(max(share, 0.0), 1.0) if sample.damping > 0 else 0.0
        driving += weight * slices[SINE, n]
    return driving


@compiled
def flood_slices(section: Section, sample: Any, side: float, slices: Array, level: float) -> None:
    """Fill in c + (W − u)·tan φ of each slice, at a flood level."""
    water = _free_water(sample, side)
    at_toe = max(sample.polder_level, section.inner_toe_level)
    in_core = at_toe + sample.response * max(level - at_toe, 0.0)
    outer_height = section.crest_level - section.outer_toe_level
    entry = max(in_core - section.outer_toe_level, 0.0) / outer_height * section.outer_crest
    gradient = (in_core - at_toe) / (section.inner_toe - entry)
    # On the outer side the sand drains as fast as the water falls.
    flood = max(level - sample.polder_level, 0.0) if side == INNER else -math.inf
    for n in range(SLICES):
        effective, to_toe = slices[WEIGHT, n], section.inner_toe - slices[X, n]
        if sample.wet:
            head = min(at_toe + gradient * to_toe, in_core) if to_toe > 0 else water
            head = max(min(head, slices[GROUND, n]), water)
            if slices[SAND_SHARE, n] > 0:
                riverward = min(max(to_toe / section.inner_toe, 0.0), 1.0)
                in_sand = sample.polder_level + flood * max(
                    sample.damping + (1 - sample.damping) * riverward, 1e-9
                )
                head += slices[SAND_SHARE, n] * max(in_sand - head, 0.0)
            effective -= WATER_UNIT_WEIGHT * max(head - max(water, slices[BASE, n]), 0.0)
        slices[STRENGTH, n] = slices[COHESION, n] + max(effective, 0.0) * slices[FRICTION, n]


@compiled
def resisting(slices: Array, factor: float) -> float:
    """The numerator of F, for each metre of slice width, at a trial F."""
    total = 0.0
    for n in range(SLICES):
        m_alpha = slices[COSINE, n] + slices[SINE, n] * slices[FRICTION, n] / factor
        total += slices[STRENGTH, n] / max(m_alpha, _LEAST_M_ALPHA)
    return total


@compiled
def safety_factor(section: Section, sample: Any, side: float, slices: Array, level: float) -> float:
    """Of slices that have been cut; infinite where nothing drives them."""
    driving = weigh_slices(sample, side, slices)
    if driving <= 0:
        return math.inf
    flood_slices(section, sample, side, slices, min(level, section.crest_level))
    factor = 1.5
    for _ in range(50):
        previous = factor
        factor = max(resisting(slices, factor) / driving, 1e-3)
        if abs(factor - previous) < 1e-4:
            break
    return factor
