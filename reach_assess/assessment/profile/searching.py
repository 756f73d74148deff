"""Prepares the cases of a mechanism that must search for its weakest place, such as a plane."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch, batches_of
from reach_assess.assessment.profile.nearest_failure import (
    FURTHEST,
    Rough,
    beside_each,
    nearest_failures,
    rays_from,
)
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.searching import Search, SearchingMechanism
from reach_assess.reliability.sampling.sobol import normal_points
from reach_assess.reliability.values import moments

_SEVERE_FLOOD = float(-ndtri(1e-3))
"""The water level at which the first searches are made, in standard normal space."""
_WEAK = -2.5
_MOST_WAYS = 3
_AROUND = 16
_COMPARED, _COMPARED_SPREAD = 64, 1.3
_FAR_BEHIND, _FAR_FROM_ANY_NORM = 2.0, 6.5


class _Searcher:
    """Gathers the findings of searches for cases with one `batch_key`.

    Points have the shape (axes, rows, samples), with the water level's axis last.
    """

    def __init__(self, cases: Sequence[Case]) -> None:
        self.first, self._batch = cases[0], CaseBatch(cases)
        assert isinstance(self.first.mechanism, SearchingMechanism)
        self.mechanism, self.sites = self.first.mechanism, [case.site for case in cases]
        crests = np.array([moments(case.values["crest_level"])[0] for case in cases])
        self._crests = self.first.water_level.to_standard_normal(crests)

    def at(self, points: Array, rows: Sequence[int] = (0,)) -> Draw:
        """With each point's water level as `flood_level`."""
        draw = self._batch.draw(points[:-1], np.array(rows))
        levels = self.first.water_level.from_standard_normal(points[-1])
        sites = [self.sites[row] for row in rows]
        return Draw({**draw.values, "flood_level": levels}, draw.water_level, sites)

    def search(self, points: Array, mode: str, how: Search, rows: Sequence[int] = (0,)) -> None:
        found = self.mechanism.search(self.at(points, rows), mode, how)
        for row, site in zip(rows, found, strict=True):
            self.sites[row] = site

    def margins(self, points: Array, mode: str, rows: Sequence[int]) -> Array:
        """The logarithm of the safety factor. The samples may take several axes."""
        draw = self.at(points.reshape(len(points), len(rows), -1), rows)
        margins = self.mechanism.mode_margin(draw, draw.flood_level, mode)
        return np.log1p(np.maximum(margins, -0.99)).reshape(points.shape[1:])

    def step(self, points: Array, mode: str, rows: Sequence[int] = (0,)) -> list[list[Rough]]:
        """By row, a nearer failure from each point."""
        beside = self.margins(beside_each(points), mode, rows)
        rays = rays_from(points, beside, self._crests[list(rows)])
        return nearest_failures(points, beside, rays, self.margins(rays, mode, rows))


def _alone(rough: Rough) -> Array:
    return rough.point[:, None, None]


def _points(case: Case, scores: Sequence[Mapping[str, float]]) -> Array:
    names = (*case.variables, "flood_level")
    points = [[{"flood_level": _SEVERE_FLOOD, **own}.get(n, 0.0) for n in names] for own in scores]
    return np.array(points).reshape(len(scores), len(names)).T[:, None, :]


def _nearest(roughs: Sequence[Rough]) -> Rough:
    return min(roughs, key=lambda rough: rough.beta)


def first_searches(cases: Sequence[Case]) -> list[tuple[Case, dict[str, Rough]]]:
    """Searches in a severe flood with median values, and again where failure seems likeliest."""
    results = {}
    by_soil: dict[object, list[int]] = {}
    for batch, numbers in enumerate(batches_of(cases)):
        for number in numbers:
            by_soil.setdefault((batch, cases[number].site.strata), []).append(number)
    for numbers in by_soil.values():
        searcher, rows = _Searcher([cases[n] for n in numbers]), range(len(numbers))
        first, found = searcher.first, [dict[str, Rough]() for _ in rows]
        for mode in first.modes:
            starts = _points(first, [{}, *searcher.mechanism.past_cliffs(first.variables, mode)])
            starts = starts.repeat(len(rows), axis=1)
            searcher.search(starts[..., :1], mode, Search.QUICK, rows)
            if starts.shape[2] > 1:
                searcher.search(starts[..., 1:], mode, Search.NEARBY, rows)
            near = []
            for row, rough in enumerate(map(_nearest, searcher.step(starts, mode, rows))):
                ahead = min((each.beta for each in found[row].values()), default=math.inf)
                near += [row] * (0 < rough.beta < min(_FAR_FROM_ANY_NORM, ahead + _FAR_BEHIND))
                found[row][mode] = rough
            if near:
                points = np.hstack([_alone(found[row][mode]) for row in near])
                searcher.search(points, mode, Search.NEARBY, near)
                for row, [rough] in zip(near, searcher.step(points, mode, near), strict=True):
                    found[row][mode] = rough
        for number, site, own in zip(numbers, searcher.sites, found, strict=True):
            results[number] = _with_findings(cases[number], site, own), own
    return [results[number] for number in range(len(cases))]


