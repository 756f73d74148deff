"""A parameter's value, which is a number or a distribution."""

from dataclasses import replace
from functools import lru_cache

from reach_assess.reliability.distributions import (
    Constant,
    Distribution,
    Lognormal,
    Normal,
    Scaled,
    Scenarios,
)

Value = float | Distribution


def shifted(value: Value, amount: float) -> Value:
    """The spread stays as it is. Weighted values stay so, for they are enumerated."""
    if not isinstance(value, Distribution):
        return value + amount
    if isinstance(value, Scenarios):
        return replace(value, values=tuple(each + amount for each in value.values))
    if isinstance(value, Normal):
        return replace(value, mean=value.mean + amount)
    if isinstance(value, Lognormal):
        return replace(value, mean=value.mean + amount, shift=value.shift + amount)
    return Scaled(value, offset=amount)


@lru_cache(maxsize=4096)
def moments(value: Value) -> tuple[float, float]:
    return value.moments() if isinstance(value, Distribution) else (value, 0.0)


def plain(distribution: Distribution) -> Value:
    """A number where there is no spread, so that it takes no axis of the sample space."""
    return float(distribution.value) if isinstance(distribution, Constant) else distribution


def as_distribution(value: Value) -> Distribution:
    return value if isinstance(value, Distribution) else Constant(value)
