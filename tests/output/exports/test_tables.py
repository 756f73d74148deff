import csv
import zipfile

import openpyxl
import pytest

from reach_assess.output.exports.tables import export_result
from reach_assess.problems import InputError

FORMULA = "=SUM(1,2)"


def read_csv(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def test_a_workbook_has_every_layer_with_numbers_as_numbers_and_no_formula(make_result, tmp_path):
    result, path = make_result(note=FORMULA), tmp_path / "out.xlsx"
    export_result(result, path)
    workbook = openpyxl.load_workbook(path)
    assert set(workbook.sheetnames) == set(result.layers)
    columns = {column[0].value: column[1:] for column in workbook["sections"].columns}
    assert [cell.value for cell in columns["pf"]] == [1e-6, 1e-3, None]
    assert (columns["note"][0].value, columns["note"][0].data_type) == (FORMULA, "s")
    with zipfile.ZipFile(path) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_a_folder_gets_a_csv_for_each_layer(make_result, tmp_path):
    result = make_result(note=FORMULA, reach="Ĳssel; β")
    files = export_result(result, tmp_path / "tables", dutch=True)
    assert set(files) == set((tmp_path / "tables").iterdir())
    assert {file.stem for file in files} == set(result.layers)
    row = read_csv(tmp_path / "tables" / "sections.csv", ";")[1]
    assert (row["reach_id"], row["pf"], row["note"]) == ("Ĳssel; β", "0,001", f"'{FORMULA}")


def test_one_file_in_the_way_stops_the_whole_export(make_result, tmp_path):
    folder = tmp_path / "tables"
    folder.mkdir()
    (folder / "profiles.csv").write_text("mine")
    with pytest.raises(InputError, match="--overwrite"):
        export_result(make_result(), folder)
    assert [file.read_text() for file in folder.iterdir()] == ["mine"]


def test_a_single_csv_needs_a_single_known_layer(make_result, tmp_path):
    result, path = make_result(), tmp_path / "one.csv"
    with pytest.raises(InputError, match="one table"):
        export_result(result, path)
    with pytest.raises(InputError, match="Did you mean 'overflow'"):
        export_result(result, path, layers=["overflwo"])
    export_result(result, path, layers=["overflow"])
    assert [row["verdict"] for row in read_csv(path)] == ["pass", "fail", "no_data"]
