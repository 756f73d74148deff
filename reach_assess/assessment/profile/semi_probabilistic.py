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
from reach_assess.reliability.distributions import Distribution, reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import Value, moments
from reach_assess.standards.budgets import Norm


def semi_probabilistic_columns(governing: ProfileOutcome, norm: Norm) -> Row:
    """Nothing, except for piping. The factors are those of the scenario that adds most."""
    piping = governing.scenarios[0].case.mechanism
    if not isinstance(piping, Piping):
        return {}
    checks, chance = [], norm.for_safety_factors
    level = float(governing.scenarios[0].case.water_level.exceeded_with(chance))
    for scenario in governing.scenarios:
        for weight, case in split(scenario.case):
            factors = safety_factors.safety_factors(piping, _characteristic(case), level)
            probability = safety_factors.failure_probability(factors, chance)
            checks.append((scenario.inputs.weight * weight * probability, factors))
    _, leading = max(checks, key=lambda check: check[0])
    row: Row = {f"fos_{mode}": factor for mode, factor in leading.items() if math.isfinite(factor)}
    row |= {"semi_probabilistic_norm": norm.semi_probabilistic, "semi_probabilistic_level": level}
    if safety_factors.is_calibrated(piping):
        pf = min(sum(share for share, _ in checks), 1.0)
        row["pf_semi_probabilistic"] = max(pf, RESOLUTION)
        row["beta_semi_probabilistic"] = float(reliability_index(pf)) if 0 < pf < 1 else None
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
