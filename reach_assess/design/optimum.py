"""The cheapest design within the budgets, and the one with the least total cost.

Sections are tied together only through the system's probability. Around a given design that is
taken as a weighted sum over the sections, which lets each one choose for itself. The weights are
then worked out anew, and every design is judged by the real system.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reach_assess.design.section import Goal
from reach_assess.design.variant import Trajectory, Variant
from reach_assess.project.settings.design import Measures

Tick = Callable[[], None]

_ROUNDS = 6
_POLISHES, _NEARLY = 4, 0.3
_AIM, _SETTLED = 0.98, 0.99
_LIMIT_MARGIN = 1.02
_LOWEST_PRICE, _PRICE_STEP, _PRICE_STEPS, _BISECTIONS = 1e3, 4.0, 14, 4
"""Of a whole budget, in money."""


def within_budgets(trajectory: Trajectory, tick: Tick) -> Variant:
    """Every profile meets its target, and every mechanism the trajectory's, as far as can be."""
    chosen, limits = [], []
    for section in trajectory.sections:
        measures, met = section.cheapest(section.targets)
        chosen.append(measures)
        limits.append(met)
        tick()
    variant = trajectory.variant(chosen)
    for _ in range(_ROUNDS):
        before = variant
        for name in before.over_budget:
            if name in variant.over_budget:
                variant = _tightened(variant, name, limits)
        if variant is before:
            break
    return variant


def _tightened(variant: Variant, name: str, limits: list[dict[str, float]]) -> Variant:
    """Put a price on one mechanism's probability, and raise it until the budget is met."""
    trajectory, figures = variant.trajectory, variant.figures[name]
    assert trajectory.norm is not None
    target, sections = trajectory.norm.trajectory_target(name), trajectory.sections
    owed = variant.over_budget[name] * figures.series.shares.sum(axis=0)
    leverage = variant.leverage(name, owed)

    def added(plan: Sequence[Measures]) -> float:
        each = zip(sections, plan, leverage, strict=True)
        return sum(w * s.probability(name, m) for s, m, w in each if name in s.targets)

    def at(price: float) -> list[Measures]:
        goals = (
            Goal(own, {name: price * w / target}) for own, w in zip(limits, leverage, strict=True)
        )
        each = zip(sections, goals, variant.measures, strict=True)
        return [now if (new := s.rough_best(goal)) is None else new for s, goal, now in each]

    plans = _bracket(at, lambda plan: added(plan) <= _AIM * target, list(variant.measures))
    if plans is None:
        return variant
    plan, enough = plans
    # Like sections change at the same price, though only some of them need to.
    for number in np.argsort(-owed):
        if added(plan) > _AIM * target:
            plan[number] = enough[number]
    for number, (section, now) in enumerate(variant.pairs):
        if plan[number] != now:
            limit = _LIMIT_MARGIN * section.probability(name, plan[number])
            tighter = {**limits[number], name: min(limit, limits[number].get(name, 1.0))}
            checked = section.best(Goal(tighter, {}))
            plan[number] = now if checked is None else checked
            limits[number] = limits[number] if checked is None else tighter
    return trajectory.variant(plan)


def _bracket(
    at: Callable[[float], list[Measures]],
    suffices: Callable[[list[Measures]], bool],
    short: list[Measures],
) -> tuple[list[Measures], list[Measures]] | None:
    """The plans on either side of the lowest price that suffices."""
    for step in range(_PRICE_STEPS):
        high = _LOWEST_PRICE * _PRICE_STEP**step
        if suffices(enough := at(high)):
            break
        short = enough
    else:
        return None
    low = high / _PRICE_STEP
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        if suffices(plan := at(middle)):
            high, enough = middle, plan
        else:
            low, short = middle, plan
    return short, enough


def least_total_cost(starts: Sequence[Variant], tick: Tick) -> Variant:
    """Never worse than the best of `starts`."""
    best = min(starts, key=lambda variant: variant.total_cost)
    for number in range(_ROUNDS):
        plan = []
        for (section, now), weights in zip(best.pairs, best.risk_weights, strict=True):
            found = section.best(Goal({}, weights))
            plan.append(now if found is None else found)
            if number == 0:
                tick()
        before, best = best, min(best, best.trajectory.variant(plan), key=lambda v: v.total_cost)
        if best.total_cost >= _SETTLED * before.total_cost:
            break
    return _polished(best)


def _polished(variant: Variant) -> Variant:
    """Try, on the real system, the single steps that the weights found nearly as good."""
    tried = {variant}
    for _ in range(_POLISHES):
        steps = [
            (loss, number, other)
            for number, (section, now) in enumerate(variant.pairs)
            if now
            for other, loss in section.neighbours(
                now, Goal({}, variant.risk_weights[number])
            ).items()
            if loss < _NEARLY * section.bill.cost(now)
        ]
        others = (
            variant.trajectory.variant([*variant.measures[:n], other, *variant.measures[n + 1 :]])
            for _, n, other in sorted(steps, key=lambda step: step[0])
        )
        if (trial := next((other for other in others if other not in tried), None)) is None:
            break
        tried.add(trial)
        variant = min(variant, trial, key=lambda each: each.total_cost)
    return variant
