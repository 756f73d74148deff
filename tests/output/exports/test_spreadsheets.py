import csv

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from reach_assess.output.exports import spreadsheets
from reach_assess.output.exports.spreadsheets import Sheet, write_csv, write_xlsx
from reach_assess.schema import NOTE


@pytest.mark.parametrize("text", ["=1+1", "+III", "-I", "@name", "  =1", "\t1", "\r=1"])
def test_csv_text_cannot_start_a_formula_but_numbers_keep_their_sign(tmp_path, text):
    write_csv(tmp_path / "a.csv", ["a", "b"], [(text, -1.5)])
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1] == [f"'{text}", "-1.5"]


def test_awkward_text_survives_a_workbook(tmp_path):
    texts = ["#N/A", "007", "bell\x07", "a_x0041_b", "<b>&amp;", "two\nlines"]
    write_xlsx(tmp_path / "a.xlsx", [Sheet("notes", [NOTE], [(text,) for text in texts])])
    cells = openpyxl.load_workbook(tmp_path / "a.xlsx")["notes"]["A"][1:]
    assert [(unescape(cell.value), cell.data_type) for cell in cells] == [(t, "s") for t in texts]


@pytest.mark.parametrize(("count", "sizes"), [(0, [0]), (3, [3]), (7, [3, 3, 1])])
def test_rows_past_excels_limit_continue_on_another_sheet(tmp_path, monkeypatch, count, sizes):
    monkeypatch.setattr(spreadsheets, "_EXCEL_ROWS", 4)
    write_xlsx(tmp_path / "a.xlsx", [Sheet("n" * 40, [NOTE], ((n,) for n in range(count)))])
    pages = [list(sheet.values)[1:] for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")]
    assert [len(page) for page in pages] == sizes
    assert [n for page in pages for (n,) in page] == list(range(count))
