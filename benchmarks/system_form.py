"""One profile's piping probability: our estimator against OpenTURNS SystemFORM."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle
from statistics import mean

import numpy as np
import openturns as ot

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.reliability.distributions import Gumbel, Lognormal, Normal
from reach_assess.reliability.sampling.estimator import Accuracy
from reach_assess.reliability.values import Value, plain

WATER = Gumbel(4.0, 0.35)
PATHS_AND_COVERS = ((110, 3.0), (80, 5.0), (50, 6.5))
"""Erosion governs, the modes are balanced, and uplift governs."""
_PATHS_IN_A_SECTION = np.linspace(1, 1.25, 10).tolist()
_TRUTH_SAMPLES = 4_000_000
_GAUGE_PAUSE = 1.0

_RATIO = "(aquifer_thickness / seepage_length)"
_LEVELS = (
    "polder_level"
    " + uplift_model_factor * cover_thickness * (cover_unit_weight - 9.81) / 9.81 / damping",
    "polder_level + heave_model_factor * critical_heave_gradient * cover_thickness / damping",
    "polder_level + 0.3 * cover_thickness + piping_model_factor * seepage_length"
    " * 0.25 * (26 - 9.81) / 9.81 * tan(37 * pi_ / 180) * 2.08e-4 * (d70 / 2.08e-4)^0.4"
    " / (1.33e-6 * aquifer_permeability / 9.81 * seepage_length)^(1 / 3)"
    f" * 0.91 * {_RATIO}^(0.04 + 0.28 / ({_RATIO}^2.8 - 1))",
)


@dataclass(frozen=True)
class Contest:
    probability: float
    form_seconds: float
    form_error: float
    our_seconds: float
    our_error: float
    """Root mean square, over 20 seeds."""


def _variables(path: float, cover: float) -> dict[str, Normal | Lognormal]:
    return {
        "seepage_length": Lognormal(path, path / 10),
        "cover_thickness": Lognormal(cover, 0.5),
        "polder_level": Normal(1.0, 0.1),
        "cover_unit_weight": Lognormal(17, 0.85),
        "damping": Lognormal(0.6, 0.06),
        "critical_heave_gradient": Lognormal(0.5, 0.1),
        "uplift_model_factor": Lognormal(1, 0.1),
        "heave_model_factor": Lognormal(1, 0.1),
        "piping_model_factor": Lognormal(1, 0.12),
        "aquifer_thickness": Lognormal(30, 3),
        "aquifer_permeability": Lognormal(4e-4, 2e-4),
        "d70": Lognormal(2.8e-4, 3.4e-5),
    }


def _marginals(variables: dict[str, Normal | Lognormal]) -> list[ot.Distribution]:
    return [
        ot.Normal(law.mean, law.sd)
        if isinstance(law, Normal)
        else ot.LogNormalMuSigma(law.mean, law.sd).getDistribution()
        for law in variables.values()
    ]


def _system_form(variables: dict[str, Normal | Lognormal]) -> float:
    joint = ot.JointDistribution([*_marginals(variables), ot.Gumbel(WATER.scale, WATER.location)])
    vector = ot.RandomVector(joint)
    margins = (ot.SymbolicFunction([*variables, "h"], [f"{level} - h"]) for level in _LEVELS)
    events = [ot.ThresholdEvent(ot.CompositeRandomVector(z, vector), ot.Less(), 0) for z in margins]
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    algorithm = ot.SystemFORM(solver, ot.IntersectionEvent(events))
    algorithm.run()
    return algorithm.getResult().getEventProbability()


def _truth(variables: dict[str, Normal | Lognormal]) -> float:
    """Monte Carlo on OpenTURNS's own formulas, with the water level integrated out."""
    levels = ot.SymbolicFunction(list(variables), [f"max({', '.join(_LEVELS)})"])
    ot.RandomGenerator.SetSeed(1)
    sample = ot.JointDistribution(_marginals(variables)).getSample(_TRUTH_SAMPLES)
    return float(WATER.exceedance(np.asarray(levels(sample))).mean())


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


class Gauge:
    """Times a SystemFORM call now and then, since a shared machine changes its speed."""

    def __init__(self) -> None:
        self._problems = cycle([_variables(*case) for case in PATHS_AND_COVERS])
        self._times: list[float] = []
        self._due = 0.0

    def __call__(self) -> None:
        if time.monotonic() > self._due:
            self._times.append(_seconds(partial(_system_form, next(self._problems))))
            self._due = time.monotonic() + _GAUGE_PAUSE

    @property
    def seconds(self) -> float:
        return mean(self._times)


def _case(mechanism: Piping, variables: dict[str, Normal | Lognormal]) -> Case:
    defaults = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default}
    given: dict[str, Value] = {**defaults, **variables, "exit_level": 0.0}
    return Case(mechanism, WATER, {name: given[name] for name in mechanism.parameters(variables)})


def contest(path: float, cover: float, target_cov: float) -> Contest:
    variables, mechanism = _variables(path, cover), Piping()
    truth, form = _truth(variables), _system_form(variables)
    # As in a run: a section's profiles at a time. The weakest one is checked.
    section = [_case(mechanism, _variables(share * path, cover)) for share in _PATHS_IN_A_SECTION]
    errors, form_seconds, our_seconds = [], [], []
    for seed in range(20):
        ours = partial(estimate_cases, section, Accuracy(seed, target_cov))
        errors.append(ours()[0].probability / truth - 1)
        # In turns, since a shared machine changes its speed. The Sobol points are made by now.
        our_seconds.append(_seconds(ours) / len(section))
        form_seconds.append(_seconds(partial(_system_form, variables)))
    rms = float(np.sqrt(np.mean(np.square(errors))))
    return Contest(truth, mean(form_seconds), form / truth - 1, mean(our_seconds), rms)
