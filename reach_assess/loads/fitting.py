"""A distribution of annual maxima, fitted to a record of them."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy.optimize import brentq
from scipy.special import bdtrc

from reach_assess.arrays import Array, Probability
from reach_assess.reliability.distributions import Distribution, Gumbel, Lognormal, Normal

Family = Literal["gumbel", "normal", "lognormal"]
FAMILIES: tuple[Family, ...] = get_args(Family)

_RESAMPLES = 400
_UNLIKELY = 2e-4
"""A record that the fit would give less often than this contradicts it."""
_FAR_OFF = 3.0
"""The factor by which the fit must also miss, since a long record finds fault with any."""
_BINNED_YEARS = 100
"""Shares do not tell how long their record is."""


@dataclass(frozen=True, eq=False)
class Maxima:
    """One value for each year."""

    values: Array

    @property
    def lowest(self) -> float:
        return float(self.values.min())

    def exceedances(self) -> tuple[Array, Probability]:
        """The record's own curve, at Gringorten's plotting positions."""
        falling = np.sort(self.values)[::-1]
        return falling, (np.arange(1, len(falling) + 1) - 0.44) / (len(falling) + 0.12)

    def fit(self, family: Family) -> Distribution:
        """By maximum likelihood."""
        if family == "gumbel":
            return _likeliest_gumbel(self.values)
        if family == "normal":
            return Normal(float(self.values.mean()), float(self.values.std()))
        logs = np.log(self.values)
        mean = float(np.exp(logs.mean() + logs.var() / 2))
        return Lognormal(mean, mean * float(np.sqrt(np.expm1(logs.var()))))

    def interval(self, family: Family, probabilities: Array) -> Array:
        """The 5 and 95 % bounds of the fitted quantiles, from records drawn from the fit."""
        scores = np.random.default_rng(0).standard_normal((_RESAMPLES, len(self.values)))
        records = self.fit(family).from_standard_normal(scores)
        refitted = [Maxima(values).fit(family).exceeded_with(probabilities) for values in records]
        return np.quantile(refitted, [0.05, 0.95], axis=0)


@dataclass(frozen=True, eq=False)
class Bins:
    """Intervals in rising order, each with the share of the years whose maximum fell in it."""

    lower: Array
    upper: Array
    shares: Array

    @property
    def lowest(self) -> float:
        return float(self.lower[0])

    def exceedances(self) -> tuple[Array, Probability]:
        above = np.cumsum(self.shares[::-1])[::-1] / self.shares.sum()
        return self.lower[1:], above[1:]

    def fit(self, family: Family) -> Distribution:
        """By the moments of values that are spread evenly over each interval, as Li (2018) does."""
        middles = (self.lower + self.upper) / 2
        mean = float(np.average(middles, weights=self.shares))
        squares = (middles - mean) ** 2 + (self.upper - self.lower) ** 2 / 12
        sd = float(np.sqrt(np.average(squares, weights=self.shares)))
        if family == "gumbel":
            return Gumbel.from_moments(mean, sd)
        return Normal(mean, sd) if family == "normal" else Lognormal(mean, sd)


Record = Maxima | Bins


def misfit(record: Record, fitted: Distribution) -> float:
    """Root mean square of the record's values minus the fit's at the same probabilities."""
    values, probabilities = record.exceedances()
    inside = (probabilities > 0) & (probabilities < 1)
    errors = values[inside] - fitted.exceeded_with(probabilities[inside])
    return float(np.sqrt(np.mean(errors**2)))


def contradiction(
    record: Record, fitted: Distribution, unlikely: float = _UNLIKELY
) -> tuple[float, float, float] | None:
    """A value that the record reaches far more often than the fit, with both probabilities.

    The number of years that reach a value is binomial if the fit is right.
    """
    if isinstance(record, Maxima):
        values, years = np.sort(record.values)[::-1], len(record.values)
        counts = np.arange(1, years + 1)
    else:
        values, shares = record.exceedances()
        years, counts = _BINNED_YEARS, np.floor(shares * _BINNED_YEARS).astype(int)
    expected = fitted.exceedance(values)
    chances = np.where(counts > _FAR_OFF * years * expected, bdtrc(counts - 1, years, expected), 1)
    worst = int(chances.argmin())
    if chances[worst] >= unlikely:
        return None
    return float(values[worst]), float(counts[worst] / years), float(expected[worst])


def _likeliest_gumbel(values: Array) -> Gumbel:
    above = values - values.min()

    def score(scale: float) -> float:
        return scale - above.mean() + np.average(above, weights=np.exp(-above / scale))

    scale = brentq(score, 1e-3 * above.mean(), 2 * above.mean())
    return Gumbel(float(values.min() - scale * np.log(np.exp(-above / scale).mean())), scale)
