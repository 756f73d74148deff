"""The channel in front of the dike: its edge, its bed, and whether the bed was surveyed at all."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.detection.faces import Face, find_faces
from reach_assess.terrain.detection.trace import Trace, is_rough, trace_of, without_hollows
from reach_assess.terrain.model import GroundLine, PointKind, ProfilePoint
from reach_assess.terrain.survey_rules import SurveyRules

_BANK_GRADIENT = 1 / 25
"""Flatter than a slide leaves behind, so that no bank that can slide is missed."""
_STEEP_BANK_GRADIENT = 1 / 10
_TERRACE_M = 1.5
"""With the flatter gradient: a level terrace of about 40 m parts two banks."""
_EDGE_SHARE = 0.3
"""The bank begins where the ground has this share of the bank's own gradient."""
_REACH_PER_DEPTH = 7.0
"""About the longest retrogression, in channel depths."""
_HIDDEN_BANK_SLOPE = 3.0
_SURELY_A_BED_M = 6.0
"""Lidar does not show a water surface this far below the foreland."""
_LOWER_THAN_THE_SHORE_M = 0.5
_WATER_SURFACE_WIDTH_M, _WATER_SURFACE_WITHIN_M = 20.0, 0.05
_RIPPLE_M = 0.2
_LEVEL_BED_M = 3.0
_WIDEST_SPIKE_M = 4.0
_LAST_STRETCH_M, _STILL_FALLING_M = 50.0, 1.0


@dataclass(frozen=True)
class Channel:
    edge: ProfilePoint | None = None
    bed: ProfilePoint | None = None
    slope: float | None = None
    """Cotangent over the steepest half of the bank's height."""
    surveyed: bool = False

    @property
    def points(self) -> tuple[ProfilePoint, ...]:
        return tuple(point for point in (self.bed, self.edge) if point)


@dataclass(frozen=True, eq=False)
class _Surface:
    samples: Array
    """Which levels of the ground line lie on the water."""
    is_filled_in: bool
    """It is smooth where the land is rough, so it is no bed however deep it lies."""


def find_channel(
    ground: GroundLine,
    toe: float,
    rules: SurveyRules,
    has_bathymetry: bool,
    given: Mapping[PointKind, ProfilePoint],
) -> Channel:
    """Search waterward of the offset `toe`. The user's edge and bed win."""
    is_bed_alone = has_bathymetry and ground.sounded is None
    surface = None if is_bed_alone else _water_surface(ground, toe)
    if surface and (has_bathymetry or surface.is_filled_in):
        # Water that no sounding looks under is a hole in the survey.
        ground = replace(ground, levels=np.where(surface.samples, np.nan, ground.levels))
    trace = trace_of(ground, -np.inf, max(toe, 0), keep_objects=True)
    if trace:
        # Returns from the water surface, mixed in with soundings, stand up as narrow spikes.
        trace = replace(trace, levels=-without_hollows(-trace.levels, _WIDEST_SPIKE_M))
    is_sounded = is_bed_alone or (ground.sounded is not None and bool(ground.sounded.any()))
    found = _detect(trace, toe, rules, is_sounded, surface is not None) if trace else Channel()
    edge = given.get(PointKind.CHANNEL_EDGE, found.edge)
    bed = given.get(PointKind.CHANNEL_BED, found.bed)
    if (edge, bed) == (found.edge, found.bed):
        return found
    if edge is None or bed is None or bed.offset >= edge.offset or bed.level >= edge.level:
        return Channel(edge)
    slope = (edge.offset - bed.offset) / (edge.level - bed.level)
    if trace and trace.holds(bed.offset) and trace.holds(edge.offset):
        slope = min(slope, _steepest_half(trace, edge, bed) or slope)
    return Channel(edge, bed, slope, surveyed=True)


def is_still_falling(ground: GroundLine) -> bool:
    """Whether the line ends on the water side on a bank, which a longer one could follow."""
    further_in = np.interp(ground.offsets[0] + _LAST_STRETCH_M, ground.offsets, ground.levels)
    return bool(further_in - ground.levels[0] > _STILL_FALLING_M)


def _detect(
    trace: Trace, toe: float, rules: SurveyRules, is_sounded: bool, shows_water: bool
) -> Channel:
    part = trace.between(_surveyed_from(trace, toe, rules), toe)
    distances, levels = toe - trace.offsets[part][::-1], trace.levels[part][::-1]
    if len(distances) < 2 or distances[0] > rules.max_waterline_gap:
        return Channel()
    is_bed = is_sounded or not shows_water
    sees_enough = is_bed and bool(distances[-1] >= rules.min_surveyed_foreland)
    banks = [
        bank
        for bank in _banks(distances, levels)
        if bank.height >= rules.min_channel_depth
        and bank.top - toe <= rules.channel_search
        # The far side of a dune or a mound is no channel.
        and bank.foot_level < levels[0] - rules.min_channel_depth / 2
    ]
    if not banks:
        # The last stretch may be the top of a bank that the survey does not follow.
        fall = np.interp(distances[-1] - _LAST_STRETCH_M / 5, distances, levels) - levels[-1]
        sinking = fall > _STILL_FALLING_M and distances[-1] - toe < rules.channel_search - 1
        return Channel(surveyed=sees_enough and not sinking)
    whole = max(banks, key=_reach_past_the_toe)
    bank = _sharpened(distances, levels, whole)
    # Where the survey begins on the bank, the edge may lie anywhere between there and the toe.
    edge_distance = 0 if bank.top <= distances[0] + 1 < bank.foot else bank.top
    edge = ProfilePoint(PointKind.CHANNEL_EDGE, toe - edge_distance, bank.top_level)
    if bank.height < _SURELY_A_BED_M and not (is_sounded or sees_enough):
        return Channel()
    if distances[-1] - bank.foot < _LEVEL_BED_M:
        return Channel(edge)
    bed = ProfilePoint(PointKind.CHANNEL_BED, toe - bank.foot, bank.foot_level)
    return Channel(edge, bed, _steepest_half(trace, edge, bed), surveyed=True)


