"""The choice of a CRS in which a unit on the map is a metre on the ground."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS, Geod, Transformer
from pyproj.crs import BoundCRS
from pyproj.exceptions import ProjError

from reach_assess.problems import InputError, Problem

# National grids stay well within this; Web Mercator is 60 % off in the Netherlands.
_MAX_SCALE_ERROR = 0.005
_WGS84 = "EPSG:4326"
_RD_TERMS = (6377397.155, 52.1561605556, 5.3876388889, 0.9999079, 155_000, 463_000)
"""Bessel's radius; the origin's latitude, longitude and scale; its easting and northing."""


@lru_cache(maxsize=64)
def transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def map_crs(crs: CRS) -> CRS:
    """The horizontal part. RD New that an old program wrote without its datum is RD New."""
    crs = crs.to_2d()
    operation, ellipsoid = crs.coordinate_operation, crs.ellipsoid
    if crs.is_bound or not (operation and ellipsoid and "Stereographic" in operation.method_name):
        return crs
    terms: list[Any] = [
        ellipsoid.semi_major_metre,
        *(parameter.value for parameter in operation.params),
    ]
    is_rd = len(terms) == len(_RD_TERMS) and np.allclose(terms, _RD_TERMS, rtol=2e-7, atol=0)
    return CRS.from_epsg(28992) if is_rd else crs


@lru_cache(maxsize=64)
def _name(definition: str) -> str:
    crs = CRS.from_user_input(definition)
    if code := crs.to_epsg():
        return f"{CRS.from_epsg(code).name} (EPSG:{code})"
    return "a CRS without a name" if crs.name == "unknown" else crs.name


def crs_name(crs: CRS) -> str:
    return _name(crs.srs)


def lacks_datum_shift(one: CRS, other: CRS) -> bool:
    """Whether converting between them ignores a change of ellipsoid, which is worth some 100 m."""
    if not (one.ellipsoid and other.ellipsoid):
        return False
    if abs(one.ellipsoid.semi_major_metre - other.ellipsoid.semi_major_metre) < 1:
        return False
    return "ballpark" in transformer(one.to_wkt(), other.to_wkt()).description.lower()


def is_in_feet(crs: CRS) -> bool:
    return crs.is_projected and "foot" in crs.axis_info[0].unit_name.lower()


def metric_crs(candidates: Iterable[CRS], longitude: float, latitude: float) -> CRS:
    """The first candidate that is true to scale at this place, in metres; or else its UTM zone."""
    for candidate in candidates:
        if candidate.is_projected:
            crs = _in_metres(candidate.to_2d())
            if _is_true_to_scale(crs, longitude, latitude):
                return crs
    zone = int((longitude + 180) % 360 // 6) + 1
    return CRS.from_epsg((32600 if latitude >= 0 else 32700) + zone)


def to_degrees(crs: CRS, x: float, y: float, file: Path) -> tuple[float, float]:
    try:
        return transformer(crs.to_wkt(), _WGS84).transform(x, y, errcheck=True)
    except ProjError as error:
        cause = f"({x:.0f}, {y:.0f}) is no place on Earth in its CRS, {crs.name}."
        raise InputError(Problem(str(file), "", cause, "Check the CRS of the layer.")) from error


def _in_metres(crs: CRS) -> CRS:
    """The same projection with its axes in metres, under its EPSG code if it has one."""
    if crs.is_bound and crs.source_crs is not None:
        source = _in_metres(crs.source_crs)
        # Without a code, only the file's own shift ties its datum to any other.
        if source.to_epsg():
            return source
        return CRS(BoundCRS(source, crs.target_crs, crs.coordinate_operation).to_wkt())
    if crs.axis_info[0].unit_conversion_factor != 1:
        definition = crs.to_json_dict()
        definition.pop("id", None)
        definition["name"] += " in metres"
        for axis in definition["coordinate_system"]["axis"]:
            axis["unit"] = "metre"
        crs = CRS.from_json_dict(definition)
    code = crs.to_epsg()
    return CRS.from_epsg(code) if code else crs


def _is_true_to_scale(crs: CRS, longitude: float, latitude: float) -> bool:
    step = 100.0
    try:
        project = transformer(_WGS84, crs.to_wkt()).transform
    except ProjError:
        return False
    here = complex(*project(longitude, latitude))
    for azimuth in (0, 90):
        there = Geod(ellps="WGS84").fwd(longitude, latitude, azimuth, step)[:2]
        if not abs(abs(complex(*project(*there)) - here) / step - 1) < _MAX_SCALE_ERROR:
            return False
    return True
