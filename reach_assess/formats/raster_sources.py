"""Finds the rasters that the user names: in files, folders, zip files and GeoPackages."""

import glob
import re
import sqlite3
import zipfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from reach_assess.formats.paths import locate, require_existing
from reach_assess.formats.table_cells import TABLE_SUFFIXES
from reach_assess.problems import InputError, Problem, Problems, suggest

MAX_TILES = 200_000
# The driver follows from the name, since some of GDAL's others fetch their data from a server.
DRIVERS = {
    **{".tif": "GTiff", ".tiff": "GTiff", ".vrt": "VRT", ".asc": "AAIGrid", ".img": "HFA"},
    ".gpkg": "GPKG",
}
_IN_ZIP = (".tif", ".tiff", ".asc", ".img")
_POINT_CLOUDS = (".las", ".laz", ".xyz", ".e57", ".ply", ".pts")
# AHN names its sheets R_ (ruw) with trees and buildings, and M_ (maaiveld) without.
_SURFACE_MODEL = re.compile(r"(?<![a-z])(r5?_?\d\d[a-h][nz][12]|(dsm|ruw)(?![a-z]))", re.I)
_SURFACE_MODEL_FOLDER = re.compile(r"(ahn\d?[ _-]?)?dsm([ _-](?!.*dtm).*)?", re.I)
_DERIVED = re.compile(r"hillsha|schaduw|(^|[\W_])(aspect|slope|helling)$", re.I)


@dataclass(frozen=True)
class RasterSource:
    path: Path
    part: str = ""
    """The member of a zip file, or the layer of a GeoPackage."""
    entry: str = field(default="", compare=False)
    """What the user typed for it. The rasters of one entry are in no order that the user chose."""

    def __str__(self) -> str:
        return f"{self.path}, {self.part}" if self.part else str(self.path)

    @property
    def name(self) -> PurePosixPath:
        """The raster's own, where its file holds several."""
        return PurePosixPath(self.part or self.path.name)

    @property
    def driver(self) -> str:
        suffix = (self.name if self.path.suffix.lower() == ".zip" else self.path).suffix.lower()
        return DRIVERS.get(suffix, "AAIGrid" if suffix == ".txt" else "GTiff")

    @property
    def is_table(self) -> bool:
        """A .txt file is more often an ASCII grid."""
        return self.path.suffix.lower() in {*TABLE_SUFFIXES} - {".txt"}

    @property
    def not_ground(self) -> str:
        """What its name says that it is, if that is not the bare ground."""
        if _DERIVED.search(self.name.stem):
            return "a picture of the terrain"
        folder = self.name.parent.name or self.path.parent.name
        if _SURFACE_MODEL.search(self.name.stem) or _SURFACE_MODEL_FOLDER.fullmatch(folder):
            return "a surface model, with trees and buildings"
        return ""


def find_files(folder: Path, entries: Sequence[str], problems: Problems) -> list[RasterSource]:
    """What a list of files, folders and patterns names, each once."""
    found: list[RasterSource] = []
    for entry in entries:
        with problems.collecting():
            found += [replace(source, entry=entry) for source in _expand(folder, entry)]
    if len(found) > MAX_TILES:
        cause = f"{len(found):,} tiles are named, and the limit is {MAX_TILES:,}."
        raise InputError(Problem(str(folder), "", cause, "Name only the tiles along the dike."))
    return list(dict.fromkeys(found))


def _expand(folder: Path, entry: str) -> list[RasterSource]:
    path, layer = locate(folder, entry)
    path = path.absolute()
    if any(sign in entry for sign in "*?[") and not path.exists():
        # Only what the user typed is a pattern: the project's folder may have brackets in its name.
        pattern, _ = locate(Path(glob.escape(str(folder.absolute()))), entry)
        matches = list(map(Path, glob.glob(str(pattern), recursive=True)))  # noqa: PTH207
    else:
        require_existing(path)
        if not path.is_dir():
            return _named_file(path, layer)
        matches = list(path.rglob("*"))
    suffixes = (path.suffix.lower(),) if RasterSource(path).is_table else (*DRIVERS, ".zip")
    files = sorted(f for f in matches if f.suffix.lower() in suffixes and f.name[0] != ".")
    if sources := [source for file in files for source in _inside(file, layer)]:
        return sources
    _refuse_point_clouds(path, [file.name for file in matches])
    mend = f"Check the path. Rasters end in {', '.join(DRIVERS)} or .zip."
    raise InputError(Problem(str(path), "", "No raster is found there.", mend))


def _named_file(path: Path, layer: str | None) -> list[RasterSource]:
    _refuse_point_clouds(path, [path.name])
    if sources := _inside(path, layer):
        return sources
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            _refuse_point_clouds(path, archive.namelist())
    mend = "Name a file with a terrain model. Surveyed lines go in surface_lines."
    raise InputError(Problem(str(path), "", "It holds no raster.", mend))


def _refuse_point_clouds(path: Path, names: Sequence[str]) -> None:
    if any(name.lower().endswith(_POINT_CLOUDS) for name in names):
        mend = (
            "Grid its ground points to a GeoTIFF first, as with 'Export to raster' in QGIS; or "
            "download the terrain model (DTM)."
        )
        raise InputError(Problem(str(path), "", "This is a point cloud, not a raster.", mend))


def _inside(path: Path, layer: str | None) -> list[RasterSource]:
    """A file that cannot be looked into is passed on, to be reported as unreadable."""
    try:
        if path.suffix.lower() == ".zip":
            with zipfile.ZipFile(path) as archive:
                names = [n for n in archive.namelist() if n.lower().endswith(_IN_ZIP)]
            return [RasterSource(path, n) for n in sorted(names) if PurePosixPath(n).name[0] != "."]
        if path.suffix.lower() == ".gpkg":
            return [RasterSource(path, name) for name in _raster_layers(path, layer)]
    except (zipfile.BadZipFile, sqlite3.Error, OSError):
        pass
    return [RasterSource(path, layer or "") if RasterSource(path).is_table else RasterSource(path)]


def _raster_layers(path: Path, wanted: str | None) -> list[str]:
    query = (
        "SELECT table_name FROM gpkg_contents WHERE data_type IN ('2d-gridded-coverage', 'tiles')"
    )
    with closing(sqlite3.connect(path)) as connection:
        names = sorted(name for (name,) in connection.execute(query))
    chosen = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
    if names and not chosen:
        cause = f"There is no raster layer '{wanted}'."
        raise InputError(Problem(str(path), "", cause, suggest(str(wanted), names)))
    if len(chosen) > 1:
        cause = f"It holds several rasters: {', '.join(names)}."
        mend = f"Name one, as in '{path.name}|layername={names[0]}'."
        raise InputError(Problem(str(path), "", cause, mend))
    return chosen
