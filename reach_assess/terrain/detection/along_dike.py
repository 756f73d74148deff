"""Chooses between the readings of a profile, so that toes and crests form lines along the dike.

This is dynamic programming on a chain (the min-sum algorithm). A step between two profiles has a
cost, which is capped so that a real change costs no more than a small one. Each profile is the
middle of its own window, so the choice is the same however the dike is divided over workers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import hypot, nan

import numpy as np

from reach_assess.arrays import Array
from reach_assess.terrain.detection.body import Body, ScoredBody
from reach_assess.terrain.model import Transect

WINDOW = 5
"""Profiles on either hand that have a say."""
FURTHEST_NEIGHBOUR_M = 300.0

_FADING = 0.8
"""What is left of a profile's say at the next one."""
_NEARLY_AS_GOOD = 0.5
"""The cost, as a weighted mean over the window, within which another reading stays in doubt."""
_TOE_STEP_M, _TOE_RISE_M, _CREST_STEP_M = 10.0, 2.0, 6.0
_STEP_COSTS = np.array([1.5, 1.5, 0.75, 0.75])
"""The most that a step costs: in the outer and inner toe, and in the outer and inner crest."""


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


def choose(own: Candidates, hands: Sequence[Sequence[Candidates]]) -> list[Body]:
    """The best reading, and then those that are nearly as good.

    `hands` holds the profiles in either direction, nearest first.
    """
    if len(own.readings) < 2:
        return [reading.body for reading in own.readings]
    opinions = [_opinion(own, hand) for hand in hands]
    totals = own.costs + sum(costs for costs, _ in opinions)
    # Neighbours share their faults: ten that lean slightly one way are no surer than one.
    margins = (totals - totals.min()) / (1 + sum(weight for _, weight in opinions))
    best = int(margins.argmin())
    # What the profile itself shows more clearly is never overruled in silence.
    in_doubt = (margins < _NEARLY_AS_GOOD) | (own.costs < own.costs[best] - _NEARLY_AS_GOOD)
    return [own.readings[n].body for n in margins.argsort(kind="stable") if in_doubt[n]]


def _opinion(own: Candidates, hand: Sequence[Candidates]) -> tuple[Array, float]:
    """What each reading costs the profiles on one hand, and how much say those have together."""
    chain, links = [own], []
    for each in hand[:WINDOW]:
        distance = _distance(chain[-1].transect, each.transect)
        if distance > FURTHEST_NEIGHBOUR_M:
            break
        if each.readings:
            chain.append(each)
            links.append(_FADING * (1 - distance / FURTHEST_NEIGHBOUR_M / 2))
    # Beyond a profile with one reading, nothing can make a difference.
    last = next((n for n, each in enumerate(chain) if len(each.readings) == 1), len(chain) - 1)
    costs = np.zeros(len(chain[last].readings))
    for n in range(last, 0, -1):
        steps = chain[n - 1].step_costs(chain[n])
        costs = (steps + links[n - 1] * (chain[n].costs + costs)).min(axis=1)
    return costs, float(np.cumprod(links).sum())


def _distance(one: Transect, other: Transect) -> float:
    """Chainage runs on across a gap in the line, and a loop comes back near itself."""
    return max(hypot(one.x - other.x, one.y - other.y), abs(one.chainage_m - other.chainage_m))
