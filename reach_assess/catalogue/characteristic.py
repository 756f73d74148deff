"""Which quantile of a parameter is its characteristic value, and its usual spread."""

LOW, HIGH = 0.05, 0.95

_LOW = (
    *("cover_thickness", "cover_unit_weight", "polder_level", "exit_level", "d70"),
    *("seepage_length", "entry_distance", "exit_distance", "vertical_seepage_length"),
    *("foreland_width", "foreland_resistance", "unit_weight"),
)
_HIGH = (
    *("aquifer_top", "aquifer_thickness", "aquifer_permeability", "damping", "permeability"),
    *("hinterland_resistance", "hinterland_length", "creep_coefficient"),
)
SEEPAGE_QUANTILES = {**dict.fromkeys(_LOW, LOW), **dict.fromkeys(_HIGH, HIGH)}
_STRENGTHS = ("cohesion", "friction_angle", "strength_ratio", "strength_exponent", "pop")

USUAL_SPREADS = {
    **dict.fromkeys(("cover_thickness", "aquifer_thickness", "aquifer_top"), ("sd", 0.5)),
    **dict.fromkeys(("polder_level", "damping"), ("sd", 0.1)),
    **dict.fromkeys(("aquifer_permeability", "permeability"), ("cv", 0.5)),
    **dict.fromkeys(("cover_unit_weight", "unit_weight"), ("cv", 0.05)),
    "seepage_length": ("cv", 0.1),
    "d70": ("cv", 0.12),
}
"""Riskeer's own, and for the soil's properties those in a real D-Soil Model file."""


def characteristic_quantile(name: str) -> float | None:
    return LOW if name.endswith(_STRENGTHS) else SEEPAGE_QUANTILES.get(name)
