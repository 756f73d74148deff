import csv

import geopandas
import numpy as np
import openpyxl
import pytest

from tests.project.gis_files import (
    EASTWARD,
    line,
    load,
    refusal,
    sections_of,
    warnings_of,
    write_layer,
)


def cuts(layout):
    return [(s.section_id, round(s.start_m, 1), round(s.end_m, 1)) for s in sections_of(layout)]


def table(folder, text):
    (folder / "vakken.csv").write_text(text, encoding="utf-8")
    return {"sections": "vakken.csv"}


def national(shared, name):
    centreline = str(shared / "data/national/dijktrajecten.shp")
    return {"centreline": centreline, "id_field": "TRAJECT_ID", "reaches": [name]}


@pytest.mark.parametrize("name", ["31-1", "38-1"])
def test_real_section_lines_get_the_chainages_that_their_makers_state(shared, tmp_path, name):
    path = shared / f"data/sections/{name}.geojson"
    sections = sections_of(load(tmp_path, sections=str(path), **national(shared, name)))
    stated = geopandas.read_file(path)
    assert [section.section_id for section in sections] == stated.vaknaam.tolist()
    found = [(section.start_m, section.end_m) for section in sections]
    np.testing.assert_allclose(found, stated[["m_start", "m_eind"]], atol=0.5)
    assert sections[0].attributes["overslag"] == stated.overslag[0]


def test_a_real_chainage_table_gives_the_lines_that_its_makers_drew(shared, tmp_path):
    path = shared / "data/sections/Vakindeling_31-1.csv"
    sections = sections_of(load(tmp_path, sections=str(path), **national(shared, "31-1")))
    drawn = geopandas.read_file(shared / "data/sections/31-1.geojson").geometry
    rows = csv.DictReader(path.read_text().splitlines())
    for section, own_line, row in zip(sections, drawn, rows, strict=True):
        assert section.line.hausdorff_distance(own_line) < 0.01
        assert (section.section_id, section.attributes["piping"]) == (row["vaknaam"], row["piping"])


def test_a_dutch_table_in_any_order_with_small_gaps(tmp_path):
    text = "Vakindeling\n\nVaknaam;Van (m);Tot (m)\nB;80,7;199,6\n\nA;0;80,3\n"
    assert cuts(load(tmp_path, **table(tmp_path, text))) == [("A", 0, 80.5), ("B", 80.5, 200)]


def test_chainages_in_kilometres(tmp_path):
    text = "vak;van (km);tot (km)\nA;0;0,05\nB;0,05;0,2\n"
    assert cuts(load(tmp_path, **table(tmp_path, text))) == [("A", 0, 50), ("B", 50, 200)]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["section_id", "start_m", "end_m"], [1, 0, 50.5], [2, 50.5, 200]):
        book.active.append(row)
    book.save(tmp_path / "vakken.xlsx")
    assert cuts(load(tmp_path, sections="vakken.xlsx")) == [("1", 0, 50.5), ("2", 50.5, 200)]


def test_what_the_table_leaves_out_is_still_assessed(tmp_path):
    dike = table(tmp_path, "section_id,start_m,end_m\nA,20,60\n") | {"section_length": 70}
    expected = [("dike_001", 0, 20), ("A", 20, 60), ("dike_003", 60, 130), ("dike_004", 130, 200)]
    assert cuts(load(tmp_path, **dike)) == expected
    assert "160 m" in warnings_of(tmp_path, **dike)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,0,120\nB,100,200", "overlaps"),
        ("A,0,200\nB,50,60", "overlaps"),
        ("A,0,250", "200 m long"),
        ("A,90,10", "end after its start"),
        ("A,0,100\nA,100,200", "Several sections are called 'A'"),
        ("A,0,honderd", "honderd"),
        ("A,0,", "end_m"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, rows, message):
    assert message in refusal(tmp_path, **table(tmp_path, f"section_id,start_m,end_m\n{rows}\n"))


def test_names_that_two_trajectories_share_get_the_trajectory_in_front(tmp_path):
    write_layer(tmp_path / "dike.gpkg", [EASTWARD, line((0, 900), (90, 900))], nr=["a", "b"])
    text = "traject,naam,van,tot\na,1,0,100\na,2,100,200\nb,1,0,90\n"
    layout = load(tmp_path, id_field="nr", **table(tmp_path, text))
    assert cuts(layout) == [("a_1", 0, 100), ("2", 100, 200), ("b_1", 0, 90)]
    assert "reach_id" in refusal(tmp_path, id_field="nr", **table(tmp_path, "van,tot\n0,90\n"))


def test_lines_may_lie_beside_the_dike_run_backwards_and_run_past_its_end(tmp_path):
    lines = [line((900, 8), (70, 8)), line((0, -5), (70, -5)), line((0, 400), (90, 400))]
    write_layer(tmp_path / "vakken.gpkg", lines, to_crs="EPSG:4326", kenmerk=["b", "a", "far"])
    dike = {"sections": "vakken.gpkg", "section_id_field": "kenmerk"}
    assert cuts(load(tmp_path, **dike)) == [("a", 0, 70), ("b", 70, 200)]
    assert "far" in warnings_of(tmp_path, **dike)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (
            [(0, 0), (300, 0), (300, 300)],
            [(300, 300), (0, 300), (0, 0)],
            [("a", 0, 600), ("b", 600, 1200)],
        ),
        (
            [(0, 44), (0, 0), (33, 0)],
            [(33, 0), (300, 0), (300, 300), (0, 300), (0, 44)],
            [("a_1", 0, 33), ("b", 33, 1156), ("a_2", 1156, 1200)],
        ),
    ],
)
def test_lines_on_a_ring(tmp_path, first, second, expected):
    write_layer(tmp_path / "dike.gpkg", [line((0, 0), (300, 0), (300, 300), (0, 300), (0, 0))])
    write_layer(tmp_path / "vakken.gpkg", [line(*first), line(*second)], naam=["a", "b"])
    assert cuts(load(tmp_path, sections="vakken.gpkg")) == expected
