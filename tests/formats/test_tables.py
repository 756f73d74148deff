import numpy as np
import openpyxl
import pytest

from reach_assess.formats import table_cells
from reach_assess.formats.tables import read_table
from reach_assess.problems import InputError


def from_text(folder, text, **options):
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return read_table(folder / "table.csv", **options)


def write_workbook(folder, **sheets):
    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def numbers(table):
    return [table.column(table.require(name)).tolist() for name in ("level", "years")]


@pytest.mark.parametrize("expected", [(), ("level",)])
@pytest.mark.parametrize(
    "text",
    [
        "level,years\n3.958,10\n4.5,1000\n",
        "level;years\n3,958;10\n4,5;1.000\n",
        'level,years\n"3,958",10\n"4,5",1000\n',
        "sep=;\n LEVEL (m) ; Years ;\n3.958;10;\n\n;;\n4.5;1000;\n",
        "Levels, as of 2025\nYear;2025\n\nlevel;years\n[m];[-]\n3,958;10\n4,5;1000",
        "level\tyears\nm+NAP\tjaar\n3.958\t10\n# checked\n4.5\t1,000",
        "   level    years\n  3.958     10.\n  4.5   0.1E+04\n",
        ";level;years\n;3,958;10\n;4,5;1000\n",
    ],
)
def test_one_table_saved_in_many_ways(tmp_path, text, expected):
    assert numbers(from_text(tmp_path, text, expected=expected)) == [[3.958, 4.5], [10, 1000]]


def test_a_decimal_mark_that_the_file_does_not_show_is_asked_for(tmp_path):
    text = "level;years\n3;10\n\n4;1.000\n"
    with pytest.raises(InputError, match=r"row 4, column 'years'.*two ways"):
        numbers(from_text(tmp_path, text))
    assert numbers(from_text(tmp_path, text, decimal=","))[1] == [10, 1000]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("level,years\n3,5,10\n4,5,100\n", "row 2.*3 cells.*decimal commas"),
        ("the level years\n3.5 10\n4.5 100\n", "2 cells"),
        ('level,years,note\n3.5,10,"open\n4.5,100,\n', "row 2.*not closed"),
        ("level,Level,years\n1,2,3\n", "Several columns"),
        ("levle,years\n1,2\n", "Did you mean 'levle'"),
        ("level,years\n1,inf\n", "not a number"),
        ("level,years\n", "no rows"),
        ("\n", "empty"),
    ],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        numbers(from_text(tmp_path, text))


def test_ragged_rows_and_empty_cells(tmp_path):
    table = from_text(tmp_path, "name;x;z\na;1,5;2;;4,25\n", ragged=True)
    np.testing.assert_array_equal(table.floats(table.rows[0].cells[1:]), [1.5, 2, np.nan, 4.25])


def test_the_sheet_is_found_by_its_headings_or_its_name(tmp_path):
    rows = [["Title"], [], ["level", "years"], [3.958, 10], ["4,5", 1000]]
    path = write_workbook(tmp_path, notes=[["Read me"]], data=rows)
    for table in (read_table(path, "DATA"), read_table(path, expected=["level"])):
        assert numbers(table) == [[3.958, 4.5], [10, 1000]]
        assert table.rows[0].line == 4
    with pytest.raises(InputError, match="several sheets: now, later"):
        read_table(write_workbook(tmp_path, now=rows, later=rows), expected=["level"])


def test_a_formula_without_a_result_is_not_an_empty_cell(tmp_path):
    path = write_workbook(tmp_path, data=[["level", "years"], [3.5, 10], [4.5, "=B2*10"]])
    with pytest.raises(InputError, match="Open the workbook"):
        numbers(read_table(path))
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="cannot be read as an Excel"):
        read_table(path)


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(table_cells, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="limit"):
        from_text(tmp_path, "a,b\n" + "1,2\n" * 4)


def test_a_space_after_each_comma_does_not_make_aligned_columns(tmp_path):
    path = tmp_path / "levels.csv"
    path.write_text("return period, level\n10, 2.96\n10000, 4.525\n")
    table = read_table(path)
    assert (table.header, table.rows[1].cells) == (["return period", "level"], ["10000", "4.525"])


def test_a_cell_that_is_merged_downwards_holds_for_each_row(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["vak", "scenario", "top"], ["a", 1, -4.5], [None, 2, None], ["b", 1, None]):
        workbook.active.append(row)
    for cells in ("A2:A3", "C2:C3"):
        workbook.active.merge_cells(cells)
    workbook.save(tmp_path / "soil.xlsx")
    rows = [row.cells for row in read_table(tmp_path / "soil.xlsx").rows]
    assert rows == [["a", "1", "-4.5"], ["a", "2", "-4.5"], ["b", "1"]]
