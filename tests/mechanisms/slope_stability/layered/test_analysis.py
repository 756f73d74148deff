from dataclasses import replace

import numpy as np
import pytest

from reach_assess.mechanisms.slope_stability.layered.analysis import (
    SearchLimits,
    slip_on,
    weakest_slip,
)
from reach_assess.mechanisms.slope_stability.layered.cross_section import (
    Drained,
    Layer,
    ReferenceLine,
    Soil,
    Stage,
    Undrained,
    UniformLoad,
)
from reach_assess.mechanisms.slope_stability.layered.strips import strips_of
from reach_assess.mechanisms.slope_stability.slices import Plane, circle


def line(*points):
    return np.array(points, dtype=float)


def layer(cohesion, friction, weight, *points):
    strength = Drained(cohesion, friction, friction)
    return Layer(Soil("soil", weight, weight, strength, strength), line(*points))


def least(*layers, **limits):
    return weakest_slip(strips_of((Stage("", layers),)), SearchLimits(False, **limits))


def test_arai_and_tagyo_2_with_its_sloping_weak_layer():
    slip = least(
        layer(29.4, 12, 18.82, (24, 19), (48, 35), (72, 35)),
        layer(9.8, 5, 18.82, (0, 15), (18, 15), (24, 19), (72, 35), (96, 35), (0, 3)),
        layer(294, 40, 18.82, (0, 3), (96, 35), (96, 3)),
    )
    assert slip.safety_factor == pytest.approx(0.417, rel=0.01)
    assert slip.way == -1


def test_arai_and_tagyo_1():
    slope = layer(41.65, 15, 18.82, (0, 15), (18, 15), (48, 35), (66, 35), (66, 0), (0, 0))
    assert least(slope).safety_factor == pytest.approx(1.404, rel=0.003)


# In feet and pounds, as published.
FREDLUND = Stage(
    "", (layer(600, 20, 120, (0, 60), (60, 60), (140, 20), (180, 20), (180, 0), (0, 0)),)
)
FREDLUND = replace(FREDLUND, water_unit_weight=62.4)
GROUND = line((0, 60), (60, 60), (140, 20), (180, 20))
# With the head at the ground, water of r_u times the soil's weight gives that pore pressure ratio.
WATERS = [
    ({}, 2.075),
    ({"phreatic_line": line((0, 40), (140, 20), (180, 20))}, 1.829),
    ({"phreatic_line": GROUND, "water_unit_weight": 0.25 * 120}, 1.759),
]


@pytest.mark.parametrize(("water", "expected"), WATERS)
def test_fredlund_and_krahn(water, expected):
    slip = slip_on(strips_of((replace(FREDLUND, **water),)), circle(120, 90, 80))
    assert slip.safety_factor == pytest.approx(expected, rel=0.002)


def dike(way=1.0, load=()):
    def put(*points):
        return line(*points) * (way, 1)

    clay = Soil("clay", 15, 15, Undrained(0.25, 0.85), Undrained(0.25, 0.85))
    layers = (
        layer(2, 30, 18, *put((-15, 0), (0, 5), (5, 5), (20, 0))),
        Layer(clay, put((-50, 0), (80, 0), (80, -4), (-50, -4)), pop=15),
        layer(0, 32, 20, *put((-50, -4), (80, -4), (80, -12), (-50, -12))),
    )
    head = put((-15, 4), (80, 1.5))
    sand = ReferenceLine(put((0, -4)), head, head)
    flooded = tuple(replace(each, pop=None) for each in layers)
    return strips_of(
        (
            Stage("daily", layers, put((-50, 0), (80, 0))),
            Stage("flood", flooded, put((-3, 4), (20, 0)), (sand,), load),
        )
    )


def test_a_mirrored_section_has_the_same_factor():
    right = slip_on(dike(), Plane(12, 10, 26, 2, -4, True))
    left = slip_on(dike(-1), Plane(-26, 2, -12, 10, -4, True))
    assert (right.way, left.way) == (1, -1)
    assert left.safety_factor == pytest.approx(right.safety_factor, rel=1e-3)


def test_uplift_van_with_one_circle_is_bishop():
    bishop = slip_on(dike(), circle(14, 9, 12.5))
    two = slip_on(dike(), Plane(14, 9, 14, 9, -3.5, True))
    assert two.safety_factor == pytest.approx(bishop.safety_factor, rel=1e-4)


def test_a_load_that_the_clay_has_not_taken_up_is_worse_than_one_that_it_has():
    def factor(*load):
        return slip_on(dike(load=load), circle(14, 9, 12.5)).safety_factor

    fresh, old = (UniformLoad(2.5, 5, 13, 30, {1: degree}) for degree in (0, 1))
    assert factor(fresh) < factor(old) < factor()


@pytest.mark.parametrize(
    "plane",
    [
        circle(14, 30, 5),
        circle(14, 9, 25),
        circle(75, 9, 12),
        Plane(12, 10, 26, 2, 1, True),
        Plane(12, 10, 26, -2, -4, True),
    ],
    ids=["in the air", "under the model", "beside it", "surfaces on the bar", "never comes out"],
)
def test_a_plane_that_is_no_slip_has_no_factor(plane):
    assert slip_on(dike(), plane) is None


def test_the_search_lands_on_the_aquifer_and_keeps_off_a_forbidden_line():
    limits = SearchLimits(True, ((5, 20), (5, 15), (15, 35), (0, 6)), (-6, -1), least_depth=1)
    free = weakest_slip(dike(), limits)
    assert free.plane.tangent_level == pytest.approx(-4, abs=0.3)
    wall = line((22, 0), (22, -10))
    held = weakest_slip(dike(), replace(limits, forbidden_lines=(wall,)))
    assert held.plane.end < 22 < free.plane.end
