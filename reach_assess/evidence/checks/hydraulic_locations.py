"""What a hydraulic database does not tell: the loads between locations, and what comes together."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.levels import level_exceeded
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, unbounded
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.marginal_waves import held_at
from reach_assess.loads.waves import TableWaves, WaveClimate
from reach_assess.mechanisms.base import Reliance
from reach_assess.project.water.model import SectionWaterLevel, Station
from reach_assess.terrain.model import PointKind

NEAR_M = 300.0
_RISE_A_KM = 0.3
"""Metres. The Meuse valley falls about this much, and the other waters less."""
_WAVES_HOLD_M = 500.0
_STEP_M = 0.05
_RARER_THAN_THE_NORM = 100
_CLEARLY_LOWER = 0.7
"""Another wave model and the database's uncertainty explain a smaller difference."""


def distant_location(inputs: ProfileInputs) -> Iterator[Doubt]:
    station = inputs.evidence.station
    if station is None or station.aside_m is None:
        return
    place, anything = inputs.place_of(PointKind.OUTER_TOE), frozenset({Reliance.ANYTHING})
    if station.aside_m < -Station.ON_THE_DIKE_M:
        finding = (
            f"Location {station.name} lies {-station.aside_m:.0f} m behind the dike, so it stands "
            "in another water, or water_side is wrong."
        )
        yield Doubt(DoubtKind.DISTANT_LOCATION, finding, anything, place, unbounded)
    elif (distance := station.distance_to(inputs.chainage)) > NEAR_M:
        rise = _STEP_M * np.ceil(_RISE_A_KM * distance / 1000 / _STEP_M)

        def higher(evidence: Evidence) -> Evidence:
            assert evidence.water_level is not None
            return evidence.read(water_level=_raised(evidence.water_level, float(rise)))

        finding = (
            f"The nearest location, {station.name}, lies {distance:,.0f} m away, so the water may "
            f"stand {rise:.2f} m higher here."
        )
        yield Doubt(DoubtKind.DISTANT_LOCATION, finding, anything, place, higher)


@lru_cache(maxsize=256)
def _raised(levels: SectionWaterLevel, rise: float) -> SectionWaterLevel:
    """One object for all profiles, so that they are estimated together."""
    curve = levels.distribution
    assert isinstance(curve, ExceedanceCurve)
    higher = replace(curve, levels=tuple(level + rise for level in curve.levels))
    return replace(levels, distribution=higher, tabulated=None)


def lower_than_the_database(inputs: ProfileInputs) -> Iterator[Doubt]:
    """The user's waves may tell which come with which flood, but not that high ones never come."""
    evidence, own, station = inputs.evidence, inputs.evidence.climate, inputs.evidence.station
    if not (own and station and station.waves and evidence.water_level and evidence.norm):
        return
    distance, norm = station.distance_to(inputs.chainage), evidence.norm.lower_limit
    is_unused = own.location_distance is not None or "wave_height" in inputs.scenarios[0].given
    if is_unused or distance > _WAVES_HOLD_M:
        return
    theirs = WaveClimate(station.waves, np.zeros(1), own.normal, location_distance=distance)
    flood = level_exceeded(evidence.water_level.distribution, norm)
    lower, higher = (climate.highest_onshore(flood, norm) for climate in (own, theirs))
    if lower < _CLEARLY_LOWER * higher:
        yield Doubt(
            DoubtKind.UNDERSTATED_WAVES,
            f"At the norm the waves are {lower:.2f} m high, and {higher:.2f} m in the database.",
            frozenset({Reliance.WAVES}),
            inputs.place_of(PointKind.OUTER_TOE),
            lambda each: each.read(climate=theirs, bends=()),
            is_rival=True,
        )


def marginal_waves(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence, climate = inputs.evidence, inputs.evidence.climate
    if climate is None or climate.location_distance is None:
        return
    if "wave_height" in inputs.scenarios[0].given or not evidence.water_level or not evidence.norm:
        return
    source, floods = climate.source, evidence.water_level.distribution
    assert isinstance(source, TableWaves)
    place, waves = inputs.place_of(PointKind.OUTER_TOE), frozenset({Reliance.WAVES})

    def with_those_of(chance: float, each: Evidence) -> Evidence:
        return each.read(
            climate=replace(climate, source=held_at(source, level_exceeded(floods, chance)))
        )

    if climate.location_distance > _WAVES_HOLD_M:
        finding = f"The nearest location with waves lies {climate.location_distance:,.0f} m away."
        yield Doubt(
            DoubtKind.DISTANT_LOCATION, finding, waves, place, unbounded, parameter="wave_height"
        )
    yield Doubt(
        DoubtKind.MARGINAL_WAVES,
        "Each flood is taken to bring waves that are as rare as it is, head-on.",
        waves,
        place,
        lambda each: each,
        lambda each: each.read(climate=replace(climate, source=_CALM)),
    )
    rare = evidence.norm.lower_limit / _RARER_THAN_THE_NORM
    # Only a revetment reads this parameter, and it can fail low on the slope.
    yield Doubt(
        DoubtKind.MARGINAL_WAVES,
        "The rarest waves may also strike the slope at a low water level.",
        frozenset({"storm_duration"}),
        place,
        lambda each: with_those_of(rare, each),
    )


_CALM = TableWaves.rising(np.zeros(1), np.zeros(1), np.zeros((1, 1, 1)), np.zeros((1, 1, 1)))