def _banks(distances: Metres, levels: Metres) -> Iterator[Face]:
    """Each bank, and the steep parts of a gentle one."""
    if np.ptp(levels) < _TERRACE_M:
        return
    for bank in find_faces(distances, levels, _BANK_GRADIENT, _TERRACE_M):
        yield bank
        part = slice(distances.searchsorted(bank.top), distances.searchsorted(bank.foot, "right"))
        yield from find_faces(distances[part], levels[part], _STEEP_BANK_GRADIENT, _TERRACE_M)


def _reach_past_the_toe(bank: Face) -> float:
    """Roughly how far the longest slide would come. The gentler a bank, the less it can lose."""
    return _REACH_PER_DEPTH * (bank.height - _BANK_GRADIENT * bank.width) - bank.top


def _surveyed_from(trace: Trace, toe: float, rules: SurveyRules) -> float:
    """The far end of what is known. A hole that could hide a channel ends it, unless it is the
    gap at the waterline: that has the bed on its far side, which is lower than the shore."""
    for hole in reversed(trace.holes):
        width = min(hole.end, toe) - hole.start
        if width <= 2 * _HIDDEN_BANK_SLOPE * rules.min_channel_depth:
            continue
        shore = trace.level_at(hole.end)
        has_bed_beyond = (
            trace.level_at(hole.start) <= shore - _LOWER_THAN_THE_SHORE_M
            or trace.levels[trace.between(-np.inf, hole.start)].min() <= shore - _SURELY_A_BED_M
        )
        if width > rules.max_waterline_gap or not has_bed_beyond:
            return hole.end
    return float(trace.offsets[0])


def _water_surface(ground: GroundLine, toe: float) -> _Surface | None:
    """The lowest ground that was not sounded, if it is dead level, as where a terrain model has
    its water filled in. At the level of the toe it must also be smoother than the land."""
    seen = np.isfinite(ground.levels)
    if ground.sounded is not None:
        seen &= ~ground.sounded | (ground.offsets >= toe)
    offsets, levels = ground.offsets[seen], ground.levels[seen]
    land = offsets >= toe
    lowest = levels[~land].min(initial=np.inf)
    level = ~land & (levels < lowest + _WATER_SURFACE_WITHIN_M)
    if np.diff(offsets)[level[1:] & level[:-1]].sum() < _WATER_SURFACE_WIDTH_M:
        return None
    is_filled_in = is_rough(levels[land]) and not is_rough(levels[level])
    if not is_filled_in and lowest >= np.interp(toe, offsets, levels) - _LOWER_THAN_THE_SHORE_M:
        return None
    samples = seen & (ground.offsets < toe) & (ground.levels < lowest + _RIPPLE_M)
    return _Surface(samples, is_filled_in)


def _sharpened(distances: Metres, levels: Metres, bank: Face) -> Face:
    """Leave a gently sloping foreland out of a steep bank. The foot stays, for the full depth."""
    gradient = _EDGE_SHARE * bank.height / max(bank.width, 1)
    if gradient <= _BANK_GRADIENT:
        return bank
    part = slice(*distances.searchsorted([bank.top, bank.foot]))
    top = part.start + int((levels[part] + gradient * distances[part]).argmax())
    return bank._replace(top=distances.item(top), top_level=levels.item(top))


def _steepest_half(trace: Trace, edge: ProfilePoint, bed: ProfilePoint) -> float | None:
    """None if most of the height lies in a gap, where a straight line flatters the slope."""
    depth = edge.level - bed.level
    unseen = sum(
        trace.level_at(min(hole.end, edge.offset)) - trace.level_at(max(hole.start, bed.offset))
        for hole in trace.holes
        if hole.start < edge.offset and hole.end > bed.offset
    )
    part = trace.between(bed.offset, edge.offset)
    if unseen > depth / 2 or part.stop - part.start < 2:
        return None
    rising = np.minimum.accumulate(trace.levels[part][::-1])[::-1]
    lower = bed.level + depth * np.linspace(0.01, 0.49, 9)
    starts, ends = np.interp([lower, lower + depth / 2], rising, trace.offsets[part])
    return float((ends - starts).min() / (depth / 2))
