"""A fragility curve: from weighted samples of the critical level to a few well-placed points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from reach_assess.arrays import Array, Metres, Probability
from reach_assess.reliability.distributions import Distribution

_LEAST_EFFECTIVE_SAMPLES = 4
_TOP_SHARE = 0.999
_CANDIDATES = 150
_STEP_BETA = 0.3
"""A rise by more than this at a single level is a step, which gets a point on either side."""
_DECIMALS = 4
_TICK = 10.0**-_DECIMALS
_FAR_BETA = 8.2
_RAREST = 1e-12
_LOAD_POINTS = np.linspace(-4, 7, 56)


def _score(probability: ArrayLike) -> Array:
    """−β, held finite."""
    return np.clip(ndtri(np.minimum(probability, 1.0)), -_FAR_BETA, _FAR_BETA)


@dataclass(frozen=True, eq=False)
class Curve:
    """P(failure | water level). Between its points β is straight; under the first it is 0."""

    levels: Metres
    probabilities: Probability

    def at(self, levels: Metres) -> Probability:
        score = np.interp(levels, self.levels, _score(self.probabilities), left=-np.inf)
        return np.where(score <= -_FAR_BETA, 0.0, ndtr(score))


class Staircase:
    """The distribution function of weighted samples."""

    def __init__(self, samples: Sequence[tuple[Metres, Array]]) -> None:
        levels, weights = (np.concatenate(part) for part in zip(*samples, strict=True))
        order = np.argsort(levels)
        self.levels, self._weights = levels[order], weights[order]
        self._reached = np.minimum(np.append(0.0, np.cumsum(self._weights)), 1.0)

    def at(self, levels: Metres) -> Probability:
        return self._reached[np.searchsorted(self.levels, levels, side="right")]

    @cached_property
    def _resolved(self) -> Metres:
        """The finite levels, less the ends that too few samples stand for."""
        start = np.searchsorted(self.levels, -np.inf, side="right")
        end = np.searchsorted(self.levels, np.inf)
        if start == end:
            return self.levels[:0]
        reached, weights = self._reached[1 : end + 1], self._weights[:end]
        enough = reached**2 >= _LEAST_EFFECTIVE_SAMPLES * np.cumsum(weights**2)
        last = max(np.searchsorted(reached, _TOP_SHARE * reached[-1]), start)
        first = max(start, min(int(enough.argmax()), len(weights) // 100))
        return self.levels[min(first, last) : last + 1]

    def knots(self, count: int, least: float, load: Distribution | None = None) -> Metres:
        """About `count` levels that describe the curve from the probability `least` upwards.

        With a `load` they crowd where the annual probability is made, and go on until it is spent.
        """
        resolved = self._resolved
        if not resolved.size:
            return resolved
        # The first level at which the curve reaches `least`.
        reaching = self._reached.searchsorted(least) - 1
        first = resolved.searchsorted(self.levels[reaching:][:1]) if reaching >= 0 else [0]
        resolved = resolved[min([*first, len(resolved) - 1]) :]
        levels = np.append(resolved[:: 1 + len(resolved) // _CANDIDATES], resolved[-1])
        low, high = levels[0], levels[-1]
        if load is not None:
            loads = load.from_standard_normal(_LOAD_POINTS)
            high = max(high, float(load.exceeded_with(max(least, _RAREST))))
            levels = np.append(levels, [*loads[(loads > low) & (loads < high)], high])
        levels = np.unique(levels)
        probabilities = self.at(levels)
        scores = _score(probabilities)
        course = _spanned(np.minimum(scores, ndtri(_TOP_SHARE))) + _spanned(levels) / 4
        if load is not None:
            parts = -np.diff(load.exceedance(levels)) * (probabilities[1:] + probabilities[:-1])
            made = _spanned(np.append(0.0, np.cumsum(parts)))
            course += 1.5 * _spanned(ndtri(np.clip(made, 0.002, 0.998)))
        even = np.interp(np.linspace(0, course[-1], count), course, levels)
        steps = levels[scores - _score(self.at(levels - _TICK)) > _STEP_BETA]
        # Rounded up, so that the two points of a step stay on either side of it.
        ticks = np.ceil(np.concatenate([even, [low, high], steps, steps - _TICK]) / _TICK)
        return np.unique(ticks) * _TICK


def _spanned(values: Array) -> Array:
    """Rising values, brought to run from 0 to 1."""
    return (values - values[0]) / ((values[-1] - values[0]) or 1.0)


def curve_through(levels: Metres, probabilities: Probability) -> Curve:
    """Without the points in the middle of a level stretch, or digits that mean nothing."""
    keep = np.ones(len(levels), dtype=bool)
    keep[1:-1] = probabilities[:-2] != probabilities[2:]
    kept = np.where(probabilities[keep] > 1 - 1e-9, 1.0, probabilities[keep])
    return Curve(levels[keep].round(_DECIMALS), kept)
