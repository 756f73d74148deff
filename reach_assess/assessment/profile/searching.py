"""Prepares the cases of a mechanism that must search for its weakest place, such as a circle."""

from dataclasses import replace

import numpy as np

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.searching import SearchingMechanism

_SEVERE_FLOOD = 1e-3
"""The annual probability of the water level at which the first searches are made."""
_WEAK, _VERY_WEAK = -2.5, -4.0
_DESIGN_ROUNDS = 2
_TRADE = 1.0
_STEPS = 3
_DIFFERENCE = 0.05
_FURTHEST = 8.5
"""Beyond this distance from the origin a design point is too unlikely to matter."""


def _mechanism(case: Case) -> SearchingMechanism:
    assert isinstance(case.mechanism, SearchingMechanism)
    return case.mechanism


def _severe_level(case: Case) -> float:
    return float(case.water_level.exceeded_with(_SEVERE_FLOOD))


def _at(case: Case, points: Array) -> Draw:
    """At points of shape (variables, samples)."""
    return CaseBatch([case]).draw(points[:, None, :], np.zeros(1, dtype=int))


def _searched(case: Case, point: Draw, level: float, mode: str, nearby: bool = False) -> Case:
    return replace(case, site=_mechanism(case).search(point, level, mode, nearby)[0])


def first_search(case: Case) -> tuple[Case, dict[str, float]]:
    """Searches in a severe flood. Their margins rank the profiles: the lower, the weaker."""
    margins = {}
    for mode in case.modes:
        site, margins[mode] = _mechanism(case).search(case.at_means(), _severe_level(case), mode)
        case = replace(case, site=site)
        # Which profile is weakest depends on which kind of strength falls short.
        for group in _mechanism(case).kinds_of_strength(case.variables):
            weak = _at(case, np.array([[_VERY_WEAK * (name in group)] for name in case.variables]))
            _, margin = _mechanism(case).search(weak, _severe_level(case), mode, nearby=True)
            margins[f"{mode} with a low {group[0]}"] = margin
    return case, margins


def search_design_points(case: Case) -> Case:
    """Search again where failure is likeliest, and start the estimator's pilots there.

    A layer that the first findings miss has no say in the design point, so each layer's
    parameters are first tried weak together.
    """
    starts = {}
    for mode in case.modes:
        for group in _mechanism(case).weak_groups(case.variables):
            weak = np.array([[_WEAK * (name in group)] for name in case.variables])
            case = _searched(case, _at(case, weak), _severe_level(case), mode)
        point = np.zeros(len(case.variables) + 1)
        for number in range(_DESIGN_ROUNDS):
            point = _towards_design_point(case, mode, point)
            if np.linalg.norm(point) > _FURTHEST - 0.01:
                break
            level = float(case.water_level.from_standard_normal(point[-1]))
            case = _searched(case, _at(case, point[:-1, None]), level, mode, nearby=number > 0)
        else:
            case = _search_around(case, mode, point[:-1], level)
        starts[mode] = dict(zip(case.variables, point.tolist(), strict=False))
    return replace(case, starts=starts)


def _search_around(case: Case, mode: str, point: Array, level: float) -> Case:
    """Failures lie around the design point, with one strength higher and the others lower."""
    for group in _mechanism(case).weak_groups(case.variables):
        for raised in group:
            trade = [(name == raised) * 2 - (name in group) for name in case.variables]
            traded = _at(case, (point + _TRADE * np.array(trade))[:, None])
            case = _searched(case, traded, level, mode, nearby=True)
    return case


def _towards_design_point(case: Case, mode: str, point: Array) -> Array:
    """A few steps of Hasofer and Lind. The last axis is the water level's."""
    for _ in range(_STEPS):
        # Downward differences, as the water level stops having an effect at the crest.
        points = np.column_stack([point, point[:, None] - _DIFFERENCE * np.eye(len(point))])
        levels = case.water_level.from_standard_normal(points[-1])
        margins = _mechanism(case).mode_margin(_at(case, points[:-1]), levels, mode)[0]
        if (
            not np.isfinite(margins).all()
            or not np.ptp(margins)
            or (margins[0] < 0 and not point.any())
        ):
            break
        gradient = (margins[0] - margins[1:]) / _DIFFERENCE
        point = (gradient @ point - margins[0]) * gradient / (gradient @ gradient)
        point *= min(1.0, _FURTHEST / (float(np.linalg.norm(point)) or 1.0))
    return point


def search_scars(case: Case) -> Case:
    """For a slide's case: search the profiles that slides of several lengths leave."""
    for mode in case.modes:
        start = case.starts.get(mode, {})
        # After a slide the soil need not be as weak as at the intact design point.
        weak = np.array([[start.get(name, 0.0) / 2] for name in case.variables]).reshape(-1, 1)
        for reach in _mechanism(case).slide_stops(case.at_means()):
            soil = _at(case, weak)
            scarred = damaged(soil.replace(retrogression_length=soil.foreland_width + reach))
            case = _searched(case, scarred, _severe_level(case), mode)
    return case
