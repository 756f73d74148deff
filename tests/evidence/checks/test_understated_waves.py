"""The same dike fails on its true waves, and so may not pass on input that has lost them."""

import json
import math

import pytest

from reach_assess import assess
from tests.evidence.invented_dike import WAVES, assessed, hidden, line, outcome
from tests.projects import X0, Y0, write_project

SECTORS = range(0, 360, 30)
ONSHORE = (300, 330, 0, 30, 60)
WIND = {"file": "wind.csv", "correlation": 0.9}
DEEP = line([(-999, -2.5), (-29.5, -2.5), (-2.5, 6.5), (2.5, 6.5), (22, 0), (999, 0)])
FAIL, PASS, DOUBT = ("fail", ""), ("pass", ""), ("undecided", "understated_waves")


def write(file, heading, rows):
    file.write_text("\n".join([heading, *rows]))
    return file.name


def write_wind(folder, speeds="17,21,25,29"):
    write(folder / "wind.csv", "direction,1,10,100,1000", (f"{way},{speeds}" for way in SECTORS))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1,0.5,3 3,1.3,5 6,2.4,6.5", FAIL),
        ("1,0.5,3", DOUBT),
        ("0.5,0.45,3 1,0.5,3 1.5,0.5,3", DOUBT),
        ("1,0.5,3 3,0,0 6,0,0", DOUBT),
        ("1,0.5,3 3,0.05,1 6,0.05,1", DOUBT),
        ("1,0,0 3,0,0 6,0,0", DOUBT),
        ("1,0.5,1.6 3,1.3,2.5 6,2.2,3.2", DOUBT),
        ("0,0,0 1,0.3,2.5 6,0.5,3", PASS),
        ("4,0.4,3", PASS),
    ],
    ids=[
        "true",
        "one run",
        "short",
        "failed runs",
        "ripples",
        "dry point",
        "steep",
        "mild",
        "nearly enough",
    ],
)
def test_a_table_by_level(tmp_path, rows, expected):
    table = write(tmp_path / "waves.csv", "water_level,wave_height,peak_period", rows.split())
    result = assessed(
        tmp_path, "overtopping", waves={"table": table}, water_level={"location": 2.8}
    )
    assert outcome(result) == expected


@pytest.mark.parametrize(("last_run", "expected"), [(35, FAIL), (10, DOUBT)])
def test_the_strongest_winds_have_no_result(tmp_path, last_run, expected):
    write_wind(tmp_path)
    rows = (
        f"{way},{speed},{level},{height},{3.9 * height**0.5}"
        for way in SECTORS
        for speed in (5, 10, 20, 35)
        for level in (0, 7)
        for height in [0.08 * speed * (way in ONSHORE and speed <= last_run)]
    )
    heading = "direction,wind_speed,water_level,wave_height,peak_period"
    tables = {"waves": {"table": write(tmp_path / "waves.csv", heading, rows)}, "wind": WIND}
    result = assessed(tmp_path, "overtopping", water_level={"location": 2.8}, **tables)
    assert outcome(result) == expected


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, FAIL),
        ({"bed": 2.5}, DOUBT),
        ({"speeds": "8,9,10,11"}, DOUBT),
        ({"fetch": 15}, DOUBT),
        ({"open_to": (90, 120)}, DOUBT),
        ({"fetch": 300}, PASS),
    ],
    ids=["true", "lost sign", "Beaufort", "kilometres", "another dike's", "narrow water"],
)
def test_waves_from_a_fetch(tmp_path, change, expected):
    write_wind(tmp_path, change.get("speeds", "17,21,25,29"))
    fetch, open_to = change.get("fetch", 15000), change.get("open_to", ONSHORE)
    rows = (f"{way},{fetch * (way in open_to)}" for way in SECTORS)
    waves = {
        "fetch": write(tmp_path / "fetch.csv", "direction,fetch (m)", rows),
        "bed_level": change.get("bed", -2.5),
    }
    level = {"location": 2.6, "scale": 0.15}
    result = assessed(tmp_path, "overtopping", DEEP, waves=waves, wind=WIND, water_level=level)
    assert outcome(result) == expected


