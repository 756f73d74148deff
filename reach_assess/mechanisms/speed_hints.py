"""What a mechanism may tell the estimator to save it work. The physics needs none of it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reach_assess.arrays import Metres
from reach_assess.mechanisms.draw import Draw


@dataclass(frozen=True)
class SpeedHints:
    """The defaults hold for any mechanism."""

    reads_site: bool = True
    """If not, profiles with the same samples get them as one row."""
    feels_slides_from_toe: bool = False
    """A slide that stops short of the outer toe changes nothing. Such a mechanism may skip the
    samples outside a draw's mask `wanted`."""
    modes_without_slides: tuple[str, ...] = ()
    """The modes on which a slide has no effect."""
    looser: float = 1.0
    """Times `target_cov`, for a mechanism whose own error makes more digits pointless.
    `max_samples` falls by its square."""


class CostlyModes(ABC):
    """For a mechanism that fails by any of its modes, and gains by working them out apart.

    It may skip the samples outside a draw's mask `wanted`.
    """

    @abstractmethod
    def modes(self, means: Draw) -> tuple[str, ...]:
        """The keys of `mode_levels`."""

    @abstractmethod
    def mode_levels_beside(
        self, draw: Draw, mode: str, modes: Sequence[str]
    ) -> Mapping[str, Metres]:
        """Those of `modes`, though the others may be left infinite where `mode` cannot occur."""
