"""Stresses and strength at a point of a cross-section, through its stages, compiled."""

import math

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.layered.strips import (
    ABOVE,
    BELOW,
    CONSOLIDATION,
    END,
    POP,
    PRESSURE,
    SPREAD,
    START,
    WEIGHT_ABOVE,
    WEIGHT_BELOW,
    Strips,
)
from reach_assess.mechanisms.slope_stability.slices import (
    BASE,
    COHESION,
    FRICTION,
    LENGTH,
    POND,
    PORE,
    TANGENT,
    TOTAL,
    X,
    compiled,
)
from reach_assess.mechanisms.slope_stability.strength import undrained_strength

_ON_A_BOUNDARY = 1e-3
"""A bar within this many metres of two soils slides through the weaker."""


@compiled
def strip_at(edges: Array, x: float) -> tuple[int, float]:
    """The strip, and how far x lies past its middle."""
    strip = min(max(int(np.searchsorted(edges, x)) - 1, 0), len(edges) - 2)
    return strip, x - (edges[strip] + edges[strip + 1]) / 2


@compiled
def _head(lines: Array, past: float, z: float, ground: float, phreatic: float) -> float:
    level, head = min(ground, phreatic), phreatic
    for n in range(len(lines)):
        line = lines[n, 0, 0] + past * lines[n, 0, 1]
        if not line <= level:
            continue
        if line < z:
            above = lines[n, 1, 0] + past * lines[n, 1, 1]
            return head + (above - head) * max(level - z, 0.0) / max(level - line, 1e-9)
        level, head = line, lines[n, 2, 0] + past * lines[n, 2, 1]
    return head


@compiled
def _at_point(strips: Strips, x: float, z: float) -> tuple[float, float, float, float, float]:
    """Total stress, free water's pressure, pore pressure, c and tan φ, in the last stage."""
    tops, bottoms, layers, soils = strips.tops, strips.bottoms, strips.layers, strips.soils
    strip, past = strip_at(strips.edges, x)
    total = pond = pore = effective = yield_stress = phreatic = 0.0
    layer = -1
    for stage in range(len(tops)):
        water = strips.water_weights[stage]
        phreatic = strips.phreatic[stage, strip, 0] + past * strips.phreatic[stage, strip, 1]
        ground = tops[stage, strip, 0, 0] + past * tops[stage, strip, 0, 1]
        total = pond = water * max(phreatic - ground, 0.0)
        layer = -1
        for piece in range(layers.shape[2]):
            top = tops[stage, strip, piece, 0] + past * tops[stage, strip, piece, 1]
            if not top > z:
                break
            layer = layers[stage, strip, piece]
            bottom = max(
                bottoms[stage, strip, piece, 0] + past * bottoms[stage, strip, piece, 1], z
            )
            wet = min(max(phreatic, bottom), top)
            total += soils[stage, layer, WEIGHT_ABOVE] * (top - wet)
            total += soils[stage, layer, WEIGHT_BELOW] * (wet - bottom)
        pore = 0.0
        if z < phreatic:
            head = _head(strips.references[stage, strip], past, z, ground, phreatic)
            pore = water * max(head - z, 0.0)
        for n in range(strips.loads.shape[1] if layer >= 0 else 0):
            load = strips.loads[stage, n]
            wider = (ground - z) * load[SPREAD]
            if load[START] - wider < x < load[END] + wider:
                width = load[END] - load[START]
                extra = load[PRESSURE] * width / (width + 2 * wider)
                total += extra
                pore += extra * (1 - load[CONSOLIDATION + layer]) * (z < phreatic)
        effective = max(total - pore, 0.0) if layer >= 0 else 0.0
        has_pop = layer >= 0 and not math.isnan(soils[stage, layer, POP])
        yield_stress = (
            effective + soils[stage, layer, POP] if has_pop else max(yield_stress, effective)
        )
    if layer < 0:
        return total, pond, pore, 0.0, 0.0
    model = BELOW if z < phreatic else ABOVE
    first, second = soils[-1, layer, model + 1], soils[-1, layer, model + 2]
    if soils[-1, layer, model]:
        return total, pond, pore, undrained_strength(first, second, effective, yield_stress), 0.0
    return total, pond, pore, first, second


@compiled
def load_points(strips: Strips, points: Array, count: int) -> None:
    for n in range(count):
        x, z = points[X, n], points[BASE, n]
        total, pond, pore, cohesion, friction = _at_point(strips, x, z)
        if points[TANGENT, n] == 0 and points[LENGTH, n] > 0:
            effective = max(total - pore, 0.0)
            for beside in (z - _ON_A_BOUNDARY, z + _ON_A_BOUNDARY):
                other, other_friction = _at_point(strips, x, beside)[3:]
                if other + effective * other_friction < cohesion + effective * friction:
                    cohesion, friction = other, other_friction
        points[TOTAL, n], points[POND, n], points[PORE, n] = total, pond, pore
        points[COHESION, n], points[FRICTION, n] = cohesion, friction
