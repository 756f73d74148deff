"""Uses the profiles on either hand to tell a house, a ramp or a bridge from the dike.

Borrowing only ever narrows a side or lowers a crest that was seen. A low crest is left as it is.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from reach_assess.terrain.detection.body import Body
from reach_assess.terrain.detection.sides import INNER, OUTER, Berm, Facing, Side
from reach_assess.terrain.detection.trace import Trace
from reach_assess.terrain.model import ProfilePoint
from reach_assess.terrain.quality import Doubt, Quality

Neighbours: TypeAlias = tuple[Sequence[Body], Sequence[Body]]
"""The dikes on the neighbouring profiles in the two directions, nearest first."""

_RAMP_WIDENING_M = 5.0
_SHOULDER_M = 3.0
_LOWER_TOE_M = 1.0
_HUMP_M = 0.75
_MOST = 2 / 3


def reconcile(body: Body, trace: Trace, neighbours: Neighbours) -> tuple[Body, list[Doubt]]:
    doubts = []
    sides = []
    for facing in (OUTER, INNER):
        side, reason = _reconciled_side(body.side(facing), facing, neighbours, body.crest_level)
        sides.append(side)
        if reason:
            doubts.append(Doubt(Quality.STRUCTURE, reason))
    outer, inner = sides
    if outer and inner and outer.crest.offset > inner.crest.offset:
        return body, []
    body = replace(body, outer=outer, inner=inner)
    levels = [[each.crest_level for each in row if _is_whole(each)] for row in neighbours]
    if not all(levels):
        return body, doubts
    lower = min(row[0] for row in levels)
    if body.crest_hidden and _stands_on_land(body, trace):
        reason = "The crest is hidden; its level is that of the lower neighbour."
        body = replace(body, crest_level=lower, crest_hidden=False)
        doubts.append(Doubt(Quality.STRUCTURE, reason))
    elif body.crest_level > max(row[0] for row in levels) + _HUMP_M:
        reason = "Something stands on the crest; its level is that of the lower neighbour."
        body = replace(body, crest_level=lower)
        doubts.append(Doubt(Quality.STRUCTURE, reason))
    return body, doubts


def _reconciled_side(
    own: Side | None, facing: Facing, neighbours: Neighbours, crest_level: float
) -> tuple[Side | None, str]:
    if own and own.toe.origin == "user":
        return own, ""
    donors = [_typical_side(row, facing) for row in neighbours]
    found = [side for side in donors if side]
    if not found:
        return own, ""
    narrowest = min(found, key=lambda side: _narrowness(side, facing))
    if own and own.cut_off and _is_mostly_seen(own, narrowest):
        # The toe goes no further than the slope was seen to reach.
        level = min(own.toe.level, narrowest.toe.level)
        toe = max(own.toe, narrowest.toe, key=lambda point: facing.sign * point.offset)
        own = Side(own.crest, replace(toe, level=level, origin="neighbours"), own.berms)
        if not (len(found) == 2 and _is_ramp(own, found, facing)):
            return own, f"The {facing.name} toe is hidden, and its level is a neighbour's."
    if own is None or own.hidden or own.cut_off:
        if own and own.hidden and _narrowness(own, facing) < _narrowness(narrowest, facing):
            return own, ""
        reason = f"The {facing.name} slope is hidden, and is taken from a neighbour."
        return _borrowed(narrowest, own, crest_level), reason
    if len(found) == 2 and _is_ramp(own, found, facing):
        reason = f"A ramp or yard widens the {facing.name} side, which is taken from a neighbour."
        typical = _typical_side([*neighbours[0], *neighbours[1]], facing)
        donor = min(own, typical or narrowest, key=lambda side: _narrowness(side, facing))
        if donor is not own:
            return _borrowed(donor, own, crest_level), reason
    return own, ""


def _typical_side(row: Sequence[Body], facing: Facing) -> Side | None:
    """The middle one by width, since the next profile may cross the same ramp."""
    sides = [
        side
        for body in row
        if (side := body.side(facing)) and not (side.hidden or side.cut_off or body.crest_hidden)
    ]
    sides.sort(key=lambda side: _narrowness(side, facing))
    return sides[(len(sides) - 1) // 2] if sides else None


def _narrowness(side: Side, facing: Facing) -> tuple[float, ...]:
    return facing.sign * side.toe.offset, side.toe.level, facing.sign * side.crest.offset


def _is_mostly_seen(own: Side, donor: Side) -> bool:
    return own.crest.level - own.toe.level >= _MOST * (own.crest.level - donor.toe.level)


def _is_ramp(own: Side, donors: Sequence[Side], facing: Facing) -> bool:
    """Fill against the dike. A slope that is longer because the land is lower is real."""
    return own.toe.level > min(donor.toe.level for donor in donors) - _LOWER_TOE_M and all(
        facing.sign * (own.toe.offset - donor.toe.offset) > _RAMP_WIDENING_M
        or facing.sign * (own.crest.offset - donor.crest.offset) > _SHOULDER_M
        for donor in donors
    )


def _borrowed(donor: Side, own: Side | None, crest_level: float) -> Side:
    def moved(point: ProfilePoint) -> ProfilePoint:
        return replace(point, origin="neighbours")

    crest = own.crest if own and own.crest.origin == "user" else moved(donor.crest)
    berms = tuple(Berm(*map(moved, berm)) for berm in donor.berms if berm.start.level < crest_level)
    return Side(crest, moved(donor.toe), berms)


def _is_whole(body: Body) -> bool:
    return not body.crest_hidden and bool(body.outer or body.inner)


def _stands_on_land(body: Body, trace: Trace) -> bool:
    """A hole from toe to toe may be an opening in the dike, and is never covered up."""
    if body.outer is None or body.inner is None:
        return False
    start, end = body.outer.toe.offset, body.inner.toe.offset
    seen = min(end, trace.offsets[-1]) - max(start, trace.offsets[0])
    rises = body.crest_level > max(body.outer.toe.level, body.inner.toe.level)
    return rises and bool(seen - trace.unseen_length(start, end) > (end - start) / 4)
