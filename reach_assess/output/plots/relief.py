"""Shaded relief behind a map, from the terrain files that a result names."""

import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from matplotlib.axes import Axes
from rasterio.enums import Resampling
from rasterio.errors import RasterioError
from rasterio.transform import from_bounds
from rasterio.vrt import WarpedVRT
from rasterio.warp import transform_bounds

from reach_assess.arrays import Metres
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.output.result_file import CHECKSUM_PREFIX, ResultFile

_SUFFIXES = (".tif", ".tiff", ".asc")
_COARSEST_PIXEL_M = 10.0
"""On a smaller scale the dike hides under its line, and every tile is decoded for nothing."""
_EXAGGERATION = 3.0
_OF_A_PARAMETER = re.compile(r"\braster\s*=.*")


def terrain_files(result: ResultFile) -> list[Path]:
    """Those that are still where the project had them, or beside the result."""
    names = (
        key.removeprefix(CHECKSUM_PREFIX) for key in result.info if key.startswith(CHECKSUM_PREFIX)
    )
    folders = (Path(result.info.get("project_file", "")).parent, result.path.parent)
    soil = " ".join(_OF_A_PARAMETER.findall(result.info.get("project_text", "")))
    return [
        next(file for file in places if file.is_file())
        for name in names
        if name.lower().endswith(_SUFFIXES) and Path(name).name not in soil
        if any(map(Path.is_file, places := [folder / name for folder in folders]))
    ]


def draw_relief(axes: Axes, files: Sequence[Path], crs: Any) -> None:
    """Within the axes' present limits. A file that cannot be read is left out."""
    (west, east), (south, north), box = axes.get_xlim(), axes.get_ylim(), axes.get_window_extent()
    shape, pixel = (math.ceil(box.height), math.ceil(box.width)), (east - west) / box.width
    if not files or crs is None or pixel > _COARSEST_PIXEL_M:
        return
    levels = np.full(shape, np.nan, dtype=np.float32)
    for part in _levels(files, crs, (west, south, east, north), shape):
        levels = np.fmax(levels, part)
    if (unseen := np.isnan(levels)).all():
        return
    # Lit from the north-west. Rows run south, so a slope that faces the light rises on both axes.
    southward, eastward = np.gradient(levels * _EXAGGERATION, pixel)
    facing = (southward + eastward) / np.sqrt(1 + southward**2 + eastward**2)
    shade = 0.84 + 0.25 * np.nan_to_num(facing)
    extent = (west, east, south, north)
    axes.imshow(
        np.where(unseen, np.nan, shade), "gray", vmin=0, vmax=1, extent=extent, aspect="auto"
    )


def _levels(
    files: Sequence[Path], crs: Any, bounds: tuple[float, ...], shape: tuple[int, int]
) -> Iterator[Metres]:
    grid = {"transform": from_bounds(*bounds, *shape[::-1]), "height": shape[0], "width": shape[1]}
    for file in files:
        try:
            with rasterio.open(file) as raster:
                west, south, east, north = transform_bounds(raster.crs or crs, crs, *raster.bounds)
                if west > bounds[2] or east < bounds[0] or south > bounds[3] or north < bounds[1]:
                    continue
                options = {"src_crs": raster.crs or crs, "resampling": Resampling.nearest, **grid}
                with WarpedVRT(
                    raster, crs=crs, dtype="float32", nodata=np.nan, **options
                ) as warped:
                    levels = warped.read(1) * raster.scales[0]
        except RasterioError:
            continue
        yield np.where((levels > LEVELS[0]) & (levels < LEVELS[1]), levels, np.nan)
