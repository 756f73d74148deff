"""Small projects for tests: a straight dike, given as numbers or as a raster."""

import json
import subprocess
import sys

import numpy as np
import rasterio
from rasterio.transform import from_origin
from typer.testing import CliRunner

from reach_assess.assessment.execution.runner import Execution
from reach_assess.assessment.run import stream_tables
from reach_assess.cli.main import app
from reach_assess.output.geopackage.writing import write_result
from reach_assess.project.loading import load_project

X0, Y0 = 150_000.0, 430_000.0


def lognormal(mean, cv):
    return {"distribution": "lognormal", "mean": mean, "cv": cv}


SHAPE = {
    "crest_level": 7.0,
    "crest_width": 6.0,
    "dike_height": 6.0,
    "outer_slope": 3.0,
    "inner_slope": 2.5,
    "exit_level": 1.0,
}
SOIL = {
    "polder_level": 0.5,
    "entry_distance": 40.0,
    "cover_thickness": lognormal(4.5, 0.12),
    "cover_unit_weight": lognormal(17, 0.05),
    "aquifer_thickness": 25,
    "aquifer_permeability": lognormal(2e-4, 0.5),
    "d70": lognormal(2.6e-4, 0.12),
    "critical_discharge": lognormal(0.01, 1.0),
    "core_friction_angle": lognormal(30, 0.1),
    "core_permeability": lognormal(2e-5, 1.0),
    "air_porosity": 0.2,
    "flood_duration": lognormal(8, 0.5),
}
STRENGTH = {
    "core_cohesion": lognormal(6, 0.25),
    "core_unit_weight": 18,
    "cover_cohesion": lognormal(8, 0.25),
    "cover_friction_angle": lognormal(26, 0.08),
}


def _toml(value):
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{k} = {_toml(v)}" for k, v in value.items() if v is not None) + " }"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def write_project(folder, length=100.0, mechanisms=("piping", "overflow"), **changes):
    """Each change is a table that is merged into the default one; None removes a key."""
    folder.mkdir(parents=True, exist_ok=True)
    line = {"type": "LineString", "coordinates": [[X0, Y0], [X0 + length, Y0]]}
    (folder / "dike.geojson").write_text(
        json.dumps(
            {
                "type": "FeatureCollection",
                "crs": {"type": "name", "properties": {"name": "EPSG:28992"}},
                "features": [{"type": "Feature", "properties": {}, "geometry": line}],
            }
        )
    )
    tables = {
        "dike": {"centreline": "dike.geojson", "water_side": "left", "profile_spacing": 50},
        "standard": {"signal": "1/3000", "lower_limit": "1/1000", "trajectory_length": 10000},
        "water_level": {"distribution": "gumbel", "location": 3.5, "scale": 0.3},
        "parameters": {**SOIL, **({} if "terrain" in changes else SHAPE)},
        "mechanisms": mechanisms if isinstance(mechanisms, dict) else {m: {} for m in mechanisms},
    }
    for name, table in changes.items():
        tables[name] = {**tables.get(name, {}), **table} if isinstance(table, dict) else table
    file = folder / "project.toml"
    lines = [f"{name} = {_toml(table)}" for name, table in tables.items()]
    file.write_text("\n".join(["format = 1", *lines, ""]), encoding="utf-8")
    return file


DIKE = ([-21, -3, 3, 18], [1, 7, 7, 1])


def write_terrain(file, start, end, shape=DIKE, waterward=120):
    """A 1 m raster between two chainages. The water is to the north."""
    offsets = np.arange(-waterward, 135) + 0.5
    levels = np.repeat(np.interp(offsets, *shape)[:, None], int(end - start), axis=1)
    file.parent.mkdir(parents=True, exist_ok=True)
    with rasterio.open(
        file, "w", "GTiff", levels.shape[1], levels.shape[0], 1, "EPSG:28992",
        from_origin(X0 + start, Y0 + waterward, 1, 1), "float32", -9999, compress="deflate",
    ) as raster:  # fmt: skip
        raster.write(levels.astype("float32"), 1)
    return file.name


def command(*arguments):
    return [sys.executable, "-m", "reach_assess", *map(str, arguments)]


def run_command(*arguments, **options):
    return subprocess.run(
        command(*arguments), capture_output=True, text=True, check=False, **options
    )


def written(project):
    """The project's result, as a file beside it."""
    file = project.with_suffix(".gpkg")
    write_result(
        stream_tables(load_project(project), Execution(1)), file, overwrite=True, inputs=()
    )
    return file


def said_by(*arguments):
    """What a command prints. It runs in this process, which saves its start."""
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout
