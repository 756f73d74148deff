"""The waves at the toe, for every sample of a draw, as a function of the water level.

A year has one highest water level. Its waves are those of the worst storm that blows while the
water is high. Where that is only part of the year, the worst of the other storms meets the
ordinary water level, which is a second way to fail.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from reach_assess.arrays import Array, Metres
from reach_assess.loads.waves import WaveClimate, waves_by_place
from reach_assess.loads.wind import Storms
from reach_assess.mechanisms.base import GRAVITY
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.shape import OUTER_SIDE
from reach_assess.mechanisms.waves.outer_face import Apron, OuterFace, OuterFaces
from reach_assess.schema import Column

FULLY_OBLIQUE = 80.0
_OFFSHORE = 110.0
"""Degrees from the dike's normal. Between these two the waves fade to nothing (TAW 2002)."""
_LEAST_HEIGHT = 1e-6
_LEAST_PERIOD = 1e-3
"""Stand in for calm water, so that steepness and logarithms stay defined."""
_RANKING_PROBABILITY = 1e-4
"""Storms are ranked by their waves at the water level that is exceeded this often."""
_FURTHEST_SCORE = 8.5
_NO_APRON = Apron()

WAVE_COLUMNS = (
    Column(
        "wave_height",
        "real",
        "Wave height (m)",
        "Golfhoogte (m)",
        "At the toe, at the norm's water level, in the median storm that comes with that level.",
    ),
    Column("wave_period", "real", "Peak period (s)", "Piekperiode (s)", "In that storm."),
    Column("wind_speed", "real", "Wind speed (m/s)", "Windsnelheid (m/s)", "In that storm."),
    Column("wind_direction", "real", "Wind direction (°)", "Windrichting (°)", "In that storm."),
)


@dataclass(frozen=True, eq=False)
class Exposure:
    """What `Site.waves` holds."""

    climate: WaveClimate | None
    face: OuterFace | None = None
    bed_drop: float = 0.0
    """How far the ground just in front of the toe lies below it. Infinite where it is unknown."""
    apron: Apron = _NO_APRON


@dataclass(frozen=True)
class Waves:
    height: Metres
    period: Array
    """The peak period."""
    angle: Array

    def steepness(self, period_ratio: Array | float = 1.0) -> Array:
        return (2 * np.pi / GRAVITY) * self.height * (period_ratio / self.period) ** 2

    def onshore(self) -> "Waves":
        """What is left of waves that run along the dike or away from it."""
        share = np.clip((_OFFSHORE - self.angle) / (_OFFSHORE - FULLY_OBLIQUE), 0, 1)
        return Waves(
            np.maximum(self.height * share, _LEAST_HEIGHT),
            np.maximum(self.period * np.sqrt(share), _LEAST_PERIOD),
            np.minimum(self.angle, FULLY_OBLIQUE),
        )

    def in_depth(self, samples: Draw, level: Metres) -> "Waves":
        """Waves break where the water in front of the toe is too shallow for them."""
        highest = np.maximum(samples.breaker_index * (level - samples.bed_level), _LEAST_HEIGHT)
        return Waves(np.minimum(self.height, highest), self.period, self.angle)


def wave_parameters(given: Collection[str]) -> tuple[str, ...]:
    """What a mechanism must read for a `WaveAttack`."""
    names = ["crest_level", *OUTER_SIDE, "breaker_index"]
    if "wave_height" in given or "wave_period" in given:
        return (*names, "wave_height", "wave_period", "wave_angle")
    names += ["wave_height_factor", "wave_period_factor"]
    names += ["storm_severity", "ordinary_storm_severity", "storm_direction"]
    return (*names, "ordinary_level") if "ordinary_level" in given else tuple(names)


def has_no_waves(site: Site, given: Collection[str]) -> bool:
    return "wave_height" not in given and (site.waves is None or site.waves.climate is None)


def situations(draw: Draw) -> tuple[bool, ...]:
    """The values of `WaveAttack.ordinary` that together cover the year."""
    climates = _climates([site.waves for site in draw.sites if site.waves])
    wind = climates[0].wind if climates and "wave_height" not in draw else None
    return (False, True) if wind and wind.high_water_share < 1 else (False,)


def subset(samples: Draw, index: Array) -> Draw:
    """`index` rises, so one that is as long as the samples takes them all."""
    if len(index) == len(samples.place):
        return samples
    index = index.astype(np.intp, copy=False)
    return Draw({name: v.take(index) if v.ndim else v for name, v in samples.values.items()})


