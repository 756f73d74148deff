"""The projects that the benchmarks run, and what a run of one costs."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import psutil
import pyogrio
import shapely

from benchmarks.generated_terrain import write_tiles

LONGEST_KM = 100
NORM = 'signal = "1/3000"\nlower_limit = "1/1000"'

SOIL = """
[water_level]
distribution = "gumbel"
location = 3.4
scale = 0.27

[parameters]
polder_level = { distribution = "normal", mean = -0.5, sd = 0.1 }
aquifer_top = { distribution = "normal", mean = -6, sd = 0.5 }
entry_distance = { distribution = "lognormal", mean = 45, cv = 0.15 }
cover_unit_weight = { distribution = "lognormal", mean = 17, cv = 0.05 }
aquifer_thickness = { distribution = "lognormal", mean = 25, cv = 0.1 }
aquifer_permeability = { distribution = "lognormal", mean = 2e-4, cv = 0.5 }
d70 = { distribution = "lognormal", mean = 2.6e-4, cv = 0.12 }
critical_discharge = { distribution = "lognormal", mean = 0.01, sd = 0.015 }
core_friction_angle = { distribution = "lognormal", mean = 30, cv = 0.1 }
core_permeability = { distribution = "lognormal", mean = 2e-5, cv = 1.0 }
air_porosity = { distribution = "normal", mean = 0.19, cv = 0.15 }
flood_duration = { distribution = "lognormal", mean = 7.5, sd = 4.5 }
core_cohesion = { distribution = "lognormal", mean = 6, cv = 0.25 }
core_unit_weight = 18
cover_cohesion = { distribution = "lognormal", mean = 8, cv = 0.25 }
cover_friction_angle = { distribution = "lognormal", mean = 26, cv = 0.08 }
"""
PIPING = "[mechanisms.piping]\n"
THREE_MECHANISMS = PIPING + "[mechanisms.micro_instability]\n[mechanisms.overflow]\n"
WITH_SLIDES = THREE_MECHANISMS + "[flow_slide]\nrepair_days = 90\n"


def winding_line(km: float) -> shapely.LineString:
    chainage = np.arange(0, km * 1000 + 1, 10)
    heading = 0.3 + 0.5 * np.sin(chainage / 900)
    steps = 10 * np.column_stack([np.cos(heading), np.sin(heading)])
    return shapely.LineString(np.cumsum(steps, axis=0) + np.array([100_000, 400_000]))


def winding_project(folder: Path, km: float, mechanisms: str) -> Path:
    if not (folder / "bed").exists():
        write_tiles([winding_line(LONGEST_KM)], folder / "lidar", 0.5, 170, lidar=True)
        write_tiles([winding_line(LONGEST_KM)], folder / "bed", 2.0, 600, lidar=False)
    gpd.GeoSeries([winding_line(km)], crs=28992).to_file(folder / "line.gpkg")
    bed = 'bathymetry = ["bed"]' if "flow_slide" in mechanisms else ""
    project = folder / "project.toml"
    project.write_text(
        'format = 1\npreset = "zeeland_bank"\n[dike]\ncentreline = "line.gpkg"\n'
        f'water_side = "left"\n[terrain]\nrasters = ["lidar"]\n{bed}\n'
        f"[standard]\n{NORM}\ntrajectory_length = {LONGEST_KM * 1000}\n{SOIL}{mechanisms}"
    )
    return project


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float
    """The peak of the resident memory of all its processes together."""
    profiles: int


def cost_of_run(project: Path, workers: int, meanwhile: Callable[[], None] = lambda: None) -> Cost:
    """From the command line to the GeoPackage and its map, with nothing cached."""
    output = project.with_name("result.gpkg")
    command = [sys.executable, "-m", "reach_assess", "run", str(project), "-o", str(output)]
    command += ["--overwrite", "--no-cache", "--workers", str(workers)]
    before, start, peak = os.times(), time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.NoSuchProcess:
            continue
        meanwhile()
        time.sleep(0.1)
    seconds, after = time.perf_counter() - start, os.times()
    if process.returncode:
        sys.exit(f"The run of {project} failed.")
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return Cost(seconds, cpu, peak / 1e6, pyogrio.read_info(output, "profiles")["features"])
