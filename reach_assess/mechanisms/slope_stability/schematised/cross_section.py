"""One sample's dike, soil and water as a general cross-section: to draw, to export and to check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from reach_assess.arrays import Array
from reach_assess.mechanisms.base import WATER_UNIT_WEIGHT
from reach_assess.mechanisms.slope_stability import slices
from reach_assess.mechanisms.slope_stability.layered.cross_section import (
    CrossSection,
    Drained,
    Layer,
    ReferenceLine,
    Soil,
    Stage,
    Undrained,
    UniformLoad,
)
from reach_assess.mechanisms.slope_stability.schematised import points as rows
from reach_assess.mechanisms.slope_stability.schematised import samples as slots
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    TRAFFIC_SPREAD,
    TRAFFIC_WIDTH_M,
    find_soils,
    traffic_start,
)
from reach_assess.mechanisms.slope_stability.schematised.ground import INNER, Terrain, ground
from reach_assess.mechanisms.slope_stability.schematised.samples import FAR, Layout, slot
from reach_assess.mechanisms.slope_stability.schematised.stresses import (
    aquifer_bottom,
    flood,
    settle,
)
from reach_assess.mechanisms.slope_stability.soils import WaterLine

_AROUND_M, _BELOW_M, _STEP_M, _TOLERANCE_M = 20.0, 8.0, 0.25, 0.003
_GROUND_TOLERANCE_M = 0.02
_CRACKED = Drained(0.0, 0.0, 0.0)


def general_section(
    terrain: Terrain,
    values: Mapping[str, float],
    layout: Layout,
    sample: Array,
    way: float,
    level: float,
    plane: slices.Plane,
    shift: float,
) -> CrossSection:
    """The daily stage and the flood, wide and deep enough for the plane. `shift` moves all x."""
    start, end = (
        min(plane.start, 0) - _AROUND_M,
        max(plane.end, sample[slots.INNER_TOE]) + _AROUND_M,
    )
    corners = [0.0, *sample[: slots.OUTER_TOE_LEVEL]]
    x = np.union1d(np.arange(np.floor(start), end, _STEP_M), corners)
    measured = [ground(terrain, sample, way, each) for each in x]
    surface = np.interp(x, *_simplified(x, measured, _GROUND_TOLERANCE_M).T)
    dike = _Dike(terrain, sample, x, surface, shift)
    raw = layout.numbers(values)
    soils = [_soil(name, raw[slot(n) :]) for n, name in enumerate(layout.soils)]
    bottom = min(plane.tangent_level, surface.min()) - _BELOW_M
    level = min(level, sample[slots.CREST_LEVEL])
    daily, flooded = [], []
    for number, outline, is_cracked in dike.pieces(bottom, way, level):
        soil, pop = soils[number], float(raw[slot(number) + slots.POP])
        daily.append(Layer(soil, outline, pop if isinstance(soil.below, Undrained) else None))
        cracked = replace(soil, name=f"{soil.name}, cracked", above=_CRACKED, below=_CRACKED)
        flooded.append(Layer(cracked if is_cracked else soil, outline))
    loads: tuple[UniformLoad, ...] = ()
    if pressure := sample[slots.TRAFFIC]:
        edge = traffic_start(sample, way) + shift
        fresh = {n: 0.0 for n, each in enumerate(daily) if isinstance(each.soil.below, Undrained)}
        loads = (UniformLoad(edge, edge + TRAFFIC_WIDTH_M, pressure, TRAFFIC_SPREAD, fresh),)
    return (
        Stage("Daily", tuple(daily), *dike.water(INNER, sample[slots.DAILY], FAR)),
        Stage(
            "Flood" if way == INNER else "After the flood",
            tuple(flooded),
            *dike.water(way, level, sample[slots.INTRUSION] if way == INNER else FAR),
            loads,
        ),
    )


def _soil(name: str, own: Array) -> Soil:
    numbers = own[: slots.SOIL_SLOTS].tolist()
    friction = numbers[slots.FRICTION]
    drained = Drained(numbers[slots.COHESION], friction, min(numbers[slots.DILATANCY], friction))
    undrained = Undrained(numbers[slots.RATIO], numbers[slots.EXPONENT])
    return Soil(
        name,
        numbers[slots.DRY_WEIGHT],
        numbers[slots.WET_WEIGHT],
        drained if friction >= 0 else undrained,
        undrained if undrained.ratio else drained,
    )


def _simplified(x: Array, levels: ArrayLike, tolerance: float) -> Array:
    whole = shapely.linestrings(x, levels)
    return shapely.get_coordinates(shapely.simplify(whole, tolerance, preserve_topology=False))


def _runs(mask: Array) -> Iterator[slice]:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return (slice(first, last) for first, last in edges if last - first > 1)


@dataclass(frozen=True, eq=False)
class _Dike:
    terrain: Terrain
    sample: Array
    x: Array
    surface: Array
    shift: float

    def _line(self, levels: Array, part: slice = slice(None)) -> Array:
        return _simplified(self.x[part] + self.shift, levels[part], _TOLERANCE_M)

    def _probed(self, base: float, way: float, level: float) -> Array:
        """The kernel's own rows for a point at this level in every vertical."""
        found = []
        for first in range(0, len(self.x), rows.CAPACITY):
            points, x = rows.new_points(), self.x[first : first + rows.CAPACITY]
            count = len(x)
            points[slices.X, :count], points[slices.BASE] = x, base
            points[slices.GROUND, :count] = self.surface[first : first + count]
            find_soils(self.sample, points, count)
            settle(self.terrain, self.sample, points, count)
            flood(self.terrain, self.sample, way, level, points, count)
            found.append(points[:, :count])
        return np.hstack(found)

    @cached_property
    def _aquifers(self) -> list[tuple[float, float]]:
        flags = self.sample[slots.SOILS + slots.IS_AQUIFER : -1 : slots.SOIL_SLOTS]
        return [
            (self.sample[slot(soil) + slots.TOP], aquifer_bottom(self.sample, soil))
            for soil in np.flatnonzero(np.diff(flags) > 0) + 1
        ]

    def water(
        self, way: float, level: float, intrusion: float
    ) -> tuple[Array | None, tuple[ReferenceLine, ...]]:
        if self.sample[slots.WATER_LINE] == WaterLine.DRY:
            return None, ()
        points = self._probed(0.0, way, level)
        phreatic, subsoil = self._line(points[rows.PHREATIC]), points[rows.SUBSOIL_TOP]
        lines: list[ReferenceLine] = []

        def add(levels: Array, head: Array, where: Array) -> None:
            lines.extend(ReferenceLine(self._line(levels, run), head, head) for run in _runs(where))

        if self._aquifers:
            add(subsoil + 3 * _TOLERANCE_M, phreatic, subsoil < self.surface)
        above = np.minimum(subsoil, points[rows.PHREATIC])
        for top, bottom in self._aquifers:
            own = self._probed(top, way, level)
            levels, is_there = np.minimum(top, subsoil), np.minimum(top, subsoil) > bottom
            cap = own[rows.LOWER_CAP] + own[slices.POND] / WATER_UNIT_WEIGHT
            # A little over, or simplified lines would leave a trace of stress, which SHANSEP
            # turns into a good part of the strength.
            head = np.minimum(own[rows.HEAD], cap + _TOLERANCE_M)
            if (front := levels + intrusion).min() < above.max():
                daily = np.minimum(own[rows.DAILY_HEAD_AT], head)
                add(front, self._line(daily), is_there & (front < above))
            add(levels, line := self._line(head), is_there)
            if bottom > -FAR:
                add(np.full_like(levels, bottom), line, is_there)
                above = np.where(is_there, bottom, above)
        return phreatic, tuple(lines)

    def pieces(self, bottom: float, way: float, level: float) -> Iterator[tuple[int, Array, bool]]:
        """Each with its soil's number, and whether it has cracked."""
        sample, line = self.sample, self._line(self.surface)
        left, right = line[[0, -1], 0]
        earth = shapely.Polygon([*line, (right, bottom), (left, bottom)])
        toe, sky = sample[slots.INNER_TOE] + self.shift, self.surface.max() + 1
        base = [(self.shift, sample[slots.OUTER_TOE_LEVEL]), (toe, sample[slots.INNER_TOE_LEVEL])]
        body = shapely.Polygon([*base, (toe, sky), (self.shift, sky)])
        parts = [(0, _cut(shapely.intersection, earth, body), False)]
        subsoil = _cut(shapely.difference, earth, body)
        tops = [*sample[slots.SOILS + slots.TOP : -1 : slots.SOIL_SLOTS], -FAR]
        for soil in range(1, len(tops) - 1):
            top, low = min(tops[soil], sky), max(tops[soil + 1], bottom)
            if top - low > 1e-3:
                layer = _cut(shapely.intersection, subsoil, shapely.box(left, low, right, top))
                cracks = shapely.union_all(
                    [shapely.box(a, low, b, top) for a, b in self._cracks(soil, low, way, level)]
                )
                parts.append((soil, _cut(shapely.difference, layer, cracks), False))
                parts.append((soil, _cut(shapely.intersection, layer, cracks), True))
        for soil, shape, is_cracked in parts:
            for part in shapely.get_parts(shape):
                if part.area > 1e-3:
                    yield soil, shapely.get_coordinates(part.exterior)[:-1], is_cracked

    def _cracks(self, soil: int, low: float, way: float, level: float) -> Iterator[Array]:
        own = self.sample[slot(soil) :]
        if self.sample[slots.CRACKS] and way == INNER and not own[slots.IS_AQUIFER]:
            left = self._probed(low + 2e-3, way, level)[rows.STRENGTH_LEFT]
            for run in _runs(left < 0.5):
                # It starts at the vertical before, which is the toe's if the whole cover lifts.
                yield self.x[[run.start - 1, run.stop - 1]] + self.shift


def _cut(operation: "np.ufunc", one: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    """To the millimetre, as files keep it, and without the lines where the two only touch."""
    parts = shapely.get_parts(operation(one, other, grid_size=1e-3))
    return shapely.multipolygons(parts[shapely.area(parts) > 0])
