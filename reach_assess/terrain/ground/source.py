"""What the engine asks of a source of ground levels."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol, TypeAlias

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.model import (
    MAX_TRANSECT_SIDE_M,
    GroundLine,
    PlacedTransect,
    ProfilePoint,
    Transect,
)

Bounds: TypeAlias = tuple[float, float, float, float]
"""West, south, east and north, in the CRS of the result."""

SAMPLE_STEP_M = 0.5
WIDEST_DITCH_M = 20.0
"""A narrower hole is a ditch or a house, of which a coarser source knows nothing."""
# No dike or channel lies outside these, so such a level stands for "no level".
LOWEST_LEVEL_M, HIGHEST_LEVEL_M = -500.0, 5_000.0


class GroundSource(Protocol):
    """Levels in metres. A source holds no open file, and equal input gives an equal pickle."""

    @property
    def files(self) -> tuple[Path, ...]:
        """The files that the levels come from."""

    def ground_lines(
        self, transects: Sequence[Transect], waterward_m: float, landward_m: float
    ) -> list[GroundLine]:
        """A ground line for each transect, whichever others are asked for with it.

        Rasters are sampled every `SAMPLE_STEP_M`. A surface line keeps its own, uneven points.
        """

    def levels_at(self, x: Metres, y: Metres) -> Metres:
        """Levels at points, in their shape; NaN where there is none."""

    def near(self, bounds: Bounds) -> "GroundSource":
        """The part that serves these bounds, which must hold the transects from end to end."""

    def given_points(self, transect: Transect) -> tuple[ProfilePoint, ...]:
        """The user's characteristic points of a surface line, by rising offset."""


def crossing_within(transect: Transect, waterward_m: float, landward_m: float) -> float | None:
    offset = transect.crosses_neighbour_at if isinstance(transect, PlacedTransect) else None
    return offset if offset is not None and -waterward_m <= offset <= landward_m else None


def sample_offsets(waterward_m: float, landward_m: float) -> Metres:
    """Evenly spaced offsets, one of which is zero."""
    if max(waterward_m, landward_m) > MAX_TRANSECT_SIDE_M:
        raise ValueError(f"A transect reaches at most {MAX_TRANSECT_SIDE_M} m to either side.")
    first, last = int(waterward_m / SAMPLE_STEP_M), int(landward_m / SAMPLE_STEP_M)
    return np.arange(-first, last + 1) * SAMPLE_STEP_M


def overlaps(one: Bounds, other: Bounds) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def runs_of(flags: Array) -> tuple[Array, Array]:
    """The first and the last index of each run of true flags."""
    padded = np.zeros(len(flags) + 2, dtype=bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges[::2], edges[1::2] - 1
