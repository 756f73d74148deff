import json
import math

import numpy as np
import pytest
from shapely import Point

from reach_assess import assess
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.problems import InputError, Problems
from reach_assess.project.water.loading import load_water_levels
from tests.project.gis_files import X0, Y0, line, load, sections_of, write_layer
from tests.projects import write_project


def read(folder, layout=None, text=None, problems=None, **table):
    """The water level of each section; by default two, with their middles at 50 and 150 m."""
    if text:
        (folder / "levels.csv").write_text(text, encoding="utf-8")
        table["table"] = "levels.csv"
    layout, problems = layout or load(folder), problems or Problems()
    levels = load_water_levels(table, layout, folder / "project.toml", problems)
    problems.raise_errors()
    return [levels.for_section(section) for section in sections_of(layout)]


def rare_levels(levels):
    return [level and float(level.distribution.exceeded_with(0.001)) for level in levels]


def located(heading, places):
    rows = [f"{place},{z + up},{p}" for place, z in places for up, p in ((-1, 0.1), (0, 0.001))]
    return "\n".join([f"{heading},level,probability", *rows])


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"probabilities": [0.5, "1/1000"]}, 0.5),
        ({"frequencies": [2, 0.001]}, 1 - math.exp(-2)),
        ({"return_periods": [2, 1000]}, 1 - math.exp(-0.5)),
    ],
)
def test_probability_frequency_and_return_period_differ(tmp_path, table, expected):
    level, same = read(tmp_path, levels=[300, 500], unit="cm", **table)
    assert level.distribution.exceedance(3) == pytest.approx(expected)
    assert level.tabulated == (3, 5)
    assert same is level


@pytest.mark.parametrize(
    "text",
    [
        "Waterstand [m+NAP];Overschrijdingskans\n5,0;1:1.000\n4,0;1/10\n",
        "level (cm),probability (%)\n400,10\n500,0.1\n",
        "h;p\n4.000;1/10\n5.000;1/1000\n",
        "level,probability\n1,1\n4,0.1\n5,0.001\n5,0.001\n9,0\n",
    ],
)
def test_tables_as_people_write_them(tmp_path, text):
    assert rare_levels(read(tmp_path, text=text)) == pytest.approx([5, 5])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"text": "3,0.1\n4,0.01"}, "does not say whether"),
        ({"text": "level,kans\n3,2.5\n4,0.01"}, 'kind = "frequency"'),
        ({"text": "level,p\n3,0.1\n4,0.01\n5,0.02"}, "row 4.*more often than 4 m"),
        ({"text": "level,non-exceedance probability\n3,0.9\n4,0.99"}, "more often"),
        ({"text": "level,p\n300,0.1\n400,0.01"}, "cm"),
        ({"text": "level,p\n3,0.1"}, "at least two"),
        ({"text": "level,p\n3,0.1\n4,NaN"}, "row 3"),
        ({"text": "level,kans 2025,kans 2100\n3,0.1,0.2\n4,0.01,0.1"}, "exceedance_column"),
        ({"text": "level,terugkeertijd\n3,10\n4,100", "kind": "frequency"}, "is called"),
        ({"text": "jaar,level,p\n2025,3,0.1\n2025,4,0.01\n2100,3.1,0.1\n2100,4.01,0.01"}, "jaar"),
        ({"text": located("location", [("a", 4), ("b", 5)])}, "where each curve applies"),
        ({"text": located("section", [("a", 4)])}, "no section 'a'"),
        ({"text": located("x,y", [("5,52", 4), ("6,52", 5)])}, "crs"),
        ({"table": "{code}.txt"}, "no field 'code'"),
        ({"table": "typo/{section_id}.txt"}, "do not exist"),
        ({"table": "none*.txt"}, "No file matches"),
        ({"levels": [3, 4], "frequencies": [0.1]}, "2 levels and 1"),
        ({"levels": [3, 4], "frequencies": [0.1, -1]}, "cannot be -1"),
        ({"levels": [3, True], "frequencies": [0.1, 0.01]}, "not a number"),
        ({"levels": [3, 4]}, "does not define"),
        ({"distribution": "gumbel", "location": 450, "scale": 20}, "cm"),
        ({"distribution": "gumbel", "table": "a.csv"}, "Both"),
    ],
)
def test_refusals(tmp_path, table, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, **table)


