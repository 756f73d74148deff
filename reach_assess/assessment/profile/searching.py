"""Prepares the cases of a mechanism that must search for its weakest place, such as a plane."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.searching import SearchingMechanism
from reach_assess.reliability.sampling.sobol import normal_points

_SEVERE_FLOOD = 1e-3
"""The annual probability of the water level at which the first searches are made."""
_WEAK = -2.5
_ALIKE = 0.85
"""The cosine between the design points of one way of failing."""
_TRADE, _MOST_TRADED = 1.5, 3
_COMPARED, _COMPARED_SPREAD = 64, 1.3
_FAR_BEHIND, _FAR_FROM_ANY_NORM = 2.0, 6.5
_DIFFERENCE = 0.05
_FURTHEST = 8.5
"""Beyond this distance from the origin a design point is too unlikely to matter."""


@dataclass(frozen=True, eq=False)
class Rough:
    """A first-order estimate of one mode, which is good enough to rank profiles."""

    beta: float
    point: Array
    """In standard normal space. The last axis is the water level's."""

    def is_like(self, other: "Rough") -> bool:
        sizes = np.linalg.norm(self.point) * np.linalg.norm(other.point)
        return bool(self.point @ other.point >= _ALIKE * sizes)


class _Searcher:
    """Gathers the findings of searches for one mode of one case."""

    def __init__(self, case: Case, mode: str, site: Site) -> None:
        assert isinstance(case.mechanism, SearchingMechanism)
        self.case, self.mode, self.site, self.mechanism = case, mode, site, case.mechanism
        self._batch, self._row = CaseBatch([case]), np.zeros(1, dtype=int)
        self.severe_score = float(-ndtri(_SEVERE_FLOOD))

    def at(self, points: Array) -> Draw:
        """At points of shape (variables, samples)."""
        draw = self._batch.draw(points[:, None, :], self._row)
        return Draw(draw.values, draw.water_level, (self.site,))

    def search(self, point: Array, nearby: bool = False) -> None:
        level = float(self.case.water_level.from_standard_normal(point[-1]))
        self.site = self.mechanism.search(self.at(point[:-1, None]), level, self.mode, nearby)

    def refined(self, rough: Rough) -> Rough:
        """With searches at its design point and around it, unless that is too far to matter."""
        for nearby in (False, True):
            if (rough := self.step(rough.point)).beta > _FURTHEST:
                return rough
            self.search(rough.point, nearby)
        _search_around(self, rough.point)
        return self.step(rough.point)

    def compare(self, point: Array) -> None:
        """On points around this one, and around the origin."""
        points = normal_points(len(point), _COMPARED, 1, (0,))[:, 0] * _COMPARED_SPREAD
        points[:, : 3 * _COMPARED // 4] += point[:, None]
        levels = self.case.water_level.from_standard_normal(points[-1])
        self.site = self.mechanism.compare_findings(self.at(points[:-1]), levels, self.mode)

    def step(self, point: Array) -> Rough:
        """One of Hasofer and Lind, on the logarithm of the safety factor."""
        # Downward differences, as the water level stops having an effect at the crest.
        points = np.column_stack([point, point[:, None] - _DIFFERENCE * np.eye(len(point))])
        levels = self.case.water_level.from_standard_normal(points[-1])
        margins = self.mechanism.mode_margin(self.at(points[:-1]), levels, self.mode)[0]
        margins = np.log1p(np.maximum(margins, -0.99))
        if not np.isfinite(margins).all():
            # Without an answer the profile must not be passed over.
            return Rough(math.inf if margins[0] == math.inf else -math.inf, point)
        gradient = (margins[0] - margins[1:]) / _DIFFERENCE
        size = max(float(np.linalg.norm(gradient)), 1e-3)
        beta = float(margins[0] - gradient @ point) / size
        return Rough(beta, -min(max(beta, 0.0), _FURTHEST) * gradient / size)


def first_search(case: Case) -> tuple[Case, dict[str, Rough]]:
    """Searches in a severe flood with median values, and again where failure seems likeliest."""
    site, found = case.site, dict[str, Rough]()
    for mode in case.modes:
        searcher, point = _Searcher(case, mode, site), np.zeros(len(case.variables) + 1)
        point[-1] = searcher.severe_score
        searcher.search(point)
        rough = searcher.step(point)
        if (
            0
            < rough.beta
            < min([_FAR_FROM_ANY_NORM, *(each.beta + _FAR_BEHIND for each in found.values())])
        ):
            searcher.search(rough.point, nearby=True)
            rough = searcher.step(rough.point)
        site, found[mode] = searcher.site, rough
    return _with_findings(case, site, found), found


def _by_name(case: Case, rough: Rough) -> dict[str, float]:
    return dict(zip(case.variables, rough.point.tolist(), strict=False))


def _with_findings(case: Case, site: Site, found: Mapping[str, Rough]) -> Case:
    starts = {mode: _by_name(case, rough) for mode, rough in found.items()}
    betas = {mode: rough.beta for mode, rough in found.items()}
    return replace(case, site=site, starts=starts, rough_betas=betas)


def search_design_points(case: Case) -> Case:
    """Search around where failure is likeliest, and start the estimator's
    pilots there.

    A layer that the first findings miss has no say in the design point, so each layer's
    parameters are first tried weak together. That may show a second way of failing, which gets a
    pilot of its own.
    """
    site, found, seconds = case.site, dict[str, Rough](), {}
    for mode in case.modes:
        searcher, points = _Searcher(case, mode, site), [np.zeros(len(case.variables) + 1)]
        for group in searcher.mechanism.weak_groups(case.variables):
            weak = [_WEAK * (name in group) for name in case.variables]
            points.append(np.array([*weak, searcher.severe_score]))
            searcher.search(points[-1])
        best, *others = sorted(map(searcher.step, points), key=lambda rough: rough.beta)
        ways = [searcher.refined(best)]
        other = next((each for each in others if not each.is_like(ways[0])), None)
        if other and other.beta < min(ways[0].beta + _FAR_BEHIND, _FURTHEST):
            ways = sorted([*ways, searcher.refined(other)], key=lambda rough: rough.beta)
            if not ways[1].is_like(ways[0]) and ways[1].beta < ways[0].beta + _FAR_BEHIND:
                seconds[mode] = _by_name(case, ways[1])
        searcher.compare(ways[0].point)
        site, found[mode] = searcher.site, ways[0]
    return replace(_with_findings(case, site, found), second_starts=seconds)


def _search_around(searcher: _Searcher, point: Array) -> None:
    """Failures lie around the design point, with one variable nearer its median and the others
    further off; and with other floods."""
    size = float(np.linalg.norm(point))
    for axis in {*np.argsort(-np.abs(point))[:_MOST_TRADED].tolist(), len(point) - 1}:
        across = np.eye(len(point))[axis] - point[axis] * point / max(size**2, 1e-9)
        if (length := np.linalg.norm(across)) > 0.1:
            for side in (-1, 1):
                searcher.search(point + side * _TRADE * across / length, nearby=True)


def search_scars(case: Case) -> Case:
    """For a slide's case: search the profiles that slides of several lengths leave."""
    site, severe = case.site, float(case.water_level.exceeded_with(_SEVERE_FLOOD))
    for mode in case.modes:
        searcher, start = _Searcher(case, mode, site), case.starts.get(mode, {})
        # After a slide the soil need not be as weak as at the intact design point.
        weak = np.array([[start.get(name, 0.0) / 2] for name in case.variables]).reshape(-1, 1)
        for reach in searcher.mechanism.slide_stops(case.at_means()):
            soil = searcher.at(weak)
            scarred = damaged(soil.replace(retrogression_length=soil.foreland_width + reach))
            site = searcher.site = searcher.mechanism.search(scarred, severe, mode)
    return replace(case, site=site)
