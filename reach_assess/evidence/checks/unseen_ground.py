"""Ground under the slopes and the waves that the terrain shows coarsely, or not at all."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.mirror import mirrored
from reach_assess.evidence.record import Doubt, Evidence, at_most, unbounded
from reach_assess.evidence.wave_exposure import LONGEST_BERM_M
from reach_assess.mechanisms.base import Reliance
from reach_assess.terrain.ground.unseen import DEEPEST_IN_FRONT_M
from reach_assess.terrain.model import GroundLine, PointKind

_UNDER_A_SLIP_M = 50.0
_FINE_CELLS_M = 1.01
_HOLLOW_M = 0.15
_AT_THE_WATER_M = 0.3
"""A lake's level differs about this much between summer and winter."""


def unseen_ground(inputs: ProfileInputs) -> Iterator[Doubt]:
    profile = inputs.profile
    if profile.lowest_ground is None:
        return
    sides = (
        (PointKind.INNER_CREST, PointKind.INNER_TOE, _UNDER_A_SLIP_M, {Reliance.GROUND_BEHIND}),
        (PointKind.OUTER_CREST, PointKind.OUTER_TOE, -_UNDER_A_SLIP_M, {Reliance.GROUND_IN_FRONT}),
        (
            PointKind.OUTER_TOE,
            PointKind.OUTER_TOE,
            -LONGEST_BERM_M,
            {Reliance.WAVES, Reliance.CORE},
        ),
    )
    for first, last, beyond, concerns in sides:
        start, toe = profile.point(first), profile.point(last)
        if start is None or toe is None:
            continue
        if (offset := profile.nearest_unseen(start.offset, toe.offset + beyond)) is not None:
            way = int(np.sign(beyond))
            yield Doubt(
                DoubtKind.UNSEEN_HINTERLAND if way > 0 else DoubtKind.UNSEEN_FORELAND,
                f"The terrain does not show the ground {abs(offset - toe.offset):.0f} m from the "
                f"{'inner' if way > 0 else 'outer'} toe, or shows water that was filled in.",
                frozenset(concerns),
                profile.ground.transect.place(offset),
                partial(_at_its_lowest, start.offset, way),
                partial(_as_level_land, start.offset, way),
            )


def water_surface(inputs: ProfileInputs) -> Iterator[Doubt]:
    """Lidar stops at the water. Waves would break on its surface, as if that were the bed."""
    ground, toe = inputs.profile.ground, inputs.profile.point(PointKind.OUTER_TOE)
    waters = [*inputs.typed("daily_water_level"), *inputs.typed("ebb_level")]
    if toe is None or not waters:
        return
    in_front = (ground.offsets <= toe.offset) & (ground.offsets >= toe.offset - LONGEST_BERM_M)
    if any(
        known is not None and known[in_front].any() for known in (ground.sounded, ground.on_map)
    ):
        return
    lowest = float(np.fmin.reduce(ground.levels[in_front], initial=toe.level))
    if any(abs(lowest - water) < _AT_THE_WATER_M for water in waters):
        yield Doubt(
            DoubtKind.UNSEEN_FORELAND,
            f"The ground in front lies at {lowest:.2f} m, as the everyday water does, and may be "
            "its surface.",
            frozenset({Reliance.WAVES}),
            inputs.place_of(PointKind.OUTER_TOE),
            lambda evidence: evidence.with_bed_under(lowest - DEEPEST_IN_FRONT_M),
        )


def _at_its_lowest(start: float, way: int, evidence: Evidence) -> Evidence:
    lowest = evidence.profile.lowest_ground
    assert lowest is not None
    levels = _on(lowest, evidence.profile.ground)
    levels = np.where(way * (lowest.offsets - start) > 0, np.fmin(levels, lowest.levels), levels)
    return evidence.with_profile(ground=replace(lowest, levels=levels))


def _as_level_land(start: float, way: int, evidence: Evidence) -> Evidence:
    profile, lowest = evidence.profile, evidence.profile.lowest_ground
    assert lowest is not None
    levels = _on(lowest, profile.ground)
    seen = np.isfinite(levels)
    filled = ~seen & (way * (lowest.offsets - start) > 0)
    if not filled.any():
        return evidence
    levels[filled] = np.interp(lowest.offsets[filled], lowest.offsets[seen], levels[seen])
    return evidence.with_profile(ground=replace(lowest, levels=levels))


