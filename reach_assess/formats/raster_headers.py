"""What the header of a raster says: where it lies, and what its values mean."""

import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import rasterio
import shapely
from pyproj import CRS
from rasterio.enums import MaskFlags
from rasterio.errors import CRSError, RasterioError

from reach_assess.formats.paths import is_remote
from reach_assess.formats.units import METRES_PER_UNIT
from reach_assess.problems import InputError, Problem
from reach_assess.terrain.ground.tiles import Tile
from reach_assess.terrain.line.coordinates import is_in_feet

# The driver follows from the name, since some of GDAL's others fetch their data from a server.
DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".vrt": "VRT", ".asc": "AAIGrid", ".img": "HFA"}
_USUAL_NODATA = (-9999.0, -32767.0)
_USUAL_NODATA_OF_FLOATS = (-99.0, -99.9, -99.99, 999.0, 999.9, 999.99)
"""Among whole numbers, such as centimetres, these are common levels."""
_UNIT_NAMES = {
    **dict.fromkeys(("metre", "meter", "metres", "meters"), "m"),
    **dict.fromkeys(("centimetre", "centimeter"), "cm"),
    **dict.fromkeys(("millimetre", "millimeter"), "mm"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("us survey foot", "ftus", "foot_us"), "us-ft"),
}
UNREADABLE = (RasterioError, CRSError, OSError, ElementTree.ParseError, UnicodeError)


@dataclass(frozen=True)
class TerrainDefaults:
    """What holds for a file that does not say."""

    crs: CRS
    level_unit: str | None = None
    nodata: float | None = None
    crs_is_assumed: bool = False


@dataclass(frozen=True)
class Header:
    tile: Tile
    transform: Any
    crs: CRS
    states_crs: bool


def metres_per_level(unit: str | None, crs: CRS, file: Path) -> float:
    if unit is None and is_in_feet(crs):
        cause = "Its CRS is in feet, and it does not say whether its levels are too."
        mend = 'Set [terrain] level_unit to "ft", "us-ft" or "m".'
        raise InputError(Problem(str(file), "", cause, mend))
    return METRES_PER_UNIT[unit or "m"]


def read_header(path: Path, defaults: TerrainDefaults) -> Header:
    """Raises InputError, or one of `UNREADABLE`."""
    driver = DRIVERS.get(path.suffix.lower(), "AAIGrid" if path.suffix == ".txt" else "GTiff")
    sources = _vrt_sources(path, set()) if driver == "VRT" else []
    with rasterio.open(path, driver=driver) as dataset:
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise RasterioError("The raster has no place on the map.")
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            mend = "Use the terrain model itself, with a level in each cell."
            raise InputError(Problem(str(path), "", "It is a colour picture.", mend))
        stated = _horizontal_crs(dataset.crs.to_wkt()) if dataset.crs else None
        crs = stated or defaults.crs
        unit = metres_per_level(_stated_unit(dataset) or defaults.level_unit, crs, path)
        files = {*map(str, sources), *(str(Path(file)) for file in dataset.files)}
        nodata = _nodata_values(dataset, defaults.nodata, dataset.scales[0] * unit == 1)
        if driver == "VRT" and dataset.nodata is None and _vrt_has_gaps(path, dataset.shape):
            nodata += (0.0,)
        tile = Tile(
            str(path),
            driver,
            column=0,
            row=0,
            width=dataset.width,
            height=dataset.height,
            nodata=nodata,
            scale=dataset.scales[0] * unit,
            offset=dataset.offsets[0] * unit,
            has_mask=MaskFlags.per_dataset in dataset.mask_flag_enums[0],
            companions=tuple(sorted(f for f in files - {str(path)} if Path(f).is_file())),
        )
        return Header(tile, dataset.transform, crs, stated is not None)


def _vrt_sources(path: Path, seen: set[Path]) -> list[Path]:
    """The files behind a VRT, found without GDAL, which would follow an address."""
    seen.add(path.resolve())
    sources = []
    for element in ElementTree.parse(path).iter():
        if element.tag.lower() not in ("sourcefilename", "sourcedataset"):
            continue
        text = (element.text or "").strip()
        if is_remote(text) or Path(text).suffix.lower() not in DRIVERS:
            cause = f"It takes its data from '{text}', which is not a local raster file."
            raise InputError(Problem(str(path), "", cause, "Build it from downloaded tiles."))
        source = path.parent / text if element.get("relativeToVRT") == "1" else Path(text)
        sources.append(source.absolute())
        if source.suffix.lower() == ".vrt" and source.is_file() and source.resolve() not in seen:
            sources += _vrt_sources(source, seen)
    return sources


def _vrt_has_gaps(path: Path, shape: tuple[int, int]) -> bool:
    """Where no source lies, a VRT without a nodata value reads as zero."""
    boxes = []
    for element in ElementTree.parse(path).iter("DstRect"):
        x, y, width, height = (float(element.get(k, 0)) for k in ("xOff", "yOff", "xSize", "ySize"))
        boxes.append(shapely.box(x, y, x + width, y + height))
    whole = shapely.box(0, 0, shape[1], shape[0])
    return bool(boxes) and whole.difference(shapely.union_all(boxes)).area >= 1


def _nodata_values(dataset: Any, given: float | None, in_metres: bool) -> tuple[float, ...]:
    values = {dataset.nodata, given, *_USUAL_NODATA}
    kind = np.dtype(dataset.dtypes[0])
    if kind.kind == "f" and in_metres:
        values |= set(_USUAL_NODATA_OF_FLOATS)
    if kind.kind in "iu" and kind.itemsize > 1:
        values |= {np.iinfo(kind).max, np.iinfo(kind).min or None}
    return tuple(sorted(float(v) for v in values if v is not None and math.isfinite(v)))


def _stated_unit(dataset: Any) -> str | None:
    name = (dataset.units[0] or "").strip().lower()
    if not name and dataset.crs:
        axes = _parsed(dataset.crs.to_wkt()).axis_info
        name = next((axis.unit_name.lower() for axis in axes if axis.direction == "up"), "")
    return name if name in METRES_PER_UNIT else _UNIT_NAMES.get(name)


@lru_cache(maxsize=64)
def _parsed(definition: str) -> CRS:
    return CRS.from_user_input(definition)


@lru_cache(maxsize=64)
def _horizontal_crs(definition: str) -> CRS | None:
    crs = _parsed(definition)
    return crs.to_2d() if crs.is_projected or crs.is_geographic else None
