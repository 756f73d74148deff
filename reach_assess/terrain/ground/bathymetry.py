"""Joins the bed under the outer water to the levels of the land."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import (
    SAMPLE_STEP_M,
    WIDEST_DITCH_M,
    Bounds,
    GroundSource,
    runs_of,
)
from reach_assess.terrain.model import GroundLine, ProfilePoint, Transect

# Lidar that did return from water shows its surface: low, flat, and well above the bed.
_FLAT_OVER_M, _FLAT_WITHIN_M = 4.0, 0.4
_TIDAL_RANGE_M = 2.0
_LEAST_DEPTH_M = 0.5
_LOOK_OUT_M = 300.0


@dataclass(frozen=True)
class LandAndBed:
    """The land's levels, with the bed's in open water. What neither has stays NaN."""

    land: GroundSource
    bed: GroundSource

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(dict.fromkeys(self.land.files + self.bed.files))

    def near(self, bounds: Bounds) -> "LandAndBed":
        return LandAndBed(self.land.near(bounds), self.bed.near(bounds))

    def given_points(self, transect: Transect) -> tuple[ProfilePoint, ...]:
        return self.land.given_points(transect)

    def levels_at(self, x: Metres, y: Metres) -> Metres:
        """The land's alone: at a single point, a hole in the crest cannot be told from water."""
        return self.land.levels_at(x, y)

    def ground_lines(
        self, transects: Sequence[Transect], waterward_m: float, landward_m: float
    ) -> list[GroundLine]:
        lands = self.land.ground_lines(transects, waterward_m, landward_m)
        beds = self.bed.ground_lines(transects, waterward_m, 0)
        return [_merge(land, bed) for land, bed in zip(lands, beds, strict=True)]


def bed_is_above_land(land: GroundSource, bed: GroundSource, transects: Sequence[Transect]) -> bool:
    """Whether the bed mostly lies well above the shore, as depths taken for levels do."""
    votes = []
    lines = (source.ground_lines(transects, _LOOK_OUT_M, 0) for source in (land, bed))
    for shore, water in zip(*lines, strict=True):
        beside = np.interp(water.offsets, shore.offsets, shore.levels, left=np.nan)
        afloat = water.levels[np.isnan(beside) & ~np.isnan(water.levels)]
        if len(afloat) * SAMPLE_STEP_M >= WIDEST_DITCH_M and not np.isnan(shore.levels).all():
            votes.append(np.median(afloat) > np.nanmin(shore.levels) + _TIDAL_RANGE_M)
    return sum(votes) > len(votes) / 2


def _merge(land: GroundLine, bed: GroundLine) -> GroundLine:
    fault = land.fault or bed.fault
    if np.isnan(bed.levels).all():
        return replace(land, fault=fault, sounded=np.zeros(len(land.offsets), dtype=bool))
    beyond = bed.offsets[bed.offsets < land.offsets[0]]
    offsets = np.concatenate([beyond, land.offsets])
    levels = np.concatenate([np.full(beyond.shape, np.nan), land.levels])
    bed_levels = np.interp(offsets, bed.offsets, bed.levels, right=np.nan)
    from_bed = _open_water(offsets, levels, bed_levels) & ~np.isnan(bed_levels)
    return replace(
        land,
        offsets=offsets,
        levels=np.where(from_bed, bed_levels, levels),
        resolution=bed.resolution if np.isnan(land.resolution) else land.resolution,
        covered=(min(land.covered[0], bed.covered[0]), land.covered[1]),
        fault=fault,
        sounded=~np.isnan(bed_levels),
    )


def _open_water(offsets: Metres, land: Metres, bed: Metres) -> Array:
    waterward = offsets <= 0
    lowest = np.fmin.reduce(land[waterward])
    ahead, behind = (np.interp(offsets + way * _FLAT_OVER_M / 2, offsets, land) for way in (1, -1))
    sloping = np.abs(ahead - behind) > _FLAT_WITHIN_M
    on_water = ~sloping & (land < lowest + _TIDAL_RANGE_M) & (bed < lowest - _LEAST_DEPTH_M)
    wet = waterward & (np.isnan(land) | on_water)
    for first, last in zip(*runs_of(wet), strict=True):
        if first > 0 and offsets[last] - offsets[first] < WIDEST_DITCH_M:
            wet[first : last + 1] = False
    return wet
