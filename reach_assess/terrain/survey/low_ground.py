"""Walks the land behind the toe, for the pits and the ends of ditches that profiles step over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.model import PointKind, Profile
from reach_assess.terrain.survey.low_crest import Walk, levels_along, middle_of_lowest
from reach_assess.terrain.survey_rules import SurveyRules

_BEHIND_THE_TOE_M = np.array([1.0, 4, 7, 11, 16, 22, 30])
_SLACK_M = 4.0
"""A ditch that the next profile meets this much further out is the same ditch."""
_LEAST_DEPTH_M = 0.4
_DEPTH_PER_METRE = 1 / 30
"""Of two hollows, the further one must be this much deeper to be the worse."""


@dataclass(frozen=True)
class Hollow:
    walk: Walk
    chainage_m: float
    beside: tuple[Profile, ...]

    def shows_on(self, profile: Profile) -> bool:
        """Whether this profile has an exit that is lower than any so near on those beside it."""
        offsets, levels = np.reshape([(e.offset, e.level) for e in profile.exits], (-1, 2)).T
        known = np.min([_lowest_within(each, offsets) for each in self.beside], axis=0)
        return bool((levels < known - _LEAST_DEPTH_M).any())


def find_hollows(
    walks: Sequence[tuple[Walk, Sequence[Profile]]], ground: GroundSource, rules: SurveyRules
) -> Iterator[Hollow]:
    """Between each two profiles, and up to the ends of the walk: the worst hollow, if any."""
    distances = _BEHIND_THE_TOE_M[: _BEHIND_THE_TOE_M.searchsorted(rules.exit_search, "right")]
    routes = [
        (walk, known, np.add.outer(distances, walk.between(known, list(map(_toe, known)))))
        for walk, profiles in walks
        if len(distances) and (known := [each for each in walk.on_it(profiles) if each.exits])
    ]
    found = levels_along([(walk, offsets) for walk, _, offsets in routes], ground)
    for (walk, known, offsets), seen in zip(routes, found, strict=True):
        levels = with_assumed_beds(seen, np.arange(seen.shape[1]), rules.unseen_ditch_depth)
        interval = walk.intervals(known)
        bounds = np.full(levels.shape, np.inf)
        for index, profile in enumerate(known):
            near = slice(*interval.searchsorted([index, index + 2]))
            lowest = _lowest_within(profile, offsets[:, near])
            bounds[:, near] = np.minimum(bounds[:, near], lowest)
        is_low = levels < bounds - _LEAST_DEPTH_M
        ranks = np.where(is_low, levels + _DEPTH_PER_METRE * distances[:, None], np.inf).min(axis=0)
        for index in np.unique(interval[np.isfinite(ranks)]).tolist():
            at = middle_of_lowest(walk.stations, np.where(interval == index, ranks, np.inf))
            beside = tuple(known[max(index - 1, 0) : index + 1])
            # The user's exits stand for this stretch, and may be meant to rule a hole out.
            if not any(point.origin == "user" for each in beside for point in each.exits):
                yield Hollow(walk, at, beside)


def _toe(profile: Profile) -> float:
    return (profile.point(PointKind.INNER_TOE) or profile.exits[0]).offset


def _lowest_within(profile: Profile, offsets: Array) -> Metres:
    """The lowest ground or exit of this profile, from its toe to a little past each offset."""
    ground = profile.ground
    first = min(int(ground.offsets.searchsorted(_toe(profile))), len(ground.offsets) - 1)
    places, levels = ground.offsets[first:], ground.levels[first:].copy()
    levels[0] = profile.exits[0].level
    for point in profile.exits:
        at = min(int(places.searchsorted(point.offset)), len(places) - 1)
        levels[at] = np.fmin(levels[at], point.level)
    return np.interp(offsets + _SLACK_M, places, np.fmin.accumulate(levels))


def with_assumed_beds(levels: Metres, steps: Array, depth: float) -> Metres:
    """For rows of levels at `steps`. A hole of two or more is water; one is a lost return."""
    levels = levels.copy()
    unseen = np.isnan(levels)
    for row in np.flatnonzero(unseen.any(axis=1) & ~unseen.all(axis=1)):
        hole = unseen[row]
        is_water = hole & (np.convolve(hole, [1, 1, 1])[1:-1] >= 2)
        levels[row] = np.interp(steps, steps[~hole], levels[row, ~hole]) - depth * is_water
    return levels