def test_where_chooses_among_the_years_in_a_file(tmp_path):
    text = located("Year", [(2025, 5), (2100, 5.5)])
    assert rare_levels(read(tmp_path, text=text, where={"year": 2100})) == pytest.approx([5.5] * 2)


def test_rows_of_other_calculations_are_left_out_with_a_warning(tmp_path):
    problems = Problems()
    text = "Type Berekening,h,p\nWaterstand,4,0.1\nWaterstand,5,0.001\nHBN,7,0.001"
    assert rare_levels(read(tmp_path, text=text, problems=problems)) == pytest.approx([5, 5])
    assert "HBN" in problems.warnings[0].cause


def test_a_section_without_a_curve_has_no_water_level(tmp_path):
    layout, problems = load(tmp_path), Problems()
    first, second = (section.section_id for section in sections_of(layout))
    levels = read(tmp_path, layout, located("section_id", [(second, 5)]), problems)
    assert rare_levels(levels) == [None, pytest.approx(5)]
    assert first in problems.warnings[0].cause


@pytest.mark.parametrize(
    "text",
    [
        located("chainage (km)", [(0, 5), (1, 4)]),
        located("x,y", [(f"{X0},{Y0 + 30}", 5), (f"{X0 + 1000},{Y0 + 80}", 4)]),
        located("x,y", [(f"{X0 - 1000},{Y0}", 6), (f"{X0 + 200},{Y0 + 80}", 4.8)]),
    ],
)
def test_stations_are_interpolated_also_from_past_the_ends(tmp_path, text):
    assert rare_levels(read(tmp_path, text=text)) == pytest.approx([4.95, 4.85])


def test_the_outermost_station_holds_for_a_limited_distance(tmp_path):
    text = located("chainage", [(-500, 6), (0, 5)])
    assert rare_levels(read(tmp_path, text=text, max_distance=100)) == [pytest.approx(5), None]


def test_a_layer_of_stations_places_rows_or_files(tmp_path):
    points = [Point(X0, Y0 + 20), Point(X0 + 200, Y0 + 20)]
    write_layer(tmp_path / "gauges.gpkg", points, to_crs=4326, name=["Brug", "Sluis"])
    text = located("locatie", [("brug", 5), ("sluis", 4)])
    for name, level in (("Brug", 5), ("Sluis", 4)):
        (tmp_path / f"at_{name}.csv").write_text(located("note", [("", level)]))
    for table in ({"text": text}, {"table": "at_{name}.csv"}):
        levels = read(tmp_path, stations="gauges.gpkg", **table)
        assert rare_levels(levels) == pytest.approx([4.75, 4.25], abs=1e-3)


def test_tails_against_rows_that_were_held_back(shared):
    """Each Hydra-Ring table is cut by two rows, and its end is then predicted."""
    above, below = [], []
    for file in (shared / "data/water_levels/waal_38-1").glob("*/*.txt"):
        levels, probabilities, return_periods, _ = np.loadtxt(file, skiprows=1).T
        for ratios, kept, end in ((above, slice(-2), -1), (below, slice(2, None), 0)):
            curve = ExceedanceCurve.from_frequencies(levels[kept], 1 / return_periods[kept])
            ratios.append(curve.exceedance(levels[end]) / probabilities[end])
    assert len(above) == 120
    assert 0.5 < min(above) < 1 < np.median(above)
    assert 1 < min(below) < max(below) < 2.6


