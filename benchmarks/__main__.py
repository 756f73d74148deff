"""Prints the speed and memory figures: python -m benchmarks [FOLDER]

FOLDER keeps the generated tiles (about 0.5 GB) for the next time.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean, median

import psutil
import rasterio

from benchmarks import projects
from benchmarks.projects import Cost, cost_of_run, winding_project
from benchmarks.system_form import PATHS_AND_COVERS, Gauge, contest


def compare_estimators() -> None:
    contests = [contest(*case, target_cov=0.02) for case in PATHS_AND_COVERS]
    for c in contests:
        print(
            f"piping, pf {c.probability:.1e}: SystemFORM {1e3 * c.form_seconds:.0f} ms, error "
            f"{c.form_error:+.1%}; ours {1e3 * c.our_seconds:.2f} ms, error {c.our_error:.1%}; "
            f"{c.form_seconds / c.our_seconds:.0f} times as fast"
        )


def added_cpu(short: Cost, long: Cost) -> float:
    return (long.cpu_seconds - short.cpu_seconds) / (long.profiles - short.profiles)


def decoding_seconds(folder: Path) -> float:
    start = time.process_time()
    for tile in folder.iterdir():
        with rasterio.open(tile) as raster:
            for (row, column), window in raster.block_windows(1):
                if raster.get_tag_item(f"BLOCK_SIZE_{column}_{row}", "TIFF", bidx=1):
                    raster.read(1, window=window)
    return time.process_time() - start


def help_seconds() -> float:
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "reach_assess", "--help"], capture_output=True, check=True
    )
    return time.perf_counter() - start


def on_one_core(
    folder: Path, mechanisms: str, short_km: float, long_km: float
) -> tuple[Cost, Cost, Gauge]:
    """Two runs that take turns with the gauge on one core, so that all feel the same host."""
    gauge, this = Gauge(), psutil.Process()
    cores = this.cpu_affinity()
    this.cpu_affinity(cores[:1])
    short, long = (
        cost_of_run(winding_project(folder, km, mechanisms), 1, gauge) for km in (short_km, long_km)
    )
    this.cpu_affinity(cores)
    return short, long, gauge


def added_profiles(folder: Path) -> None:
    short, long, gauge = on_one_core(folder, projects.PIPING, 10, 100)
    each = added_cpu(short, long)
    print(
        f"raster to GeoPackage, piping: {1e3 * each:.2f} ms for each added profile, "
        f"{gauge.seconds / each:.0f} times less than SystemFORM's {1e3 * gauge.seconds:.0f} ms; "
        "decoding the tiles alone takes "
        f"{1e3 * decoding_seconds(folder / 'lidar') / long.profiles:.2f} ms"
    )


def scaling(folder: Path) -> None:
    seconds = defaultdict(list)
    # Two workers run before and after one, as a shared machine changes its speed.
    for km, workers in ((10, 2), (100, 2), (100, 1), (100, 2)):
        run = cost_of_run(winding_project(folder, km, projects.WITH_SLIDES), workers)
        seconds[km, workers].append(run.seconds)
        print(
            f"{km} km with slides, {workers} worker(s): {run.seconds:.1f} s, "
            f"{run.cpu_seconds:.0f} s of CPU, {run.megabytes:.0f} MB"
        )
    with_two = mean(seconds[100, 2])
    print(f"from 10 to 100 km: {with_two / mean(seconds[10, 2]):.1f} times as long")
    print(f"two workers: {mean(seconds[100, 1]) / with_two:.2f} times as fast as one")


def main(folder: Path) -> None:
    compare_estimators()
    print(f"--help: {median(help_seconds() for _ in range(5)):.2f} s")
    # This makes the tiles, and compiles the kernels.
    cost_of_run(winding_project(folder, 0.2, projects.WITH_SLIDES), 1)
    added_profiles(folder)
    scaling(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else scratch))
