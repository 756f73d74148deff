"""What every failure mechanism provides."""

from abc import abstractmethod
from collections.abc import Collection, Mapping
from enum import StrEnum
from functools import reduce
from typing import ClassVar, Literal

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.speed_hints import SpeedHints
from reach_assess.schema import Column
from reach_assess.settings_table import SettingsTable

WATER_UNIT_WEIGHT = 9.81
GRAVITY = 9.81
SECONDS_PER_DAY = 86400.0


class Reliance(StrEnum):
    """What a mechanism can lean on, beyond its parameters."""

    ANYTHING = "anything"
    """Every mechanism does."""
    EXITS = "exits"
    SUBSOIL = "subsoil"
    GROUND_BEHIND = "ground_behind"
    GROUND_IN_FRONT = "ground_in_front"
    WAVES = "waves"
    CORE = "core"
    BODY = "body"
    """What the dike is made of and covered with, anywhere between its toes."""
    UNDRAINED_SOIL = "undrained_soil"


class Mechanism(SettingsTable):
    """A way to fail, as the water level at which it happens.

    The fields of a subclass are the keys of its `[mechanisms.<name>]` table. It must give its
    names, `parameters` and `mode_levels`; the rest has defaults.
    """

    name: ClassVar[str]
    label: ClassVar[str]
    dutch_label: ClassVar[str]
    feels_slides: ClassVar[bool] = True
    is_seen_to_stand: ClassVar[bool] = False
    """That the dike stands in daily conditions says something about this mechanism."""
    search_margin: ClassVar[float] = 1.0
    """The factor by which a search for the weakest place may leave the probability too low."""
    needs_modes: ClassVar[Literal["all", "any"]] = "all"
    """Whether failure takes all of the modes, or any one of them."""
    includes: ClassVar[tuple[str, ...]] = ()
    """Mechanisms whose failures this one counts too, so that sums must leave them out."""
    columns: ClassVar[tuple[Column, ...]] = ()
    """What `details` adds to the mechanism's layer."""
    speed_hints: ClassVar[SpeedHints] = SpeedHints()

    @abstractmethod
    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        """The catalogue names that it reads, knowing which ones the user has given."""

    @abstractmethod
    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        """The critical water level of each failure mode; infinite where it cannot occur."""

    def relies_on(self) -> frozenset[str]:
        """Members of `Reliance`, and the optional parameters whose absence takes a load away."""
        return frozenset()

    def critical_level(self, draw: Draw) -> Metres:
        combine = np.maximum if self.needs_modes == "all" else np.minimum
        return reduce(combine, self.mode_levels(draw).values())

    def limit_state(self, draw: Draw, water_level: Metres) -> Array:
        """Z, negative at failure. Override it where the critical level can be infinite."""
        return self.critical_level(draw) - water_level

    def stands(self, draw: Draw, daily_level: Metres) -> Array:
        """Whether the dike holds with the water at this level for good. No answer is no failure."""
        return ~(self.limit_state(draw, daily_level) <= 0)

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        """Intermediate values for `columns`, for one profile with every parameter at its mean.

        `norm_level` is the water level that is exceeded with the lower limit, `norm`.
        """
        return {}

    def unconfirmed(self) -> tuple[str, ...]:
        """The formulas and constants in use, other than defaults, that have no checked source."""
        return ()
