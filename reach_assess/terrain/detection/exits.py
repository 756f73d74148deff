"""The candidates for piping: those on the line, the user's, and those in the area beside it."""

from collections.abc import Iterator, Sequence

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.detection.hinterland import TRADE_OFFS, Hinterland, worst_exits
from reach_assess.terrain.detection.single_profile import Detection, level_under
from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.ground.lines import as_line
from reach_assess.terrain.ground.surface_lines import in_frame
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint, Reading
from reach_assess.terrain.quality import Doubt, Quality
from reach_assess.terrain.survey_rules import SurveyRules

_ON_THE_TOE_M = 1.0
_CLEARLY_LOWER_M = 0.15
"""The lowest of many noisy cells is lower than a line's, without being a hollow."""
_WELL_BEFORE_THE_TOE_M, _AS_LOW_AS_THE_TOE_M, _BEHIND_A_BANK_M = 3.0, 0.3, 1.0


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
        offset = max(mark.offset, toe.offset)
        own.append(ProfilePoint(mark.kind, offset, level, origin, mark.beside))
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
    in_hole |= mark.in_hole
    return level - unseen_depth * in_hole, in_hole


def exits_in_area(
    profile: Profile,
    reading: Reading,
    search: float,
    known: Sequence[ProfilePoint] = (),
    filled: tuple[float, float] | None = None,
) -> tuple[ProfilePoint, ...]:
    """The `known` exits and the toe, with the places that are clearly worse than they are.

    Nothing is sought between the offsets `filled`.
    """
    toe = profile.point(PointKind.INNER_TOE)
    if toe is None or not profile.exits:
        return tuple(known)
    exits = list(known) or [ProfilePoint(PointKind.INNER_TOE, toe.offset, toe.level)]
    for offsets, levels, places in land_grids(profile, reading, search):
        if filled:
            is_filled = (offsets >= filled[0]) & (offsets <= filled[1])
            levels = np.where(is_filled[:, None], np.inf, levels)
        for point in low_places(profile, offsets, levels, levels, places):
            before = (each.level for each in exits if each.offset <= point.offset + _ON_THE_TOE_M)
            if point.level < min(before, default=np.inf) - _CLEARLY_LOWER_M:
                exits.append(point)
    return tuple(known) if len(exits) == len(known) else worst_exits(exits)


def land_grids(
    profile: Profile, reading: Reading, search: float
) -> Iterator[tuple[Metres, Metres, Array]]:
    """Offsets, levels and places of the line and of the area. Infinite where no exit can be.

    Ground within the dike counts where it is as low as the toe, so that a hollow or a berm's end
    is found wherever the crest and the toe were put.
    """
    toe, crest = profile.point(PointKind.INNER_TOE), profile.point(PointKind.OUTER_CREST)
    assert toe is not None
    area, line = profile.hinterland, profile.ground
    if reading == "lowest" and area is None:
        line = profile.lowest_ground or line
    grids = []
    if area is None or reading == "highest":
        x, y = line.transect.position(line.offsets[:, None])
        grids.append((line.offsets, line.levels[:, None], x + 1j * y))
    if area is not None:
        grids.append((area.offsets, getattr(area, reading), area.places))
    for offsets, levels, places in grids:
        rows = slice(*offsets.searchsorted([(crest or toe).offset, toe.offset + search]))
        offsets, levels = offsets[rows], levels[rows]
        if len(offsets):
            inside = int(offsets.searchsorted(toe.offset))
            body, usable = levels[:inside], np.isfinite(levels)
            if area is not None and levels.shape[1:] == area.starts.shape:
                body = area.highest[rows][:inside]
            usable[:inside] &= (
                (offsets[:inside, None] < toe.offset - _WELL_BEFORE_THE_TOE_M)
                & (body < toe.level + _AS_LOW_AS_THE_TOE_M)
                & (body < np.fmax.accumulate(body) - _BEHIND_A_BANK_M)
            )
            yield offsets, np.where(usable, levels, np.inf), places[rows]


def low_places(
    profile: Profile, offsets: Metres, scores: Metres, levels: Metres, places: Array
) -> Iterator[ProfilePoint]:
    """Nearest first: the cells with the lowest score, for each worth that nearness may have."""
    for row, column in _lowest_cells(as_line(offsets), as_line(scores)).tolist():
        local = complex(in_frame(profile.ground.transect, places[row, column]))
        level = levels.item(row, column)
        yield ProfilePoint(PointKind.LOW_SPOT, local.real, level, beside=local.imag)


@kernel
def _lowest_cells(offsets: Metres, scores: Metres) -> Array:
    """Row and column of each. Of equal cells the first counts."""
    columns = np.zeros(len(offsets), np.int64)
    for row in range(len(offsets)):
        for column in range(scores.shape[1]):
            if scores[row, column] < scores[row, columns[row]]:
                columns[row] = column
    cells, count = np.empty((len(TRADE_OFFS), 2), np.int64), 0
    for trade_off in TRADE_OFFS:
        best, least = -1, np.inf
        for row in range(len(offsets)):
            if scores[row, columns[row]] + trade_off * offsets[row] < least:
                best, least = row, scores[row, columns[row]] + trade_off * offsets[row]
        # The less that nearness is worth, the further out the best row lies.
        if best >= 0 and (count == 0 or best > cells[count - 1, 0]):
            cells[count, 0], cells[count, 1], count = best, columns[best], count + 1
    return cells[:count]
