"""Soil zones: polygons with parameters in their attributes."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.formats.vectors import as_name, read_features
from reach_assess.problems import InputError, Problem, Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.soil.columns import NAME, ColumnReader, Record
from reach_assess.project.soil.model import Zone
from reach_assess.terrain.model import Reach

# Zones that were drawn by hand overlap, or leave gaps, by about this much.
_SLIVER_M = 1.0
_NEAR_THE_DIKE_M = 150.0


def read_zones(reader: ColumnReader, layer: str | None, layout: Layout | None) -> tuple[Zone, ...]:
    """Features with the same polygon are the scenarios of one zone."""
    path, problems = reader.file, reader.problems
    features = read_features(path, layer, layout.crs if layout else None)
    if not features:
        raise InputError(Problem(str(path), "", "The layer holds no zones.", "Draw them."))
    reader.read_headings(features[0].attributes, only_soil=True)
    by_area: dict[BaseGeometry, list[Record]] = defaultdict(list)
    for feature in features:
        place = f"feature {feature.number}"
        if shapely.get_dimensions(feature.geometry) < 2:
            cause = f"A zone must be a polygon, and this is a {feature.geometry.geom_type}."
            raise InputError(Problem(str(path), place, cause, "Choose a layer of polygons."))
        by_area[shapely.normalize(feature.geometry)].append(Record(place, feature.attributes))
    areas = shapely.make_valid(list(by_area), method="structure", keep_collapsed=False)
    places = [records[0].place for records in by_area.values()]
    zones = []
    for area, records in zip(areas, by_area.values(), strict=True):
        name = as_name(reader.cell(records[0], NAME)) or records[0].place
        with problems.collecting():
            zones.append(Zone(area, reader.subsoil(records, f"zone {name}"), area.area))
    if layout is not None:
        index = shapely.STRtree(areas)
        _check_cover(index, places, layout, path, problems)
    return tuple(zones)


def zone_spans(zones: Sequence[Zone], reach: Reach) -> list[tuple[float, float]]:
    """The chainages between which the line lies in one zone."""
    if not zones:
        return []
    areas = shapely.STRtree([zone.area for zone in zones])
    crossed = areas.geometries[np.sort(areas.query(reach.line, predicate="intersects"))]
    pieces = shapely.get_parts(shapely.line_merge(shapely.intersection(crossed, reach.line)))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    chainages, halves = shapely.line_locate_point(reach.line, middles), shapely.length(pieces) / 2
    return list(zip((chainages - halves).tolist(), (chainages + halves).tolist(), strict=True))


def _check_cover(
    zones: shapely.STRtree, places: list[str], layout: Layout, path: Path, problems: Problems
) -> None:
    """On the dike line a place has one zone, and should have one."""
    total = outside = 0.0
    for reach in layout.reaches:
        crossed = sorted(zones.query(reach.line, predicate="intersects"))
        areas = zones.geometries[crossed]
        pieces = shapely.intersection(areas, reach.line)
        total += reach.line.length
        outside += shapely.difference(reach.line, shapely.union_all(areas)).length
        for index, length in zip(crossed, shapely.length(pieces), strict=True):
            if layout.surveyed is not None and _SLIVER_M < length < layout.profile_spacing:
                cause = f"It covers {length:.0f} m of the dike, so it may lie between two profiles."
                problems.warn(path, places[index], cause, "Check that a surface line crosses it.")
        for first, second in shapely.STRtree(areas).query(pieces).T:
            if first >= second:
                continue
            if (length := shapely.intersection(pieces[first], areas[second]).length) > _SLIVER_M:
                cause = f"It overlaps {places[crossed[second]]} on {length:.0f} m of the dike."
                mend = "Cut one out of the other. Scenarios of a zone need the very same polygon."
                problems.error(path, places[crossed[first]], cause, mend)
    lines = [reach.line for reach in layout.reaches]
    if total and not zones.query(lines, predicate="dwithin", distance=_NEAR_THE_DIKE_M).size:
        mend = "Check that they cover the dike or the land behind it, and check their CRS."
        problems.error(path, "", "No zone lies on the dike.", mend)
    elif outside > _SLIVER_M:
        cause = f"{outside:,.0f} m of the dike lies in no zone, and takes [parameters]."
        problems.warn(path, "", cause, "Extend the zones if that is not meant.")
