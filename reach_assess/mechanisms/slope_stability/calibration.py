"""WBI 2017's calibration of the inner slope's safety factor, with characteristic strengths."""

from collections.abc import Mapping

CHARACTERISTIC_QUANTILE = 0.05
_MODEL_FACTORS = {"bishop": 1.11, "uplift_van": 1.06}


def calibrated_beta(factors: Mapping[str, float]) -> tuple[float, float]:
    """β = (F/γ_d − 0.41)/0.15 and F, by the method that gives the lower β."""
    return min(((f / _MODEL_FACTORS[method] - 0.41) / 0.15, f) for method, f in factors.items())