def _by_name(case: Case, rough: Rough) -> dict[str, float]:
    return dict(zip(case.variables, rough.point.tolist(), strict=False))


def _with_findings(case: Case, site: Site, found: Mapping[str, Rough]) -> Case:
    starts = {mode: _by_name(case, rough) for mode, rough in found.items()}
    betas = {mode: rough.beta for mode, rough in found.items()}
    return replace(case, site=site, starts=starts, rough_betas=betas)


def search_design_points(case: Case) -> Case:
    """Search around where failure is likeliest, and start the estimator's pilots there.

    A layer that the first findings miss has no say in the design point, so each layer's
    parameters are first tried weak together. That may show other ways of failing, which get pilots
    of their own.
    """
    searcher, found, others = _Searcher([case]), dict[str, Rough](), {}
    groups = searcher.mechanism.weak_groups(case.variables)
    for mode in case.modes:
        scores = [dict.fromkeys(group, _WEAK) for group in groups]
        scores += searcher.mechanism.past_cliffs(case.variables, mode)
        searcher.search(_points(case, scores or [{}]), mode, Search.QUICK)
        [roughs] = searcher.step(_points(case, [{}, *scores]), mode)
        ways: list[Rough] = []
        for rough in sorted(roughs, key=lambda rough: rough.beta):
            if not ways or _is_another_way(rough, ways):
                ways = _distinct([*ways, _refined(searcher, rough, mode)])
        if ways[0].beta < FURTHEST:
            searcher.search(_failures_around([way.point for way in ways]), mode, Search.AUDIT)
        _compare(searcher, [way.point for way in ways], mode)
        found[mode], others[mode] = ways[0], [_by_name(case, way) for way in ways[1:]]
    return replace(_with_findings(case, searcher.sites[0], found), other_starts=others)


def _is_another_way(rough: Rough, ways: Sequence[Rough]) -> bool:
    """However far behind the first that takes a flood is, it may be all that survival leaves."""
    if rough.beta > FURTHEST or len(ways) == _MOST_WAYS:
        return False
    if rough.takes_a_flood and not any(way.takes_a_flood for way in ways):
        return True
    return rough.beta < ways[0].beta + _FAR_BEHIND and not any(map(rough.is_like, ways))


def _distinct(ways: Sequence[Rough]) -> list[Rough]:
    found: list[Rough] = []
    for way in sorted(ways, key=lambda rough: rough.beta):
        if not found or _is_another_way(way, found):
            found.append(way)
    return found


def _refined(searcher: _Searcher, rough: Rough, mode: str) -> Rough:
    """With searches at its design point, unless that is too far to matter."""
    for how in (Search.THOROUGH, Search.NEARBY):
        if rough.beta > FURTHEST + _FAR_BEHIND:
            break
        searcher.search(_alone(rough), mode, how)
        [[rough]] = searcher.step(_alone(rough), mode)
    return rough


def _failures_around(centres: Sequence[Array]) -> Array:
    """Failures lie on the plane through a design point, as the standard normal density has them."""
    points = normal_points(len(centres[0]), _AROUND, 1, (0,)).copy()
    for number, centre in enumerate(centres):
        own = points[:, 0, number :: len(centres)]
        own += centre[:, None] * (1 - centre @ own / max(centre @ centre, 1.0))
    return points


def _compare(searcher: _Searcher, centres: Sequence[Array], mode: str) -> None:
    """On points around these, and around the origin."""
    points = normal_points(len(centres[0]), _COMPARED, 1, (0,)) * _COMPARED_SPREAD
    around = 3 * _COMPARED // 4
    points[:, 0, :around] += np.transpose(centres)[:, np.arange(around) % len(centres)]
    searcher.sites[0] = searcher.mechanism.compare_findings(searcher.at(points), mode)


def search_scars(case: Case) -> Case:
    """For a slide's case: search the profiles that slides of several lengths leave."""
    searcher = _Searcher([case])
    stops = np.array([searcher.mechanism.slide_stops(case.at_means())])
    for mode in case.modes:
        # After a slide the soil need not be as weak as at the intact design point.
        weak = [case.starts.get(mode, {}).get(name, 0.0) / 2 for name in case.variables]
        soil = searcher.at(np.array([*weak, _SEVERE_FLOOD])[:, None, None])
        scarred = damaged(soil.replace(retrogression_length=soil.foreland_width + stops))
        searcher.sites = searcher.mechanism.search(scarred, mode, Search.THOROUGH)
    return replace(case, site=searcher.sites[0])
