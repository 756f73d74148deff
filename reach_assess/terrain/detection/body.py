"""Finds the dike on one ground line, without looking at its neighbours."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.sides import INNER, OUTER, Facing, Side, find_side, with_given
from reach_assess.terrain.detection.trace import HIDING_GAP_M, Trace, held_levels, without_hollows
from reach_assess.terrain.ground.source import SAMPLE_STEP_M
from reach_assess.terrain.model import PointKind, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

NEAR_THE_LINE_M = 9.0
"""A crest that lies further from the line may belong to something else than the dike."""
_WIDEST_DITCH_M = 12.0
"""Ditches are filled first, so that a slope which runs into one ends at the level of the land."""
_PULL_OF_THE_LINE = 1 / 8
"""A ridge beside the one under the line must be this much higher, per metre, to be the dike."""
_SADDLE_M = 0.25
_NOMINAL_CREST_M = 5.0
_LEAST_BANK_HEIGHT_M = 4.0
"""Down to this far below the crest a slope is the dike's, however high the land behind is."""


@dataclass(frozen=True)
class Body:
    crest_level: float
    """The highest ground that was seen on the crest."""
    outer: Side | None
    inner: Side | None
    crest_hidden: bool = False

    def side(self, facing: Facing) -> Side | None:
        return self.outer if facing is OUTER else self.inner

    @property
    def points(self) -> tuple[ProfilePoint, ...]:
        return tuple(point for side in (self.outer, self.inner) if side for point in side.points)


def find_body(
    trace: Trace, rules: SurveyRules, given: Mapping[PointKind, ProfilePoint]
) -> Body | None:
    """The dike nearest to the line, or None where there is no ground near the line."""
    window = _crest_window(rules, given)
    part = trace.between(*window)
    offsets, seen = trace.offsets[part], held_levels(trace.levels)[part]
    for gap in trace.gaps:
        if gap.width >= HIDING_GAP_M:
            seen[(offsets > gap.start) & (offsets < gap.end)] = -np.inf
    if not np.isfinite(seen).any():
        return None
    ridge, peak = _ridge(offsets, seen)
    smooth = without_hollows(trace.levels, _WIDEST_DITCH_M)
    land_level = float(smooth[trace.offsets.searchsorted(peak) :].min())
    bank_level = min(land_level, trace.level_at(peak) - _LEAST_BANK_HEIGHT_M)
    floors = (bank_level - rules.min_channel_depth, -np.inf)
    outer, inner = (
        with_given(find_side(trace, smooth, peak, facing, bank_level, floor), facing, given)
        for facing, floor in zip((OUTER, INNER), floors, strict=True)
    )
    start, end = _crest_span(peak, outer, inner)
    on_crest = seen[ridge][(offsets[ridge] >= start) & (offsets[ridge] <= end)]
    level = float(on_crest.max()) if len(on_crest) else trace.level_at(peak)
    return Body(level, outer, inner, _is_crest_hidden(trace, start, end))


def _crest_window(
    rules: SurveyRules, given: Mapping[PointKind, ProfilePoint]
) -> tuple[float, float]:
    start, end = -rules.crest_search, rules.crest_search
    if point := given.get(PointKind.OUTER_TOE):
        start = max(start, point.offset)
    if point := given.get(PointKind.INNER_TOE):
        end = min(end, point.offset)
    outer, inner = given.get(PointKind.OUTER_CREST), given.get(PointKind.INNER_CREST)
    if outer:
        start, end = outer.offset, max(end, outer.offset + _NOMINAL_CREST_M)
    if inner:
        start = start if outer else min(start, inner.offset - _NOMINAL_CREST_M)
        end = inner.offset
    return start - SAMPLE_STEP_M / 2, end + SAMPLE_STEP_M / 2


def _ridge(offsets: Metres, levels: Metres) -> tuple[slice, float]:
    """The ridge that the line lies on or beside, and the offset of its top."""
    start = int((levels - _PULL_OF_THE_LINE * np.abs(offsets)).argmax())
    saddles = np.flatnonzero(levels < levels[start] - _SADDLE_M)
    after = saddles.searchsorted(start)
    first = saddles[after - 1] + 1 if after else 0
    last = saddles[after] if after < len(saddles) else len(levels)
    top = first + int(levels[first:last].argmax())
    return slice(first, last), float(offsets[top if levels[top] > levels[start] else start])


def _crest_span(peak: float, outer: Side | None, inner: Side | None) -> tuple[float, float]:
    """Without a second slope, the ground that rises further off is not counted as crest."""
    if outer and inner:
        return outer.crest.offset, inner.crest.offset
    if outer:
        return outer.crest.offset, max(outer.crest.offset, 0) + _NOMINAL_CREST_M
    if inner:
        return min(inner.crest.offset, 0) - _NOMINAL_CREST_M, inner.crest.offset
    return min(peak, 0), max(peak, 0)


def _is_crest_hidden(trace: Trace, start: float, end: float) -> bool:
    """Whether too little of the crest was seen to know that the dike is no higher."""
    if start - trace.offsets[0] < 1 or trace.offsets[-1] - end < 1:
        return end - start < 1 or not trace.holds(0)
    wide = [gap for gap in trace.gaps if gap.width >= HIDING_GAP_M]
    if max(start, -end) > NEAR_THE_LINE_M and any(gap.start < 0 < gap.end for gap in wide):
        return True
    if not any(gap.start <= end + 1 and gap.end >= start - 1 for gap in wide):
        return False
    return end - start - trace.unseen_length(start, end) < 2
