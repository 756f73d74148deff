"""One slope of one profile, with the samples of a draw: what the mechanism asks of the kernel."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.searching import Search
from reach_assess.mechanisms.slope_stability.layered.records import as_json
from reach_assess.mechanisms.slope_stability.schematised.critical_level import (
    FACTORS,
    LEVELS,
    RATIOS,
    are_in_reach,
    gains_by_wetting,
    over_planes,
)
from reach_assess.mechanisms.slope_stability.schematised.cross_section import general_section
from reach_assess.mechanisms.slope_stability.schematised.cutting import (
    AT_DITCH,
    EXIT,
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
    DAILY,
    FAR,
    FLOOD,
    SHAPE_SLOTS,
    SLIDE_REACH,
    TRAFFIC,
    UPLIFT_VAN_FACTOR,
    layout_of,
    samples_of,
)
from reach_assess.mechanisms.slope_stability.schematised.search import (
    Effort,
    factor_at,
    search,
    trial_places,
)
from reach_assess.mechanisms.slope_stability.schematised.shortcuts import (
    Screen,
    bounds_between,
    screen_of,
)
from reach_assess.mechanisms.slope_stability.slices import plane_line

METHODS = ("bishop", "uplift_van")
_NOWHERE = np.empty((0, PLACE_SIZE))
_NO_BOUNDS = np.empty((0, 0))
_MODEL_FACTORS = slice(BISHOP_FACTOR, UPLIFT_VAN_FACTOR + 1)
_FINE, _FINEST = 4, 7
"""Times as many slices. Where strength ends abruptly a search profits from how they happen to fall,
so the factor that a result shows is on other slices than it was sought with."""
_LEAST_GAIN = 0.006
"""Every plane that is kept costs time for every sample, so it must beat the known ones by this."""
_MOST_CHANCE_GAIN = 0.02
"""An audited sample that gains more has shown a plane that was lacking, and that is now known."""
_AUDIT_ERRORS = 1.5
"""Standard errors that are added to the mean gain, so that luck errs on the safe side."""
_RIVAL = 1.12
"""The other method's plane is kept if it is this near, as its model factor may turn out lower."""
_EFFORTS = {
    Search.QUICK: Effort(3, 1.2, 1.02, _RIVAL),
    Search.THOROUGH: Effort(6, 1.4, 1.05, _RIVAL),
    Search.NEARBY: Effort(1, 1.0, 1.0, _RIVAL),
    Search.AUDIT: Effort(2, 1.03, 1.01, _RIVAL),
}
_BESIDE_A_NEIGHBOUR = Effort(2, 1.15, 1.01, _RIVAL)
_BOTH_METHODS = _EFFORTS[Search.THOROUGH]._replace(rival=np.inf)
_POLISH = Effort(1, 1.0, 1.0, np.inf, _FINE)


@dataclass(frozen=True)
class Findings:
    terrain: Terrain
    places: Mapping[str, Array] = field(default_factory=dict)
    """By slope."""
    bounds: Mapping[str, Array] = field(default_factory=dict)
    """Between the first of those, which have been compared."""
    screens: Mapping[str, Screen | None] = field(default_factory=dict)
    allowance: Mapping[str, float] = field(default_factory=dict)
    """The share by which a sample's own weakest plane, finely sliced, is weaker than those."""


