"""Sellmeijer's rule for backward erosion, as recalibrated in 2011, and its two earlier forms.

Those are Eq. 19 to 24 of Vorogushyn, Merz and Apel (2009).
"""

from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import GRAVITY, WATER_UNIT_WEIGHT

REFERENCE_D70 = 2.08e-4
"""Mean d70 of the small-scale tests, in metres."""


@dataclass(frozen=True)
class Aquifer:
    thickness: Metres
    permeability: Array
    d70: Metres
    white_coefficient: Array
    bedding_angle: Array
    grain_unit_weight: Array
    water_viscosity: Array

    @property
    def intrinsic_permeability(self) -> Array:
        return self.water_viscosity / GRAVITY * self.permeability


def resistance_factor(aquifer: Aquifer) -> Array:
    relative_weight = (aquifer.grain_unit_weight - WATER_UNIT_WEIGHT) / WATER_UNIT_WEIGHT
    return aquifer.white_coefficient * relative_weight * np.tan(np.radians(aquifer.bedding_angle))


def scale_factor(aquifer: Aquifer, seepage_length: Metres) -> Array:
    grain_size = REFERENCE_D70**0.6 * aquifer.d70**0.4
    return grain_size / np.cbrt(aquifer.intrinsic_permeability * seepage_length)


def _thickness_effect(aquifer_thickness: Metres, seepage_length: Metres, power: float) -> Array:
    log_ratio = np.log(aquifer_thickness / seepage_length)
    # The exponent is 0/0 where the sand is as thick as the path is long; its limit is finite.
    log_ratio = np.where(log_ratio == 0, 1e-12, log_ratio)
    return np.exp(log_ratio * (power + 0.28 / np.expm1(2.8 * log_ratio)))


def geometry_factor(aquifer_thickness: Metres, seepage_length: Metres) -> Array:
    return 0.91 * _thickness_effect(aquifer_thickness, seepage_length, 0.04)


def critical_head(aquifer: Aquifer, seepage_length: Metres) -> Metres:
    """Head difference over the seepage path at which the pipe grows through."""
    return (
        resistance_factor(aquifer)
        * seepage_length
        * scale_factor(aquifer, seepage_length)
        * geometry_factor(aquifer.thickness, seepage_length)
    )


def critical_head_1993(aquifer: Aquifer, seepage_length: Metres) -> Metres:
    """Weijers and Sellmeijer's form, the first with the thickness of the sand."""
    scale = aquifer.d70 / np.cbrt(aquifer.intrinsic_permeability * seepage_length)
    fit = np.maximum(0.68 - 0.1 * np.log(aquifer.white_coefficient * scale), 0)
    thickness_effect = _thickness_effect(aquifer.thickness, seepage_length, 0.0)
    return resistance_factor(aquifer) * scale * thickness_effect * fit * seepage_length


def critical_head_1989(aquifer: Aquifer, seepage_length: Metres) -> Metres:
    """The original form, for sand of endless depth."""
    scale = np.pi / 4 * aquifer.d70 * np.cbrt(2 / (aquifer.intrinsic_permeability * seepage_length))
    # The fit turns negative for the very short path that a slide can leave.
    fit = np.maximum(1 - 0.65 * (aquifer.white_coefficient * scale) ** 0.42, 0)
    return resistance_factor(aquifer) * scale * fit * seepage_length
