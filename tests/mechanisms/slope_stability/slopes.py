"""Dikes for the tests of slope stability."""

import numpy as np

from reach_assess.mechanisms.draw import Draw, Site, Stratum


def shape(height, slope):
    return {
        **dict.fromkeys(("crest_level", "dike_height", "outer_height"), height),
        **dict.fromkeys(("outer_slope", "inner_slope"), slope),
        **dict.fromkeys(("outer_berm_width", "inner_berm_width"), 0.0),
        "crest_width": 2.0 * height,
        "stability_model_factor": 1.0,
    }


def dike(height, slope, cohesion, friction, weight, **more):
    soil = {"cohesion": cohesion, "friction_angle": friction, "unit_weight": weight}
    layers = {f"{layer}_{name}": v for layer in ("core", "cover") for name, v in soil.items()}
    return {**layers, **shape(height, slope), **more}


def draw_of(values, site=None):
    arrays = {name: np.array([[value]], dtype=float) for name, value in values.items()}
    return Draw(arrays, None, (site or Site(),))


def named(**soils):
    return {f"{kind}[{soil}]": v for soil, own in soils.items() for kind, v in own.items()}


def soft(weight, ratio, pop):
    return {"unit_weight": weight, "strength_ratio": ratio, "strength_exponent": 0.85, "pop": pop}


RIVER_DIKE = {
    **shape(5.0, 3.0),
    "core_friction_angle": 30.0,
    "core_cohesion": 2.0,
    "core_unit_weight": 19.0,
    "dilatancy_angle": 0.0,
    "polder_level": -0.6,
    "daily_water_level": 0.5,
    "ebb_level": -0.3,
    "phreatic_bulge": 1.5,
    "damping": 0.8,
    **named(
        clay=soft(16.0, 0.28, 25.0),
        peat=soft(11.0, 0.38, 10.0),
        sand={"unit_weight": 20.0, "unsaturated_unit_weight": 18.0, "friction_angle": 32.0},
    ),
}


def with_a_ditch(*layers):
    """For RIVER_DIKE. The layers are pairs of a soil and its top."""
    offsets, levels = [-30, 0, 15, 25, 40, 46, 48, 50, 52], [-0.5, 0, 5, 5, 0, 0, -1.3, -1.3, 0]
    strata = tuple(Stratum(soil, float(top), soil == "sand") for soil, top in layers)
    return Site(np.array(offsets, float), np.array(levels, float), toe_offset=-20.0, strata=strata)


ON_CLAY = (("clay", 5), ("peat", -2), ("clay", -3.5), ("sand", -6))
