"""Runs every line of the national trajectory file over generated terrain.

python -m benchmarks.national DIJKTRAJECTEN.shp FOLDER [--cell 0.5] [--workers 2]
"""

import argparse
from pathlib import Path

import pyogrio

from benchmarks.generated_terrain import write_tiles
from benchmarks.projects import SOIL, THREE_MECHANISMS, cost_of_run
from reach_assess.problems import Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.settings.dike import DikeSettings


def prepare(lines: Path, folder: Path, cell: float) -> Path:
    project, source = folder / "project.toml", lines.resolve().as_posix()
    if not project.exists():
        dike = DikeSettings(centreline=source, id_field="TRAJECT_ID", water_side="left")
        layout = load_layout(dike, None, project, Problems())
        assert layout is not None
        write_tiles([reach.line for reach in layout.reaches], folder / "lidar", cell, 130, True)
    project.write_text(
        f'format = 1\n[dike]\ncentreline = "{source}"\nid_field = "TRAJECT_ID"\n'
        'water_side = "left"\n[terrain]\nrasters = ["lidar"]\n[standard]\n'
        f'signal = {{ field = "NORM_SW" }}\nlower_limit = {{ field = "NORM_OG" }}\n'
        f"{SOIL}{THREE_MECHANISMS}"
    )
    return project


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cell", type=float, default=0.5)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    print(cost_of_run(prepare(options.lines, options.folder, options.cell), options.workers))
    tiles = [tile.stat().st_size for tile in (options.folder / "lidar").iterdir()]
    result = options.folder / "result.gpkg"
    print(
        f"{len(tiles)} tiles, {sum(tiles) / 1e9:.1f} GB; out {result.stat().st_size / 1e9:.2f} GB"
    )
    print(pyogrio.read_dataframe(result, "sections", columns=["verdict"]).verdict.value_counts())


if __name__ == "__main__":
    main()
