import pytest

from reach_assess.formats import table_cells
from reach_assess.formats.headings import heading_keys, heading_unit
from reach_assess.formats.tables import read_table
from reach_assess.problems import InputError
from tests.workbooks import write_ods, write_xls, write_xlsx

EXPECTED = ("van", "tot", "top", "d70")


def write_csv(path, rows):
    cells = (["" if cell is None else str(cell) for cell in row] for row in rows)
    path.write_text("\n".join(map(";".join, cells)), encoding="utf-8")
    return path


WRITERS = {"csv": write_csv, "xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("Waterstand [m+NAP]", "waterstand", "m+NAP"),
        ("waterstand (2050) [cm]", "waterstand", "cm"),
        ("waterstand in cm NAP", "waterstand", "cm NAP"),
        ("waterstand_cm", "waterstand", "cm"),
        ("afvoer_m3_s", "afvoer", "m3/s"),
        ("frequentie per eeuw", "frequentie", "per eeuw"),
        ("kans%", "kans", "%"),
        ("peil (el)", "peil", "el"),
        ("d70_mu", "d70_mu", ""),
        ("start_m", "start_m", ""),
    ],
)
def test_a_heading_has_a_name_and_a_unit(heading, name, unit):
    assert name in heading_keys(heading)
    assert heading_unit(heading) == unit


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize(
    "top",
    [
        [["van", "tot", "top", None, "d70 (um)"], [None, None, "mean", "sd", "mean", "sd"]],
        [[None, None, "top", None, "d70 in um"], ["van", "tot", "mean", "sd", "mean", "sd"]],
        [
            ["Boringen 2024"],
            ["van", "tot", "top", None, "d70"],
            [None, None, "mean", "sd", "mean", "sd"],
            [None, None, None, None, "um", "um"],
        ],
    ],
)
def test_headings_over_several_rows(tmp_path, form, top):
    path = WRITERS[form](tmp_path / f"t.{form}", [*top, [0, 90, -4, 0.5, 200, 20], [90, 99, -3]])
    table = read_table(path, expected=EXPECTED)
    keys = [heading_keys(heading)[0] for heading in table.header]
    assert keys == ["van", "tot", "top_mean", "top_sd", "d70_mean", "d70_sd"]
    assert [heading_unit(heading) for heading in table.header] == ["", "", "", "", "um", "um"]
    assert table.column(table.require("top_mean")).tolist() == [-4, -3]


@pytest.mark.parametrize(
    "above", [["Project", "Waal"], ["Jaar", 2050], [None, None, "Zandlaag"], ["Top (concept)"]]
)
def test_a_remark_above_the_headings_leaves_them_as_they_are(tmp_path, above):
    path = write_csv(tmp_path / "t.csv", [above, ["vak", "van", "top"], ["a", 0, -4]])
    assert read_table(path, expected=EXPECTED).header == ["vak", "van", "top"]


def test_numbers_without_a_name_under_a_merged_heading_are_not_dropped(tmp_path):
    path = write_xlsx(tmp_path / "t.xlsx", [["van", "top"], [0, -4, 0.5]], ["B1:C1"])
    table = read_table(path, expected=EXPECTED)
    assert table.require("van") == 0
    with pytest.raises(InputError, match="Column 3 holds numbers that are not read"):
        table.require("top")


@pytest.mark.parametrize(
    "legend",
    [
        [["kolom", "uitleg", "voorbeeld"], ["van", "begin", 0], ["top", "niveau", -4]],
        [["van", "tot", "top"], ["begin", "einde", "niveau van het zand"]],
    ],
)
def test_a_legend_is_not_taken_for_the_data(tmp_path, legend):
    path = write_xlsx(tmp_path / "t.xlsx", [["van", "tot", "top"], [0, 90, -7]], uitleg=legend)
    assert read_table(path, expected=EXPECTED).rows[0].cells == ["0", "90", "-7"]


def test_a_long_table_reads_like_a_short_one(tmp_path, monkeypatch):
    rows = [["van", "top"], [0, -4], ["# moved"], [], [5], [9, -2.5], ["Bron: het waterschap"]]
    path = write_csv(tmp_path / "t.csv", rows)
    short = read_table(path, expected=EXPECTED)
    monkeypatch.setattr(table_cells, "_PACKED_FROM_ROWS", 0)
    long = read_table(path, expected=EXPECTED)
    assert list(long.rows) == list(short.rows)
    assert [row.line for row in long.rows] == [2, 5, 6]
    assert long.column(1)[[0, 2]].tolist() == [-4, -2.5]
