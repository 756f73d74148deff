"""Chooses between the readings of a profile, so that toes and crests form lines along the dike.

This is dynamic programming on a chain (the min-sum algorithm). A step between two profiles has a
cost, which is capped so that a real change costs no more than a small one. Each profile is the
middle of its own window, so the choice is the same however the dike is divided over workers.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from math import hypot, nan
from operator import mul

import numpy as np

from reach_assess.arrays import Array
from reach_assess.terrain.detection.body import Body, ScoredBody
from reach_assess.terrain.model import Transect

_WINDOW = 5
PROFILES_WITH_A_SAY = _WINDOW + 1
"""On either hand: the window of a profile, and that of the next."""
FURTHEST_NEIGHBOUR_M = 300.0

_FADING = 0.8
"""What is left of a profile's say at the next one."""
_NEARLY_AS_GOOD = 0.5
"""The cost, as a weighted mean over the window, within which another reading stays in doubt."""
_RAISED_TOE_M, _LOWER_TOE_M, _LEAD_OF_A_HIGH_TOE = 0.5, 1.5, 1.25
_TOE_STEP_M, _TOE_RISE_M, _CREST_STEP_M = 10.0, 2.0, 6.0
_STEP_COSTS = np.array([1.5, 1.5, 0.75, 0.75])
"""The most that a step costs: in the outer and inner toe, and in the outer and inner crest."""
_SPIKE_COST = 1.5


@dataclass(frozen=True, eq=False)
class Candidates:
    """The readings of one profile, the cheapest first."""

    transect: Transect
    readings: tuple[ScoredBody, ...]
    _steps: dict[Transect, Array] = field(default_factory=dict)

    @cached_property
    def costs(self) -> Array:
        return np.array([reading.cost for reading in self.readings])

    @cached_property
    def corners(self) -> Array:
        """By reading and corner, offset and level in units of a full step. NaN if it has none."""
        rows = []
        for _, body in self.readings:
            sides = (body.outer, body.inner)
            toes = [
                (side.toe.offset / _TOE_STEP_M, side.toe.level / _TOE_RISE_M) if side else (nan, 0)
                for side in sides
            ]
            # The level of the crest is left out, so that a low spot is never read away.
            rows.append(toes + [(s.crest.offset / _CREST_STEP_M if s else nan, 0) for s in sides])
        return np.array(rows)

    def step_costs(self, other: "Candidates") -> Array:
        """From each of these readings to each of the neighbour's."""
        if other.transect not in self._steps:
            steps = np.abs(self.corners[:, None] - other.corners).sum(axis=-1)
            both_lack = np.isnan(self.corners[:, None, :, 0]) & np.isnan(other.corners[..., 0])
            self._steps[other.transect] = np.where(both_lack, 0, np.fmin(steps, 1)) @ _STEP_COSTS
        return self._steps[other.transect]


class Chain:
    """The profiles of a stretch of dike, in order of chainage."""

    def __init__(self, profiles: Sequence[Candidates]) -> None:
        self._profiles = profiles
        self._chainages = [each.transect.chainage_m for each in profiles]
        self._rankings: dict[Candidates, list[int]] = {}

    def choose(self, own: Candidates) -> list[Body]:
        """The best reading, and then those that are nearly as good. `own` may be a profile
        between those of the chain, or one of them with the user's points."""
        ranking = self._ranking(own)
        beside = [hand[0] for hand in self._hands(own) if hand] if len(ranking) > 1 else []
        if len(beside) == 2:
            # In a long tie the windows of neighbours can fall differently, and leave a spike.
            steps = np.add(*(own.step_costs(n)[ranking, self._ranking(n)[0]] for n in beside))
            if steps[0] - steps.min() > _SPIKE_COST:
                best = ranking[int(steps.argmin())]
                ranking = [best, *(number for number in ranking if number != best)]
        return [own.readings[number].body for number in ranking]

    def _ranking(self, own: Candidates) -> list[int]:
        if len(own.readings) < 2:
            return [0] * len(own.readings)
        if own not in self._rankings:
            opinions = [_opinion([own, *hand]) for hand in self._hands(own)]
            totals = own.costs + sum(costs for costs, _ in opinions)
            # Neighbours share their faults: ten that lean slightly one way are no surer than one.
            margins = (totals - totals.min()) / (1 + sum(weight for _, weight in opinions))
            # What the profile itself shows more clearly is never overruled in silence.
            is_clearer = own.costs < own.costs[margins.argmin()] - _NEARLY_AS_GOOD
            in_doubt = (margins < _lead_needed(own, int(margins.argmin()))) | is_clearer
            self._rankings[own] = [n for n in margins.argsort(kind="stable") if in_doubt[n]]
        return self._rankings[own]

    def _hands(self, own: Candidates) -> list[list[Candidates]]:
        """The profiles with a say in either direction, nearest first."""
        at = own.transect.chainage_m
        first, last = bisect_left(self._chainages, at), bisect_right(self._chainages, at)
        before = self._profiles[max(first - _WINDOW, 0) : first][::-1]
        hands = []
        for profiles in (before, self._profiles[last : last + _WINDOW]):
            hand = [own]
            for each in profiles:
                if not each.readings or _distance(hand[-1], each) > FURTHEST_NEIGHBOUR_M:
                    break
                hand.append(each)
            hands.append(hand[1:])
        return hands


def _lead_needed(own: Candidates, best: int) -> Array | float:
    """To leave each other reading out of doubt. An outer toe that stands above the land behind may
    lie on a berm and hide deeper water, so it needs a clearer lead over a lower one."""
    outer, inner = own.readings[best].body.outer, own.readings[best].body.inner
    if outer is None or (inner and outer.toe.level < inner.toe.level + _RAISED_TOE_M):
        return _NEARLY_AS_GOOD
    offsets, levels = own.corners[:, 0].T
    is_lower = np.isfinite(offsets) & (levels * _TOE_RISE_M < outer.toe.level - _LOWER_TOE_M)
    return np.where(is_lower, _LEAD_OF_A_HIGH_TOE, _NEARLY_AS_GOOD)


def _opinion(chain: Sequence[Candidates]) -> tuple[Array, float]:
    """What each reading of the first profile costs the others, and how much say those have."""
    links = [_FADING * (1 - _distance(*two) / FURTHEST_NEIGHBOUR_M / 2) for two in pairwise(chain)]
    # Beyond a profile with one reading, nothing can make a difference.
    last = next((n for n, each in enumerate(chain) if len(each.readings) == 1), len(chain) - 1)
    costs = np.zeros(len(chain[last].readings))
    for n in range(last, 0, -1):
        steps = chain[n - 1].step_costs(chain[n])
        costs = (steps + links[n - 1] * (chain[n].costs + costs)).min(axis=1)
    return costs, sum(accumulate(links, mul))


def _distance(one: Candidates, other: Candidates) -> float:
    """Chainage runs on across a gap in the line, and a loop comes back near itself."""
    here, there = one.transect, other.transect
    return max(hypot(here.x - there.x, here.y - there.y), abs(here.chainage_m - there.chainage_m))
