"""A draw, as the rows of numbers that the compiled kernel takes: one row for each sample.

A row starts with the slots below. The soils follow, the core first and then the layers from the top
down, each with `SOIL_SLOTS` numbers. Offsets count from the outer toe, landward positive.
"""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array
from reach_assess.catalogue.soil_layers import of_soil
from reach_assess.mechanisms.damage import scar_shape
from reach_assess.mechanisms.draw import Draw, Stratum
from reach_assess.mechanisms.slope_stability.slices import allocating, compiled
from reach_assess.mechanisms.slope_stability.soils import OVERRULED, SAND_LEVELS, water_line_of
from reach_assess.mechanisms.slope_stability.strength import drained_strength

FAR = 1e6
"""Beyond any level or offset."""

OUTER_CREST, INNER_CREST, INNER_TOE, OUTER_TOE_LEVEL, CREST_LEVEL, INNER_TOE_LEVEL = range(6)
SLIDE_REACH, SCARP_SLOPE, SCARP_HEIGHT, RESIDUAL_SLOPE, SCAR_DEPTH = range(6, 11)
SHAPE_SLOTS = 11
WATER_LINE, CRACKS, FLOOD, POLDER, EBB, DAILY, RESPONSE, BULGE = range(11, 19)
DAMPING, LEAKAGE_OUT, LEAKAGE_IN, DAILY_HEAD, INTRUSION, TRAFFIC = range(19, 25)
BISHOP_FACTOR, UPLIFT_VAN_FACTOR, SOILS = range(25, 28)

TOP, IS_AQUIFER, WET_WEIGHT, DRY_WEIGHT, RATIO, EXPONENT, POP, COHESION, FRICTION = range(9)
DILATANCY, SOIL_SLOTS = 9, 10
"""RATIO is 0 for a drained soil, and FRICTION is negative for one that is undrained throughout."""


Source = str | float
"""A parameter's name, or a number."""


class Layout(NamedTuple):
    """Where each slot's number comes from."""

    names: tuple[str, ...]
    rows: Array
    """The place among `names`, or −1 for a constant."""
    constants: Array
    soils: tuple[str, ...]
    moved: int
    """The soil whose top is the given sand level, which other layers give way to; or 0."""
    is_depth: bool
    """That level is given as a depth under the inner toe."""
    has_aquifer: bool

    def numbers(self, values: Mapping[str, float]) -> Array:
        """The slots as they were given, before the kernel has worked on them."""
        return np.where(
            self.rows < 0, self.constants, np.array([values[n] for n in self.names])[self.rows]
        )


def _soil_sources(names: Collection[str], soil: str, is_named: bool) -> list[Source]:
    def own(kind: str, otherwise: Source) -> Source:
        name = of_soil(kind, soil) if is_named else f"{soil}_{kind}"
        return name if name in names else otherwise

    textbook = "dilatancy_angle" if "dilatancy_angle" in names else 90.0
    weight = own("unit_weight", math.nan)
    return [
        weight,
        own("unsaturated_unit_weight", weight),
        own("strength_ratio", 0.0),
        own("strength_exponent", 1.0),
        own("pop", 0.0),
        own("cohesion", 0.0),
        own("friction_angle", -1.0),
        own("dilatancy", 0.0 if is_named else textbook),
    ]


def _layers(
    names: Collection[str], strata: tuple[Stratum, ...]
) -> tuple[list[tuple[str, Source, bool]], int, str]:
    """Each with its soil, its top and whether it is an aquifer; which is moved, and by what."""
    layers: list[tuple[str, Source, bool]] = [*strata] or [("cover", FAR, False)]
    if not strata and "soft_layer_top" in names:
        layers += [("soft_layer", "soft_layer_top", False), ("cover", "soft_layer_bottom", False)]
    levels = (of_soil(name, OVERRULED) if strata else name for name in SAND_LEVELS)
    if not (level := next((name for name in levels if name in names), "")):
        return layers, -1, ""
    if not any(is_aquifer for *_, is_aquifer in layers):
        own = "aquifer" if "aquifer_friction_angle" in names else layers[-1][0]
        layers.append((own, level, True))
    moved = next(number for number, layer in enumerate(layers) if layer[2])
    layers[moved] = (layers[moved][0], level, True)
    return layers, moved, level


