"""The `[design]` table: measures, their prices, and what a flood costs.

Money is in any one currency. The default prices and damage curves are illustrative: they have no
source, and a result that uses them says so.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from reach_assess.settings_table import SettingsTable

Width = Annotated[float, Field(gt=0, le=1000)]
Slope = Annotated[float, Field(ge=1, le=20)]
Share = Annotated[float, Field(ge=0, le=1)]
Sum = Annotated[float, Field(ge=1000)]

_ROUNDING = 0.005
_SHARES_AT_DEPTHS = {
    "urban": ((0.0, 0.0), (1.0, 0.25), (3.0, 0.6), (5.0, 1.0)),
    "agriculture": ((0.0, 0.0), (1.0, 0.5), (3.0, 1.0)),
    "industry": ((0.0, 0.0), (1.0, 0.3), (3.0, 0.7), (5.0, 1.0)),
}


class Options(SettingsTable):
    """The sizes that `design` may choose from. An empty list, or false, rules a measure out."""

    crest_raise: tuple[Annotated[float, Field(gt=0, le=10)], ...] = (
        0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0,
    )  # fmt: skip
    """Metres above the section's lowest crest."""
    inner_slope: tuple[Slope, ...] = (2.5, 3.0, 3.5, 4.0, 5.0)
    """Cotangents to flatten the inner slope to."""
    outer_slope: tuple[Slope, ...] = (3.0, 4.0, 5.0)
    """Cotangents to flatten the outer slope to."""
    same_slopes: bool = False
    """Give the outer slope the size that is chosen from `inner_slope`."""
    berm_width: tuple[Width, ...] = (2.5, 5.0, 10.0, 15.0, 20.0, 30.0, 40.0, 60.0, 80.0)
    """Metres of new inner berm."""
    foreland_cover: tuple[Width, ...] = (5.0, 10.0, 20.0, 30.0, 50.0, 75.0)
    """Metres of new clay in the foreland. Where the foreland's width is unknown, this is only
    tried if you give the list yourself."""
    ditch_shift: tuple[Width, ...] = (10.0, 25.0, 50.0)
    """Metres by which the ditch moves landward."""
    fill_ditch: bool = False
    """Whether the polder can do without the ditch."""
    cut_off_depth: tuple[Annotated[float, Field(gt=0, le=40)], ...] = (2.5, 5.0, 10.0, 15.0)
    """Metres that a wall reaches into the sand."""
    outer_clay: tuple[Annotated[float, Field(gt=0, le=5)], ...] = (0.4, 0.8, 1.5)
    """Metres to add to the clay under the outer slope's cover."""
    toe_drain: bool = True
    """Whether a drain in the inner toe is allowed."""
    bank_protection: bool = True
    """Whether rock on the channel's bank is allowed."""


class Prices(SettingsTable):
    """Unit prices, all in. The defaults are illustrative euros."""

    earth: NonNegativeFloat = 30.0
    """For each m³ placed or dug."""
    land: NonNegativeFloat = 15.0
    """For each m² that the dike or the ditch newly takes."""
    foreland_cover: NonNegativeFloat = 45.0
    """For each m² of clay cover, with the use of the land."""
    cut_off_wall: NonNegativeFloat = 300.0
    """For each m² of wall, from the ground to its tip."""
    toe_drain: NonNegativeFloat = 400.0
    """For each m of dike."""
    bank_protection: NonNegativeFloat = 80.0
    """For each m² of bank."""
    outer_clay: NonNegativeFloat = 10.0
    """For each m² of cover that is taken up and laid again. The clay is paid as earth."""
    start: NonNegativeFloat = 250.0
    """For each m of a section in which any work is done."""


class LandUse(SettingsTable):
    """One use of the polder's land."""

    share: Share
    """Its part of the area."""
    value: NonNegativeFloat
    """The most damage that a flood can do, for each m²."""
    curve: tuple[tuple[NonNegativeFloat, Share], ...] = ()
    """`[[depth in m, share of the value lost], …]`, joined by straight lines. `urban`,
    `agriculture` and `industry` have an illustrative default."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(self.curve)):
            raise ValueError("Along the curve the depths must rise, and the shares may not fall.")
        return self


class River(SettingsTable):
    """A river whose level drops as it feeds the polder. Flow in it follows Chézy."""

    width: PositiveFloat
    """In m."""
    bed_level: float
    """In m."""
    gradient: float = Field(gt=0, le=0.05)
    """Of the bed."""
    chezy: float = Field(ge=10, le=120)
    """Chézy's coefficient, in √m/s."""


class Spread(SettingsTable):
    """A lognormal variable."""

    mean: PositiveFloat
    """Its mean."""
    cv: float = Field(ge=0, le=3)
    """Its standard deviation over its mean."""


