"""The choice of a CRS in which a unit on the map is a metre on the ground."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from reach_assess.problems import InputError, Problem

# National grids stay well within this; Web Mercator is 60 % off in the Netherlands.
_MAX_SCALE_ERROR = 0.005
_WGS84 = "EPSG:4326"


@lru_cache(maxsize=64)
def transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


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
        crs = crs.source_crs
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
