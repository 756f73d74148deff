"""The year's highest water level, from a table of how often levels are exceeded.

With the exceedance frequency λ = −ln(1 − P), the level is linear in y = −ln λ between the rows.
That is a straight line on Gumbel paper, so a table of a Gumbel distribution is reproduced exactly.
Each tail goes on with the mean slope of the table's last factor of ten in λ, which a noisy last
row cannot tilt.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from reach_assess.arrays import Array, Metres
from reach_assess.reliability.distributions import Distribution

_DECADE = math.log(10)
_FAR = 750.0
"""At y = ±750, exp(−y) is past what a float can hold."""
_NUDGE = 1e-9


@dataclass(frozen=True)
class ExceedanceCurve(Distribution):
    levels: tuple[float, ...]
    variates: tuple[float, ...]
    """y = −ln λ at each level. Both rise."""
    lower_scale: float
    upper_scale: float
    """The metres that the level rises as λ falls by a factor e, below and above the table."""
    known_variate: float = math.inf
    """Where a model's runs end. Rarer levels only carry their last step on."""

    @classmethod
    def from_frequencies(cls, levels: ArrayLike, frequencies: ArrayLike) -> "ExceedanceCurve":
        """Levels must not fall, nor frequencies rise; neither may be the same throughout."""
        heights = np.asarray(levels, dtype=float)
        variates = -np.log(np.asarray(frequencies, dtype=float))
        lower, upper = _tail_scale(heights, variates), _tail_scale(heights[::-1], variates[::-1])
        return cls(_rising(heights), _rising(variates), lower, upper)

    def towards(self, other: "ExceedanceCurve", share: float) -> "ExceedanceCurve":
        """The curve at `share` of the way to another station: levels of equal frequency mix."""
        variates = np.union1d(self.variates, other.variates)
        levels = (1 - share) * self._level_at(variates) + share * other._level_at(variates)
        return ExceedanceCurve(
            _rising(levels),
            tuple(variates.tolist()),
            (1 - share) * self.lower_scale + share * other.lower_scale,
            (1 - share) * self.upper_scale + share * other.upper_scale,
            min(self.known_variate, other.known_variate),
        )

    @property
    def highest_known(self) -> float:
        return float(np.interp(self.known_variate, self.variates, self.levels))

    def steeper_above(self, level: float, factor: float) -> "ExceedanceCurve":
        """With the rise above `level` multiplied."""
        variates = np.union1d(self.variates, np.interp(level, self.levels, self.variates))
        levels = self._level_at(variates)
        levels += (factor - 1) * np.maximum(levels - level, 0)
        scales = (self.lower_scale, factor * self.upper_scale)
        return ExceedanceCurve(_rising(levels), tuple(variates.tolist()), *scales)

    def from_standard_normal(self, u: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self._level_at(-np.log(-log_ndtr(u)))

    def log_cdf(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            return -np.exp(-np.interp(x, *self._knots))

    @cached_property
    def _knots(self) -> tuple[Metres, Array]:
        lowest = self.levels[0] - self.lower_scale * (_FAR + self.variates[0])
        highest = self.levels[-1] + self.upper_scale * (_FAR - self.variates[-1])
        return np.array([lowest, *self.levels, highest]), np.array([-_FAR, *self.variates, _FAR])

    def _level_at(self, variates: Array) -> Metres:
        levels, knots = self._knots
        return np.interp(variates, knots, levels)


def _tail_scale(levels: Metres, variates: Array) -> float:
    """From the first row to the nearest that is a decade away, or else to the last."""
    far_enough = (np.abs(variates - variates[0]) >= _DECADE * 0.999) & (levels != levels[0])
    row = int(np.argmax(far_enough)) if far_enough.any() else -1
    return float((levels[row] - levels[0]) / (variates[row] - variates[0]))


def _rising(values: Array) -> tuple[float, ...]:
    """Part the ties that rounding or a storm barrier leaves, so that the curve has an inverse."""
    steps = _NUDGE * np.arange(len(values))
    return tuple(np.maximum(values, np.maximum.accumulate(values - steps) + steps).tolist())
