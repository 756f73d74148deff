"""A measure as a function from a profile's inputs to those of a stronger profile."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.cross_section import (
    CLEARLY_STEEPER,
    SHAPE,
    WET_SHARE,
    steepest_wet_slope,
)
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs, has_one_shape
from reach_assess.evidence.measures.placed_measures import PlacedMeasures, mean_or
from reach_assess.evidence.resolution import drain_that_works
from reach_assess.evidence.wave_exposure import ground_in_front
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.mechanisms.waves.outer_face import Apron, OuterFace
from reach_assess.project.settings.design import Measures
from reach_assess.project.settings.document import Settings
from reach_assess.reliability.values import Value, shifted
from reach_assess.terrain.detection.exits import exits_in_area
from reach_assess.terrain.detection.hinterland import worst_exits
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint
from reach_assess.terrain.survey.low_ground import with_assumed_beds

_MEASURED_UNLESS_GIVEN = ("foreland_width", "exit_distance")
"""Marking these as given would put aside the measured bank and the measured exits."""
_DITCH = (PointKind.DITCH_DIKE_EDGE, PointKind.DITCH_BOTTOM, PointKind.DITCH_POLDER_EDGE)
_IN_THE_CHANNEL = "the new outer slope would put the toe in the channel"
_TOO_HIGH = "the new crest_level lies over 10 m above the present crest"
_GREATEST_RISE_M = 10.0
_BESIDE_THE_DITCH_M = 2.0
"""A ditch may wander this much between two profiles, and still be the same."""


def reinforce(
    profiles: Sequence[ProfileInputs], measures: Measures | None, settings: Settings
) -> tuple[ProfileInputs, ...]:
    if not measures:
        return tuple(profiles)
    return tuple(
        inputs.mapped(lambda each: _reinforce(each, measures, settings)) for inputs in profiles
    )


def measure_notes(measures: Measures | None) -> Iterator[str]:
    if measures:
        yield f"With measures: {measures}."
        if measures.cut_off_depth:
            yield "The wall counts as a longer path, by an unconfirmed convention."
        if measures.outer_slope or measures.outer_clay:
            yield "The outer slope's cover is taken to be laid anew, which is not priced."
        if measures.toe_drain:
            yield "The drain's chance of failing is unconfirmed."


def _reinforce(inputs: ProfileInputs, measures: Measures, settings: Settings) -> ProfileInputs:
    each = [
        PlacedMeasures(inputs, scenario, measures, settings.design) for scenario in inputs.scenarios
    ]
    detour, vertical = _wall(measures, settings)
    return replace(
        inputs,
        no_data_reason=next(filter(None, map(_why_unfit, each)), inputs.no_data_reason),
        profile=_profile(each[0], detour, settings.profiles.unseen_ditch_depth),
        site=_site(each[0]),
        before_measures=inputs.before_measures or inputs,
        scenarios=tuple(_scenario(placed, detour, vertical) for placed in each),
        # The sod is examined anew on the new shape, since a flatter slope may mend it.
        doubts=tuple(d for d in inputs.doubts if d.kind != DoubtKind.OUTSIDE_SOD_CLASSES),
    )


def _why_unfit(placed: PlacedMeasures) -> str:
    if placed.outward > 0 > placed.dry_foreland:
        return _IN_THE_CHANNEL
    rise = placed.new.crest_level - placed.old.crest_level if placed.old and placed.new else 0.0
    return _TOO_HIGH if round(rise, 1) > _GREATEST_RISE_M else ""


def _wall(measures: Measures, settings: Settings) -> tuple[float, float]:
    """What a wall adds to the level path and to the vertical one."""
    length = settings.design.wall_path_factor * (measures.cut_off_depth or 0.0)
    piping = next((m for m in settings.mechanisms if isinstance(m, Piping)), None)
    if piping and piping.erosion_model == "lane":
        return 0.0, length
    # Under a leaky cover a further exit also has a lower head, which a wall does not earn.
    return (0.0 if piping and piping.groundwater == "leaky_cover" else length), 0.0


def _scenario(placed: PlacedMeasures, detour: float, vertical: float) -> ScenarioInputs:
    scenario, old, new = placed.scenario, placed.old, placed.new
    entry, to_exit = scenario.mean("entry_distance"), scenario.mean("exit_distance")
    steps = {n: getattr(new, n) - getattr(old, n) for n in SHAPE} if old and new else {}
    steps["entry_distance"] = placed.entry + placed.cover - entry
    steps["exit_distance"] = detour - min(placed.landward, to_exit)
    # Earth on ground that the path may already run under gains nothing.
    gains = (steps["entry_distance"] + placed.outward, max(placed.landward - to_exit, 0.0))
    steps["seepage_length"] = detour + sum(max(gain - placed.unplaced_path, 0.0) for gain in gains)
    steps["vertical_seepage_length"] = vertical
    steps["clay_thickness"] = (placed.measures.outer_clay or 0.0) if new else 0.0
    if "foreland_width" in scenario.values:
        steps["foreland_width"] = -min(placed.outward, scenario.mean("foreland_width"))
    changes: dict[str, Value] = {
        name: shifted(scenario.values[name], step)
        for name, step in steps.items()
        if step and name in scenario.values
    }
    if placed.bank:
        width = max(placed.foreland, 0.0) + placed.bank[0]
        changes["bank_protection_width"] = max(width, scenario.mean("bank_protection_width"))
    elif placed.outward:
        width = scenario.mean("bank_protection_width") - placed.outward
        changes["bank_protection_width"] = max(width, 0.0)
    if placed.measures.toe_drain and old and new:
        works = max(1 - placed.settings.drain_failure, mean_or(scenario, "toe_drain", 0.0))
        changes["toe_drain"] = drain_that_works(works)
    has_core = Reliance.CORE in placed.inputs.evidence.setting.relies_on
    if has_core and old and new and new.inner_slope > old.inner_slope:
        if (steep := _steep_part_left(placed)) is not None:
            changes["inner_toe_slope"] = steep
        elif "inner_toe_slope" in scenario.values:
            changes["inner_toe_slope"] = changes["inner_slope"]
    origins = {
        name: f"{scenario.origin(name)}, changed by a measure"
        for name in changes
        if name in scenario.given or name not in _MEASURED_UNLESS_GIVEN
    }
    return replace(
        scenario, values={**scenario.values, **changes}, given={**scenario.given, **origins}
    )


def _steep_part_left(placed: PlacedMeasures) -> Value | None:
    """The slope of a berm's end or of a bulge that a flatter inner slope does not bury."""
    scenario, earth, old, new = placed.scenario, placed.earthworks, placed.old, placed.new
    assert earth is not None and old is not None and new is not None
    is_shaped = placed.inputs.site.offsets is not None
    if "inner_toe_slope" in scenario.values and (
        not is_shaped or scenario.typed("inner_toe_slope")
    ):
        # A number does not say how high the steep part reaches, so it takes all the wet height.
        wet = WET_SHARE * old.dike_height
        shoulder = old.inner_toe - wet * scenario.mean("inner_toe_slope")
        if new.inner_foot - wet * new.inner_slope < shoulder:
            return scenario.values["inner_toe_slope"]
    if not is_shaped:
        return None
    crest = ProfilePoint(PointKind.INNER_CREST, new.inner_crest, new.crest_level)
    toe = ProfilePoint(PointKind.INNER_TOE, new.inner_toe, new.inner_toe_level)
    steepest = steepest_wet_slope(earth.offsets, earth.after, crest, toe)
    if steepest is None or steepest >= new.inner_slope - CLEARLY_STEEPER:
        return None
    # Survival would take noise between two readings of the same slope for a margin.
    before = mean_or(scenario, "inner_toe_slope", old.inner_slope)
    return before if steepest < before + CLEARLY_STEEPER else steepest


