"""All that is known of one profile, before it is reconciled, and what a doubt about it is."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.loads.waves import WaveClimate
from reach_assess.mechanisms.base import Reliance
from reach_assess.project.history.model import SectionHistory
from reach_assess.project.settings.document import Settings
from reach_assess.project.soil.loading import Soil
from reach_assess.project.soil.model import Subsoil
from reach_assess.project.water.loading import SectionWaterLevel
from reach_assess.project.water.model import Station
from reach_assess.project.waves.climates import Bend
from reach_assess.reliability.values import Value, moments
from reach_assess.standards.budgets import Norm
from reach_assess.terrain.model import PointKind, Profile, Section
from reach_assess.terrain.model import Reading as LandReading

Change = Callable[[Value | None], Value | None]
"""From a given value to the one that a reading takes. None stands for no given value."""


@dataclass(frozen=True, eq=False)
class Setting:
    """What the profiles of a section share."""

    section: Section
    settings: Settings
    soil: Soil
    profiles: Sequence[Profile]
    has_land: bool
    """The project has terrain in which to find the dike."""
    has_rasters: bool
    side_is_doubtful: bool
    history: SectionHistory

    @cached_property
    def relies_on(self) -> set[str]:
        return {Reliance.ANYTHING, *(n for m in self.settings.mechanisms for n in m.relies_on())}

    @cached_property
    def crest_levels(self) -> list[float]:
        return [p.geometry["crest_level"] for p in self.profiles if "crest_level" in p.geometry]

    @cached_property
    def lowest_toe(self) -> float | None:
        kinds = (PointKind.OUTER_TOE, PointKind.INNER_TOE)
        toes = (profile.point(kind) for profile in self.profiles for kind in kinds)
        return min((toe.level for toe in toes if toe), default=None)


@dataclass(frozen=True, eq=False)
class Evidence:
    profile: Profile
    subsoil: Subsoil
    """Where the profile crosses the line."""
    setting: Setting
    stretch: tuple[float, float]
    """The chainages between which this is the nearest profile."""
    norm: Norm | None
    water_level: SectionWaterLevel | None
    climate: WaveClimate | None
    station: Station | None = None
    """The nearest of those that give the water level."""
    normals: tuple[float, ...] = ()
    """Where `wave_angle` is given: all the directions that the project's dikes face."""
    bends: tuple[Bend, ...] = ()
    """The places on the stretch that face another way than the profile."""
    changes: tuple[tuple[str, Change], ...] = ()
    lowest_wave_level: float | None = None
    """If set, the outer slope runs on under the toe, down to this level."""
    lowest_slope_level: float | None = None
    """The same for a measured slope, which keeps its shape."""
    lowest_bed_level: float | None = None
    """If set, waves meet no shallower bed than this."""
    dry_foreland: float = math.inf
    """How far from the outer toe measures can be built."""
    unseen_land: LandReading = "likely"
    """How the holes behind the dike are read where a measure lays them open."""
    cover_level: float | None = None
    """If set, a given cover is that under ground of this level, and thins with the ground."""
    soil_chainage: float | None = None
    """If set, the soil is that of this chainage and not of the profile's own."""
    tries_each_aquifer: bool = False
    """Of the soil layers' aquifers the worst counts, and not the first."""
    probability_factor: float = 1.0
    """For what a search may have missed."""
    is_pooled: bool = False
    counts_survival: bool = True
    is_plain: bool = True
    """No reading has changed anything but the norm."""

    def read(self, **fields: object) -> "Evidence":
        return replace(self, is_plain=False, **fields)  # type: ignore[arg-type]

    def with_profile(self, **fields: object) -> "Evidence":
        return self.read(profile=replace(self.profile, **fields))  # type: ignore[arg-type]

    def with_bed_under(self, level: float) -> "Evidence":
        known = self.lowest_bed_level
        return self.read(lowest_bed_level=level if known is None else min(known, level))

    def changed(self, changes: Mapping[str, Change]) -> "Evidence":
        return self.read(changes=(*self.changes, *changes.items()))


Reading = Callable[[Evidence], Evidence]


def unbounded(evidence: Evidence) -> Evidence:
    """Stands for the reading of a doubt under which anything may be true."""
    raise NotImplementedError("an unbounded doubt has no reading")


@dataclass(frozen=True, eq=False)
class Doubt:
    kind: DoubtKind
    finding: str
    concerns: frozenset[str]
    """Parameters, and members of `Reliance`. A mechanism that reads none of them is spared it."""
    place: complex | None
    """None: wherever its reading fails."""
    worst: Reading
    best: Reading | None = None
    parameter: str = ""
    is_rival: bool = False
    """Its reading is another account of the dike, and may be better in some respects. So it is
    weighed apart, with the doubts that it raises in turn."""
    is_slight: bool = False
    """Its reading changes so little that it is weighed only where the budget is near."""
    confirmed: str = ""
    """The user's reason, if they have said that this is meant."""
    chainage: float | None = None
    """Where a confirmation must hold, if not at the profile."""

    @property
    def name(self) -> str:
        return f"{self.kind} ({self.parameter})" if self.parameter else str(self.kind)


def changing(**changes: Change) -> Reading:
    return lambda evidence: evidence.changed(changes)


def dropped(value: Value | None) -> None:
    return None


def at_most(limit: float) -> Change:
    return lambda value: limit if value is None or moments(value)[0] > limit else value


def at_least(limit: float) -> Change:
    return lambda value: limit if value is None or moments(value)[0] < limit else value


def if_given(change: Change) -> Change:
    return lambda value: None if value is None else change(value)


def unless_given(otherwise: Value) -> Change:
    return lambda value: otherwise if value is None else value
