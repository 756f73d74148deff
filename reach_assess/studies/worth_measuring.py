"""Which measurement is likeliest to turn a failing section into one that passes.

Each uncertain property of the site is fixed in turn at values across its distribution, as a perfect
measurement would fix it, and the governing profile is assessed again.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.assessment.section.assessment import SectionAssessment
from reach_assess.catalogue import CATALOGUE
from reach_assess.reliability.distributions import Distribution, Scenarios, reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import Value
from reach_assess.studies.what_if import Change, read_values, what_if

SUBSOIL_SCENARIO = "subsoil_scenario"

_NODES = np.linspace(-3, 3, 7)
_FINE = ndtri((np.arange(2000) + 0.5) / 2000)
_ALSO_MEASURABLE = ("polder_level", "damping")
_MODEL_CONSTANTS = ("critical_heave_gradient",)


@dataclass(frozen=True)
class Worth:
    parameter: str
    chance_of_pass: float
    """That the profile meets its target once the parameter is known."""
    beta_spread: float
    """The standard deviation of the β that the measurement will lead to."""
    passes_from: float | None = None
    passes_to: float | None = None
    """The range of outcomes that pass, open where it goes on. Empty if none or all of them do."""


def is_measurable(name: str) -> bool:
    """A property of the site, and not of a model or of a future flood."""
    parameter = CATALOGUE[name]
    of_site = parameter.correlation_length is not None or name in _ALSO_MEASURABLE
    return of_site and not parameter.varies_in_time and name not in _MODEL_CONSTANTS


def worth_measuring(assessment: SectionAssessment, mechanism: str) -> list[Worth]:
    """Best first: by the chance of a pass in whole per cent, and then by the spread of β."""
    outcome = assessment.outcomes[mechanism]
    assert outcome.governing is not None and outcome.target is not None
    laws = {
        name: value
        for name, value in read_values(outcome.governing).items()
        if isinstance(value, Distribution) and is_measurable(name)
    }
    nodes = {name: _nodes(law) for name, law in laws.items()}
    changes = [Change(name, partial(_fixed, name, u)) for name in laws for u in nodes[name]]
    betas = iter(_beta([o.pf for o in what_if(assessment, mechanism, changes)]))
    needed = float(_beta([outcome.target])[0])
    found = [
        _worth(name, law, nodes[name], np.array(list(islice(betas, len(nodes[name])))), needed)
        for name, law in laws.items()
    ]
    found += _scenario_worth(outcome.governing, needed)
    return sorted(found, key=lambda w: (round(w.chance_of_pass, 2), w.beta_spread), reverse=True)


def _beta(probabilities: list[float]) -> Array:
    return reliability_index(np.clip(probabilities, RESOLUTION, 1 - RESOLUTION))


def _nodes(law: Distribution) -> Array:
    """Standard normal points to fix the parameter at: for weighted values, one in each."""
    if not isinstance(law, Scenarios):
        return _NODES
    reached = np.unique(np.append(0.0, np.exp(law.log_cdf(np.array(law.values)))))
    return ndtri((reached[1:] + reached[:-1]) / 2)


def _fixed(name: str, u: float, value: Value) -> Value:
    if not isinstance(value, Distribution):
        return value
    return float(np.clip(value.from_standard_normal(np.asarray(u)), *CATALOGUE[name].physical))


def _worth(name: str, law: Distribution, nodes: Array, betas: Array, needed: float) -> Worth:
    outcomes = law.from_standard_normal(_FINE)
    if isinstance(law, Scenarios):
        fine = np.interp(outcomes, law.from_standard_normal(nodes), betas)
    else:
        fine = np.interp(_FINE, nodes, betas)
    passes = fine >= needed
    low, high = (
        float(outcomes[passes][end]) if passes.any() and not passes[end] else None
        for end in (0, -1)
    )
    return Worth(name, float(passes.mean()), float(fine.std()), low, high)


def _scenario_worth(governing: ProfileOutcome, needed: float) -> Iterator[Worth]:
    """A boring that tells which of the subsoil scenarios is there."""
    if len(governing.scenarios) > 1:
        weights = [scenario.inputs.weight for scenario in governing.scenarios]
        betas = _beta([scenario.pf for scenario in governing.scenarios])
        variance = np.average((betas - np.average(betas, weights=weights)) ** 2, weights=weights)
        chance = np.average(betas >= needed, weights=weights)
        yield Worth(SUBSOIL_SCENARIO, float(chance), float(np.sqrt(variance)))
