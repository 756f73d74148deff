"""Where a section's measures lie on one profile. Offsets count from its old outer toe."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.evidence.cross_section import SHAPE
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.evidence.measures.earthworks import Ditch, Earthworks, Shape, build
from reach_assess.project.settings.design import DesignSettings, Measures
from reach_assess.terrain.model import PointKind

EARTHWORKS = (
    "crest_level",
    "inner_slope",
    "outer_slope",
    "berm_width",
    "ditch_shift",
    "fill_ditch",
)
"""The measures that need the dike's shape to be known."""

_PAST_THE_BED = 1.0
"""Metres that rock runs on over the channel's bed."""


def mean_or(scenario: ScenarioInputs, name: str, otherwise: float) -> float:
    return scenario.mean(name) if name in scenario.values else otherwise


@dataclass(frozen=True, eq=False)
class PlacedMeasures:
    """Sizes follow from the mean shape in one subsoil scenario."""

    inputs: ProfileInputs
    scenario: ScenarioInputs
    measures: Measures
    settings: DesignSettings

    @cached_property
    def old(self) -> Shape | None:
        return None if self.scenario.missing(SHAPE) else Shape(*map(self.scenario.mean, SHAPE))

    @cached_property
    def new(self) -> Shape | None:
        if self.old is None:
            return None
        measures = self.measures
        crest = -math.inf if measures.crest_level is None else measures.crest_level
        shape = self.old.grown(crest, measures.outer_slope or 0.0, measures.inner_slope or 0.0)
        return replace(shape, inner_berm_width=shape.inner_berm_width + (measures.berm_width or 0))

    @property
    def outward(self) -> float:
        """How far the outer toe moves."""
        return -self.new.outer_toe if self.new else 0.0

    @property
    def landward(self) -> float:
        """How far the inner toe moves."""
        return self.new.inner_toe - self.old.inner_toe if self.new and self.old else 0.0

    @cached_property
    def ditch(self) -> Ditch | None:
        """The measured one, unless the user's numbers have replaced the exit."""
        profile, given = self.inputs.profile, self.scenario.given
        bottom, toe = profile.point(PointKind.DITCH_BOTTOM), profile.point(PointKind.INNER_TOE)
        if not (bottom and toe and self.old) or "exit_level" in given or "exit_distance" in given:
            return None
        origin = toe.offset - self.old.inner_toe
        near = profile.point(PointKind.DITCH_DIKE_EDGE)
        far = profile.point(PointKind.DITCH_POLDER_EDGE)
        if near is None or far is None:
            return Ditch.around(bottom.offset - origin, bottom.level, toe.level)
        start, deepest, end = (point.offset - origin for point in (near, bottom, far))
        return Ditch(start, deepest, end, min(near.level, far.level), bottom.level)

    @property
    def ditch_shift(self) -> float:
        """Infinite for a ditch that is filled. One that the dike would bury moves along with it."""
        if self.ditch is None or self.new is None:
            return 0.0
        if self.measures.fill_ditch:
            return math.inf
        buried = min(self.new.inner_toe - self.ditch.dike_edge, self.landward)
        return max(self.measures.ditch_shift or 0.0, buried, 0.0)

    @cached_property
    def earthworks(self) -> Earthworks | None:
        if self.old is None or self.new is None or (self.old == self.new and not self.ditch_shift):
            return None
        height = min(self.settings.berm_height, self.old.dike_height / 2)
        berm_height = height if self.measures.berm_width else 0.0
        ground = self._ground(self.old)
        return build(ground, self.old, self.new, berm_height, self.ditch, self.ditch_shift)

    def _ground(self, shape: Shape) -> tuple[Metres, Metres]:
        site = self.inputs.site
        if site.offsets is None or site.levels is None:
            offsets, levels = shape.outline()
            distances, depths = site.hollows or (np.empty(0), np.empty(0))
            return (
                np.append(offsets, shape.inner_toe + distances),
                np.append(levels, shape.inner_toe_level - depths),
            )
        known = np.isfinite(site.levels)
        return site.offsets[known], site.levels[known]

    @property
    def foreland(self) -> float:
        """What is left of it; infinite where its width is unknown."""
        return mean_or(self.scenario, "foreland_width", math.inf) - self.outward

    @property
    def dry_foreland(self) -> float:
        """What is left of it to build on."""
        return min(self.foreland, self.inputs.evidence.dry_foreland - self.outward)

    @property
    def unplaced_path(self) -> float:
        """What a given seepage length has beyond its known parts. It may lie on either side."""
        if "seepage_length" not in self.scenario.values:
            return 0.0
        known = sum(map(self.scenario.mean, ("entry_distance", "exit_distance")))
        base = self.old.inner_toe if self.old else 0.0
        return max(self.scenario.mean("seepage_length") - known - base, 0.0)

    @property
    def entry(self) -> float:
        """From the new outer toe to where the cover ended."""
        return max(self.scenario.mean("entry_distance") - self.outward, 0.0)

    @property
    def cover(self) -> float:
        """The new cover stops at the channel's edge."""
        return max(min(self.measures.foreland_cover or 0.0, self.dry_foreland - self.entry), 0.0)

    @property
    def bank(self) -> tuple[float, float] | None:
        """The width and the depth of the bank that gets rock."""
        needed = ("foreland_width", "channel_depth", "channel_slope")
        if not self.measures.bank_protection or self.scenario.missing(needed):
            return None
        depth, profile = self.scenario.mean("channel_depth"), self.inputs.profile
        width = depth * self.scenario.mean("channel_slope")
        bed, edge = profile.point(PointKind.CHANNEL_BED), profile.point(PointKind.CHANNEL_EDGE)
        if bed and edge:
            width = max(width, edge.offset - bed.offset)
        return width + _PAST_THE_BED, depth
