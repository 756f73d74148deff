"""How a variable is correlated from place to place. PC-Ring, Eq. 15 and 16."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reach_assess.arrays import Array


@dataclass(frozen=True, eq=False)
class SpatialCorrelation:
    """ρ(Δ) = ρ_x + (1 − ρ_x)·exp(−Δ²/d²) for each of some variables (Eq. 15)."""

    lengths: Array
    """d; infinite for a variable that is the same all along the line."""
    residuals: Array
    """ρ_x."""

    @property
    def lasting(self) -> Array:
        """The correlation that is left at any distance."""
        return np.where(np.isinf(self.lengths), 1.0, self.residuals)

    def at(self, distance: ArrayLike) -> Array:
        """The correlations, with the variables along a new last axis."""
        decay = np.exp(-((np.asarray(distance)[..., None] / self.lengths) ** 2))
        return self.residuals + (1 - self.residuals) * decay

    def roughness(self, alpha: Array) -> Array:
        """Σ α²·(1 − ρ_x)/d²: how fast a limit state with these factors loses its correlation."""
        return alpha**2 @ ((1 - self.residuals) / self.lengths**2)


def layered_correlation(
    horizontal: ArrayLike,
    vertical: ArrayLike,
    horizontal_length: float,
    vertical_length: float,
    variance_ratio: float,
) -> Array:
    """Eq. 16. `variance_ratio` is the part of the variance that fluctuates with depth."""
    along = np.exp(-((np.asarray(horizontal) / horizontal_length) ** 2))
    down = np.exp(-((np.asarray(vertical) / vertical_length) ** 2))
    return along * (1 - variance_ratio + variance_ratio * down)
