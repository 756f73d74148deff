"""Local water levels from what drives them, through a table of the user's model runs.

The table gives the level on a grid of its drivers: river discharge, lake or sea level, and wind.
The annual maxima of all drivers are taken to coincide, which is the safe side. One driver, the
main one, is integrated exactly by inverting the table, and the others by quadrature.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from reach_assess.arrays import Array, Metres, Probability
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.interpolation import extended, locate
from reach_assess.loads.wind import WindRose
from reach_assess.reliability.distributions import Distribution, log_one_minus

_SCORES = np.linspace(-8.5, 8.5, 1701)
_EXACT_STRIDE = 10
_LEVEL_COUNT = 120
_RANKING_SCORE = 3.0
"""Storms are ranked by their set-up with the other drivers at this score."""
_SURELY_CLOSED = 4.0
"""Standard deviations of the forecast below which a barrier is taken never to close."""
_FREQUENCIES = (1e-12, 12.0)
"""Per year: the part of a curve that the quadrature resolves."""


@dataclass(frozen=True, eq=False)
class ModelRuns:
    """Levels by (discharge, sector, wind speed, main driver). An unused axis has length 1."""

    levels: Metres
    main: Array
    discharges: Array
    speeds: Array

    def curves(self, discharge: float, speeds: Array) -> Metres:
        """Level against the main driver, by (storm, sector), for speeds of that shape."""
        by_sector = self.levels[0]
        if len(self.discharges) > 1:
            at = np.asarray(max(discharge, self.discharges[0]))
            by_sector = extended(at, self.discharges, np.moveaxis(self.levels, 0, -1))
        if len(self.speeds) == 1:
            return np.broadcast_to(by_sector[:, 0], (*speeds.shape, len(self.main)))
        # A storm passes every lower speed, so set-down never lowers the year's highest level.
        by_sector = np.maximum.accumulate(by_sector, axis=1)
        index, along = locate(np.maximum(speeds, self.speeds[0]), self.speeds)
        sector = np.arange(len(by_sector))
        low, high = by_sector[sector, index], by_sector[sector, index + 1]
        return low + along[..., None] * (high - low)


@dataclass(frozen=True)
class Barrier:
    """Closes when the forecast of the main driver passes `closing_level`, unless it fails to."""

    closing_level: float
    failure_probability: float
    forecast_sd: float = 0.0

    def stays_open(self, outside: Array) -> Probability:
        if self.forecast_sd:
            uncalled = ndtr((self.closing_level - outside) / self.forecast_sd)
        else:
            uncalled = outside <= self.closing_level
        return self.failure_probability + (1 - self.failure_probability) * uncalled


@dataclass(frozen=True, eq=False)
class Drivers:
    main: Distribution
    """The annual maximum of the sea or lake level, or of the discharge where it acts alone."""
    discharge: Distribution | None = None
    """A river beside the sea or the lake, independent of both."""
    wind: WindRose | None = None
    wind_correlation: float = 0.0
    barrier: Barrier | None = None


def local_levels(
    runs: ModelRuns, drivers: Drivers, closed: ModelRuns | None = None
) -> ExceedanceCurve:
    """The distribution of the annual maximum local level. `closed`: the runs behind the barrier."""
    states = [runs] if closed is None else [runs, closed]
    beyond = min(max(_beyond_the_runs(states, drivers), 1e-300), 0.5)
    known = -float(np.log(-log_one_minus(np.asarray(beyond))))
    return replace(_annual_maximum(runs, drivers, closed), known_variate=known)


def _beyond_the_runs(states: list[ModelRuns], drivers: Drivers) -> float:
    """The yearly chance of the driver that most often passes its highest run."""
    chances = [drivers.main.exceedance(max(runs.main[-1] for runs in states))]
    if drivers.discharge is not None:
        chances.append(drivers.discharge.exceedance(max(runs.discharges[-1] for runs in states)))
    if drivers.wind is not None:
        _, speeds, weights = _storms(states[0], drivers)
        chances.append(weights[speeds > max(runs.speeds[-1] for runs in states)].sum())
    return float(max(chances))


def _annual_maximum(runs: ModelRuns, drivers: Drivers, closed: ModelRuns | None) -> ExceedanceCurve:
    main_values = drivers.main.from_standard_normal(_SCORES)
    if drivers.discharge is None and drivers.wind is None and drivers.barrier is None:
        curve = np.maximum.accumulate(runs.levels.ravel())
        values = np.union1d(main_values[::_EXACT_STRIDE], runs.main)
        return _curve(extended(values, runs.main, curve), -drivers.main.log_cdf(values))
    levels = _level_grid([runs] if closed is None else [runs, closed], drivers)
    wind_scores, speeds, weights = _storms(runs, drivers)
    shift = drivers.wind_correlation * wind_scores[:, None, None]
    spread = np.sqrt(max(1 - drivers.wind_correlation**2, 1e-4))

    def exceeds(value: Array) -> Probability:
        score = np.interp(value, main_values, _SCORES, left=-np.inf, right=np.inf)
        return ndtr((shift - score) / spread)

    exceedance = np.zeros(len(levels))
    for discharge, weight in _discharges(drivers):
        needed = _needed(runs.curves(discharge, speeds), runs.main, levels)
        given_storm = exceeds(needed)
        if drivers.barrier is not None and closed is not None:
            barrier, stays_open = drivers.barrier, drivers.barrier.stays_open(needed)
            when_closed = np.maximum(
                _needed(closed.curves(discharge, speeds), closed.main, levels),
                barrier.closing_level - _SURELY_CLOSED * barrier.forecast_sd,
            )
            behind = exceeds(when_closed)
            given_storm = np.maximum(stays_open * given_storm + (1 - stays_open) * behind,
                                     (1 - barrier.failure_probability) * behind)  # fmt: skip
        exceedance += weight * np.einsum("sr,srl->l", weights, given_storm)
    return _curve(levels, -log_one_minus(np.minimum(exceedance, 1)))


def _normal_nodes(step: float) -> tuple[Array, Array]:
    scores = np.arange(-5, 8 + step / 2, step)
    weights = np.exp(-0.5 * scores**2)
    return scores, weights / weights.sum()


def _discharges(drivers: Drivers) -> Iterator[tuple[float, float]]:
    if drivers.discharge is None:
        return iter([(0.0, 1.0)])
    scores, weights = _normal_nodes(0.05 if drivers.wind is None else 0.2)
    return zip(drivers.discharge.from_standard_normal(scores), weights, strict=True)


def _discharge_at(drivers: Drivers, score: float) -> float:
    law = drivers.discharge
    return 0.0 if law is None else float(law.from_standard_normal(np.asarray(score)))


def _storms(runs: ModelRuns, drivers: Drivers) -> tuple[Array, Array, Array]:
    """The scores of the year's worst storm, and its speed and weight by (score, sector)."""
    if drivers.wind is None:
        return np.zeros(1), np.zeros((1, 1)), np.ones((1, 1))
    main = drivers.main.from_standard_normal(np.asarray(_RANKING_SCORE))
    discharge = _discharge_at(drivers, _RANKING_SCORE)
    storms = drivers.wind.storms(
        lambda speeds: extended(main, runs.main, runs.curves(discharge, speeds.T)).T
    )
    scores, weights = _normal_nodes(0.05 if drivers.discharge is None else 0.2)
    speeds, shares = storms.alternatives(scores)
    return scores, speeds, weights[:, None] * shares


