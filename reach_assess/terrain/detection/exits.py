"""Joins the user's exit points and ditch to the detected candidates for piping."""

import numpy as np

from reach_assess.terrain.detection.hinterland import Hinterland, worst_exits
from reach_assess.terrain.detection.single_profile import Detection, level_under
from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.model import PointKind, ProfilePoint
from reach_assess.terrain.quality import Doubt, Quality
from reach_assess.terrain.survey_rules import SurveyRules

_ON_THE_TOE_M = 1.0


def choose_exits(
    detection: Detection, land: Hinterland, toe: ProfilePoint, rules: SurveyRules
) -> tuple[tuple[ProfilePoint, ...], list[Doubt]]:
    """The user's exits replace all detected ones, and their ditch replaces the detected ditch."""
    marks = [mark for mark in detection.marks if mark.kind == PointKind.EXIT]
    detected: list[ProfilePoint] = []
    if not marks:
        marks = [
            m for m in detection.marks if m.kind in (PointKind.DITCH_BOTTOM, PointKind.LOW_SPOT)
        ]
        replaced = {mark.kind for mark in marks} & {PointKind.DITCH_BOTTOM}
        detected = [point for point in land.exits if point.kind not in replaced]
    unseen = any(gap.start < point.offset < gap.end for gap in land.unseen for point in detected)
    own, doubts = [], []
    for mark in marks:
        level, in_hole = _level(detection, mark, rules.unseen_ditch_depth)
        unseen |= in_hole
        if mark.offset < toe.offset - _ON_THE_TOE_M:
            level = min(level, toe.level)
            reason = f"Your {mark.kind} lies on the dike, and counts as lying at the inner toe."
            doubts.append(Doubt(Quality.POINTS_CONFLICT, reason))
        # Only a chosen exit is the user's: one that is fed back as theirs displaces the rest.
        origin = "user" if mark.kind == PointKind.EXIT else "detected"
        own.append(ProfilePoint(mark.kind, max(mark.offset, toe.offset), level, origin))
    if unseen:
        depth = rules.unseen_ditch_depth
        reason = f"A hole behind the toe counts as a ditch, at an assumed depth of {depth:g} m."
        doubts.append(Doubt(Quality.DITCH_UNSEEN, reason))
    return worst_exits(own + detected), doubts


def _level(detection: Detection, mark: Mark, unseen_depth: float) -> tuple[float, bool]:
    """The level of an exit, and whether it is assumed because the terrain has none there."""
    if mark.level is not None:
        return mark.level, False
    ground = detection.ground
    seen = ground.offsets[np.isfinite(ground.levels)]
    level = level_under(ground, float(np.clip(mark.offset, seen[0], seen[-1])))
    in_hole = bool(np.isnan(np.interp(mark.offset, ground.offsets, ground.levels, right=np.nan)))
    return level - unseen_depth * in_hole, in_hole
