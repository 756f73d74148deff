"""A stored profile as a surface line that meets Riskeer's rules."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.arrays import Array, Metres
from reach_assess.formats.programs.riskeer import SurfaceLine
from reach_assess.layers.table import Row

_NAMES = {
    "channel_bed": "Teen geul",
    "channel_edge": "Insteek geul",
    "outer_toe": "Teen dijk buitenwaarts",
    "outer_berm_edge": "Kruin buitenberm",
    "outer_berm_start": "Insteek buitenberm",
    "outer_crest": "Kruin buitentalud",
    "inner_crest": "Kruin binnentalud",
    "inner_berm_start": "Insteek binnenberm",
    "inner_berm_edge": "Kruin binnenberm",
    "inner_toe": "Teen dijk binnenwaarts",
}
_DITCH = {
    "ditch_dike_edge": "Insteek sloot dijkzijde",
    "ditch_bottom": "Slootbodem dijkzijde",
    "ditch_polder_edge": "Insteek sloot polderzijde",
}
_FAR_BOTTOM = "Slootbodem polderzijde"
_APART_M = 0.05
"""Riskeer rounds distances to centimetres, and refuses a line that runs backwards."""
_SAME_LEVEL_M = 0.06
_HOLLOW_WIDTH_M = 2.0
_CLEAR_OF_THE_DIKE_M = 1.0

Note = Callable[[str], None]


class UnfitError(Exception):
    """The profile cannot be a surface line. The argument is a phrase that says why."""


@dataclass(frozen=True)
class SeepagePath:
    """A seepage path, by offsets on the profile."""

    entry: float
    exit: float
    exit_level: float


@dataclass(frozen=True, eq=False)
class Drawn:
    line: SurfaceLine
    first_offset: float


def surface_line(
    profile: Row,
    points: Sequence[Row],
    paths: Sequence[SeepagePath],
    dike: BaseGeometry,
    note: Note,
) -> Drawn:
    """`profile` has its geometry in the national grid, as `dike` has. Raises UnfitError."""
    ground = np.array(json.loads(profile["ground"] or "[]"), dtype=float).reshape(-1, 2)
    named = _named_points(points)
    if not len(ground) or not {_NAMES["outer_toe"], _NAMES["inner_toe"]} <= named.keys():
        raise UnfitError("It is left out: its toes were not found.")
    start, end = (complex(*place) for place in shapely.get_coordinates(profile["geometry"]))
    landward = (end - start) / abs(end - start)
    origin = start - profile["start_offset_m"] * landward
    needed = [named[_NAMES[kind]][0] for kind in ("outer_toe", "inner_toe")]
    needed += [offset for path in paths for offset in (path.entry, path.exit)]
    seen = ground[np.isfinite(ground[:, 1])]
    low, high = min(seen[0, 0], *needed), max(seen[-1, 0], *needed)
    if low < seen[0, 0] - _APART_M or high > seen[-1, 0] + _APART_M:
        note("It is continued level beyond the measured ground, to reach the entry or the exit.")
    low, high = _crossing_once(origin, landward, low, high, dike)
    if min(needed) < low or max(needed) > high:
        raise UnfitError("It is left out: it would cross the dike's line more than once.")
    if np.isnan(ground[(ground[:, 0] > low) & (ground[:, 0] < high), 1]).any():
        note("It bridges ground that was not seen. Check the ditches there.")
    named = {name: point for name, point in named.items() if low <= point[0] <= high}
    offsets, levels = _with_points(seen[:, 0], seen[:, 1], list(named.values()))
    for path in sorted(set(paths), key=lambda path: path.exit):
        if path.exit_level < np.interp(path.exit, offsets, levels) - _SAME_LEVEL_M:
            note(
                "It is lowered at the exit, to a level that lies beside it or was given or assumed."
            )
            offsets, levels = _with_hollow(offsets, levels, path)
        elif path.exit_level > np.interp(path.exit, offsets, levels) + _SAME_LEVEL_M:
            note("Its ground lies lower at the exit than the exit level that was used.")
        else:
            offsets, levels = _with_points(offsets, levels, [(path.exit, path.exit_level)])
    ends = [(at, float(np.interp(at, offsets, levels))) for at in (low, high)]
    offsets, levels = _with_points(offsets, levels, ends)
    inside = (offsets >= low) & (offsets <= high)
    offsets, levels = offsets[inside], levels[inside]
    numbers = {name: int(np.abs(offsets - at).argmin()) for name, (at, _) in named.items()}
    numbers = _with_whole_ditch(numbers, levels)
    numbers |= {"Maaiveld buitenwaarts": 0, "Maaiveld binnenwaarts": len(offsets) - 1}
    places = origin + offsets * landward
    name = re.sub(r"[;\s]", "_", profile["profile_id"])
    return Drawn(SurfaceLine(name, np.c_[places.real, places.imag, levels], numbers), low)


def _named_points(points: Sequence[Row]) -> dict[str, tuple[float, float]]:
    names = _NAMES | _DITCH
    return {
        names[point["kind"]]: (point["offset_m"], point["level"])
        for point in points
        if point["kind"] in names and point["level"] is not None
    }


def _crossing_once(
    origin: complex, landward: complex, low: float, high: float, dike: BaseGeometry
) -> tuple[float, float]:
    """In a bend a long line meets the dike again, and must stop short of it."""
    ends = origin + np.array([min(low, -1), max(high, 1)]) * landward
    x, y = shapely.get_coordinates(shapely.linestrings(ends.real, ends.imag).intersection(dike)).T
    crossings = ((x + 1j * y - origin) / landward).real
    if not len(crossings) or not low < (own := crossings[np.abs(crossings).argmin()]) < high:
        raise UnfitError("It is left out: it does not cross the dike's line.")
    before, after = crossings[crossings < own - _APART_M], crossings[crossings > own + _APART_M]
    return (
        max([low, *(before + _CLEAR_OF_THE_DIKE_M)]),
        min([high, *(after - _CLEAR_OF_THE_DIKE_M)]),
    )


def _with_points(
    offsets: Metres, levels: Metres, points: Sequence[tuple[float, float]]
) -> tuple[Metres, Metres]:
    """Each becomes a vertex, in place of those that are too near it."""
    for offset, level in points:
        kept = np.abs(offsets - offset) >= _APART_M
        place = int(np.searchsorted(offsets[kept], offset))
        offsets = np.insert(offsets[kept], place, offset)
        levels = np.insert(levels[kept], place, level)
    apart = np.diff(offsets, prepend=-np.inf) >= _APART_M / 2
    return offsets[apart], levels[apart]


def _with_hollow(offsets: Metres, levels: Metres, path: SeepagePath) -> tuple[Metres, Metres]:
    start, end = path.exit, path.exit + _HOLLOW_WIDTH_M
    rims = (start - 2 * _APART_M, end + 2 * _APART_M)
    corners = [(at, float(np.interp(at, offsets, levels))) for at in (*rims, end)]
    offsets, levels = _with_points(offsets, levels, [*corners, (start, path.exit_level)])
    within = (offsets >= start) & (offsets <= end)
    return offsets, np.where(within, np.minimum(levels, path.exit_level), levels)


def _with_whole_ditch(numbers: dict[str, int], levels: Array) -> dict[str, int]:
    """Riskeer takes all four of a ditch's points, in order, or none."""
    others = {name: number for name, number in numbers.items() if name not in _DITCH.values()}
    ditch = [numbers.get(name, -1) for name in (_NAMES["inner_toe"], *_DITCH.values())]
    toe, near_edge, bottom, far_edge = ditch
    if toe > near_edge or not all(0 <= a < b for a, b in pairwise(ditch[1:])):
        return others
    flat = np.flatnonzero(levels[bottom:far_edge] <= levels[bottom] + _SAME_LEVEL_M)
    return numbers | {_FAR_BOTTOM: bottom + int(flat[-1])}
