"""Finds one section's measures: rough estimates on its governing profiles, then a full check."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from reach_assess.assessment.section.assessment import SectionAssessment, assess_section
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.design.costs import Bill
from reach_assess.design.options import HELPED_BY_HEIGHT, grid_of, quickest_first
from reach_assess.design.rough import Rough, gaps, worst_profile
from reach_assess.design.search import Point, Search, moved
from reach_assess.evidence.measures.reinforcement import reinforce
from reach_assess.project.settings.design import Measures

ByMechanism = Mapping[str, float]

_MISSED = 1.1
"""A full estimate this far above the rough one shows that the rough one overlooks something."""
_CHECKS = 8
_GAP = 0.03
"""The share of a section's total cost that rough estimates cannot tell apart."""
_TIE_BREAK = 0.01
"""Money for each step in size, so that a measure that costs and does nothing is left out."""


@dataclass(frozen=True)
class Goal:
    """The least cost plus weighted probabilities, with no probability above its limit."""

    limits: ByMechanism
    weights: ByMechanism

    def penalty(self, mechanism: str, probability: float) -> float:
        if probability > self.limits.get(mechanism, 1.0):
            return math.inf
        return self.weights.get(mechanism, 0.0) * probability


class SectionDesign:
    def __init__(self, inputs: SectionInputs) -> None:
        self.inputs, self.bill = inputs, Bill(inputs)
        self._assessed: dict[Measures, SectionAssessment] = {}
        self._as_it_is = self.assess(Measures()).outcomes
        names = quickest_first(
            [n for n, outcome in self._as_it_is.items() if worst_profile(outcome)]
        )
        self.targets = {
            name: (own.target or 0.0) / own.mechanism.search_margin
            for name, own in ((name, self._as_it_is[name]) for name in names)
        }
        """Of the mechanisms that have a result on some profile."""
        self._rough = {name: Rough(inputs, self._as_it_is[name]) for name in names}
        slides = any(p.slide_share for o in self._as_it_is.values() for p in o.profiles)
        self.grid = grid_of(inputs, names, slides)
        self._measures = cache(self.grid.measures)
        self.found: dict[Measures, Point] = {Measures(): self.grid.nothing}
        self.cut_short = False

    def assess(self, measures: Measures) -> SectionAssessment:
        """In full: just what a run with these measures gives."""
        if measures not in self._assessed:
            settings = replace(
                self.inputs.settings, measures={self.inputs.section.section_id: measures}
            )
            profiles = reinforce(self.inputs.profiles, measures, settings)
            inputs = replace(self.inputs, profiles=profiles, settings=settings)
            self._assessed[measures] = assess_section(inputs)
        return self._assessed[measures]

    def probability(self, mechanism: str, measures: Measures) -> float:
        """The worst profile's: in full where that is known. Losing a result counts as failure."""
        if measures not in self._assessed:
            return self._rough[mechanism].probability(measures)
        outcome = self._assessed[measures].outcomes[mechanism]
        worst = worst_profile(outcome)
        lost = gaps(outcome) > gaps(self._as_it_is[mechanism])
        return 1.0 if worst is None or lost else worst.pf_judged

    def best(self, goal: Goal) -> Measures | None:
        """Checked in full. None if no measures stay within the limits."""
        for _ in range(_CHECKS):
            measures = self.rough_best(goal)
            if measures is None or measures in self._assessed:
                return measures
            guesses = {name: self.probability(name, measures) for name in self._that_matter(goal)}
            outcomes = self.assess(measures).outcomes
            for name, rough in self._rough.items():
                expected = min(_MISSED * guesses.get(name, 1.0), goal.limits.get(name, 1.0))
                if self.probability(name, measures) > expected:
                    rough.learn(outcomes[name])
        self.cut_short = True
        values = {m: self._value(goal, m) for m in self._assessed if m in self.found}
        return min(
            (m for m in values if values[m] < math.inf), key=values.__getitem__, default=None
        )

    def rough_best(self, goal: Goal) -> Measures | None:
        names = self._that_matter(goal)

        def penalty(low: Point, high: Point, enough: float) -> float:
            total = 0.0
            for name in names:
                if total < enough:
                    crest = high[0] if name in HELPED_BY_HEIGHT else low[0]
                    measures = self._measures(moved(high, 0, crest))
                    total += self._penalty(goal, name, measures, low == high, enough - total)
            return total

        last = self._trials + self.inputs.settings.design.most_trials
        search = Search(
            lambda point: self.bill.cost(self._measures(point)) + _TIE_BREAK * sum(point),
            penalty,
            lambda: self._trials > last,
            _GAP if goal.weights else 0.0,
        )
        point = search.run(self.grid.boxes, list(self.found.values()))
        self.cut_short |= search.cut_short
        if point is None:
            return None
        self.found[self._measures(point)] = point
        return self._measures(point)

    def _penalty(
        self, goal: Goal, name: str, measures: Measures, is_point: bool, enough: float
    ) -> float:
        """Estimated only where earlier estimates leave the answer open."""
        if is_point and measures in self._assessed:
            return goal.penalty(name, self.probability(name, measures))
        least, most = (goal.penalty(name, p) for p in self._rough[name].bounds(measures))
        if least >= enough or least == most:
            return least
        if most - least < _GAP * min(enough, self.bill.cost(measures)):
            return most if is_point else least
        return goal.penalty(name, self._rough[name].probability(measures))

    def _that_matter(self, goal: Goal) -> list[str]:
        """The others stay out of the search, until a full check shows that they do matter."""
        least = min(self._value(Goal({}, goal.weights), measures) for measures in self._assessed)
        return [
            name
            for name in self._rough
            if any(
                goal.penalty(name, self.probability(name, m)) > _GAP * least for m in self._assessed
            )
        ]

    @property
    def _trials(self) -> int:
        return sum(rough.trials for rough in self._rough.values())

    def _value(self, goal: Goal, measures: Measures) -> float:
        names = (name for name in self._rough if name in goal.limits or name in goal.weights)
        penalties = (goal.penalty(name, self.probability(name, measures)) for name in names)
        return self.bill.cost(measures) + sum(penalties)

    def neighbours(self, measures: Measures, goal: Goal) -> dict[Measures, float]:
        """The measures one size away, each with how much worse it serves the goal."""
        goal = Goal({}, {name: goal.weights[name] for name in self._that_matter(goal)})
        centre, own, found = self.found[measures], self._value(goal, measures), {}
        for axis, index in enumerate(centre):
            for point in (moved(centre, axis, index + step) for step in (-1, 1)):
                if self.grid.holds(point):
                    self.found[other := self._measures(point)] = point
                    found[other] = self._value(goal, other) - own
        return found

    def cheapest(self, limits: ByMechanism) -> tuple[Measures, dict[str, float]]:
        """With the limits that it meets: those that no measures can meet are let go."""
        if (measures := self.best(Goal(limits, {}))) is not None:
            return measures, dict(limits)
        measures = Measures()
        met: dict[str, float] = {}
        # What passes now comes first, so that mending one mechanism never breaks another.
        for name in sorted(limits, key=lambda n: self.probability(n, Measures()) > limits[n]):
            if (more := self.best(Goal({**met, name: limits[name]}, {}))) is not None:
                measures, met[name] = more, limits[name]
        return measures, met
