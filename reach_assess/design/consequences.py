"""What a failure does to the polder, given the floods in which the dike fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array, Metres, Probability
from reach_assess.loads.inundation import Basin, Wave, flood_depth
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.project.settings.design import Polder, Spread
from reach_assess.reliability.distributions import Distribution, Lognormal
from reach_assess.reliability.systems.load_curve import LOADS, WEIGHTS

DEPTHS = np.array([0.01, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10])
"""The depths whose exceedance is reported."""

_SPILLING = ("overflow", "overtopping")
_PEAKS, _RAREST_LOAD = 18, 6.5
_EXCESSES = np.array([0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10])
"""How far the peak lies above the level at which the dike fails."""
_LATTICE, _GENERATOR = 34, 21
"""A Fibonacci lattice over the breach's width and the flood's duration."""
_M2_PER_KM2 = 1e6


@dataclass(frozen=True, eq=False)
class Loss:
    """Given failure."""

    damage: float
    deeper: Probability | None = None
    """The probability of each of DEPTHS being exceeded."""


def damage_at(polder: Polder, depth: Metres) -> Array:
    """Van Gelder and Vrijling, Eq. 10. A curve starts from no damage on dry land."""
    total = np.zeros(np.shape(depth))
    for name, use in polder.land_use.items():
        curve = polder.curve(name)
        depths, shares = zip(*(curve if curve[0][0] == 0 else ((0, 0), *curve)), strict=True)
        total += use.share * use.value * np.interp(depth, depths, shares) * (depth > 0)
    return total * polder.area_km2 * _M2_PER_KM2


class Flooding:
    """Tabulates the loss by the flood's peak and its excess, and weighs that by a fragility."""

    def __init__(self, polder: Polder, water_levels: Sequence[Distribution]) -> None:
        self._polder = polder
        highest = max(float(w.from_standard_normal(np.array(_RAREST_LOAD))) for w in water_levels)
        # Closer together low down, where the probability is.
        rise = max(highest - polder.level, 1.0) * np.linspace(0, 1, _PEAKS) ** 1.5
        self._peaks = polder.level + rise

    def loss(self, cause: str, curve: Probability, water_level: Distribution) -> Loss:
        """`curve` is P(failure | load), which is also the distribution of the critical load."""
        critical = np.diff(np.maximum.accumulate(curve), prepend=0.0)
        if not critical @ WEIGHTS > 0:  # Only slides make it fail: take any flood at all.
            critical = np.eye(1, len(LOADS))[0]
        peaks = water_level.from_standard_normal(LOADS)
        opening = water_level.from_standard_normal(LOADS - (LOADS[1] - LOADS[0]) / 2)
        peak, opened = np.tril_indices(len(LOADS))
        weights = WEIGHTS[peak] * critical[opened]
        on_table = np.zeros((_PEAKS, len(_EXCESSES)))
        for row, row_share in _neighbours(self._peaks, peaks[peak]):
            for column, share in _neighbours(_EXCESSES, peaks[peak] - opening[opened]):
                np.add.at(on_table, (row, column), weights * row_share * share)
        spills = cause in _SPILLING and self._polder.overflow_length is not None
        table = self._spill if spills else self._breach
        mean = np.tensordot(on_table / on_table.sum(), table, 2)
        return Loss(float(mean[0]), mean[1:])

    @cached_property
    def _breach(self) -> Array:
        widths = _samples(self._polder.breach_width, _GENERATOR)
        return self._table(widths, np.array(self._polder.level))

    @cached_property
    def _spill(self) -> Array:
        crest = np.maximum(self._opening, self._polder.level)
        return self._table(np.array(self._polder.overflow_length), crest)

    @property
    def _opening(self) -> Metres:
        return self._peaks[:, None, None] - _EXCESSES[:, None]

    def _table(self, widths: Array, sill: Metres) -> Array:
        """By peak and excess: the mean damage, and then the exceedance of each of DEPTHS."""
        polder, river = self._polder, self._polder.river
        basin = Basin(polder.area_km2 * _M2_PER_KM2, polder.level)
        if river is not None:
            conveyance = river.chezy * river.width * river.gradient**0.5
            basin = Basin(basin.area, basin.level, conveyance, river.bed_level)
        base = polder.level if polder.base_level is None else polder.base_level
        seconds = _samples(polder.flood_days, 1) * SECONDS_PER_DAY
        wave = Wave(base, self._peaks[:, None, None], seconds)
        depths = flood_depth(basin, wave, widths, sill, self._opening)[..., None]
        return np.concatenate([damage_at(polder, depths), depths > DEPTHS], axis=-1).mean(axis=2)


def _samples(spread: Spread, generator: int) -> Array:
    """Equally likely values, scaled to the mean, which the missing tail would lower."""
    if spread.cv == 0:
        return np.full(_LATTICE, spread.mean)
    u = ndtri((np.arange(_LATTICE) * generator % _LATTICE + 0.5) / _LATTICE)
    values = Lognormal(spread.mean, spread.mean * spread.cv).from_standard_normal(u)
    return values * spread.mean / values.mean()


def _neighbours(nodes: Array, values: Array) -> tuple[tuple[Array, Array], ...]:
    """The two nodes around each value, each with its weight in a linear interpolation."""
    position = np.interp(np.nan_to_num(values), nodes, np.arange(len(nodes)))
    below = np.minimum(position.astype(int), len(nodes) - 2)
    return (below, below + 1 - position), (below + 1, position - below)
