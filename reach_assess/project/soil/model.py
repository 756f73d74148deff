"""What the user gave for each place along the dike, and which value wins on a profile."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.soil_layers import SoilColumn
from reach_assess.mechanisms.base import Reliance
from reach_assess.reliability.distributions import Constant, Distribution, Scaled
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.model import Section, Transect

# A surveyed profile can have its origin beside the dike line.
_MARGIN_M = 200.0


@dataclass(frozen=True)
class Given:
    distribution: Distribution
    origin: str
    is_general: bool = False
    """It is given for the whole dike, so what soil layers say of a place wins over it."""


@dataclass(frozen=True)
class SoilScenario:
    name: str
    """Empty where the subsoil has no alternatives."""
    weight: float
    values: Mapping[str, Given]
    layers: SoilColumn = ()
    layers_origin: str = ""
    model_names: tuple[str, ...] = ()
    """For layers from D-Soil Model: the names of the segment and of the profile there."""

    def with_layers(
        self, layers: SoilColumn, origin: str, model_names: tuple[str, ...] = ()
    ) -> "SoilScenario":
        return replace(self, layers=layers, layers_origin=origin, model_names=model_names)

    def over(self, lower: "SoilScenario") -> "SoilScenario":
        """With the values that it lacks, and the layers if it has none, from the other."""
        values = {**lower.values, **self.values}
        return replace(
            self if self.layers else lower, name=self.name, weight=self.weight, values=values
        )


Subsoil: TypeAlias = tuple[SoilScenario, ...]
"""Alternatives whose weights sum to 1."""


@dataclass(frozen=True)
class Zone:
    area: BaseGeometry
    subsoil: Subsoil
    size: float
    """Of the whole zone. Beside the dike zones may overlap, and the smaller is the patch on top."""


@dataclass(frozen=True)
class Stretch:
    start_m: float
    end_m: float
    subsoil: Subsoil


Layering: TypeAlias = Mapping[str, tuple[Stretch, ...]]
"""By trajectory, in order of chainage."""


@dataclass(frozen=True)
class LevelRaster:
    parameter: str
    ground: GroundSource
    spread: Distribution | None
    """Around zero. All profiles share it, so that they can be computed as one batch."""
    origin: str

    def levels_at(self, x: Metres, y: Metres) -> Metres:
        low, high = CATALOGUE[self.parameter].plausible
        levels = self.ground.levels_at(x, y)
        return np.where((low <= levels) & (levels <= high), levels, np.nan)

    def given(self, level: float) -> Given:
        value = Constant(level) if self.spread is None else Scaled(self.spread, offset=level)
        return Given(value, self.origin)


def overlay(top: Subsoil, bottom: Subsoil) -> Subsoil:
    """The values of `top` win. Scenarios of the same name are one; others are independent."""
    by_name = {scenario.name: scenario for scenario in bottom}
    names = {scenario.name for scenario in top}
    # No column of layers may drop out because a table names only some of the scenarios.
    if names <= by_name.keys() and all(s.name in names for s in bottom if s.layers):
        return tuple(s.over(by_name[s.name]) for s in top)
    return tuple(
        replace(
            upper.over(lower),
            name=" + ".join(filter(None, (upper.name, lower.name))),
            weight=upper.weight * lower.weight,
        )
        for upper in top
        for lower in bottom
    )


@dataclass(frozen=True, eq=False)
class Soil:
    everywhere: Subsoil
    rasters: tuple[LevelRaster, ...] = ()
    zones: tuple[Zone, ...] = ()
    stretches: Mapping[str, tuple[Stretch, ...]] = field(default_factory=dict)
    """By trajectory, in order of chainage."""
    by_section: Mapping[str, Subsoil] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    """The parameters that are given anywhere."""
    input_files: tuple[Path, ...] = ()
    spans: Mapping[str, Sequence[tuple[float, float]]] = field(default_factory=dict)
    """By trajectory: from and to which chainage each zone or row of the table holds."""
    layerings: Mapping[str, Layering] = field(default_factory=dict)
    """The soil layers by reliance, for a soil model has its own for piping and for slopes."""

    def for_sections(self, sections: Sequence[Section], reach: float = 0.0) -> "Soil":
        """The part that these sections need, whose profiles reach this far to either side."""
        lines = [section.line for section in sections]
        margins = np.array([-1, -1, 1, 1]) * (_MARGIN_M + reach)
        bounds = tuple((shapely.total_bounds(lines) + margins).tolist())
        near = sorted(self._zone_index.query(shapely.box(*bounds)))
        clipped = [
            replace(self.zones[index], area=shapely.clip_by_rect(self.zones[index].area, *bounds))
            for index in near
        ]
        ids = [section.section_id for section in sections]
        return Soil(
            self.everywhere,
            tuple(replace(raster, ground=raster.ground.near(bounds)) for raster in self.rasters),
            tuple(zone for zone in clipped if not zone.area.is_empty),
            _along(self.stretches, sections),
            {name: self.by_section[name] for name in ids if name in self.by_section},
            layerings={use: _along(own, sections) for use, own in self.layerings.items()},
        )

    @property
    def varies_across(self) -> bool:
        return bool(self.zones or self.rasters)

    @cached_property
    def placed_names(self) -> frozenset[str]:
        """The parameters that zones or rows by chainage give."""
        rows = (stretch for own in self.stretches.values() for stretch in own)
        subsoils = [*(zone.subsoil for zone in self.zones), *(row.subsoil for row in rows)]
        return frozenset(name for each in subsoils for s in each for name in s.values)

    @cached_property
    def has_own_layers_for_slopes(self) -> bool:
        return len(self.layerings) > 1 and (
            self.layerings[Reliance.EXITS] != self.layerings[Reliance.SUBSOIL]
        )

    def layers_at(self, reach_id: str, chainage: float, use: str) -> Subsoil | None:
        layering = self.layerings.get(use) or next(iter(self.layerings.values()), {})
        return _stretch_at(layering.get(reach_id, ()), chainage)

    def at(self, section: Section, transects: Sequence[Transect]) -> list[Subsoil]:
        """The scenarios of each transect, read where it crosses the dike line."""
        places = np.array([transect.place(0.0) for transect in transects])
        return self.at_places(section, [transect.chainage_m for transect in transects], places)

    def at_places(
        self,
        section: Section,
        chainages: Sequence[float],
        places: Array,
        with_rasters: bool = True,
        use: str = Reliance.EXITS,
    ) -> list[Subsoil]:
        """Places are complex numbers."""
        own = self.by_section.get(section.section_id)
        subsoils = [
            self._combined(
                self.layers_at(section.reach_id, chainage, use),
                self.zones[zone].subsoil if zone >= 0 else None,
                _stretch_at(self.stretches.get(section.reach_id, ()), chainage),
                own,
            )
            for chainage, zone in zip(chainages, self.zone_numbers(places), strict=True)
        ]
        for raster in self.rasters if len(places) and with_rasters else ():
            levels = raster.levels_at(places.real, places.imag).tolist()
            subsoils = [_with_level(s, raster, z) for s, z in zip(subsoils, levels, strict=True)]
        return subsoils

    def zone_numbers(self, places: Array) -> Array:
        """−1 outside them all. On a border the first zone of the file wins."""
        numbers = np.full(places.shape, -1)
        if self.zones and places.size:
            x, y = places.real, places.imag
            near = self._zone_index.query(shapely.box(x.min(), y.min(), x.max(), y.max()))
            for number in sorted(near, reverse=True):
                shapely.prepare(self.zones[number].area)
                numbers[shapely.intersects_xy(self.zones[number].area, x, y)] = number
            for number in (
                sorted(near, key=lambda n: (-self.zones[n].size, -n)) if len(near) > 1 else ()
            ):
                numbers[shapely.contains_xy(self.zones[number].area, x, y)] = number
        return numbers

    def sand_levels(self, places: Array) -> Metres:
        """The top of the sand where a raster gives it, and otherwise NaN."""
        for raster in self.rasters:
            if raster.parameter == "aquifer_top":
                return raster.levels_at(places.real, places.imag)
        return np.full(places.shape, np.nan)

    @cached_property
    def _zone_index(self) -> shapely.STRtree:
        return shapely.STRtree([zone.area for zone in self.zones])

    @cached_property
    def _combinations(self) -> dict[tuple[int, ...], Subsoil]:
        return {}

    def _combined(self, *rising_precedence: Subsoil | None) -> Subsoil:
        key = tuple(map(id, rising_precedence))
        if key not in self._combinations:
            subsoil = self.everywhere
            for top in filter(None, rising_precedence):
                subsoil = overlay(top, subsoil)
            self._combinations[key] = subsoil
        return self._combinations[key]


def _stretch_at(stretches: Sequence[Stretch], chainage: float) -> Subsoil | None:
    index = bisect_right(stretches, chainage, key=lambda stretch: stretch.start_m) - 1
    inside = index >= 0 and chainage <= stretches[index].end_m
    return stretches[index].subsoil if inside else None


def _along(stretches: Layering, sections: Sequence[Section]) -> Layering:
    start, end = min(s.start_m for s in sections), max(s.end_m for s in sections)
    return {
        reach: tuple(s for s in stretches.get(reach, ()) if s.start_m <= end and s.end_m >= start)
        for reach in dict.fromkeys(section.reach_id for section in sections)
    }


def _with_level(subsoil: Subsoil, raster: LevelRaster, level: float) -> Subsoil:
    if math.isnan(level) or all(raster.parameter in scenario.values for scenario in subsoil):
        return subsoil
    given = {raster.parameter: raster.given(level)}
    return tuple(replace(scenario, values={**given, **scenario.values}) for scenario in subsoil)
