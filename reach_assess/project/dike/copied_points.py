"""Tells the moved points in a copy of `profile_points` from the rest, by their old offsets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from reach_assess.project.dike.point_files import UserPoint
from reach_assess.terrain.detection.user_geometry import Correction
from reach_assess.terrain.model import PointKind, Transect
from reach_assess.terrain.survey.plan import section_of_extra_profile

_UNMOVED_M = 0.02
_LEAST_IN_LINE = 3


def without_unmoved(
    points: Sequence[UserPoint], transects: Mapping[str, Transect]
) -> list[UserPoint]:
    """An unmoved point would pin an old detection, on a profile that may lie elsewhere by now."""
    copied = defaultdict(list)
    for each in points:
        if each.written_offset is not None:
            copied[each.profile_id].append(each)
    unmoved: set[UserPoint] = set()
    same, has_changed = set(), False
    for name, own in copied.items():
        transect = transects.get(name)
        only_exits = all(each.point.kind == PointKind.EXIT for each in own)
        if transect and (only_exits or _in_line(own, transect)):
            same.add(name)
        else:
            transect = _as_it_lay(own)
            has_changed |= transect is not None and not section_of_extra_profile(name)
        if transect:
            unmoved.update(each for each in own if _is_at_its_offset(each, transect))
    rest = [each for each in points if each not in unmoved]
    if not rest and not has_changed:
        # The offsets may have been edited along with the points: the detection has to tell.
        return [replace(each, profile_is_same=True) for each in points]
    return [
        each
        if each.written_offset is None
        else replace(
            each,
            point=each.point._replace(may_be_unmoved=False),
            profile_is_same=each.profile_id in same,
        )
        for each in rest
    ]


def _as_it_lay(points: Sequence[UserPoint]) -> Transect | None:
    """The profile that these points were written for, if enough of them are still in place."""
    on_it = [
        (complex(each.point.x, each.point.y), each.written_offset)
        for each in points
        if isinstance(each.point, Correction) and each.written_offset is not None
    ]
    pairs = sorted(combinations(on_it, 2), key=lambda pair: -abs(pair[1][1] - pair[0][1]))
    for (start, first), (end, second) in pairs:
        if start != end and first != second:
            landward = (end - start) / abs(end - start) * (1 if second > first else -1)
            origin = start - first * landward
            transect = Transect("", 0, origin.real, origin.imag, landward.real, landward.imag)
            if _in_line(points, transect) >= _LEAST_IN_LINE:
                return transect
    return None


def _in_line(points: Sequence[UserPoint], transect: Transect) -> int:
    return sum(
        _is_at_its_offset(each, transect) for each in points if each.point.kind != PointKind.EXIT
    )


def _is_at_its_offset(each: UserPoint, transect: Transect) -> bool:
    """An exit may lie beside its profile, and the others lie on it."""
    point = each.point
    assert isinstance(point, Correction) and each.written_offset is not None
    is_on_it = point.kind == PointKind.EXIT or point.beside(transect) <= _UNMOVED_M
    return is_on_it and abs(point.on(transect).offset - each.written_offset) <= _UNMOVED_M
