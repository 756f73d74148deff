"""The cross-section that earthworks leave. Offsets count from the old outer toe, landward.

Earth is only added. A higher crest carries the outer slope on upwards, so the dike grows landward.
A flatter slope turns about its end of the crest, and first swallows the berm that it has.
"""

from dataclasses import dataclass, replace

import numpy as np

from reach_assess.arrays import Metres

_STEP = 0.25
_MARGIN = 15.0
_DITCH_SIDE = 1.5
"""Cotangent of the sides of a ditch whose edges are not known."""


@dataclass(frozen=True)
class Shape:
    crest_level: float
    outer_height: float
    outer_slope: float
    outer_berm_width: float
    crest_width: float
    dike_height: float
    inner_slope: float
    inner_berm_width: float
    outer_toe: float = 0.0

    @property
    def outer_crest(self) -> float:
        return self.outer_toe + self.outer_height * self.outer_slope + self.outer_berm_width

    @property
    def inner_crest(self) -> float:
        return self.outer_crest + self.crest_width

    @property
    def inner_foot(self) -> float:
        """Where the inner slope would end without a berm."""
        return self.inner_crest + self.dike_height * self.inner_slope

    @property
    def inner_toe(self) -> float:
        return self.inner_foot + self.inner_berm_width

    @property
    def inner_toe_level(self) -> float:
        return self.crest_level - self.dike_height

    def outline(self) -> tuple[Metres, Metres]:
        """The ground where none was measured. A berm's height is unknown, and is taken as 0."""
        outer_foot = self.outer_toe + self.outer_berm_width
        offsets = [outer_foot, self.outer_crest, self.inner_crest, self.inner_foot]
        drops = [self.outer_height, 0.0, 0.0, self.dike_height]
        return np.array(offsets), self.crest_level - np.array(drops)

    def grown(self, crest_level: float, outer_slope: float, inner_slope: float) -> "Shape":
        """With at least this crest and these slopes."""
        rise = max(crest_level - self.crest_level, 0.0)
        outer_slope = max(outer_slope, self.outer_slope)
        outer_foot = self.outer_crest - self.outer_height * outer_slope
        outer_toe = min(outer_foot, self.outer_toe) if outer_slope > self.outer_slope else None
        new = replace(
            self,
            crest_level=self.crest_level + rise,
            outer_height=self.outer_height + rise,
            dike_height=self.dike_height + rise,
            inner_slope=max(inner_slope, self.inner_slope),
        )
        if outer_toe is not None:
            berm = outer_foot - outer_toe
            new = replace(new, outer_slope=outer_slope, outer_toe=outer_toe, outer_berm_width=berm)
        if not rise and new.inner_slope == self.inner_slope:
            return new
        return replace(new, inner_berm_width=max(self.inner_toe - new.inner_foot, 0.0))


@dataclass(frozen=True)
class Ditch:
    dike_edge: float
    bottom: float
    polder_edge: float
    edge_level: float
    bottom_level: float

    @classmethod
    def around(cls, bottom: float, bottom_level: float, edge_level: float) -> "Ditch":
        side = max(edge_level - bottom_level, _STEP) * _DITCH_SIDE
        return cls(bottom - side, bottom, bottom + side, edge_level, bottom_level)


@dataclass(frozen=True, eq=False)
class Earthworks:
    offsets: Metres
    before: Metres
    after: Metres

    def volume(self, beyond: float = -np.inf) -> float:
        """Placed and dug, for each metre of dike."""
        moved = np.abs(self.after - self.before) * (self.offsets >= beyond)
        return float(np.trapezoid(moved, self.offsets))


def build(
    ground: tuple[Metres, Metres],
    old: Shape,
    new: Shape,
    berm_height: float,
    ditch: Ditch | None = None,
    ditch_shift: float = 0.0,
) -> Earthworks:
    """`berm_height` is 0 without a new berm. An infinite `ditch_shift` only fills the ditch."""
    corners = [*new.outline()[0], new.inner_toe, new.inner_toe - berm_height * new.inner_slope]
    corners += [old.outer_crest, old.inner_crest]
    reach = new.inner_toe
    if ditch and np.isfinite(ditch_shift):
        reach = max(reach, ditch.polder_edge + ditch_shift)
    steps = np.arange(new.outer_toe - _MARGIN, reach + _MARGIN, _STEP)
    offsets = np.unique(np.concatenate([ground[0], steps, corners]).round(6))
    before = np.interp(offsets, *ground)
    after = before.copy()
    if ditch and ditch_shift > 0:
        inside = (offsets >= ditch.dike_edge) & (offsets <= ditch.polder_edge)
        after[inside] = np.maximum(after[inside], ditch.edge_level)
    after = np.maximum(after, _body(offsets, old, new, berm_height))
    if ditch and 0 < ditch_shift < np.inf:
        places = np.array([ditch.dike_edge, ditch.bottom, ditch.polder_edge]) + ditch_shift
        levels = [ditch.edge_level, ditch.bottom_level, ditch.edge_level]
        after = np.minimum(after, np.interp(offsets, places, levels, np.inf, np.inf))
    return Earthworks(offsets, before, after)


def _body(offsets: Metres, old: Shape, new: Shape, berm_height: float) -> Metres:
    """The top of the new earth; minus infinity where there is none."""
    outer = new.crest_level - (new.outer_crest - offsets) / new.outer_slope
    inner = new.crest_level - (offsets - new.inner_crest) / new.inner_slope
    raised, on_outer_side = new.crest_level > old.crest_level, offsets < old.outer_crest
    filled = np.where(on_outer_side, new.outer_slope > old.outer_slope, raised)
    filled |= (offsets >= old.inner_crest) & (new.inner_slope > old.inner_slope)
    # The inner slope runs on until it meets the ground; the outer one must not fill the channel.
    filled &= offsets >= new.outer_toe
    top = np.where(filled, np.minimum(np.minimum(outer, inner), new.crest_level), -np.inf)
    if berm_height > 0:
        berm = new.inner_toe_level + np.minimum(
            (new.inner_toe - offsets) / new.inner_slope, berm_height
        )
        top = np.maximum(top, np.where(offsets > new.inner_crest, berm, -np.inf))
    return top
