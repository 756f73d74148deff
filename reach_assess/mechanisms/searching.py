"""What a mechanism adds if it has to search for its weakest place, such as a slip circle."""

from abc import abstractmethod
from collections.abc import Sequence
from enum import Enum, auto
from typing import Literal

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.draw import Draw, Site


class Search(Enum):
    QUICK = auto()
    THOROUGH = auto()
    NEARBY = auto()
    """Only from what has been found."""
    AUDIT = auto()
    """Nearby, on typical failures. A few findings must stand in for every sample's own weakest
    place, so what these samples gain by a search of their own is from then on taken off for all."""


class SearchingMechanism(Mechanism):
    """A mechanism that first has to find where a profile is weakest, which is costly."""

    profiles: Literal["likely_governing", "all"] = "likely_governing"
    """Estimate the probability on every profile, or on those that a first search finds weakest."""

    @abstractmethod
    def search(self, draw: Draw, mode: str, how: Search) -> list[Site]:
        """Each site, with what a search for each sample has added, at its `flood_level`.

        The sites are neighbours on one soil, so what is found on one is worth a try on the next.
        """

    @abstractmethod
    def compare_findings(self, draw: Draw, mode: str) -> Site:
        """The site, having learnt from widely spread samples which findings can spare others."""

    @abstractmethod
    def weak_groups(self, variables: Sequence[str]) -> list[list[str]]:
        """Sets of variables that, low together, may move the weakest place elsewhere."""

    @abstractmethod
    def past_cliffs(self, variables: Sequence[str], mode: str) -> list[dict[str, float]]:
        """Points beyond a sudden loss of strength, of which no gradient gives warning.

        They hold the standard normal scores of some variables, and of `flood_level`.
        """

    @abstractmethod
    def slide_stops(self, means: Draw) -> tuple[float, ...]:
        """The values of `slide_reach` at which a damaged profile should be searched."""

    @abstractmethod
    def mode_margin(self, draw: Draw, water_level: Metres, mode: str) -> Array:
        """The limit state of one mode: a safety factor less 1."""