class WaveAttack:
    """One situation of a draw: high water, or ordinary water.

    `samples` holds the draw as flat arrays, with the sizes of the outer face, `place` (the number
    of the profile), `bed_level`, and `lowest_level`, under which no water stands at the dike.
    Where the draw has a mask `wanted`, it holds only those, and the others come out as infinite.
    """

    def __init__(self, draw: Draw, obliqueness: float, ordinary: bool = False) -> None:
        """`obliqueness` is the share of their effect that waves lose for each degree."""
        sites = draw.sites or [Site()]
        exposures: list[Exposure] = [site.waves or Exposure(None) for site in sites]
        self.faces = OuterFaces([e.face for e in exposures], [e.apron for e in exposures])
        self.ordinary = ordinary
        self.water_level = draw.water_level
        values = {**draw.values, **self.faces.sizes(draw), "place": np.arange(len(sites))[:, None]}
        scoured = values["toe_level"] - values.get("toe_scour", 0.0)
        in_front = values["toe_level"] - np.array([[e.bed_drop] for e in exposures])
        values |= {"lowest_level": scoured, "bed_level": np.minimum(scoured, in_front)}
        if ordinary and "ordinary_level" not in draw:
            values["ordinary_level"] = self._level_exceeded_with(0.5)
        self._shape = np.broadcast_shapes(*map(np.shape, values.values()))
        self._wanted = np.broadcast_to(values.pop("wanted", True), self._shape)
        self.size = int(np.count_nonzero(self._wanted))
        flat = {name: self._flat(value) for name, value in values.items()}
        self.samples = Draw(flat | {"place": np.broadcast_to(flat["place"], self.size)})
        self._unknown = np.array([[has_no_waves(site, draw.values)] for site in sites])
        self._climates = [] if "wave_height" in draw else _climates(exposures)
        self._wind = self._climates[0].wind if self._climates else None
        if self._climates and self.size:
            self._prepare_storms(obliqueness)

    def _flat(self, value: Array | float) -> Array:
        value = np.asarray(value)
        if value.size == 1:
            return value.reshape(())
        whole = np.broadcast_to(value, self._shape)
        return whole.ravel() if self.size == whole.size else whole[self._wanted]

    def shaped(self, flat: Array) -> Array:
        """Back to (profiles, samples), with NaN for a profile whose waves are unknown."""
        whole = np.full(self._shape, np.inf)
        whole[self._wanted] = flat
        return np.where(self._unknown, np.nan, whole)

    def waves(self, samples: Draw, level: Metres, peak_level: Metres | None = None) -> Waves:
        """In front of the foreland, in a year whose water rises to `peak_level` or to `level`."""
        if "wave_height" in samples:
            return Waves(samples.wave_height, samples.wave_period, samples.wave_angle)
        if not self._climates:
            return Waves(*np.zeros((3, 1)))
        sector, speed = self._storm(samples, level if peak_level is None else peak_level)
        level = np.broadcast_to(level, samples.place.shape)
        height, period = self._waves(samples.place, sector, speed, level)
        return Waves(
            height * samples.wave_height_factor,
            period * samples.wave_period_factor,
            self._angles[samples.place, sector],
        )

    def details(self, level: float) -> dict[str, object]:
        """The values of `WAVE_COLUMNS`, for a draw of one sample."""
        levels = np.array([level])
        waves = self.waves(self.samples, levels).in_depth(self.samples, levels)
        found = {"wave_height": waves.height, "wave_period": waves.period}
        if self._wind is not None:
            sector, speed = self._storm(self.samples, levels)
            found |= {"wind_speed": speed, "wind_direction": self._wind.rose.directions[sector]}
        return {name: self.shaped(value).item() for name, value in found.items()}

    def _level_exceeded_with(self, probability: float) -> Metres:
        if self.water_level is None:
            raise ValueError("waves from the wind need the distribution of the water level")
        return self.water_level.exceeded_with(probability)

    def _prepare_storms(self, obliqueness: float) -> None:
        self._waves = waves_by_place(self._climates)
        self._angles = np.array([climate.angles for climate in self._climates])
        if self._wind is None:
            calm = np.zeros(self.size, dtype=np.intp)
            self.samples = self.samples.replace(sector=calm, wind_speed=calm)
            return
        level = float(self._level_exceeded_with(0.5 if self.ordinary else _RANKING_PROBABILITY))
        self._storms = Storms.joined([_ranked(c, level, obliqueness) for c in self._climates])
        self.samples = self.samples.replace(choice=ndtr(self.samples.storm_direction))
        if self._wind.correlation == 0:
            samples, share = self.samples, self._wind.high_water_share
            severity = samples.ordinary_storm_severity if self.ordinary else samples.storm_severity
            years = 1 - share if self.ordinary else share
            sector, speed = self._storms.worst(samples.place, severity, samples.choice, years)
            self.samples = samples.replace(sector=sector, wind_speed=speed)

    def _storm(self, samples: Draw, peak_level: Metres) -> tuple[Array, Array]:
        if "sector" in samples or self._wind is None or self.water_level is None:
            return samples.sector, samples.wind_speed
        correlation = self._wind.correlation
        score = self.water_level.to_standard_normal(peak_level)
        severity = correlation * np.clip(score, -_FURTHEST_SCORE, _FURTHEST_SCORE)
        severity = severity + np.sqrt(1 - correlation**2) * samples.storm_severity
        return self._storms.worst(samples.place, severity, samples.choice)


def _climates(exposures: list[Exposure]) -> list[WaveClimate]:
    """One for each profile, or none. A stand-in keeps the arrays whole; `shaped` blanks its row."""
    known = [exposure.climate for exposure in exposures if exposure.climate is not None]
    return [exposure.climate or known[0] for exposure in exposures] if known else []


@lru_cache(maxsize=1024)
def _ranked(climate: WaveClimate, level: float, obliqueness: float) -> Storms:
    assert climate.wind is not None
    sectors = np.arange(len(climate.angles))[:, None]

    def effective_height(speeds: Array) -> Metres:
        height, period = climate.source.waves(sectors, speeds, np.asarray(level))
        waves = Waves(height, period, climate.angles[:, None]).onshore()
        return waves.height * (1 - obliqueness * waves.angle)

    return climate.wind.rose.storms(effective_height, lee=climate.normal + 180)
