"""A profile as it is if the water lies on the other side."""

from dataclasses import replace

from reach_assess.mechanisms.shape import INNER_SIDE, OUTER_SIDE
from reach_assess.terrain.detection.exits import exits_in_area
from reach_assess.terrain.model import GroundLine, PointKind, Profile, ProfilePoint

_PAIRS = (
    (PointKind.OUTER_TOE, PointKind.INNER_TOE),
    (PointKind.OUTER_CREST, PointKind.INNER_CREST),
)
_KINDS = dict([*_PAIRS, *(pair[::-1] for pair in _PAIRS)])
_NAMES = dict(zip((*OUTER_SIDE, *INNER_SIDE), (*INNER_SIDE, *OUTER_SIDE), strict=True)) | {
    name: name for name in ("crest_level", "crest_width")
}


def mirrored(profile: Profile, exit_search: float) -> Profile:
    """With its body and its exits. No channel has been sought on the other side."""
    points = [
        replace(point, kind=_KINDS[point.kind], offset=-point.offset)
        for point in reversed(profile.points)
        if point.kind in _KINDS
    ]
    other = Profile(
        _mirrored_line(profile.ground),
        profile.quality,
        profile.reason,
        tuple(points),
        geometry={_NAMES[name]: v for name, v in profile.geometry.items() if name in _NAMES},
        lowest_ground=profile.lowest_ground and _mirrored_line(profile.lowest_ground),
    )
    if (toe := other.point(PointKind.INNER_TOE)) is None:
        return other
    other = replace(other, exits=(ProfilePoint(toe.kind, toe.offset, toe.level),))
    return replace(
        other,
        exits=exits_in_area(other, "likely", exit_search),
        geometry={**other.geometry, "exit_distance": 0.0, "exit_level": toe.level},
    )


def _mirrored_line(ground: GroundLine) -> GroundLine:
    transect = ground.transect
    return GroundLine(
        replace(transect, landward_x=-transect.landward_x, landward_y=-transect.landward_y),
        -ground.offsets[::-1],
        ground.levels[::-1],
        ground.resolution,
        (-ground.covered[1], -ground.covered[0]),
        unseen=None if ground.unseen is None else ground.unseen[::-1],
    )
