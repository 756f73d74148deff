"""Where the ground can be read in two ways, the verdict does not rest on the choice."""

from tests.evidence.invented_dike import FIELD, assessed, line, outcome
from tests.project import gis_files

KNEE, FOOT = -22, -38
SHELF = line([(-999, -2.6), (FOOT, -2.6), (-30, -0.1), *FIELD[1:]])
"""Level ground of 8 m in front of the slope, which may be a berm or foreland."""


def piping(folder, level, toe=None):
    profiles = {}
    if toe is not None:
        drawn = gis_files.line((0, -toe), (40, -toe))
        gis_files.write_layer(folder / "toe.gpkg", [drawn], kind=["outer_toe"])
        profiles = {"dike_lines": "toe.gpkg"}
    return assessed(folder, "piping", SHELF, water_level={"location": level}, profiles=profiles)


def test_a_reading_that_decides_is_a_doubt_until_the_toe_is_drawn(tmp_path):
    assert outcome(piping(tmp_path, 3.6, KNEE)) == ("fail", "")
    assert outcome(piping(tmp_path, 3.6, FOOT)) == ("pass", "")
    undecided = piping(tmp_path, 3.6)
    assert undecided.sections.verdict[0] != "pass"
    assert undecided.sections.doubt[0] == "other_reading"


def test_a_reading_that_decides_nothing_is_no_doubt(tmp_path):
    result = piping(tmp_path, 2.0)
    assert result.profiles.quality[0] == "ambiguous"
    assert outcome(result) == ("pass", "")
