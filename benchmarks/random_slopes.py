"""Invented dikes on soft soil, as varied as a search for the weakest plane may meet them."""

import numpy as np

from reach_assess.assessment.profile.case import Case
from reach_assess.mechanisms.draw import Site, Stratum
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.reliability.distributions import Gumbel, Lognormal
from reach_assess.reliability.values import Value

_SOILS = {"clay": (16.5, 0.30), "peat": (11.0, 0.40), "organic clay": (13.5, 0.32)}


def random_slope(number: int, slope: str = "inner") -> Case:
    """With or without a berm, a ditch, a second aquifer, a clay core, intrusion and traffic."""
    generator = np.random.default_rng(number)
    between = generator.uniform

    def sometimes(chance: float) -> bool:
        return bool(generator.random() < chance)

    def uncertain(mean: float, cv: float) -> Lognormal:
        return Lognormal(mean, cv * mean)

    height, crest_width = between(3, 7), between(3, 10)
    outer, inner = between(2, 4), between(2, 4)
    berm, berm_level = between(4, 20) * sometimes(0.4), between(0.2, 0.5) * height
    crest = outer * height + crest_width
    toe = crest + inner * height + berm
    ground = [(-60, between(-1, 0)), (0, 0), (outer * height, height), (crest, height)]
    knee = crest + inner * (height - berm_level)
    ground += [(knee, berm_level), (knee + berm + 0.01, berm_level), (toe, 0)]
    polder = between(-0.8, -0.2)
    if sometimes(0.75):
        edge, depth, bed = toe + between(0.5, 25), between(1, 2), between(1, 5)
        ground += [(edge, 0), (edge + 1.5 * depth, -depth), (edge + 1.5 * depth + bed, -depth)]
        ground.append((edge + 3 * depth + bed, 0))
    ground.append((toe + 100, between(-0.5, 0.3)))
    offsets = np.arange(-60, toe + 100, 0.5)
    levels = np.interp(offsets, *np.transpose(ground)) + generator.normal(0, 0.02, len(offsets))

    sand = -between(2.5, 10)
    tops = np.sort(between(sand + 0.3, -0.3, generator.integers(4)))[::-1]
    names = ["clay", *generator.choice([*_SOILS, "sand"], len(tops), p=[0.3, 0.3, 0.25, 0.15])]
    layers = [*zip(map(str, names), (height, *tops.tolist()), strict=True), ("sand", sand)]
    strata = tuple(Stratum(soil, top, soil == "sand") for soil, top in layers)

    values: dict[str, Value] = {
        **dict.fromkeys(("crest_level", "dike_height", "outer_height"), height),
        "outer_slope": outer,
        "inner_slope": inner,
        "crest_width": crest_width,
        "outer_berm_width": 0.0,
        "inner_berm_width": berm,
        "stability_model_factor": Lognormal(1.025, 0.05),
        "uplift_van_model_factor": Lognormal(1.005, 0.033),
        "core_friction_angle": uncertain(between(30, 35), 0.06),
        "core_cohesion": uncertain(between(1, 6), 0.25),
        "core_unit_weight": 18.5,
        "dilatancy_angle": 0.0,
        "polder_level": polder,
        "daily_water_level": between(0, 1),
        "ebb_level": between(-0.5, 0),
        "phreatic_bulge": 1.0,
        "damping": uncertain(between(0.3, 0.8), 0.1),
        "unit_weight[sand]": 20.0,
        "friction_angle[sand]": uncertain(33, 0.05),
    }
    for soil in sorted(_SOILS.keys() & set(names)):
        weight, ratio = _SOILS[soil]
        values[f"unit_weight[{soil}]"] = uncertain(weight, 0.03)
        values[f"strength_ratio[{soil}]"] = uncertain(ratio * between(1, 1.3), between(0.06, 0.14))
        values[f"strength_exponent[{soil}]"] = 0.9
        values[f"pop[{soil}]"] = uncertain(between(25, 70), between(0.15, 0.3))
    if sometimes(0.5):
        values |= {"core_strength_ratio": uncertain(0.35, 0.1), "core_strength_exponent": 0.9}
        values["core_pop"] = uncertain(between(25, 50), 0.25)
    if sometimes(0.5):
        values["intrusion_length"] = between(1, 3)
    if sometimes(0.3):
        values["traffic_load"] = 13.0
    floods = Gumbel(between(0.3, 0.5) * height, 0.05 * height)
    site = Site(offsets, levels, strata=strata)
    return Case(SlopeStability.model_validate({"slopes": slope}), floods, values, site)
