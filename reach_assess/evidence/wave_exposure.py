"""The outer slope and the bed as waves meet them, from the ground and not from its labels."""

import math

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.mechanisms.waves.outer_face import Apron, OuterFace

LONGEST_BERM_M = 60.0
"""About a wavelength. Narrower level ground with a bank in front is a berm, and no foreland."""
_FORELAND_SLOPE = 20.0
_LEAST_DROP_M = 0.3
BREAKING_DISTANCE_M = 20.0
"""In front of the toe, over which the water must be shallow for waves to break on it."""
_MOSTLY_SEEN = 0.5


def apron_of(offsets: Metres, levels: Metres, toe_level: float) -> Apron:
    """How far the slope runs on below the toe, which lies at offset 0.

    It ends where a line as flat as a foreland touches the ground from below. That place is the
    same whichever knee of the slope was called the toe.
    """
    distances = np.arange(0, LONGEST_BERM_M, 0.5)
    drops = toe_level - np.interp(-distances, offsets, levels, left=np.nan)
    gains = np.nan_to_num(drops - distances / _FORELAND_SLOPE)
    foot = int(gains.argmax())
    return Apron(drops.item(foot), distances.item(foot)) if gains[foot] > _LEAST_DROP_M else Apron()


def ground_in_front(offsets: Metres, levels: Metres, toe_level: float) -> tuple[Apron, float]:
    """The apron, and how far the bed lies under its foot."""
    apron = apron_of(offsets, levels, toe_level)
    foot, foot_level = -apron.width, toe_level - apron.drop
    in_front = np.interp(foot - np.linspace(0, BREAKING_DISTANCE_M, 41), offsets, levels, np.nan)
    seen = in_front[np.isfinite(in_front)]
    # Ground that the survey did not see may be deep water, and so breaks no waves.
    is_seen = len(seen) >= _MOSTLY_SEEN * len(in_front)
    return apron, max(foot_level - float(seen.min()), 0.0) if is_seen else math.inf


def measured_exposure(
    offsets: Metres, levels: Metres, toe_level: float, crest: tuple[float, float]
) -> Exposure:
    """Without a climate. `crest` is the offset and the level of the outer crest."""
    apron, bed_drop = ground_in_front(offsets, levels, toe_level)
    foot, foot_level = -apron.width, toe_level - apron.drop
    face = None
    if crest[0] > 0 and crest[1] > toe_level:
        between = (offsets > foot) & (offsets < crest[0]) & np.isfinite(levels)
        face = OuterFace.measured(
            np.concatenate([[foot], offsets[between], [crest[0]]]),
            np.concatenate([[foot_level], np.minimum(levels[between], crest[1]), [crest[1]]]),
        )
    return Exposure(None, face, bed_drop, apron)
