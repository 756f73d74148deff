"""Slope stability: its speed on layered soil, and how it does on real D-Stability files.

python -m benchmarks.slope_stability speed [FOLDER]
python -m benchmarks.slope_stability stored|searched|rebuilt STIX_FOLDER
"""

import sys
import tempfile
import time
from dataclasses import astuple
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.generated_terrain import write_tiles
from benchmarks.projects import NORM, winding_line
from benchmarks.system_form import Gauge
from reach_assess import assess
from reach_assess.formats.programs.stix import Calculation, read_stix
from reach_assess.mechanisms.slope_stability.layered.analysis import (
    SearchLimits,
    slip_on,
    weakest_slip,
)
from reach_assess.mechanisms.slope_stability.layered.cross_section import Drained, Layer, Stage
from reach_assess.mechanisms.slope_stability.layered.records import from_json
from reach_assess.mechanisms.slope_stability.layered.strips import ground_line, strips_of

_SCENARIOS = {
    0.35: (("clay", 5), ("sand", -6)),
    0.25: (("clay", 5), ("peat", -2), ("clay", -3), ("sand", -7)),
    0.2: (("sandy clay", 5), ("organic clay", -3), ("sand", -8)),
    0.15: (("clay", 5), ("sand", -5), ("clay", -7), ("sand", -9)),
    0.05: (("clay", 5), ("peat", -1), ("organic clay", -3), ("clay", -5), ("sand", -8)),
}
_STRONG = """soil,unit_weight,phi,phi_cv,S,S_cv,pop,pop_cv
clay,17,,,0.34,0.06,60,0.15
peat,12,,,0.45,0.06,45,0.15
organic clay,15,,,0.36,0.06,55,0.15
sandy clay,18.5,32,0.05,0.35,0.06,60,0.15
dike clay,18.5,33,0.05,0.35,0.06,45,0.15
"""
_PROJECT = """format = 1
[dike]
centreline = "line.gpkg"
water_side = "left"
[terrain]
rasters = ["lidar"]
[standard]
{norm}
trajectory_length = 20000
[water_level]
distribution = "gumbel"
location = 2.4
scale = 0.2
[soil]
layers = "layers.csv"
strength_preset = "wbi2017"
dike_soil = "dike clay"
{strengths}
[parameters]
polder_level = -0.5
daily_water_level = 0.5
ebb_level = -0.3
intrusion_length = 3
[mechanisms.slope_stability]
"""


def speed(folder: Path) -> None:
    """Whole runs, from the lidar to the tables, after one that has loaded the kernel."""
    write_tiles([winding_line(2)], folder / "lidar", 0.5, 170, lidar=True)
    rows = [
        f"{number},{weight},{soil},{top},{int(soil == 'sand')}"
        for number, (weight, layers) in enumerate(_SCENARIOS.items(), start=1)
        for soil, top in layers
    ]
    (folder / "layers.csv").write_text("\n".join(["scenario,weight,soil,top,aquifer", *rows]))
    (folder / "strong.csv").write_text(_STRONG)
    for name, km, strengths in (
        ("", 0.1, ""),
        ("strong soil", 1, 'strengths = "strong.csv"'),
        ("the preset", 0.4, ""),
    ):
        gpd.GeoSeries([winding_line(km)], crs=28992).to_file(folder / "line.gpkg")
        (folder / "project.toml").write_text(_PROJECT.format(norm=NORM, strengths=strengths))
        gauge, start = Gauge(), time.process_time()
        result = assess(folder / "project.toml")
        each = 10 * (time.process_time() - start) / len(result.profiles)
        if name:
            gauge()
            statuses = result.slope_stability.status.value_counts().to_dict()
            print(
                f"{name}: {each:.2f} s for ten profiles with five scenarios, {statuses}, ", end=""
            )
            print(f"while SystemFORM takes {1e3 * gauge.seconds:.0f} ms")


def _calculated(folder: Path) -> dict[str, Calculation]:
    files = sorted(folder.glob("*.stix"))
    return {f.stem: each for f in files for each in read_stix(f) if each.stored_factor}


def _summary(deviations: dict[str, float], limit: float) -> None:
    values = np.array(list(deviations.values()))
    print(
        f"{len(values)} files: median {np.median(values):+.1%}, from {values.min():+.1%} to "
        f"{values.max():+.1%}; {np.sum(np.abs(values) <= limit)} within {limit:.1%}"
    )


def against_stored(folder: Path, search: bool) -> None:
    deviations, limit = {}, 0.02 if search else 0.015
    for name, each in _calculated(folder).items():
        assert each.plane and each.limits and each.stored_factor
        strips = strips_of(each.section)
        slip = weakest_slip(strips, each.limits) if search else slip_on(strips, each.plane)
        deviations[name] = slip.safety_factor / each.stored_factor - 1 if slip else np.inf
        if abs(deviations[name]) > limit:
            print(f"{name}: {deviations[name]:+.1%}", flush=True)
    _summary(deviations, limit)


def _row(layer: Layer, pop: float | None) -> dict[str, object]:
    soil = layer.soil
    row: dict[str, object] = {"soil": soil.name, "unit_weight": soil.weight_below}
    row["unsaturated_unit_weight"] = soil.weight_above
    for strength in (soil.above, soil.below):
        if isinstance(strength, Drained):
            row.update(
                zip(("cohesion", "friction_angle", "dilatancy"), astuple(strength), strict=True)
            )
        else:
            row.update(strength_ratio=strength.ratio, strength_exponent=strength.exponent, pop=pop)
    return row


