"""Writes small GIS files, and loads a layout from them."""

import geopandas
import numpy as np
import pytest
import rasterio
from affine import Affine
from shapely import LineString

from reach_assess.problems import Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.terrain import TerrainSettings

X0, Y0 = 150_000.0, 430_000.0
RD = "EPSG:28992"


def line(*points):
    """A line from coordinates that count from (X0, Y0)."""
    return LineString([(X0 + x, Y0 + y) for x, y in points])


EASTWARD = line((0, 0), (200, 0))


def write_layer(path, geometries, crs=RD, to_crs=None, layer=None, **columns):
    frame = geopandas.GeoDataFrame(columns, geometry=list(geometries), crs=crs)
    driver = "OpenFileGDB" if path.suffix == ".gdb" else None
    (frame.to_crs(to_crs) if to_crs else frame).to_file(path, layer=layer, driver=driver)
    return path


def plane(x, y):
    """Ground that bilinear interpolation gives back exactly."""
    return 3 + 0.01 * (x - X0) - 0.02 * (y - Y0)


def write_raster(path, bounds=(-20, -60, 220, 60), cell=1.0, ground=plane, **options):
    west, south, east, north = bounds
    x = X0 + np.arange(west + cell / 2, east, cell)
    y = Y0 + np.arange(north - cell / 2, south, -cell)
    transform = Affine(cell, 0, X0 + west, 0, -cell, Y0 + north)
    return write_cells(path, ground(*np.meshgrid(x, y)), transform, **options)


def write_cells(path, cells, transform, **options):
    path.parent.mkdir(exist_ok=True)
    options = {"crs": RD, "dtype": "float32", **options}
    height, width = cells.shape
    size = {"height": height, "width": width, "count": 1}
    with rasterio.open(path, "w", transform=transform, **size, **options) as raster:
        raster.write(cells.astype(options["dtype"]), 1)
    return path


def attempt(folder, terrain=None, **dike):
    if "centreline" not in dike:
        dike["centreline"] = "dike.gpkg"
        if not (folder / "dike.gpkg").exists():
            write_layer(folder / "dike.gpkg", [EASTWARD])
    if not any(key.startswith("water_") for key in dike):
        dike["water_side"] = "left"
    problems = Problems()
    settings = DikeSettings(**dike), terrain and TerrainSettings(**terrain)
    return load_layout(*settings, folder / "project.toml", problems), problems


def load(folder, terrain=None, **dike):
    layout, problems = attempt(folder, terrain, **dike)
    problems.raise_errors()
    return layout


def refusal(folder, terrain=None, **dike):
    layout, problems = attempt(folder, terrain, **dike)
    if layout is not None:
        pytest.fail("The input was accepted.")
    return "\n".join(map(str, problems.errors))


def warnings_of(folder, terrain=None, **dike):
    _, problems = attempt(folder, terrain, **dike)
    problems.raise_errors()
    return "\n".join(map(str, problems.warnings))


def sections_of(layout):
    return [section for reach in layout.reaches for section in reach.sections]


def transects_of(layout):
    return [transect for section in sections_of(layout) for transect in layout.transects(section)]


def ground_lines_of(layout, waterward_m=50, landward_m=50):
    return layout.ground.ground_lines(transects_of(layout), waterward_m, landward_m)
