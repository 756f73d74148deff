"""Profiles that share their samples must come out as they do alone."""

from dataclasses import replace

import numpy as np
import pytest

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.micro_instability import MicroInstability
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.reliability.distributions import Gumbel, Lognormal
from reach_assess.reliability.sampling.estimator import Accuracy
from reach_assess.reliability.values import plain
from tests.projects import SHAPE, SOIL

VALUES = {
    **{name: plain(p.default) for name, p in CATALOGUE.items() if p.default},
    **{n: Lognormal(v["mean"], v["mean"] * v["cv"]) for n, v in SOIL.items() if type(v) is dict},
    **{name: float(v) for name, v in {**SHAPE, **SOIL}.items() if type(v) is not dict},
    "outer_height": 6.0,
    "outer_berm_width": 0.0,
    "inner_berm_width": 0.0,
    "exit_distance": 0.0,
    "foreland_width": 50.0,
    "foreland_resistance": Lognormal(20, 5),
    "hinterland_resistance": Lognormal(100, 30),
    "hinterland_length": 1000.0,
    "aquifer_air_porosity": 0.2,
    "pipe_growth_rate": Lognormal(30, 10),
    "erosion_coefficient": Lognormal(0.05, 0.02),
}
MECHANISMS = {
    "piping": Piping(),
    "leaky": Piping(groundwater="leaky_cover"),
    "pol": Piping(time_model="pol"),
    "vorogushyn": Piping(time_model="vorogushyn"),
    "micro": MicroInstability(),
    "overflow": Overflow(),
}


@pytest.mark.parametrize("slide", [False, True])
@pytest.mark.parametrize("mechanism", MECHANISMS.values(), ids=MECHANISMS)
def test_like_and_unlike_profiles_together_give_what_each_gives_alone(mechanism, slide):
    water, cases = Gumbel(4.0, 0.35), []
    for change in (0, 0.02, -0.03, 0.05, 0.3, -0.8):
        values = {**VALUES, "crest_level": 7 + change, "exit_level": 1 + change}
        values["inner_slope"] = 2.5 + change
        own = {name: values[name] for name in mechanism.parameters(SOIL)}
        cases.append(Case(mechanism, water, own))
        if slide and mechanism.feels_slides:
            length = Lognormal(40 + 10 * change, 25)
            damage = {**values, "retrogression_length": length}
            names = [n for n in damage if n in own or type(damage[n]) is float]
            own = {name: damage[name] for name in ["retrogression_length", *names]}
            cases[-1] = replace(cases[-1], values=own, repair_years=0.25 + change / 10)

    together = estimate_cases(cases, Accuracy(1, 0.015))
    for case, shared in zip(cases, together, strict=True):
        [alone] = estimate_cases([case], Accuracy(2, 0.015))
        assert shared.converged and alone.probability > 1e-12
        assert abs(shared.probability - alone.probability) < 4 * np.hypot(shared.error, alone.error)
