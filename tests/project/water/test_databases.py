"""Hydraulic databases, with a straight dike that is laid beside one of their locations."""

import json
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

from reach_assess import InputError, assess
from reach_assess.formats.programs.hydraulic_database import read_database
from reach_assess.preparation import listening
from reach_assess.project.loading import load_project
from reach_assess.project.water import frequency_lines
from tests.projects import said_by, write_project

LAKE = "WBI2017_Markermeer_13-8_v02.sqlite"
SIX = "six_locations/WBI2017_Westerschelde_30-4_v03.sqlite"
LOW_DIKE = {"crest_level": 3.0, "dike_height": 4.0, "exit_level": -1.0, "polder_level": -1.5}


@pytest.fixture(scope="module")
def databases(shared):
    return shared / "data/hydraulic_databases"


@pytest.fixture(scope="module")
def hydra(shared):
    return pd.read_csv(shared / "reference/hydra_nl.csv")


def beside(folder, database, aside=50.0, line=None, mechanisms=("overflow",), level=None, **tables):
    """The first location lies `aside` metres in front of the middle of a dike of 100 m."""
    tables.setdefault("parameters", LOW_DIKE)
    own = {"distribution": None, "location": None, "scale": None, "database": str(database)}
    file = write_project(folder, 100, mechanisms, water_level=own | (level or {}), **tables)
    if line is None:
        first = read_database(database).locations[0]
        line = [[first.x - 50, first.y - aside], [first.x + 50, first.y - aside]]
    layer = json.loads((folder / "dike.geojson").read_text())
    layer["features"][0]["geometry"]["coordinates"] = line
    (folder / "dike.geojson").write_text(json.dumps(layer))
    return file


def stations(project):
    [row] = project.water_levels.along.values()
    return row.stations


def at_periods(curve, periods):
    return curve.exceeded_with(-np.expm1(-1 / np.asarray(periods, dtype=float)))


def test_the_wind_raises_a_lake(tmp_path, databases):
    assert load_project(beside(tmp_path, databases / LAKE)).water_levels.are_storm_surges


@pytest.mark.parametrize("is_uncertain", [True, False])
def test_levels_are_those_of_hydra_nl(tmp_path, databases, hydra, is_uncertain):
    """The coast follows a lake, whose model uncertainty it must not inherit."""
    rows = hydra[(hydra.variable == "h") & (hydra.model_uncertainty == is_uncertain)]
    for name, own in rows.groupby("file", sort=False):
        if "Benedenrijn" in name:
            continue  # It takes as long as all others together. benchmarks.hydraulic has it.
        file = beside(tmp_path, databases / name, level={"model_uncertainty": is_uncertain})
        [station] = stations(load_project(file))
        found = at_periods(station.curve, own.return_period)
        assert found == pytest.approx(own.hydra_nl.to_numpy(), abs=0.012), name


def test_a_level_comes_with_the_waves_that_are_as_rare(tmp_path, databases, hydra):
    [station] = stations(
        load_project(beside(tmp_path, databases / LAKE, mechanisms=["overtopping"]))
    )
    rows = hydra[(hydra.file == LAKE) & hydra.model_uncertainty].set_index("variable")
    calm = np.zeros(5, dtype=int)
    heights, periods = station.waves.waves(calm, calm, rows.hydra_nl["h"].to_numpy())
    assert heights == pytest.approx(rows.hydra_nl["hs"].to_numpy(), abs=0.03)
    assert periods / 1.1 == pytest.approx(rows.hydra_nl["tspec"].to_numpy(), abs=0.2)


@pytest.mark.parametrize(
    ("crest", "status", "doubt"),
    [(6, "pass", ""), (2.5, "fail", "marginal_waves"), (0.9, "fail", "")],
)
def test_overtopping_takes_its_waves_from_the_database(tmp_path, databases, crest, status, doubt):
    dike = LOW_DIKE | {"crest_level": crest, "dike_height": crest + 1, "outer_height": crest + 3}
    result = assess(beside(tmp_path, databases / LAKE, mechanisms=["overtopping"], parameters=dike))
    assert (result.sections.verdict[0], result.sections.doubt[0]) == (status, doubt)
    assert any("No HLCD is used" in message for message in result.messages.message)


