"""A river dike in the wind, and the year's storms simulated one by one to check it against."""

import numpy as np

from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.catalogue import CATALOGUE
from reach_assess.loads.waves import FetchWaves, WaveClimate, Wind
from reach_assess.loads.wind import WindRose, angle_between
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.reliability.distributions import Distribution, Gumbel
from reach_assess.reliability.sampling.estimator import Accuracy
from reach_assess.reliability.values import plain

DIRECTIONS = np.arange(0.0, 360, 45)
ONCE_A_YEAR = np.array([14.0, 12, 11, 12, 16, 19, 19, 17])
SCALE = 1.8
FETCHES = np.array([3000.0, 1500, 200, 0, 300, 900, 2500, 6000])
NORMAL, BED = 340.0, -1.0
WATER = Gumbel(2.5, 0.3)
DIKE = {
    "crest_level": 5.0, "outer_height": 5.0, "outer_slope": 3.0, "outer_berm_width": 0.0,
    "crest_width": 4.0, "dike_height": 5.0, "inner_slope": 3.0, "inner_berm_width": 0.0,
}  # fmt: skip


def windy_site(correlation=0.0, share=1.0):
    periods = np.array([1.0, 100])
    speeds = tuple(speed + SCALE * np.log(periods) for speed in ONCE_A_YEAR)
    wind = Wind(WindRose(DIRECTIONS, (periods,) * 8, speeds), correlation, share)
    source = FetchWaves(FETCHES, np.full(8, BED))
    return Site(
        waves=Exposure(WaveClimate(source, angle_between(DIRECTIONS, NORMAL), NORMAL, wind))
    )


def make_case(mechanism, site=None, water=WATER, **given):
    defaults = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default is not None}
    values = defaults | DIKE | given
    names = [*mechanism.parameters(given), *given]
    values = {
        name: values[name] if isinstance(values[name], Distribution) else float(values[name])
        for name in names
    }
    return Case(mechanism, water, values, site or Site())


def probability(case):
    parts = split(case)
    estimates = estimate_cases([part for _, part in parts], Accuracy())
    return sum(w * found.probability for (w, _), found in zip(parts, estimates, strict=True))


def sample(case, count, random):
    return {
        name: value.from_standard_normal(random.standard_normal(count))
        if isinstance(value, Distribution)
        else value
        for name, value in case.values.items()
    }


def storms(count, years, random):
    """The strongest storm of a period from each direction: speed, fetch and angle of attack."""
    for direction, speed, fetch in zip(DIRECTIONS, ONCE_A_YEAR, FETCHES, strict=True):
        speeds = random.gumbel(speed + SCALE * np.log(years), SCALE, count)
        yield np.maximum(speeds, 0), fetch, abs((direction - NORMAL + 180) % 360 - 180)
