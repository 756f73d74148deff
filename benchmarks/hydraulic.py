"""Hydraulic databases against Hydra-NL, and their waves: python -m benchmarks.hydraulic"""

import io
import json
import time
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from reach_assess import assess
from reach_assess.formats.programs.hydraulic_database import HydraulicDatabase, read_database
from reach_assess.project.loading import load_project
from reach_assess.project.water.model import Station

SHARED = Path(__file__).resolve().parents[2] / "shared"
_PERIOD, _DISCHARGE, _TOE = 10_000, 0.01, -5.0
_PROJECT = """format = 1
dike = {{ centreline = "line.geojson", water_side = "left", profile_spacing = 100 }}
standard = {{ signal = "1/3000", lower_limit = "1/1000", trajectory_length = 10000 }}
water_level = {{ database = "{database}", model_uncertainty = {uncertain} }}
mechanisms = {{ overtopping = {{}} }}

[parameters]
crest_level = {crest}
dike_height = {height}
crest_width = 5
outer_slope = 3
inner_slope = 3
critical_discharge = {discharge}
# The design values of TAW 2002, as Hydra-NL takes them.
taw_breaking = 4.3
taw_non_breaking = 2.3
taw_shallow = 0.6778
run_up_factor = 1
"""


def _project(folder: Path, file: Path, uncertain: bool, crest: float, toe: float) -> Path:
    database = read_database(file)
    assert isinstance(database, HydraulicDatabase)
    x, y = database.locations[0].x, database.locations[0].y - 50
    line = {"type": "LineString", "coordinates": [[x - 20, y], [x + 20, y]]}
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:28992"}},
        "features": [{"type": "Feature", "properties": {}, "geometry": line}],
    }
    (folder / "line.geojson").write_text(json.dumps(layer))
    text = _PROJECT.format(
        database=file.as_posix(),
        uncertain=json.dumps(uncertain),
        crest=crest,
        height=crest - toe,
        discharge=_DISCHARGE,
    )
    (folder / "project.toml").write_text(text)
    return folder / "project.toml"


def _station(folder: Path, file: Path, uncertain: bool) -> Station:
    levels = load_project(_project(folder, file, uncertain, 5, 0), cache=False).water_levels
    assert levels is not None
    return next(iter(levels.along.values())).stations[0]


def _joint_crest(file: Path, name: str, facing: float, toe: float) -> float:
    """The required crest by pydra-core, which combines wind, waves and water level in full."""
    import pydra_core

    with redirect_stdout(io.StringIO()):
        place = pydra_core.HRDatabase(str(file)).create_location(name)
        profile = pydra_core.Profile("1:3")
        profile.set_dike_geometry(np.array([0.0, 60.0]), [toe, toe + 20])
        profile.set_dike_crest_level(toe + 20)
        profile.set_dike_orientation(facing)
        place.set_profile(profile)
        line = pydra_core.HBN(_DISCHARGE, model_uncertainty=False).calculate(place)
    return line.interpolate_exceedance_probability(1 / _PERIOD).item()


def _our_crest(folder: Path, file: Path, toe: float, around: float) -> float:
    def excess(crest: float) -> float:
        result = assess(_project(folder, file, False, crest, toe), workers=1)
        return np.log(result.overtopping.pf_profile[0] * _PERIOD)

    return brentq(excess, around - 1.5, around + 6, xtol=0.01)


def main() -> None:
    reference = pd.read_csv(SHARED / "reference/hydra_nl.csv")
    for (system, name), rows in reference.groupby(["water_system", "file"]):
        file, cells = SHARED / "data/hydraulic_databases" / name, [system]
        with TemporaryDirectory() as folder:
            for uncertain in (True, False):
                started, own = time.process_time(), rows[rows.model_uncertainty == uncertain]
                station = _station(Path(folder), file, uncertain)
                own = own[own.variable == "h"]
                found = station.curve.exceeded_with(-np.expm1(-1 / own.return_period))
                seconds = time.process_time() - started
                cells.append(f"{np.abs(found - own.hydra_nl).max():.3f} m in {seconds:.1f} s")
            for facing in rows.orientation.dropna().unique():
                toe = station.curve.levels[0] + _TOE
                joint = _joint_crest(file, station.name, facing, toe)
                ours = _our_crest(Path(folder), file, toe, joint)
                cells.append(f"crest {ours:.2f} m, against {joint:.2f} m")
        print(" | ".join(cells), flush=True)


if __name__ == "__main__":
    main()
