"""The first look at a profile: its own ground and the user's points, and no neighbours."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from reach_assess.terrain.detection.along_dike import Candidates
from reach_assess.terrain.detection.body import find_readings
from reach_assess.terrain.detection.trace import Trace, trace_of
from reach_assess.terrain.detection.user_geometry import Mark, UserGeometry
from reach_assess.terrain.model import GroundLine, PointKind, ProfilePoint
from reach_assess.terrain.quality import Doubt, Quality
from reach_assess.terrain.survey_rules import SurveyRules

BODY_ORDER = (
    PointKind.OUTER_TOE,
    PointKind.OUTER_CREST,
    PointKind.INNER_CREST,
    PointKind.INNER_TOE,
)
_BODY_KINDS = frozenset(kind for kind in PointKind if kind.startswith(("outer_", "inner_")))
_MAY_LIE_IN_WATER = (PointKind.OUTER_TOE, PointKind.ENTRY, PointKind.CHANNEL_EDGE)


@dataclass(frozen=True, eq=False)
class Detection:
    ground: GroundLine
    trace: Trace | None
    detected: Candidates
    """Without the user's points. Neighbours see these, so a correction changes one profile."""
    candidates: Candidates
    marks: tuple[Mark, ...] = ()
    given: Mapping[PointKind, ProfilePoint] = field(default_factory=dict)
    """The marks, with their levels; of each kind the last."""
    doubts: tuple[Doubt, ...] = ()


def detect(
    ground: GroundLine, marks: Sequence[Mark], user_geometry: UserGeometry, rules: SurveyRules
) -> Detection:
    """Later marks win over earlier ones, and all of them over the toe lines."""
    trace = trace_of(ground, -rules.outer_search, rules.inner_search)
    detected = Candidates(ground.transect, find_readings(trace, rules, {}) if trace else ())
    marks = (*user_geometry.toe_marks(ground.transect, rules, _middle(detected)), *marks)
    if not marks:
        return Detection(ground, trace, detected, detected)
    given, doubts = _with_levels(ground, marks)
    readings = detected.readings
    if trace and any(kind in given for kind in _BODY_KINDS):
        readings = find_readings(trace, rules, given)
    fitting = tuple(r for r in readings if _is_in_order([*r.body.points, *given.values()]))
    if (detected.readings or readings) and not fitting:
        reason = "Your points and the detected ones are not in the order toe, crest, crest, toe."
        doubts.append(Doubt(Quality.POINTS_CONFLICT, reason))
    candidates = Candidates(ground.transect, fitting or readings)
    return Detection(ground, trace, detected, candidates, marks, given, tuple(doubts))


def _middle(detected: Candidates) -> float:
    """Of the crest of the likeliest reading, or else the line."""
    for _, body in detected.readings[:1]:
        if body.outer and body.inner:
            return (body.outer.crest.offset + body.inner.crest.offset) / 2
    return 0.0


def level_under(ground: GroundLine, offset: float) -> float:
    """Bridges holes. NaN beyond the last level that is known."""
    seen = np.isfinite(ground.levels)
    if not seen.any():
        return float("nan")
    return float(np.interp(offset, ground.offsets[seen], ground.levels[seen], np.nan, np.nan))


def _with_levels(
    ground: GroundLine, marks: Iterable[Mark]
) -> tuple[dict[PointKind, ProfilePoint], list[Doubt]]:
    given, doubts = {}, []
    seen = ground.offsets[np.isfinite(ground.levels)]
    for mark in marks:
        level = level_under(ground, mark.offset) if mark.level is None else mark.level
        if np.isnan(level) and len(seen) and mark.kind in _MAY_LIE_IN_WATER:
            level = level_under(ground, float(np.clip(mark.offset, seen[0], seen[-1])))
        if not np.isnan(level):
            given[mark.kind] = ProfilePoint(mark.kind, mark.offset, level, "user")
        elif len(seen) and mark.kind in _BODY_KINDS:
            reason = f"Your {mark.kind} lies beyond the terrain, or beyond the search width."
            doubts.append(Doubt(Quality.POINTS_CONFLICT, reason))
    return given, doubts


def _is_in_order(points: Iterable[ProfilePoint]) -> bool:
    offsets = {point.kind: point.offset for point in points}
    return all(a <= b for a, b in pairwise(offsets[k] for k in BODY_ORDER if k in offsets))
