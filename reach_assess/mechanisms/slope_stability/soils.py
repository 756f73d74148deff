"""Which parameters describe the soil of a slope: named soils, or else the four keyed layers."""

from collections.abc import Collection
from enum import IntEnum

from reach_assess.catalogue.soil_layers import (
    SLOPE_PROPERTIES,
    STRENGTHS,
    UNDRAINED,
    of_soil,
    split_soil,
)

KEYED = ("core", "cover", "soft_layer", "aquifer")
SAND_LEVELS = ("cover_thickness", "aquifer_top")
"""The first that is given places the aquifer."""
OVERRULED = "layers"
"""Stands for the soil, where a sand level is given that wins over the layers."""


class WaterLine(IntEnum):
    DRY = 0
    STRAIGHT = 1
    CLAY = 2
    SAND = 3


def named_soils(names: Collection[str]) -> list[str]:
    return [soil for kind, soil in map(split_soil, names) if soil and kind == "unit_weight"]


def is_undrained(names: Collection[str]) -> bool:
    return any("strength_ratio" in name for name in names)


def water_line_of(names: Collection[str], setting: str) -> WaterLine:
    """A dike of no stated type counts as clay, the wettest; but wholly drained keys keep the
    straight line that they have always had."""
    if setting != "by_dike_type":
        return WaterLine[setting.upper()]
    if "sand_core" in names and "clay_core" not in names:
        return WaterLine.SAND
    is_clay = "clay_core" in names or named_soils(names) or is_undrained(names)
    return WaterLine.CLAY if is_clay else WaterLine.STRAIGHT


def soil_parameters(given: Collection[str]) -> list[str]:
    names = _keyed("core", given)
    names += [n for n in ("core_unsaturated_unit_weight", "dilatancy_angle") if n in given]
    if soils := named_soils(given):
        for soil in sorted(soils):
            names += [name for kind in SLOPE_PROPERTIES if (name := of_soil(kind, soil)) in given]
            if of_soil("strength_ratio", soil) not in given:
                names.append(of_soil("friction_angle", soil))
        names += [name for level in SAND_LEVELS if (name := of_soil(level, OVERRULED)) in given][:1]
        return list(dict.fromkeys(names))
    names += _keyed("cover", given)
    if any(name.startswith("soft_layer_") for name in given):
        names += [*_keyed("soft_layer", given), "soft_layer_top", "soft_layer_bottom"]
    sand = [name for name in SAND_LEVELS if name in given][:1]
    # An undrained cover that went on into the sand would hide how little strength is left there.
    if sand and ("aquifer_friction_angle" in given or "cover_strength_ratio" in given):
        names += ["aquifer_friction_angle", "aquifer_unit_weight"]
    return [*names, *sand]


def _keyed(layer: str, given: Collection[str]) -> list[str]:
    drained = [f"{layer}_friction_angle", f"{layer}_cohesion"]
    if f"{layer}_strength_ratio" not in given:
        return [*drained, f"{layer}_unit_weight"]
    above_water = [name for name in drained if name in given and drained[0] in given]
    return [*above_water, *(f"{layer}_{kind}" for kind in (*UNDRAINED, "unit_weight"))]


def strengths_by_soil(names: Collection[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        kind, soil = split_soil(name)
        if not soil:
            soil = next((layer for layer in KEYED if name.startswith(f"{layer}_")), "")
            kind = name.removeprefix(f"{soil}_")
        if kind in STRENGTHS:
            groups.setdefault(soil, []).append(name)
    return groups