@pytest.mark.parametrize("source", ["table", "fetch"])
@pytest.mark.parametrize(("lost", "expected"), [(None, FAIL), (0, DOUBT)])
def test_the_sector_of_the_storms_is_empty(tmp_path, source, lost, expected):
    rose = (f"{way},{'12,15,18,21' if way else '20,24,28,32'}" for way in SECTORS)
    write(tmp_path / "wind.csv", "direction,1,10,100,1000", rose)
    is_open = {way: way in ONSHORE and way != lost for way in SECTORS}
    heading, rows = "direction,fetch", [f"{way},{15000 * is_open[way]}" for way in SECTORS]
    if source == "table":
        heading = "direction,wind_speed,water_level,wave_height,peak_period"
        rows = [
            f"{way},{speed},{level},{height},{3.9 * height**0.5}"
            for way in SECTORS
            for speed in (10, 35)
            for level in (0, 7)
            for height in [0.07 * speed * is_open[way]]
        ]
    waves = {source: write(tmp_path / "waves.csv", heading, rows)}
    waves |= {"bed_level": -2.5} if source == "fetch" else {}
    tables = {"waves": waves, "wind": WIND, "water_level": {"location": 1.6}}
    assert outcome(assessed(tmp_path, "overtopping", DEEP, **tables)) == expected


@pytest.mark.parametrize(("strongest", "expected"), [(15, FAIL), (12, DOUBT)])
def test_a_table_that_ends_level_in_a_stiff_breeze(tmp_path, strongest, expected):
    write_wind(tmp_path)
    rows = (
        f"{way},{speed},{level},{height},{3.9 * height**0.5}"
        for way in SECTORS
        for speed in (5, 12, 15)
        for level in (0, 7)
        for height in [0.08 * min(speed, strongest) * (way in ONSHORE)]
    )
    heading = "direction,wind_speed,water_level,wave_height,peak_period"
    tables = {"waves": {"table": write(tmp_path / "waves.csv", heading, rows)}, "wind": WIND}
    result = assessed(tmp_path, "overtopping", water_level={"location": 2.4}, **tables)
    assert outcome(result) == expected


@pytest.mark.parametrize(("way", "expected"), [(0, FAIL), (95, ("undecided", "doubtful_waves"))])
def test_a_table_whose_only_waves_run_along_the_dike(tmp_path, way, expected):
    heading, rows = "water_level,wave_height,peak_period,wave_direction", ("1,1.2,5", "6,2.2,6.5")
    waves = {"table": write(tmp_path / "waves.csv", heading, (f"{row},{way}" for row in rows))}
    result = assessed(tmp_path, "overtopping", waves=waves, water_level={"location": 2.4})
    assert outcome(result) == expected


def test_no_waves_at_all(tmp_path):
    given = {"wave_height": 0, "wave_period": 5}
    result = assessed(tmp_path, "overtopping", given=given)
    assert outcome(result) == ("undecided", "understated_waves (wave_height)")


@pytest.mark.parametrize(("end", "status"), [((100, 0), "pass"), ((50, 50), "undecided")])
def test_one_angle_cannot_hold_round_a_corner(tmp_path, end, status):
    given = {"wave_height": 2.0, "wave_period": 6, "outer_height": 8, "wave_angle": 75}
    level = {"location": 1.4, "scale": 0.2}
    file = write_project(tmp_path, mechanisms=["overtopping"], parameters=given, water_level=level)
    layer = json.loads((tmp_path / "dike.geojson").read_text())
    corners = [[X0 + x, Y0 + y] for x, y in ((0, 0), (50, 0), end)]
    layer["features"][0]["geometry"]["coordinates"] = corners
    (tmp_path / "dike.geojson").write_text(json.dumps(layer))
    assert outcome(assess(file))[0] == status


@pytest.mark.parametrize(("ordinary", "status"), [(None, "fail"), (-2.5, "undecided")])
def test_ordinary_water_is_not_lower_than_the_daily(tmp_path, ordinary, status):
    write_wind(tmp_path)
    given = WAVES | {"wave_height": None, "wave_period": None, "clay_thickness": 0.6}
    result = assessed(
        tmp_path,
        {"revetment": {"covers": ["grass"]}},
        given=given | {"ordinary_level": ordinary, "daily_water_level": 2.0},
        wind={"file": "wind.csv", "correlation": 0, "high_water_days": 1},
        waves={"fetch": 4000, "bed_level": -3},
        water_level={"location": 2.8},
    )
    assert outcome(result)[0] == status