def _on(line: GroundLine, ground: GroundLine) -> Metres:
    if len(line.offsets) == len(ground.offsets):
        return ground.levels.copy()
    return np.interp(line.offsets, ground.offsets, ground.levels, np.nan, np.nan)


def coarse_cells(inputs: ProfileInputs) -> Iterator[Doubt]:
    cell = inputs.profile.ground.resolution
    if inputs.evidence.setting.has_rasters and cell > _FINE_CELLS_M and inputs.profile.geometry:
        yield Doubt(
            DoubtKind.COARSE_TERRAIN,
            f"Cells of {cell:.3g} m make ditches and cuts shallower, and slopes flatter.",
            frozenset({Reliance.ANYTHING}),
            inputs.place_of(PointKind.INNER_TOE),
            partial(_sharpened, cell),
        )


def _sharpened(cell: float, evidence: Evidence) -> Evidence:
    """Undo the most that averaging over a cell can do to banks of 1:1, and to a cut of 1 m wide."""
    profile, changes = evidence.profile, {}
    geometry, toe = profile.geometry, profile.point(PointKind.INNER_TOE)
    for height, slope in (("dike_height", "inner_slope"), ("outer_height", "outer_slope")):
        if slope in geometry:
            steepest = max(geometry[slope] - cell / geometry[height], geometry[slope] / 2)
            changes[slope] = at_most(steepest)
    if "crest_level" in geometry:
        dip = median(evidence.setting.crest_levels) - geometry["crest_level"]
        if dip > _HOLLOW_M:
            changes["crest_level"] = at_most(geometry["crest_level"] - dip * (2 * cell - 1))
    evidence = evidence.changed(changes)
    if toe is None:
        return evidence

    def deepened(levels: Metres) -> Metres:
        depths = np.maximum(toe.level - levels, 0)
        return levels - (depths > _HOLLOW_M) * np.minimum(np.sqrt(cell * depths), cell)

    ground = profile.ground
    levels = np.where(ground.offsets > toe.offset, deepened(ground.levels), ground.levels)
    exits = tuple(replace(e, level=float(deepened(np.array(e.level)))) for e in profile.exits)
    return evidence.with_profile(ground=replace(ground, levels=levels), exits=exits)


def beyond_reach(inputs: ProfileInputs) -> Iterator[Doubt]:
    evidence = inputs.evidence
    start, end = (edge - inputs.chainage for edge in evidence.stretch)
    reach = evidence.setting.settings.evidence.profile_reach
    if evidence.setting.has_land and max(-start, end) > reach:
        section = evidence.setting.section
        furthest = inputs.chainage + max(start, end, key=abs)
        share = (furthest - section.start_m) / section.length
        point = section.line.interpolate(share, normalized=True)
        yield Doubt(
            DoubtKind.NO_PROFILE_NEARBY,
            f"The section's nearest profile lies {max(-start, end):.0f} m from chainage "
            f"{furthest:.0f} m, and stands for {reach:g} m to either side.",
            frozenset({Reliance.ANYTHING}),
            complex(point.x, point.y),
            unbounded,
        )


def water_side(inputs: ProfileInputs) -> Iterator[Doubt]:
    setting = inputs.evidence.setting
    if not setting.side_is_doubtful:
        return

    def turned(evidence: Evidence) -> Evidence:
        return evidence.read(
            profile=mirrored(evidence.profile, setting.settings.profiles.exit_search)
        )

    finding, place = (
        "In the terrain, the land side looks the wetter of the two.",
        inputs.place_of(None),
    )
    by_ground = frozenset({Reliance.EXITS, Reliance.SUBSOIL, Reliance.CORE})
    yield Doubt(DoubtKind.WATER_SIDE, finding, by_ground, place, turned, is_rival=True)
    # Of the waves and the channel on the other side nothing is known.
    by_water = frozenset({Reliance.WAVES, "channel_depth"})
    yield Doubt(DoubtKind.WATER_SIDE, finding, by_water, place, unbounded)
