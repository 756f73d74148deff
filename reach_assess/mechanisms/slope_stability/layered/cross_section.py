"""A cross-section for slope stability. A line is an array of (x, level), in metres."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reach_assess.arrays import Array
from reach_assess.mechanisms.base import WATER_UNIT_WEIGHT


@dataclass(frozen=True)
class Drained:
    cohesion: float
    friction_angle: float
    dilatancy: float


@dataclass(frozen=True)
class Undrained:
    ratio: float
    exponent: float


@dataclass(frozen=True)
class Soil:
    """Above and below refer to the phreatic line."""

    name: str
    weight_above: float
    weight_below: float
    above: Drained | Undrained
    below: Drained | Undrained


@dataclass(frozen=True, eq=False)
class Layer:
    soil: Soil
    outline: Array
    pop: float | None = None
    """If set, the yield stress is this much above the effective stress of this stage."""


@dataclass(frozen=True, eq=False)
class ReferenceLine:
    """Where a head line holds. The head runs straight from one such line to the next."""

    line: Array
    """It exists only between its ends, but a line with one x is level and endless."""
    head_above: Array
    head_below: Array


@dataclass(frozen=True, eq=False)
class UniformLoad:
    start: float
    end: float
    pressure: float
    spread: float
    """Degrees from the vertical."""
    consolidation: Mapping[int, float] = field(default_factory=dict)
    """By the layer's position: the share that the grains carry, 1 unless given."""


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    layers: tuple[Layer, ...]
    phreatic_line: Array | None = None
    reference_lines: tuple[ReferenceLine, ...] = ()
    loads: tuple[UniformLoad, ...] = ()
    water_unit_weight: float = WATER_UNIT_WEIGHT


CrossSection = tuple[Stage, ...]
"""The last stage is assessed. Those before it leave their yield stress."""