def _column(stage: Stage, x: float) -> list[tuple[float, Layer]]:
    """Each layer in this vertical with its top, from the top down."""
    vertical = shapely.LineString([(x, -100), (x, 100)])
    cuts = ((shapely.Polygon(each.outline).buffer(0) & vertical, each) for each in stage.layers)
    return sorted(((cut.bounds[3], each) for cut, each in cuts if cut.length), key=lambda t: -t[0])


def _write_project(each: Calculation, folder: Path, toe: float | None) -> Path:
    """From the ground line, the soils under the crest, and the flood, daily and polder levels.

    With the inner toe's offset it also gets the file's damping there, and its intrusion length.
    """
    daily, flood = each.section
    assert daily.phreatic_line is not None and flood.phreatic_line is not None and each.plane
    ground = np.unique(ground_line(strips_of(each.section)).round(3), axis=0)
    points = {"profile": "p", "x": 1e5 + ground[:, 0], "y": 4e5, "z": ground[:, 1]}
    pd.DataFrame(points).drop_duplicates("x").to_csv(folder / "ground.csv", index=False)
    line = shapely.LineString([(1e5, 4e5 - 20), (1e5, 4e5 + 20)])
    gpd.GeoSeries([line], crs=28992).to_file(folder / "line.gpkg")
    aquifer, *higher = sorted(flood.reference_lines, key=lambda own: own.line[:, 1].mean())
    sand, (dike, *column) = aquifer.line[:, 1].mean(), _column(flood, 2.0)
    pops = {layer.soil.name: layer.pop for layer in daily.layers if layer.pop is not None}
    rows = {own.soil.name: _row(own, pops.get(own.soil.name)) for _, own in (dike, *column)}
    pd.DataFrame(rows.values()).to_csv(folder / "strengths.csv", index=False)
    layers = [(own.soil.name, top, int(top < sand + 0.01)) for top, own in column]
    pd.DataFrame(layers, columns=["soil", "top", "aquifer"]).to_csv(
        folder / "layers.csv", index=False
    )
    level, usual = flood.phreatic_line[0, 1], daily.phreatic_line[0, 1]
    exit_x = each.plane.right_x + 3
    values = {
        "daily_water_level": usual,
        "polder_level": np.interp(exit_x + 10, *flood.phreatic_line.T),
    }
    if toe is not None:
        head = np.interp(toe, *aquifer.head_above.T)
        values |= {"daily_aquifer_head": usual, "damping": min((head - usual) / (level - usual), 1)}
        for own in higher:
            if own.head_above is not flood.phreatic_line:
                values["intrusion_length"] = own.line[:, 1].mean() - sand
    (folder / "project.toml").write_text(
        f'format = 1\n[dike]\ncentreline = "line.gpkg"\nwater_side = "left"\n'
        f'[terrain]\nsurface_lines = "ground.csv"\n[standard]\n{NORM}\n'
        f"[water_level]\nreturn_periods = [10, 1000]\nlevels = [{level - 1.5}, {level}]\n"
        f'[soil]\nlayers = "layers.csv"\nstrengths = "strengths.csv"\n'
        f'dike_soil = "{dike[1].soil.name}"\n[parameters]\nclay_core = 1\n'
        + "".join(f"{name} = {value:.3f}\n" for name, value in values.items())
        + '[mechanisms.slope_stability]\nslopes = "inner"\nthin_cover_cracks = false\n'
    )
    return folder / "project.toml"


def rebuilt(folder: Path) -> None:
    """Ten files, evenly spaced in the order of their names, as projects of one profile."""
    files = list(_calculated(folder).items())
    deviations: dict[str, dict[str, float]] = {"plain": {}, "with heads": {}, "search": {}}
    print("file, stored, plain, with heads, on the stored plane, by differential evolution")
    for name, each in (files[n] for n in np.linspace(0, len(files) - 1, 10).round().astype(int)):
        assert each.stored_factor and each.plane
        with tempfile.TemporaryDirectory() as scratch:
            first = assess(_write_project(each, Path(scratch), None))
            toe = first.profile_points.set_index("kind").offset_m["inner_toe"]
            second = assess(_write_project(each, Path(scratch), toe))
        plain, informed = first.slope_stability.iloc[0], second.slope_stability.iloc[0]
        section, plane = from_json(informed.slip_section)
        strips = strips_of(section)
        same = slip_on(strips, each.plane)
        limits = SearchLimits(
            True, entry=(plane.start - 15, plane.start + 0.5), least_depth=1, way=1
        )
        least = weakest_slip(strips, limits)
        factors = [plain.safety_factor, informed.safety_factor]
        factors += [slip.safety_factor if slip else np.nan for slip in (same, least)]
        print(
            name,
            *(f"{factor:.2f}" for factor in (each.stored_factor, *factors)),
            sep=", ",
            flush=True,
        )
        deviations["plain"][name] = factors[0] / each.stored_factor - 1
        deviations["with heads"][name] = factors[1] / each.stored_factor - 1
        deviations["search"][name] = factors[1] / factors[3] - 1
    for name, own in deviations.items():
        print(name, end=": ")
        _summary(own, 0.1)


if __name__ == "__main__":
    task, *given = sys.argv[1:] or ["speed"]
    with tempfile.TemporaryDirectory() as scratch:
        place = Path(given[0] if given else scratch)
        if task in ("stored", "searched"):
            against_stored(place, search=task == "searched")
        else:
            {"speed": speed, "rebuilt": rebuilt}[task](place)
