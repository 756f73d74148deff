"""What a mechanism adds if it has to search for its weakest place, such as a slip circle."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Literal

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.draw import Draw, Site


class SearchingMechanism(Mechanism):
    """A mechanism that first has to find where a profile is weakest, which is costly."""

    profiles: Literal["likely_governing", "all"] = "likely_governing"
    """Estimate the probability on every profile, or on those that a first search finds weakest."""

    @abstractmethod
    def search(self, point: Draw, level: float, mode: str, nearby: bool = False) -> Site:
        """The site, with what a search at one point has found added.

        `nearby` looks only around the last finding, which is much quicker.
        """

    @abstractmethod
    def compare_findings(self, draw: Draw, water_level: Metres, mode: str) -> Site:
        """The site, having learnt from widely spread samples which findings can spare others."""

    @abstractmethod
    def weak_groups(self, variables: Sequence[str]) -> list[list[str]]:
        """Sets of variables that, low together, may move the weakest place elsewhere."""

    @abstractmethod
    def slide_stops(self, means: Draw) -> tuple[float, ...]:
        """The values of `slide_reach` at which a damaged profile should be searched."""

    @abstractmethod
    def mode_margin(self, draw: Draw, water_level: Metres, mode: str) -> Array:
        """The limit state of one mode: a safety factor less 1."""
