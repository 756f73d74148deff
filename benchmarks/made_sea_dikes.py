"""Invented sea dikes, drawn from random dimensions, so that their toes and crests are known."""

from collections.abc import Iterator

import numpy as np

from reach_assess.terrain.model import GroundLine, PointKind, Transect

FRONTS = ("flats", "foreshore", "channel", "harbour", "dune", "waterline")
Corners = list[tuple[float, float]]


def made_sea_dikes(count: int, seed: int) -> Iterator[tuple[GroundLine, dict[PointKind, float]]]:
    """Ground lines as a 0.5 m raster gives them, each with the offsets of its toes and crests."""
    random = np.random.default_rng(seed)
    for number in range(count):
        front = FRONTS[number % len(FRONTS)]
        crest, land = random.uniform(7, 11), random.uniform(-1, 1.5)
        half = random.choice([1.5, 1.5, 2, 4, 10])
        outer = _outer_side(random, crest)
        inner = _inner_side(random, crest, land)
        middle = random.uniform(-3, 3)
        labels = {
            PointKind.OUTER_TOE: middle - half - outer[-1][0],
            PointKind.OUTER_CREST: middle - half,
            PointKind.INNER_CREST: middle + half,
            PointKind.INNER_TOE: middle + half + inner[-1][0],
        }
        outer += _front(random, front, *outer[-1])
        ditch = inner[-1][0] + random.uniform(1, 15)
        inner += [
            (ditch, land),
            (ditch + 2, land - 1.3),
            (ditch + 4, land - 1.3),
            (ditch + 6, land),
        ]
        corners = [(middle - half - run, level) for run, level in outer[::-1]]
        corners += [(middle + half + run, level) for run, level in inner]
        offsets = np.arange(-200, 130.5, 0.5)
        levels = np.interp(offsets, *np.transpose(corners)) + random.normal(0, 0.03, len(offsets))
        if front == "waterline":
            levels[offsets < labels[PointKind.OUTER_TOE] - random.uniform(0, 4)] = np.nan
        transect = Transect(f"{front}_{number}", 0, 0, 0, 1, 0)
        yield GroundLine(transect, offsets, levels, 0.5, (-200, 130)), labels


def _outer_side(random: np.random.Generator, crest: float) -> Corners:
    """Distances from the crest, and levels: none, one or two berms, level or sloping."""
    corners, toe = [(0.0, crest)], random.uniform(-2, 1.5)
    high = min(random.uniform(4, 6.5), crest - 1)
    berms = [(high, random.uniform(4, 25)), ((high + toe) / 2 - 0.3, random.uniform(3, 8))]
    for level, width in berms[: random.choice([0, 1, 1, 1, 2])]:
        _slope_to(corners, level, random.uniform(3, 5))
        corners.append((corners[-1][0] + width, level - min(width / random.uniform(8, 40), 1)))
    _slope_to(corners, toe, random.uniform(2.5, 5))
    return corners


def _inner_side(random: np.random.Generator, crest: float, land: float) -> Corners:
    corners = [(0.0, crest)]
    if random.random() < 0.5:
        level = land + random.uniform(2, 4)
        _slope_to(corners, level, random.uniform(2.2, 3.5))
        corners.append((corners[-1][0] + random.uniform(4, 15), level - 0.3))
    _slope_to(corners, land, random.uniform(2.2, 3.5))
    return corners


def _slope_to(corners: Corners, level: float, cotangent: float) -> None:
    run, top = corners[-1]
    corners.append((run + (top - level) * cotangent, level))


def _front(random: np.random.Generator, front: str, run: float, toe: float) -> Corners:
    """What lies beyond the outer toe."""
    edge = run + random.uniform(5, 25)
    if front == "foreshore":
        return [(run + 5 * random.uniform(12, 40), toe - 5)]
    if front == "channel":
        return [(edge, toe - 0.3), (edge + 14 * random.uniform(2.5, 6), toe - 14)]
    if front == "harbour":
        return [(edge, toe), (edge + 1, toe - 4), (edge + 35, toe - 4), (edge + 55, 5)]
    if front == "dune":
        return [(edge, toe), (edge + 20, random.uniform(4, 12)), (edge + 60, 1)]
    return [(run + 200, toe - 1)]
