"""The two models of shear strength."""

import numpy as np
from numpy.typing import ArrayLike

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.slices import compiled


def drained_strength(
    cohesion: ArrayLike, friction_angle: ArrayLike, dilatancy: ArrayLike
) -> tuple[Array, Array]:
    """c and tan φ on the slip plane (Davis, 1968). With ψ = φ they are the textbook's."""
    friction = np.radians(friction_angle)
    dilation = np.minimum(np.radians(dilatancy), friction)
    sine = np.sin(friction)
    scale = np.cos(dilation) / (1 - np.sin(dilation) * sine)
    return scale * np.cos(friction) * cohesion, scale * sine


@compiled
def undrained_strength(ratio: float, exponent: float, stress: float, yield_stress: float) -> float:
    """SHANSEP (Ladd and Foott, 1974): S·σ′·OCR^m."""
    if stress <= 0:
        return 0.0
    return ratio * stress * (max(yield_stress, stress) / stress) ** exponent
