"""The ground of a profile: as measured, or the trapezoid of a sample; with a flow slide's scar."""

from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.shape import base_width, outer_side_width
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    CREST_LEVEL,
    INNER_CREST,
    INNER_TOE,
    INNER_TOE_LEVEL,
    OUTER_CREST,
    OUTER_TOE_LEVEL,
    RESIDUAL_SLOPE,
    SCAR_DEPTH,
    SCARP_HEIGHT,
    SCARP_SLOPE,
    SLIDE_REACH,
)
from reach_assess.mechanisms.slope_stability.slices import allocating, compiled, inlined

INNER, OUTER = 1.0, -1.0
"""The way in which a slip moves."""
_STEP, _MARGIN, _DITCH_WITHIN = 0.1, 150.0, 60.0
_LEAST_DITCH_DEPTH = 0.3
_RISE_M, _MOST_STEPS = 0.25, 24


class Terrain(NamedTuple):
    levels: Metres
    """At equal steps from `_MARGIN` before the outer toe. For a drawn dike: the depth of the
    hollows below its inner toe, from there."""
    outline: Array
    """The corners of a measured dike, as in a sample. Empty for a drawn one."""
    steps: Metres  # See `_steps`.
    ditch: float
    """How far behind the inner toe the deepest hollow lies."""
    drained_at: float
    """The same, or a long way where that hollow is no ditch: the polder level holds from there."""


def terrain_of(point: Draw, row: int) -> Terrain:
    site = point.sites[row]
    if site.offsets is None or site.levels is None:
        distances, depths = site.hollows or (np.empty(0), np.empty(0))
        hollows = np.interp(np.arange(0, _MARGIN, _STEP), [0, *distances], [0, *depths])
        return Terrain(hollows, np.empty(0), _steps(hollows), *_deepest(-hollows))
    crest, outer_crest = (
        point.crest_level + point.values.get("crest_drop", 0.0),
        outer_side_width(point),
    )
    corners = (outer_crest, outer_crest + point.crest_width, base_width(point))
    levels = (crest - point.outer_height, crest, crest - point.dike_height)
    outline = np.array([own[row % len(own), 0] for own in (*corners, *levels)])
    known = np.isfinite(site.levels)
    grid = np.arange(-_MARGIN, outline[INNER_TOE] + _MARGIN, _STEP)
    ground = np.interp(grid, site.offsets[known], site.levels[known])
    behind = ground[grid >= outline[INNER_TOE]]
    return Terrain(ground, outline, _steps(behind), *_deepest(behind))


@allocating
def _steps(levels: Metres) -> Metres:
    """Distances behind the inner toe, between which the ground hardly rises or falls.

    Strength vanishes suddenly where a cover lifts, so no slice may span a ditch's bank.
    """
    places, count, last = np.empty(_MOST_STEPS), 0, levels[0]
    for n in range(min(len(levels), int(_DITCH_WITHIN / _STEP))):
        if count < _MOST_STEPS and abs(levels[n] - last) > _RISE_M:
            places[count], last = n * _STEP, levels[n]
            count += 1
    return places[:count]


def _deepest(levels: Metres) -> tuple[float, float]:
    """The middle of the nearest bottom, as one further off must be deeper to matter as much."""
    near = levels[: int(_DITCH_WITHIN / _STEP)]
    near = near + 0.02 * _STEP * np.arange(len(near))
    low = np.flatnonzero(near < near.min() + 0.1)
    middle = float(np.median(low[np.abs(low - near.argmin()) < 40])) * _STEP
    is_ditch = levels[0] - levels[near.argmin()] > _LEAST_DITCH_DEPTH
    return middle, max(middle, 1.0 if is_ditch else _DITCH_WITHIN / 2)


@inlined
def _tabulated(levels: Metres, distance: float) -> float:
    place = min(max(distance / _STEP, 0.0), len(levels) - 1.001)
    left = np.uint32(place)
    return levels[left] + (place - left) * (levels[left + np.uint32(1)] - levels[left])


@inlined
def intact_ground(terrain: Terrain, sample: Array, x: float) -> float:
    if len(terrain.outline):
        return _tabulated(terrain.levels, x + _MARGIN)
    crest = sample[CREST_LEVEL]
    if x >= sample[INNER_TOE]:
        return sample[INNER_TOE_LEVEL] - _tabulated(terrain.levels, x - sample[INNER_TOE])
    if x > sample[INNER_CREST]:
        down = (x - sample[INNER_CREST]) / (sample[INNER_TOE] - sample[INNER_CREST])
        return crest - down * (crest - sample[INNER_TOE_LEVEL])
    up = min(max(x / sample[OUTER_CREST], 0.0), 1.0)
    return sample[OUTER_TOE_LEVEL] + up * (crest - sample[OUTER_TOE_LEVEL])


@inlined
def ground(terrain: Terrain, sample: Array, way: float, x: float) -> float:
    """With the scar of a flow slide, which only the outer slope feels."""
    level, reach = intact_ground(terrain, sample, x), sample[SLIDE_REACH]
    if way == INNER or x >= reach:
        return level
    scarp = intact_ground(terrain, sample, reach) - (reach - x) / sample[SCARP_SLOPE]
    hinge = sample[OUTER_TOE_LEVEL] - sample[SCARP_HEIGHT]
    if scarp < hinge:
        scarp = hinge - (hinge - scarp) * sample[SCARP_SLOPE] / sample[RESIDUAL_SLOPE]
    return min(level, max(scarp, sample[OUTER_TOE_LEVEL] - sample[SCAR_DEPTH]))


@compiled
def where_slope_is(terrain: Terrain, sample: Array, way: float, level: float) -> float:
    """The offset at which the inner or the outer slope has this level."""
    low, high, below = 0.0, sample[OUTER_CREST], sample[OUTER_TOE_LEVEL]
    if way == INNER:
        low, high, below = sample[INNER_TOE], sample[INNER_CREST], sample[INNER_TOE_LEVEL]
    above = sample[CREST_LEVEL]
    for _ in range(4 * (len(terrain.outline) > 0)):
        middle = (low + high) / 2
        there = _tabulated(terrain.levels, middle + _MARGIN)
        if there < level:
            low, below = middle, there
        else:
            high, above = middle, there
    return low + (high - low) * min(max((level - below) / max(above - below, 1e-6), 0.0), 1.0)
