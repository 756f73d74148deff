"""Makes a profile of a detection: neighbours, hinterland and channel, and what is in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reach_assess.terrain.detection.body import NEAR_THE_LINE_M, Body
from reach_assess.terrain.detection.channel import Channel, find_channel
from reach_assess.terrain.detection.differences import difference
from reach_assess.terrain.detection.dimensions import LOWEST_DIKE_M, body_geometry, channel_geometry
from reach_assess.terrain.detection.exits import choose_exits
from reach_assess.terrain.detection.hinterland import find_hinterland
from reach_assess.terrain.detection.neighbours import Neighbours, reconcile
from reach_assess.terrain.detection.sides import INNER, OUTER
from reach_assess.terrain.detection.single_profile import BODY_ORDER, Detection, level_under
from reach_assess.terrain.detection.trace import Trace
from reach_assess.terrain.detection.user_geometry import UserGeometry
from reach_assess.terrain.detection.water_side import SideCheck
from reach_assess.terrain.model import GroundLine, PointKind, Profile, ProfilePoint
from reach_assess.terrain.quality import Doubt, Quality, summarise
from reach_assess.terrain.survey_rules import SurveyRules

_ROOM_FOR_A_SLOPE_M = 20.0
_MOST_ALTERNATIVES = 3
_ALWAYS_MAPPED = (
    *BODY_ORDER,
    PointKind.DITCH_DIKE_EDGE,
    PointKind.DITCH_BOTTOM,
    PointKind.DITCH_POLDER_EDGE,
)


@dataclass(frozen=True)
class Circumstances:
    """What holds for every profile of a survey."""

    rules: SurveyRules
    user_geometry: UserGeometry
    from_rasters: bool = True
    has_land: bool = True
    has_bathymetry: bool = False
    wants_channel: bool = False
    side_check: SideCheck = SideCheck.NO_DOUBT

    def is_too_coarse(self, ground: GroundLine) -> bool:
        return self.from_rasters and ground.resolution > 1.01 * self.rules.max_cell_size


@dataclass(frozen=True)
class Extra:
    """Why a profile was put between two others."""

    quality: Quality
    sill: float = np.inf
    """The level of a cut that crosses the crest at an angle, which no square profile shows."""


def make_profile(
    detection: Detection,
    bodies: Sequence[Body],
    neighbours: Neighbours,
    circumstances: Circumstances,
    extra: Extra | None = None,
) -> Profile:
    """`bodies` are the chosen reading and those that are nearly as good, if there is any."""
    readings: Sequence[Body | None] = bodies or (None,)
    chosen, *others = (
        _read_as(detection, body, neighbours, circumstances, extra) for body in readings
    )
    kept: list[Profile] = []
    for other in others if "crest_level" in chosen.geometry else ():
        if "crest_level" in other.geometry and all(difference(p, other) for p in (chosen, *kept)):
            kept.append(replace(other, reason=difference(chosen, other)))
    if not kept:
        return chosen
    alternatives = tuple(kept[:_MOST_ALTERNATIVES])
    doubts = [Doubt(Quality(chosen.quality), chosen.reason)] if chosen.reason else []
    quality, reason = summarise([*doubts, Doubt(Quality.AMBIGUOUS, alternatives[0].reason)])
    return replace(chosen, quality=quality, reason=reason, alternatives=alternatives)


def _read_as(
    detection: Detection,
    body: Body | None,
    neighbours: Neighbours,
    circumstances: Circumstances,
    extra: Extra | None,
) -> Profile:
    ground, trace, given = detection.ground, detection.trace, detection.given
    is_low_spot = extra is not None and extra.quality is Quality.LOW_CREST
    body, doubts = _trusted_body(detection, body, neighbours, circumstances, is_low_spot)
    if extra:
        doubts.append(Doubt(extra.quality, "This is an extra profile between two others."))
    if extra and body and extra.sill < body.crest_level:
        body = replace(body, crest_level=extra.sill)
        reason = "A cut crosses the crest at an angle, and gives the crest level."
        doubts.append(Doubt(extra.quality, reason))
    geometry = body_geometry(body) if body else {}
    points = {point.kind: point for point in body.points} if body else {}
    exits: tuple[ProfilePoint, ...] = ()
    if trace and body and body.inner:
        land = find_hinterland(ground, trace, body.inner.toe, circumstances.rules)
        points.update((point.kind, point) for point in land.ditch)
        exits, exit_doubts = choose_exits(detection, land, body.inner.toe, circumstances.rules)
        doubts += exit_doubts
        geometry["exit_distance"] = exits[0].offset - body.inner.toe.offset
        geometry["exit_level"] = exits[0].level
    points.update((kind, given[kind]) for kind in _ALWAYS_MAPPED if kind in given)

    toe = points.get(PointKind.OUTER_TOE)
    if toe and (entry := _entry(detection, toe, circumstances.user_geometry)):
        points[entry.kind] = entry
        geometry["entry_distance"] = max(toe.offset - entry.offset, 0.0)
    channel = Channel()
    if circumstances.wants_channel:
        rules = circumstances.rules
        start = toe.offset if toe else -rules.assumed_toe_distance
        channel = find_channel(ground, start, rules, circumstances.has_bathymetry, given)
        points.update((point.kind, point) for point in channel.points)
        geometry.update(channel_geometry(channel, start))
        if channel.edge and not toe:
            reason = f"The foreland counts from an assumed toe, {-start:g} m from the line."
            doubts.append(Doubt(Quality.INCOMPLETE, reason))

    if circumstances.side_check is SideCheck.LOOKS_WRONG:
        doubts.append(Doubt(Quality.WATER_SIDE_DOUBTFUL, circumstances.side_check.value))
    in_order = tuple(sorted(points.values(), key=lambda point: point.offset))
    return Profile(ground, *summarise(doubts), in_order, exits, geometry, channel.surveyed)


def _trusted_body(
    detection: Detection,
    body: Body | None,
    neighbours: Neighbours,
    circumstances: Circumstances,
    is_low_spot: bool,
) -> tuple[Body | None, list[Doubt]]:
    """The dike without the parts that cannot be trusted, and the reasons."""
    ground, trace = detection.ground, detection.trace
    if not circumstances.has_land and np.isfinite(ground.levels).any():
        return None, [Doubt(Quality.NO_DIKE, "The terrain holds only the bed.")]
    if trace is None or body is None:
        reason = ground.fault or "There is no terrain at the line."
        return None, [*detection.doubts] or [Doubt(Quality.NO_TERRAIN, reason)]
    if detection.doubts:
        return None, [*detection.doubts]
    if ground.fault and _has_unseen(ground, circumstances.rules):
        # What a damaged tile hides is neither a ditch nor a house.
        return _crest_alone(body), [Doubt(Quality.INCOMPLETE, ground.fault)]
    if circumstances.is_too_coarse(ground) and not _is_all_given(body):
        # Large cells average the crest with its slopes, so its level errs on the low side.
        return _crest_alone(body), [coarse_doubt(ground)]
    if not (body.outer or body.inner or body.crest_hidden):
        reason = "The ground falls away on neither side of the line."
        is_breach = is_low_spot or any(
            each.outer and each.inner for row in neighbours for each in row
        )
        return body if is_breach else None, [Doubt(Quality.NO_DIKE, reason)]
    body, doubts = reconcile(body, trace, neighbours)
    if body.crest_hidden:
        return None, [*doubts, Doubt(Quality.INCOMPLETE, "The terrain has no levels on the crest.")]
    doubts += _side_doubts(body, trace)
    if body.inner and body.inner.cut_off:
        body = replace(body, inner=None)
    return body, doubts + list(_surface_doubts(body, trace, ground))


def coarse_doubt(ground: GroundLine) -> Doubt:
    reason = f"Cells of {ground.resolution:.3g} m are too coarse for slopes and toes."
    return Doubt(Quality.TOO_COARSE, reason)


def _has_unseen(ground: GroundLine, rules: SurveyRules) -> bool:
    return bool(np.isnan(ground.levels[ground.offsets >= -rules.outer_search]).any())


def _crest_alone(body: Body) -> Body | None:
    is_seen = (body.outer or body.inner) and not body.crest_hidden
    return Body(body.crest_level, None, None) if is_seen else None


def _is_all_given(body: Body) -> bool:
    sides = (body.outer, body.inner)
    return all(side and side.crest.origin == side.toe.origin == "user" for side in sides)


def _side_doubts(body: Body, trace: Trace) -> Iterator[Doubt]:
    for side, sign in ((body.outer, 1), (body.inner, -1)):
        if side and side.crest.origin != "user" and sign * side.crest.offset > NEAR_THE_LINE_M:
            reason = f"The crest lies {abs(side.crest.offset):.0f} m from the line."
            yield Doubt(Quality.OFF_THE_LINE, reason)
    for facing, level_ground, end in (
        (OUTER, Quality.HIGH_FORELAND, trace.offsets[0]),
        (INNER, Quality.HIGH_GROUND_BEHIND, trace.offsets[-1]),
    ):
        side = body.side(facing)
        if side is None and abs(end) >= _ROOM_FOR_A_SLOPE_M:
            yield Doubt(level_ground, f"There is no {facing.name} slope: the ground stays high.")
        elif side is None or side.cut_off:
            yield Doubt(Quality.INCOMPLETE, f"The terrain ends before the {facing.name} toe.")
        elif body.crest_level - side.toe.level < LOWEST_DIKE_M:
            yield Doubt(level_ground, f"The {facing.name} toe lies as high as the crest.")
        elif side.hidden:
            yield Doubt(Quality.GAP_FILLED, f"The {facing.name} slope is carried on over a hole.")
        elif side.on_bank:
            reason = (
                "The outer slope shows no toe: it runs on into a channel, or past outer_search."
            )
            yield Doubt(Quality.AMBIGUOUS, reason)


def _surface_doubts(body: Body, trace: Trace, ground: GroundLine) -> Iterator[Doubt]:
    offsets = [point.offset for point in body.points]
    start, end = min(offsets, default=0), max(offsets, default=0)
    if any(gap.start < end and gap.end > start for gap in trace.objects):
        yield Doubt(Quality.SURFACE_MODEL, "A tree or building on the dike was cut out.")
    if any(gap.start < end and gap.end > start for gap in trace.floors):
        yield Doubt(Quality.STRUCTURE, "The levelled floor of a building was cut out.")
    crests = [side.crest.offset for side in (body.outer, body.inner) if side]
    if crests and any(gap.start < max(crests) and gap.end > min(crests) for gap in trace.walls):
        reason = "A wall or hedge on the crest was cut out; if it holds water, give crest_level."
        yield Doubt(Quality.STRUCTURE, reason)
    if any(gap.start < end and gap.end > start for gap in trace.holes):
        yield Doubt(Quality.GAP_FILLED, "A hole in the dike's surface was bridged.")
    if ground.crosses_neighbour_at is not None and start < ground.crosses_neighbour_at < end:
        yield Doubt(Quality.TRANSECTS_CROSS, "In this bend, profiles cross within the dike.")


def _entry(
    detection: Detection, toe: ProfilePoint, user_geometry: UserGeometry
) -> ProfilePoint | None:
    if point := detection.given.get(PointKind.ENTRY):
        return point
    offset = user_geometry.entry_offset(detection.ground.transect, toe.offset)
    if offset is None:
        return None
    return ProfilePoint(PointKind.ENTRY, offset, level_under(detection.ground, offset), "user")
