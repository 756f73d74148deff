"""All that follows from a fault tree on its own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from reach_assess.problems import InputError, Problem
from reach_assess.project.tree_file import TreeFile
from reach_assess.reliability.fault_trees.decision_diagram import DecisionDiagram
from reach_assess.reliability.fault_trees.importance import Importance, importances
from reach_assess.reliability.fault_trees.structure import TreeError
from reach_assess.translation.spoken import say


@dataclass(frozen=True)
class TreeAnalysis:
    """A tree with computed mechanisms has only its cut sets: its probabilities need a run."""

    cut_sets: list[tuple[str, ...]]
    """The likeliest first, or else the shortest."""
    probability: float | None
    cut_set_probabilities: list[float] | None
    importances: Mapping[str, Importance]
    """In falling order of Fussell–Vesely."""


def analyse_tree(source: TreeFile) -> TreeAnalysis:
    try:
        cut_sets = source.diagram.minimal_cut_sets()
    except TreeError as error:
        raise InputError(Problem(str(source.file), "[gates]", error.cause, error.mend)) from None
    if source.mechanisms:
        return TreeAnalysis(cut_sets, None, None, {})
    chances = {s: math.prod(source.probabilities[name] for name in s) for s in cut_sets}
    cut_sets.sort(key=chances.__getitem__, reverse=True)
    found = importances(source.diagram, source.probabilities)
    return TreeAnalysis(
        cut_sets,
        float(source.diagram.probability(source.probabilities)),
        [chances[cut_set] for cut_set in cut_sets],
        dict(sorted(found.items(), key=lambda item: -item[1].fussell_vesely)),
    )


def captions(source: TreeFile) -> dict[str, str]:
    """What a drawing shows under each name: its probability, where that is known."""
    texts = {name: f"{p:.3g}" for name, p in source.probabilities.items()}
    texts.update(dict.fromkeys(source.mechanisms, say("(computed)")))
    for gate in source.tree.gates_from_below():
        branch = replace(source.tree, top=gate)
        if source.mechanisms.keys().isdisjoint(branch.events):
            try:
                texts[gate] = f"{DecisionDiagram.of(branch).probability(source.probabilities):.3g}"
            except TreeError:
                continue  # A branch's own diagram can be larger than the whole tree's.
    return texts
