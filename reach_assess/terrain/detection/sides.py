"""One side of a dike: its crest line, its berms and its toe."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.faces import Face, find_faces, sharpened
from reach_assess.terrain.detection.trace import HIDING_GAP_M, Trace
from reach_assess.terrain.model import PointKind, ProfilePoint

_FACE_GRADIENTS = (1 / 9, 1 / 18, 1 / 36)
"""Ground that is steeper than this is a face. The flatter ones are tried if none is found."""
_SHARE_OF_MAIN_GRADIENT = 0.4
_NOISE_M = 0.1
_LOWEST_FACE_M = 0.3
_KERB_SHARE = 0.12
"""A first face with less than this share of the tallest one's height is part of the crest."""
_OTHER_HILL_M = 1.5
"""The search ends at ground that is this much higher than the crest."""
_NARROWEST_BERM_M = 1.5
_BERM_WIDTH_PER_HEIGHT = 15.0
_FULL_BERM_M = 8.0
"""Below a narrower berm, a lower face is enough."""
_FAR_BANK_WITHIN_M = 60.0
_APRON_GRADIENT, _WIDEST_APRON_M = 1 / 20, 7.0
_LEVEL_LAND_GRADIENT = 1 / 30
_MOST_OF_THE_FALL, _FALL_WITHIN_M = 0.4, 25.0


class Facing(NamedTuple):
    """What tells the two sides apart."""

    name: str
    sign: int
    crest: PointKind
    berm_start: PointKind
    berm_edge: PointKind
    toe: PointKind
    berm_share: float
    """The least height of a face below a berm, as a share of the height above it. A low step
    on the water side is the bank of the foreland, and on the land side the edge of a berm."""
    widest_berm: float
    """Metres. Level ground that is wider is foreland or hinterland."""


