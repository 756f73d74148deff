"""Finds the chainages that a line along the dike covers."""

from collections.abc import Mapping

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.arrays import Metres
from reach_assess.terrain.line.alignment import Alignment, as_line

NEAR_M = 50.0
"""A line within this distance of the centreline lies on the dike."""
_PROBE_SPACING_M = 10.0
_PIECE = 16
"""Segments."""
# A line beside the centreline is shorter than it in a bend, but not by more than this.
_MAX_STRETCHING = 1.5


class LineLocator:
    def __init__(self, alignments: Mapping[str, Alignment]) -> None:
        self._alignments = list(alignments.items())
        # In short pieces, so that the time to find a place does not grow with the line.
        pieces = [
            (
                number,
                stretch.chainages[first],
                as_line(stretch.vertices[first : first + _PIECE + 1]),
            )
            for number, alignment in enumerate(alignments.values())
            for stretch in alignment.stretches
            for first in range(0, len(stretch.vertices) - 1, _PIECE)
        ]
        self._owners, self._starts, lines = map(np.array, zip(*pieces, strict=True))
        self._index = shapely.STRtree(lines)

    def locate(self, line: BaseGeometry) -> tuple[str, list[tuple[float, float]]] | None:
        """The trajectory under the line, and its ranges of chainage; None if there is none.

        There are several ranges where the line is in pieces, or runs over the start of a ring.
        """
        probes = shapely.points(shapely.get_coordinates(line.segmentize(_PROBE_SPACING_M)))
        near, pieces = self._index.query_nearest(probes, max_distance=NEAR_M)
        if not len(near):
            return None
        index = int(np.bincount(self._owners[pieces]).argmax())
        reach_id, alignment = self._alignments[index]
        own = self._owners[pieces] == index
        along = shapely.line_locate_point(self._index.geometries[pieces[own]], probes[near[own]])
        chainages = np.full(len(probes), np.inf)
        np.minimum.at(chainages, near[own], self._starts[pieces[own]] + along)
        # At a junction, a few probes lie nearer to another trajectory.
        strays = np.setdiff1d(near, near[own])
        chainages[strays] = alignment.chainage_of(probes[strays])
        chainages = chainages[np.isfinite(chainages)]
        ranges = _ranges(np.sort(_with_ring_ends(alignment, chainages)))
        return (reach_id, ranges) if ranges else None


def _with_ring_ends(alignment: Alignment, chainages: Metres) -> Metres:
    """The start of a ring is also its end: a line that passes there gets both chainages."""
    for ring in (stretch for stretch in alignment.stretches if stretch.is_ring):
        on_ring = chainages[(chainages >= ring.start_m) & (chainages <= ring.end_m)]
        if not len(on_ring):
            continue
        step_over = (on_ring.min() - ring.start_m) + (ring.end_m - on_ring.max())
        if np.isclose(on_ring.min(), ring.start_m) or np.isclose(on_ring.max(), ring.end_m):
            step_over = 0
        if step_over <= _PROBE_SPACING_M * _MAX_STRETCHING:
            chainages = np.append(chainages, [ring.start_m, ring.end_m])
    return chainages


def _ranges(chainages: Metres) -> list[tuple[float, float]]:
    # Inside a corner the nearest place jumps ahead, by up to twice the distance from the line.
    jumps = np.flatnonzero(np.diff(chainages) > 2 * NEAR_M + _PROBE_SPACING_M) + 1
    runs = np.split(chainages, jumps)
    return [(float(run[0]), float(run[-1])) for run in runs if run[-1] > run[0]]
