"""Walks the crest from profile to profile, for the low spots and holes that they step over."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, inf

import numpy as np
from scipy.ndimage import label

from reach_assess.arrays import Array, Metres
from reach_assess.terrain.ground.source import SAMPLE_STEP_M, GroundSource, runs_of
from reach_assess.terrain.line.alignment import Stretch
from reach_assess.terrain.line.sections import piece_count
from reach_assess.terrain.model import PointKind, Profile

_STEP_M = 1.0
_ACROSS = np.linspace(0, 1, 9)[:, None]
_BESIDE_THE_CREST_M = 1.0
_CREST_IF_UNKNOWN_M = 6.0
_LEAST_UNSEEN_STEPS = 3
_EQUALLY_LOW_M = 0.002
_LEAST_CUT_M = 0.15
"""Water finds its way between the high cells of a rough crest, so a shallower cut is noise."""
_CUT_LENGTH_PER_WIDTH = 2.0


@dataclass(frozen=True, eq=False)
class Walk:
    """An unbroken part of a section."""

    section_id: str
    stretch: Stretch
    start_m: float
    end_m: float

    @property
    def stations(self) -> Metres:
        return self.stations_with_margin(0)

    def stations_with_margin(self, steps: int, step: float = _STEP_M) -> Metres:
        """With so many more past each end."""
        length = self.end_m - self.start_m
        count = piece_count(length, step)
        return self.start_m + (np.arange(-steps, count + steps) + 0.5) * length / count

    def on_it(self, profiles: Sequence[Profile]) -> list[Profile]:
        return [p for p in profiles if self.start_m <= p.ground.transect.chainage_m <= self.end_m]

    def between(
        self, profiles: Sequence[Profile], values: Sequence[float], at: Metres | None = None
    ) -> Metres:
        """A value of each profile, interpolated to the stations."""
        return np.interp(self.stations if at is None else at, _chainages(profiles), values)

    def intervals(self, profiles: Sequence[Profile], at: Metres | None = None) -> Array:
        """For each station, the number of these profiles that come before it."""
        return np.searchsorted(_chainages(profiles), self.stations if at is None else at)

    def places(self, chainages: Metres, offsets: Metres) -> Array:
        """Complex points: a column for each chainage."""
        return self.stretch.position(chainages) + offsets * self.stretch.landward(chainages)


@dataclass(frozen=True)
class Suspect:
    walk: Walk
    chainage_m: float
    lower_than: float | None
    """A profile here is worth keeping if its crest is below this level. None for a hole."""
    sill: float = inf
    """The level of a cut that crosses the crest here at an angle."""


def find_suspects(
    walks: Sequence[tuple[Walk, Sequence[Profile]]], ground: GroundSource, depth: float
) -> Iterator[Suspect]:
    """Between each two profiles, and up to the ends of the walk: the lowest place, if it is
    `depth` lower than they are, and each hole in the crest."""
    routes = [
        (walk, known, _across_the_crest(walk, known))
        for walk, profiles in walks
        if (known := [each for each in walk.on_it(profiles) if "crest_level" in each.geometry])
    ]
    found = levels_along([(walk, offsets) for walk, _, offsets in routes], ground)
    for (walk, known, offsets), levels in zip(routes, found, strict=True):
        yield from _low_places(walk, known, offsets, levels, ground, depth)
        stations = walk.stations
        for start, end in zip(*runs_of(np.isnan(np.fmax.reduce(levels))), strict=True):
            middle = float(stations[start] + stations[end]) / 2
            has_profile = any(abs(middle - each) < _STEP_M for each in _chainages(known))
            if end - start + 1 >= _LEAST_UNSEEN_STEPS and not has_profile:
                yield Suspect(walk, middle, None)


def levels_along(routes: Sequence[tuple[Walk, Metres]], ground: GroundSource) -> list[Metres]:
    """The levels at offsets that have a column for each station, read all at once."""
    if not routes:
        return []
    places = [walk.places(walk.stations, offsets) for walk, offsets in routes]
    points = np.concatenate(places, axis=1)
    levels = ground.levels_at(points.real.T, points.imag.T).T
    return np.split(levels, np.cumsum([each.shape[1] for each in places])[:-1], axis=1)


def middle_of_lowest(stations: Metres, levels: Metres) -> float:
    first, last = runs_of(levels <= levels.min() + _EQUALLY_LOW_M)
    run = int(first.searchsorted(levels.argmin(), "right")) - 1
    return float(stations[first[run]] + stations[last[run]]) / 2


def _chainages(profiles: Sequence[Profile]) -> list[float]:
    return [profile.ground.transect.chainage_m for profile in profiles]


def _across_the_crest(walk: Walk, profiles: Sequence[Profile]) -> Metres:
    outer, inner = (walk.between(profiles, e) for e in zip(*map(crest_band, profiles), strict=True))
    return outer + _ACROSS * (inner - outer)


def crest_band(profile: Profile) -> tuple[float, float]:
    outer, inner = profile.point(PointKind.OUTER_CREST), profile.point(PointKind.INNER_CREST)
    if outer and inner:
        return outer.offset - _BESIDE_THE_CREST_M, inner.offset + _BESIDE_THE_CREST_M
    middle = edge.offset if (edge := outer or inner) else 0.0
    return middle - _CREST_IF_UNKNOWN_M, middle + _CREST_IF_UNKNOWN_M


def _low_places(
    walk: Walk,
    profiles: Sequence[Profile],
    offsets: Metres,
    levels: Metres,
    ground: GroundSource,
    depth: float,
) -> Iterator[Suspect]:
    crests = [profile.geometry["crest_level"] for profile in profiles]
    bounds = np.minimum([crests[0], *crests], [*crests, crests[-1]]) - depth
    stations, interval = walk.stations, walk.intervals(profiles)
    highest = np.nan_to_num(np.fmax.reduce(levels), nan=inf)
    # A cut at any angle has to cross the line along which the crest is highest.
    row = int(np.sort(np.nan_to_num(levels, nan=-inf))[:, len(stations) // 2].argmax())
    ridge = np.nan_to_num(levels[row], nan=inf)
    for index in np.unique(interval[np.minimum(highest, ridge + _LEAST_CUT_M) < bounds[interval]]):
        bound = float(bounds[index])
        square, skew = (np.where(interval == index, each, inf) for each in (highest, ridge))
        below, at = min(bound, square.min()) - _LEAST_CUT_M, int(skew.argmin())
        if skew[at] < below:
            sill = _sill(walk, float(stations[at]), offsets[:, at], row, ground, below)
            if sill is not None:
                yield Suspect(walk, float(stations[at]), bound, sill)
                continue
        if square.min() < bound:
            yield Suspect(walk, middle_of_lowest(stations, square), bound)


def _sill(
    walk: Walk, chainage: float, offsets: Metres, row: int, ground: GroundSource, below: float
) -> float | None:
    """Look closely at the crest around the place `offsets[row]`."""
    before, after = (ceil(abs(end - offsets[row]) / SAMPLE_STEP_M) for end in offsets[[0, -1]])
    beside = ceil(_CUT_LENGTH_PER_WIDTH * max(before, after))
    places = walk.places(
        chainage + np.arange(-beside, beside + 1) * SAMPLE_STEP_M,
        offsets[row] + np.arange(-before, after + 1)[:, None] * SAMPLE_STEP_M,
    )
    return sill_level(ground.levels_at(places.real, places.imag), (before, beside), below)


_TOUCHING = np.ones((3, 3))


def sill_level(levels: Metres, through: tuple[int, int], below: float) -> float | None:
    """The lowest water that joins the first row to the last by way of the cell `through`.

    None if that is not lower than `below`. A cell without a level is not passed.
    """

    def is_open(water: float) -> bool:
        pools = label(levels <= water, _TOUCHING)[0]
        pool = pools[through]
        return bool(pool and pool in pools[0] and pool in pools[-1])

    waters = np.unique(levels[levels < below]).tolist()
    if not waters or not is_open(waters[-1]):
        return None
    return float(waters[bisect_left(waters, True, key=is_open)])
