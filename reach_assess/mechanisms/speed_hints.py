"""What a mechanism may tell the estimator to save it work. The physics needs none of it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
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


class CostlyModes(ABC):
    """For a mechanism that fails by any of its modes, and gains by working them out apart."""

    @abstractmethod
    def modes(self, means: Draw) -> tuple[str, ...]:
        """The keys of `mode_levels`."""

    @abstractmethod
    def mode_levels_beside(self, draw: Draw, mode: str) -> Mapping[str, Metres]:
        """`mode_levels`, though the others may be left infinite wherever `mode` cannot occur."""
