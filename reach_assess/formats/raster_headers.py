"""What the header of a raster says: where it lies, and what its values mean."""

import math
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from pyproj import CRS
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import CRSError, RasterioError

from reach_assess.formats.numbers import NO_VALUE_MARKS
from reach_assess.formats.paths import is_remote
from reach_assess.formats.raster_sources import DRIVERS, RasterSource
from reach_assess.formats.units import METRES_PER_UNIT, plain_unit, stated_datum
from reach_assess.problems import InputError, Problem, Problems, some_of
from reach_assess.terrain.ground.tiles import Tile, open_raster
from reach_assess.terrain.line.coordinates import crs_name, is_in_feet, map_crs

_USUAL_NODATA = (-9999.0, -32767.0)
_NO_UNIT = ("", "-", "unknown", "unspecified", "none")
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
    source: RasterSource
    unit: str
    states_unit: bool
    datum: str
    """The vertical one; empty if the file does not say."""

    @property
    def description(self) -> str:
        crs = crs_name(self.crs)
        facts = [
            crs if self.states_crs else f"taken to be in {crs}",
            self.datum,
            f"cell size {math.hypot(self.transform[0], self.transform[3]):.3g}",
            f"levels {'in' if self.states_unit else 'taken to be in'} {self.unit}",
        ]
        return ", ".join(filter(None, facts))


class PictureError(Exception):
    """The raster holds colours or shades. Its argument says how that shows."""


def metres_per_level(unit: str | None, crs: CRS, file: Path) -> float:
    if unit is None and is_in_feet(crs):
        cause = "Its CRS is in feet, and it does not say whether its levels are too."
        mend = 'Set [terrain] level_unit to "ft", "us-ft" or "m".'
        raise InputError(Problem(str(file), "", cause, mend))
    return METRES_PER_UNIT[unit or "m"]


def read_header(source: RasterSource, defaults: TerrainDefaults, problems: Problems) -> Header:
    """Raises InputError, PictureError, or one of `UNREADABLE`."""
    path, driver = source.path, source.driver
    sources = _vrt_sources(path, set()) if driver == "VRT" else []
    _check_present(path, sources, problems)
    with open_raster(str(path), source.part, driver) as dataset:
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise RasterioError("The raster has no place on the map.")
        stated = _horizontal_crs(dataset.crs.to_wkt()) if dataset.crs else None
        crs = stated or defaults.crs
        own_unit = _stated_unit(dataset, source, defaults.level_unit)
        unit = metres_per_level(own_unit or defaults.level_unit, crs, path)
        _check_is_no_picture(dataset, unit)
        files = {*map(str, sources), *(str(Path(file)) for file in dataset.files)}
        nodata = _nodata_values(dataset, defaults.nodata, dataset.scales[0] * unit == 1)
        if driver == "VRT" and dataset.nodata is None and _vrt_has_gaps(path, dataset.shape):
            nodata += (0.0,)
        kinds = dataset.colorinterp
        _check_bands(dataset, source, problems)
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
            part=source.part,
            alpha_band=kinds.index(ColorInterp.alpha) + 1 if ColorInterp.alpha in kinds else None,
        )
        name, datum = own_unit or defaults.level_unit or "m", _datum(dataset, source)
        return Header(
            tile, dataset.transform, crs, stated is not None, source, name, bool(own_unit), datum
        )


def _check_is_no_picture(dataset: Any, unit: float) -> None:
    if dataset.dtypes[0] != "uint8":
        return
    if dataset.count >= 3 or dataset.colorinterp[0] == ColorInterp.palette:
        raise PictureError("It is a colour picture.")
    if dataset.scales[0] * unit >= 1:
        raise PictureError("It is a picture, such as a hillshade: its cells hold 0 to 255.")


def _check_bands(dataset: Any, source: RasterSource, problems: Problems) -> None:
    bands = [
        name or f"band {number}"
        for number, name in enumerate(dataset.descriptions, start=1)
        if dataset.colorinterp[number - 1] != ColorInterp.alpha
    ]
    if len(bands) > 1:
        cause = f"Of its bands {some_of(bands)}, only the first is read."
        mend = "If the ground levels are in another, save that band as a raster of its own."
        is_other = RasterSource(Path(bands[0])).not_ground
        (problems.error if is_other else problems.warn)(source, "", cause, mend)


def _check_present(path: Path, sources: list[Path], problems: Problems) -> None:
    if missing := [source for source in sources if not source.is_file()]:
        cause = f"Files that it is built from do not exist: {some_of([m.name for m in missing])}."
        mend = f"Put them back in {missing[0].parent}, or build the VRT again."
        if len(missing) == len(sources):
            raise InputError(Problem(str(path), "", cause, mend))
        problems.warn(path, "", cause, mend)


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
        # Among whole numbers, such as centimetres, these are common levels.
        values |= set(NO_VALUE_MARKS)
    if kind.kind in "iu" and kind.itemsize > 1:
        values |= {np.iinfo(kind).max, np.iinfo(kind).min or None}
    return tuple(sorted(float(v) for v in values if v is not None and math.isfinite(v)))


def _vertical_axis(dataset: Any) -> Any:
    axes = _parsed(dataset.crs.to_wkt()).axis_info if dataset.crs else ()
    return next((axis for axis in axes if axis.direction in ("up", "down")), None)


def _stated_unit(dataset: Any, source: RasterSource, given: str | None) -> str | None:
    axis = _vertical_axis(dataset)
    name = (dataset.units[0] or "").strip() or (axis.unit_name if axis else "")
    if (unit := plain_unit(name)) in _NO_UNIT:
        return None
    if unit not in METRES_PER_UNIT:
        if given:
            return None
        cause = f"Its levels are in '{name}', which is not understood as a unit of level."
        mend = "Use a terrain model. If this is one, set [terrain] level_unit."
        raise InputError(Problem(str(source), "", cause, mend))
    # A vertical CRS always says metres, but no terrain model is stored in whole ones.
    is_whole = np.dtype(dataset.dtypes[0]).kind in "iu" and dataset.scales[0] == 1
    return None if is_whole and unit == "m" and given in ("cm", "mm") else unit


def _datum(dataset: Any, source: RasterSource) -> str:
    if (axis := _vertical_axis(dataset)) is None:
        return stated_datum(dataset.units[0] or "")
    if axis.direction == "down":
        mend = "Give levels, positive upward, against the datum of the terrain."
        raise InputError(Problem(str(source), "", "Its CRS says that it holds depths.", mend))
    return _datum_name(dataset.crs.to_wkt()) or stated_datum(dataset.units[0] or "")


@lru_cache(maxsize=64)
def _datum_name(definition: str) -> str:
    vertical = next((crs for crs in _parsed(definition).sub_crs_list if crs.is_vertical), None)
    if vertical is None:
        return "ellipsoidal height"
    name = vertical.name.removesuffix(" height").replace("Ostend", "TAW")
    return "" if name.lower().startswith("unknown") else name


@lru_cache(maxsize=64)
def _parsed(definition: str) -> CRS:
    return CRS.from_user_input(definition)


@lru_cache(maxsize=64)
def _horizontal_crs(definition: str) -> CRS | None:
    crs = _parsed(definition)
    return map_crs(crs) if crs.is_projected or crs.is_geographic else None
