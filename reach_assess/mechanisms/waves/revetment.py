"""Waves damage the revetment, then erode the dike within one storm (PC-Ring, section A.3)."""

from collections.abc import Collection, Mapping
from functools import reduce

import numpy as np
from pydantic import Field, field_validator

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.waves.attack import (
    WAVE_COLUMNS,
    WaveAttack,
    situations,
    subset,
    wave_parameters,
)
from reach_assess.mechanisms.waves.covers import COVERS, CoverName, Load, erosion_time, log_ratio
from reach_assess.mechanisms.waves.mechanism import WaveMechanism
from reach_assess.reliability.roots import failure_threshold
from reach_assess.schema import Column

_SECONDS_PER_HOUR = 3600.0
_RAREST_LEVEL = 1e-15
_SAFE = 50.0
"""The limit state of a zone that a profile does not have."""
_TOLERANCE = 2e-3


class Revetment(WaveMechanism):
    """Waves break through the outer slope's cover, and erode the dike up to the inner crest.

    It needs `[waves]`, or the parameters `wave_height` and `wave_period`.
    """

    name = "revetment"
    label = "Revetment"
    dutch_label = "Bekleding"
    columns = (
        *WAVE_COLUMNS,
        Column(
            "weakest_cover",
            "text",
            "Weakest cover",
            "Zwakste bekleding",
            "The one that is nearest to failure in that storm.",
        ),
        Column(
            "erosion_hours",
            "real",
            "Time to breach (h)",
            "Tijd tot doorbraak (uur)",
            "What that storm needs to erode the dike, once the weakest cover is damaged.",
        ),
    )

    covers: tuple[CoverName, ...] = Field(min_length=1)
    """The covers of the outer slope, from the toe up: `grass`, `stone_on_clay`, `stone_on_filter`,
    `asphalt` or `grouted_rubble`. Each but the last ends at the parameter `<cover>_top`, and is
    absent where that lies below the toe."""
    oblique_reduction: float = Field(0.0, ge=0, le=0.01)
    """What r loses for each degree between the waves and the dike's normal, up to 80°."""

    @field_validator("covers", mode="before")
    @classmethod
    def _each_once(cls, covers: object) -> object:
        covers = [covers] if isinstance(covers, str) else covers
        if isinstance(covers, list | tuple) and len(set(map(str, covers))) < len(covers):
            raise ValueError("A cover is named twice.")
        return covers

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        names = [*wave_parameters(given), "crest_width", "storm_duration", "core_resistance"]
        names += ["wave_attack_reach", *(f"{cover}_top" for cover in self.covers[:-1])]
        for cover in map(COVERS.__getitem__, self.covers):
            names += cover.parameters
            if cover.on_clay:
                names += ["clay_thickness", "clay_resistance"]
        return tuple(dict.fromkeys(names))

    @property
    def _parts(self) -> tuple[str, ...]:
        return self.covers

    @property
    def _obliqueness(self) -> float:
        return self.oblique_reduction

    def limit_state(self, draw: Draw, water_level: Metres) -> Array:
        """A cover that holds at every level has no critical one, so Z is taken directly."""
        margins = []
        with_level = draw.replace(peak_level=np.asarray(water_level, dtype=float))
        for ordinary in situations(draw):
            attack = WaveAttack(with_level, self.oblique_reduction, ordinary)
            samples = attack.samples
            peak = samples.peak_level
            peak = np.minimum(peak, samples.ordinary_level) if attack.ordinary else peak
            margins += [attack.shaped(self._margin(attack, c, samples, peak)) for c in self.covers]
        return reduce(np.minimum, margins)

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        attack = WaveAttack(means, self.oblique_reduction)
        samples, level = attack.samples, np.array([norm_level])
        weakest = min(self.covers, key=lambda c: self._margin(attack, c, samples, level).item())
        load = self._load(attack, weakest, samples, level)
        hours = attack.shaped(_time_to_breach(attack, weakest, samples, load) / _SECONDS_PER_HOUR)
        return {
            **attack.details(norm_level),
            "weakest_cover": weakest,
            "erosion_hours": hours.item(),
        }

    def unconfirmed(self) -> tuple[str, ...]:
        return ("the widths of clay and core that waves must erode",)

    def _level(self, attack: WaveAttack, part: str) -> Metres:
        samples = attack.samples
        highest = samples.ordinary_level if attack.ordinary else samples.crest_level
        if not attack.ordinary and attack.water_level is not None:
            highest = np.maximum(highest, attack.water_level.exceeded_with(_RAREST_LEVEL))

        def straightened(level: Metres, number: Array) -> Array:
            """Nearly linear in the wave height, which suits the root finder."""
            margin = self._margin(attack, part, subset(samples, number), level)
            return -np.expm1(-0.5 * np.maximum(margin, -2))

        lowest, numbers = np.minimum(samples.lowest_level, highest), np.arange(attack.size)
        return failure_threshold(straightened, lowest, highest, numbers, tolerance=_TOLERANCE)

    def _zone(self, cover: str, samples: Draw) -> tuple[Metres, Metres]:
        """The levels between which a cover lies. The lowest one also takes a slide's scour."""
        tops = [getattr(samples, f"{name}_top") for name in self.covers[:-1]]
        number = self.covers.index(cover)
        bottom = reduce(np.maximum, tops[:number], samples.lowest_level)
        return bottom, reduce(np.minimum, tops[number : number + 1], samples.crest_level)

    def _load(self, attack: WaveAttack, cover: str, samples: Draw, peak: Metres) -> Load:
        """A zone that the flood drowns was attacked on the way up, so its load never falls."""
        _, top = self._zone(cover, samples)
        waves = attack.waves(samples, np.minimum(peak, samples.crest_level), peak)
        last_attacked = np.minimum(peak, top + samples.wave_attack_reach * waves.height)
        waves = waves.in_depth(samples, last_attacked).onshore()
        return Load(waves, 1 - self.oblique_reduction * waves.angle, peak, top)

    def _margin(self, attack: WaveAttack, cover: str, samples: Draw, peak: Metres) -> Array:
        """Negative where waves reach the zone, and damage it, and have the time to breach it."""
        load = self._load(attack, cover, samples, peak)
        bottom, top = self._zone(cover, samples)
        seconds = _time_to_breach(attack, cover, samples, load)
        margin = log_ratio(seconds, samples.storm_duration * _SECONDS_PER_HOUR)
        if damage := COVERS[cover].damage:
            margin = np.maximum(
                margin, np.where(_stripped(samples), -np.inf, damage(samples, load))
            )
        out_of_reach = bottom - peak - samples.wave_attack_reach * load.waves.height
        return np.where(top > bottom, np.maximum(margin, out_of_reach), _SAFE)


