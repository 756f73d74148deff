"""Cuts a trajectory into sections, and places profiles in them, the same from either end."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.line.alignment import Alignment, Stretch
from reach_assess.terrain.model import MAX_TRANSECT_SIDE_M, PlacedTransect, Section, Transect

# Round lengths often divide to exactly a half. This keeps a change of CRS from tipping them.
_ROUND_UP_FROM = 0.503
_ON_THE_BORDER_M = 0.01


@dataclass(frozen=True)
class Span:
    """A range of chainage that is to become a section. It gets a number if it has no name."""

    start_m: float
    end_m: float
    name: str = ""
    attributes: Mapping[str, Any] = field(default_factory=dict)


def piece_count(length: float, aim: float) -> int:
    """The number of equal pieces that comes nearest to the length aimed at."""
    return max(1, math.floor(length / aim + 1 - _ROUND_UP_FROM))


def equal_spans(alignment: Alignment, start_m: float, end_m: float, aim: float) -> list[Span]:
    """Equal spans over the range. None of them crosses a gap in the line."""
    return [
        Span(*ends)
        for _, start, end in alignment.spans(start_m, end_m)
        for ends in pairwise(np.linspace(start, end, piece_count(end - start, aim) + 1).tolist())
    ]


def make_sections(reach_id: str, alignment: Alignment, spans: Sequence[Span]) -> list[Section]:
    digits = max(3, len(str(len(spans))))
    return [
        Section(
            reach_id,
            span.name or f"{reach_id}_{number:0{digits}}",
            span.start_m,
            span.end_m,
            alignment.between(span.start_m, span.end_m),
            span.attributes,
        )
        for number, span in enumerate(spans, start=1)
    ]


def spaced_transects(alignment: Alignment, section: Section, spacing: float) -> list[Transect]:
    """A transect in the middle of each of the equal pieces of the section."""
    transects: list[Transect] = []
    for stretch, start, end in alignment.spans(section.start_m, section.end_m):
        count = piece_count(end - start, spacing)
        chainages = start + (np.arange(count) + 0.5) * (end - start) / count
        names = [f"{section.section_id}_p{len(transects) + n + 1:02}" for n in range(count)]
        transects += transects_at(stretch, chainages, names, spacing)
    return transects


def transects_within(
    alignment: Alignment, section: Section, transects: Sequence[Transect]
) -> list[Transect]:
    """Those of the transects, sorted by chainage, that lie in the section."""
    first = bisect_left(transects, _border(alignment, section.start_m), key=_chainage)
    last = bisect_left(transects, _border(alignment, section.end_m), key=_chainage)
    return list(transects[first:last])


def _chainage(transect: Transect) -> float:
    return transect.chainage_m


def _border(alignment: Alignment, chainage_m: float) -> float:
    """A line on a border goes to the same section, whichever way the chainage runs."""
    if not _ON_THE_BORDER_M < chainage_m < alignment.length - _ON_THE_BORDER_M:
        return math.copysign(math.inf, chainage_m - alignment.length / 2)
    stretch = alignment.stretch_at(chainage_m)
    before, after = stretch.position(chainage_m + np.array([-1.0, 1.0])).tolist()
    runs_east = (after.real, after.imag) > (before.real, before.imag)
    return chainage_m + (-_ON_THE_BORDER_M if runs_east else _ON_THE_BORDER_M)


def transects_at(
    stretch: Stretch, chainages: Metres, names: Sequence[str], spacing: float
) -> list[Transect]:
    with_neighbours = chainages + np.array([[0], [-spacing], [spacing]])
    if not stretch.is_ring:
        with_neighbours = with_neighbours.clip(stretch.start_m, stretch.end_m)
    origins, landward = stretch.position(with_neighbours), stretch.landward(with_neighbours)
    crossings = _nearest_crossings(origins, landward)
    return [
        PlacedTransect(name, chainage, at.real, at.imag, towards.real, towards.imag, crossing)
        for name, chainage, at, towards, crossing in zip(
            names,
            chainages.tolist(),
            origins[0].tolist(),
            landward[0].tolist(),
            crossings,
            strict=True,
        )
    ]


def _nearest_crossings(origins: Array, landward: Array) -> list[float | None]:
    """The offset at which each transect in the first row meets one of those in the other rows."""
    with np.errstate(all="ignore"):
        others = landward[1:].conj()
        offsets = ((origins[1:] - origins[0]) * others).imag / (landward[0] * others).imag
    offsets[np.isnan(offsets) | (origins[1:] == origins[0])] = np.inf
    nearest = np.where(np.abs(offsets[0]) <= np.abs(offsets[1]), offsets[0], offsets[1])
    return [offset if abs(offset) <= MAX_TRANSECT_SIDE_M else None for offset in nearest.tolist()]
