import pytest

from reach_assess.mechanisms.micro_instability import MicroInstability
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.output.comparison.tables import compare_results
from reach_assess.output.geopackage.writing import write_result
from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError

STEPS = [
    (1e-6, 1e-4, "now_fails"),
    (1e-4, 1e-6, "now_passes"),
    (1e-7, 1e-6, "worse"),
    (1e-2, 1e-3, "better"),
    (1e-6, 1.05e-6, "same"),
    (0.99e-5, 1.01e-5, "now_fails"),
    (1e-3, None, "now_no_data"),
    (None, 1e-6, "now_assessed"),
    (None, 1e-3, "now_fails"),
    (None, None, "no_data"),
]


def test_each_kind_of_change_is_named_and_stored(make_result, tmp_path):
    cuts = range(0, 1001, 100)
    a = make_result("a", cuts=cuts, pf=lambda x: STEPS[x // 100][0])
    b = make_result("b", cuts=cuts, pf=lambda x: STEPS[x // 100][1])
    write_result(compare_results(a, b).tables, tmp_path / "c.gpkg", overwrite=False, inputs=())
    for layer in ("comparison", "comparison_overflow"):
        rows = open_result(tmp_path / "c.gpkg").read(layer)
        assert list(rows.change) == [step[2] for step in STEPS]
        assert rows.ratio[0] == pytest.approx(100)


@pytest.mark.parametrize("reverse", [False, True])
def test_cutting_the_same_dike_differently_changes_nothing(make_result, reverse):
    def pf(x):
        return 1e-3 if 100 < x < 120 else 1e-6

    a = make_result("a", cuts=(0, 300), pf=pf, reverse=reverse)
    b = make_result("b", cuts=(0, 100, 150, 300), pf=pf, reach="renamed")
    comparison = compare_results(a, b)
    rows = comparison.mechanisms["overflow"].frame
    assert list(rows.verdict_a) == ["fail"] * 3
    assert list(rows.verdict_b) == ["pass", "fail", "pass"]
    assert list(rows.pf_a) == [1e-6, 1e-3, 1e-6]
    assert set(rows.change) == set(comparison.overall.frame.change) == {"same"}


def test_leaving_a_mechanism_out_is_not_a_cure(make_result):
    a = make_result("a", cuts=(0, 100), pf=lambda x: 1e-3, mechanisms=(Overflow, MicroInstability))
    b = make_result("b", cuts=(0, 100), pf=lambda x: 1e-6)
    (row,) = compare_results(a, b).overall.frame.itertuples()
    assert row.change == "now_no_data"
    assert "Not run in B: micro_instability" in row.note


def test_changed_keys_and_files_are_listed(make_result):
    a = make_result("a", info={"project_text": "[w]\nx = 1\ny = 2", "checksum:dtm.tif": "1"})
    b = make_result("b", info={"project_text": "[w]\ny = 2.0\nx = 1.5", "checksum:dtm.tif": "2"})
    rows = compare_results(a, b).inputs.frame.to_numpy().tolist()
    assert rows == [["w.x", "1", "1.5"], ["file dtm.tif", "1", "2"]]


def test_results_of_different_dikes_are_refused(make_result):
    with pytest.raises(InputError, match="same dike"):
        compare_results(make_result("a"), make_result("b", north=460_000.0))
