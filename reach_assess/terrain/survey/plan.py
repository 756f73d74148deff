"""Finds the dike on every profile of some sections."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import hypot
from pathlib import Path

import numpy as np

from reach_assess.problems import Problem
from reach_assess.terrain.detection.along_dike import Candidates, Chain
from reach_assess.terrain.detection.body import Body
from reach_assess.terrain.detection.channel import is_still_falling
from reach_assess.terrain.detection.neighbours import Neighbours
from reach_assess.terrain.detection.single_profile import Detection, detect
from reach_assess.terrain.detection.trace import has_zeros_for_holes
from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.detection.water_side import SideCheck
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.ground.rasters import open_tiles
from reach_assess.terrain.ground.source import GroundSource
from reach_assess.terrain.line.sections import transects_at
from reach_assess.terrain.model import GroundLine, PointKind, Profile, Transect
from reach_assess.terrain.quality import Doubt, Quality
from reach_assess.terrain.survey.dike_body import BodyGrid
from reach_assess.terrain.survey.low_crest import Suspect, Walk, find_suspects
from reach_assess.terrain.survey.low_ground import Hollow, find_hollows
from reach_assess.terrain.survey.profiles import Circumstances, Extra, coarse_doubt, make_profile
from reach_assess.terrain.survey.structures import with_structures
from reach_assess.terrain.survey.surroundings import with_surroundings

_UNMOVED_M = 0.02
_ROUNDING_M = 0.25
"""Keeps a neighbour at exactly the search distance in, whatever the CRS or direction."""


@dataclass(frozen=True, eq=False)
class SurveyPlan:
    """All that a worker needs. Equal input gives an equal pickle."""

    reach_id: str
    sections: Mapping[str, tuple[Transect, ...]]
    margin: tuple[Transect, ...]
    """Profiles of other sections that are near enough to serve as neighbours."""
    walks: tuple[Walk, ...]
    profile_spacing: float
    ground: GroundSource | None
    circumstances: Circumstances
    wanted: tuple[tuple[str, Transect], ...] = ()
    """Extra profiles, with their sections, for soil that lies between the others."""
    mapped: MappedAreas | None = None
    mapped_walks: tuple[Walk, ...] = ()
    """Along which the maps are read, also where there are no rasters to walk on."""

    @property
    def files(self) -> tuple[Path, ...]:
        return self.ground.files if self.ground else ()


@dataclass(frozen=True, eq=False)
class Survey:
    profiles: Mapping[str, list[Profile]]
    """By section, in order of chainage."""
    warnings: list[Problem]


@open_tiles()
def survey(plan: SurveyPlan) -> Survey:
    transects = [*plan.margin, *(each for own in plan.sections.values() for each in own)]
    transects.sort(key=lambda transect: transect.chainage_m)
    row = _Row(plan, [_detect(plan, ground) for ground in _ground_lines(plan, transects)])
    by_name = {detection.ground.transect.profile_id: detection for detection in row.detections}
    profiles = {
        section_id: [row.profile(by_name[transect.profile_id]) for transect in own]
        for section_id, own in plan.sections.items()
    }
    for section_id, profile in list(_extra_profiles(plan, row, profiles)):
        profiles[section_id].append(profile)
    for section_id, transect in plan.wanted:
        own = profiles[section_id]
        if all(each.ground.transect.profile_id != transect.profile_id for each in own):
            own.append(row.profile(_detect(plan, _ground_lines(plan, [transect])[0])))
    for section_id, own in profiles.items():
        own.sort(key=lambda profile: profile.ground.transect.chainage_m)
        if plan.ground is not None:
            walks = [walk for walk in plan.walks if walk.section_id == section_id]
            rules = plan.circumstances.rules
            for walk in walks:
                if body := BodyGrid.read(walk, own, plan.ground, plan.mapped):
                    own[:] = _with_the_body(plan, row, body, own)
            own[:] = with_surroundings(own, walks, plan.ground, plan.mapped, rules)
            if plan.mapped and own:
                on_the_map = [walk for walk in plan.mapped_walks if walk.section_id == section_id]
                own[:] = with_structures(own, on_the_map, plan.mapped, has_rasters=bool(walks))
    own_detections = [by_name[each.profile_id] for own in plan.sections.values() for each in own]
    warnings = [*_warnings(plan, own_detections), *_point_warnings(plan, profiles)]
    return Survey(profiles, list(dict.fromkeys(warnings)))


def extra_profile_id(section_id: str, chainage_m: float) -> str:
    return f"{section_id}_at{chainage_m:.0f}"


def section_of_extra_profile(profile_id: str) -> str:
    """The section, if this is the name of an extra profile, and otherwise nothing."""
    section_id, _, chainage = profile_id.rpartition("_at")
    return section_id if chainage.isdigit() else ""


class _Row:
    """The first looks at the profiles, in order of chainage."""

    def __init__(self, plan: SurveyPlan, detections: list[Detection]) -> None:
        self.plan = plan
        self.detections = detections
        self.chainages = [detection.ground.transect.chainage_m for detection in detections]
        self.chain = Chain([detection.detected for detection in detections])

    def profile(self, detection: Detection, extra: Extra | None = None) -> Profile:
        plan, ground = self.plan, detection.ground
        try:
            neighbours = self._neighbours(ground.transect)
            profile = self._made(detection, neighbours, extra)
            if moved := _moved_marks(plan, profile):
                detection = _detect(plan, ground, moved)
                profile = self._made(detection, neighbours, extra)
        except Exception as error:
            return Profile(ground, Quality.UNREADABLE.value, _failure(error).reason)
        return profile

    def _made(self, detection: Detection, neighbours: Neighbours, extra: Extra | None) -> Profile:
        bodies = self.chain.choose(detection.candidates)
        return make_profile(detection, bodies, neighbours, self.plan.circumstances, extra)

    def _neighbours(self, transect: Transect) -> Neighbours:
        reach = self.plan.circumstances.rules.neighbour_search + _ROUNDING_M
        at, chainages = transect.chainage_m, self.chainages
        before = self.detections[bisect_left(chainages, at - reach) : bisect_left(chainages, at)]
        after = self.detections[bisect_right(chainages, at) : bisect_right(chainages, at + reach)]

        def bodies(detections: list[Detection]) -> list[Body]:
            # Chainage runs on across a gap in the line, so the distance is checked too.
            return [
                self.chain.choose(each.detected)[0]
                for each in detections
                if each.detected.readings
                and not self.plan.circumstances.is_too_coarse(each.ground)
                and hypot(each.ground.transect.x - transect.x, each.ground.transect.y - transect.y)
                <= reach
            ]

        return bodies(before[::-1]), bodies(after)


def _ground_lines(plan: SurveyPlan, transects: Sequence[Transect]) -> list[GroundLine]:
    lines = _terrain_lines(plan, transects)
    return [plan.mapped.on_line(line) for line in lines] if plan.mapped else lines


def _terrain_lines(plan: SurveyPlan, transects: Sequence[Transect]) -> list[GroundLine]:
    if plan.ground is None:
        fault = "The project has no terrain."
        return [
            GroundLine(transect, np.zeros(1), np.full(1, np.nan), np.nan, (0, 0), fault)
            for transect in transects
        ]
    rules = plan.circumstances.rules
    if not plan.circumstances.wants_channel:
        return plan.ground.ground_lines(transects, rules.outer_search, rules.inner_search)
    waterward = max(rules.outer_search, rules.channel_search)
    lines = plan.ground.ground_lines(transects, waterward, rules.inner_search)
    on_a_bank = [line.transect for line in lines if is_still_falling(line)]
    longer = (
        plan.ground.ground_lines(on_a_bank, max(waterward, rules.bed_search), rules.inner_search)
        if on_a_bank
        else []
    )
    by_name = {line.transect.profile_id: line for line in (*lines, *longer)}
    return [by_name[transect.profile_id] for transect in transects]


def _detect(plan: SurveyPlan, ground: GroundLine, moved: Sequence[Mark] = ()) -> Detection:
    user_geometry, transect = plan.circumstances.user_geometry, ground.transect
    try:
        surveyed = plan.ground.given_points(transect) if plan.ground else ()
        marks = [Mark(point.kind, point.offset, point.level) for point in surveyed]
        marks += user_geometry.line_marks(transect, plan.circumstances.rules)
        corrections = [
            each.on(transect) for each in user_geometry.corrections.get(transect.profile_id, ())
        ]
        corrections = [mark for mark in corrections if not mark.may_be_unmoved] + list(moved)
        corrected = {mark.kind for mark in corrections}
        marks = [mark for mark in marks if mark.kind not in corrected] + corrections
        return detect(ground, marks, user_geometry, plan.circumstances.rules)
    except Exception as error:
        nothing = Candidates(transect, ())
        return Detection(ground, None, nothing, nothing, doubts=(_failure(error),))


def _moved_marks(plan: SurveyPlan, profile: Profile) -> list[Mark]:
    """The points in a copy of the result that are no longer where the detection puts them.

    Piping also seeks exits beside the line and by the soil, so an exit that is not found here may
    be unmoved all the same. It joins the detected ones as a low spot, and displaces none.
    """
    transect = profile.ground.transect
    corrections = plan.circumstances.user_geometry.corrections.get(transect.profile_id, ())
    return [
        mark._replace(kind=PointKind.LOW_SPOT) if mark.kind == PointKind.EXIT else mark
        for mark in (each.on(transect) for each in corrections if each.may_be_unmoved)
        if not any(
            abs(point.offset - mark.offset) <= _UNMOVED_M
            for point in (
                profile.exits if mark.kind == PointKind.EXIT else [profile.point(mark.kind)]
            )
            if point
        )
    ]


def _failure(error: Exception) -> Doubt:
    reason = f"The search for the dike failed ({type(error).__name__}: {error})."
    return Doubt(Quality.UNREADABLE, reason)


def _extra_profiles(
    plan: SurveyPlan, row: _Row, profiles: Mapping[str, list[Profile]]
) -> Iterator[tuple[str, Profile]]:
    if plan.ground is None or not plan.walks:
        return
    rules = plan.circumstances.rules
    walks = [(walk, profiles[walk.section_id]) for walk in plan.walks]
    places: list[Suspect | Hollow] = [
        *find_suspects(walks, plan.ground, rules.low_spot_depth),
        *find_hollows(walks, plan.ground, rules),
    ]
    transects = [_transect_at(each.walk, each.chainage_m, plan.profile_spacing) for each in places]
    taken = set()
    for place, ground in zip(places, _ground_lines(plan, transects) if places else [], strict=True):
        if ground.transect.profile_id in taken:
            continue
        if profile := _extra_profile(row, _detect(plan, ground), place):
            taken.add(ground.transect.profile_id)
            yield place.walk.section_id, profile


def _with_the_body(
    plan: SurveyPlan, row: _Row, body: BodyGrid, profiles: Sequence[Profile]
) -> list[Profile]:
    """With a profile at each narrow or steep place and cut; openings and holes on the nearest."""
    own = {each.ground.transect.profile_id: each for each in profiles}
    places = (*body.narrow_places(), *body.steep_places())
    transects = [_transect_at(body.walk, at, plan.profile_spacing) for at in places]
    for ground in _ground_lines(plan, transects) if transects else ():
        profile = row.profile(_detect(plan, ground), Extra(Quality.NARROW_PLACE))
        if {"outer_slope", "inner_slope"} <= profile.geometry.keys():
            own.setdefault(ground.transect.profile_id, profile)
    for at, bound in body.other_cuts():
        [ground] = _ground_lines(plan, [_transect_at(body.walk, at, plan.profile_spacing)])
        profile = row.profile(_detect(plan, ground), Extra(Quality.LOW_CREST))
        if profile.geometry.get("crest_level", np.inf) < bound:
            own.setdefault(ground.transect.profile_id, profile)
    chainages = {name: each.ground.transect.chainage_m for name, each in own.items()}
    for opening in body.openings():
        name = min(chainages, key=lambda name: abs(chainages[name] - opening.chainage_m))
        own[name] = replace(own[name], openings=(*own[name].openings, opening))
    for at, place in body.holes_in_the_inner_slope():
        name = min(chainages, key=lambda name: abs(chainages[name] - at))
        own[name] = replace(own[name], hole_in_the_slope=place)
    return sorted(own.values(), key=lambda each: each.ground.transect.chainage_m)


def _transect_at(walk: Walk, chainage_m: float, spacing: float) -> Transect:
    name = extra_profile_id(walk.section_id, chainage_m)
    return transects_at(walk.stretch, np.array([chainage_m]), [name], spacing)[0]


def _extra_profile(row: _Row, detection: Detection, place: Suspect | Hollow) -> Profile | None:
    """None if the whole profile does not bear out what the walk saw."""
    if isinstance(place, Hollow):
        profile = row.profile(detection, Extra(Quality.LOW_GROUND_BEHIND))
        return profile if place.shows_on(profile) else None
    if place.lower_than is None:
        return row.profile(detection)
    profile = row.profile(detection, Extra(Quality.LOW_CREST, place.sill))
    return profile if profile.geometry.get("crest_level", -np.inf) < place.lower_than else None


def side_warnings(reach_id: str, check: SideCheck) -> list[Problem]:
    mend = "Check water_side. If it is right, set check_water_side = false in [profiles]."
    return [Problem("", f"trajectory {reach_id}", check.value, mend)] if check.value else []


def _warnings(plan: SurveyPlan, detections: Sequence[Detection]) -> Iterator[Problem]:
    """Without counts, so that those of several chunks are equal."""
    place, circumstances = f"trajectory {plan.reach_id}", plan.circumstances
    yield from side_warnings(plan.reach_id, circumstances.side_check)
    for detection in detections:
        if detection.trace and circumstances.is_too_coarse(detection.ground):
            cause = coarse_doubt(detection.ground).reason
            yield Problem("", place, cause, "Use a finer raster, or give the geometry as numbers.")
        if detection.trace and detection.trace.objects:
            cause = "The terrain looks like a surface model: trees or buildings stand in it."
            yield Problem(
                "", place, cause, "Use a terrain model (DTM), which has them filtered out."
            )
        if has_zeros_for_holes(detection.ground.levels):
            cause = "The terrain has patches of exactly 0 m in rough ground, which count as levels."
            yield Problem("", place, cause, "If 0 means no level, set nodata = 0 in [terrain].")
        if detection.ground.fault and plan.ground:
            yield Problem("", place, detection.ground.fault, "Replace the tile.")


def _point_warnings(plan: SurveyPlan, profiles: Mapping[str, list[Profile]]) -> Iterator[Problem]:
    named = {each.ground.transect.profile_id: each for own in profiles.values() for each in own}
    for name, profile in named.items():
        if profile.quality == Quality.POINTS_CONFLICT:
            yield Problem("", f"profile {name}", profile.reason, "Move or delete the point.")
    for name in plan.circumstances.user_geometry.corrections:
        if name not in named and section_of_extra_profile(name) in profiles:
            cause = "This extra profile is no longer made, so its corrections are not used."
            yield Problem("", f"profile {name}", cause, "Delete them.")
