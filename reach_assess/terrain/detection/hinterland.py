"""The land behind the inner toe: its ditch, and the places where piping may come out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.terrain.detection.faces import find_faces
from reach_assess.terrain.detection.trace import Gap, Trace, trace_of
from reach_assess.terrain.model import GroundLine, PointKind, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

_NARROWEST_WATER_M = 1.25
"""Between seen levels. One missing sample is a lost return."""
_NEAR_THE_TOE_M = 30.0
_BANK_GRADIENT = 1 / 10
_NOISE_M = 0.1
_SHALLOWEST_DITCH_M = 0.3
_WIDEST_DITCH_M = 20.0
TRADE_OFFS = (1 / 5, 1 / 12, 1 / 30, 1 / 80, 1 / 400)
"""Metres of depth that make up for a metre of seepage path. Which holds depends on the soil, so
the worst place under each of them is a candidate."""
_WORTH_ASSESSING_M = 0.1


@dataclass(frozen=True)
class Hinterland:
    ditch: tuple[ProfilePoint, ...]
    """Edges and bottom of the nearest ditch."""
    exits: tuple[ProfilePoint, ...]
    unseen: tuple[Gap, ...]
    """The holes that count as a ditch, and hold an exit."""


def find_hinterland(
    ground: GroundLine, trace: Trace, toe: ProfilePoint, rules: SurveyRules
) -> Hinterland:
    end = toe.offset + rules.exit_search
    if ground.mapped_levels is not None:
        ground = replace(ground, levels=ground.mapped_levels)
        trace = trace_of(ground, trace.offsets[0], rules.inner_search, keep_objects=True) or trace
    water = _water(ground, trace, toe, end)
    offsets, levels = _with_assumed_beds(trace, water, toe, end, rules.unseen_ditch_depth)
    first = ProfilePoint(PointKind.INNER_TOE, toe.offset, toe.level)
    if len(offsets) < 2:
        return Hinterland((), (first,), ())
    ditch = nearest_ditch(offsets, levels)
    worst = (levels + np.multiply.outer(TRADE_OFFS, offsets)).argmin(axis=1).tolist()
    lows = []
    for at in set(worst):
        is_in_ditch = ditch and ditch[0].offset <= offsets[at] <= ditch[-1].offset
        kind = PointKind.DITCH_BOTTOM if is_in_ditch else PointKind.LOW_SPOT
        lows.append(ProfilePoint(kind, offsets.item(at), levels.item(at)))
    exits = worst_exits([first, *ditch[1:2], *lows], _WORTH_ASSESSING_M)
    holding = (gap for gap in water if any(gap.start < e.offset < gap.end for e in exits))
    return Hinterland(ditch, exits, tuple(holding))


def worst_exits(points: Iterable[ProfilePoint], margin: float = 0.0) -> tuple[ProfilePoint, ...]:
    """Nearest first, without those that are further than another and not `margin` lower."""
    kept: list[ProfilePoint] = []
    for point in sorted(points, key=lambda point: (point.offset, point.level)):
        if not kept or point.level < kept[-1].level - margin:
            kept.append(point)
    return tuple(kept)


def _water(ground: GroundLine, trace: Trace, toe: ProfilePoint, end: float) -> list[Gap]:
    """The holes behind the toe. One without a far side may be the rim of a clipped raster."""
    holes = list(trace.holes)
    last = float(trace.offsets[-1])
    has_bank = trace.level_at(last - 2) - trace.levels[-1] > _SHALLOWEST_DITCH_M
    if has_bank or last < toe.offset + _NEAR_THE_TOE_M:
        beyond = ground.offsets[ground.offsets > last]
        if len(beyond) and np.isnan(ground.levels[-len(beyond)]):
            holes.append(Gap(last, min(ground.covered[1], last + _WIDEST_DITCH_M / 2)))
    return [
        Gap(max(hole.start, toe.offset), hole.end)
        for hole in holes
        if hole.end - max(hole.start, toe.offset) >= _NARROWEST_WATER_M and hole.start < end
    ]


def _with_assumed_beds(
    trace: Trace, water: list[Gap], toe: ProfilePoint, end: float, depth: float
) -> tuple[Metres, Metres]:
    part = trace.between(toe.offset, end)
    offsets, levels = trace.offsets[part], trace.levels[part].copy()
    if water and water[-1].end > trace.offsets[-1]:
        shore = water[-1]
        offsets = np.append(offsets, [shore.start + _NARROWEST_WATER_M / 2, shore.end])
        levels = np.append(levels, [trace.levels[-1]] * 2)
    for hole in water:
        levels[(offsets > hole.start) & (offsets < hole.end)] -= depth
    return offsets, levels


def nearest_ditch(offsets: Metres, levels: Metres) -> tuple[ProfilePoint, ...]:
    """The first bank down that has a bank up close behind it."""
    for bank in find_faces(offsets, levels, _BANK_GRADIENT, _NOISE_M):
        if bank.height < _SHALLOWEST_DITCH_M:
            continue
        beyond = slice(*offsets.searchsorted([bank.foot, bank.foot + _WIDEST_DITCH_M]))
        for far_bank in find_faces(offsets[beyond], -levels[beyond], _BANK_GRADIENT, _NOISE_M):
            if far_bank.height >= max(_SHALLOWEST_DITCH_M, bank.height / 4):
                bed = slice(beyond.start, offsets.searchsorted(far_bank.top, "right"))
                lowest = bed.start + int(levels[bed].argmin())
                return (
                    ProfilePoint(PointKind.DITCH_DIKE_EDGE, bank.top, bank.top_level),
                    ProfilePoint(PointKind.DITCH_BOTTOM, offsets.item(lowest), levels.item(lowest)),
                    ProfilePoint(PointKind.DITCH_POLDER_EDGE, far_bank.foot, -far_bank.foot_level),
                )
    return ()
