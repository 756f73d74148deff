"""The water levels of a project: the same everywhere, by section, or between stations."""

import math
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.waves import TableWaves
from reach_assess.reliability.distributions import Distribution
from reach_assess.terrain.model import Section


@dataclass(frozen=True)
class SectionWaterLevel:
    distribution: Distribution
    """Of the highest level in a year."""
    origin: str
    tabulated: tuple[float, float] | None = None
    """The levels between which there are data; outside them the distribution is an extension."""

    @classmethod
    def from_curve(cls, curve: ExceedanceCurve, origin: str) -> "SectionWaterLevel":
        return cls(curve, origin, (curve.levels[0], curve.highest_known))


@dataclass(frozen=True)
class Station:
    ON_THE_DIKE_M: ClassVar[float] = 30.0
    """How far behind the line a location may lie, and still be one of the water in front of it."""

    chainage_m: float
    curve: ExceedanceCurve
    name: str
    aside_m: float | None = None
    """For a location of a hydraulic database: its distance from the line, negative landward."""
    waves: TableWaves | None = None

    def distance_to(self, chainage: float) -> float:
        return math.hypot(chainage - self.chainage_m, self.aside_m or 0.0)


@dataclass(frozen=True)
class StationRow:
    """The stations along one trajectory, by rising chainage."""

    stations: tuple[Station, ...]
    holds_for_m: float
    """How far past the outermost stations their levels still hold."""

    def between(self, start: float, end: float) -> "StationRow":
        """Just the stations that these chainages need."""
        chainages = [station.chainage_m for station in self.stations]
        first, last = max(bisect_right(chainages, start) - 1, 0), bisect_right(chainages, end)
        return StationRow(self.stations[first : last + 1], self.holds_for_m)

    def nearest(self, chainage: float) -> Station:
        return min(self.stations, key=lambda station: station.distance_to(chainage))

    def at(self, chainage: float) -> SectionWaterLevel | None:
        after = bisect_right(self.stations, chainage, key=lambda station: station.chainage_m)
        if 0 < after < len(self.stations):
            return _between(self.stations[after - 1], self.stations[after], chainage)
        nearest = self.stations[max(after - 1, 0)]
        if abs(nearest.chainage_m - chainage) > self.holds_for_m:
            return None
        return SectionWaterLevel.from_curve(nearest.curve, f"nearest station, {nearest.name}")


@dataclass(frozen=True, eq=False)
class WaterLevels:
    everywhere: SectionWaterLevel | None = None
    by_section: Mapping[str, SectionWaterLevel] = field(default_factory=dict)
    along: Mapping[str, StationRow] = field(default_factory=dict)
    """By trajectory."""
    input_files: tuple[Path, ...] = ()
    has_waves: bool = False
    """Its stations are locations of a hydraulic database, and give the waves too."""
    are_storm_surges: bool = False
    """They are known to be those of a sea or a lake that the wind raises."""

    def for_section(self, section: Section) -> SectionWaterLevel | None:
        if section.section_id in self.by_section:
            return self.by_section[section.section_id]
        if section.reach_id in self.along:
            return self.along[section.reach_id].at((section.start_m + section.end_m) / 2)
        return self.everywhere

    def row_along(self, section: Section) -> StationRow | None:
        """The stations that give this section its levels, if any do."""
        row = None if section.section_id in self.by_section else self.along.get(section.reach_id)
        return row.between(section.start_m, section.end_m) if row else None


def _between(before: Station, after: Station, chainage: float) -> SectionWaterLevel:
    share = (chainage - before.chainage_m) / (after.chainage_m - before.chainage_m)
    curve = before.curve.towards(after.curve, share)
    # Data exist only at the frequencies that both tables reach.
    first = max(before.curve.variates[0], after.curve.variates[0])
    last = min(before.curve.variates[-1], after.curve.variates[-1])
    lowest, highest = (curve.levels[curve.variates.index(end)] for end in (first, last))
    highest = min(highest, curve.highest_known)
    origin = f"{share:.0%} of the way from {before.name} to {after.name}"
    return SectionWaterLevel(curve, origin, (lowest, highest))