class Slope:
    def __init__(
        self, draw: Draw, row: int, mode: str, water: str, cracks: bool, least_depth: float
    ) -> None:
        self._draw, self._site, self._mode = draw, draw.sites[row], mode
        self._way, self._depth = INNER if mode == "inner" else OUTER, float(least_depth)
        self._findings: Findings = self._site.findings or Findings(terrain_of(draw, row))
        self._terrain = self._findings.terrain
        self._layout = layout_of(tuple(draw.values), self._site.strata, water, cracks)
        self._samples = samples_of(draw.values, row, self._layout, self._terrain.outline)
        self._points = new_points()

    def least(self, wanted: Array | None, as_factors: bool) -> Array | float:
        """Critical levels, or safety factors times the model factor at the draw's `flood_level`.

        `wanted` comes with a side question: do failures of another kind fail here too? A no is the
        safe answer to that, so it is given for those that clearly hold, and those not wanted.
        """
        findings, samples = self._findings, self._samples
        if not len(places := findings.places[self._mode]):
            return np.nan  # The search had nothing to go on, which is not to say that all is well.
        least, chosen = np.full(len(samples), np.inf), np.ones(len(samples), dtype=bool)
        if wanted is not None and len(wanted) == len(samples):
            screen = None if as_factors else findings.screens.get(self._mode)
            chosen = wanted.copy()
            if screen:
                chosen[wanted] = screen.may_fail(samples[wanted])
            samples = samples[chosen]
        samples[:, _MODEL_FACTORS] *= 1 - findings.allowance.get(self._mode, 0.0)
        bounds = _NO_BOUNDS if as_factors else findings.bounds.get(self._mode, _NO_BOUNDS)
        found = self._over(places, samples, FACTORS if as_factors else LEVELS, bounds)
        least[chosen] = found.min(axis=1)
        return least if wanted is None else np.where(wanted, least, np.inf)

    def compared(self) -> Site:
        """The site, knowing from these samples and floods which work can be spared."""
        if not len(places := self._findings.places[self._mode]):
            return self._site
        # A sample is first tried with the water at the crest, and then at lower levels.
        count, samples = len(self._samples), np.concatenate([self._samples, self._samples])
        samples[:count, FLOOD], samples[count::2, FLOOD] = FAR, samples[count::2, DAILY]
        logs = np.log(np.maximum(self._over(places, samples, RATIOS), 1e-3))
        order = np.argsort(np.median(logs, axis=0), kind="stable")
        # The past has no traffic, and the shape of a scar means nothing without its reach.
        ignored = [FLOOD, TRAFFIC, *range(SLIDE_REACH + 1, SHAPE_SLOTS)]
        samples = samples[:count]
        factors = [self._over(places, samples, FACTORS)]
        if gains_by_wetting(samples[0]):
            samples[:, FLOOD] = samples[:, DAILY]
            factors.append(self._over(places, samples, FACTORS))
        screen = screen_of(self._samples, np.log(np.hstack(factors)), ignored)
        bounds = bounds_between(logs[:, order])
        return self._with(places=places[order], bounds=bounds, screens=screen)

    def _with(self, **own: object) -> Site:
        findings = self._findings
        changes = {
            name: {**getattr(findings, name), self._mode: each} for name, each in own.items()
        }
        return replace(self._site, findings=replace(findings, **changes))  # type: ignore[arg-type]

    def searched(self, how: Search, neighbour: Site | None = None) -> Site:
        """The site, with what a search for each sample has added to its findings."""
        known = self._findings.places.get(self._mode, _NOWHERE)
        effort, trials, gains = _EFFORTS[how], self._trials(dense=how == Search.THOROUGH), []
        if how in (Search.NEARBY, Search.AUDIT) and len(known):
            trials = trials[(trials[:, EXIT] == AT_DITCH) & (trials[:, FAMILY] == UPLIFT_VAN)]
        if neighbour:
            effort = _BESIDE_A_NEIGHBOUR if how == Search.QUICK else effort
            trials = np.concatenate([neighbour.findings.places[self._mode], trials])
        for sample in self._samples:
            reach = -FAR if self._way == INNER else sample[SLIDE_REACH]
            own = known if reach == -FAR else known[are_in_reach(known, reach)]
            places = np.concatenate([own, trials])
            least, found, first = self._search(sample, places, sample[FLOOD], effort)
            is_uplift_van, scales = own[:, FAMILY] == UPLIFT_VAN, sample[_MODEL_FACTORS]
            first = first[: len(own)] * np.where(is_uplift_van, scales[1], scales[0])
            least, found[:, REACH] = least * scales, reach
            lowest = least.min()
            for method in np.flatnonzero(least < _RIVAL * lowest).tolist():
                before = first[is_uplift_van == method].min(initial=np.inf)
                if before > least[method] * (_LEAST_GAIN + least[method] / lowest):
                    known = np.concatenate([known, found[method, None]])
            if how == Search.AUDIT and (before := first.min(initial=np.inf)) < np.inf:
                method = least.argmin()
                finely = scales[method] * self._factor(sample, found[method], sample[FLOOD], _FINE)
                gains.append(min(1 - min(lowest, finely) / before, _MOST_CHANCE_GAIN))
        if not gains:
            return self._with(places=known)
        allowance = np.mean(gains) + _AUDIT_ERRORS * np.std(gains) / np.sqrt(len(gains))
        return self._with(places=known, allowance=float(allowance))

    def weakest(self, level: float) -> dict[str, tuple[float, Array]]:
        """The first sample's safety factor and place, by each method that finds a plane."""
        sample, known = self._samples[0], self._findings.places.get(self._mode, _NOWHERE)
        places = np.concatenate([self._trials(dense=True), known])
        factors, found, _ = self._search(sample, places, level, _BOTH_METHODS)
        weakest = {}
        for method, factor, place in zip(METHODS, factors.tolist(), found, strict=True):
            if factor == np.inf:
                continue
            finer, polished, _ = self._search(sample, place[None], level, _POLISH)
            # Finer slices may show that a plane grazes the air. It is no less weak for that.
            if finer.min() < np.inf:
                factor, place = float(finer.min()), polished[finer.argmin()]
            finest = self._factor(sample, place, level, _FINEST)
            weakest[method] = finest if finest < np.inf else factor, place
        return weakest

    def drawing(self, place: Array, level: float) -> dict[str, object]:
        """The columns that show the first sample's plane, in the profile's own offsets."""
        sample, shift = self._samples[0], self._site.toe_offset
        plane = plane_at(self._terrain, sample, self._way, place, self._depth)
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

    def _trials(self, dense: bool) -> Array:
        layout = self._layout
        return trial_places(len(layout.soils), layout.has_aquifer and self._way == INNER, dense)

    def _search(
        self, sample: Array, places: Array, level: float, effort: Effort
    ) -> tuple[Array, Array, Array]:
        terrain, way = self._terrain, self._way
        return search(terrain, sample, way, places, float(level), self._depth, effort, self._points)

    def _factor(self, sample: Array, place: Array, level: float, fineness: int) -> float:
        terrain, way, depth = self._terrain, self._way, self._depth
        return factor_at(terrain, sample, way, place, float(level), depth, fineness, self._points)

    def _over(self, places: Array, samples: Array, task: int, bounds: Array = _NO_BOUNDS) -> Array:
        terrain, way = self._terrain, self._way
        return over_planes(terrain, samples, way, places, bounds, self._depth, task, self._points)