def _level_grid(states: list[ModelRuns], drivers: Drivers) -> Metres:
    """Levels from the lowest to the highest that can occur, closest where they are likely."""
    scores = np.linspace(-5, 7.5, _LEVEL_COUNT // len(states))
    mains = drivers.main.from_standard_normal(scores)
    _, speeds, _ = _storms(states[0], drivers)
    storm = np.linspace(0, len(speeds) - 1, len(scores)).astype(int)
    # With every driver at one score, the level rises about as fast as the true one does.
    levels = [
        extended(main, runs.main, runs.curves(_discharge_at(drivers, score), speeds[[n]])).max()
        for runs in states
        for score, main, n in zip(scores, mains, storm, strict=True)
    ]
    if drivers.barrier is not None:
        # The curve has a step at the highest level for which the barrier stays open.
        calm = states[0].curves(_discharge_at(drivers, 0.0), speeds[[len(speeds) // 3]])
        step = extended(np.asarray(drivers.barrier.closing_level), states[0].main, calm).max()
        levels += list(step + np.linspace(-0.2, 0.2, 41) + 1e-4)
    return np.unique(levels)


def _needed(curves: Metres, main: Array, levels: Metres) -> Array:
    """The least value of the main driver that gives each level, by (storm, sector, level)."""
    rising = np.maximum.accumulate(curves, axis=-1) + 1e-9 * np.arange(len(main))
    index = (rising[..., 1:-1, None] < levels).sum(axis=-2)
    low = np.take_along_axis(rising, index, axis=-1)
    high = np.take_along_axis(rising, index + 1, axis=-1)
    return main[index] + (levels - low) / (high - low) * np.diff(main)[index]


def _curve(levels: Metres, frequencies: Array) -> ExceedanceCurve:
    usable = (frequencies > _FREQUENCIES[0]) & (frequencies < _FREQUENCIES[1])
    return ExceedanceCurve.from_frequencies(levels[usable], frequencies[usable])