@lru_cache(maxsize=512)
def layout_of(
    names: tuple[str, ...], strata: tuple[Stratum, ...], setting: str, cracks: bool
) -> Layout:
    def own(name: str, otherwise: Source) -> Source:
        return name if name in names else otherwise

    # The shape's own slots hold its sizes at first, and `_completed` turns them into its corners.
    sources: list[Source] = ["outer_slope", "crest_width", "inner_slope", "outer_height"]
    sources += ["crest_level", "dike_height", own("slide_reach", -FAR)]
    steep = map(float, scar_shape(Draw({})))
    scar = ("scarp_slope", "scarp_height_ratio", "residual_slope", "channel_depth")
    sources += [
        name if scar[0] in names else number for name, number in zip(scar, steep, strict=True)
    ]
    sources += [float(water_line_of(names, setting)), float(cracks), own("flood_level", math.nan)]
    sources += [own(name, math.nan) for name in ("polder_level", "ebb_level", "daily_water_level")]
    sources += [own("phreatic_response", 1.0), own("phreatic_bulge", 0.0), own("damping", 0.0)]
    sources += [own(f"{side}_leakage_length", 0.0) for side in ("foreland", "hinterland")]
    sources += [own("daily_aquifer_head", math.nan), own("intrusion_length", FAR)]
    sources += [own("traffic_load", 0.0), "stability_model_factor"]
    sources += [own("uplift_van_model_factor", "stability_model_factor")]
    sources += [FAR, 0.0, *_soil_sources(names, "core", False)]
    layers, moved, level = _layers(names, strata)
    for soil, top, is_aquifer in layers:
        sources += [top, float(is_aquifer), *_soil_sources(names, soil, bool(strata))]
    sources.append(own("crest_drop", 0.0))
    used = tuple(dict.fromkeys(source for source in sources if isinstance(source, str)))
    return Layout(
        used,
        np.array([used.index(s) if isinstance(s, str) else -1 for s in sources]),
        np.array([0.0 if isinstance(s, str) else s for s in sources]),
        ("core", *(soil for soil, *_ in layers)),
        moved + 1,
        level.startswith("cover_thickness"),
        any(is_aquifer for *_, is_aquifer in layers),
    )


def samples_of(values: Mapping[str, Array], row: int, layout: Layout, outline: Array) -> Array:
    """`outline` holds the first six slots of a measured dike, and is empty for a drawn one."""
    columns = [values[name] for name in layout.names]
    table = np.empty((len(columns), max(column.shape[-1] for column in columns)))
    for number, column in enumerate(columns):
        table[number] = column[row] if len(column) > 1 else column
    has_scar = "scarp_slope" in values
    return _completed(
        table, layout.rows, layout.constants, layout.moved, layout.is_depth, has_scar, outline
    )


@compiled
def soil_count(sample: Array) -> int:
    return (len(sample) - SOILS) // SOIL_SLOTS


@compiled
def slot(soil: int) -> int:
    return SOILS + soil * SOIL_SLOTS


@allocating
def _completed(
    table: Array,
    rows: Array,
    constants: Array,
    moved: int,
    is_depth: bool,
    has_scar: bool,
    outline: Array,
) -> Array:
    samples = np.empty((table.shape[1], len(rows)))
    for n in range(len(samples)):
        sample = samples[n]
        for place in range(len(rows)):
            sample[place] = table[rows[place], n] if rows[place] >= 0 else constants[place]
        _place_corners(sample, outline)
        if has_scar:
            sample[SCARP_HEIGHT] *= sample[SCAR_DEPTH]
        if math.isnan(sample[POLDER]):
            sample[POLDER] = sample[INNER_TOE_LEVEL]
        if math.isnan(sample[EBB]):
            sample[EBB] = sample[OUTER_TOE_LEVEL]
        if math.isnan(sample[DAILY]):
            sample[DAILY] = min(sample[POLDER], sample[INNER_TOE_LEVEL])
        sample[DAILY] = min(sample[DAILY], sample[CREST_LEVEL])
        if is_depth:
            sample[slot(moved) + TOP] = sample[INNER_TOE_LEVEL] - sample[slot(moved) + TOP]
        _order_soils(sample, moved)
    return samples


@compiled
def _place_corners(sample: Array, outline: Array) -> None:
    """A drawn dike has no berms, as their height is not known."""
    crest = sample[CREST_LEVEL] + sample[-1]
    outer_height, inner_height = sample[OUTER_TOE_LEVEL], sample[INNER_TOE_LEVEL]
    sample[OUTER_CREST] *= outer_height
    sample[INNER_CREST] += sample[OUTER_CREST]
    sample[INNER_TOE] = sample[INNER_CREST] + sample[INNER_TOE] * inner_height
    sample[OUTER_TOE_LEVEL], sample[INNER_TOE_LEVEL] = crest - outer_height, crest - inner_height
    sample[CREST_LEVEL] = crest
    for place in range(len(outline)):
        sample[place] = outline[place]


@compiled
def _order_soils(sample: Array, moved: int) -> None:
    sand, top = sample[slot(moved) + TOP] if moved else -FAR, FAR
    for soil in range(soil_count(sample)):
        own = slot(soil)
        level = max(sample[own + TOP], sand) if soil < moved else sample[own + TOP]
        top = sample[own + TOP] = min(level, top) if soil > 1 else FAR
        if sample[own + FRICTION] >= 0:
            sample[own + COHESION], sample[own + FRICTION] = drained_strength(
                sample[own + COHESION], sample[own + FRICTION], sample[own + DILATANCY]
            )