def _site(placed: PlacedMeasures) -> Site:
    site, earth, old, new = placed.inputs.site, placed.earthworks, placed.old, placed.new
    if earth is None or old is None or new is None:
        return site
    site = replace(site, toe_offset=site.toe_offset - placed.outward)
    # Slope stability sees a berm only on a ground line, and one line has no spread.
    if site.offsets is not None or (
        placed.measures.berm_width and has_one_shape(placed.inputs.scenarios)
    ):
        site = replace(site, offsets=earth.offsets + placed.outward, levels=earth.after)
    # A drawn outline is straight, so only a flatter slope may put it in the measured face's place.
    is_shaped = placed.inputs.site.offsets is not None or new.outer_slope > old.outer_slope
    is_wider = new.outer_crest - new.outer_toe != old.outer_crest
    if site.waves and placed.outward:
        site = replace(site, waves=_at_the_new_toe(site.waves, placed))
    if site.waves and site.waves.face and is_shaped and is_wider:
        foot = new.outer_toe - site.waves.apron.width
        face = (earth.offsets >= foot) & (earth.offsets <= new.outer_crest + 1e-6)
        measured = OuterFace.measured(earth.offsets[face], earth.after[face])
        site = replace(site, waves=replace(site.waves, face=measured))
    return site


def _at_the_new_toe(exposure: Exposure, placed: PlacedMeasures) -> Exposure:
    """A toe that moves out uses up the foreland on which the waves broke."""
    apron = Apron(exposure.apron.drop, max(exposure.apron.width - placed.outward, 0.0))
    depth, profile = exposure.apron.drop + exposure.bed_drop, placed.inputs.profile
    if toe := profile.point(PointKind.OUTER_TOE):
        offsets = profile.ground.offsets - toe.offset + placed.outward
        ahead, bed_drop = ground_in_front(offsets, profile.ground.levels, toe.level)
        apron, depth = max(apron, ahead), max(depth, ahead.drop + bed_drop)
    return replace(exposure, apron=apron, bed_drop=depth - apron.drop)


