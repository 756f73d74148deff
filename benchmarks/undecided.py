"""Runs projects on real terrain, and says how much of each is undecided, and by which doubts.

    python -m benchmarks.undecided [SHARED]

SHARED holds the folders `projects` and `data`. A raster without a project of its own gets that of
the Hoeksche Waard, with levels that suit it. Soil and water levels are illustrative throughout.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import tomlkit

from benchmarks.geometry_accuracy import DEFAULT_DATA
from reach_assess import assess

_PROJECTS = ("rhine", "hoeksche_waard", "wieringermeer")
_MECHANISMS = ("piping", "overflow", "micro_instability")
_NO_VERDICT = ("undecided", "not_assessed")
_RASTERS = {
    # The line, the raster, and the levels of the yearly flood, the polder and the sand.
    "waternet_P016": ("centreline.gpkg", "dtm_INTERPOLATED.tif", -0.9, -2.0, -8.0),
    "elbe_dessau_1m": ("centreline_MODEL_DRAWN.gpkg", "dem_1m.tif", 60.0, 58.5, 54.0),
    "zeeuws_vlaanderen_5m": ("centreline_MODEL_DRAWN.gpkg", "ahn4_5m.tif", 1.5, 0.0, -4.0),
}


def projects(shared: Path, scratch: Path) -> Iterator[Path]:
    yield from (shared / "projects" / f"{name}.toml" for name in _PROJECTS)
    for site, (line, raster, flood, polder, sand) in _RASTERS.items():
        folder = (shared / "data" / site).resolve()
        project = tomlkit.parse((shared / "projects" / "hoeksche_waard.toml").read_text()).unwrap()
        project["dike"] = {"centreline": str(folder / line), "water_side": "left"}
        project["dike"] |= {"section_length": 100, "profile_spacing": 10}
        project["terrain"]["rasters"] = [str(folder / raster)]
        project["standard"]["trajectory_length"] = 10_000
        project["water_level"]["location"] = flood
        project["parameters"]["polder_level"] = polder
        project["parameters"]["aquifer_top"]["mean"] = sand
        (scratch / f"{site}.toml").write_text(tomlkit.dumps(project))
        yield scratch / f"{site}.toml"


def _shares(layer: pd.DataFrame) -> str:
    """Undecided and not assessed, of the length."""
    lengths = layer.end_m - layer.start_m
    shares = (lengths[layer.status == status].sum() / lengths.sum() for status in _NO_VERDICT)
    return " / ".join(f"{100 * share:.0f}" for share in shares)


def main() -> None:
    shared = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA.parent
    print(
        f"| project | km | overall | {' | '.join(_MECHANISMS)} | doubts that leave it undecided |"
    )
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for project in projects(shared, Path(scratch)):
            result = assess(project)
            used = tomlkit.parse(project.read_text()).unwrap()["mechanisms"]
            layers = {name: getattr(result, name) for name in used}
            shares = [_shares(layers[name]) if name in layers else "" for name in _MECHANISMS]
            doubts = {
                kind
                for layer in layers.values()
                for listed in layer.doubt[layer.status == "undecided"]
                for kind in listed.split(", ")
            }
            km = (result.sections.end_m - result.sections.start_m).sum() / 1000
            cells = [project.stem, f"{km:.1f}", _shares(result.sections), *shares]
            print(f"| {' | '.join(cells)} | {', '.join(sorted(doubts))} |", flush=True)


if __name__ == "__main__":
    main()
