"""A fault tree as a binary decision diagram, which counts a repeated event exactly once.

Each node asks whether one event has happened, so P(node) = p·P(yes) + (1 − p)·P(no). The minimal
cut sets follow by Rauzy's (1993) recursion: those of the `no` branch, and the event joined to each
of those of the `yes` branch that is not among them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from reach_assess.arrays import Probability
from reach_assess.reliability.fault_trees.structure import FaultTree, TreeError

MAX_EVENTS = 1000
MAX_NODES = 50_000
MAX_CUT_SETS = 100_000
_WORKING_NODES = 1_000_000
_WORKING_CUT_SETS = 3_000_000
_SPLIT = "Evaluate an independent branch on its own, and enter its probability as one event."
_HOLDS, _FAILS = 0, 1


class _Node(NamedTuple):
    event: int
    yes: int
    no: int


@dataclass(frozen=True, eq=False)
class DecisionDiagram:
    """Plain numbers, so that it can be sent to another process."""

    events: tuple[str, ...]
    nodes: tuple[_Node, ...]
    """Numbered from 2, after the two outcomes, and each after its branches. The last is the top."""

    @classmethod
    def of(cls, tree: FaultTree) -> "DecisionDiagram":
        if len(tree.events) > MAX_EVENTS:
            cause = f"The tree has {len(tree.events)} events, and the limit is {MAX_EVENTS}."
            raise TreeError(cause, _SPLIT)
        too_large = TreeError(
            f"The tree's decision diagram passes the limit of {MAX_NODES} nodes.", _SPLIT
        )
        try:
            top = _build(tree)
        except DDMemoryError:
            raise too_large from None
        if top.node_count() > MAX_NODES:
            raise too_large
        return cls(tree.events, _flatten(top))

    def probability(self, probabilities: Mapping[str, ArrayLike]) -> Probability:
        """Of the top, for independent events. Arrays are broadcast, and evaluated together."""
        by_event = [np.asarray(probabilities[name], dtype=float) for name in self.events]
        values = [np.zeros(()), np.ones(())]
        for event, yes, no in self.nodes:
            values.append(by_event[event] * values[yes] + (1 - by_event[event]) * values[no])
        return values[-1]

    def minimal_cut_sets(self) -> list[tuple[str, ...]]:
        """The smallest sets of events that fail the top, the shortest first."""
        # A cut set is an integer, with a bit for each event.
        sets: list[set[int]] = [set(), {0}]
        work = 0
        for event, yes, no in self.nodes:
            sets.append(sets[no] | {bits | 1 << event for bits in sets[yes] - sets[no]})
            work += len(sets[-1])
            if len(sets[-1]) > MAX_CUT_SETS or work > _WORKING_CUT_SETS:
                raise TreeError(
                    f"The tree has too many minimal cut sets: the limit is {MAX_CUT_SETS}, and "
                    f"{_WORKING_CUT_SETS} for all of its branches together.",
                    _SPLIT,
                )
        ordered = sorted(map(_members, sets[-1]), key=lambda events: (len(events), events))
        return [tuple(self.events[event] for event in events) for events in ordered]


def _members(bits: int) -> list[int]:
    members = []
    while bits:
        members.append(bits.bit_length() - 1)
        bits ^= 1 << members[-1]
    return members[::-1]


def _build(tree: FaultTree) -> BDDFunction:
    manager = BDDManager(_WORKING_NODES, _WORKING_NODES // 4, 1)
    numbers = manager.add_vars(len(tree.events))
    functions = dict(zip(tree.events, map(manager.var, numbers), strict=True))
    for name in tree.gates_from_below():
        gate = tree.gates[name]
        at_least = [manager.true(), *[manager.false()] * gate.needed]
        for seen, source in enumerate(reversed(gate.inputs), start=1):
            # Counts that the inputs still to come could not lift to `needed` are skipped.
            lowest = max(1, gate.needed - (len(gate.inputs) - seen))
            for count in range(min(seen, gate.needed), lowest - 1, -1):
                at_least[count] |= functions[source] & at_least[count - 1]
        functions[name] = at_least[gate.needed]
    return functions[tree.top]


def _flatten(top: BDDFunction) -> tuple[_Node, ...]:
    numbers = {top.manager.false(): _HOLDS, top.manager.true(): _FAILS}
    nodes: list[_Node] = []
    waiting = [top]
    while waiting:
        function = waiting.pop()
        branches, event = function.cofactors(), function.node_var()
        if function in numbers or branches is None or event is None:
            continue
        if unnumbered := [branch for branch in branches if branch not in numbers]:
            waiting += [function, *unnumbered]
        else:
            numbers[function] = len(numbers)
            nodes.append(_Node(event, numbers[branches[0]], numbers[branches[1]]))
    return tuple(nodes)
