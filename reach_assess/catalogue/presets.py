"""Named sets of site properties. Choosing one is explicit, and the result says so."""

from collections.abc import Mapping
from dataclasses import dataclass

from reach_assess.reliability.distributions import (
    Constant,
    Distribution,
    Lognormal,
    Normal,
    Truncated,
)


@dataclass(frozen=True)
class Preset:
    meaning: str
    values: Mapping[str, Distribution]
    warning: str = ""


def _permeability(mean: float) -> Distribution:
    return Truncated(Lognormal(mean, 25 * mean), mean / 10, mean * 10)


_ELBE_AIR = Truncated(Normal(0.188, 0.15 * 0.188), 0.095, 0.288)
_ELBE_FRICTION = Truncated(Lognormal(29.249, 2.9249), 20.807, 37.596)
_ELBE_SOIL = {
    "air_porosity": _ELBE_AIR,
    "core_friction_angle": _ELBE_FRICTION,
    "core_permeability": _permeability(1e-5),
    "aquifer_air_porosity": _ELBE_AIR,
    "aquifer_permeability": _permeability(3e-5),
    "aquifer_thickness": Truncated(Lognormal(5.0, 0.5), high=15.0),
    "bedding_angle": _ELBE_FRICTION,
    "d70": Truncated(Lognormal(4e-4, 6e-5), 6e-5, 8e-4),
    "grain_unit_weight": Truncated(Normal(18.0, 1.0), 13.0, 21.0),
    "white_coefficient": Lognormal(0.25, 0.0375),
    "pipe_growth_rate": Constant(0.158),
    "cover_thickness": Truncated(Lognormal(1.0, 0.3), high=3.0),
    "cover_unit_weight": Truncated(Normal(19.0, 0.95), 17.0, 21.0),
    # The paper has no damping, no loss in the crack and no model factors.
    "damping": Constant(1.0),
    "crack_factor": Constant(0.0),
    "uplift_model_factor": Constant(1.0),
    "piping_model_factor": Constant(1.0),
}
_ELBE_SHAPE = {
    "dike_height": Truncated(Normal(3.54, 0.991), 2.0, 5.2),
    "crest_width": Truncated(Normal(2.0, 0.407), 1.6, 2.4),
    "inner_slope": Truncated(Normal(2.25, 0.254), 2.0, 2.5),
    "outer_slope": Truncated(Normal(2.75, 0.254), 2.5, 3.0),
}

FIRST_LOOK = "first_look"
_PER_DAY = 1 / 86400
_WEAK_GROUND = {
    "cover_thickness": Lognormal(1.0, 0.5),
    "cover_unit_weight": Lognormal(15.0, 1.0),
    "aquifer_thickness": Lognormal(40.0, 8.0),
    "aquifer_permeability": Lognormal(40 * _PER_DAY, 20 * _PER_DAY),
    "d70": Lognormal(200e-6, 30e-6),
    "critical_discharge": Lognormal(1e-3, 1.2e-3),
    "core_permeability": Lognormal(1e-5, 1e-5),
    "core_friction_angle": Lognormal(30.0, 3.0),
    "air_porosity": Constant(0.15),
    "flood_duration": Lognormal(12.0, 6.0),
    "core_cohesion": Lognormal(2.0, 1.0),
    "core_unit_weight": Constant(18.0),
    "cover_cohesion": Lognormal(3.0, 1.0),
    "cover_friction_angle": Lognormal(23.0, 2.3),
}

PRESETS: Mapping[str, Preset] = {
    FIRST_LOOK: Preset(
        "Cautious values of our own for what is not known yet: a thin cover on thick, fine sand.",
        _WEAK_GROUND,
        "It ranks sections by their shape. A mechanism that reads any of it cannot pass.",
    ),
    "zeeland_bank": Preset(
        "The reference bank of the slide frequency formula: a moving sand bank in Zeeland.",
        {
            "state_parameter": Constant(-0.05),
            "bank_d50": Constant(200e-6),
            "cohesive_layer_factor": Constant(1.0),
            "bank_migration": Constant(1.0),
        },
        "A bank of looser or finer sand slides far more often.",
    ),
    "elbe": Preset(
        "The soil and the shape of the Elbe dike in Table 2 of Vorogushyn, Merz and Apel (2009).",
        {**_ELBE_SOIL, **_ELBE_SHAPE},
        "Its shape replaces the measured one. Its grain_unit_weight of 18 is a bulk weight, which "
        "halves the critical head, and its pipe_growth_rate all but rules out piping in one flood.",
    ),
}