def _profile(placed: PlacedMeasures, detour: float, unseen_depth: float) -> Profile:
    profile, earth, old, new = placed.inputs.profile, placed.earthworks, placed.old, placed.new
    exits = tuple(
        replace(point, offset=point.offset + detour) for point in _exits(placed, unseen_depth)
    )
    if earth is None or old is None or new is None:
        return replace(profile, exits=exits)
    ground, geometry = profile.ground, dict(profile.geometry)
    if placed.inputs.site.offsets is not None:
        offsets = ground.offsets - placed.inputs.site.toe_offset
        changed = np.interp(offsets, earth.offsets, earth.after != earth.before) > 0.5
        levels = np.where(changed, np.interp(offsets, earth.offsets, earth.after), ground.levels)
        ground = replace(ground, levels=levels)
        geometry.update((name, getattr(new, name)) for name in SHAPE)
    points = tuple(_points(placed))
    return replace(profile, ground=ground, geometry=geometry, points=points, exits=exits)


def _points(placed: PlacedMeasures) -> Iterator[ProfilePoint]:
    old, new = placed.old, placed.new
    assert old is not None and new is not None
    crest = (new.outer_crest - old.outer_crest, new.crest_level - old.crest_level)
    moves = {
        PointKind.OUTER_TOE: (-placed.outward, 0.0),
        PointKind.OUTER_CREST: crest,
        PointKind.INNER_CREST: crest,
        PointKind.INNER_TOE: (placed.landward, 0.0),
        **dict.fromkeys(_DITCH, (placed.ditch_shift, 0.0)),
    }
    for point in placed.inputs.profile.points:
        aside, up = moves.get(point.kind, (0.0, 0.0))
        if math.isfinite(aside):
            yield replace(point, offset=point.offset + aside, level=point.level + up)


def _exits(placed: PlacedMeasures, unseen_depth: float) -> tuple[ProfilePoint, ...]:
    """An exit that the dike overtakes comes to lie at the new toe, and keeps its level."""
    profile, shift = placed.inputs.profile, placed.ditch_shift
    toe, bottom = profile.point(PointKind.INNER_TOE), profile.point(PointKind.DITCH_BOTTOM)
    if toe is None or not (shift or placed.landward):
        return profile.exits
    exits = list(profile.exits)
    if shift and bottom and placed.ditch:
        exits = list(_without_the_ditch(placed, toe, unseen_depth))
    new_toe = toe.offset + placed.landward
    kept = (point for point in exits if math.isfinite(point.offset))
    return worst_exits([replace(point, offset=max(point.offset, new_toe)) for point in kept])


def _without_the_ditch(
    placed: PlacedMeasures, toe: ProfilePoint, unseen_depth: float
) -> Sequence[ProfilePoint]:
    """Low ground beyond the ditch was no candidate while the ditch lay in front of it."""
    ditch, old, inputs = placed.ditch, placed.old, placed.inputs
    assert ditch is not None and old is not None
    origin, beside = toe.offset - old.inner_toe, _BESIDE_THE_DITCH_M
    start, end = origin + ditch.dike_edge - beside, origin + ditch.polder_edge + beside
    exits = []
    for point in inputs.profile.exits:
        is_in_it = point.kind == PointKind.LOW_SPOT and start <= point.offset <= end
        if point.kind == PointKind.DITCH_BOTTOM or (is_in_it and point.level < ditch.edge_level):
            level = _lowest_beyond(placed, toe.offset, unseen_depth)
            exits.append(replace(point, kind=PointKind.LOW_SPOT, level=level))
            point = replace(point, offset=point.offset + placed.ditch_shift)
        exits.append(point)
    if len(exits) == len(inputs.profile.exits):
        return exits
    search = inputs.evidence.setting.settings.profiles.exit_search
    return exits_in_area(inputs.profile, inputs.evidence.unseen_land, search, exits, (start, end))


def _lowest_beyond(placed: PlacedMeasures, toe_offset: float, unseen_depth: float) -> float:
    """The measured ground between the ditch's old place and its new one. A hole is a ditch too."""
    ditch, old, ground = placed.ditch, placed.old, placed.inputs.profile.ground
    assert ditch is not None and old is not None
    [levels] = with_assumed_beds(ground.levels[None], ground.offsets, unseen_depth)
    beyond = ground.offsets - (toe_offset - old.inner_toe + ditch.polder_edge)
    between = (beyond > 0) & (beyond < placed.ditch_shift) & (ground.offsets <= ground.covered[1])
    return float(levels[between].min(initial=ditch.edge_level))
