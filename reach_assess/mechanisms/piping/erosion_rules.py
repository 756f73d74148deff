"""The rules for the critical head of backward erosion, and the parameters that each one reads.

Bligh's and Lane's are Eq. 17 and 18 and Table 1 of Vorogushyn, Merz and Apel (2009). Ojha's is
Eq. 2 to 4 of Li (2018).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.mechanisms.base import GRAVITY
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.piping import sellmeijer

ErosionModel = Literal[
    "sellmeijer_2011", "sellmeijer_1993", "sellmeijer_1989", "bligh", "lane", "ojha"
]
SoilClass = Literal[
    "very_fine_sand_or_silt",
    "fine_sand",
    "medium_sand",
    "coarse_sand",
    "medium_gravel",
    "coarse_gravel",
    "boulders_and_gravel",
    "boulders_gravel_and_sand",
    "soft_clay",
    "medium_clay",
    "hard_clay",
    "very_hard_clay",
]

_WATER_DENSITY = 1000.0
_CARMAN_KOZENY = 150.0


@dataclass(frozen=True)
class ErosionRule:
    critical_head: Callable[[Draw, Metres], Metres]
    """From the soil and the seepage length."""
    parameters: tuple[str, ...]
    creep_coefficients: Mapping[SoilClass, float] = field(default_factory=dict)


def aquifer_of(draw: Draw) -> sellmeijer.Aquifer:
    return sellmeijer.Aquifer(
        draw.aquifer_thickness if "aquifer_thickness" in draw else np.array(np.inf),
        draw.aquifer_permeability,
        draw.d70,
        draw.white_coefficient,
        draw.bedding_angle,
        draw.grain_unit_weight,
        draw.water_viscosity,
    )


def _sellmeijer(form: Callable[[sellmeijer.Aquifer, Metres], Metres], *more: str) -> ErosionRule:
    grains = ("d70", "white_coefficient", "bedding_angle", "grain_unit_weight")
    return ErosionRule(
        lambda draw, length: form(aquifer_of(draw), length),
        ("aquifer_permeability", *grains, "water_viscosity", *more),
    )


def _bligh(draw: Draw, length: Metres) -> Metres:
    return length / draw.creep_coefficient


def _lane(draw: Draw, length: Metres) -> Metres:
    return (draw.vertical_seepage_length + length / 3) / draw.creep_coefficient


def _ojha(draw: Draw, length: Metres) -> Metres:
    grain, porosity = draw.aquifer_d50, draw.aquifer_porosity
    traction = draw.traction_coefficient * grain / _WATER_DENSITY
    friction = _CARMAN_KOZENY * draw.water_viscosity * length / (GRAVITY * grain**2)
    return friction * np.sqrt(traction) * (1 - porosity) ** 2 / porosity**3 + traction / 2


EROSION_RULES: Mapping[ErosionModel, ErosionRule] = {
    "sellmeijer_2011": _sellmeijer(sellmeijer.critical_head, "aquifer_thickness"),
    "sellmeijer_1993": _sellmeijer(sellmeijer.critical_head_1993, "aquifer_thickness"),
    "sellmeijer_1989": _sellmeijer(sellmeijer.critical_head_1989),
    "bligh": ErosionRule(
        _bligh,
        ("creep_coefficient",),
        # The table gives 4 to 6 for the last; 6 is the safe end.
        {"fine_sand": 15.0, "coarse_sand": 12.0, "boulders_gravel_and_sand": 6.0},
    ),
    "lane": ErosionRule(
        _lane,
        ("creep_coefficient", "vertical_seepage_length"),
        {
            "very_fine_sand_or_silt": 8.5,
            "fine_sand": 7.0,
            "medium_sand": 6.0,
            "coarse_sand": 5.0,
            "medium_gravel": 3.5,
            "coarse_gravel": 3.0,
            "boulders_and_gravel": 2.5,
            "soft_clay": 3.0,
            "medium_clay": 2.0,
            "hard_clay": 1.8,
            "very_hard_clay": 1.6,
        },
    ),
    "ojha": ErosionRule(
        _ojha, ("aquifer_d50", "aquifer_porosity", "traction_coefficient", "water_viscosity")
    ),
}
