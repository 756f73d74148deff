"""The one ground line that every mechanism reads: the measured one, fitted to what was given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.mechanisms.shape import BASE, INNER_SIDE, OUTER_SIDE
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint

SHAPE = ("crest_level", *BASE)
NARROWEST_BERM_M = 2.0
CLEARLY_STEEPER = 0.2
WET_SHARE = 2 / 3
"""Of the inner slope's height, from the toe up: where seepage can come out."""
_LEAST_FACE_M = 1.0
_ORDER = (PointKind.OUTER_TOE, PointKind.OUTER_CREST, PointKind.INNER_CREST, PointKind.INNER_TOE)


@dataclass(frozen=True, eq=False)
class CrossSection:
    """Offsets count from the outer toe. A level is NaN where the ground was not seen."""

    offsets: Metres
    levels: Metres
    outer_crest: float


def with_unseen_points(profile: Profile) -> Metres:
    """The ground's levels, with the points that lie in holes, such as a ditch's bottom."""
    offsets, levels = profile.ground.offsets, profile.ground.levels.copy()
    nearest = np.searchsorted(offsets[:-1], [point.offset for point in profile.points])
    known = levels[nearest]
    levels[nearest] = np.where(np.isnan(known), [point.level for point in profile.points], known)
    return levels


def fitted_section(profile: Profile, mean: Callable[[str], float]) -> CrossSection | None:
    """None unless both sides were measured. A given number moves only its own part of the line."""
    corners = [point for kind in _ORDER if (point := profile.point(kind))]
    measured = profile.geometry
    if len(corners) < len(_ORDER) or any(name not in measured for name in SHAPE):
        return None
    outer_toe, outer_crest, inner_crest, inner_toe = corners
    offsets, levels = profile.ground.offsets, with_unseen_points(profile)
    wanted = {name: mean(name) for name in SHAPE}
    is_borrowed = any(point.origin == "neighbours" for point in corners)
    if not is_borrowed and all(wanted[name] == measured[name] for name in SHAPE):
        return CrossSection(
            offsets - outer_toe.offset, levels, outer_crest.offset - outer_toe.offset
        )

    outer = _side(offsets, levels, outer_crest, outer_toe, OUTER_SIDE, measured, wanted)
    inner = _side(offsets, levels, inner_crest, inner_toe, INNER_SIDE, measured, wanted)
    start, width = _width(OUTER_SIDE, wanted), wanted["crest_width"]
    top = (offsets > outer_crest.offset) & (offsets < inner_crest.offset)
    across = (offsets[top] - outer_crest.offset) / max(measured["crest_width"], 1e-6)
    rise = wanted["crest_level"] - measured["crest_level"]
    return CrossSection(
        np.concatenate([start - outer[0][::-1], start + width * across, start + width + inner[0]]),
        np.concatenate([outer[1][::-1], levels[top] + rise, inner[1]]),
        start,
    )


def _width(names: tuple[str, ...], shape: Mapping[str, float]) -> float:
    height, slope, berm = (shape[name] for name in names)
    return height * slope + berm


def _side(
    offsets: Metres,
    levels: Metres,
    crest: ProfilePoint,
    toe: ProfilePoint,
    names: tuple[str, ...],
    measured: Mapping[str, float],
    wanted: Mapping[str, float],
) -> tuple[Metres, Metres]:
    """Distances from the crest's edge, and levels, out to the end of the line."""
    way = 1 if toe.kind == PointKind.INNER_TOE else -1
    distances, levels = way * (offsets[::way] - crest.offset), levels[::way]
    height, slope, berm = (wanted[name] for name in names)
    old_width, width = way * (toe.offset - crest.offset), _width(names, wanted)
    toe_level = wanted["crest_level"] - height
    beyond = distances > old_width
    land = distances[beyond] + width - old_width, levels[beyond] + toe_level - toe.level
    if (
        "neighbours" in (crest.origin, toe.origin)
        or abs(berm - measured[names[2]]) > NARROWEST_BERM_M
    ):
        # The height of such a berm is not known, so it gives length and no weight.
        corners = np.unique([0.0, height * slope, width])
        side = corners, np.where(corners > 0, toe_level, wanted["crest_level"])
    else:
        on_it = (distances > 0) & (distances < old_width) & np.isfinite(levels)
        places = np.concatenate([[0], distances[on_it], [old_width]])
        shares = (np.array([crest.level, *levels[on_it], toe.level]) - toe.level) / measured[
            names[0]
        ]
        # Width is added in step with the fall, so that a berm keeps its own.
        fallen = shares[0] - np.clip(np.minimum.accumulate(shares), 0, None)
        places = places + (width - old_width) * fallen / max(fallen[-1], 1e-9)
        side = np.clip(np.maximum.accumulate(places), 0, width), toe_level + height * shares
    return np.concatenate([side[0], land[0]]), np.concatenate([side[1], land[1]])


def slope_at_the_seepage_face(profile: Profile) -> float | None:
    """The cotangent of the steepest stretch in the lower part of the inner slope."""
    crest, toe = profile.point(PointKind.INNER_CREST), profile.point(PointKind.INNER_TOE)
    if crest is None or toe is None or "neighbours" in (crest.origin, toe.origin):
        return None
    return steepest_wet_slope(profile.ground.offsets, profile.ground.levels, crest, toe)


def steepest_wet_slope(
    offsets: Metres, levels: Metres, crest: ProfilePoint, toe: ProfilePoint
) -> float | None:
    """None where the slope is too low to tell."""
    height = crest.level - toe.level
    stretch = max(_LEAST_FACE_M, height / 4)
    if WET_SHARE * height < stretch:
        return None
    on_it = (offsets > crest.offset) & (offsets < toe.offset) & np.isfinite(levels)
    places = np.array([toe.offset, *offsets[on_it][::-1], crest.offset])
    rising = np.maximum.accumulate([toe.level, *levels[on_it][::-1], crest.level])
    feet = toe.level + np.linspace(0, WET_SHARE * height - stretch, 8)
    lower, upper = np.interp([feet, feet + stretch], rising, places)
    return float((lower - upper).min() / stretch)
