import csv
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.stats import norm

from reach_assess.reliability.limit_state import Reliability
from reach_assess.reliability.normal import both_exceed
from reach_assess.reliability.systems.hohenbichler import (
    combine,
    exact_conditional,
    first_order_conditional,
)


def plane(beta, alpha):
    return Reliability(beta, np.array(alpha, dtype=float))


def test_conditional_probabilities_of_the_probabilistic_library(shared):
    with (shared / "reference/problib_hohenbichler.csv").open() as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    assert len(rows) == 7
    for row in rows:
        pair = norm.isf(row["pf1"]), row["beta2"], row["rho"]
        assert first_order_conditional(*pair) == pytest.approx(row["p2_given_1"], abs=2e-5)
        assert exact_conditional(*pair) == pytest.approx(row["exact"], abs=1e-9)


def test_pairs_of_the_probabilistic_library(shared):
    cases = json.loads((shared / "reference/problib_combine.json").read_text())["two_elements"]
    assert len(cases) == 15
    for case in cases:
        pair = [plane(case["beta1"], case["alpha1"]), plane(case["beta2"], case["alpha2"])]
        theirs = combine(pair, "any", case["rho"], first_order_conditional)
        assert theirs.beta == pytest.approx(case["beta"], abs=1e-6)
        # The library spreads the influence that the derivatives leave over by a rule of its own.
        assert theirs.alpha == pytest.approx(case["alpha"], abs=0.015)
        assert combine(pair, "any", case["rho"]).beta == pytest.approx(case["exact_beta"], abs=1e-8)


@pytest.mark.parametrize(("needs", "tolerance"), [("any", 0.06), ("all", 0.12)])
def test_five_equally_correlated_elements(needs, tolerance):
    def given_load(v):
        each = norm.sf((3 - 0.8 * v) / 0.6)
        return norm.pdf(v) * (each**5 if needs == "all" else 1 - (1 - each) ** 5)

    system = combine([plane(3, [-0.8, 0.6]) for _ in range(5)], needs, [1, 0])
    assert system.probability == pytest.approx(quad(given_load, -9, 9)[0], rel=tolerance)


def test_an_element_that_cannot_fail_or_did_not_converge():
    weak, safe = plane(2, [1.0]), Reliability(math.inf, np.zeros(1), converged=False)
    assert combine([weak, safe], "any").beta == 2
    assert combine([weak, safe], "all").probability == 0
    assert not combine([weak, safe], "any").converged


@given(st.floats(-4, 7), st.floats(-4, 7), st.floats(-0.99, 0.99))
def test_owens_formula_agrees_with_quadrature(first, second, correlation):
    integrated = norm.sf(first) * exact_conditional(first, second, correlation)
    assert both_exceed(first, second, correlation) == pytest.approx(
        integrated, rel=1e-6, abs=1e-12 * norm.sf(min(first, second))
    )
