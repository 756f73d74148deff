"""How far a slide cuts back: the area balance of Silvis and De Groot, on any bank.

The scar has a steep upper part, the scarp, which ends at a hinge, and a flat lower part. It lies
where the eroded area is `area_ratio` times the deposited one. Areas are summed over level slices.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.flow_slide.bank import Bank
from reach_assess.reliability.distributions import Distribution
from reach_assess.reliability.sampling.sobol import normal_points
from reach_assess.reliability.tabulated import Tabulated

SCAR_PARAMETERS = (
    "residual_slope",
    "scarp_slope",
    "scarp_height_ratio",
    "slide_area_ratio",
    "channel_slope_factor",
)
_SLICES_BELOW_EDGE = 20
_SLICES_ABOVE_EDGE = 12
_SAMPLES = 2048
_ENDLESS = 1e9
_STAND_IN_QUANTILE = 0.95
"""A sample that breaks the balance's conditions is at least as long as this share of the rest."""
_STAND_IN_DEPTHS = 2.0
"""And at least this many channel depths, the signal profile's margin: on a gentle bank the rest
are nearly all of no length."""


@dataclass(frozen=True)
class Scar:
    """Samples of a slide's shape, in the order of SCAR_PARAMETERS."""

    residual_slope: Array
    scarp_slope: Array
    scarp_height_ratio: Array
    area_ratio: Array
    channel_slope_factor: Array


@dataclass(frozen=True)
class Retrogression:
    length: Distribution
    invalid_share: float
    """The probability of the samples that broke the conditions of the balance."""


def balance(bank: Bank, scar: Scar) -> tuple[Metres, Array]:
    """Each sample's retrogression length, and whether it meets the conditions of the balance."""
    from reach_assess.mechanisms.flow_slide.slices import balance_slices

    edges = np.linspace(-bank.depth, 0, _SLICES_BELOW_EDGE + 1)
    if bank.top > 0:
        edges = np.append(edges, np.linspace(0, bank.top, _SLICES_ABOVE_EDGE + 1)[1:])
    levels = (edges[1:] + edges[:-1]) / 2
    hinge_level = -scar.scarp_height_ratio * bank.depth

    face = bank.outer_face(levels)
    slices = (levels, np.diff(edges), face, np.minimum(bank.inner_face(levels) - face, _ENDLESS))
    shape = (scar.residual_slope, scar.scarp_slope, scar.area_ratio, scar.channel_slope_factor)
    # Single precision halves the time, and a centimetre is close enough.
    hinge, highest_cut, deposits = balance_slices(
        np.array(slices, dtype=np.float32),
        bank.depth,
        np.array([hinge_level, *shape], dtype=np.float32),
    )

    # The scarp comes out within a slice of the highest one that it cuts.
    low = np.maximum(highest_cut, hinge_level)
    high = np.minimum(low + np.diff(edges).max(), bank.top)
    cover_low, cover_high = (
        bank.level_at(hinge + (level - hinge_level) * scar.scarp_slope) - level
        for level in (low, high)
    )
    share = np.clip(cover_low / np.maximum(cover_low - cover_high, 1e-9), 0, 1)
    top_level = low + share * (high - low)
    length = hinge + (top_level - hinge_level) * scar.scarp_slope
    # The old and the new profile must cross once, between the hinge and the bed.
    hinge_in_soil = hinge >= bank.outer_face(hinge_level) * scar.channel_slope_factor
    return np.maximum(length, 0), hinge_in_soil & deposits


@lru_cache(maxsize=16)
def _scar_samples(laws: tuple[Distribution, ...], seed: int) -> tuple[Scar, Array]:
    """Weighted samples, spread far up the tails of the two slopes, where the long slides are."""
    points = normal_points(len(laws), _SAMPLES, 1, (seed, 4))[:, 0]
    u = points.copy()
    u[:2] = 0.7 + 1.9 * points[:2]
    weights = np.exp(((points**2).sum(axis=0) - (u**2).sum(axis=0)) / 2)
    values = [np.maximum(law.from_standard_normal(x), 0.01) for law, x in zip(laws, u, strict=True)]
    return Scar(*values), weights / weights.sum()


def stochastic_retrogression(
    bank: Bank, laws: tuple[Distribution, ...], seed: int
) -> Retrogression:
    """`laws` are the distributions of SCAR_PARAMETERS."""
    scar, weights = _scar_samples(laws, seed)
    lengths, valid = balance(bank, scar)
    stand_in = _STAND_IN_DEPTHS * bank.depth
    if valid.any() and not valid.all():
        order = np.argsort(lengths)
        reached = np.cumsum((weights * valid)[order])
        long = lengths[order[reached.searchsorted(_STAND_IN_QUANTILE * reached[-1])]]
        stand_in = max(stand_in, float(long))
    lengths = np.where(valid, lengths, np.maximum(lengths, stand_in))
    return Retrogression(Tabulated.from_samples(lengths, weights), float(weights[~valid].sum()))
