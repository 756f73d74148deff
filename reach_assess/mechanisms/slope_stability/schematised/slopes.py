"""One slope of one profile, with the samples of a draw: what the mechanism asks of the kernel."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.slope_stability.layered.records import as_json
from reach_assess.mechanisms.slope_stability.schematised.critical_level import (
    FACTORS,
    LEVELS,
    RATIOS,
    over_planes,
)
from reach_assess.mechanisms.slope_stability.schematised.cross_section import general_section
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    FAMILY,
    PLACE_SIZE,
    REACH,
    UPLIFT_VAN,
    plane_at,
)
from reach_assess.mechanisms.slope_stability.schematised.ground import (
    INNER,
    OUTER,
    Terrain,
    terrain_of,
)
from reach_assess.mechanisms.slope_stability.schematised.points import new_points
from reach_assess.mechanisms.slope_stability.schematised.samples import (
    BISHOP_FACTOR,
    FAR,
    FLOOD,
    SLIDE_REACH,
    UPLIFT_VAN_FACTOR,
    layout_of,
    samples_of,
)
from reach_assess.mechanisms.slope_stability.schematised.search import search, trial_places
from reach_assess.mechanisms.slope_stability.slices import plane_line

METHODS = ("bishop", "uplift_van")
_NOWHERE = np.empty((0, PLACE_SIZE))
_NO_BOUNDS = np.empty((0, 0))
_BOUND_SDS = 2.5
_FINE = 4
"""The factors that a result shows are on this many times as many slices."""
_LEAST_GAIN = 0.004
"""Every plane that is kept costs time for every sample, so it must beat the known ones by this."""
_RIVAL = 1.12
"""The other method's plane is kept if it is this near, as its model factor may turn out lower."""


@dataclass(frozen=True)
class Findings:
    terrain: Terrain
    places: Mapping[str, Array] = field(default_factory=dict)
    """By slope."""
    bounds: Mapping[str, Array] = field(default_factory=dict)
    """Between the first of those, which have been compared."""
    last: Mapping[str, Array] = field(default_factory=dict)
    """Where the last search ended, by each method that came near."""


def _bounds(logs: Array) -> Array:
    """From the logarithms of the ratios, by sample and plane. 0 where too few samples tell."""
    counts = np.isfinite(logs)
    both, logs = counts[:, None, :] & counts[:, :, None], np.where(counts, logs, 0.0)
    gaps, number = (logs[:, None, :] - logs[:, :, None]) * both, np.maximum(both.sum(axis=0), 1)
    mean = gaps.sum(axis=0) / number
    spread = np.sqrt(((gaps - mean) ** 2 * both).sum(axis=0) / number)
    least = np.minimum(np.where(both, gaps, np.inf).min(axis=0), mean - _BOUND_SDS * spread)
    return np.where(number > len(logs) / 2, np.exp(least - _LEAST_GAIN), 0.0)


