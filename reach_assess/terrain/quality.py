"""The words for how far a profile can be trusted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum


class Quality(StrEnum):
    """The gravest first."""

    NO_TERRAIN = "no_terrain"
    UNREADABLE = "unreadable"
    WATER_SIDE_DOUBTFUL = "water_side_doubtful"
    POINTS_CONFLICT = "points_conflict"
    NO_DIKE = "no_dike"
    TOO_COARSE = "too_coarse"
    INCOMPLETE = "incomplete"
    HIGH_GROUND_BEHIND = "high_ground_behind"
    HIGH_FORELAND = "high_foreland"
    OFF_THE_LINE = "off_the_line"
    STRUCTURE = "structure"
    SURFACE_MODEL = "surface_model"
    TRANSECTS_CROSS = "transects_cross"
    LOW_CREST = "low_crest"
    LOW_GROUND_BEHIND = "low_ground_behind"
    NARROW_PLACE = "narrow_place"
    AMBIGUOUS = "ambiguous"
    DITCH_UNSEEN = "ditch_unseen"
    GAP_FILLED = "gap_filled"
    GOOD = "good"


QUALITY_MEANINGS: Mapping[Quality, str] = {
    Quality.NO_TERRAIN: "The terrain has no levels at the line.",
    Quality.UNREADABLE: "The search for the dike failed on this profile.",
    Quality.WATER_SIDE_DOUBTFUL: "The terrain suggests that the water is on the other side.",
    Quality.POINTS_CONFLICT: "Your points are out of order, or lie where there is no terrain.",
    Quality.NO_DIKE: "The ground falls away on neither side of the line.",
    Quality.TOO_COARSE: "The raster's cells are too large to show slopes and toes.",
    Quality.INCOMPLETE: "The terrain ends, or has a hole, where a crest or toe should be.",
    Quality.HIGH_GROUND_BEHIND: "There is no inner slope.",
    Quality.HIGH_FORELAND: "There is no outer slope.",
    Quality.OFF_THE_LINE: "The crest lies far from the line, and may not be the dike's.",
    Quality.STRUCTURE: "A house, ramp or bridge hides part of the dike.",
    Quality.SURFACE_MODEL: "Trees or buildings stand in the terrain, and were cut out.",
    Quality.TRANSECTS_CROSS: "In a bend, this profile crosses the next within the dike.",
    Quality.LOW_CREST: "An extra profile, at a low spot in the crest between two others.",
    Quality.LOW_GROUND_BEHIND: "An extra profile, through a pit or ditch between two others.",
    Quality.NARROW_PLACE: "An extra profile, where the dike is narrower than on two others.",
    Quality.AMBIGUOUS: "The ground can be read in more than one way: a berm or foreland, say.",
    Quality.DITCH_UNSEEN: "A hole behind the toe is taken for a ditch of an assumed depth.",
    Quality.GAP_FILLED: "A hole in the dike's surface was bridged by a straight line.",
    Quality.GOOD: "Nothing is in doubt.",
}

_GRAVEST_FIRST = list(Quality)


@dataclass(frozen=True)
class Doubt:
    quality: Quality
    reason: str


def summarise(doubts: Iterable[Doubt]) -> tuple[str, str]:
    """The gravest word, and every reason."""
    ordered = sorted(dict.fromkeys(doubts), key=lambda doubt: _GRAVEST_FIRST.index(doubt.quality))
    quality = ordered[0].quality if ordered else Quality.GOOD
    return quality.value, " ".join(doubt.reason for doubt in ordered)
