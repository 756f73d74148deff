"""A straight dike on invented ground: a function of chainage and offset, NaN where unseen."""

import json

import numpy as np
import rasterio
import shapely
from rasterio.transform import from_origin

from reach_assess import assess
from tests.projects import STRENGTH, X0, Y0, lognormal, write_project

FIELD = [(-999, 0), (-22, 0), (-2.5, 6.5), (2.5, 6.5), (22, 0), (999, 0)]
"""Offsets and levels: slopes of 1:3, and level land on both sides."""

SOIL = {
    "entry_distance": None,
    "cover_thickness": None,
    "aquifer_top": {"distribution": "normal", "mean": -7.0, "sd": 0.3},
    "polder_level": -0.6,
    "daily_water_level": -1.0,
    "ebb_level": -1.0,
    **STRENGTH,
}
DRAINS = [{"what": what, "reason": "invented"} for what in ("drained_clay", "dilatancy_angle")]
UNDRAINED = {
    "cover_strength_ratio": {"distribution": "lognormal", "mean": 0.32, "cv": 0.08},
    "cover_pop": {"distribution": "lognormal", "mean": 40, "cv": 0.2},
    "aquifer_friction_angle": 33,
    "aquifer_unit_weight": 20,
    "dilatancy_angle": 0,
}
WAVES = {
    "wave_height": 1.2,
    "wave_period": 4.5,
    "storm_duration": 6,
    "root_depth": lognormal(0.1, 0.2),
    "grass_resistance": lognormal(5e5, 0.3),
    "clay_thickness": 0.8,
    "clay_resistance": lognormal(16000, 0.3),
    "core_resistance": 0,
}


def line(points):
    offsets, levels = zip(*points, strict=True)
    return lambda chainage, offset: np.interp(offset, offsets, levels)


field = line(FIELD)


def dug(ground, offset, depth, chainages=(-np.inf, np.inf), bottom=2.0, slope=1.5):
    """With a ditch along the dike; or with a pit, if it has ends."""

    def levels(chainage, across):
        outside = np.maximum(chainages[0] - chainage, chainage - chainages[1])
        outside = np.maximum(outside, np.abs(across - offset) - bottom / 2)
        return ground(chainage, across) - np.clip(depth - outside / slope, 0, depth)

    return levels


def hidden(ground, where):
    """`where` takes chainage, offset and level."""

    def levels(chainage, offset):
        level = ground(chainage, offset)
        return np.where(where(chainage, offset, level), np.nan, level)

    return levels


def write_ground(file, ground, length=40, cell=0.5, noise=0.015, water=None):
    """Coarser cells are averages. Ground under the level `water` is filled in flat."""
    chainage, offset = np.meshgrid(
        np.arange(-20, length + 20, 0.5) + 0.25, np.arange(-120, 140, 0.5) + 0.25
    )
    levels = ground(chainage, offset) + np.random.default_rng(1).normal(0, noise, offset.shape)
    if water is not None:
        levels = np.maximum(levels, water)
    step = round(cell / 0.5)
    rows, columns = (size // step for size in levels.shape)
    levels = levels[: rows * step, : columns * step].reshape(rows, step, columns, step).mean((1, 3))
    file.parent.mkdir(parents=True, exist_ok=True)
    with rasterio.open(
        file, "w", "GTiff", columns, rows, 1, "EPSG:28992",
        from_origin(X0 - 20, Y0 + 120, cell, cell), "float32", -9999,
    ) as raster:  # fmt: skip
        raster.write(np.nan_to_num(levels, nan=-9999).astype("float32"), 1)
    return file.name


def write_areas(file, *areas):
    """Each is its chainages, its offsets, and its attributes."""
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": shapely.box(X0 + a, Y0 - far, X0 + b, Y0 - near).__geo_interface__,
        }
        for (a, b), (near, far), properties in areas
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:28992"}}
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return file.name


def assessed(folder, mechanisms, ground=field, *, length=40, raster=None, given=None, **tables):
    """`raster` holds options of `write_ground`, and `given` parameters. No ground is no terrain."""
    mechanisms = {mechanisms: {}} if isinstance(mechanisms, str) else mechanisms
    if ground is not None:
        name = write_ground(folder / "ground.tif", ground, length, **(raster or {}))
        tables["terrain"] = {"rasters": [name], **tables.get("terrain", {})}
    tables["dike"] = {"profile_spacing": 20, **tables.get("dike", {})}
    tables["water_level"] = {"location": 2.0, "scale": 0.2, **tables.get("water_level", {})}
    parameters = {**SOIL, **(given or {})}
    if "slope_stability" in mechanisms and "cover_strength_ratio" not in parameters:
        evidence = tables.get("evidence", {})
        tables["evidence"] = evidence | {"confirmed": [*evidence.get("confirmed", ()), *DRAINS]}
    return assess(write_project(folder, length, mechanisms, parameters=parameters, **tables))


def outcome(result):
    """Of the first section: its status, and the doubt that decides it."""
    return result.sections.status[0], result.sections.doubt[0]
