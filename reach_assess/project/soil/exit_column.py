"""What piping takes from a column of layers, cut at the level of the exit, by Riskeer's rules."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from reach_assess.catalogue.soil_layers import SoilColumn, SoilLayer, SoilType
from reach_assess.reliability.distributions import Constant, Distribution, Lognormal
from reach_assess.reliability.values import Value, moments, plain

FROM_LAYERS = (
    *("cover_thickness", "aquifer_top", "cover_unit_weight"),
    *("aquifer_thickness", "aquifer_permeability", "d70"),
)
THICKNESS_SD_M = 0.5
_THINNEST_M = 0.005
"""Riskeer rounds a thickness to centimetres."""
_NO_COVER_UNIT_WEIGHT = 10.0
"""Nothing depends on it, unless a cover is given by other means. So it is the least there is."""
_UNSEEN_SAND = SoilType(
    "unseen sand", {"permeability": Lognormal(1e-3, 5e-4), "d70": Lognormal(1.5e-4, 1.8e-5)}
)
_UNSEEN_SAND_M = 50.0
_LIGHT_SAND = Constant(18.0)


def below(column: SoilColumn, level: float) -> SoilColumn:
    return tuple(
        replace(layer, top=level) if layer.top > level else layer
        for layer in column
        if min(layer.top, level) - layer.bottom >= _THINNEST_M
    )


def first_aquifer(column: SoilColumn) -> tuple[SoilColumn, SoilColumn]:
    """The cover, and the first unbroken run of aquifer layers. Either may be empty."""
    cover = tuple(takewhile(lambda layer: not layer.is_aquifer, column))
    return cover, tuple(takewhile(lambda layer: layer.is_aquifer, column[len(cover) :]))


def on_each_aquifer(column: SoilColumn, level: float) -> list[SoilColumn]:
    """The column under this level, and again for each deeper aquifer with all above it as cover."""
    columns = [below(column, level)]
    while True:
        cover, sand = first_aquifer(columns[-1])
        deeper = columns[-1][len(cover) + len(sand) :]
        if not any(layer.is_aquifer for layer in deeper):
            return columns
        columns.append((*cover, *map(_as_cover, sand), *deeper))


def _as_cover(sand: SoilLayer) -> SoilLayer:
    properties = {"unit_weight": _LIGHT_SAND, **sand.soil.properties}
    return replace(sand, soil=replace(sand.soil, properties=properties), is_aquifer=False)


def values_at_exit(column: SoilColumn, level: float) -> dict[str, Value]:
    """Those of `FROM_LAYERS` that the layers give.

    Under a column without an aquifer nothing is known, so a thick, fine and permeable sand is
    taken to start at its bottom.
    """
    cover, sand = first_aquifer(below(column, level))
    if not sand:
        if not cover or math.isinf(end := cover[-1].bottom):
            return {}
        sand = (SoilLayer(_UNSEEN_SAND, end, end - _UNSEEN_SAND_M, True),)
    thickness, d70 = sand[0].top - sand[-1].bottom, sand[0].soil.properties.get("d70")
    values = {
        "aquifer_top": sand[0].top,
        "cover_thickness": Lognormal(cover[0].top - sand[0].top, THICKNESS_SD_M) if cover else 0.0,
        "cover_unit_weight": _unit_weight(cover) if cover else _NO_COVER_UNIT_WEIGHT,
        "aquifer_thickness": Lognormal(thickness, THICKNESS_SD_M) if thickness < math.inf else None,
        "aquifer_permeability": _permeability(sand),
        "d70": plain(d70) if d70 else None,
    }
    return {name: value for name, value in values.items() if value is not None}


def given_by(column: SoilColumn) -> set[str]:
    """The parameters that it gives at some level."""
    names = {name for layer in column for name in values_at_exit(column, layer.top)}
    if not any("unit_weight" in layer.soil.properties for layer in column):
        names.discard("cover_unit_weight")
    return names


def _unit_weight(cover: SoilColumn) -> Value | None:
    """Riskeer has no rule for layers that differ in spread. We take the widest."""
    if (weights := _of_each(cover, "unit_weight")) is None:
        return None
    if len(set(weights)) == 1:
        return plain(weights[0])
    mean, sd = _by_thickness(cover, weights), max(moments(weight)[1] for weight in weights)
    shift = min(weight.shift if isinstance(weight, Lognormal) else 0.0 for weight in weights)
    return Lognormal(mean, sd, shift) if sd else mean


def _permeability(sand: SoilColumn) -> Value | None:
    if (values := _of_each(sand, "permeability")) is None:
        return None
    if len(set(values)) == 1:
        return plain(values[0])
    mean = _by_thickness(sand, values)
    if math.isinf(sand[-1].bottom):
        mean = max(moments(value)[0] for value in values)
    cv = max(sd / own for own, sd in map(moments, values))
    return Lognormal(mean, cv * mean) if cv else mean


def _of_each(layers: SoilColumn, name: str) -> list[Distribution] | None:
    if all(name in layer.soil.properties for layer in layers):
        return [layer.soil.properties[name] for layer in layers]
    return None


def _by_thickness(layers: SoilColumn, values: Sequence[Distribution]) -> float:
    parts = zip(layers, values, strict=True)
    total = sum((layer.top - layer.bottom) * moments(value)[0] for layer, value in parts)
    return total / (layers[0].top - layers[-1].bottom)
