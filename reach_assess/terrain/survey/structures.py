"""What the user's maps put on the dike: waters through it, and buildings in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.terrain.ground.mapped_areas import MappedAreas
from reach_assess.terrain.model import Opening, PointKind, Profile
from reach_assess.terrain.survey.dike_body import BodyGrid
from reach_assess.terrain.survey.low_crest import Walk, crest_band

_EDGES = (PointKind.OUTER_CREST, PointKind.INNER_CREST, PointKind.INNER_TOE)
_HALF_A_CREST_M = 2.0
_SEAM_M = 0.25
_UP_THE_SLOPE_M = 2.0
"""A house at the toe does not stand in the slope."""


def with_structures(
    profiles: Sequence[Profile], walks: Sequence[Walk], mapped: MappedAreas, has_rasters: bool
) -> list[Profile]:
    """Each on its nearest profile. On rasters, the waters were read along with the ground."""
    own = list(profiles)
    chainages = np.array([each.ground.transect.chainage_m for each in own])
    for walk in walks:
        body = None if has_rasters else BodyGrid.read(walk, profiles, None, mapped)
        openings = list(body.openings()) if body else []
        if not any("crest_level" in each.geometry for each in walk.on_it(profiles)):
            openings += _across_the_line(walk, mapped)
        for at, place, spans_the_crest in _buildings(walk, profiles, mapped.buildings):
            nearest = np.abs(chainages - at).argmin()
            own[nearest] = replace(own[nearest], building=place)
            if spans_the_crest:
                openings.append(Opening(at, place, is_covered=False, is_built_over=True))
        for opening in openings:
            nearest = np.abs(chainages - opening.chainage_m).argmin()
            own[nearest] = replace(own[nearest], openings=(*own[nearest].openings, opening))
    return own


def _across_the_line(walk: Walk, mapped: MappedAreas) -> Iterator[Opening]:
    """Where the terrain shows no dike, and its shape is given, the line stands for the crest."""
    along = np.concatenate([[walk.start_m], walk.stations, [walk.end_m]])
    places = walk.places(along, _HALF_A_CREST_M * np.array([[-1], [0], [1]]))
    outer, middle, inner = shapely.linestrings(np.stack([places.real, places.imag], axis=-1))
    touching = shapely.intersects(mapped.buildings, shapely.MultiLineString([outer, inner]))
    for areas, is_built in ((mapped.waters, False), (_joined(mapped.buildings[touching]), True)):
        for area in areas[shapely.intersects(areas, outer) & shapely.intersects(areas, inner)]:
            point = shapely.shortest_line(middle, area).centroid
            at = walk.start_m + middle.project(point)
            yield Opening(at, complex(point.x, point.y), is_covered=False, is_built_over=is_built)


def _buildings(
    walk: Walk, profiles: Sequence[Profile], buildings: Array
) -> Iterator[tuple[float, complex, bool]]:
    """Those on the crest or in the inner slope: where, and whether they span the whole crest."""
    known = [each for each in walk.on_it(profiles) if "crest_level" in each.geometry]
    if not known or not len(buildings):
        return
    # A profile through a building takes its floor for a part of the crest.
    known = [each for each in known if not _is_built_on(each)] or known
    outer, inner, toe = (walk.between(known, own) for own in zip(*map(_edges, known), strict=True))
    foot = np.maximum(toe - _UP_THE_SLOPE_M, inner)
    places = walk.places(walk.stations, np.array([outer, inner, foot]))
    corners = np.stack([places.real.T, places.imag.T], axis=-1)
    lines = shapely.STRtree(shapely.linestrings(corners))
    buildings = _joined(buildings[np.unique(lines.query(buildings, "intersects")[0])])
    numbers, stations = lines.query(buildings, "intersects")
    chainages = np.array([each.ground.transect.chainage_m for each in profiles])
    for number in np.unique(numbers):
        own = np.sort(stations[numbers == number])
        edges = places[:2, own]
        spans = shapely.intersects_xy(buildings[number], edges.real, edges.imag).any(axis=1).all()
        # A terrace may be longer than a profile's stretch.
        nearest = np.abs(walk.stations[own, None] - chainages).argmin(axis=1)
        for profile in np.unique(nearest):
            part, is_middle = own[nearest == profile], profile == nearest[len(own) // 2]
            at = own[len(own) // 2] if is_middle else part[len(part) // 2]
            yield walk.stations.item(at), complex(places[1, at]), bool(spans and is_middle)


def _joined(buildings: Array) -> Array:
    """A register may hold one structure as several footprints that touch."""
    grown = shapely.buffer(buildings, _SEAM_M, join_style="mitre")
    blocks = shapely.buffer(shapely.union_all(grown), -_SEAM_M, join_style="mitre")
    parts: Array = shapely.get_parts(blocks)
    return parts


def _edges(profile: Profile) -> tuple[float, float, float]:
    """The offsets of the crest's two edges, and of the inner toe."""
    outer, inner, toe = map(profile.point, _EDGES)
    near, far = (outer.offset, inner.offset) if outer and inner else crest_band(profile)
    return near, far, toe.offset if toe else far


def _is_built_on(profile: Profile) -> bool:
    ground, (outer, inner) = profile.ground, crest_band(profile)
    on_the_crest = (ground.offsets >= outer) & (ground.offsets <= inner)
    return ground.on_map is not None and bool(ground.on_map[on_the_crest].any())