def _stripped(samples: Draw) -> Array:
    """A slide that reaches the toe takes the revetment, and the clay under it."""
    return samples.slide_reach >= 0 if "slide_reach" in samples else np.zeros((), dtype=bool)


def _time_to_breach(attack: WaveAttack, name: str, samples: Draw, load: Load) -> Array:
    """Seconds, at the highest attacked level of the zone, where the dike is narrowest."""
    cover, faces = COVERS[name], attack.faces
    level = np.maximum(np.minimum(load.peak_level, load.zone_top), samples.toe_level)
    above = faces.width_below(samples, samples.crest_level) - faces.width_below(samples, level)
    width = samples.crest_width + np.maximum(above, 0)
    clay_width: Array | float = 0.0
    protected = cover.time(samples, load) if cover.time else 0.0
    if cover.on_clay:
        clay_width = np.minimum(samples.clay_thickness * np.hypot(1, samples.steepest_slope), width)
        protected = protected + erosion_time(clay_width, samples.clay_resistance, load)
    seconds = protected + erosion_time(width - clay_width, samples.core_resistance, load)
    if "slide_reach" not in samples:
        return seconds
    left = np.clip(samples.dike_side_width + samples.crest_width - samples.slide_reach, 0, width)
    bare = np.minimum(erosion_time(left, samples.core_resistance, load), seconds)
    return np.where(_stripped(samples), bare, seconds)
