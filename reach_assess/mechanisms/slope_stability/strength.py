"""The two models of shear strength, compiled."""

import math

from reach_assess.mechanisms.slope_stability.slices import compiled


@compiled
def drained_strength(
    cohesion: float, friction_angle: float, dilatancy: float
) -> tuple[float, float]:
    """c and tan φ on the slip plane. With ψ = φ they are the textbook's."""
    sine = math.sin(math.radians(friction_angle))
    dilation = math.sin(math.radians(min(dilatancy, friction_angle)))
    scale = math.sqrt(1 - dilation**2) / (1 - dilation * sine)
    return scale * math.sqrt(1 - sine**2) * cohesion, scale * sine


@compiled
def undrained_strength(ratio: float, exponent: float, stress: float, yield_stress: float) -> float:
    """SHANSEP: S·σ′·OCR^m, which is S·σ_y·OCR^(m − 1).

    The power is two short series, good to 10⁻⁴ up to an OCR of 1000. Unlike the library's they let
    the compiler take four slices at once, which halves the time of a run.
    """
    yield_stress = max(yield_stress, stress, 1e-9)
    root = math.sqrt(math.sqrt(math.sqrt(stress / yield_stress)))
    y = (root - 1) / (root + 1)
    y2 = y * y
    z = (1 - exponent) * y * (1 + y2 * (1 / 3 + y2 * (1 / 5 + y2 * (1 / 7 + y2 / 9))))
    part = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * (1 / 120 + z / 720)))))
    for _ in range(4):
        part *= part
    return ratio * yield_stress * part if stress > 0 else 0.0
