"""The semi-probabilistic columns of piping and of slope stability."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import chain

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.catalogue import CATALOGUE
from reach_assess.layers.table import Row
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.piping import safety_factors
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.slope_stability.calibration import (
    CHARACTERISTIC_QUANTILE,
    calibrated_beta,
)
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.mechanisms.slope_stability.soils import strengths_by_soil
from reach_assess.reliability.distributions import Distribution, reliability_index
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.reliability.values import Value, moments
from reach_assess.standards.budgets import Norm


def semi_probabilistic_columns(governing: ProfileOutcome, norm: Norm) -> Row:
    """The factors are those of the scenario that adds most."""
    case, chance = governing.scenarios[0].case, norm.for_safety_factors
    level = float(case.water_level.exceeded_with(chance))
    if isinstance(case.mechanism, Piping):
        row = _of_piping(governing, case.mechanism, level, chance)
    elif isinstance(case.mechanism, SlopeStability) and case.mechanism.slopes != "outer":
        row = _of_the_inner_slope(governing, case.mechanism, level)
    else:
        return {}
    return row | {
        "semi_probabilistic_norm": norm.semi_probabilistic,
        "semi_probabilistic_level": level,
    }


def _of_the_inner_slope(governing: ProfileOutcome, slope: SlopeStability, level: float) -> Row:
    checks = []
    for scenario in governing.scenarios:
        for weight, case in split(scenario.case):
            if case.mode == "inner":
                if not (factors := slope.safety_factors(_characteristic(case), level)):
                    return {}
                beta, factor = calibrated_beta(factors)
                checks.append((np.log(scenario.inputs.weight * weight) + log_ndtr(-beta), factor))
    log = min(float(np.logaddexp.reduce([log for log, _ in checks])), -1e-12)
    return {
        "safety_factor_characteristic": max(checks)[1],
        "pf_semi_probabilistic": max(math.exp(log), RESOLUTION),
        "beta_semi_probabilistic": -float(ndtri_exp(log)),
    }


def _of_piping(governing: ProfileOutcome, piping: Piping, level: float, chance: float) -> Row:
    checks = []
    for scenario in governing.scenarios:
        for weight, case in split(scenario.case):
            factors = safety_factors.safety_factors(piping, _characteristic(case), level)
            probability = safety_factors.failure_probability(factors, chance)
            checks.append((scenario.inputs.weight * weight * probability, factors))
    _, leading = max(checks, key=lambda check: check[0])
    row: Row = {f"fos_{mode}": factor for mode, factor in leading.items() if math.isfinite(factor)}
    if safety_factors.is_calibrated(piping):
        pf = min(sum(share for share, _ in checks), 1.0)
        row["pf_semi_probabilistic"] = max(pf, RESOLUTION)
        row["beta_semi_probabilistic"] = float(reliability_index(pf)) if 0 < pf < 1 else None
    return row


def _characteristic(case: Case) -> Draw:
    quantiles = safety_factors.CHARACTERISTIC_QUANTILES
    if isinstance(case.mechanism, SlopeStability):
        strengths = chain.from_iterable(strengths_by_soil(case.variables).values())
        quantiles = dict.fromkeys(strengths, CHARACTERISTIC_QUANTILE)
    values = {
        name: _characteristic_value(name, value, quantiles.get(name))
        if isinstance(value, Distribution)
        else value
        for name, value in case.values.items()
    }
    return replace(case, values=values).at_means()


@lru_cache(maxsize=1024)
def _characteristic_value(name: str, law: Distribution, quantile: float | None) -> Value:
    low, high = CATALOGUE[name].physical
    return min(
        max(moments(law)[0] if quantile is None else float(law.quantile(quantile)), low), high
    )
