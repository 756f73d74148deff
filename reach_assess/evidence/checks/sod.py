"""Where the classes of critical discharge do not hold: they are for grass on clay, and no more."""

from collections.abc import Iterator

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import level_exceeded
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, at_most, changing
from reach_assess.mechanisms.waves.overtopping import CLASS_HEIGHTS, Overtopping
from reach_assess.mechanisms.waves.revetment import Revetment
from reach_assess.terrain.model import PointKind

_STEEPEST_SLOPE = 1.95
"""1:2, less what lidar can be off."""
_WITHOUT_A_SOD = 1e-3
"""m³/s/m."""
_ONLY_WITH_A_SOD = 0.0101
"""m³/s/m. A given critical discharge of over 10 l/s/m counts on the sod as a class does."""
_THINNEST_CLAY_M = 0.4


def outside_sod_classes(inputs: ProfileInputs) -> Iterator[Doubt]:
    mechanisms = inputs.evidence.setting.settings.mechanisms
    is_high = max(inputs.typed("critical_discharge"), default=0.0) > _ONLY_WITH_A_SOD
    if not any(isinstance(each, Overtopping) and (each.sod or is_high) for each in mechanisms):
        return
    # Only overtopping reads this parameter.
    concerns = frozenset({"discharge_factor"})
    for finding, place in _findings(inputs):
        worst = changing(critical_discharge=at_most(_WITHOUT_A_SOD))
        yield Doubt(DoubtKind.OUTSIDE_SOD_CLASSES, finding, concerns, place, worst)


def _findings(inputs: ProfileInputs) -> Iterator[tuple[str, complex]]:
    crest = inputs.place_of(PointKind.INNER_CREST)
    if inputs.profile.building is not None:
        yield "A building stands on the crest or in the inner slope.", inputs.profile.building
    if (clay := _clay_under_the_grass(inputs)) < _THINNEST_CLAY_M:
        yield f"The grass has only {clay:.2f} m of clay under it.", crest
    if (slope := _inner_slope(inputs)) < _STEEPEST_SLOPE:
        yield f"The inner slope is as steep as 1:{slope:.1f}.", crest
    if (height := _wave_height(inputs)) > CLASS_HEIGHTS[-1]:
        yield f"The waves are {height:.1f} m high, and the classes end at 3 m.", crest


def _clay_under_the_grass(inputs: ProfileInputs) -> float:
    """The outer slope's, before measures: the inner slope seldom has more."""
    inputs = inputs.before_measures or inputs
    mechanisms = inputs.evidence.setting.settings.mechanisms
    is_paved = any(isinstance(m, Revetment) and "grass" not in m.covers for m in mechanisms)
    is_clay = any(inputs.typed("clay_core")) or any(inputs.typed("core_resistance"))
    return np.inf if is_paved or is_clay else min(inputs.typed("clay_thickness"), default=np.inf)


def _inner_slope(inputs: ProfileInputs) -> float:
    new, old = inputs.scenarios[0], (inputs.before_measures or inputs).scenarios[0]
    if "inner_slope" in old.values and new.mean("inner_slope") > old.mean("inner_slope"):
        return new.mean("inner_slope")
    slopes = (old.measured.get("inner_slope"), old.typed("inner_slope"))
    return min(filter(None, slopes), default=np.inf)


def _wave_height(inputs: ProfileInputs) -> float:
    """At the toe, with a flood and an onshore wind that are both as rare as the norm."""
    evidence, first, climate = inputs.evidence, inputs.scenarios[0], inputs.evidence.climate
    if evidence.water_level is None or evidence.norm is None:
        return 0.0
    norm = evidence.norm.lower_limit
    flood = level_exceeded(evidence.water_level.distribution, norm)
    height = max(inputs.typed("wave_height"), default=0.0)
    if not height and climate is not None:
        height = climate.highest_onshore(flood, norm)
    if (exposure := inputs.site.waves) is None or first.missing(("crest_level", "outer_height")):
        return height
    toe = first.mean("crest_level") - first.mean("outer_height")
    depth = flood - toe + exposure.apron.drop + exposure.bed_drop
    return min(height, first.mean("breaker_index") * depth)