class Polder(SettingsTable):
    """The land behind the trajectory, as one level basin."""

    area_km2: float = Field(gt=0, le=50_000)
    """The area that floods."""
    level: float
    """Of the ground, in m."""
    land_use: dict[str, LandUse] = Field(min_length=1)
    """By name: `urban = { share = 0.06, value = 400 }`. The shares sum to 1."""
    flood_days: Spread
    """The duration of the parabolic flood wave: `{ mean = 7.5, cv = 0.6 }`."""
    base_level: float | None = None
    """The water level before and after that wave, in m; the polder's level unless given."""
    breach_width: Spread = Spread(mean=100.0, cv=1.0)
    """In m. The default is that of Van Gelder and Vrijling."""
    overflow_length: PositiveFloat | None = None
    """If given, overflow makes no breach, and water runs over this many metres of crest."""
    river: River | None = None
    """Leave it out for a sea or a lake, whose level does not drop."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if abs((total := sum(use.share for use in self.land_use.values())) - 1) > _ROUNDING:
            raise ValueError(f"The shares of land_use sum to {total:g}, and must sum to 1.")
        if bare := [name for name in self.land_use if not self.curve(name)]:
            known = ", ".join(_SHARES_AT_DEPTHS)
            raise ValueError(f"Give {', '.join(bare)} a curve: only {known} have a default.")
        if self.river and self.river.bed_level >= self.level:
            raise ValueError("The river's bed_level must lie below the polder's level.")
        return self

    def curve(self, land_use: str) -> tuple[tuple[float, float], ...]:
        return self.land_use[land_use].curve or _SHARES_AT_DEPTHS.get(land_use, ())


class DesignSettings(SettingsTable):
    """Reinforcement. Only `measures` and the three conventions affect a plain run."""

    measures: str | None = None
    """A CSV or xlsx file of measures by section. Every command then assesses the dike with them."""
    berm_height: float = Field(1.5, gt=0, le=10)
    """Of a new berm above the inner toe, in m; at most half the dike's height."""
    wall_path_factor: float = Field(2.0, ge=0, le=6)
    """Metres of seepage path for each metre of wall in the sand. Unconfirmed: 2 is Bligh's."""
    drain_failure: float = Field(0.01, gt=0, lt=1)
    """The probability that a toe drain does not work in a flood. Unconfirmed."""
    damage: Sum | dict[str, Sum] | None = None
    """The damage of one flood; or that by trajectory, as `{ "16-1" = 4e9 }`."""
    polder: Polder | None = None
    """In place of `damage`: work the damage out from the inflow."""
    interest: float = Field(0.02, ge=0, le=0.2)
    """The real rate a year: 0.02 for 2 %."""
    service_life: Annotated[int, Field(ge=1, le=1000)] | Literal["unlimited"] = 50
    """Years over which the risk counts."""
    prices: Prices = Field(default_factory=Prices)
    """Unit prices."""
    options: Options = Field(default_factory=Options)
    """The sizes to choose from."""
    most_trials: int = Field(600, ge=10, le=1_000_000)
    """Estimates after which one search of a section keeps the best so far. One of slope stability
    counts as ten."""

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        if self.damage is not None and self.polder is not None:
            raise ValueError("Give damage or [design.polder], not both.")
        if self.service_life == "unlimited" and self.interest == 0:
            raise ValueError("An unlimited service_life needs an interest above 0.")
        return self

    @property
    def present_value_factor(self) -> float:
        """The present value of 1 a year, paid at the end of each year."""
        years = math.inf if self.service_life == "unlimited" else self.service_life
        return (1 - (1 + self.interest) ** -years) / self.interest if self.interest else years


@dataclass(frozen=True)
class Measures:
    """A level or a slope is the least that the section gets: nothing is ever dug off."""

    crest_level: float | None = None
    inner_slope: float | None = None
    outer_slope: float | None = None
    berm_width: float | None = None
    foreland_cover: float | None = None
    ditch_shift: float | None = None
    fill_ditch: bool | None = None
    cut_off_depth: float | None = None
    toe_drain: bool | None = None
    bank_protection: bool | None = None
    outer_clay: float | None = None

    @property
    def taken(self) -> dict[str, Any]:
        return {name: size for name, size in vars(self).items() if size is not None}

    def only(self, *names: str) -> "Measures":
        return Measures(**{name: getattr(self, name) for name in names})

    def __bool__(self) -> bool:
        return bool(self.taken)

    def __str__(self) -> str:
        return ", ".join(n if size is True else f"{n} {size:g}" for n, size in self.taken.items())
