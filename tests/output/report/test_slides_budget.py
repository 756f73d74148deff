import pytest

from reach_assess.output.result_file import open_result
from tests.output.report.test_document import report
from tests.projects import write_project, written


@pytest.mark.parametrize(("frequency", "verdict"), [(1e-3, "fail"), (1e-6, "pass")])
def test_a_failure_under_the_target_says_why(tmp_path, frequency, verdict):
    given = {"foreland_width": 0, "retrogression_length": 200, "slide_frequency": frequency}
    file = write_project(tmp_path, 20, ["overflow"], parameters=given, flow_slide={})
    result = open_result(written(file))
    (row,) = result.records("overflow")
    assert row["verdict"] == verdict and row["pf_profile"] < row["target_profile"]
    pages = [text for text in report(result).chapters.values() if "slides' budget decides" in text]
    assert len(pages) == (2 if verdict == "fail" else 0)