@pytest.mark.parametrize(("table", "status"), [(False, "undecided"), (True, "pass")])
def test_one_angle_cannot_hold_for_sections_that_face_different_ways(tmp_path, table, status):
    given, tables = {"wave_height": 2.0, "wave_period": 6, "outer_height": 8}, {}
    if table:
        rows = ("dike_001,75", "dike_002,75")
        tables["soil"] = {"table": write(tmp_path / "angles.csv", "section_id,wave_angle", rows)}
    file = write_project(
        tmp_path,
        mechanisms=["overtopping"],
        parameters=given | {"wave_angle": None if table else 75},
        water_level={"location": 1.4, "scale": 0.2},
        dike={"section_length": 50},
        **tables,
    )
    layer = json.loads((tmp_path / "dike.geojson").read_text())
    layer["features"][0]["geometry"]["coordinates"] = [[X0, Y0], [X0 + 50, Y0], [X0 + 50, Y0 + 50]]
    (tmp_path / "dike.geojson").write_text(json.dumps(layer))
    assert list(assess(file).sections.status) == [status] * 2


@pytest.mark.parametrize(("bed", "expected"), [(-2.5, FAIL), (2.5, DOUBT)])
def test_a_depth_for_the_bed_where_the_water_is_a_hole(tmp_path, bed, expected):
    write_wind(tmp_path)
    ground = hidden(DEEP, lambda _, offset, level: (offset < 0) & (level < 0))
    waves, level = {"fetch": 15000, "bed_level": bed}, {"location": 2.6, "scale": 0.15}
    result = assessed(tmp_path, "overtopping", ground, waves=waves, wind=WIND, water_level=level)
    assert outcome(result) == expected


@pytest.mark.parametrize(
    ("wind", "fetch", "expected"),
    [
        (WIND, 15000, FAIL),
        (WIND | {"correlation": 0, "high_water_days": 2}, 15000, DOUBT),
        (WIND | {"correlation": 0}, 300, PASS),
    ],
    ids=["true", "as on a river", "decides nothing"],
)
def test_a_surge_comes_with_its_storm(tmp_path, wind, fetch, expected):
    write_wind(tmp_path)
    rows = (
        f"{sea},{way},{speed},{sea + 0.002 * speed**2 * (way in ONSHORE)}"
        for sea in (0, 6)
        for way in SECTORS
        for speed in (0, 20, 45)
    )
    level = dict.fromkeys(("distribution", "location", "scale")) | {
        "model": "sea",
        "table": write(tmp_path / "runs.csv", "sea_level,direction,wind_speed,water_level", rows),
        "sea_level": {"distribution": "gumbel", "location": 0.4, "scale": 0.15},
        "wind": "wind.csv",
        "wind_correlation": 0.9,
    }
    waves = {"fetch": fetch, "bed_level": -4}
    result = assessed(tmp_path, "overtopping", DEEP, waves=waves, wind=wind, water_level=level)
    assert outcome(result) == expected


@pytest.mark.parametrize(
    ("is_cartesian", "expected"), [(False, FAIL), (True, ("undecided", "doubtful_waves"))]
)
def test_wave_directions_that_count_from_the_east(tmp_path, is_cartesian, expected):
    write_wind(tmp_path)
    rows = (
        f"{way},{speed},{level},{height},{3.9 * height**0.5},{bearing}"
        for way in SECTORS
        for bearing in [(270 - way) % 360 if is_cartesian else way]
        for speed in (10, 20, 35)
        for level in (0, 7)
        for height in [0.08 * speed * max(math.cos(math.radians(way)), 0.05)]
    )
    heading = "direction,wind_speed,water_level,wave_height,peak_period,wave_direction"
    tables = {"waves": {"table": write(tmp_path / "waves.csv", heading, rows)}, "wind": WIND}
    result = assessed(tmp_path, "overtopping", water_level={"location": 1.4}, **tables)
    assert outcome(result) == expected


@pytest.mark.parametrize(
    ("ground", "daily", "expected"),
    [(-4, 0, FAIL), (0, 0, ("undecided", "unseen_foreland")), (0, -1, PASS)],
    ids=["the bed", "the lake's surface", "a dry foreland"],
)
def test_waves_do_not_break_on_the_surface_of_a_lake(tmp_path, ground, daily, expected):
    dike = [
        (-999, ground),
        (3 * ground - 13.3, ground),
        (-2.5, 3.6),
        (2.5, 3.6),
        (16, -1),
        (99, -1),
    ]
    given = {"wave_height": 1.8, "wave_period": 6, "daily_water_level": daily, "polder_level": -1.5}
    level = {"location": 0.6, "scale": 0.08}
    result = assessed(tmp_path, "overtopping", line(dike), given=given, water_level=level)
    assert outcome(result) == expected
