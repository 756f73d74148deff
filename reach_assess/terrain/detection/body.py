"""The ways to read the dike on one ground line, without looking at its neighbours."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.descents import OUT_OF_THE_QUESTION
from reach_assess.terrain.detection.ridges import Ridge, find_ridges
from reach_assess.terrain.detection.sides import INNER, OUTER, Facing, Side, find_sides, with_given
from reach_assess.terrain.detection.trace import (
    HIDING_GAP_M,
    Trace,
    without_drawn_walls,
    without_hollows,
)
from reach_assess.terrain.ground.source import SAMPLE_STEP_M
from reach_assess.terrain.model import PointKind, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

NEAR_THE_LINE_M = 9.0
"""A crest that lies further from the line may belong to something else than the dike."""
_WIDEST_DITCH_M = 12.0
"""Ditches are filled first, so that a slope which runs into one ends at the level of the land."""
_NOMINAL_CREST_M = 5.0
_COST_OF_NO_WALL = 0.1
_MOST_READINGS, _MOST_SIDES = 12, 4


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


class ScoredBody(NamedTuple):
    cost: float
    """Minus the log of its odds against the likeliest reading of the profile."""
    body: Body


def find_readings(
    trace: Trace, rules: SurveyRules, given: Mapping[PointKind, ProfilePoint]
) -> tuple[ScoredBody, ...]:
    """The cheapest first. None where there is no ground near the line."""
    readings = _readings_on(trace, rules, given)
    if not readings or OUTER.crest in given or INNER.crest in given:
        return readings
    # A thin wall in a surveyed line is likely meant, but it may be a hedge or a parapet.
    best = readings[0].body
    if best.outer and best.inner:
        bare = without_drawn_walls(trace, best.outer.crest.offset, best.inner.crest.offset)
        for cost, body in _readings_on(bare, rules, given)[:1] if bare else ():
            without = ScoredBody(cost + _COST_OF_NO_WALL, body)
            readings = tuple(sorted([*readings, without], key=lambda reading: reading.cost))
    return readings


def _readings_on(
    trace: Trace, rules: SurveyRules, given: Mapping[PointKind, ProfilePoint]
) -> tuple[ScoredBody, ...]:
    ridges = find_ridges(trace, _crest_window(rules, given), rules.crest_search)
    if not ridges:
        return ()
    if OUTER.crest in given and INNER.crest in given:
        ridges = [max(ridges, key=lambda ridge: ridge.levels.max())]
    elif point := given.get(OUTER.crest) or given.get(INNER.crest):
        ridges = [min(ridges, key=lambda ridge: abs(ridge.offsets - point.offset).min())]
    smooth = without_hollows(trace.levels, _WIDEST_DITCH_M)
    least = min(ridge.cost for ridge in ridges)
    costs: dict[Body, float] = {}
    for ridge in ridges:
        if ridge.cost < least + OUT_OF_THE_QUESTION:
            for cost, body in _readings_of(ridge, trace, smooth, rules, given):
                costs[body] = min(cost - least, costs.get(body, cost - least))
    readings = sorted(map(ScoredBody, costs.values(), costs), key=lambda reading: reading.cost)
    return tuple(readings[:_MOST_READINGS])


def find_body(
    trace: Trace, rules: SurveyRules, given: Mapping[PointKind, ProfilePoint]
) -> Body | None:
    """The likeliest reading by the profile alone."""
    return next((reading.body for reading in find_readings(trace, rules, given)), None)


def _readings_of(
    ridge: Ridge,
    trace: Trace,
    smooth: Metres,
    rules: SurveyRules,
    given: Mapping[PointKind, ProfilePoint],
) -> Iterator[ScoredBody]:
    sides = (
        _fitting(find_sides(trace, smooth, ridge.peak, facing, rules), facing, given)
        for facing in (OUTER, INNER)
    )
    for (outer_cost, outer), (inner_cost, inner) in product(*sides):
        start, end = _crest_span(ridge.peak, outer, inner)
        on_crest = ridge.levels[(ridge.offsets >= start) & (ridge.offsets <= end)]
        level = float(on_crest.max()) if len(on_crest) else trace.level_at(ridge.peak)
        body = Body(level, outer, inner, _is_crest_hidden(trace, start, end))
        yield ScoredBody(ridge.cost + outer_cost + inner_cost, body)


def _fitting(
    sides: list[tuple[float, Side | None]], facing: Facing, given: Mapping[PointKind, ProfilePoint]
) -> list[tuple[float, Side | None]]:
    """Of the readings that agree best with the user's points, with those points put in."""
    for kind in (facing.toe, facing.crest):
        if kind in given and any(side for _, side in sides):
            misses = [
                abs((side.toe if kind == facing.toe else side.crest).offset - given[kind].offset)
                if side
                else float("inf")
                for _, side in sides
            ]
            sides = [
                each for each, miss in zip(sides, misses, strict=True) if miss <= min(misses) + 1
            ]
    return [
        (cost - sides[0][0], with_given(side, facing, given)) for cost, side in sides[:_MOST_SIDES]
    ]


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
