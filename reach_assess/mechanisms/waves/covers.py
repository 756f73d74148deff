"""The strength of each type of revetment (Steenbergen et al., PC-Ring, Eq. A.7 to A.21).

Each limit state is the logarithm of resistance over load. That has the sign of the paper's Z, and
lets limit states of different units be joined by `minimum` and `maximum`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.waves.attack import Waves

CoverName = Literal["grass", "stone_on_clay", "stone_on_filter", "asphalt", "grouted_rubble"]

_TINY = 1e-30


@dataclass(frozen=True)
class Load:
    """What acts on one zone of the slope."""

    waves: Waves
    reduction: Array
    """r, for oblique attack."""
    peak_level: Metres
    zone_top: Metres

    @property
    def height(self) -> Metres:
        return self.reduction * self.waves.height


def log_ratio(resistance: Array | float, load: Array) -> Array:
    return np.log(np.maximum(resistance, _TINY) / np.maximum(load, _TINY))


def erosion_time(width: Metres, resistance: Array, load: Load) -> Array:
    """Seconds that waves take to eat through a width of soil (Eq. A.10 and A.11)."""
    return 0.4 * width * resistance / load.height**2


def _grass_time(samples: Draw, load: Load) -> Array:
    """Eq. A.8 and A.9."""
    return samples.root_depth * samples.grass_resistance / load.height**2


def _stone_on_clay(samples: Draw, load: Load) -> Array:
    """Eq. A.12."""
    weight = samples.stone_relative_density * samples.stone_thickness
    return log_ratio(samples.stone_clay_coefficient * weight, load.height)


def _stone_on_filter(samples: Draw, load: Load) -> Array:
    """Eq. A.14 and A.15. The stones must meet both."""
    weight = samples.stone_relative_density * samples.stone_thickness
    steepness, cotangent = load.waves.steepness(), samples.steepest_slope
    held = weight * samples.stone_friction_factor
    against_lifting = held * np.cbrt((held * cotangent / samples.stone_leakage_length) ** 2)
    lifting = log_ratio(
        samples.stone_filter_coefficient * against_lifting,
        load.height / np.cbrt(load.reduction * steepness),
    )
    overall = samples.stone_stability_coefficient * np.cbrt(steepness * cotangent**2)
    return np.minimum(lifting, log_ratio(overall * weight, load.waves.height))


def _filter_time(samples: Draw, load: Load) -> Array:
    """Eq. A.17, in which √(H·L) is H/√s."""
    size = load.waves.height / np.sqrt(load.waves.steepness())
    return 57e3 * load.waves.period * np.exp(-size / samples.filter_erosion_coefficient)


def _uplift(samples: Draw, load: Load) -> Array:
    """Eq. A.18, in which a + v is the groundwater's height above the foot of the closed layer."""
    rise = samples.groundwater_response * (load.peak_level - samples.groundwater_base_level)
    groundwater = np.minimum(samples.groundwater_base_level + np.maximum(rise, 0), load.zone_top)
    head = groundwater - samples.asphalt_foot_level
    pressure = 0.21 * samples.asphalt_slope_factor * head * samples.asphalt_uplift_reduction
    return log_ratio(samples.asphalt_relative_density * samples.asphalt_thickness, pressure)


def _asphalt(samples: Draw, load: Load) -> Array:
    """Eq. A.19, read from the other side: the waves for which the thickness is just enough."""
    impact = log_ratio(samples.asphalt_critical_wave_height, load.waves.height)
    return np.minimum(impact, _uplift(samples, load))


def _grouted_rubble(samples: Draw, load: Load) -> Array:
    """Eq. A.20."""
    cotangent = samples.steepest_slope
    breaker = 1 / (cotangent * np.sqrt(load.waves.steepness()))
    strength = samples.rubble_diameter * samples.rubble_relative_density
    strength = strength * samples.rubble_grouting_factor * samples.rubble_stability_factor
    impact = log_ratio(
        strength * cotangent / np.hypot(1, cotangent),
        load.waves.height * breaker**samples.rubble_breaker_exponent,
    )
    return np.minimum(impact, _uplift(samples, load))


@dataclass(frozen=True)
class Cover:
    parameters: tuple[str, ...]
    damage: Callable[[Draw, Load], Array] | None = None
    """Negative where the cover gives way. None for one that any wave starts to wear."""
    time: Callable[[Draw, Load], Array] | None = None
    """Seconds for which it still holds up the erosion."""
    on_clay: bool = True


_STONE = ("stone_thickness", "stone_relative_density")
_UPLIFT = (
    "asphalt_thickness",
    "asphalt_relative_density",
    "asphalt_slope_factor",
    "asphalt_uplift_reduction",
    "asphalt_foot_level",
    "groundwater_base_level",
    "groundwater_response",
)
_FILTER = (
    "stone_filter_coefficient",
    "stone_stability_coefficient",
    "stone_friction_factor",
    "stone_leakage_length",
    "filter_erosion_coefficient",
)
_RUBBLE = (
    "rubble_diameter",
    "rubble_relative_density",
    "rubble_grouting_factor",
    "rubble_stability_factor",
    "rubble_breaker_exponent",
)

COVERS: dict[str, Cover] = {
    "grass": Cover(("root_depth", "grass_resistance"), time=_grass_time),
    "stone_on_clay": Cover((*_STONE, "stone_clay_coefficient"), _stone_on_clay),
    "stone_on_filter": Cover((*_STONE, *_FILTER), _stone_on_filter, _filter_time),
    "asphalt": Cover((*_UPLIFT, "asphalt_critical_wave_height"), _asphalt, on_clay=False),
    "grouted_rubble": Cover((*_UPLIFT, *_RUBBLE), _grouted_rubble, on_clay=False),
}
