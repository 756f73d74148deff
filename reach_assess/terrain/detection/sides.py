"""One side of a dike: its crest line, its berms and its toe."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from math import log
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.descents import (
    LOWEST_FACE_M,
    OUT_OF_THE_QUESTION,
    Descent,
    Slope,
    find_descents,
)
from reach_assess.terrain.detection.faces import Face, sharpened
from reach_assess.terrain.detection.trace import HIDING_GAP_M, Trace
from reach_assess.terrain.ground.lines import as_line
from reach_assess.terrain.ground.source import runs_of
from reach_assess.terrain.model import PointKind, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

_OTHER_HILL_M = 1.5
"""The search ends at ground that is this much higher than the crest."""
_LEAST_BANK_HEIGHT_M = 4.0
"""Down to this far below the crest a slope is the dike's, however high the land behind is."""
_NARROWEST_BERM_M = 1.5
_DITCH_M = 0.2
_COST_OF_NO_SLOPE = 1.5
_APRON_GRADIENT, _WIDEST_APRON_M = 1 / 20, 7.0
_HOLLOW_SAMPLES, _LAND_SAMPLES = 28, 60
_HOLLOW_SHARE, _SPOIL_BANK_M = 1 / 3, 0.75
_LEVEL_LAND_GRADIENT = 1 / 30
_SHALLOWEST_VALLEY_M, _VALLEY_SHARE_OF_HEIGHT, _VALLEY_RIM_SHARE = 0.5, 0.25, 0.35


class Facing(NamedTuple):
    """What tells the two sides apart."""

    name: str
    sign: int
    crest: PointKind
    berm_start: PointKind
    berm_edge: PointKind
    toe: PointKind


OUTER = Facing(
    "outer", -1, PointKind.OUTER_CREST, PointKind.OUTER_BERM_START, PointKind.OUTER_BERM_EDGE,
    PointKind.OUTER_TOE,
)  # fmt: skip
INNER = Facing(
    "inner", 1, PointKind.INNER_CREST, PointKind.INNER_BERM_START, PointKind.INNER_BERM_EDGE,
    PointKind.INNER_TOE,
)  # fmt: skip


class Berm(NamedTuple):
    start: ProfilePoint
    edge: ProfilePoint

    @property
    def width(self) -> float:
        return abs(self.edge.offset - self.start.offset)


@dataclass(frozen=True)
class Side:
    crest: ProfilePoint
    toe: ProfilePoint
    berms: tuple[Berm, ...] = ()
    hidden: bool = False
    """A gap hides the toe, or much of the slope."""
    cut_off: bool = False
    """The terrain ends before the slope does."""
    on_bank: bool = False
    """The slope runs on, into a channel or out of the search, so that the toe is no corner."""

    @property
    def width(self) -> float:
        return abs(self.toe.offset - self.crest.offset)

    @property
    def face_slope(self) -> float:
        """Cotangent of the faces, without the berms between them."""
        width = self.width - sum(berm.width for berm in self.berms)
        height = self.crest.level - self.toe.level
        height -= sum(berm.start.level - berm.edge.level for berm in self.berms)
        return width / height if height > 0 and width > 0 else float("inf")

    @property
    def points(self) -> tuple[ProfilePoint, ...]:
        """Of several berms only the widest is mapped, so that each kind occurs once."""
        return (self.crest, *max(self.berms, key=lambda berm: berm.width, default=()), self.toe)


def find_sides(
    trace: Trace, smooth: Metres, peak: float, facing: Facing, rules: SurveyRules
) -> list[tuple[float, Side | None]]:
    """The readings of one side with their costs, the cheapest first. None is no slope at all.

    The walk goes down from the peak over `smooth`: the levels with their ditches filled.
    """
    part = trace.between(*sorted((peak, facing.sign * float("inf"))))
    distances = (trace.offsets[part][:: facing.sign] - peak) * facing.sign
    levels = as_line(smooth[part][:: facing.sign])
    if len(higher := np.flatnonzero(levels > levels[0] + _OTHER_HILL_M)):
        distances, levels = distances[: higher[0]], levels[: higher[0]]
    top = trace.level_at(peak)
    land = min(float(smooth[trace.offsets.searchsorted(peak) :].min()), top - _LEAST_BANK_HEIGHT_M)
    floor = land - rules.min_channel_depth if facing is OUTER else -np.inf
    unfilled = trace.levels[part][:: facing.sign][: len(levels)]
    goes_on = facing is OUTER and peak - distances[-1] < 1 - rules.outer_search
    found = []
    for cost, ground in _with_and_without_valley(levels, unfilled, top, max(smooth.min(), land)):
        slope = Slope(distances, ground, facing is OUTER, land, floor, bool(goes_on))
        found += [(cost + each.cost, each, slope) for each in find_descents(slope)]
    if any(each.faces for _, each, _ in found):
        found = [(cost + _COST_OF_NO_SLOPE * (not d.faces), d, s) for cost, d, s in found]
    found.sort(key=lambda each: each[0])
    return [
        (cost, _side(trace, slope, descent, peak, facing) if descent.faces else None)
        for cost, descent, slope in found
        if cost < found[0][0] + OUT_OF_THE_QUESTION
    ]


