"""What a mechanism is given: sampled soil and geometry, for a batch of profiles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from reach_assess.arrays import Array, Metres
from reach_assess.reliability.distributions import Distribution


class Stratum(NamedTuple):
    soil: str
    """Its properties are the parameters named by `catalogue.soil_layers.of_soil`."""
    top: float
    is_aquifer: bool


@dataclass(frozen=True, eq=False)
class Site:
    """What is known of one profile beyond its parameters."""

    offsets: Metres | None = None
    levels: Metres | None = None
    """The measured ground line, from the outer toe, landward positive. None where the user's
    numbers replace the measured shape: the parameters then describe the dike."""
    hollows: tuple[Metres, Metres] | None = None
    """For a dike that the parameters describe: distances behind the inner toe, and how far the
    measured ground lies below the toe there."""
    toe_offset: float = 0.0
    """The outer toe's offset on the profile."""
    strata: tuple[Stratum, ...] = ()
    """One scenario's soil layers, from the top down, where the project has them."""
    findings: Any = None
    """What a SearchingMechanism has found here."""
    waves: Any = None
    """The wave climate, for the mechanisms that need one."""


class Draw:
    """Values by their catalogue name, as attributes: `draw.crest_level`.

    Every value broadcasts to (profiles, samples). A flow slide or a reinforcement is a function
    from one draw to another.
    """

    def __init__(
        self,
        values: Mapping[str, Array],
        water_level: Distribution | None = None,
        sites: Sequence[Site] = (),
    ) -> None:
        self.values = values
        self.water_level = water_level
        self.sites = sites

    def __getattr__(self, name: str) -> Array:
        try:
            return self.__dict__["values"][name]
        except KeyError:
            raise AttributeError(f"{name} is not among the mechanism's parameters") from None

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def replace(self, **values: Array) -> "Draw":
        return Draw({**self.values, **values}, self.water_level, self.sites)
