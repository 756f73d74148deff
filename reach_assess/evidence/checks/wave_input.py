"""Wave input that takes load away, and that the terrain, the floods or physics contradict."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import STEEPEST_WAVES, level_exceeded, usual_period
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, Reading, at_least, at_most, changing
from reach_assess.loads.waves import GRAVITY, FetchWaves, TableWaves, WaveClimate, Wind
from reach_assess.loads.wind import angle_between
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.waves.attack import FULLY_OBLIQUE
from reach_assess.project.waves.climates import normal_of
from reach_assess.terrain.model import PointKind, Profile

_RIPPLE_M, _CLEAR_WAVES_M = 0.03, 0.2
_HEAD_ON = 45.0
_STORM_SPEED = 25.0
_HIGHEST_BEAUFORT = 12.0
_OPEN_WATER = changing(
    wave_height=at_least(3.0), wave_period=at_least(8.0), wave_angle=at_most(0.0)
)
"""The highest class of the sod. A shallow foreland still breaks them."""
_GROWTH_WITH_DEPTH = 0.5
"""Metres of wave for each metre of water, where the depth is what limits them."""
_SHARE_OF_THE_OPEN_WATER = 0.5
_UNDER_WATER_M, _BED_TOLERANCE_M, _LEVEL_TOLERANCE_M = 0.5, 1.0, 0.3
_SHARE_IF_FAILED = 0.25
"""Of the waves in a milder run, or of the waves or the fetch in both sectors beside it."""
_SHARE_OF_THE_STORM, _LEAST_SECTORS = 0.8, 8
_LEAST_SEEN_M = 20.0
_LEAST_TURN, _CHORD_M = 15.0, 10.0
_FOR_ALL_SECTIONS = ("[parameters]", "scenario")
_LEAST_IN_A_SURGE = 0.5
"""Correlation between a storm and the water that it raises."""

_Finding = tuple[str, str, Reading]
"""The parameter, if any; what was found; and the worst reading."""


def wave_input_doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence, climate = inputs.evidence, inputs.evidence.climate
    if evidence.water_level is None or evidence.norm is None:
        return
    flood = level_exceeded(evidence.water_level.distribution, evidence.norm.lower_limit)
    found: list[_Finding] = []
    if "wave_height" in inputs.scenarios[0].given:
        found += _given_waves(inputs)
    elif climate is not None and climate.location_distance is None:
        if isinstance(climate.source, TableWaves):
            rate = np.log([evidence.norm.lower_limit])
            storm = float(climate.wind.rose.speeds_at(rate).max()) if climate.wind else 0.0
            found += _model_runs(climate.source, flood, storm)
        else:
            found += _fetch(climate, climate.source, inputs, flood)
            found += _gap_in_the_fetches(climate, climate.source)
        found += [*_ordinary_water(inputs, climate), *_calm(climate, flood), *_surge(climate)]
    place, waves = inputs.place_of(PointKind.OUTER_TOE), frozenset({Reliance.WAVES})
    for name, finding, worst in found:
        yield Doubt(DoubtKind.UNDERSTATED_WAVES, finding, waves, place, worst, parameter=name)


def _given_waves(inputs: ProfileInputs) -> Iterator[_Finding]:
    if min(inputs.typed("wave_height"), default=np.inf) < _RIPPLE_M:
        yield "wave_height", "wave_height is all but 0, as if it were not known.", _OPEN_WATER
    angle = max(inputs.typed("wave_angle"), default=0.0)
    if not angle:
        return
    turn = _turn(inputs.evidence.setting.section.line)
    finding = f"One wave_angle stands for a section that turns by {turn:.0f}°."
    if any(each.origin("wave_angle").startswith(_FOR_ALL_SECTIONS) for each in inputs.scenarios):
        normal, normals = normal_of(inputs.profile), np.array(inputs.evidence.normals)
        if (apart := angle_between(normals, normal).max(initial=0.0)) > turn + 1:
            turn, finding = apart, f"One wave_angle stands for dikes that face {apart:.0f}° apart."
    if turn > _LEAST_TURN:
        yield "wave_angle", finding, changing(wave_angle=at_most(max(angle - turn, 0.0)))


def _turn(line: shapely.Geometry) -> float:
    """Degrees between the two parts of a line that differ most in direction."""
    bearings = []
    for part in shapely.get_parts(line):
        along = np.linspace(0, part.length, max(int(part.length / _CHORD_M), 1) + 1)
        east, north = np.diff(shapely.get_coordinates(part.interpolate(along)), axis=0).T
        bearings.append(np.degrees(np.arctan2(east, north)))
    every = np.concatenate(bearings)
    return float(angle_between(every[:, None], every).max())


def _surge(climate: WaveClimate) -> Iterator[_Finding]:
    wind = climate.wind
    if wind and wind.raises_the_water and wind.correlation < _LEAST_IN_A_SURGE:

        def together(evidence: Evidence) -> Evidence:
            assert evidence.climate is not None
            return evidence.read(climate=replace(evidence.climate, wind=_at_the_peak(wind)))

        finding = f"The wind raises this water, and its correlation is only {wind.correlation:g}."
        yield "", finding, together


@lru_cache(maxsize=8)
def _at_the_peak(wind: Wind) -> Wind:
    """One object for all profiles, so that they are estimated together."""
    return replace(wind, correlation=1.0, high_water_share=1.0)


def _calm(climate: WaveClimate, flood: float) -> Iterator[_Finding]:
    if climate.wind and max(map(np.max, climate.wind.rose.speeds)) <= _HIGHEST_BEAUFORT:
        yield "", "No wind speed is over 12 m/s, as if they were in Beaufort.", _OPEN_WATER
    source, count = climate.source, len(climate.angles)
    if isinstance(source, FetchWaves):
        return
    storm = (np.arange(count), np.full(count, _STORM_SPEED), np.full(count, flood))
    heights, is_head_on = source.waves(*storm)[0], climate.angles <= _HEAD_ON
    if (heights[is_head_on] if is_head_on.any() else heights).max() < _RIPPLE_M:
        yield "", "The table has no waves that run towards the dike at the norm.", _OPEN_WATER


def _ordinary_water(inputs: ProfileInputs, climate: WaveClimate) -> Iterator[_Finding]:
    daily = max(inputs.typed("daily_water_level"), default=-np.inf)
    ordinary = min(inputs.typed("ordinary_level"), default=np.inf)
    if climate.wind and climate.wind.high_water_share < 1 and ordinary < daily - _LEVEL_TOLERANCE_M:
        finding = f"ordinary_level, {ordinary:.2f} m, lies under daily_water_level."
        yield "ordinary_level", finding, changing(ordinary_level=lambda _: None)


def _fetch(
    climate: WaveClimate, source: FetchWaves, inputs: ProfileInputs, flood: float
) -> Iterator[_Finding]:
    """Held against the ground in front of the toe, as far as the flood covers it."""
    is_head_on = climate.angles <= max(_HEAD_ON, climate.angles.min())
    fetch, (width, ground) = source.fetches[is_head_on].max(), _flooded(inputs.profile, flood)
    if fetch < max(_SHARE_OF_THE_OPEN_WATER * width, 1.0):
        finding = f"The fetch in front of the dike is only {fetch:.0f} m."
        if width:
            finding += f" In the terrain, the flood is at least {width:.0f} m wide."
        yield "", finding, _OPEN_WATER
    bed = source.bed_levels[is_head_on].min()
    if width <= _LEAST_SEEN_M:
        # Open water is a hole in lidar, and its bed lies no higher than the toe.
        ground = _wet_toe(inputs, flood)
    if bed > ground + _BED_TOLERANCE_M:
        finding = f"bed_level is {bed:.2f} m, and the ground in front lies under {ground:.2f} m."

        def deeper(evidence: Evidence) -> Evidence:
            own = evidence.climate
            assert own is not None and isinstance(own.source, FetchWaves)
            beds = np.minimum(own.source.bed_levels, ground)
            return evidence.read(climate=replace(own, source=FetchWaves(own.source.fetches, beds)))

        yield "", finding, deeper


def _gap_in_the_fetches(climate: WaveClimate, source: FetchWaves) -> Iterator[_Finding]:
    """An effective fetch is a mean over a wide fan, so no island leaves one sector without it."""
    is_onshore = climate.angles < FULLY_OBLIQUE
    if (is_onshore & (source.fetches < _SHARE_IF_FAILED * _beside(source.fetches))).any():

        def filled(evidence: Evidence) -> Evidence:
            own = evidence.climate
            assert own is not None and isinstance(own.source, FetchWaves)
            fetches, beds = own.source.fetches, own.source.bed_levels
            is_gap = fetches < _SHARE_IF_FAILED * _beside(fetches)
            whole = FetchWaves(
                np.where(is_gap, _beside(fetches), fetches),
                np.where(is_gap, np.minimum(beds, _beside(beds)), beds),
            )
            return evidence.read(climate=replace(own, source=whole))

        yield "", "One sector has next to no fetch, between two that have.", filled


def _beside(values: Array) -> Array:
    """The lesser of the sectors to either side; its own value, if they are too wide to tell."""
    if len(values) < _LEAST_SECTORS:
        return values
    lesser: Array = np.minimum(np.roll(values, 1, axis=0), np.roll(values, -1, axis=0))
    return lesser


def _wet_toe(inputs: ProfileInputs, flood: float) -> float:
    first = inputs.scenarios[0]
    if first.missing(("crest_level", "outer_height")):
        return np.nan
    toe = first.mean("crest_level") - first.mean("outer_height")
    return toe if toe < flood - _UNDER_WATER_M else np.nan


def _flooded(profile: Profile, flood: float) -> tuple[float, float]:
    """How far from the toe the ground is seen to lie under water, and nearly its highest level."""
    toe, line = profile.point(PointKind.OUTER_TOE), profile.ground
    if toe is None:
        return 0.0, np.nan
    is_seen = (line.offsets < toe.offset) & np.isfinite(line.levels)
    distances, levels = toe.offset - line.offsets[is_seen][::-1], line.levels[is_seen][::-1]
    is_wet = np.logical_and.accumulate(levels < flood - _UNDER_WATER_M)
    if not is_wet.any():
        return 0.0, np.nan
    return float(distances[is_wet].max()), float(np.quantile(levels, 0.9))


def _model_runs(source: TableWaves, flood: float, storm: float) -> Iterator[_Finding]:
    if (runs := source.runs) is None:
        return
    findings = []
    if runs.levels[-1] < flood - _LEVEL_TOLERANCE_M:
        findings.append(f"The wave table ends at {runs.levels[-1]:.2f} m, under the norm's level.")
    if runs.speeds[-1] < _SHARE_OF_THE_STORM * storm:
        findings.append(f"The wave table ends at {runs.speeds[-1]:.0f} m/s, under the norm's wind.")
    if _failed(runs.heights).any():
        findings.append("The wave table has no waves in some runs, and has them in milder ones.")
    if _too_steep(runs.heights, runs.periods).any():
        findings.append("The wave table has peak periods that are too short for their waves.")
    if findings:
        repaired = _repaired(runs, flood, storm)

        def reading(evidence: Evidence) -> Evidence:
            assert evidence.climate is not None
            return evidence.read(climate=replace(evidence.climate, source=repaired))

        yield "", " ".join(findings), reading


def _failed(heights: Metres) -> Array:
    """The runs that have next to nothing for a result."""
    milder = np.maximum.accumulate(np.maximum.accumulate(heights, axis=1), axis=2)
    others = np.maximum(milder, _beside(heights))
    return (heights < _SHARE_IF_FAILED * others) & (others > _CLEAR_WAVES_M)


def _too_steep(heights: Metres, periods: Array) -> Array:
    steepest = STEEPEST_WAVES * GRAVITY * periods**2 / (2 * np.pi)
    return (heights > steepest) & (heights > _CLEAR_WAVES_M)


def _repaired(runs: TableWaves, flood: float, storm: float) -> TableWaves:
    """Where a run is missing, waves grow on with the wind or the depth, and keep their shape."""
    speeds, levels, heights = runs.speeds, runs.levels, runs.heights.copy()
    periods = np.where(_too_steep(heights, runs.periods), usual_period(heights), runs.periods)
    if levels[-1] < flood - _LEVEL_TOLERANCE_M:
        levels, last = np.append(levels, flood), ((0, 0), (0, 0), (0, 1))
        heights, periods = np.pad(heights, last), np.pad(periods, last)
    if speeds[-1] < _SHARE_OF_THE_STORM * storm:
        speeds, top = np.append(speeds, storm), ((0, 0), (0, 1), (0, 0))
        heights, periods = np.pad(heights, top), np.pad(periods, top)
    is_gap = (heights < _SHARE_IF_FAILED * _beside(heights)) & _failed(heights)
    periods = np.where(is_gap, _beside(periods), periods)
    heights = np.where(is_gap, _beside(heights), heights)
    for sector, row, column in np.argwhere(_failed(heights)):
        milder = []
        if row:
            growth = speeds[row] / max(speeds[row - 1], 1.0)
            milder.append((growth * heights[sector, row - 1, column], row - 1, column))
        if column:
            rise = _GROWTH_WITH_DEPTH * (levels[column] - levels[column - 1])
            below = heights[sector, row, column - 1]
            milder.append((below + rise * (below >= _RIPPLE_M), row, column - 1))
        height, *other = max(milder, default=(heights[sector, row, column], row, column))
        growth = height / max(heights[sector, *other], _RIPPLE_M)
        heights[sector, row, column] = height
        periods[sector, row, column] = periods[sector, *other] * np.sqrt(growth)
    return replace(TableWaves.rising(speeds, levels, heights, periods), runs=None)
