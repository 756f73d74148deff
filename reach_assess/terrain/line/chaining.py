"""Puts the loose parts of a line in order, whatever their order and direction in the file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.terrain.line.alignment import without_repeats

JOIN_TOLERANCE_M = 1.0
"""Ends that are nearer than this were meant to meet."""
_SAME_POINT_M = 0.01


@dataclass(frozen=True)
class Link:
    """A part in its place in the chain."""

    part: int
    is_reversed: bool


def part_length(vertices: Array) -> float:
    return float(np.abs(np.diff(vertices)).sum())


def longest(parts: Sequence[Array]) -> int:
    """The first of the longest parts. Rounding keeps a change of CRS from breaking a tie."""
    lengths = np.array([part_length(part) for part in parts])
    return int(np.argmax(lengths >= lengths.max() - _SAME_POINT_M))


def chain(parts: Sequence[Array]) -> list[list[Link]]:
    """Runs of parts that touch, in order along the line, in the direction of the longest part."""
    links = _walk(_pair_ends(parts))
    main = longest(parts)
    if Link(main, is_reversed=True) in links:
        links = [Link(link.part, not link.is_reversed) for link in reversed(links)]
    runs = [[links[0]]]
    for link in links[1:]:
        before, after = _directed(parts, runs[-1][-1]), _directed(parts, link)
        if abs(after[0] - before[-1]) <= JOIN_TOLERANCE_M:
            runs[-1].append(link)
        else:
            runs.append([link])
    for run in runs:
        # A detached ring has no end that points at its neighbours, so it keeps its own direction.
        own_main = run[longest([parts[link.part] for link in run])]
        if own_main.is_reversed and _is_closed(join(parts, run)):
            run[:] = [Link(link.part, not link.is_reversed) for link in reversed(run)]
    return runs


def join(parts: Sequence[Array], run: Sequence[Link]) -> Array:
    """The vertices of a run. A ring that nearly closes is closed."""
    pieces = [_directed(parts, run[0])]
    for link in run[1:]:
        piece = _directed(parts, link)
        # Dropping the first vertex keeps a slight overlap from becoming a zigzag.
        pieces.append(piece[1:])
    vertices = np.concatenate(pieces)
    if _is_closed(vertices):
        vertices[-1] = vertices[0]
    return without_repeats(vertices)


def _is_closed(vertices: Array) -> bool:
    meets = abs(vertices[-1] - vertices[0]) <= JOIN_TOLERANCE_M
    return bool(meets) and part_length(vertices) > 10 * JOIN_TOLERANCE_M


def _directed(parts: Sequence[Array], link: Link) -> Array:
    return parts[link.part][::-1] if link.is_reversed else parts[link.part]


def _pair_ends(parts: Sequence[Array]) -> list[int | None]:
    """For each end (2i is the start of part i, 2i + 1 its end), the end that it leads to.

    The nearest ends are paired first, but never so as to close a loop.
    """
    ends = np.array([part[index] for part in parts for index in (0, -1)])
    partner: list[int | None] = [None] * len(ends)
    far_end = [end ^ 1 for end in range(len(ends))]
    # Widening the search step by step keeps thousands of parts from making millions of pairs.
    reach = JOIN_TOLERANCE_M
    while len(free := np.flatnonzero([other is None for other in partner])) > 2:
        for one, other in _pairs_within(ends, free, reach):
            if partner[one] is None and partner[other] is None and far_end[one] != other:
                partner[one], partner[other] = other, one
                first, last = far_end[one], far_end[other]
                far_end[first], far_end[last] = last, first
        reach *= 4
    return partner


def _pairs_within(ends: Array, free: Array, reach: float) -> Iterator[tuple[int, int]]:
    points = shapely.points(ends[free].real, ends[free].imag)
    one, other = free[shapely.STRtree(points).query(points, "dwithin", reach)]
    one, other = one[one < other], other[one < other]
    distance = np.round(np.abs(ends[one] - ends[other]) / _SAME_POINT_M)
    # The start of the first part is paired last, so that a ring in parts begins there.
    order = np.lexsort((other, -one, distance))
    return zip(one[order].tolist(), other[order].tolist(), strict=True)


def _walk(partner: list[int | None]) -> list[Link]:
    links = []
    end: int | None = partner.index(None)
    while end is not None:
        links.append(Link(end // 2, is_reversed=bool(end % 2)))
        end = partner[end ^ 1]
    return links