HYDRA_NL = [
    ("HOEKVHLD.xls", 5.519, 1e-4, (3.958, 7.243)),
    ("VLISSGN.xls", 6.222, 1e-5, (3.841, 6.888)),
    ("14-01_00006_1_HY_km0000.43_hfreq.txt", 2.3, 0.3597618, (2.3, 3.2)),
    ("041-02_0040_9_WA_km0897_hfreq.csv", 10.8752419764628, 0.1224847, (10.875242, 13.671608)),
]


@pytest.mark.parametrize(("name", "level", "frequency", "span"), HYDRA_NL)
def test_hydra_nl_files_end_to_end(shared, tmp_path, name, level, frequency, span):
    table = (shared / "data/water_levels/hydra_nl" / name).as_posix()
    assert read(tmp_path, table=table)[0].tabulated == pytest.approx(span)
    project = write_project(
        tmp_path,
        mechanisms=["overflow"],
        water_level={"table": table, "distribution": None, "location": None, "scale": None},
        parameters={"crest_level": level, "critical_discharge": 0},
    )
    assert assess(project).overflow.pf_profile[0] == pytest.approx(
        -math.expm1(-frequency), rel=1e-3
    )


def test_two_hydra_nl_exports_are_placed_by_their_coordinates(shared, tmp_path):
    hoek, vlissingen = (68034 - X0, 443992 - Y0), (30974 - X0, 384991 - Y0)
    write_layer(tmp_path / "dike.gpkg", [line(hoek, vlissingen)])
    layout = load(tmp_path, section_length=1e5)
    [level] = read(tmp_path, layout, table=f"{shared.as_posix()}/data/water_levels/hydra_nl/*.xls")
    assert level.distribution.exceeded_with(-math.expm1(-1e-3)) == pytest.approx(
        (4.753 + 4.991) / 2
    )


@pytest.mark.parametrize("year", [2025, 2100])
def test_hydra_ring_tables_reach_the_sections_of_38_1(shared, tmp_path, year):
    data, crest = shared / "data", 7.5
    sections = (data / "sections/38-1.geojson").as_posix()
    pattern = f"{data.as_posix()}/water_levels/waal_38-1/{year}/DESIGNTABLE_{{overslag}}.txt"
    project = write_project(
        tmp_path,
        mechanisms=["overflow"],
        dike={
            "centreline": (data / "national/dijktrajecten.shp").as_posix(),
            "id_field": "TRAJECT_ID",
            "reaches": ["38-1"],
            "sections": sections,
            "profile_spacing": 1000,
        },
        water_level={"table": pattern, "distribution": None, "location": None, "scale": None},
        standard={"trajectory_length": None},
        parameters={"crest_level": crest, "critical_discharge": 0},
    )
    overflow = assess(project).overflow.set_index("section_id")
    features = json.loads((data / "sections/38-1.geojson").read_text(encoding="utf-8"))["features"]
    extended = 0
    for attributes in (feature["properties"] for feature in features):
        result = overflow.loc[attributes["vaknaam"]]
        if attributes["overslag"] in ("RW098", "RW288"):  # The set has no tables for these.
            assert result.verdict == "no_data"
            continue
        levels, probabilities = np.loadtxt(pattern.format(**attributes), skiprows=1).T[:2]
        if levels[0] <= crest <= levels[-1]:
            expected = np.exp(np.interp(crest, levels, np.log(probabilities)))
            assert result.pf_profile == pytest.approx(expected, rel=0.01)
        else:
            extended += 1
            assert "extension" in result.note or "bound" in result.note
    assert 0 < extended < len(features) / 2


def test_a_crest_just_below_the_table_is_noted(tmp_path):
    table = {"levels": [4, 6], "probabilities": [0.1, 0.001]}
    project = write_project(
        tmp_path,
        mechanisms=["overflow"],
        water_level={**table, "distribution": None, "location": None, "scale": None},
        parameters={"crest_level": 3.9, "critical_discharge": 0},
    )
    assert "extension" in assess(project).overflow.note[0]
