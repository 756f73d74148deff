"""The ways in which falling ground can be read as one side of a dike, each with a cost.

A side is a run of faces. What is in doubt is where it starts (a kerb, or the first face), whether
the level ground below a face is a berm or the land, and whether a face is a channel's bank. Each
of those has log odds that change gradually with the ground, so that no metre decides alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log
from typing import NamedTuple

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.faces import Face, find_faces

OUT_OF_THE_QUESTION = 2.5
"""A reading that costs this much more than the best is dropped, whatever the neighbours show."""
LOWEST_FACE_M = 0.3

_FACE_GRADIENTS = (1 / 9, 1 / 18, 1 / 36)
"""Ground that is steeper than this is a face. The flatter ones are tried if little is found."""
_SHARE_OF_MAIN_GRADIENT = 0.4
_STEEPEST_BERM, _BERM_SHARE_OF_GRADIENT = 1 / 6, 0.6
_LOWEST_TAIL_M = 1.0
_NOISE_M = 0.1
_KERB_SHARE, _HIGHEST_KERB_M = 0.12, 0.5
_MOST_OF_THE_FALL, _ENOUGH_OF_THE_FALL, _FALL_WITHIN_M = 0.4, 0.55, 25.0
_FAR_BANK_WITHIN_M = 60.0
_UNSEEN_FALL_M = 2.0
_TALLEST_SLOPE_M = 5.5
"""A berm is no higher on a dike that is taller than this."""
_SUREST = 4.0
_COST_OF_NO_KNEE = 0.25


class Descent(NamedTuple):
    cost: float
    faces: tuple[Face, ...]
    """From the crest down. None if the ground stays high."""
    ends_on_bank: bool = False
    """The last face runs on into a channel, and the dike ends part of the way down it."""

    @property
    def height(self) -> float:
        return self.faces[0].top_level - self.faces[-1].foot_level if self.faces else 0.0


@dataclass(frozen=True)
class Slope:
    """The ground from the top of a ridge down one side."""

    distances: Metres
    levels: Metres
    is_outer: bool
    land_level: float
    """Of the land behind the dike. It tells a berm, which stands above it, from foreland."""
    floor: float
    """A face that goes on below this level is more and more likely the bank of a channel."""
    goes_on: bool = False
    """The ground continues past the last distance, where the search ends."""

    def runs_out(self, face: Face) -> bool:
        return self.goes_on and self.distances[-1] - face.foot < 1

    def depth(self, face: Face) -> float:
        """How far a face goes below the floor; one that runs out of sight goes on for a while."""
        return self.floor - face.foot_level + _UNSEEN_FALL_M * self.runs_out(face)


def find_descents(slope: Slope) -> list[Descent]:
    """The best first, at no cost. Steep faces if they make up much of the fall near the crest,
    and otherwise gentler ones."""
    found: list[Descent] = []
    for gradient in _FACE_GRADIENTS:
        descents = _descents_at(slope, gradient)
        if not descents:
            continue
        tallest = max(descents[0].faces, key=lambda face: face.height)
        fitting = _SHARE_OF_MAIN_GRADIENT * tallest.gradient
        if fitting < 0.8 * gradient:
            descents = _descents_at(slope, fitting) or descents
        if found:
            share = max(found[0].height / max(descents[0].height, _NOISE_M), 0.01)
            odds = 3 * log(share / _MOST_OF_THE_FALL) - 3 * _sunk(slope, found[0])
            descents = _likeliest([*found, *(d._replace(cost=d.cost + odds) for d in descents)])
        found = descents
        near = slope.distances.searchsorted(found[0].faces[0].top + _FALL_WITHIN_M)
        fall = slope.levels[0] - slope.levels[:near].min()
        if found[0].height >= _ENOUGH_OF_THE_FALL * fall and not _sunk(slope, found[0]):
            break
    return found or [Descent(0.0, ())]


def _sunk(slope: Slope, descent: Descent) -> float:
    """From 0 to 1, as the edge of the crest lies further below its top than a camber explains."""
    return _ramp(slope.levels.item(0) - descent.faces[0].top_level, 0.7, 1.7)


def _likeliest(descents: list[Descent]) -> list[Descent]:
    if len(descents) == 1 and not descents[0].cost:
        return descents
    descents = sorted(descents, key=lambda descent: descent.cost)
    return [
        each._replace(cost=each.cost - descents[0].cost)
        for each in descents
        if each.cost < descents[0].cost + OUT_OF_THE_QUESTION
    ]


def _descents_at(slope: Slope, gradient: float) -> list[Descent]:
    faces = _faces(slope.distances, slope.levels, gradient)
    tallest = max((face.top_level - max(face.foot_level, slope.floor) for face in faces), default=0)
    kerb = min(max(_KERB_SHARE * tallest, _NOISE_M), _HIGHEST_KERB_M)
    pieces = [_split(slope, face, gradient) for face in faces]
    descents, cost = [], 0.0
    for first, face in enumerate(faces):
        odds = 3 * log(face.height / kerb)
        # Ground that has sunk this far before its first face is a gentle slope, and not a crest.
        if slope.levels[0] - face.top_level <= max(face.height, 2 * LOWEST_FACE_M):
            run = [piece for each in pieces[first:] for piece in each]
            descents += _ends(slope, run, cost + max(-odds, 0))
        elif odds > 0:
            break
        cost += max(odds, 0)
        if cost > OUT_OF_THE_QUESTION:
            break
    return _likeliest(descents)


def _faces(distances: Metres, levels: Metres, gradient: float) -> list[Face]:
    faces = find_faces(distances, levels, gradient, _NOISE_M)
    return [face for face in faces if face.height >= LOWEST_FACE_M]


def _split(slope: Slope, face: Face, gradient: float) -> list[Face]:
    """A sloping berm, or a foreshore below the toe, may be steep enough to pass for a face."""
    if face.height < 2 * _LOWEST_TAIL_M:
        return [face]
    part = slice(*slope.distances.searchsorted([face.top, face.foot + 1e-9]))
    distances, levels = slope.distances[part], slope.levels[part]
    steeper = min(_BERM_SHARE_OF_GRADIENT * face.gradient, _STEEPEST_BERM)
    pieces = _faces(distances, levels, steeper) if steeper > gradient else []
    if not pieces:
        return [face]
    pieces[0] = pieces[0]._replace(top=face.top, top_level=face.top_level)
    last = pieces[-1]
    if last.foot_level - face.foot_level >= _LOWEST_TAIL_M:
        return [*pieces, face._replace(top=last.foot, top_level=last.foot_level)]
    return [*pieces[:-1], last._replace(foot=face.foot, foot_level=face.foot_level)]


def _ends(slope: Slope, faces: list[Face], cost: float) -> list[Descent]:
    """The side may end below any face. Each is weighed against the best end above it."""
    descents = list(_at_foot_or_on_bank(slope, tuple(faces[:1]), cost, cost))
    held = 1
    for count in range(2, len(faces) + 1):
        above, below = faces[:held], faces[held:count]
        height = min(above[-1].foot_level - below[-1].foot_level, sum(f.height for f in below))
        if height < LOWEST_FACE_M:
            continue
        odds = min(_berm_odds(slope, above, below, height), _SUREST)
        on_bank = -_SUREST
        if (depth := slope.depth(below[-1])) > -1:
            # Ground at the level of the land is foreland at any width, if a channel follows.
            freeboard = max(below[-1].top_level - slope.land_level, 0.0)
            on_bank = min(odds, 2 * log(max(freeboard, _NOISE_M)))
            raised = max(above[-1].foot_level - slope.land_level, 0.0)
            odds = min(odds, 0.3 + raised + _SUREST * max(-depth, 0))
        descents += _at_foot_or_on_bank(slope, tuple(faces[:count]), cost - odds, cost - on_bank)
        if odds > 0:
            held, cost = count, cost - odds
    return descents


def _at_foot_or_on_bank(
    slope: Slope, faces: tuple[Face, ...], at_foot: float, on_bank: float
) -> Iterator[Descent]:
    depth = slope.depth(faces[-1])
    deeper = max(depth, 0.0)
    yield Descent(at_foot + 0.1 * deeper + 0.4 * deeper**2, faces)
    if depth > -1 and faces[-1].top_level > slope.land_level >= faces[-1].foot_level:
        yield Descent(on_bank + _COST_OF_NO_KNEE + 2 * max(-depth, 0), faces, ends_on_bank=True)


def _berm_odds(slope: Slope, above: list[Face], below: list[Face], height: float) -> float:
    """The log odds that the faces `below`, of this height, belong to the dike."""
    knee, face = above[-1], below[-1]
    fall = min(max(above[0].top_level - knee.foot_level, LOWEST_FACE_M), _TALLEST_SLOPE_M)
    # What a slope like the dike's does not explain of the way down counts as level ground.
    dike_slope = max(1 / max(above, key=lambda each: each.height).gradient, 4.0)
    width = face.foot - knee.foot - min(sum(f.width for f in below), height * dike_slope)
    width = max(width, 1.0)
    watercourse = _far_bank(slope, face) * _ramp(fall / height, 0.6, 1.4)
    if slope.is_outer:
        raised = min(max(knee.foot_level - slope.land_level, 0.0), 4.0)
        widest = 3.4 * min(height, 5.0) * min(2 * height / fall, 1) * (1 + raised)
        odds = 2 * log(widest / width) - (width / 35) ** 2 + _ramp(raised, 1.5, 4.0)
        quay = _ramp(face.gradient, 0.8, 1.5)
        return odds - (_SUREST * watercourse + 2 * quay) * _ramp(raised, 3.0, 1.0)
    needed = max(0.3 * fall * min(width / 8, 1), width / 15, 0.6)
    return 2 * log(height / needed) - (width / 40) ** 4 - _SUREST * watercourse


def _far_bank(slope: Slope, face: Face) -> float:
    """From 0 if the face leads down to the land, to 1 if the ground rises again beyond it."""
    beyond = slice(*slope.distances.searchsorted([face.foot, face.foot + _FAR_BANK_WITHIN_M]))
    return _ramp((float(slope.levels[beyond].max()) - face.foot_level) / face.height, 0.4, 0.8)


def _ramp(value: float, zero_at: float, one_at: float) -> float:
    return min(max((value - zero_at) / (one_at - zero_at), 0.0), 1.0)
