"""Runs every line of the national trajectory file over generated terrain.

python -m benchmarks.national DIJKTRAJECTEN.shp FOLDER [--cell 0.5] [--workers 2] [--every 1]

With `--every 20` it takes each twentieth line. FOLDER keeps the tiles for the same choice.
"""

import argparse
import sqlite3
from contextlib import closing
from pathlib import Path

import pyogrio

from benchmarks.generated_terrain import write_tiles
from benchmarks.projects import SOIL, WITH_SLIDES, cost_of_run
from reach_assess.problems import Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.settings.dike import DikeSettings


def prepare(lines: Path, folder: Path, cell: float, every: int) -> Path:
    project, source = folder / "project.toml", "lines.gpkg"
    if not project.exists():
        folder.mkdir(parents=True, exist_ok=True)
        pyogrio.read_dataframe(lines)[::every].to_file(folder / source)
        dike = DikeSettings(centreline=source, id_field="TRAJECT_ID", water_side="left")
        layout = load_layout(dike, None, project, Problems())
        assert layout is not None
        chosen = [reach.line for reach in layout.reaches]
        write_tiles(chosen, folder / "lidar", cell, 170, lidar=True)
        write_tiles(chosen, folder / "bed", 2.0, 600, lidar=False)
    project.write_text(
        'format = 1\npreset = "zeeland_bank"\n'
        f'[dike]\ncentreline = "{source}"\nid_field = "TRAJECT_ID"\n'
        'water_side = "left"\n[terrain]\nrasters = ["lidar"]\nbathymetry = ["bed"]\n[standard]\n'
        f'signal = {{ field = "NORM_SW" }}\nlower_limit = {{ field = "NORM_OG" }}\n'
        f"{SOIL}{WITH_SLIDES}"
    )
    return project


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cell", type=float, default=0.5)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--every", type=int, default=1)
    options = parser.parse_args()
    print(
        cost_of_run(
            prepare(options.lines, options.folder, options.cell, options.every), options.workers
        )
    )
    tiles = [tile.stat().st_size for tile in (options.folder / "lidar").iterdir()]
    result = options.folder / "result.gpkg"
    print(
        f"{len(tiles)} tiles, {sum(tiles) / 1e9:.1f} GB; out {result.stat().st_size / 1e9:.2f} GB"
    )
    with closing(sqlite3.connect(result)) as connection:
        sizes = "SELECT name, sum(pgsize) FROM dbstat GROUP BY name ORDER BY 2 DESC LIMIT 8"
        print(", ".join(f"{name} {size / 1e6:.0f} MB" for name, size in connection.execute(sizes)))
    print(pyogrio.read_dataframe(result, "sections", columns=["verdict"]).verdict.value_counts())


if __name__ == "__main__":
    main()
