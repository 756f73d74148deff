from itertools import product

import pytest

from reach_assess.design.optimum import least_total_cost, within_budgets
from reach_assess.project.settings.design import Measures
from tests.design.designed import NO_OPTIONS, no_tick, trajectory_of
from tests.projects import STRENGTH, write_project

QUICK = {"target_cov": 0.03}


def two_sections(folder, **changes):
    options = {**NO_OPTIONS, "crest_raise": [0.6], "berm_width": [10, 25, 50]}
    tables = {
        "dike": {"section_length": 400, "profile_spacing": 400},
        "parameters": {"crest_level": 5.8, "dike_height": 4.8, "entry_distance": 5.0},
        "design": {"damage": 4e8, "options": options},
        "computation": QUICK,
    }
    return trajectory_of(write_project(folder, length=800, **{**tables, **changes}))


def every_variant(trajectory):
    each = [[s.grid.measures(p) for p in s.grid.points()] for s in trajectory.sections]
    # The sections are alike, so their order does not matter.
    plans = {tuple(sorted(plan, key=str)) for plan in product(*each)}
    return [trajectory.variant(plan) for plan in plans]


def test_both_optima_match_brute_force_on_the_real_system(tmp_path):
    trajectory = two_sections(tmp_path)
    budgets = within_budgets(trajectory, no_tick)
    economic = least_total_cost([budgets, trajectory.as_it_is], no_tick)

    variants = every_variant(two_sections(tmp_path))
    assert trajectory.as_it_is.verdict == "fail"
    assert budgets.verdict == "pass"
    assert budgets.cost == pytest.approx(min(v.cost for v in variants if v.verdict == "pass"))
    assert economic.total_cost == pytest.approx(min(v.total_cost for v in variants), rel=1e-3)
    assert any(economic.measures)


def test_sections_that_pass_are_strengthened_further_for_the_trajectory(tmp_path):
    """With N = 1 a profile may use the whole budget, which 800 m of them then overstep."""
    standard = {"budgets": {"piping": {"n": 1}}}
    design = {"options": {**NO_OPTIONS, "berm_width": list(range(2, 40, 2))}}
    trajectory = two_sections(tmp_path, standard=standard, design=design, mechanisms=["piping"])
    each_alone = trajectory.variant([s.cheapest(s.targets)[0] for s in trajectory.sections])
    assert each_alone.section_verdicts == ["pass", "pass"]
    assert list(each_alone.over_budget) == ["piping"]

    budgets = within_budgets(trajectory, no_tick)
    assert budgets.verdict == "pass"
    for number, measures in enumerate(budgets.measures):
        less = list(budgets.measures)
        less[number] = Measures(berm_width=measures.berm_width - 2)
        assert trajectory.variant(less).verdict == "fail"


def test_what_cannot_be_mended_still_fails_and_the_rest_is_mended(tmp_path):
    design = {"options": {**NO_OPTIONS, "crest_raise": [0.6, 1.2]}}
    budgets = within_budgets(two_sections(tmp_path, design=design), no_tick)
    outcomes = budgets.assessments[0].outcomes
    assert (outcomes["piping"].verdict, outcomes["overflow"].verdict) == ("fail", "pass")
    assert budgets.verdict == "fail"


def test_a_higher_crest_makes_the_slope_worse_and_a_berm_better(tmp_path):
    mechanisms = {"slope_stability": {"slopes": "inner", "phreatic_line": "dry"}}
    file = write_project(
        tmp_path,
        length=50,
        mechanisms=mechanisms,
        parameters=STRENGTH,
        computation=QUICK,
        survived={"daily": False},
    )
    (section,) = trajectory_of(file).sections
    higher, now, with_berm = (
        section.assess(measures).outcomes["slope_stability"].governing.pf
        for measures in (Measures(crest_level=9), Measures(), Measures(berm_width=10))
    )
    assert higher / 3 > now > 3 * with_berm
