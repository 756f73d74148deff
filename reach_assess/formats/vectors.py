"""Features from the user's vector files, as plain 2D geometry in the CRS of the result."""

import glob
import json
import re
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fiona
import numpy as np
import shapely
from fiona.errors import FionaError
from pyproj import CRS
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from reach_assess.formats.paths import require_existing
from reach_assess.formats.readings import reading_of
from reach_assess.problems import InputError, Problem, suggest
from reach_assess.terrain.line.coordinates import crs_name, map_crs, transformer

# Formats that hold their own data: others can point at a server.
_DRIVERS = ["GPKG", "ESRI Shapefile", "GeoJSON", "OpenFileGDB", "FlatGeobuf", "SQLite"]
_SHAPEFILE_PARTS = {".shp", ".shx", ".dbf", ".prj", ".cpg"}
# GDAL's own step of 4° puts a chord 3 m inside an arc with a radius of 5 km. This makes it 8 mm.
_ARC_STEP_DEGREES = "0.2"
_STYLE_TABLES = {"layer_styles", "qgis_projects"}


@dataclass(frozen=True, eq=False)
class Feature:
    geometry: BaseGeometry
    attributes: Mapping[str, Any]
    number: int
    """Its place in the layer, from 1, for messages."""


@dataclass(frozen=True)
class VectorLayer:
    """A layer as it is stored."""

    path: Path
    crs: CRS
    features: list[Feature]
    without_geometry: list[int]
    """The numbers of the rows that have no geometry, and are left out of `features`."""

    def features_in(self, crs: Any) -> list[Feature]:
        target = CRS.from_user_input(crs)
        if target == self.crs:
            return self.features
        try:
            moved = shapely.transform(
                [feature.geometry for feature in self.features],
                transformer(self.crs.to_wkt(), target.to_wkt()).transform,
                interleaved=False,
            )
        except ProjError:
            moved = None
        if moved is None or not np.isfinite(shapely.get_coordinates(moved)).all():
            cause = f"Its coordinates cannot be converted from {self.crs.name} to {target.name}."
            raise _refusal(self.path, cause, "Check the CRS of the layer.")
        return [
            Feature(geometry, feature.attributes, feature.number)
            for geometry, feature in zip(moved, self.features, strict=True)
        ]


def read_features(path: Path, layer: str | None = None, crs: Any = None) -> list[Feature]:
    """The features that have a geometry, in `crs` if it is given. Raises InputError."""
    stored = read_layer(path, layer)
    return stored.features if crs is None else stored.features_in(crs)


def read_layer(
    path: Path, layer: str | None = None, stated_crs: CRS | None = None, *, keep_z: bool = False
) -> VectorLayer:
    """Read a layer. `stated_crs` takes the place of the CRS in the file."""
    require_existing(path)
    try:
        if path.suffix.lower() in (".geojson", ".json"):
            _check_geojson(path)
        source, layer = _in_zip(path, layer) if path.suffix.lower() == ".zip" else (path, layer)
        layer = _choose_layer(path, source, layer)
        with (
            fiona.Env(OGR_ARC_STEPSIZE=_ARC_STEP_DEGREES),
            fiona.open(source, layer=layer, enabled_drivers=_DRIVERS) as rows,
        ):
            crs = stated_crs or (CRS.from_wkt(rows.crs_wkt) if rows.crs_wkt else None)
            read = [
                Feature(_geometry(path, number, row.geometry, keep_z), dict(row.properties), number)
                for number, row in enumerate(rows, start=1)
            ]
            if rows.driver == "ESRI Shapefile" and (len(read) < len(rows) or _is_cut_short(path)):
                raise _unreadable(path)
    except (FionaError, OSError, ValueError, ProjError, zipfile.BadZipFile) as error:
        raise _unreadable(path) from error
    features = [feature for feature in read if not feature.geometry.is_empty]
    empty = [feature.number for feature in read if feature.geometry.is_empty]
    crs = _checked_crs(path, crs, features)
    reading = reading_of(path, f"layer {layer}")
    reading.meaning, reading.note = "features", f"{len(features):,} in {crs_name(crs)}"
    return VectorLayer(path, crs, features, empty)


def vector_files(path: Path) -> list[Path]:
    """Every file whose change can change what is read from `path`."""
    if path.is_dir():
        return sorted(file for file in path.iterdir() if file.is_file() and file.suffix != ".lock")
    if path.suffix.lower() == ".shp":
        beside = path.parent.glob(f"{glob.escape(path.stem)}.???")
        return sorted(file for file in beside if file.suffix.lower() in _SHAPEFILE_PARTS)
    # Edits that QGIS has saved stay in this journal for as long as it has the file open.
    journal = path.with_name(f"{path.name}-wal")
    return [path, journal] if journal.is_file() and journal.stat().st_size else [path]


def find_field(name: str, fields: Iterable[str], file: Path) -> str:
    """The field of this name, whatever its case. Raises InputError."""
    fields = list(fields)
    if name in fields:
        return name
    for field in fields:
        if field.strip().casefold() == name.strip().casefold():
            return field
    mend = suggest(name, fields) if fields else "It has no fields at all."
    raise _refusal(file, f"There is no field '{name}'.", mend)


