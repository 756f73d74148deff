"""The user's buildings and waters, which tell what a hole or a level patch in the terrain is."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.patches import nearest_known
from reach_assess.terrain.ground.source import SAMPLE_STEP_M, Bounds
from reach_assess.terrain.model import GroundLine

_SHADOW_M = 1.5
"""A hole in lidar is somewhat larger than the roof or the water that made it."""
_SHARE_OF_A_STEP = 0.7
"""Over a half, since a grid fans out in a bend."""


@dataclass(frozen=True, eq=False)
class MappedAreas:
    buildings: Array
    waters: Array
    bed_levels: Metres
    depths: Metres
    """Of each water, NaN where not given. A depth counts from the ground at its edge."""

    def near(self, bounds: Bounds) -> "MappedAreas":
        wet = _within(self.waters, bounds)
        return MappedAreas(
            self.buildings[_within(self.buildings, bounds)],
            shapely.clip_by_rect(self.waters[wet], *bounds),
            self.bed_levels[wet],
            self.depths[wet],
        )

    def as_seen_from(self, places: Array, step: float) -> "MappedAreas":
        """With waters so wide that none slips between the cells of a grid, and as holes: one
        that crosses the dike is an opening however shallow it is."""
        bounds = places.real.min(), places.imag.min(), places.real.max(), places.imag.max()
        wet = _within(self.waters, bounds)
        waters = shapely.buffer(self.waters[wet], _SHARE_OF_A_STEP * step, quad_segs=2)
        return MappedAreas(self.buildings, waters, *np.full((2, len(wet)), np.nan))

    def built_on(self, places: Array) -> Array:
        """With the shadow round each building."""
        bounds = places.real.min(), places.imag.min(), places.real.max(), places.imag.max()
        built, everywhere = np.zeros(places.shape, dtype=bool), np.ones(places.shape, dtype=bool)
        for building in self.buildings[_within(self.buildings, bounds)]:
            built |= _covers(building, places, everywhere)
        return built

    def on_line(self, ground: GroundLine) -> GroundLine:
        x, y = ground.transect.position(ground.offsets)
        levels, on_map = self.applied(x + 1j * y, ground.levels, SAMPLE_STEP_M)
        if ground.sounded is not None:
            levels = np.where(ground.sounded & np.isfinite(ground.levels), ground.levels, levels)
        return replace(ground, mapped_levels=levels, on_map=on_map) if on_map.any() else ground

    def applied(self, places: Array, levels: Metres, step: float) -> tuple[Metres, Array]:
        """The levels, and which of them lie in an area.

        A building stands on level ground. A water has its bed, or NaN if its depth is unknown.
        """
        holes = np.isnan(levels)
        built, wet = np.zeros((2, *levels.shape), dtype=bool)
        beds, depths = np.full((2, *levels.shape), np.nan)
        bounds = places.real.min(), places.imag.min(), places.real.max(), places.imag.max()
        for building in self.buildings[_within(self.buildings, bounds)]:
            built |= _covers(building, places, holes)
        for number in _within(self.waters, bounds):
            inside = _covers(self.waters[number], places, holes)
            wet |= inside
            beds[inside] = np.fmin(beds[inside], self.bed_levels[number])
            depths[inside] = np.fmax(depths[inside], self.depths[number])
        if not (built.any() or wet.any()):
            return levels, built
        rim = nearest_known(levels, holes | wet | built, step)[0]
        beds = np.where(np.isnan(beds), rim - depths, beds)
        beds[beds >= rim] = np.nan  # It has lost its sign, or is in another datum.
        # A bed that was seen to lie lower than the register says is not raised.
        in_water = np.where(np.isnan(beds), np.nan, np.fmin(beds, levels))
        return np.where(wet, in_water, np.where(built & holes, rim, levels)), built | wet


def _within(areas: Array, bounds: Bounds) -> Array:
    west, south, east, north = shapely.bounds(areas).reshape(-1, 4).T
    reach = _SHADOW_M
    apart = (west > bounds[2] + reach) | (east < bounds[0] - reach)
    return np.flatnonzero(~(apart | (south > bounds[3] + reach) | (north < bounds[1] - reach)))


def _covers(area: shapely.Geometry, places: Array, holes: Array) -> Array:
    west, south, east, north = area.bounds
    x, y, reach = places.real, places.imag, _SHADOW_M
    near = (x >= west - reach) & (x <= east + reach) & (y >= south - reach) & (y <= north + reach)
    inside = np.zeros(places.shape, dtype=bool)
    inside[near] = shapely.intersects_xy(area, x[near], y[near])
    if (beside := near & holes & ~inside).any():
        inside[beside] = shapely.dwithin(area, shapely.points(x[beside], y[beside]), reach)
    return inside
