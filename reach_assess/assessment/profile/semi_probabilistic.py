"""The semi-probabilistic columns of the `piping` layer."""

import math
from dataclasses import replace
from functools import lru_cache

from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.catalogue import CATALOGUE
from reach_assess.layers.table import Row
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.piping import safety_factors
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import Value, moments


def semi_probabilistic_columns(governing: ProfileOutcome, norm_level: float, norm: float) -> Row:
    """Nothing, except for piping. The factors are those of the scenario that adds most."""
    piping = governing.scenarios[0].case.mechanism
    if not isinstance(piping, Piping):
        return {}
    checks = []
    for scenario in governing.scenarios:
        for weight, case in split(scenario.case):
            factors = safety_factors.safety_factors(piping, _characteristic(case), norm_level)
            probability = safety_factors.failure_probability(factors, norm)
            checks.append((scenario.inputs.weight * weight * probability, factors))
    _, leading = max(checks, key=lambda check: check[0])
    row = {f"fos_{mode}": factor for mode, factor in leading.items() if math.isfinite(factor)}
    if safety_factors.is_calibrated(piping):
        row["pf_semi_probabilistic"] = min(max(sum(share for share, _ in checks), RESOLUTION), 1.0)
    return row


def _characteristic(case: Case) -> Draw:
    values = {
        name: _characteristic_value(name, value) if isinstance(value, Distribution) else value
        for name, value in case.values.items()
    }
    return replace(case, values=values).at_means()


@lru_cache(maxsize=1024)
def _characteristic_value(name: str, law: Distribution) -> Value:
    quantile = safety_factors.CHARACTERISTIC_QUANTILES.get(name)
    low, high = CATALOGUE[name].physical
    return min(
        max(moments(law)[0] if quantile is None else float(law.quantile(quantile)), low), high
    )
