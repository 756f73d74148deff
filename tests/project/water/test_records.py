import pytest

from reach_assess.problems import InputError, Problems
from reach_assess.project.water.records import read_record

VALUES = [2.1, 2.6, 2.3, 3.4, 2.2, 2.9, 2.5, 2.4, 2.7, 2.05, 3.1]
RECORD = "year,level\n" + "".join(f"{2000 + n},{value}\n" for n, value in enumerate(VALUES))
BINS = "lower,upper,count\n3,4,1\n1,2,6\n2,3,3\n"


def read(folder, text, family="gumbel", problems=None):
    (folder / "record.csv").write_text(text, encoding="utf-8")
    return read_record(folder, "record.csv", family, problems or Problems())[0]


@pytest.mark.parametrize(
    "text",
    [
        RECORD,
        "\n".join(map(str, VALUES)),
        "jaar;Lobith [cm]\n" + "".join(f"{n};{100 * v:.0f}\n" for n, v in enumerate(VALUES)),
    ],
)
def test_maxima_are_found_and_a_short_record_earns_a_warning(tmp_path, text):
    problems = Problems()
    assert read(tmp_path, text, problems=problems).values == pytest.approx(VALUES)
    assert "11 years" in problems.warnings[0].cause


def test_bins_may_hold_counts_in_any_order(tmp_path):
    levels, exceeded = read(tmp_path, BINS).exceedances()
    assert (levels.tolist(), exceeded.tolist()) == ([2, 3], [0.4, 0.1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RECORD + "2011,-99\n", "far off the rest"),
        (RECORD + "2011,\n", "empty"),
        (RECORD + "2010,2\n", "occurs twice"),
        ("level\n2\n3\n", "10 or more years"),
        ("a,b\n2,3\n3,4\n", "which column"),
        (BINS + "2.5,3.5,1\n", "overlaps"),
        (BINS + "6,5,1\n", "not an interval"),
        (BINS.replace("3,4,1", "3,4,0"), "3 or more intervals"),
        (BINS.replace("1,2,6", "-1,2,6"), "above 0"),
    ],
)
def test_a_faulty_record_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, "lognormal")
