"""From a characteristic value, which is a 5 % or 95 % quantile, back to the mean."""

from collections.abc import Mapping
from typing import Any

from scipy.optimize import brentq

from reach_assess.catalogue.characteristic import USUAL_SPREADS, characteristic_quantile
from reach_assess.catalogue.parameter import Parameter
from reach_assess.formats.numbers import parse_number, parse_ratio
from reach_assess.formats.units import unit_factor
from reach_assess.reliability.distributions import Lognormal, Normal

KEY = "characteristic"
_KEYS = {KEY, "quantile", "distribution", "unit", "sd", "cv", "shift"}
_FAMILIES = {
    "normal": "normal",
    "normaal": "normal",
    "lognormal": "lognormal",
    "lognormaal": "lognormal",
}
_FURTHEST_MEAN = 1e4


def with_mean(keys: Mapping[str, Any], parameter: Parameter) -> dict[str, Any]:
    """The keys of the distribution that has this quantile. Raises ValueError, with the remedy."""
    if isinstance(keys[KEY], bool):
        raise ValueError("Give the value itself, as in { characteristic = 210, cv = 0.12 }.")
    if unknown := sorted(keys.keys() - _KEYS):
        raise ValueError(f"A characteristic value cannot have a {unknown[0]} too. Leave one out.")
    usual = "normal" if parameter.plausible[0] < 0 else "lognormal"
    family = _FAMILIES.get(str(keys.get("distribution", usual)).strip().lower().replace("-", ""))
    if family is None:
        raise ValueError("A characteristic value needs a normal or a lognormal distribution.")
    value, quantile = parse_number(keys[KEY]), _quantile(keys, parameter)
    spread = {name: keys[name] for name in ("sd", "cv") if name in keys} or _usual(keys, parameter)
    rest = {name: keys[name] for name in ("unit", "shift") if name in keys}
    sd, cv = parse_number(spread.get("sd", 0)), parse_ratio(spread.get("cv", 0))
    shift = parse_number(keys.get("shift", 0))
    if family == "lognormal" and value == 0 == shift:  # Such as no cover at all.
        return {"value": 0.0}
    mean = value
    if min(sd, cv) >= 0 and sd + cv > 0:
        mean = _mean(value, quantile, family, sd, cv, shift)
    return {"distribution": family, "mean": mean, **spread, **rest}


def marked(origin: str, spec: object) -> str:
    return f"{origin}, as a {KEY} value" if isinstance(spec, Mapping) and KEY in spec else origin


def has_no_spread(keys: Mapping[str, Any]) -> bool:
    return KEY in keys and not keys.keys() & {"sd", "cv"}


def _quantile(keys: Mapping[str, Any], parameter: Parameter) -> float:
    quantile = characteristic_quantile(parameter.name)
    if "quantile" in keys:
        quantile = parse_ratio(keys["quantile"])
    if quantile is None or not 0 < quantile < 1:
        raise ValueError("Say which quantile it is: add quantile = 0.05 or 0.95.")
    return quantile


def _usual(keys: Mapping[str, Any], parameter: Parameter) -> dict[str, Any]:
    if parameter.name not in USUAL_SPREADS:
        raise ValueError("A characteristic value needs its spread. Add sd or cv.")
    factor = unit_factor(keys.get("unit", parameter.unit), parameter)
    kind, size = USUAL_SPREADS[parameter.name]
    return {kind: size / factor if kind == "sd" else size}


def _mean(value: float, quantile: float, family: str, sd: float, cv: float, shift: float) -> float:
    def excess(mean: float) -> float:
        spread = sd or cv * mean
        law = Normal(mean, spread) if family == "normal" else Lognormal(mean, spread, shift)
        return float(law.quantile(quantile)) - value

    if family == "normal" and sd:
        return value - float(Normal(0, sd).quantile(quantile))
    size = max(value - shift, 0.0)
    low, high = shift + size / _FURTHEST_MEAN, shift + (size + sd + cv * shift) * _FURTHEST_MEAN
    if not size or excess(low) * excess(high) > 0:
        raise ValueError("No such distribution has this characteristic value. Check its spread.")
    return float(brentq(excess, low, high, xtol=1e-14 * size))
