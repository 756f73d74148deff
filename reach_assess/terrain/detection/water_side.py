"""Looks for signs that the water lies on the other side of the line than the user said.

Levels alone do not tell: a polder lies lower than its canal, and a town higher than its river.
Open water does, and so do ditches and houses, which belong to the land.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum, IntEnum

import numpy as np

from reach_assess.terrain.detection.body import find_body
from reach_assess.terrain.detection.hinterland import nearest_ditch
from reach_assess.terrain.detection.trace import trace_of
from reach_assess.terrain.ground.patches import patches_of
from reach_assess.terrain.ground.source import SAMPLE_STEP_M
from reach_assess.terrain.ground.unseen import is_noisy
from reach_assess.terrain.model import GroundLine
from reach_assess.terrain.survey_rules import SurveyRules

LOOK_OUT_M = 150.0
SAMPLE_SIZE = 24

_OPEN_WATER_M = 30.0
_SHORE_NEAR_THE_TOE_M = 30.0
_BANK_WIDTH_M, _LOWEST_BANK_M = 10.0, 0.15
_NARROWEST_HOLE_M = 2.0
_CHANNEL_DEPTH_M = 4.0
_SHOAL_DEPTH_M = 1.0
_LEAST_SHARE = 1 / 4
_CLEAR_MAJORITY = 4


class _Look(IntEnum):
    LAND = -1
    NEITHER = 0
    WATER = 1


class SideCheck(Enum):
    """The value is what to tell the user."""

    NO_DOUBT = ""
    UNCLEAR = "water_side may be wrong: the land side looks somewhat the wetter of the two."
    LOOKS_WRONG = (
        "water_side looks wrong: the terrain has open water on the land side, or ditches and "
        "houses only on the water side."
    )


def check_side(grounds: Sequence[GroundLine], rules: SurveyRules, has_land: bool) -> SideCheck:
    """What these profiles of one trajectory say of its water side."""
    votes = Counter(
        _vote(ground, rules) if has_land else _vote_by_depth(ground, _SHOAL_DEPTH_M)
        for ground in grounds
    )
    del votes[None]
    against, in_favour = votes[-1], votes[1]
    if against <= in_favour or against < _LEAST_SHARE * votes.total():
        return SideCheck.NO_DOUBT
    return SideCheck.LOOKS_WRONG if against >= _CLEAR_MAJORITY * in_favour else SideCheck.UNCLEAR


def _vote(ground: GroundLine, rules: SurveyRules) -> int | None:
    """1 if the water side looks the wetter, and −1 if the land side does."""
    if ground.resolution > SAMPLE_STEP_M:
        ground = _without_lone_gaps(ground)
    trace = trace_of(ground, -rules.outer_search, rules.inner_search)
    body = find_body(trace, rules, {}) if trace else None
    if body is None or not (body.outer or body.inner):
        return _vote_by_depth(ground, _CHANNEL_DEPTH_M)
    outer, inner = (
        _look(ground, sign, side.toe.offset if side else 0.0, body.crest_level)
        for sign, side in ((-1, body.outer), (1, body.inner))
    )
    return int(np.sign(outer - inner))


def _vote_by_depth(ground: GroundLine, depth: float) -> int | None:
    """Without a dike, as in a model of the bed alone, only deep water tells."""
    outer, inner = (
        np.fmin.reduce(ground.levels[sign * ground.offsets >= 0], initial=np.inf)
        for sign in (-1, 1)
    )
    if outer < inner - depth:
        return 1
    return -1 if inner < outer - depth else None


def _without_lone_gaps(ground: GroundLine) -> GroundLine:
    """One point without a level leaves a wide hole in a surveyed line, and is no sign of water."""
    kept = np.isfinite(ground.levels) | patches_of(np.isnan(ground.levels), 2)
    if not kept.any():
        return ground
    return GroundLine(
        ground.transect,
        ground.offsets[kept],
        ground.levels[kept],
        ground.resolution,
        ground.covered,
    )


def _look(ground: GroundLine, sign: int, toe: float, crest_level: float) -> _Look:
    """What lies beyond the toe, in the direction of `sign`."""
    start, end = sorted((toe, sign * LOOK_OUT_M))
    trace = trace_of(ground, start, end)
    covered_to = ground.covered[sign > 0]
    if trace is None:
        return _Look.WATER if sign * (covered_to - toe) >= _OPEN_WATER_M / 2 else _Look.NEITHER
    distances, levels = sign * (trace.offsets[::sign] - toe), trace.levels[::sign]
    unseen_beyond = sign * (covered_to - toe) - distances[-1]
    deep = levels < min(levels[0] - _CHANNEL_DEPTH_M, crest_level - 2 * _CHANNEL_DEPTH_M)
    # The toe of a sea dike lies under water itself.
    deep |= levels < min(levels[0] - _CHANNEL_DEPTH_M / 2, crest_level - 3 * _CHANNEL_DEPTH_M)
    # Lidar that ends on level ground was clipped: a shore has a bank, or is the dike's own slope.
    # A sounded bed is smooth, and may end anywhere.
    fall = np.interp(distances[-1] - _BANK_WIDTH_M, distances, levels) - levels[-1]
    is_shore = distances[-1] <= _BANK_WIDTH_M / 2 or fall >= _LOWEST_BANK_M or not is_noisy(levels)
    if (
        (is_shore and distances[-1] <= _SHORE_NEAR_THE_TOE_M and unseen_beyond >= _OPEN_WATER_M / 2)
        or any(hole.width >= _OPEN_WATER_M for hole in trace.holes)
        # A deep ditch is narrow, and has a far bank.
        or deep[-1]
        or np.diff(distances)[deep[1:]].sum() >= _OPEN_WATER_M / 2
    ):
        return _Look.WATER
    if any(gap.width >= _NARROWEST_HOLE_M for gap in trace.gaps) or nearest_ditch(
        distances, levels
    ):
        return _Look.LAND
    return _Look.NEITHER
