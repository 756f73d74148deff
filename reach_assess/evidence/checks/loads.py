"""Loads that may be greater than the input makes them, and a norm that may be stricter."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import EVERY_YEAR, level_exceeded
from reach_assess.evidence.inputs import IMPLIED, ProfileInputs
from reach_assess.evidence.record import (
    Doubt,
    Evidence,
    Reading,
    at_most,
    changing,
    dropped,
    unless_given,
)
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.waves import FetchWaves, TableWaves, WaveClimate
from reach_assess.loads.wind import angle_between
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.waves.attack import FULLY_OBLIQUE
from reach_assess.mechanisms.waves.covers import COVERS
from reach_assess.project.water.loading import SectionWaterLevel
from reach_assess.terrain.model import PointKind

LONGEST_TRAJECTORY_M = 50_000.0
"""The longest Dutch one has 47 km."""
_STEEPER = 2.0
_UNDER_A_SLIP_M = 50.0
_HOLLOW_M = 0.3
_STORM_SPEED = 25.0
_RIPPLE_M, _SHALLOW_M, _DEEP_M = 0.03, 1.0, 10.0
_CLEARLY_HIGHER = 1.5
_TURNED_AWAY = 30.0
"""Degrees. Shallow water turns waves towards a dike, and a channel only a little away."""
_UNDER_THE_WATER_M = 2.0
_SLIGHT_TURN = 5.0
"""Degrees. A turn of 15° can raise the probability of overtopping by half."""


def trajectory_length(inputs: ProfileInputs) -> Iterator[Doubt]:
    norm = inputs.evidence.norm
    if norm and not norm.length_is_given and norm.trajectory_length < LONGEST_TRAJECTORY_M:
        longest = replace(norm, trajectory_length=LONGEST_TRAJECTORY_M, length_is_given=True)
        yield Doubt(
            DoubtKind.TRAJECTORY_LENGTH,
            f"The line of {norm.trajectory_length / 1000:.1f} km is taken for the whole "
            "trajectory. On a longer one the target is stricter.",
            frozenset({Reliance.ANYTHING}),
            inputs.place_of(None),
            lambda evidence: replace(evidence, norm=longest),
        )


def short_water_levels(inputs: ProfileInputs) -> Iterator[Doubt]:
    levels, norm = inputs.evidence.water_level, inputs.evidence.norm
    if levels and levels.tabulated and norm and isinstance(levels.distribution, ExceedanceCurve):
        end = levels.tabulated[1]
        if end < level_exceeded(levels.distribution, norm.lower_limit) - 0.01:
            years = 1 / float(levels.distribution.exceedance(end))
            yield Doubt(
                DoubtKind.SHORT_WATER_LEVELS,
                f"The water levels end at {end:.2f} m, which comes once in {years:,.0f} years.",
                frozenset({Reliance.ANYTHING}),
                inputs.place_of(PointKind.OUTER_TOE),
                lambda evidence: evidence.read(water_level=_steeper(levels)),
            )


@lru_cache(maxsize=64)
def _steeper(levels: SectionWaterLevel) -> SectionWaterLevel:
    """One object for all profiles, so that they are estimated together."""
    assert isinstance(levels.distribution, ExceedanceCurve) and levels.tabulated
    curve = levels.distribution.steeper_above(levels.tabulated[1], _STEEPER)
    return replace(levels, distribution=curve, tabulated=None)


def left_out(inputs: ProfileInputs) -> Iterator[Doubt]:
    """Optional parameters whose absence takes a load away."""
    evidence = inputs.evidence

    def is_absent(*names: str) -> bool:
        return any(not scenario.given.keys() & names for scenario in inputs.scenarios)

    def doubt(name: str, finding: str, kind: PointKind, worst: Reading) -> Doubt:
        place, text = inputs.place_of(kind), f"Without {name}, {finding}."
        return Doubt(DoubtKind.LEFT_OUT, text, frozenset({name}), place, worst, parameter=name)

    has_core = {Reliance.CORE, Reliance.UNDRAINED_SOIL} & evidence.setting.relies_on
    if has_core and evidence.water_level and is_absent("daily_water_level"):
        highest = level_exceeded(evidence.water_level.distribution, EVERY_YEAR)
        worst = changing(daily_water_level=unless_given(highest))
        yield doubt("daily_water_level", "the core starts dry", PointKind.OUTER_TOE, worst)
    if Reliance.SUBSOIL not in evidence.setting.relies_on:
        return
    first = inputs.scenarios[0]
    if is_absent("aquifer_top", "cover_thickness") and not first.missing(
        ("crest_level", "dike_height")
    ):
        toe = first.mean("crest_level") - first.mean("dike_height")
        finding, worst = (
            "no sand lifts the toe",
            changing(aquifer_top=unless_given(toe - _HOLLOW_M)),
        )
        yield doubt("aquifer_top", finding, PointKind.INNER_TOE, worst)
    for name, kind, way in (
        ("polder_level", PointKind.INNER_TOE, 1),
        ("ebb_level", PointKind.OUTER_TOE, -1),
    ):
        if is_absent(name) and _lowest_beyond(evidence, kind, way) is not None:
            finding = "water stands up to the toe, and supports the bank"
            yield doubt(name, finding, kind, _drained(name, kind, way))


def _lowest_beyond(evidence: Evidence, kind: PointKind, way: int) -> float | None:
    """None unless the ground beyond this toe is, or may be, clearly lower than it."""
    profile = evidence.profile
    if (toe := profile.point(kind)) is None:
        return None
    ground = profile.lowest_ground or profile.ground
    distances = way * (ground.offsets - toe.offset)
    lowest = np.fmin.reduce(
        ground.levels[(distances > 0) & (distances < _UNDER_A_SLIP_M)], initial=np.inf
    )
    return float(lowest) if lowest < toe.level - _HOLLOW_M else None


def _drained(name: str, kind: PointKind, way: int) -> Reading:
    def reading(evidence: Evidence) -> Evidence:
        level = _lowest_beyond(evidence, kind, way)
        return evidence if level is None else evidence.changed({name: unless_given(level)})

    return reading


def wave_doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence, first = inputs.evidence, inputs.scenarios[0]
    if inputs.site.waves is None or evidence.water_level is None or evidence.norm is None:
        return
    floods, place = evidence.water_level.distribution, inputs.place_of(PointKind.OUTER_TOE)

    def doubt(kind: DoubtKind, finding: str, worst: Reading, name: str = "") -> Doubt:
        return Doubt(kind, finding, frozenset({Reliance.WAVES}), place, worst, parameter=name)

    if "wave_height" in first.given:
        if (angle := max(inputs.typed("wave_angle"), default=0.0)) > FULLY_OBLIQUE:
            finding = f"A wave_angle of {angle:g}° runs along the dike or away from it."
            worst = changing(wave_angle=at_most(0.0))
            yield doubt(DoubtKind.DOUBTFUL_WAVES, finding, worst, "wave_angle")
        if evidence.climate is not None:
            yield Doubt(
                DoubtKind.CONTRADICTS_INPUT,
                "wave_height takes the place of the computed waves.",
                frozenset({Reliance.WAVES}),
                place,
                changing(wave_height=dropped, wave_period=dropped, wave_angle=dropped),
                parameter="wave_height",
                is_rival=True,
            )
    elif evidence.climate is not None:
        flood = level_exceeded(floods, evidence.norm.lower_limit)
        for finding, climate in _other_climates(evidence.climate, flood):
            reading = lambda each, climate=climate: each.read(climate=climate)  # noqa: E731
            yield replace(doubt(DoubtKind.DOUBTFUL_WAVES, finding, reading), is_rival=True)
        if evidence.bends:
            finding = "Beside the profile the dike turns, and faces other waves."
            turning = doubt(DoubtKind.DOUBTFUL_WAVES, finding, _facing_every_way)
            yield replace(turning, is_slight=max(b.degrees for b in evidence.bends) < _SLIGHT_TURN)

    if inputs.profile.point(PointKind.OUTER_TOE) or first.missing(("crest_level", "outer_height")):
        return
    # A drawn dike says nothing of what lies under its toe.
    toe = first.mean("crest_level") - first.mean("outer_height")
    tops = {name: first.mean(name) for name in first.given if name.removesuffix("_top") in COVERS}
    buried = [(top, name) for name, top in tops.items() if top <= toe]
    if first.origin("outer_height").startswith(IMPLIED):
        buried.append((level_exceeded(floods, 0.5), "outer_height"))
    if buried and (lowest := min(buried)[0] - _UNDER_THE_WATER_M) < toe:
        finding = f"The outer slope is taken to end at {toe:.2f} m, and may run on below that."
        worst = lambda each: each.read(lowest_wave_level=lowest)  # noqa: E731
        yield doubt(DoubtKind.UNSEEN_FORELAND, finding, worst, min(buried)[1])


def _facing_every_way(evidence: Evidence) -> Evidence:
    """Each storm meets the part of the stretch that lies most open to it."""
    climate = evidence.climate
    assert climate is not None
    for other in filter(None, (bend.climate() for bend in evidence.bends)):
        source = climate.source
        if isinstance(source, FetchWaves) and isinstance(other.source, FetchWaves):
            source = FetchWaves(
                np.maximum(source.fetches, other.source.fetches),
                np.minimum(source.bed_levels, other.source.bed_levels),
            )
        climate = replace(climate, source=source, angles=np.minimum(climate.angles, other.angles))
    return evidence.read(climate=climate)


def _other_climates(climate: WaveClimate, flood: float) -> Iterator[tuple[str, WaveClimate]]:
    source, sectors = climate.source, np.arange(len(climate.angles))
    if isinstance(source, FetchWaves) and flood - source.bed_levels.min() < _SHALLOW_M:
        deep = FetchWaves(source.fetches, np.full(len(sectors), flood - _DEEP_M))
        yield "The bed of the fetch is all but dry at the norm.", replace(climate, source=deep)
        return
    heights = source.waves(
        sectors, np.full(len(sectors), _STORM_SPEED), np.full(len(sectors), flood)
    )[0]
    if isinstance(source, TableWaves) and np.ptp(source.heights, axis=2).any():
        is_below = flood < source.levels[0] or heights.max() < _RIPPLE_M
        if is_below and source.heights.max() > _RIPPLE_M:
            last = np.s_[..., [-1, -1]]
            highest = TableWaves(
                source.speeds, source.levels[-2:], source.heights[last], source.periods[last]
            )
            finding = "The water at the norm lies under the levels at which the table has waves."
            yield finding, replace(climate, source=highest)
            return
    if climate.wind is not None:
        of_the_wind = angle_between(climate.wind.rose.directions, climate.normal)
        matters = (heights * _CLEARLY_HIGHER > heights.max()) & (of_the_wind < FULLY_OBLIQUE)
        if (matters & (climate.angles > of_the_wind + _TURNED_AWAY)).any():
            finding = "High waves turn away from the dike under a wind that blows towards it."
            yield finding, replace(climate, angles=np.minimum(climate.angles, of_the_wind))
    elif climate.angles.min() > FULLY_OBLIQUE:
        finding = "All waves of the table run along the dike or away from it."
        yield finding, replace(climate, angles=np.zeros(len(sectors)))
        return
    onshore = climate.angles <= FULLY_OBLIQUE
    if heights.max() > _CLEARLY_HIGHER * heights[onshore].max(initial=0.0):
        worst = np.where(heights * _CLEARLY_HIGHER > heights.max(), 180 - climate.angles, 180)
        if climate.angles[heights.argmax()] > 180 - FULLY_OBLIQUE:
            finding = "The highest waves come from the land, as if directions were turned round."
            yield finding, replace(climate, angles=np.minimum(climate.angles, worst))
