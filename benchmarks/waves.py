"""CPU time of the wave mechanisms for each profile: python benchmarks/waves.py"""

import time
from dataclasses import replace

import numpy as np

from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.catalogue import CATALOGUE
from reach_assess.loads.waves import FetchWaves, WaveClimate, Wind
from reach_assess.loads.wind import WindRose, angle_between
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.mechanisms.waves.overtopping import Overtopping
from reach_assess.mechanisms.waves.revetment import Revetment
from reach_assess.reliability.distributions import Gumbel, Lognormal
from reach_assess.reliability.sampling.estimator import Accuracy
from reach_assess.reliability.values import Value, plain

PROFILES = 20
DIRECTIONS, PERIODS = np.arange(0.0, 360, 30), np.array([1.0, 100])
ROSE = WindRose(
    DIRECTIONS,
    (PERIODS,) * len(DIRECTIONS),
    tuple(15 + 4 * np.cos(np.radians(d - 260)) + 1.5 * np.log(PERIODS) for d in DIRECTIONS),
)
GIVEN: dict[str, Value] = {
    "crest_level": 6.5, "outer_height": 5.0, "outer_slope": 3.5, "outer_berm_width": 0.0,
    "crest_width": 6.0, "critical_discharge": Lognormal(0.01, 0.015), "storm_duration": 8.0,
    "root_depth": 0.1, "grass_resistance": Lognormal(5e5, 1.5e5), "clay_thickness": 0.8,
    "clay_resistance": Lognormal(16e3, 5e3), "core_resistance": 0.0,
}  # fmt: skip
WINDS = {
    "independent wind": Wind(ROSE, 0.0),
    "correlated wind": Wind(ROSE, 0.7),
    "12 days of high water": Wind(ROSE, 0.0, 12 / 182),
}


def milliseconds(mechanism: Mechanism, wind: Wind) -> float:
    known = {n: plain(p.default) for n, p in CATALOGUE.items() if p.default is not None} | GIVEN
    case = Case(mechanism, Gumbel(3.2, 0.25), {n: known[n] for n in mechanism.parameters(GIVEN)})
    parts = []
    for fetch in np.linspace(1500, 3000, PROFILES):
        source = FetchWaves(np.full(len(DIRECTIONS), fetch), np.full(len(DIRECTIONS), -3.0))
        climate = WaveClimate(source, angle_between(DIRECTIONS, 330), 330, wind)
        parts += [part for _, part in split(replace(case, site=Site(waves=Exposure(climate))))]
    start = time.process_time()
    estimate_cases(parts, Accuracy(), negligible=1e-7)
    return 1e3 * (time.process_time() - start) / PROFILES


if __name__ == "__main__":
    for mechanism in (Overtopping(), Revetment(covers=("grass",))):
        for name, wind in WINDS.items():
            print(f"{mechanism.name}, {name}: {milliseconds(mechanism, wind):.0f} ms a profile")
