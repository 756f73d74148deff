"""The flooded area in front of the dike, from a layer of polygons, and the fetch across it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from reach_assess.arrays import Array, Metres
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.formats.vectors import Feature, find_field, read_features
from reach_assess.loads.fetch import Shoreline
from reach_assess.loads.waves import FetchWaves
from reach_assess.loads.wind import angle_between
from reach_assess.problems import InputError, Problem
from reach_assess.project.settings.waves import SHORTEST_LIKELY_FETCH

FURTHEST_WATER = 50.0
"""Metres from the toe. Water that stays further off is no flood, and would understate the fetch."""
_NARROWEST = 20.0
"""Metres. Narrower dams and seams do not stop waves, and narrower ditches do not bound them."""
_DETAIL = 2.0
_BED_SAMPLES = (np.arange(12) + 0.5) / 12
_BED_FAN = np.array([-30.0, -15, 0, 15, 30])


@dataclass(frozen=True, eq=False)
class WaterExtent:
    area: shapely.Geometry
    shoreline: Shoreline
    parts: Array
    """The user's polygons, where each has a bed level of its own."""
    bed_levels: Metres

    def fetch_waves(
        self, x: float, y: float, normal: float, directions: Array
    ) -> FetchWaves | None:
        """None where the water does not come up to this point, or is too narrow for a flood."""
        shapely.prepare(self.area)
        if not shapely.dwithin(self.area, shapely.Point(x, y), FURTHEST_WATER):
            return None
        fetches = self.shoreline.effective_fetches(x, y, normal, directions)
        # A pond, or two ditches side by side, would pass for the flood.
        if fetches[angle_between(directions, normal).argmin()] < SHORTEST_LIKELY_FETCH:
            return None
        return FetchWaves(fetches, self._mean_bed_levels(x, y, directions, fetches))

    def _mean_bed_levels(self, x: float, y: float, directions: Array, fetches: Metres) -> Metres:
        if not self.parts.size:
            return np.full(len(directions), self.bed_levels[0])
        bearings = np.radians(directions[:, None, None] + _BED_FAN[:, None])
        distances = fetches[:, None, None] * _BED_SAMPLES
        east, north = x + distances * np.sin(bearings), y + distances * np.cos(bearings)
        box = shapely.box(east.min(), north.min(), east.max(), north.max())
        shapely.prepare(self.parts)
        near = shapely.dwithin(self.parts, box, 2 * FURTHEST_WATER)
        beds = np.full(east.shape, np.nan)
        for part, level in zip(self.parts[near], self.bed_levels[near], strict=True):
            beds = np.fmin(beds, np.where(shapely.intersects_xy(part, east, north), level, np.nan))
        counts = np.isfinite(beds).sum(axis=(1, 2))
        means = np.nansum(beds, axis=(1, 2)) / np.maximum(counts, 1)
        return np.where(counts > 0, means, self.bed_levels[near].min())


def read_water_extent(path: Path, layer: str | None, crs: Any, bed: float | str) -> WaterExtent:
    """`bed` is a level, or the field that holds it. Raises InputError."""
    features = [f for f in read_features(path, layer, crs) if f.geometry.area > 0]
    parts = shapely.make_valid([feature.geometry for feature in features]) if features else []
    half = _NARROWEST / 2
    joined = shapely.union_all(shapely.buffer(parts, half, join_style="mitre"))
    area = joined.buffer(-2 * half, join_style="mitre").buffer(half, join_style="mitre")
    if area.is_empty:
        cause = f"It holds no polygon that is wider than {_NARROWEST:g} m."
        raise InputError(Problem(str(path), "", cause, "Draw the flooded area as polygons."))
    area = shapely.orient_polygons(area.simplify(_DETAIL))
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(area))]
    shoreline = Shoreline(
        np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    )
    if not isinstance(bed, str):
        return WaterExtent(area, shoreline, np.empty(0), np.array([bed]))
    return WaterExtent(area, shoreline, np.asarray(parts), _bed_levels(features, bed, path))


def _bed_levels(features: Sequence[Feature], name: str, path: Path) -> Metres:
    field = find_field(name, features[0].attributes, path)
    missing = [
        str(feature.number)
        for feature in features
        if not isinstance(level := feature.attributes[field], int | float)
        or not LEVELS[0] <= level <= LEVELS[1]
    ]
    if missing:
        place, mend = f"feature {', '.join(missing[:10])}", "Fill it, as a numeric field in metres."
        raise InputError(Problem(str(path), place, f"'{field}' holds no plausible level.", mend))
    return np.array([feature.attributes[field] for feature in features], dtype=float)