@pytest.mark.parametrize(
    ("fetch", "crest", "status"), [(300, 2.2, "undecided"), (300, 6, "pass"), (20000, 2.2, "fail")]
)
def test_own_waves_are_held_against_those_of_the_database(
    tmp_path, databases, fetch, crest, status
):
    rows = (f"{way},17,21,25,29" for way in range(0, 360, 30))
    (tmp_path / "wind.csv").write_text("\n".join(["direction,1,10,100,1000", *rows]))
    file = beside(
        tmp_path,
        databases / LAKE,
        mechanisms=["overtopping"],
        parameters=LOW_DIKE
        | {"crest_level": crest, "dike_height": crest + 1, "outer_height": crest + 3},
        wind={"file": "wind.csv", "correlation": 0.9},
        waves={"fetch": fetch, "bed_level": -3.5},
    )
    assert assess(file).sections.status[0] == status


def test_a_distant_location_withholds_a_narrow_pass(tmp_path, databases):
    def outcome(aside, crest):
        dike = LOW_DIKE | {"crest_level": crest, "dike_height": crest + 1}
        sections = assess(beside(tmp_path, databases / LAKE, aside, parameters=dike)).sections
        return sections.verdict[0], sections.doubt[0]

    assert outcome(50, 1.3) == outcome(1500, 2.5) == ("pass", "")
    assert outcome(1500, 1.3) == ("no_data", "distant_location")
    assert outcome(-200, 2.5) == ("no_data", "distant_location")


def test_locations_are_computed_once_and_with_progress(tmp_path, databases, monkeypatch):
    monkeypatch.setenv("REACH_ASSESS_CACHE", str(tmp_path / "cache"))
    line = [[38_420, 384_020], [38_850, 383_370]]
    file = beside(tmp_path, databases / SIX, line=line, dike={"water_side": "right"})
    told = []
    with listening(lambda task, done, total: told.append((done, total))):
        first = stations(load_project(file))
    assert told == [(done, 6) for done in range(7)]
    assert [station.name[-1] for station in first] == list("654321")
    # The runs of the first location start at a level of once in 430 years.
    assert at_periods(first[0].curve, 10) == pytest.approx(3.998, abs=0.05)
    monkeypatch.setattr(frequency_lines, "_computed", None)
    assert stations(load_project(file)) == first


def test_a_changed_database_is_computed_again(tmp_path, databases):
    shutil.copyfile(databases / LAKE, copy := tmp_path / "hrd.sqlite")
    [before] = stations(load_project(file := beside(tmp_path, copy)))
    with closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute("UPDATE UncertaintyModelFactor SET Standarddeviation = 0.4")
    [after] = stations(load_project(file))
    assert at_periods(after.curve, 1000) > at_periods(before.curve, 1000) + 0.2


def test_a_folder_may_hold_the_hlcd_and_the_configuration(tmp_path, databases):
    for name in (LAKE, "hlcd.sqlite", "WBI2017_IJsselmeer_8-4_v02_steunpunt.config.sqlite"):
        shutil.copyfile(databases / name, tmp_path / name)
    file = beside(tmp_path, databases / LAKE, level={"database": "."})
    events = [
        json.loads(line) for line in said_by("check", file, "--progress", "json").splitlines()
    ]
    assert [event["event"] for event in events] == ["preparing", "preparing", "warning", "done"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("WBI2017_VolkerakZoommeer_217_v01_HBHavens.sqlite", {}, "Volkerak-Zoommeer, is not supp"),
        ("WBI2023_Oosterschelde_28-1_v00_selectie.sqlite", {}, "cannot compute OS_1_28-1"),
        (LAKE, {"aside": 9000}, "MM_2_13-8_dk_01397, lies 9,000 m from the dike"),
        (LAKE, {"level": {"locations": ["x*"]}}, "No location is called"),
        ("hlcd.sqlite", {"line": [[0, 0], [100, 0]]}, "is an HLCD"),
        ("../maas_36/maas_36-1.soil", {"line": [[0, 0], [100, 0]]}, "not a hydraulic database"),
    ],
)
def test_what_cannot_be_used_is_refused_by_name(tmp_path, databases, name, options, message):
    with pytest.raises(InputError, match=message) as refusal:
        load_project(beside(tmp_path, databases / name, mechanisms=["overtopping"], **options))
    assert len(refusal.value.problems) == 1


def test_without_the_extra_the_message_says_how_to_get_it(tmp_path, databases, monkeypatch):
    monkeypatch.setattr(frequency_lines, "installed_pydra", lambda: None)
    with pytest.raises(InputError, match=r"extra 'hydraulic'.*pip install pydra-core==0\.0\.12"):
        load_project(beside(tmp_path, databases / LAKE))
