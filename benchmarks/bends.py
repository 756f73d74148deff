"""How often the doubt about waves in a bend is a false alarm, on real dike lines.

    python -m benchmarks.bends [DATA]

A drawn dike is assessed for overtopping, at crest levels around the one that it needs. An alarm is
false if the section passes with a profile every 2.5 m.
"""

import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from shapely.ops import substring

from benchmarks.geometry_accuracy import DEFAULT_DATA
from benchmarks.projects import NORM
from reach_assess import assess

_TRAJECTORIES, _LENGTH_M = ("38-1", "13-5", "28-1"), 3000
_CREST_LEVELS = (5.5, 6.0, 6.5)
_SPACINGS_M, _CLOSE_M = (10, 50), 2.5
_WIND = Path(__file__).resolve().parents[1] / "sample_data" / "wind.csv"
_PROJECT = """format = 1
[dike]
centreline = "lines.gpkg"
id_field = "TRAJECT_ID"
water_side = "right"
profile_spacing = {spacing}
[standard]
{norm}
trajectory_length = 20000
[water_level]
distribution = "gumbel"
location = 2.4
scale = 0.2
[wind]
file = '{wind}'
correlation = 0.7
[waves]
fetch = 5000
bed_level = -3
[parameters]
crest_level = {crest}
outer_height = 8
outer_slope = 3
critical_discharge = 0.01
[mechanisms.overtopping]
"""


def _sections(folder: Path, spacing: float) -> pd.DataFrame:
    file, found = folder / "project.toml", []
    for crest in _CREST_LEVELS:
        file.write_text(_PROJECT.format(spacing=spacing, crest=crest, norm=NORM, wind=_WIND))
        found.append(assess(file).sections)
    return pd.concat(found, ignore_index=True)


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA
    lines = gpd.read_file(data / "national" / "dijktrajecten.shp")
    lines = lines[lines.TRAJECT_ID.isin(_TRAJECTORIES)]
    lines.geometry = [substring(shapely.line_merge(each), 0, _LENGTH_M) for each in lines.geometry]
    with tempfile.TemporaryDirectory() as scratch:
        lines.to_file(Path(scratch) / "lines.gpkg")
        truth = _sections(Path(scratch), _CLOSE_M).status
        print(f"With a profile every {_CLOSE_M} m: {truth.value_counts().to_dict()}\n")
        print("| spacing | sections | undecided by a bend | false alarms | passes that fail |")
        print("|---|---|---|---|---|")
        for spacing in _SPACINGS_M:
            found = _sections(Path(scratch), spacing)
            alarms = (found.status == "undecided") & found.doubt.str.contains("doubtful_waves")
            missed = (found.status == "pass") & (truth == "fail")
            print(
                f"| {spacing} m | {len(found)} | {alarms.sum()} "
                f"| {(alarms & (truth == 'pass')).sum()} | {missed.sum()} |"
            )


if __name__ == "__main__":
    main()
