"""The safety factor of one plane through a cross-section, compiled."""

import math

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.layered.stresses import load_points, strip_at
from reach_assess.mechanisms.slope_stability.layered.strips import Strips
from reach_assess.mechanisms.slope_stability.slices import (
    BASE,
    GROUND,
    ROWS,
    Plane,
    allocating,
    compiled,
    driving,
    gauss_points,
    lay_points,
    plane_level,
    safety_factor,
)

_GAUSS = gauss_points(12)
_THINNEST, _ALL_BUT_OUT = 1e-4, 0.05


@compiled
def ground_at(strips: Strips, x: float) -> float:
    strip, past = strip_at(strips.edges, x)
    return strips.tops[-1, strip, 0, 0] + past * strips.tops[-1, strip, 0, 1]


@compiled
def _surfacing(strips: Strips, plane: Plane, x: float, way: int) -> float:
    """Where the plane comes out, going this way from a buried place.

    NaN if it leaves the model, or is still buried at the level of its centre.
    """
    edges = strips.edges
    if way < 0:
        limit = plane.left_x - (plane.left_z - plane.tangent_level)
    else:
        limit = plane.right_x + (plane.right_z - plane.tangent_level)
    edge = strip_at(edges, x)[0] + (way > 0)
    while 0 <= edge < len(edges):
        beyond = max(edges[edge], limit) if way < 0 else min(edges[edge], limit)
        if plane_level(plane, beyond) >= ground_at(strips, beyond):
            for _ in range(30):
                middle = (x + beyond) / 2
                if plane_level(plane, middle) < ground_at(strips, middle):
                    x = middle
                else:
                    beyond = middle
            return x
        if beyond == limit:
            is_out = ground_at(strips, limit) - plane_level(plane, limit) < _ALL_BUT_OUT
            return limit if is_out else math.nan
        x, edge = beyond, edge + way
    return math.nan


@allocating
def with_ends(strips: Strips, plane: Plane) -> Plane:
    """The buried stretch around the plane's deepest place. NaN ends if there is none."""
    edges, inside, deepest = strips.edges, math.nan, 0.0
    bottom = plane.tangent_level
    if plane.is_uplift_van:
        inside = plane.left_x if ground_at(strips, plane.left_x) > bottom else math.nan
    else:
        for x in np.linspace(-1, 1, 101) * (plane.left_z - bottom) + plane.left_x:
            depth = ground_at(strips, x) - plane_level(plane, x)
            if depth > deepest and edges[0] < x < edges[-1]:
                inside, deepest = x, depth
    start = end = math.nan
    is_shaped = min(plane.left_z, plane.right_z) > bottom and plane.left_x <= plane.right_x
    if is_shaped and edges[0] < inside < edges[-1]:
        start, end = _surfacing(strips, plane, inside, -1), _surfacing(strips, plane, inside, 1)
    if math.isnan(start + end) or (plane.is_uplift_van and end <= plane.right_x):
        start = end = math.nan
    return Plane(*plane[:6], start, end)


@allocating
def _slice_edges(strips: Strips, plane: Plane, widest: float) -> Array:
    """At the strips' edges, under the centres, and where the base meets another soil or water."""
    fixed = [plane.start]
    for x in np.sort(np.append(strips.edges, np.array([plane.left_x, plane.right_x]))):
        if fixed[-1] + _THINNEST < x < plane.end - _THINNEST:
            fixed.append(x)
    fixed.append(plane.end)
    edges, pieces = [plane.start], strips.layers.shape[2]
    for n in range(len(fixed) - 1):
        strip, past = strip_at(strips.edges, (fixed[n] + fixed[n + 1]) / 2)
        middle = (fixed[n] + fixed[n + 1]) / 2 - past
        parts = math.ceil((fixed[n + 1] - fixed[n]) / widest)
        for part in range(parts):
            left, right = edges[-1], fixed[n] + (part + 1) / parts * (fixed[n + 1] - fixed[n])
            left_level, right_level = plane_level(plane, left), plane_level(plane, right)
            for piece in range(1, pieces + 1):
                line = (
                    strips.tops[-1, strip, piece] if piece < pieces else strips.phreatic[-1, strip]
                )
                before = left_level - line[0] - (left - middle) * line[1]
                after = right_level - line[0] - (right - middle) * line[1]
                if before * after < 0:
                    edges.append(left + (right - left) * before / (before - after))
            edges.append(right)
    return np.sort(np.array(edges))


@compiled
def _is_in_soil(strips: Strips, plane: Plane, edges: Array) -> bool:
    for x in edges:
        strip, past = strip_at(strips.edges, x)
        lowest = math.inf
        for piece in range(strips.layers.shape[2]):
            if strips.layers[-1, strip, piece] >= 0:
                line = strips.bottoms[-1, strip, piece]
                lowest = line[0] + past * line[1]
        if plane_level(plane, x) < lowest - 1e-3:
            return False
    return True


@allocating
def evaluate(
    strips: Strips, plane: Plane, widest: float, first_thrust: float
) -> tuple[float, float, float]:
    """Of a plane with ends: its factor, the way it slides, and its depth. NaN outside the soil."""
    if not plane.end - plane.start > _THINNEST:
        return math.nan, 0.0, 0.0
    edges = _slice_edges(strips, plane, widest)
    if not _is_in_soil(strips, plane, edges):
        return math.nan, 0.0, 0.0
    slices = len(edges) - 1
    grounds = np.array([ground_at(strips, x) for x in edges])
    points = np.empty((ROWS, len(edges) + 2 * _GAUSS.shape[1]))
    over_centres = ground_at(strips, plane.left_x), ground_at(strips, plane.right_x)
    heights = (plane.left_z, plane.right_z)
    for side in range(2 * plane.is_uplift_van):
        # The thrust must act well below the centre, or the moment balance means nothing.
        if over_centres[side] - plane.tangent_level > 2 * (heights[side] - plane.tangent_level):
            return math.nan, 0.0, 0.0
    count = lay_points(plane, edges, grounds, slices, over_centres, first_thrust, _GAUSS, points)
    load_points(strips, points, count)
    way = 1.0 if driving(points, count) >= 0 else -1.0
    depth = (points[GROUND, :slices] - points[BASE, :slices]).max()
    return safety_factor(points, count, way, 1.0, 1e-6), way, depth