def as_name(value: Any) -> str:
    """An attribute as an identifier: 12.0 is '12', and null is empty."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()


def _in_zip(path: Path, layer: str | None) -> tuple[str, str | None]:
    """GDAL's name for the data in a zip file, in whichever folder of it they lie."""
    with zipfile.ZipFile(path) as archive:
        found = (re.match(r".*?\.(shp$|gpkg$|gdb(?=/))", name, re.I) for name in archive.namelist())
        members = sorted({m[0] for m in found if m and not m[0].startswith("__MACOSX")})
    named = [member for member in members if Path(member).stem.casefold() == str(layer).casefold()]
    if not members:
        raise _refusal(path, "It holds no shapefile, GeoPackage or geodatabase.", "Unzip it.")
    if len(named or members) > 1:
        stems = [Path(member).stem for member in members]
        cause = f"It holds several layers: {', '.join(stems)}."
        raise _refusal(path, cause, f"Name one, as in '{path.name}|layername={stems[0]}'.")
    return f"/vsizip/{{{path.absolute().as_posix()}}}/{(named or members)[0]}", layer


def _choose_layer(path: Path, source: Path | str, wanted: str | None) -> str:
    # Opening first keeps other drivers away from the file: listing layers tries them all.
    with fiona.open(source, enabled_drivers=_DRIVERS):
        names = [name for name in fiona.listlayers(source) if name not in _STYLE_TABLES]
    if wanted is not None:
        for name in names:
            if name.casefold() == wanted.casefold():
                return name
        raise _refusal(path, f"There is no layer '{wanted}'.", suggest(wanted, names))
    if len(names) > 1:
        names = [name for name in names if _has_geometry(source, name)]
    if not names:
        raise _refusal(path, "It holds no layer with geometry.", "Choose another file.")
    if len(names) > 1:
        cause = f"It holds several layers: {', '.join(names)}."
        raise _refusal(path, cause, f"Name one, as in '{path.name}|layername={names[0]}'.")
    return names[0]


def _check_geojson(path: Path) -> None:
    """GDAL would drop text in another encoding and a faulty feature, and fetch a linked CRS."""
    try:
        text = path.read_text(encoding="utf-8")
    except UnicodeError as error:
        raise _refusal(path, "GeoJSON must be UTF-8 text.", "Save it again as UTF-8.") from error
    if re.search(r'"crs"\s*:\s*\{[^}]*"(href|url)"', text, re.I):
        raise _refusal(path, "Its CRS is a link.", "Save it again with an EPSG code.")
    try:
        features = json.loads(text.lstrip("\ufeff"))["features"]
        kinds = [feature.get("type") for feature in features]
        places = [(feature.get("geometry") or {}).get("coordinates", []) for feature in features]
    except (ValueError, LookupError, TypeError, AttributeError):
        return  # GDAL reads more forms than this one, and refuses what is broken.
    for number, (kind, coordinates) in enumerate(zip(kinds, places, strict=True), start=1):
        if kind != "Feature":
            cause = f"Its type is {kind!r}."
            raise InputError(Problem(str(path), f"feature {number}", cause, 'Write "Feature".'))
        if not _are_numbers(coordinates):
            cause, mend = "Its coordinates are not all numbers.", "Write them without quotes."
            raise InputError(Problem(str(path), f"feature {number}", cause, mend))


def _are_numbers(nested: Any) -> bool:
    if isinstance(nested, list):
        return all(map(_are_numbers, nested))
    return isinstance(nested, int | float)


def _is_cut_short(shapefile: Path) -> bool:
    """GDAL gives the lost shapes as empty ones. The header holds the size, in 16-bit words."""
    if shapefile.suffix.lower() != ".shp":
        return False
    with shapefile.open("rb") as file:
        return 2 * int.from_bytes(file.read(28)[24:], "big") > shapefile.stat().st_size


def _has_geometry(path: Path | str, layer: str) -> bool:
    with fiona.open(path, layer=layer, enabled_drivers=_DRIVERS) as rows:
        return rows.schema["geometry"] != "None"


def _geometry(path: Path, number: int, stored: Any, keep_z: bool) -> BaseGeometry:
    if stored is None:
        return shapely.Point()
    try:
        with np.errstate(invalid="ignore"):
            geometry = shape(stored) if keep_z else shapely.force_2d(shape(stored))
    except (ShapelyError, ValueError, IndexError):
        geometry = None
    if geometry is None or not np.isfinite(shapely.get_coordinates(geometry)).all():
        mend = "Mend or delete it; 'Check validity' in QGIS shows where."
        raise InputError(Problem(str(path), f"feature {number}", "Its geometry is broken.", mend))
    return geometry


def _checked_crs(path: Path, crs: CRS | None, features: list[Feature]) -> CRS:
    mend = "Save the layer with its CRS (EPSG:28992 for RD New); the centreline takes [dike] crs."
    if crs is None or not (crs.is_geographic or crs.is_projected):
        raise _refusal(path, "It does not say which CRS its coordinates are in.", mend)
    if crs.is_geographic and features:
        west, south, east, north = shapely.total_bounds([each.geometry for each in features])
        if max(-west, east) > 360 or max(-south, north) > 90:
            cause = f"Its CRS is in degrees, but its coordinates reach ({east:.0f}, {north:.0f})."
            raise _refusal(path, cause, mend)
    return map_crs(crs)


def _unreadable(path: Path) -> InputError:
    mend = "Use a GeoPackage, shapefile, GeoJSON or file geodatabase that opens in QGIS."
    if path.suffix.lower() in (".shp", ".zip"):
        mend = "A shapefile must be whole, with its .shx, .dbf and .prj files beside it."
    return _refusal(path, "It cannot be read as a vector file.", mend)


def _refusal(path: Path, cause: str, mend: str) -> InputError:
    return InputError(Problem(str(path), "", cause, mend))
