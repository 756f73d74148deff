"""Toe and crest lines that the user drew or moved, and where a profile crosses them."""

from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import Bounds
from reach_assess.terrain.model import PointKind, Transect

_SKEW, _SLACK_M = 1.5, 5.0
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class DrawnLines:
    """Straight pieces, with their ends as complex numbers."""

    kinds: Array
    starts: Array
    ends: Array
    distances: Metres
    """From each piece to the nearest dike line. A profile that crosses it much further out
    belongs to another stretch: the far side of a loop, or a second dike."""

    def near(self, bounds: Bounds) -> "DrawnLines | None":
        west, south, east, north = bounds
        x, y = (np.stack([part(self.starts), part(self.ends)]) for part in (np.real, np.imag))
        near = (x.max(0) >= west) & (x.min(0) <= east) & (y.max(0) >= south) & (y.min(0) <= north)
        if not near.any():
            return None
        return DrawnLines(
            self.kinds[near], self.starts[near], self.ends[near], self.distances[near]
        )

    def crossings(self, transect: Transect) -> dict[PointKind, float]:
        """For each kind, the offset of the crossing that is nearest to the dike line."""
        origin = complex(transect.x, transect.y)
        landward = complex(transect.landward_x, transect.landward_y)
        starts, ends = (self.starts - origin) / landward, (self.ends - origin) / landward
        crossed = np.flatnonzero(
            (starts.imag * ends.imag <= _ROUNDING) & (starts.imag != ends.imag)
        )
        starts, ends = starts[crossed], ends[crossed]
        shares = np.clip(starts.imag / (starts.imag - ends.imag), 0, 1)
        offsets = starts.real + shares * (ends.real - starts.real)
        own = np.abs(offsets) <= _SKEW * self.distances[crossed] + _SLACK_M
        found = zip(self.kinds[crossed][own].tolist(), offsets[own].tolist(), strict=True)
        furthest_first = sorted(found, key=lambda each: -abs(each[1]))
        return {PointKind(kind): offset for kind, offset in furthest_first}
