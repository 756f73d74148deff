"""How much each basic event matters to the top of a fault tree.

With P the top's probability, and P₁ and P₀ the same when the event is certain or impossible:

    Birnbaum  P₁ − P₀               risk achievement worth  P₁/P
    Fussell–Vesely  (P − P₀)/P      risk reduction worth    P/P₀
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reach_assess.reliability.fault_trees.decision_diagram import DecisionDiagram

_EVENTS_AT_ONCE = 100


@dataclass(frozen=True)
class Importance:
    """A ratio is infinite where only its divisor is 0, and NaN where both parts are."""

    birnbaum: float
    fussell_vesely: float
    risk_achievement_worth: float
    risk_reduction_worth: float


def importances(
    diagram: DecisionDiagram, probabilities: Mapping[str, float]
) -> dict[str, Importance]:
    top = float(diagram.probability(probabilities))
    found = {}
    for start in range(0, len(diagram.events), _EVENTS_AT_ONCE):
        events = diagram.events[start : start + _EVENTS_AT_ONCE]
        # A column for each event, in which it is certain (first row) or impossible (second).
        varied = {
            name: np.where(np.array(events) == name, [[1.0], [0.0]], probabilities[name])
            for name in events
        }
        tops = np.broadcast_to(diagram.probability({**probabilities, **varied}), (2, len(events)))
        for name, certain, impossible in zip(events, *tops.tolist(), strict=True):
            birnbaum = max(certain - impossible, 0.0)
            found[name] = Importance(
                birnbaum,
                _ratio(probabilities[name] * birnbaum, top),
                _ratio(certain, top),
                _ratio(top, impossible),
            )
    return found


def _ratio(dividend: float, divisor: float) -> float:
    if divisor > 0:
        return dividend / divisor
    return math.inf if dividend > 0 else math.nan
