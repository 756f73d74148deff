import json
import pickle
from itertools import product

import numpy as np
import pytest
import shapely

import reach_assess
from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from reach_assess.terrain.model import GroundLine, PointKind, Profile, ProfilePoint
from tests.projects import X0, Y0, write_project

WIND = {"file": "wind.csv", "correlation": 0}
ROSE = "direction,10,1000\n0,20,27\n90,15,20\n180,21,28\n270,25,34\n"
FETCHES = "direction,fetch (km)\nN,2\nE,0.5\nS,0\nW,1\n"
BY_LEVEL = "water_level,wave_height,peak_period\n3,0.8,3.5\n5,1.2,4.2\n"
RUNS = "direction,wind_speed,water_level,hs,tp,wave_direction\n" + "".join(
    f"{d},{u},{h},{u * h / 100},5,{min(d, 40)}\n"
    for d, u, h in product((0, 90, 180, 270), (10, 30), (2, 5))
)
WATER = {"water": "water.geojson", "bed_level": "bed"}
RIVER = shapely.box(X0 - 1e4, Y0 + 30, X0 + 1e4, Y0 + 1021)


def write(folder, waves, wind=WIND, table="", water=((RIVER, -2),), **changes):
    tables = {name: keys for name, keys in (("wind", wind), ("waves", waves)) if keys}
    file = write_project(folder, 200.0, ("overflow", "overtopping"), **tables, **changes)
    (folder / "wind.csv").write_text(ROSE)
    (folder / "table.csv").write_text(table)
    features = [
        {"type": "Feature", "properties": {"bed": bed}, "geometry": shape.__geo_interface__}
        for shape, bed in water
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:28992"}}
    layer = {"type": "FeatureCollection", "crs": crs, "features": features}
    (folder / "water.geojson").write_text(json.dumps(layer))
    return file


def climate_of(file):
    """At a profile whose toe lies 21 m north of the line."""
    project = load_project(file)
    section = project.layout.reaches[0].sections[0]
    offsets = np.arange(-60, 0.1, 0.5)
    levels = np.interp(offsets, [-21, -3], [1, 7])
    ground = GroundLine(project.layout.transects(section)[0], offsets, levels, 0.5, (-60, 0))
    points = ProfilePoint(PointKind.OUTER_TOE, -21, 1), ProfilePoint(PointKind.OUTER_CREST, -3, 7)
    sent = pickle.loads(pickle.dumps(project.waves.for_sections([section])))
    return sent.at(section, [Profile(ground, "good", "", points)])[0]


def test_fetch_and_bed_level_are_measured_in_the_water_layer(tmp_path):
    near, far = (RIVER & shapely.box(0, Y0 + a, 1e6, Y0 + b) for a, b in ((0, 575), (578, 2e3)))
    ditch = shapely.box(X0 - 500, Y0 + 22, X0 + 500, Y0 + 25)
    climate = climate_of(write(tmp_path, WATER, water=((near, 0), (far, -4), (ditch, 0))))
    assert climate.angles == pytest.approx([0, 90, 180, 90])
    assert climate.source.fetches[[0, 2]] == pytest.approx([1000, 0], rel=2e-3)
    assert climate.source.bed_levels[0] == pytest.approx(-1.7, abs=0.2)


def test_water_that_stays_away_from_the_toe_gives_no_climate(tmp_path):
    channel = shapely.box(X0 - 1e3, Y0 + 90, X0 + 1e3, Y0 + 400)
    assert climate_of(write(tmp_path, WATER, water=((channel, -2),))) is None


def test_a_table_of_fetches(tmp_path):
    file = write(tmp_path, {"fetch": "table.csv", "bed_level": -1}, table=FETCHES)
    assert climate_of(file).source.fetches.tolist() == [2000, 500, 0, 1000]
    assert {tmp_path / "wind.csv", tmp_path / "table.csv"} <= set(load_project(file).input_files)


def test_a_table_of_model_runs_with_refracted_waves(tmp_path):
    climate = climate_of(write(tmp_path, {"table": "table.csv"}, table=RUNS))
    assert climate.angles == pytest.approx([0, 40, 40, 40])
    assert np.ravel(climate.source.waves(np.array([1]), 20.0, 3.0)) == pytest.approx([0.6, 5])


def test_a_section_without_waves_has_no_data_and_the_other_fails_before_it_overflows(tmp_path):
    first = load_project(write_project(tmp_path, 200.0)).layout.reaches[0].sections[0].section_id
    table = "section_id," + BY_LEVEL.strip().replace("\n", f"\n{first},")
    result = reach_assess.assess(write(tmp_path, {"table": "table.csv"}, None, table))
    overtopping, overflow = result["overtopping"], result["overflow"]
    assert overtopping.verdict[1] == "no_data"
    assert "no waves" in overtopping.note[1]
    assert overtopping.pf_profile[0] > 10 * overflow.pf_profile[0]
    assert result["sections"].pf[0] == pytest.approx(overtopping.pf_section[0])


@pytest.mark.parametrize(
    ("waves", "changes", "message"),
    [
        (None, {}, "Missing, for overtopping"),
        ({"fetch": 900, "bed_level": 0}, {"wind": None}, "need the wind"),
        ({"fetch": 900}, {}, "give the bed_level"),
        ({"fetch": 900, "bed_level": 6}, {}, "not the depth"),
        ({"fetch": 900, "table": "table.csv"}, {}, "exactly one"),
        (WATER, {"wind": WIND | {"correlation": 0.5, "high_water_days": 9}}, "correlation = 0"),
        (WATER, {"water": ((RIVER, None),)}, "no plausible level"),
        (WATER, {"water": ((RIVER.exterior, 0),)}, "no polygon"),
        (WATER, {"water": ((shapely.box(0, 0, 99, 99), 0),)}, "up to the dike"),
        ({"fetch": "table.csv"}, {"table": FETCHES}, "no column 'bed_level'"),
        ({"fetch": "table.csv", "bed_level": 0}, {"table": FETCHES[:-4]}, "direction 270"),
        ({"fetch": "table.csv", "bed_level": 0}, {"table": FETCHES.replace("(km)", "")}, "only 2"),
        ({"table": "table.csv"}, {"table": RUNS.replace("0,10,2,0.2,5,0\n", "", 1)}, "No row has"),
        ({"table": "table.csv"}, {"table": BY_LEVEL.replace("0.8,3.5", "3.5,0.8")}, "so high"),
    ],
)
def test_faulty_waves_are_refused(tmp_path, waves, changes, message):
    with pytest.raises(InputError, match=message):
        load_project(write(tmp_path, waves, **changes))


def test_a_pond_at_the_toe_does_not_pass_for_the_flood(tmp_path):
    pond = shapely.box(X0 - 5e3, Y0 + 22, X0 + 5e3, Y0 + 47)
    river = shapely.box(X0 - 5e3, Y0 + 400, X0 + 5e3, Y0 + 5e3)
    assert climate_of(write(tmp_path, WATER, water=((pond, 0), (river, -2)))) is None
