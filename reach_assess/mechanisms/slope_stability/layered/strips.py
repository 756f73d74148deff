"""A cross-section as plain arrays: vertical strips, within which every line is straight.

The last axis of a level holds its value in the middle of the strip, and its gradient.
"""

import math
from collections.abc import Iterator
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.layered.cross_section import (
    CrossSection,
    Drained,
    Layer,
    Stage,
    Undrained,
)
from reach_assess.mechanisms.slope_stability.strength import drained_strength

DRY = -1e6
"""The level of a phreatic line that is not there."""
# The columns of `soils`. A strength takes three: 1 if undrained, then S and m, or c and tan φ.
WEIGHT_ABOVE, WEIGHT_BELOW, POP, ABOVE, BELOW = 0, 1, 2, 3, 6
START, END, PRESSURE, SPREAD, CONSOLIDATION = range(5)


class Strips(NamedTuple):
    edges: Array
    tops: Array
    bottoms: Array
    """By stage, strip and piece of soil, from the top down."""
    layers: Array
    """The layer of each piece; −1 after the last."""
    soils: Array
    """By stage and layer."""
    phreatic: Array
    references: Array
    """By stage, strip and line from the top down: its level, and the heads above and below."""
    loads: Array
    """By stage and load. From CONSOLIDATION on there is a column for each layer."""
    water_weights: Array


def strips_of(section: CrossSection) -> Strips:
    outlines = np.concatenate([layer.outline[:, 0] for layer in section[-1].layers])
    corners = np.concatenate([line[:, 0] for stage in section for line in _lines(stage)])
    edges = np.unique(np.clip(corners, outlines.min(), outlines.max()).round(6))
    middles = (edges[1:] + edges[:-1]) / 2
    most = max(len(stage.layers) for stage in section)
    tops, bottoms, layers = zip(*(_pieces(stage, middles) for stage in section), strict=True)
    return Strips(
        edges,
        _stacked(tops, np.nan),
        _stacked(bottoms, np.nan),
        _stacked(layers, -1),
        _stacked([np.array([_soil(layer) for layer in s.layers]) for s in section], np.nan),
        np.array([_along(stage.phreatic_line, middles) for stage in section]),
        _stacked([_references(stage, middles) for stage in section], np.nan),
        _stacked([_loads(stage, most) for stage in section], 0.0),
        np.array([stage.water_unit_weight for stage in section], dtype=float),
    )


def ground_line(strips: Strips) -> Array:
    """Of the last stage, with both ends of every strip."""
    (level, gradient), half = strips.tops[-1, :, 0].T, np.diff(strips.edges) / 2
    levels = np.column_stack([level - gradient * half, level + gradient * half])
    return np.column_stack([np.repeat(strips.edges, 2)[1:-1], levels.ravel()])


def _lines(stage: Stage) -> Iterator[Array]:
    yield from (layer.outline for layer in stage.layers)
    if stage.phreatic_line is not None:
        yield stage.phreatic_line
    for reference in stage.reference_lines:
        yield from (reference.line, reference.head_above, reference.head_below)


def _stacked(arrays: "tuple[Array, ...] | list[Array]", filler: float) -> Array:
    shape = np.max([array.shape for array in arrays], axis=0)
    stack = np.full((len(arrays), *shape), filler, dtype=arrays[0].dtype)
    for own, array in zip(stack, arrays, strict=True):
        own[tuple(map(slice, array.shape))] = array
    return stack


def _along(line: Array | None, middles: Array, beyond: float | None = None) -> Array:
    """Level past its ends, unless `beyond` takes its place there."""
    if line is None:
        return np.tile([DRY, 0.0], (len(middles), 1))
    x, z = (line if line[0, 0] <= line[-1, 0] else line[::-1]).T
    x = np.maximum.accumulate(x)
    gradients = np.concatenate([[0], np.diff(z) / np.maximum(np.diff(x), 1e-12), [0]])
    beyond = beyond if x[-1] > x[0] else None
    levels = np.interp(middles, x, z, beyond, beyond)
    return np.column_stack([levels, gradients[np.searchsorted(x, middles)]])


def _crossings(outline: Array, middles: Array) -> Array:
    """By strip: the sides of a polygon over it, from the top down, and then NaN."""
    (x, z), (next_x, next_z) = outline.T, np.roll(outline, -1, axis=0).T
    strips, sides = np.nonzero((x < middles[:, None]) != (next_x < middles[:, None]))
    gradients = (next_z - z)[sides] / (next_x - x)[sides]
    levels = z[sides] + gradients * (middles[strips] - x[sides])
    order = np.lexsort((-levels, strips))
    places = np.arange(len(strips)) - np.searchsorted(strips, strips)
    found = np.full((len(middles), places.max(initial=1) + 1, 2), np.nan)
    found[strips, places] = np.column_stack([levels, gradients])[order]
    return found


def _pieces(stage: Stage, middles: Array) -> tuple[Array, Array, Array]:
    sides = [_crossings(layer.outline, middles) for layer in stage.layers]
    numbers = np.repeat(np.arange(len(sides)), [each.shape[1] // 2 for each in sides])
    tops, bottoms = (np.concatenate([each[:, n::2] for each in sides], axis=1) for n in (0, 1))
    order = np.argsort(-(tops + bottoms)[..., 0], axis=1)
    order = order[:, : max(np.isfinite(tops[..., 0]).sum(axis=1).max(), 1)]
    tops, bottoms = (np.take_along_axis(each, order[..., None], 1) for each in (tops, bottoms))
    return tops, bottoms, np.where(np.isnan(tops[..., 0]), -1, numbers[order])


def _references(stage: Stage, middles: Array) -> Array:
    found = np.empty((len(middles), len(stage.reference_lines), 3, 2))
    for number, each in enumerate(stage.reference_lines):
        found[:, number, 0] = _along(each.line, middles, beyond=np.nan)
        found[:, number, 1] = _along(each.head_above, middles)
        found[:, number, 2] = _along(each.head_below, middles)
    order = np.argsort(-found[:, :, 0, 0], axis=1, kind="stable")
    return np.take_along_axis(found, order[..., None, None], axis=1)


def _soil(layer: Layer) -> list[float]:
    soil, pop = layer.soil, math.nan if layer.pop is None else layer.pop
    weights = [soil.weight_above, soil.weight_below]
    return [*weights, pop, *_strength(soil.above), *_strength(soil.below)]


def _strength(model: Drained | Undrained) -> tuple[float, ...]:
    if isinstance(model, Undrained):
        return 1.0, model.ratio, model.exponent
    return 0.0, *drained_strength(*map(float, astuple(model)))


def _loads(stage: Stage, layers: int) -> Array:
    rows = [
        [load.start, load.end, load.pressure, math.tan(math.radians(load.spread))]
        + [load.consolidation.get(number, 1.0) for number in range(layers)]
        for load in stage.loads
    ]
    return np.array(rows, dtype=float).reshape(-1, CONSOLIDATION + layers)
