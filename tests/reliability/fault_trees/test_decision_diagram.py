"""Fault trees against a count of every combination of events."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from reach_assess.reliability.fault_trees.decision_diagram import DecisionDiagram
from reach_assess.reliability.fault_trees.importance import importances
from reach_assess.reliability.fault_trees.structure import FaultTree, Gate, TreeError

PROBABILITIES = {"a": 0.1, "b": 0.35, "c": 0.02, "d": 0.5, "e": 0.8, "f": 0.25}


@st.composite
def trees(draw):
    gates = {}
    for number in range(draw(st.integers(1, 6))):
        known = st.sampled_from([*gates, *PROBABILITIES])
        inputs = draw(st.lists(known, min_size=1, max_size=4, unique=True))
        gates[f"gate{number}"] = Gate(tuple(inputs), draw(st.integers(1, len(inputs))))
    return FaultTree(f"gate{number}", gates)


def failing_sets(tree):
    def fails(name, happened):
        if gate := tree.gates.get(name):
            return sum(fails(source, happened) for source in gate.inputs) >= gate.needed
        return name in happened

    subsets = (s for n in range(7) for s in itertools.combinations(PROBABILITIES, n))
    return [frozenset(subset) for subset in subsets if fails(tree.top, subset)]


def counted(tree, **changed):
    chances = {**PROBABILITIES, **changed}.items()
    return sum(math.prod(p if n in s else 1 - p for n, p in chances) for s in failing_sets(tree))


@given(trees())
def test_probability_and_cut_sets(tree):
    diagram, failing = DecisionDiagram.of(tree), failing_sets(tree)
    assert diagram.probability(PROBABILITIES) == pytest.approx(counted(tree))
    minimal = [s for s in failing if not any(other < s for other in failing)]
    assert sorted(map(sorted, diagram.minimal_cut_sets())) == sorted(map(sorted, minimal))


@given(trees())
def test_importance(tree):
    top = counted(tree)
    for name, found in importances(DecisionDiagram.of(tree), PROBABILITIES).items():
        certain, impossible = counted(tree, **{name: 1}), counted(tree, **{name: 0})
        assert found.birnbaum == pytest.approx(certain - impossible)
        assert found.fussell_vesely == pytest.approx(1 - impossible / top)
        assert found.risk_achievement_worth == pytest.approx(certain / top)
        assert 1 / found.risk_reduction_worth == pytest.approx(impossible / top)


def voting(count, needed):
    return FaultTree("top", {"top": Gate(tuple(f"e{n}" for n in range(count)), needed)})


def test_a_vote_has_its_probability_though_its_cut_sets_are_too_many():
    diagram = DecisionDiagram.of(voting(60, 30))
    assert diagram.probability(dict.fromkeys(diagram.events, 0.2)) == pytest.approx(
        binom.sf(29, 60, 0.2)
    )
    with pytest.raises(TreeError, match="cut sets"):
        diagram.minimal_cut_sets()


@pytest.mark.parametrize(
    ("tree", "cause"), [(voting(1001, 1), "1001 events"), (voting(500, 250), "nodes")]
)
def test_a_tree_past_the_limits_is_refused(tree, cause):
    with pytest.raises(TreeError, match=cause):
        DecisionDiagram.of(tree)


def test_a_diagram_that_explodes_is_refused():
    firsts = tuple(f"x{n}" for n in range(30))
    gates = {f"pair{n}": Gate((f"x{n}", f"y{n}"), 2) for n in range(30)}
    gates = {"top": Gate(("firsts", *gates), 1), "firsts": Gate(firsts, 30), **gates}
    with pytest.raises(TreeError, match="nodes"):
        DecisionDiagram.of(FaultTree("top", gates))


def test_a_very_deep_tree():
    gates = {f"g{n}": Gate((f"e{n % 7}", f"g{n + 1}"), 1) for n in range(3000)}
    assert len(DecisionDiagram.of(FaultTree("g0", gates)).minimal_cut_sets()) == 8


def test_a_cycle_is_named():
    tree = FaultTree("top", {"top": Gate(("a", "b"), 1), "a": Gate(("top",), 1)})
    with pytest.raises(TreeError, match="top -> a -> top"):
        DecisionDiagram.of(tree)
