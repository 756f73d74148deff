"""Says how two readings of one profile differ, if that is enough to matter."""

from collections.abc import Iterator

from reach_assess.terrain.detection.single_profile import BODY_ORDER
from reach_assess.terrain.model import Profile

_CREST_LEVEL_M = 0.15
_CREST_SHIFT_M = 3.0
_TOE_SHIFT_M, _SHARE_OF_BASE = 5.0, 0.12
_TOE_RISES_M, _SHARE_OF_HEIGHT = (0.75, 1.5), 0.25


def difference(chosen: Profile, other: Profile) -> str:
    """A sentence about `other`, or nothing if the two are much the same."""
    clauses = list(_clauses(chosen, other))
    if not clauses:
        return ""
    listed = " and ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))
    return f"{listed[0].upper()}{listed[1:]}."


def _clauses(chosen: Profile, other: Profile) -> Iterator[str]:
    rise = other.geometry["crest_level"] - chosen.geometry["crest_level"]
    if abs(rise) > _CREST_LEVEL_M:
        yield f"the crest may be {_higher(rise)}"
    offsets = [point.offset for point in chosen.points if point.kind in BODY_ORDER]
    base = max(offsets, default=0) - min(offsets, default=0)
    for kind in BODY_ORDER:
        name, ours, theirs = kind.replace("_", " "), chosen.point(kind), other.point(kind)
        if ours and theirs:
            shift, rise = theirs.offset - ours.offset, theirs.level - ours.level
            height = chosen.geometry["crest_level"] - ours.level
            if _matters(name, shift, rise, base, height):
                place = f"{abs(shift):.0f} m further {'landward' if shift > 0 else 'waterward'}"
                level = f" ({_higher(rise)})" if abs(rise) > _TOE_RISES_M[0] else ""
                yield f"the {name} may lie {place}{level}"
        elif (ours or theirs) and name.endswith("toe"):
            yield f"there may be {'no' if ours else 'an'} {name.replace('toe', 'slope')}"


def _matters(name: str, shift: float, rise: float, base: float, height: float) -> bool:
    """A toe may move further on a large dike, whose seepage path and slope it changes less."""
    if name.endswith("crest"):
        return abs(shift) > _CREST_SHIFT_M
    least, most = _TOE_RISES_M
    up = min(max(_SHARE_OF_HEIGHT * height, least), most)
    return abs(shift) > max(_TOE_SHIFT_M, _SHARE_OF_BASE * base) or abs(rise) > up


def _higher(rise: float) -> str:
    return f"{abs(rise):.1f} m {'higher' if rise > 0 else 'lower'}"