def _with_and_without_valley(
    filled: Metres, unfilled: Metres, top: float, base: float
) -> list[tuple[float, Metres]]:
    """A hollow whose rims are about as high as the crest is no ditch at the toe. It is a gutter
    in a wide crest if it is shallow, and otherwise lies between the dike and other high ground."""
    depths = filled - unfilled
    if depths.max() <= _SHALLOWEST_VALLEY_M:
        return [(0.0, filled)]
    high = filled > top - _VALLEY_RIM_SHARE * np.minimum(top - unfilled, top - base)
    if not (deep := np.flatnonzero(high & (depths > _SHALLOWEST_VALLEY_M))).size:
        return [(0.0, filled)]
    firsts, lasts = runs_of(depths > 0)
    run = firsts.searchsorted(deep[0], "right") - 1
    hollow = slice(firsts[run], lasts[run] + 1)
    share = depths[hollow].max() / max(top - base, _SHALLOWEST_VALLEY_M)
    odds = 3 * log(share / _VALLEY_SHARE_OF_HEIGHT)
    opened = filled.copy()
    opened[hollow] = unfilled[hollow]
    return [(max(odds, 0.0), filled), (max(-odds, 0.0), opened)]


def _side(trace: Trace, slope: Slope, descent: Descent, peak: float, facing: Facing) -> Side:
    distances, levels, faces = slope.distances, slope.levels, descent.faces
    if facing is INNER:
        faces = _without_mounds(faces, trace, peak)
    corners = {}
    for face in faces if trace.blur else ():
        sharp = sharpened(face, distances, levels, trace.blur)
        corners.update({face.top: sharp.top, face.foot: sharp.foot})

    def point(kind: PointKind, distance: float) -> ProfilePoint:
        """A corner keeps the level of the flat ground beside it."""
        level = trace.level_at(peak + facing.sign * distance)
        return ProfilePoint(
            kind, peak + facing.sign * float(corners.get(distance, distance)), level
        )

    berms = tuple(
        Berm(point(facing.berm_start, upper.foot), point(facing.berm_edge, lower.top))
        for upper, lower in pairwise(faces)
        if lower.top - upper.foot >= _NARROWEST_BERM_M
    )
    crest, foot = point(facing.crest, faces[0].top), faces[-1].foot
    if descent.ends_on_bank:
        ashore = distances[(distances > faces[-1].top) & (levels <= slope.land_level)][0]
        side = Side(crest, point(facing.toe, ashore), berms, on_bank=True)
        return _ended_at_waterline(trace, side, facing)
    if facing is INNER:
        foot = _middle_of_apron(slope, foot, trace, peak)
        foot = _foot_before_a_mound(slope, foot, trace, peak)
    side = _allowing_for_gaps(trace, Side(crest, point(facing.toe, foot), berms), facing)
    if slope.runs_out(faces[-1]):
        return replace(side, on_bank=True)
    # An outer slope often ends where the lidar meets the water, and that serves as its toe.
    cut_off = facing is INNER and distances[-1] - faces[-1].foot < 1
    return replace(side, cut_off=True) if cut_off else side


def with_given(
    side: Side | None, facing: Facing, given: Mapping[PointKind, ProfilePoint]
) -> Side | None:
    """The side with the user's points in place of the detected ones."""
    crest = given.get(facing.crest, side.crest if side else None)
    toe = given.get(facing.toe, side.toe if side else None)
    if crest is None or toe is None:
        return None
    berms = side.berms if side else ()
    if facing.berm_start in given or facing.berm_edge in given:
        known = {point.kind: point for point in (side.points if side else ())} | dict(given)
        if facing.berm_start in known and facing.berm_edge in known:
            berms = (Berm(known[facing.berm_start], known[facing.berm_edge]),)
    berms = tuple(
        berm
        for berm in berms
        if all(facing.sign * (b.offset - a.offset) > 0 for a, b in pairwise((crest, *berm, toe)))
    )
    if side is None or facing.toe in given:
        return Side(crest, toe, berms)
    return replace(side, crest=crest, berms=berms)


