"""Waves in front of a dike: grown by the wind over a fetch, or read from the user's table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.loads.interpolation import locate
from reach_assess.loads.wind import WindRose

GRAVITY = 9.81
_CALM = 1e-9
"""Stands in for a speed, depth or fetch of zero, where the growth curves tend to zero too."""


def bretschneider(speed: Array, fetch: Metres, depth: Metres) -> tuple[Metres, Array]:
    """Significant wave height and peak period, in the form that Hydra-NL uses."""
    speed = np.maximum(speed, _CALM)
    scale = speed**2 / GRAVITY
    shallowness = (np.maximum(depth, _CALM) / scale) ** 0.375
    reach = np.maximum(fetch, _CALM) / scale
    height_limit = np.tanh(0.53 * shallowness**2)
    period_limit = np.tanh(0.833 * shallowness)
    height = 0.283 * scale * height_limit * np.tanh(0.0125 * reach**0.42 / height_limit)
    period = speed * period_limit * np.tanh(0.077 * np.sqrt(np.sqrt(reach)) / period_limit)
    grown = (speed > _CALM) & (fetch > 0) & (depth > 0)
    return grown * height, grown * period * (1.08 * 2.4 * np.pi / GRAVITY)


@dataclass(frozen=True, eq=False)
class FetchWaves:
    """Bretschneider's waves, with a fetch and a mean bed level for each sector."""

    fetches: Metres
    bed_levels: Metres

    def waves(self, sector: Array, speed: Array, level: Metres) -> tuple[Metres, Array]:
        return bretschneider(speed, self.fetches[sector], level - self.bed_levels[sector])


@dataclass(frozen=True, eq=False)
class TableWaves:
    """Wave heights and peak periods by (sector, wind speed, water level).

    Beyond the highest speed and level they grow on as in the last interval. Below the lowest they
    keep their value.
    """

    speeds: Array
    levels: Metres
    heights: Metres
    periods: Array
    runs: "TableWaves | None" = None
    """The table as it was given, before it was made to rise."""

    @classmethod
    def rising(cls, speeds: Array, levels: Metres, heights: Metres, periods: Array) -> "TableWaves":
        """Waves that never shrink as wind or water rises: a storm passes the lower values too."""
        tables = np.stack([heights, periods])
        axes = [speeds, levels]
        for number, knots in enumerate(axes):
            tables = np.maximum.accumulate(tables, axis=number + 2)
            if len(knots) == 1:
                axes[number] = np.append(knots, knots + 1)
                tables = np.repeat(tables, 2, axis=number + 2)
        return cls(axes[0], axes[1], tables[0], tables[1], cls(speeds, levels, heights, periods))

    def waves(self, sector: Array, speed: Array, level: Metres) -> tuple[Metres, Array]:
        row, faster = locate(np.maximum(speed, self.speeds[0]), self.speeds)
        column, higher = locate(np.maximum(level, self.levels[0]), self.levels)

        def read(table: Array) -> Array:
            def at_level(index: Array) -> Array:
                low = table[sector, row, index]
                return low + faster * (table[sector, row + 1, index] - low)

            low = at_level(column)
            return low + higher * np.maximum(at_level(column + 1) - low, 0)

        return read(self.heights), read(self.periods)


@dataclass(frozen=True, eq=False)
class Wind:
    """The wind rose, and how its storms meet the year's highest water."""

    rose: WindRose
    correlation: float
    """Between the standard normal scores of the highest water level and of the worst storm."""
    high_water_share: float = 1.0
    """The share of a year's storms that blow while the water is high."""
    raises_the_water: bool = False
    """The source of the water levels says so."""


@dataclass(frozen=True, eq=False)
class WaveClimate:
    """The waves at one profile. Without wind there is one sector, and only the level counts."""

    source: FetchWaves | TableWaves
    angles: Array
    """For each sector, degrees between the waves and the dike's normal."""
    normal: float
    """The direction that the outer slope faces, in degrees clockwise from north."""
    wind: Wind | None = None
    location_distance: float | None = None
    """For the waves of a hydraulic database: how far away their location lies."""

    def highest_onshore(self, level: float, rate: float) -> float:
        """The wave height at this level, in the winds that come at this yearly rate."""
        sectors = np.arange(len(self.angles))
        speeds = self.wind.rose.speeds_at(np.log([rate]))[:, 0] if self.wind else 0 * sectors
        heights = self.source.waves(sectors, speeds, np.full(len(sectors), level))[0]
        return float(heights[self.angles < 90].max(initial=0.0))


class WavesByPlace(Protocol):
    def __call__(
        self, place: Array, sector: Array, speed: Array, level: Metres
    ) -> tuple[Metres, Array]: ...


def waves_by_place(climates: Sequence[WaveClimate]) -> WavesByPlace:
    """Height and peak period for flat arrays of samples, each from the climate at its place."""
    sources = [climate.source for climate in climates]
    fetched = [source for source in sources if isinstance(source, FetchWaves)]
    if len(fetched) == len(sources):
        sectors = len(fetched[0].fetches)
        joined = FetchWaves(
            np.concatenate([source.fetches for source in fetched]),
            np.concatenate([source.bed_levels for source in fetched]),
        )
        return lambda place, sector, speed, level: joined.waves(
            place * sectors + sector, speed, level
        )
    distinct = list(dict.fromkeys(sources))
    numbers = np.array([distinct.index(source) for source in sources])

    def each_in_turn(
        place: Array, sector: Array, speed: Array, level: Metres
    ) -> tuple[Array, Array]:
        height, period = np.empty((2, len(level)))
        for number, source in enumerate(distinct):
            own = numbers[place] == number
            height[own], period[own] = source.waves(sector[own], speed[own], level[own])
        return height, period

    return each_in_turn
