"""The time that `check` takes on many section lines, and on many surveyed points in 2 GB.

    python -m benchmarks.large_files

Linux only, for the cap on memory.
"""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import geopandas
import numpy as np
import shapely

X0, Y0 = 60_000.0, 430_000.0
MEMORY_BYTES = 2**31
PROJECT = """format = 1
standard = {{ signal = 3000, lower_limit = 1000 }}
water_level = {{ distribution = "gumbel", location = 4, scale = 0.3 }}
mechanisms = {{ overflow = {{}} }}
parameters = {{ crest_level = 7, critical_discharge = 0.01 }}
[dike]
centreline = "dike.gpkg"
water_side = "left"
{more}
"""


def write_lines(file: Path, lines: Sequence[shapely.LineString]) -> None:
    geopandas.GeoSeries(list(lines), crs=28992).to_file(file)


def section_lines(folder: Path, count: int) -> str:
    """Of 100 m each, on a winding line with a vertex every 10 m."""
    along = np.arange(10 * count + 1) * 10.0
    vertices = np.column_stack([X0 + along, Y0 + 30 * np.sin(along / 400)])
    write_lines(folder / "dike.gpkg", [shapely.LineString(vertices)])
    sections = [shapely.LineString(vertices[10 * n : 10 * n + 11]) for n in range(count)]
    write_lines(folder / "sections.gpkg", sections)
    return 'sections = "sections.gpkg"'


def surveyed_points(folder: Path, count: int) -> str:
    """In lines of 2,000 points, 10 m apart."""
    offsets = np.linspace(-100, 100, 2000)
    levels = np.interp(offsets, [-21, -3, 3, 18], [1, 7, 7, 1])
    lines = count // len(offsets)
    write_lines(folder / "dike.gpkg", [shapely.LineString([(X0, Y0), (X0 + 10 * lines, Y0)])])
    ends = [
        f"{Y0 - offset:.2f};{level:.2f}\n" for offset, level in zip(offsets, levels, strict=True)
    ]
    with (folder / "points.csv").open("w") as file:
        file.write("profile;x;y;z\n")
        for number in range(lines):
            file.writelines(f"p{number};{X0 + 10 * number + 5:.0f};{end}" for end in ends)
    return '[terrain]\nsurface_lines = "points.csv"'


def main() -> None:
    if sys.platform == "win32":
        sys.exit("This benchmark needs Linux.")
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    for write, count in ((section_lines, 200), (section_lines, 2000), (surveyed_points, 4_000_000)):
        with tempfile.TemporaryDirectory() as name:
            project = Path(name, "project.toml")
            project.write_text(PROJECT.format(more=write(project.parent, count)))
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [sys.executable, "-m", "reach_assess", "check", str(project)]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        print(f"{count:,} {write.__name__}: {seconds:.1f} s CPU, {after.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