OUTER = Facing(
    "outer", -1, PointKind.OUTER_CREST, PointKind.OUTER_BERM_START, PointKind.OUTER_BERM_EDGE,
    PointKind.OUTER_TOE, berm_share=0.5, widest_berm=15,
)  # fmt: skip
INNER = Facing(
    "inner", 1, PointKind.INNER_CREST, PointKind.INNER_BERM_START, PointKind.INNER_BERM_EDGE,
    PointKind.INNER_TOE, berm_share=0.3, widest_berm=40,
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


def find_side(
    trace: Trace, smooth: Metres, peak: float, facing: Facing, bank_level: float, floor: float
) -> Side | None:
    """Walk down from the peak, over `smooth`: the levels with their ditches filled.

    A face that goes on below `floor` is the bank of a channel. The dike ends above it, at the
    waterline or else at `bank_level`.
    """
    part = trace.between(*sorted((peak, facing.sign * float("inf"))))
    distances = (trace.offsets[part][:: facing.sign] - peak) * facing.sign
    levels = smooth[part][:: facing.sign]
    if len(higher := np.flatnonzero(levels > levels[0] + _OTHER_HILL_M)):
        distances, levels = distances[: higher[0]], levels[: higher[0]]
    faces = _dike_faces(distances, levels, facing, floor)
    if not faces:
        return None

    corners = {}
    for face in faces:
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
    foot = faces[-1].foot
    if facing is INNER:
        foot = _middle_of_apron(distances, levels, foot, trace.blur)
    side = Side(point(facing.crest, faces[0].top), point(facing.toe, foot), berms)
    if faces[-1].foot_level < floor:
        ashore = distances[(distances > faces[-1].top) & (levels <= bank_level)][0]
        return _ended_at_waterline(trace, replace(side, toe=point(facing.toe, ashore)), facing)
    # An outer slope often ends where the lidar meets the water, and that serves as its toe.
    cut_off = facing is INNER and distances[-1] - faces[-1].foot < 1
    return replace(_allowing_for_gaps(trace, side, facing), cut_off=bool(cut_off))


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


def _dike_faces(distances: Metres, levels: Metres, facing: Facing, floor: float) -> list[Face]:
    """Steep faces if they make up much of the fall near the crest, and otherwise gentler ones."""
    best: list[Face] = []
    for gradient in _FACE_GRADIENTS:
        faces = _joined_faces(distances, levels, gradient, facing, floor)
        if not faces:
            continue
        tallest = max(faces, key=lambda face: face.height)
        fitting = _SHARE_OF_MAIN_GRADIENT * tallest.height / max(tallest.width, _NOISE_M)
        if fitting < 0.8 * gradient:
            faces = _joined_faces(distances, levels, fitting, facing, floor) or faces
        if _height(best) < _MOST_OF_THE_FALL * _height(faces):
            best = faces
        fall = levels[0] - levels[: distances.searchsorted(best[0].top + _FALL_WITHIN_M)].min()
        if _height(best) >= _MOST_OF_THE_FALL * fall:
            break
    return best


def _height(faces: list[Face]) -> float:
    return faces[0].top_level - faces[-1].foot_level if faces else 0.0


def _joined_faces(
    distances: Metres, levels: Metres, gradient: float, facing: Facing, floor: float
) -> list[Face]:
    """The face below the crest, and those that hang from it by a berm."""
    faces = [
        face
        for face in find_faces(distances, levels, gradient, _NOISE_M)
        if face.height >= _LOWEST_FACE_M
    ]
    tallest = max((face.top_level - max(face.foot_level, floor) for face in faces), default=0)
    while faces and faces[0].height < _KERB_SHARE * tallest:
        del faces[0]
    # Ground that has sunk this far before its first face is a gentle slope, and not a crest.
    if not faces or levels[0] - faces[0].top_level > max(faces[0].height, 2 * _LOWEST_FACE_M):
        return []
    count = 1
    for index, face in enumerate(faces[1:], start=1):
        above = faces[count - 1]
        berm_width, gain = face.top - above.foot, above.foot_level - face.foot_level
        if berm_width > facing.widest_berm or face.foot_level < floor:
            break
        needed = facing.berm_share * (faces[0].top_level - above.foot_level)
        needed *= min(berm_width / _FULL_BERM_M, 1)
        if min(gain, face.height) >= max(
            needed, berm_width / _BERM_WIDTH_PER_HEIGHT
        ) and not _has_far_bank(distances, levels, face):
            count = index + 1
    return faces[:count]


def _middle_of_apron(distances: Metres, levels: Metres, foot: float, blur: float) -> float:
    """An inner slope often runs out in a short, gentle apron, and has no one corner. The toe is
    then halfway. A longer run is the fall of the land, and no part of the dike."""
    part = slice(*distances.searchsorted([foot, foot + _WIDEST_APRON_M]))
    end = part.start + int((levels[part] + _APRON_GRADIENT * distances[part]).argmin())
    fall_beyond = levels[end] - np.interp(distances[end] + _WIDEST_APRON_M, distances, levels)
    if end == part.stop - 1 or fall_beyond > _LEVEL_LAND_GRADIENT * _WIDEST_APRON_M:
        return foot
    return foot if distances[end] - foot <= blur else (foot + distances.item(end)) / 2


def _has_far_bank(distances: Metres, levels: Metres, face: Face) -> bool:
    """Whether the face leads into a watercourse, and not down to the land."""
    beyond = slice(*distances.searchsorted([face.foot, face.foot + _FAR_BANK_WITHIN_M]))
    return bool(levels[beyond].max() > face.foot_level + 0.6 * face.height)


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
        if near.level - level <= _LOWEST_FACE_M:
            continue
        if facing.sign * (near.offset - side.crest.offset) <= 0:
            return replace(side, hidden=True)
        berms = tuple(b for b in side.berms if facing.sign * (near.offset - b.edge.offset) > 0)
        run = min((near.level - level) * Side(side.crest, near, berms).face_slope, gap.width)
        toe = ProfilePoint(facing.toe, near.offset + facing.sign * run, level)
        return Side(side.crest, toe, berms, hidden=True)
    unseen = trace.unseen_length(*sorted((side.crest.offset, side.toe.offset)))
    return replace(side, hidden=unseen > side.width / 2)
