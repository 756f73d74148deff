"""Writes the synthetic sample: an invented estuary dike of 3 km, placed in the open Markermeer.

Run it from anywhere; it rewrites the data files beside it. The seed makes them the same each time.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from rasterio.transform import from_origin
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

from reach_assess.arrays import Array

FOLDER = Path(__file__).parent
SEED = 1953
CRS = "EPSG:28992"
START = (143_000.0, 505_000.0)
LENGTH = 3000.0
STEP = 0.5
POLDER, FORELAND, LOW_WATER = 0.6, 1.4, -0.4
CREST_WIDTH, OUTER_SLOPE = 6.0, 3.5
NODATA = -32768

ZONES: list[tuple[str, float, float, dict[str, float]]] = [
    ("thick clay", 0, 320, {"aquifer_top": -6.5}),
    ("thinner clay", 320, 430, {"aquifer_top": -5.8}),
    ("thick clay", 430, 1380, {"aquifer_top": -6.5}),
    ("flank of the ridge", 1380, 1530, {"aquifer_top": -4.7}),
    ("old sand ridge", 1530, 1620, {"aquifer_top": -2.2}),
    ("thick clay", 1620, 1980, {"aquifer_top": -6.5}),
    (
        "sandy core",
        1980,
        2070,
        {"aquifer_top": -6.5, "core_permeability": 2e-5, "core_permeability_cv": 1},
    ),
    ("thick clay", 2070, 2200, {"aquifer_top": -6.5}),
    ("heavy outer clay", 2200, 3000, {"aquifer_top": -6.5, "clay_thickness": 1.5}),
]
SPREAD = {"aquifer_top_sd": 0.4, "aquifer_top_distribution": "normal"}


def stretch(chainage: Array, start: float, end: float, fade: float = 30.0) -> Array:
    """1 between two chainages, and 0 away from them."""
    rise = np.clip(np.minimum(chainage - start, end - chainage) / fade, 0, 1)
    return rise * rise * (3 - 2 * rise)


def centreline() -> tuple[Array, Array, Array]:
    """Chainages, points, and landward normals. The water is on the left."""
    chainage = np.arange(-40, LENGTH + 40 + STEP, STEP)
    heading = 0.45 * np.sin(chainage / 420) - 0.35 * stretch(chainage, 1000, 1700, 250)
    tangent = np.column_stack([np.cos(heading), np.sin(heading)])
    return chainage, START + STEP * np.cumsum(tangent, axis=0), tangent[:, ::-1] * (1, -1)


def channel(chainage: Array) -> tuple[Array, Array, Array]:
    """Offset of the edge, depth and slope: the channel swings in to the dike in the last bend."""
    near = stretch(chainage, 2330, 2770, 200)
    return -(150 - 95 * near), 7 + 8 * near, 6 - 1.5 * near


def inner_side(chainage: Array) -> tuple[Array, Array, Array, Array]:
    """The crest's level, the inner slope, the offset of its foot, and the berm's width."""
    crest = 6.5 + 0.1 * np.sin(chainage / 170) - 1.25 * stretch(chainage, 615, 685)
    crest += 0.3 * stretch(chainage, 2300, 3600, 500)
    slope = 3.2 - 1.1 * stretch(chainage, 1970, 2080)
    return (
        crest,
        slope,
        CREST_WIDTH / 2 + (crest - POLDER) * slope,
        12 * stretch(chainage, 850, 1380),
    )


def ground(chainage: Array, offset: Array) -> tuple[Array, Array]:
    """The true levels, and where water hides them from the lidar."""
    crest, inner_slope, toe, berm_width = inner_side(chainage)
    outer = np.maximum(crest + (offset + CREST_WIDTH / 2) / OUTER_SLOPE, FORELAND)
    inner = crest - (offset - CREST_WIDTH / 2) / inner_slope
    berm = np.minimum(POLDER + 2.0, POLDER + (toe + berm_width - offset) / inner_slope)
    inner = np.maximum(np.maximum(inner, berm), POLDER)
    ditch = np.clip(3.0 - np.abs(offset - toe - berm_width - 10), 0, 1.8) / 1.5
    ditch *= stretch(chainage, 150, 1780, 3)
    edge, depth, slope = channel(chainage)
    bank = np.clip((edge - offset) / slope, 0, depth)
    level = np.minimum(np.where(offset < 0, outer - bank, inner - ditch), crest)
    return level, (level < LOW_WATER)


def write_raster(name: str, cell: float, reach: tuple[float, float], lidar: bool) -> None:
    chainages, points, normals = centreline()
    corners = np.vstack([points + offset * normals for offset in reach])
    (west, south), (east, north) = corners.min(axis=0) // 10 * 10, corners.max(axis=0) // 10 * 10
    x, y = np.meshgrid(np.arange(west, east, cell), np.arange(north, south, -cell))
    centres = np.column_stack([x.ravel() + cell / 2, y.ravel() - cell / 2])
    nearest = KDTree(points).query(centres)[1]
    offset = np.einsum("ij,ij->i", centres - points[nearest], normals[nearest]).reshape(x.shape)
    level, wet = ground(chainages[nearest].reshape(x.shape), offset)

    generator = np.random.default_rng(SEED)
    rolling = gaussian_filter(generator.normal(size=x.shape), 15 / cell)
    level += 0.04 * rolling / rolling.std() + generator.normal(0, 0.01, x.shape)
    inside = ((nearest > 0) & (nearest < len(points) - 1)).reshape(x.shape)
    inside &= (offset > reach[0]) & (offset < reach[1])
    # A survey ship cannot come right up to the waterline, which leaves the usual gap.
    inside &= ~wet if lidar else level < LOW_WATER - 1
    centimetres = np.where(inside, np.round(100 * level), NODATA).astype(np.int16)
    with rasterio.open(
        FOLDER / name, "w", "GTiff", x.shape[1], x.shape[0], 1, CRS,
        from_origin(west, north, cell, cell), "int16", NODATA,
        tiled=True, compress="deflate", predictor=2,
    ) as raster:  # fmt: skip
        raster.write(centimetres, 1)
        raster.scales = (0.01,)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="Synthetic: this place does not exist.")


def write_features(name: str, features: list[tuple[shapely.Geometry, dict[str, Any]]]) -> None:
    collection = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}},
        "features": [
            {
                "type": "Feature",
                "properties": properties,
                "geometry": shapely.transform(shape, lambda xy: xy.round(2)).__geo_interface__,
            }
            for shape, properties in features
        ],
    }
    (FOLDER / name).write_text(json.dumps(collection) + "\n", encoding="utf-8", newline="\n")


def strip(start: float, end: float, waterward: Any, landward: Any) -> shapely.Polygon:
    chainages, points, normals = centreline()
    part = (chainages >= start) & (chainages <= end)
    sides = [(points + np.reshape(o, (-1, 1)) * normals)[part] for o in (waterward, landward)]
    return shapely.Polygon([*sides[0], *sides[1][::-1]]).simplify(0.5)


def write_wind() -> None:
    """Invented speeds, strongest from the west."""
    periods = (1, 10, 100, 1000, 10000)
    lines = ["direction," + ",".join(map(str, periods))]
    for direction in range(0, 360, 30):
        once_a_year = 15 + 4 * np.cos(np.radians(direction - 260))
        speeds = (f"{once_a_year * (1 + 0.09 * np.log(years)):.1f}" for years in periods)
        lines.append(f"{direction}," + ",".join(speeds))
    (FOLDER / "wind.csv").write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def flooded(line: shapely.LineString) -> shapely.Polygon:
    """The estuary in a flood: a few hundred metres wide in the west, and opening to the east."""
    (west, south), (east, north) = line.coords[0], line.coords[-1]
    far_shore = [(east + 900, north), (east + 900, north + 3500), (east - 100, north + 3500)]
    far_shore += [(east - 500, south + 800), (west - 400, south + 600), (west - 400, south)]
    return shapely.Polygon([*line.coords, *far_shore]).simplify(1)


def main() -> None:
    chainages, points, normals = centreline()
    line = shapely.LineString(points[(chainages >= 0) & (chainages <= LENGTH)][::20])
    write_features("dike.geojson", [(line, {"name": "Synthetic"})])
    zones = [
        (
            strip(start or -20, end + 20 * (end == LENGTH), -60, 135),
            {"name": name, **values, **SPREAD},
        )
        for name, start, end, values in ZONES
    ]
    write_features("soil_zones.geojson", [*zones])
    write_features("estuary.geojson", [(flooded(line), {"bed_level": -3.0})])
    _, _, toe, berm_width = inner_side(chainages)
    middle = toe + berm_width + 10
    # The register has lost a stretch of the ditch, to show a section that stays undecided.
    ditches = [strip(*ends, middle - 2, middle + 2) for ends in ((140, 310), (440, 1790))]
    write_features("ditches.geojson", [(each, {"bed_level": POLDER - 1.2}) for each in ditches])
    boils = [np.searchsorted(chainages, chainage) for chainage in (1562, 1591)]
    seen = {"kind": "sand boil", "level": 4.6}
    write_features(
        "boils.geojson", [(shapely.Point(points[n] + middle[n] * normals[n]), seen) for n in boils]
    )
    write_wind()
    write_raster("lidar.tif", 1.0, (-175, 135), lidar=True)
    write_raster("bathymetry.tif", 2.0, (-330, -40), lidar=False)


if __name__ == "__main__":
    main()
