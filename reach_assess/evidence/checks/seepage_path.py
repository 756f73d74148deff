"""The two ends of the seepage path, held against the ground and what was not seen of it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks.given_values import LENGTH_TOLERANCE_M
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.evidence.record import (
    Doubt,
    Evidence,
    at_most,
    changing,
    dropped,
    unbounded,
)
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.shape import INNER_SIDE, OUTER_SIDE
from reach_assess.project.soil.exit_column import below, first_aquifer
from reach_assess.terrain.detection.exits import exits_in_area
from reach_assess.terrain.detection.hinterland import worst_exits
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

FORELAND_MEASURES = "foreland_measures"
"""What a section relies on if its measures build on the foreland."""

_EXITS = frozenset({Reliance.EXITS})
_HOLLOW_M, _LOWER_EXIT_M = 0.3, 0.15
_SAME_BANK_M = 2.0
_SEEN_BEHIND_THE_TOE_M = 15.0
_CUT_THROUGH_M = (1.0, 2.0, 3.0)
"""A hollow of half the cover ends the foreland. The least, usual and greatest such depth."""


def exit_doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    profile, toe = inputs.profile, inputs.profile.point(PointKind.INNER_TOE)
    if toe is None or not profile.exits:
        return
    rules = inputs.evidence.setting.settings.profiles
    levels, distances = inputs.typed("exit_level"), inputs.typed("exit_distance")
    own = [point for point in profile.exits if point.origin == "user"]
    if levels:
        own = [ProfilePoint(PointKind.EXIT, toe.offset + min(distances, default=0), min(levels))]
    usual = max(rules.exit_search, SurveyRules.exit_search)
    is_narrowed = rules.exit_search < usual or rules.inner_search < SurveyRules.inner_search
    plain = own or profile.exits
    seen: Sequence[ProfilePoint] = ()
    if own or distances or is_narrowed:
        seen = exits_in_area(profile, "highest", usual)
        yield from _given_exit(inputs, toe, plain, seen)
    yield from _given_cover(inputs, toe, plain)

    # An exit of the user's that lies under all seen ground says what is in the holes.
    states_a_bed = own and min(p.level for p in own) < min(p.level for p in seen) - _HOLLOW_M
    if _has_unseen(profile, toe.offset, toe.offset + usual) and not states_a_bed:
        yield Doubt(
            DoubtKind.UNSEEN_HINTERLAND,
            "The terrain does not show the ground here, where a ditch or a pond may lie.",
            _EXITS,
            None,
            partial(_at_the_lowest, plain, lambda: exits_in_area(profile, "lowest", usual)),
            None if own else partial(_without_assumed_ditches, rules.exit_search),
        )


def _given_exit(
    inputs: ProfileInputs,
    toe: ProfilePoint,
    plain: Sequence[ProfilePoint],
    seen: Sequence[ProfilePoint],
) -> Iterator[Doubt]:
    distance = max(inputs.typed("exit_distance"), default=0.0)
    level = max(inputs.typed("exit_level"), default=min(point.level for point in plain))
    lowest = min(seen, key=lambda point: point.level)
    if lowest.level < level - _LOWER_EXIT_M:
        name = "exit_level"
        finding = f"The exit lies at {level:.2f} m, and the ground at {lowest.level:.2f} m."
    elif max(distance, plain[0].offset - toe.offset) > LENGTH_TOLERANCE_M:
        name, finding = "exit_distance", "The ground nearer the dike is no exit in the input."
    else:
        return
    reading = partial(_with_exits, plain, lambda: seen)
    yield Doubt(DoubtKind.CONTRADICTS_TERRAIN, finding, _EXITS, None, reading, parameter=name)


def _with_exits(
    plain: Sequence[ProfilePoint], more: Callable[[], Sequence[ProfilePoint]], evidence: Evidence
) -> Evidence:
    """A given cover stays that of the plain exit, and is thinner where the ground is lower."""
    known = () if evidence.is_plain else evidence.profile.exits
    exits = worst_exits([*plain, *known, *more()])
    evidence = evidence.changed({"exit_level": dropped, "exit_distance": dropped})
    if evidence.cover_level is None:
        evidence = evidence.read(cover_level=min(point.level for point in plain))
    return evidence.with_profile(exits=exits)


def _at_the_lowest(
    plain: Sequence[ProfilePoint], more: Callable[[], Sequence[ProfilePoint]], evidence: Evidence
) -> Evidence:
    return _with_exits(plain, more, evidence).read(unseen_land="lowest")


def _without_assumed_ditches(search: float, evidence: Evidence) -> Evidence:
    exits, plain = exits_in_area(evidence.profile, "highest", search), evidence.profile.exits
    is_assumed = any(
        point.level
        < min(p.level for p in exits if p is exits[0] or p.offset <= point.offset + 1) - _HOLLOW_M
        for point in plain
    )
    return (
        evidence.with_profile(exits=exits).read(unseen_land="highest") if is_assumed else evidence
    )


def _has_unseen(profile: Profile, start: float, end: float) -> bool:
    if profile.hinterland is not None:
        return profile.hinterland.has_unseen
    return profile.nearest_unseen(start, end) is not None


def _given_cover(
    inputs: ProfileInputs, toe: ProfilePoint, exits: Sequence[ProfilePoint]
) -> Iterator[Doubt]:
    """One thickness cannot hold both at the toe and in a ditch."""
    lowest = min(exits, key=lambda point: point.level)
    for scenario in inputs.scenarios:
        if (cover := scenario.typed("cover_thickness")) is None:
            continue
        sand = scenario.typed("aquifer_top")
        if sand is not None and lowest.level - sand < cover - _HOLLOW_M:
            yield Doubt(
                DoubtKind.CONTRADICTS_INPUT,
                f"cover_thickness is {cover:.2f} m, and aquifer_top leaves "
                f"{max(lowest.level - sand, 0):.2f} m.",
                frozenset({"cover_thickness"}),
                None,
                changing(cover_thickness=dropped),
                parameter="cover_thickness",
            )
            return
        if sand is None and len(exits) > 1 and lowest.level < toe.level - _HOLLOW_M:
            yield Doubt(
                DoubtKind.CONTRADICTS_TERRAIN,
                f"One cover_thickness is given for the toe and for ground that lies "
                f"{toe.level - lowest.level:.1f} m lower. aquifer_top would tell them apart.",
                _EXITS,
                None,
                lambda evidence: evidence.read(cover_level=toe.level),
                parameter="cover_thickness",
            )
            return


def unseen_soil(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence, profile = inputs.evidence, inputs.profile
    origin = inputs.scenarios[0].given.get("aquifer_top", "")
    if not profile.exits or not any(r.origin == origin for r in evidence.setting.soil.rasters):
        return
    places = [profile.ground.transect.place(point.offset, point.beside) for point in profile.exits]
    toe = profile.exits[0].offset
    reach = min(evidence.setting.settings.profiles.exit_search, profile.ground.offsets[-1] - toe)
    places += [profile.ground.transect.place(toe + m) for m in np.linspace(0, reach, 21)]
    missing = np.isnan(evidence.setting.soil.sand_levels(np.array(places)))
    if missing.any():
        origin_place = profile.ground.transect.place(0.0)
        place = min(np.array(places)[missing], key=lambda each: abs(each - origin_place))
        level = min(point.level for point in profile.exits)
        bare = ProfilePoint(PointKind.LOW_SPOT, abs(place - origin_place), level)
        yield Doubt(
            DoubtKind.UNSEEN_SOIL,
            "The raster of aquifer_top has no level here, so the sand may come to the surface.",
            _EXITS,
            place,
            lambda evidence: evidence.with_profile(exits=(bare,)).changed(
                {"cover_thickness": at_most(0.0)}
            ),
            parameter="aquifer_top",
            is_rival=True,
        )


def entry_doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    toe, first = inputs.profile.point(PointKind.OUTER_TOE), inputs.scenarios[0]
    lengths, widths = inputs.typed("seepage_length"), inputs.typed("foreland_width")
    entry = max(scenario.mean("entry_distance") for scenario in inputs.scenarios)
    extent, is_unseen, place = np.inf, False, inputs.place_of(None)
    if toe:
        extent, is_unseen, place = _foreland(inputs.profile, toe, first)
    kind = DoubtKind.UNSEEN_FORELAND if is_unseen else DoubtKind.REACHES_INTO_WATER
    ends = f"the {'seen ground' if is_unseen else 'foreland'} ends {extent:.0f} m from the toe"
    counted = [s.mean("foreland_width") for s in inputs.scenarios if "foreland_width" in s.values]
    if toe and (is_unseen or max(counted, default=0.0) > extent + LENGTH_TOLERANCE_M):
        # To a slide a foreland under water is still one. To seepage it is not.
        yield Doubt(
            kind,
            f"The foreland is counted on, and {ends}.",
            frozenset({"foreland_resistance"}),
            place,
            changing(foreland_width=at_most(extent)),
            parameter="foreland_width",
        )
    if widths and min(widths) < extent:
        extent, kind = min(widths), DoubtKind.REACHES_INTO_WATER
        ends = f"foreland_width is {extent:.0f} m"
    if entry > extent + LENGTH_TOLERANCE_M:
        yield Doubt(
            kind,
            f"entry_distance is {entry:.0f} m, and {ends}.",
            frozenset({"entry_distance"}),
            place,
            changing(entry_distance=at_most(extent)),
            parameter="entry_distance",
        )
    if lengths and not first.missing((*OUTER_SIDE, "crest_width", *INNER_SIDE)):
        if entry and entry < extent:
            extent, kind = entry, DoubtKind.CONTRADICTS_INPUT
            ends = f"entry_distance is {entry:.0f} m"
        base = first.mean("crest_width")
        for height, slope, berm in (map(first.mean, side) for side in (OUTER_SIDE, INNER_SIDE)):
            base += height * slope + berm
        if max(lengths) > extent + base + LENGTH_TOLERANCE_M:
            yield Doubt(
                kind,
                f"seepage_length is {max(lengths):.0f} m; the dike is {base:.0f} m wide, "
                f"and {ends}.",
                frozenset({"seepage_length"}),
                place,
                changing(seepage_length=dropped, entry_distance=lambda _: extent),
                parameter="seepage_length",
                is_rival=True,
            )


def room_for_measures(inputs: ProfileInputs) -> Iterator[Doubt]:
    if (toe := inputs.profile.point(PointKind.OUTER_TOE)) is None:
        return
    extent, is_unseen, place = _foreland(inputs.profile, toe, inputs.scenarios[0])
    finding = f"A measure is built on the foreland, which ends {extent:.0f} m from the toe."
    if is_unseen:
        finding = f"A measure is built on the foreland, of which {extent:.0f} m was seen."
    yield Doubt(
        DoubtKind.UNSEEN_FORELAND if is_unseen else DoubtKind.REACHES_INTO_WATER,
        finding,
        frozenset({FORELAND_MEASURES}),
        place,
        lambda evidence: evidence.read(dry_foreland=extent),
        parameter="foreland_width",
    )


def past_the_survey(inputs: ProfileInputs) -> Iterator[Doubt]:
    """For a profile with its measures. Exits were sought from the toe that it had before them."""
    old = (inputs.before_measures or inputs).profile.point(PointKind.INNER_TOE)
    new, rules = (
        inputs.profile.point(PointKind.INNER_TOE),
        inputs.evidence.setting.settings.profiles,
    )
    if old is None or new is None or new.offset <= old.offset:
        return
    end = old.offset + max(rules.exit_search, SurveyRules.exit_search)
    end = min(end, max(rules.inner_search, SurveyRules.inner_search))
    if end - new.offset < _SEEN_BEHIND_THE_TOE_M:
        yield Doubt(
            DoubtKind.UNSEEN_HINTERLAND,
            f"The measures move the inner toe by {new.offset - old.offset:.0f} m, to the end of "
            "the land that was searched. Raise exit_search and inner_search in [profiles].",
            frozenset({Reliance.EXITS, Reliance.GROUND_BEHIND}),
            inputs.place_of(PointKind.INNER_TOE),
            unbounded,
        )


def _foreland(
    profile: Profile, toe: ProfilePoint, scenario: ScenarioInputs
) -> tuple[float, bool, complex]:
    """How far from the toe the cover may go on, whether it ends for want of a survey, and where."""
    least, depth, most = _CUT_THROUGH_M
    if (sand := scenario.typed("aquifer_top")) is not None:
        depth = (toe.level - sand) / 2
    elif (cover := scenario.typed("cover_thickness")) is not None:
        depth = cover / 2
    elif scenario.layers:
        layers, _ = first_aquifer(below(scenario.layers, toe.level))
        depth = sum(layer.top - layer.bottom for layer in layers) / 2
    depth = min(max(depth, least), most)
    ground = profile.lowest_ground or profile.ground
    distances = np.arange(0, toe.offset - ground.offsets[0], 1.0)
    levels = np.interp(toe.offset - distances, ground.offsets, ground.levels)
    ends = np.flatnonzero(levels < toe.level - depth)
    extent, is_unseen = toe.offset - float(ground.offsets[0]), True
    if len(ends):
        extent = distances.item(ends[0])
        is_unseen = (
            profile.nearest_unseen(toe.offset - extent + 1, toe.offset - extent - 1) is not None
        )
    if (edge := profile.geometry.get("foreland_width", np.inf)) <= extent:
        extent, is_unseen = edge, False
    if land := profile.foreland:
        hollows = land.deepest
        nearer = (hollows.depths > depth) & (land.distances < extent - _SAME_BANK_M)
        for row in np.flatnonzero(nearer)[:1]:
            return land.distances.item(row), bool(hollows.unseen[row]), complex(hollows.places[row])
    return extent, is_unseen, ground.transect.place(toe.offset - extent)
