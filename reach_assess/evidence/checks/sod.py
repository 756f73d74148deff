"""Where the classes of critical discharge do not hold: they are for grass on clay, and no more."""

from collections.abc import Iterator

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import TIGHTEST_SAND, level_exceeded
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, at_most, changing
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.mechanisms.waves.overtopping import CLASS_HEIGHTS, Overtopping
from reach_assess.mechanisms.waves.revetment import Revetment
from reach_assess.terrain.model import PointKind

_STEEPEST_SLOPE = 1.95
"""1:2, less what lidar can be off."""
_STEEPEST_STEP, _STEP_HEIGHT_M = 1.45, 2.0
"""The same for a part of the slope of this height, such as a wall or the bank of a road."""
_WITHOUT_A_SOD = 1e-3
"""m³/s/m."""
_ONLY_WITH_A_SOD = 0.0101
"""m³/s/m. A given critical discharge of over 10 l/s/m counts on the sod as a class does."""
_THINNEST_CLAY_M = 0.4
_USERS = (Overtopping, Overflow)


def outside_sod_classes(inputs: ProfileInputs) -> Iterator[Doubt]:
    mechanisms = inputs.evidence.setting.settings.mechanisms
    is_high = max(inputs.typed("critical_discharge"), default=0.0) > _ONLY_WITH_A_SOD
    has_class = any(isinstance(each, Overtopping) and each.sod for each in mechanisms)
    if not has_class and not (is_high and any(isinstance(m, _USERS) for m in mechanisms)):
        return
    # Only overtopping reads the factor, and with a class it may read no critical_discharge.
    in_waves = frozenset({"discharge_factor"})
    worst = changing(critical_discharge=at_most(_WITHOUT_A_SOD))
    concerns = in_waves | {"critical_discharge"} if is_high else in_waves
    for finding, place in _findings(inputs):
        yield Doubt(DoubtKind.OUTSIDE_SOD_CLASSES, finding, concerns, place, worst)
    if (height := _wave_height(inputs)) > CLASS_HEIGHTS[-1]:
        finding = f"The waves are {height:.1f} m high, and the classes end at 3 m."
        place = inputs.place_of(PointKind.INNER_CREST)
        yield Doubt(DoubtKind.OUTSIDE_SOD_CLASSES, finding, in_waves, place, worst)


def _findings(inputs: ProfileInputs) -> Iterator[tuple[str, complex]]:
    crest = inputs.place_of(PointKind.INNER_CREST)
    if inputs.profile.building is not None:
        yield "A building stands on the crest or in the inner slope.", inputs.profile.building
    elif inputs.profile.hole_in_the_slope is not None:
        finding = "The terrain has a hole in the inner slope, as at a building."
        yield finding, inputs.profile.hole_in_the_slope
    if (clay := _clay_under_the_grass(inputs)) < _THINNEST_CLAY_M:
        yield f"The grass has only {clay:.2f} m of clay under it.", crest
    if (slope := _inner_slope(inputs)) < _STEEPEST_SLOPE:
        yield f"The inner slope is as steep as 1:{slope:.1f}.", crest
    elif (slope := _steepest_step(inputs)) < _STEEPEST_STEP:
        yield f"A part of the inner slope is as steep as 1:{slope:.1f}.", crest


def _clay_under_the_grass(inputs: ProfileInputs) -> float:
    """The outer slope's, before measures: the inner slope seldom has more."""
    inputs = inputs.before_measures or inputs
    mechanisms = inputs.evidence.setting.settings.mechanisms
    is_paved = any(isinstance(m, Revetment) and "grass" not in m.covers for m in mechanisms)
    is_clay = any(inputs.typed("clay_core")) or any(inputs.typed("core_resistance"))
    permeability = max(inputs.typed("core_permeability"), default=0.0)
    is_sand = any(inputs.typed("sand_core")) or permeability > TIGHTEST_SAND
    if is_paved or (is_clay and not is_sand):
        return np.inf
    clays = (clay for each in inputs.with_all_soils() for clay in each.typed("clay_thickness"))
    return min(clays, default=np.inf)


def _inner_slope(inputs: ProfileInputs) -> float:
    new, old = inputs.scenarios[0], (inputs.before_measures or inputs).scenarios[0]
    if "inner_slope" in old.values and new.mean("inner_slope") > old.mean("inner_slope"):
        return new.mean("inner_slope")
    slopes = (old.measured.get("inner_slope"), old.typed("inner_slope"))
    return min(filter(None, slopes), default=np.inf)


def _steepest_step(inputs: ProfileInputs) -> float:
    """Of the ground as measures leave it; and of the given slope at the toe, if they leave that."""
    profile, first = inputs.profile, inputs.scenarios[0]
    is_given = (inputs.before_measures or inputs).scenarios[0].typed("inner_toe_slope")
    given = first.mean("inner_toe_slope") if is_given else np.inf
    crest, toe = profile.point(PointKind.INNER_CREST), profile.point(PointKind.INNER_TOE)
    if crest is None or toe is None:
        return given
    offsets, levels = profile.ground.offsets, profile.ground.levels
    on_it = (offsets >= crest.offset) & (offsets <= toe.offset) & np.isfinite(levels)
    offsets, depths = offsets[on_it], np.maximum.accumulate(-levels[on_it])
    if not on_it.any():
        return given
    widths = np.interp(depths + _STEP_HEIGHT_M, depths, offsets, right=np.inf) - offsets
    return min(given, float(widths.min()) / _STEP_HEIGHT_M)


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
