"""A slope may not pass within the error of the search for its planes."""

import pytest

from reach_assess import assess
from tests.projects import STRENGTH, write_project


def slope(folder, n, meant=()):
    """Its target is 0.5 × 1/10 / n."""
    budgets = {"slope_stability": {"share": 0.5, "n": n}}
    standard = {"signal": "1/30", "lower_limit": "1/10", "budgets": budgets}
    kinds = ("drained_clay", "left_out", *meant)
    file = write_project(
        folder,
        mechanisms=["slope_stability"],
        parameters=STRENGTH,
        standard=standard,
        dike={"profile_spacing": 100},
        evidence={"confirmed": [{"what": kind, "reason": "Tested."} for kind in kinds]},
    )
    return assess(file).slope_stability.iloc[0]


@pytest.fixture(scope="module")
def probability(tmp_path_factory):
    return slope(tmp_path_factory.mktemp("plain"), 1e6).pf_profile


@pytest.mark.parametrize(
    ("use", "meant", "status"),
    [(0.7, (), "pass"), (0.9, (), "undecided"), (0.9, ["close_to_the_target"], "pass")],
)
def test_a_close_pass_is_undecided(tmp_path, probability, use, meant, status):
    row = slope(tmp_path, use * 0.05 / probability, meant=meant)
    assert row.budget_use == pytest.approx(use, rel=0.06)
    assert row.status == status, row.note
    assert ("close_to_the_target" in (row.doubt or "")) == (status == "undecided")
