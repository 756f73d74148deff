"""The ridges near the line that may be the dike, each with a cost.

A cost is minus the log of odds: only differences count, and 1 is a factor of e. The dike is the
ridge that lies nearest to the line, falls away on both sides and has no higher one beside it.
"""

from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.detection.faces import find_faces
from reach_assess.terrain.detection.trace import HIDING_GAP_M, Trace, held_levels

_SADDLE_M = 0.25
_FALL_WITHIN_M, _FULL_FALL_M = 40.0, 2.0
_COST_AT_SEARCH_LIMIT = 3.3
_COST_OF_NO_FALL = 2.0
_COST_PER_METRE_LOWER, _MOST_LOWER_M = 0.6, 5.0
_LEAST_SHARE = 0.3
"""How much the height of ground counts that does not fall away again."""
_SHELF_WITHIN_M, _SHELF_SAMPLES, _SHELF_RISE_M = 4.0, 6, 0.2
_LEAST_SHELF_FALL_M = 1.0


class Ridge(NamedTuple):
    cost: float
    peak: float
    """The offset of its top."""
    offsets: Metres
    levels: Metres
    """The ground that was seen on it, down to the saddles."""


def find_ridges(trace: Trace, window: tuple[float, float], search: float) -> list[Ridge]:
    """The ridges between two offsets, in no order. None if no ground was seen there."""
    part = trace.between(*window)
    offsets, seen = trace.offsets[part], held_levels(trace.levels)[part]
    for gap in trace.gaps:
        if gap.width >= HIDING_GAP_M:
            seen[(offsets > gap.start) & (offsets < gap.end)] = -np.inf
    if not np.isfinite(seen).any():
        return []
    # A hole in a slope makes no top of its lower rim.
    known = np.isfinite(seen).nonzero()[0]
    falls = find_faces(
        np.concatenate([known, [0]]), np.concatenate([seen[known], [-np.inf]]), 0.0, _SADDLE_M
    )
    peaks = [int(fall.top) for fall in falls]
    tops = dict.fromkeys(_top(offsets, seen, peak, np.inf) for peak in peaks)
    shelf = _shelf(trace, offsets, seen)
    if shelf is not None and not any(first <= shelf < last for first, last, _ in tops):
        first, last, _ = _top(offsets, seen, shelf, seen[shelf] + _SHELF_RISE_M)
        tops[first, last, shelf] = None
    if len(tops) == 1:
        ((first, last, top),) = tops
        return [Ridge(0.0, offsets.item(top), offsets[first:last], seen[first:last])]

    heights = [seen.item(top) for _, _, top in tops]
    stands = [
        min(*_falls(trace, offsets.item(top), seen.item(top)), _FULL_FALL_M) / _FULL_FALL_M
        for _, _, top in tops
    ]
    ridges = []
    for (first, last, top), height, stand in zip(tops, heights, stands, strict=True):
        distance = max(offsets.item(first), -offsets.item(last - 1), 0.0)
        lower = max(
            max(share, _LEAST_SHARE) * (other - height)
            for other, share in zip(heights, stands, strict=True)
        )
        cost = _COST_AT_SEARCH_LIMIT * distance / search + _COST_OF_NO_FALL * (1 - stand)
        # A whole dike under the line loses little to a dune or a road that is higher.
        cost += (1 - 0.6 * stand) * _COST_PER_METRE_LOWER * min(lower, _MOST_LOWER_M)
        ridges.append(Ridge(cost, offsets.item(top), offsets[first:last], seen[first:last]))
    return ridges


@kernel
def _top(offsets: Metres, levels: Metres, at: int, ceiling: float) -> tuple[int, int, int]:
    """The range of samples around `at` that are about as high, and the highest of them."""
    first, last, highest = at, at + 1, at
    while first > 0 and levels[at] - _SADDLE_M <= levels[first - 1] <= ceiling:
        first -= 1
    while last < len(levels) and levels[at] - _SADDLE_M <= levels[last] <= ceiling:
        last += 1
    for other in range(last - 1, first - 1, -1):
        is_as_good = levels[other] == levels[highest] and abs(offsets[other]) <= abs(
            offsets[highest]
        )
        if levels[other] > levels[highest] or is_as_good:
            highest = other
    return first, last, highest


def _shelf(trace: Trace, offsets: Metres, levels: Metres) -> int | None:
    """Level ground at the line above a slope: a dike that leans on a bank has no top of its own."""
    if abs(offsets[levels.argmax()]) <= _SHELF_WITHIN_M:
        return None
    with np.errstate(invalid="ignore"):
        rises = np.abs(levels[_SHELF_SAMPLES:] - levels[:-_SHELF_SAMPLES])
    middles = np.flatnonzero(rises < _SHELF_RISE_M) + _SHELF_SAMPLES // 2
    middles = middles[(np.abs(offsets[middles]) <= _SHELF_WITHIN_M) & (levels[middles] > -np.inf)]
    if not len(middles):
        return None
    at = int(middles[levels[middles].argmax()])
    return at if _falls(trace, offsets.item(at), levels.item(at))[0] > _LEAST_SHELF_FALL_M else None


def _falls(trace: Trace, offset: float, level: float) -> tuple[float, float]:
    """How far the ground falls waterward and landward, before it rises above this level."""

    def fall(levels: Metres) -> float:
        higher = np.flatnonzero(levels > level + 2 * _SADDLE_M)
        return level - float(levels[: higher[0] if len(higher) else None].min(initial=level))

    return (
        fall(trace.levels[trace.between(offset - _FALL_WITHIN_M, offset)][::-1]),
        fall(trace.levels[trace.between(offset, offset + _FALL_WITHIN_M)]),
    )