class Slope:
    def __init__(
        self, draw: Draw, row: int, mode: str, water: str, cracks: bool, least_depth: float
    ) -> None:
        self._draw, self._site, self._mode = draw, draw.sites[row], mode
        self._way, self._depth = INNER if mode == "inner" else OUTER, float(least_depth)
        self._findings: Findings = self._site.findings or Findings(terrain_of(draw, self._site))
        self._terrain = self._findings.terrain
        self._layout = layout_of(tuple(draw.values), self._site.strata, water, cracks)
        self._samples = samples_of(draw.values, row, self._layout, self._terrain.outline)
        self._points = new_points()

    def least(self, chosen: Array | slice, as_factors: bool) -> Array | float:
        """Critical levels, or safety factors times the model factor at the draw's `flood_level`."""
        places = self._findings.places[self._mode]
        if not len(places):
            return np.nan  # The search had nothing to go on, which is not to say that all is well.
        samples = self._samples[chosen] if len(self._samples) > 1 else self._samples
        if as_factors:
            return self._over(places, samples, FACTORS).min(axis=1)
        bounds = self._findings.bounds.get(self._mode, _NO_BOUNDS)
        return self._over(places, samples, LEVELS, bounds).min(axis=1)

    def compared(self) -> Site:
        """The site, knowing from these samples and floods how its planes bound each other."""
        findings = self._findings
        if not len(places := findings.places[self._mode]):
            return self._site
        ratios = self._over(places, self._samples, RATIOS)
        order = np.argsort(np.median(ratios, axis=0), kind="stable")
        bounds = _bounds(np.log(np.maximum(ratios[:, order], 1e-3)))
        return self._with(places=places[order], bounds=bounds)

    def _with(self, **own: Array) -> Site:
        findings = self._findings
        changes = {
            name: {**getattr(findings, name), self._mode: each} for name, each in own.items()
        }
        return replace(self._site, findings=replace(findings, **changes))  # type: ignore[arg-type]

    def searched(self, level: float, nearby: bool) -> Site:
        """The site, with what a search for the first sample has added to its findings."""
        findings, sample = self._findings, self._samples[0]
        known, last = (each.get(self._mode, _NOWHERE) for each in (findings.places, findings.last))
        factors, found = self._search(last if nearby and len(last) else self._trials(), level, 1)
        factors *= sample[[BISHOP_FACTOR, UPLIFT_VAN_FACTOR]]
        found[:, REACH] = -FAR if self._way == INNER else sample[SLIDE_REACH]
        sample[FLOOD], near = level, np.flatnonzero(factors < _RIVAL * factors.min())
        for method in sorted(near, key=lambda method: -factors[method]):
            own = known[(known[:, FAMILY] == UPLIFT_VAN) == method]
            gain = _LEAST_GAIN + factors[method] / factors.min() - 1
            least = self._over(own, self._samples[:1], FACTORS).min(initial=np.inf)
            if least > factors[method] * (1 + gain):
                known = np.vstack([known, found[method]])
        return self._with(places=known, last=found[near])

    def weakest(self, level: float) -> dict[str, tuple[float, Array]]:
        """The first sample's safety factor and place, by each method that finds a plane."""
        known = self._findings.places.get(self._mode, _NOWHERE)
        factors, found = self._search(np.vstack([self._trials(), known]), level, 1)
        factors, found = self._search(found[np.isfinite(factors)], level, _FINE)
        results = zip(METHODS, factors.tolist(), found, strict=True)
        return {method: (factor, place) for method, factor, place in results if factor < np.inf}

    def drawing(self, place: Array, level: float) -> dict[str, object]:
        """The columns that show the first sample's plane, in the profile's own offsets."""
        sample, shift = self._samples[0], self._site.toe_offset
        plane = plane_at(self._terrain, sample, self._way, place)
        values = {name: float(value.flat[0]) for name, value in self._draw.values.items()}
        section = general_section(
            self._terrain, values, self._layout, sample, self._way, float(level), plane, shift
        )
        offsets = ("left_x", "right_x", "start", "end")
        plane = plane._replace(**{name: getattr(plane, name) + shift for name in offsets})
        return {
            "slip_centre_offset": plane.left_x,
            "slip_centre_level": plane.left_z,
            "slip_radius": plane.left_z - plane.tangent_level,
            "slip_plane": json.dumps(
                plane_line(plane, 15).round(2).tolist(), separators=(",", ":")
            ),
            "slip_section": as_json(section, plane),
        }

    def _trials(self) -> Array:
        layout = self._layout
        return trial_places(len(layout.soils), layout.has_aquifer and self._way == INNER)

    def _search(self, places: Array, level: float, fineness: int) -> tuple[Array, Array]:
        terrain, sample, way = self._terrain, self._samples[0], self._way
        return search(
            terrain, sample, way, places, float(level), self._depth, fineness, self._points
        )

    def _over(self, places: Array, samples: Array, task: int, bounds: Array = _NO_BOUNDS) -> Array:
        terrain, way = self._terrain, self._way
        return over_planes(terrain, samples, way, places, bounds, self._depth, task, self._points)
