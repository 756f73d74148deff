"""Times a rerun after one moved point, and the demo: python -m benchmarks.rerun [FOLDER]

FOLDER keeps the generated tiles, and may be that of `python -m benchmarks`.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import pyogrio

from benchmarks import projects

_KM = 25
_MOVED_BY_M = (1.0, 2.0, 3.0)


def seconds_of(cache: Path, *arguments: object) -> float:
    command = [sys.executable, "-m", "reach_assess", *map(str, arguments), "--progress", "none"]
    variables = {**os.environ, "REACH_ASSESS_CACHE": str(cache)}
    start = time.perf_counter()
    subprocess.run(command, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start


def moved_point(folder: Path, cache: Path, name: str, mechanisms: str) -> None:
    project, output = projects.winding_project(folder, _KM, mechanisms), folder / "result.gpkg"
    run = ("run", project, "-o", output, "--overwrite")
    first = seconds_of(cache, *run)
    toes = pyogrio.read_dataframe(output, "profile_points", where="kind = 'inner_toe'")
    toe = toes.iloc[len(toes) // 2]
    project.write_text(project.read_text() + '[profiles]\ncorrections = "moved.csv"\n')
    again = []
    for metres in _MOVED_BY_M:
        row = f"{toe.profile_id},inner_toe,{toe.offset_m - metres}"
        (folder / "moved.csv").write_text(f"profile_id,kind,offset_m\n{row}\n")
        again.append(seconds_of(cache, *run))
    facts = pyogrio.read_dataframe(output, "run_info").set_index("key").value
    print(
        f"{_KM} km, {name}: {first:.1f} s at first, and {median(again):.1f} s after a moved point, "
        f"which assesses {facts['sections_assessed']} section(s)"
    )


def demo(scratch: Path) -> None:
    """The first run compiles the loops. Each has an empty cache."""
    runs = [seconds_of(scratch / f"cache{n}", "demo", scratch / "demo") for n in range(3)]
    print(f"the demo: {min(runs[1:]):.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch_name:
        scratch = Path(scratch_name)
        tiles = Path(sys.argv[1]) if len(sys.argv) > 1 else scratch
        demo(scratch)
        moved_point(tiles, scratch / "cache", "piping", projects.PIPING)
        moved_point(tiles, scratch / "cache", "three mechanisms and slides", projects.WITH_SLIDES)