def _middle_of_apron(slope: Slope, foot: float, trace: Trace, peak: float) -> float:
    """An inner slope often ends in a short, gentle apron with a step at its edge, and has no one
    corner. The toe is then halfway. A longer run, or one that fades out, is the fall of the land,
    and one that ends in a ditch is that ditch's bank."""
    distances, levels = slope.distances, slope.levels
    part = slice(*distances.searchsorted([foot, foot + _WIDEST_APRON_M]))
    last = part.start + int((levels[part] + _APRON_GRADIENT * distances[part]).argmin())
    end = distances.item(last)
    if last == part.stop - 1 or end - foot <= trace.blur:
        return foot
    places = (foot, (foot + end) / 2, end, end + 1, end + _WIDEST_APRON_M)
    top, middle, edge, beside, beyond = np.interp(places, distances, levels).tolist()
    is_apron = (
        top - middle <= middle - edge
        and edge - beyond <= _LEVEL_LAND_GRADIENT * _WIDEST_APRON_M
        and beside - trace.level_at(peak + end + 1) < _DITCH_M
    )
    return (foot + end) / 2 if is_apron else foot


def _without_mounds(faces: tuple[Face, ...], trace: Trace, peak: float) -> tuple[Face, ...]:
    """What is parted from the dike by a hollow that goes most of the way down is no berm."""
    land = faces[-1].foot_level
    for count, (upper, lower) in enumerate(pairwise(faces), start=1):
        bottom = trace.levels[trace.between(peak + upper.foot, peak + lower.top)].min(
            initial=np.inf
        )
        if bottom - land < _HOLLOW_SHARE * (upper.foot_level - land):
            return faces[:count]
    return faces


def _foot_before_a_mound(slope: Slope, foot: float, trace: Trace, peak: float) -> float:
    """Between the dike and a mound lies no ditch, but the land. Filled to the mound's top, it
    ends the slope too soon: the toe is where the slope comes down to the land beyond the mound."""
    first = int(slope.distances.searchsorted(foot))
    start = int(trace.offsets.searchsorted(peak)) + first
    filled = slope.levels[first : first + _HOLLOW_SAMPLES]
    ground = trace.levels[start : start + len(filled)]
    if len(ground) < 3 or filled[2] - ground[2] < _DITCH_M / 2:
        return foot
    rim = 2 + int((filled[2:] <= ground[2:]).argmax())
    land = float(np.median(trace.levels[start + rim : start + rim + _LAND_SAMPLES]))
    bottom = float(ground[:rim].min())
    # The far rim of a real ditch often stands a little above the land.
    least = _SPOIL_BANK_M if abs(land - bottom) > LOWEST_FACE_M else LOWEST_FACE_M
    if filled[2] - max(land, bottom) < least:
        return foot
    return slope.distances.item(first + int((ground <= max(land, bottom) + _DITCH_M / 2).argmax()))


def _ended_at_waterline(trace: Trace, side: Side, facing: Facing) -> Side:
    top = (side.berms[-1].edge if side.berms else side.crest).offset
    shores = [hole.end for hole in trace.holes if side.toe.offset < hole.end < top]
    return replace(side, toe=trace.point(facing.toe, min(shores))) if shores else side


def _allowing_for_gaps(trace: Trace, side: Side, facing: Facing) -> Side:
    """A straight line over a gap shows no toe. Carry the seen slope on into the gap instead."""
    for gap in trace.gaps:
        if gap.width < HIDING_GAP_M or not gap.start - 1 <= side.toe.offset <= gap.end + 1:
            continue
        near, far = (trace.point(facing.toe, offset) for offset in gap[:: facing.sign])
        # On the water side the far rim may be the bed, which is no level for a toe.
        level = min(side.toe.level, far.level) if facing is INNER else side.toe.level
        if near.level - level <= LOWEST_FACE_M:
            continue
        if facing.sign * (near.offset - side.crest.offset) <= 0:
            return replace(side, hidden=True)
        berms = tuple(b for b in side.berms if facing.sign * (near.offset - b.edge.offset) > 0)
        run = min((near.level - level) * Side(side.crest, near, berms).face_slope, gap.width)
        toe = ProfilePoint(facing.toe, near.offset + facing.sign * run, level)
        return Side(side.crest, toe, berms, hidden=True)
    unseen = trace.unseen_length(*sorted((side.crest.offset, side.toe.offset)))
    return replace(side, hidden=True) if unseen > side.width / 2 else side
