"""Steady flow in sand under a leaky foreland, a tight dike and a leaky hinterland ("model 4a")."""

from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.shape import BASE, base_width

PARAMETERS = (
    "aquifer_permeability",
    "aquifer_thickness",
    "foreland_resistance",
    "hinterland_resistance",
    "foreland_width",
    "hinterland_length",
    *BASE,
    "exit_distance",
)

_NARROWEST_BASE = 0.1
"""Metres. Keeps the erosion rules defined once a slide has taken the whole dike."""


@dataclass(frozen=True)
class Groundwater:
    seepage_length: Metres
    damping: Array


def leakage_length(draw: Draw, resistance_days: Array) -> Metres:
    transmissivity = draw.aquifer_permeability * SECONDS_PER_DAY * draw.aquifer_thickness
    return np.sqrt(transmissivity * resistance_days)


def effective_width(width: Metres, leakage: Metres) -> Metres:
    """The width of tight cover that resists the flow as much as this leaky one."""
    return leakage * np.tanh(width / leakage)


def groundwater(draw: Draw) -> Groundwater:
    base = base_width(draw)
    if "slide_reach" in draw:
        base = np.maximum(base - np.maximum(draw.slide_reach, 0), _NARROWEST_BASE)
    entry = effective_width(draw.foreland_width, leakage_length(draw, draw.foreland_resistance))
    leakage = leakage_length(draw, draw.hinterland_resistance)
    behind = effective_width(draw.hinterland_length, leakage)
    # sinh((L − x)/λ) / sinh(L/λ), in a form that cannot overflow. Past L the head is the polder's.
    length = draw.hinterland_length
    beyond_exit = np.maximum(length - draw.exit_distance, 0)
    decay = np.exp(-draw.exit_distance / leakage) * (
        np.expm1(-2 * beyond_exit / leakage) / np.expm1(-2 * length / leakage)
    )
    damping = np.maximum(behind / (entry + base + behind) * decay, 1e-12)
    return Groundwater(entry + base + draw.exit_distance, damping)
