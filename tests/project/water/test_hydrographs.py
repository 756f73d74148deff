from datetime import datetime

import pytest
from openpyxl import Workbook

from reach_assess.mechanisms.flood_wave import Hydrograph
from reach_assess.problems import InputError, Problems
from reach_assess.project.loading import load_project
from reach_assess.project.water.hydrographs import read_hydrograph
from tests.projects import write_project

FLOOD = Hydrograph((0.0, 0.5, 2.0), (1.0, 4.5, 1.0))


def read(folder, text, problems=None):
    (folder / "flood.csv").write_text(text, encoding="utf-8")
    return read_hydrograph(folder / "flood.csv", problems or Problems())


@pytest.mark.parametrize(
    "text",
    [
        "days,level\n0,1\n0.5,4.5\n2,1",
        "Waterstand [m+NAP];Tijd [uur]\n1,0;-12\n4,5;0\n1,0;36",
        "Lobith\n\nhours,level (cm NAP)\n0,100\n12,450\n48,100",
        "date,level\n2021-07-16,1\n2021-07-16 12:00,4.5\n2021-07-18T02:00+02:00,1",
    ],
)
def test_the_same_flood_in_other_words(tmp_path, text):
    assert read(tmp_path, text) == FLOOD


def test_dates_on_one_sheet_of_a_workbook(tmp_path):
    book = Workbook()
    for sheet, top in ((book.active, 9.0), (book.create_sheet("2021"), 4.5)):
        sheet.append(["datum", "waterstand"])
        for moment, level in (((16, 0), 1), ((16, 12), top), ((18, 0), 1)):
            sheet.append([datetime(2021, 7, *moment), level])
    book.save(tmp_path / "floods.xlsx")
    assert read_hydrograph(tmp_path / "floods.xlsx|layername=2021", Problems()) == FLOOD


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1\n1,2", "A column of times"),
        ("time,level\n0,1\n1,2", "unit of time"),
        ("days,level (m3/s)\n0,1\n1,2", "not a unit of level"),
        ("days,level\n0,1\n1,\n2,1", "missing"),
        ("days,level\n0,1\n2,2\n1,1", "not later"),
        ("days,level\n0,1", "lasts 0 days"),
        ("days,level\n0,100\n1,450\n2,100", "centimetres"),
        ("date,level\n01/02/2021,1\n02/02/2021,2", "2021-07-16"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)


def test_half_a_flood_earns_a_warning(tmp_path):
    problems = Problems()
    read(tmp_path, "days,level\n0,1\n3,5", problems)
    assert "ends at high water" in problems.warnings[0].cause


def test_a_project_reads_its_hydrograph(tmp_path):
    file = write_project(tmp_path, mechanisms={"micro_instability": {"hydrograph": "flood.csv"}})
    with pytest.raises(InputError, match=r"flood\.csv"):
        load_project(file)
    read(tmp_path, "days,level\n0,1\n0.5,4.5\n2,1")
    project = load_project(file)
    assert project.settings.mechanisms[0].record == FLOOD
    assert tmp_path / "flood.csv" in project.input_files
    assert any("flood_duration is not used" in warning.cause for warning in project.warnings)
