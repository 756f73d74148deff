"""The equilibrium of a slip plane, by Bishop or by Uplift-Van (Van, 2001), compiled.

A plane follows a left circle, a level bar and a right circle. Each circle's moment balance gives a
horizontal force, and the bar's shear carries the difference:

    F = Σ w·τ·b/cos α / D        τ = (c + σ′·tan φ) / (1 + tan α·tan φ / F)

Bishop's method is the same with one circle. D is linear in the stresses, so a plane is reduced to
*points* with a coefficient for each stress: one for each slice, and some on the two verticals
between the three parts, where the water's thrust does not act at the soil's third of the height.
"""

import math
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array
from reach_assess.compiling import compiler

_OPTIONS = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "arcp", "nsz"}}
allocating = compiler(**_OPTIONS, _nrt=True)
compiled = compiler(**_OPTIONS, _nrt=False)
"""For a function that makes no arrays, and so need not count references to them."""
inlined = compiler(**_OPTIONS, _nrt=False, forceinline=True)

# The rows of an array of points. `lay_points` fills in the first eight, and the soil the rest.
X, BASE, GROUND, TANGENT, LENGTH, WEIGHT_ARM, POND_ARM, PORE_ARM = range(8)
TOTAL, POND, PORE, COHESION, FRICTION = range(8, 13)
ROWS = 13
THRUST = 1 / 3


class Plane(NamedTuple):
    left_x: float
    left_z: float
    right_x: float
    right_z: float
    """The centres. Bishop's are one and the same."""
    tangent_level: float
    is_uplift_van: bool
    start: float = math.nan
    end: float = math.nan
    """Where it meets the ground, from left to right."""


def circle(x: float, z: float, radius: float) -> Plane:
    return Plane(x, z, x, z, z - radius, False)


def plane_line(plane: Plane, points: int = 25) -> Array:
    """(x, level) from end to end, with this many points on each arc."""
    arcs = []
    for x, z, ends in (
        (plane.left_x, plane.left_z, (plane.start, min(plane.left_x, plane.end))),
        (plane.right_x, plane.right_z, (max(plane.right_x, plane.start), plane.end)),
    ):
        if ends[0] < ends[1]:
            radius = z - plane.tangent_level
            first, last = np.arcsin(np.clip(np.subtract(ends, x) / radius, -1, 1))
            angles = np.linspace(first, last, points)
            arcs.append(np.column_stack([x + radius * np.sin(angles), z - radius * np.cos(angles)]))
    return np.concatenate(arcs)


def gauss_points(count: int) -> Array:
    """Places between 0 and 1, and their weights."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return np.array([(places + 1) / 2, weights / 2])


@inlined
def plane_level(plane: Plane, x: float) -> float:
    is_left = x < plane.left_x
    radius = (plane.left_z if is_left else plane.right_z) - plane.tangent_level
    beside = plane.left_x - x if is_left else max(x - plane.right_x, 0.0)
    return plane.tangent_level + radius - math.sqrt(max(radius**2 - beside**2, 0.0))


@inlined
def lay_slices(
    plane: Plane, edges: Array, grounds: Array, count: int, left: float, right: float, points: Array
) -> None:
    """From the ground at the slices' edges. `left` and `right` are the thrusts' arms."""
    left_radius = plane.left_z - plane.tangent_level
    right_radius = plane.right_z - plane.tangent_level
    for n in range(count + 1):
        points[TOTAL, n] = plane_level(plane, edges[n])
    for n in range(count):
        width, x = edges[n + 1] - edges[n], (edges[n] + edges[n + 1]) / 2
        fall, ground = points[TOTAL, n] - points[TOTAL, n + 1], (grounds[n] + grounds[n + 1]) / 2
        is_left = x < plane.left_x
        on_bar = not is_left and x < plane.right_x
        per_arm = 1 / left if is_left else 1 / right
        lever = (plane.left_x if is_left else plane.right_x) - x
        height = (plane.left_z if is_left else plane.right_z) - ground
        share = (left_radius if is_left else right_radius) * per_arm
        points[X, n], points[GROUND, n] = x, ground
        points[BASE, n] = points[TOTAL, n] - fall / 2
        points[TANGENT, n] = fall / max(width, 1e-9)
        points[LENGTH, n] = math.sqrt(width**2 + fall**2) * (1.0 if on_bar else share)
        points[WEIGHT_ARM, n] = 0.0 if on_bar else width * lever * per_arm
        points[POND_ARM, n] = (grounds[n + 1] - grounds[n]) * (1.0 if on_bar else height * per_arm)
        points[PORE_ARM, n] = 0.0


@inlined
def lay_points(
    plane: Plane,
    edges: Array,
    grounds: Array,
    count: int,
    over_centres: tuple[float, float],
    first_thrust: float,
    gauss: Array,
    points: Array,
) -> int:
    """Returns the number of points. `over_centres` is the ground's level at the two verticals.

    On the first of those, the soil's thrust acts at the share `first_thrust` of the height.
    """
    bottom = plane.tangent_level
    left, right = plane.left_z - bottom, plane.right_z - bottom
    if not plane.is_uplift_van:
        over_centres = bottom, bottom
    arms = (
        left - (over_centres[0] - bottom) * first_thrust,
        right - (over_centres[1] - bottom) * THRUST,
    )
    lay_slices(plane, edges, grounds, count, arms[0], arms[1], points)
    for side in range(2 * plane.is_uplift_van):
        height = over_centres[side] - bottom
        for k in range(gauss.shape[1]):
            points[X, count] = plane.right_x if side else plane.left_x
            points[BASE, count] = bottom + gauss[0, k] * height
            points[GROUND, count] = over_centres[side]
            points[TANGENT, count] = points[LENGTH, count] = 0.0
            points[WEIGHT_ARM, count] = points[POND_ARM, count] = 0.0
            moment = gauss[1, k] * height**2 * (gauss[0, k] - (THRUST if side else first_thrust))
            points[PORE_ARM, count] = (-moment if side else moment) / arms[side]
            count += 1
    return count


@compiled
def driving(points: Array, count: int) -> float:
    """D, towards greater x."""
    total = 0.0
    for n in range(count):
        total += points[WEIGHT_ARM, n] * points[TOTAL, n] + points[POND_ARM, n] * points[POND, n]
        total += points[PORE_ARM, n] * points[PORE, n]
    return total


@compiled
def resisting(points: Array, count: int, way: float, factor: float) -> float:
    """The numerator of F at a trial F, for a mass that slides this way: 1 or −1."""
    total = 0.0
    for n in range(count):
        friction = points[FRICTION, n]
        mobilised = friction / factor
        # No base rises more steeply than a passive wedge would: 45° − φ/2.
        tangent = max(way * points[TANGENT, n], mobilised - math.sqrt(1 + mobilised**2))
        strength = points[COHESION, n] + max(points[TOTAL, n] - points[PORE, n], 0.0) * friction
        total += points[LENGTH, n] * strength / (1 + tangent * mobilised)
    return total


@compiled
def safety_factor(points: Array, count: int, way: float, guess: float, tolerance: float) -> float:
    """Infinite where nothing drives the mass this way."""
    load = way * driving(points, count)
    if load <= 1e-6:
        return math.inf
    factor, last, last_gap = guess, 0.0, 0.0
    for step in range(60):
        gap = max(resisting(points, count, way, factor) / load, 1e-3) - factor
        # The secant, where it is no wild jump, saves most of the plain iteration's steps.
        speed = (factor - last) / (last_gap - gap) if step else 1.0
        last, last_gap = factor, gap
        factor = max(factor + gap * (speed if 0.3 < speed < 4 else 1.0), 1e-3)
        if abs(gap) < tolerance:
            break
    return factor


@compiled
def circle_between(
    upper: tuple[float, float], lower: tuple[float, float], roundness: float
) -> Plane:
    """The arc between two points of the ground. At a roundness of 1 it starts vertically."""
    way = 1.0 if lower[0] > upper[0] else -1.0
    run, drop = abs(lower[0] - upper[0]), upper[1] - lower[1]
    half_angle = roundness * math.atan2(run, abs(drop))
    lean = 0.5 / math.tan(half_angle)
    x, z = (upper[0] + lower[0]) / 2 + way * lean * drop, (upper[1] + lower[1]) / 2 + lean * run
    bottom = z - math.hypot(x - upper[0], z - upper[1])
    return Plane(x, z, x, z, bottom, False, min(upper[0], lower[0]), max(upper[0], lower[0]))


@compiled
def circle_down_to(start: tuple[float, float], end: tuple[float, float], bottom: float) -> Plane:
    """The arc between two points of the ground that touches a level. NaN ends if there is none."""
    first, second, run = start[1] - bottom, end[1] - bottom, end[0] - start[0]
    if min(first, second) < 0.01:
        return Plane(0.0, 0.0, 0.0, 0.0, bottom, False, math.nan, math.nan)
    # Equal radii through both points give a quadratic in the way from the start to the centre.
    constant = first * (run**2 + second * (second - first))
    beside = constant / (first * run + math.sqrt(first * second * (run**2 + (first - second) ** 2)))
    x, z = start[0] + beside, bottom + (beside**2 + first**2) / (2 * first)
    fits = first <= beside <= run - second
    return Plane(x, z, x, z, bottom, False, start[0] if fits else math.nan, end[0])


@compiled
def bar_between(
    start: tuple[float, float], end: tuple[float, float], bottom: float, left: float, right: float
) -> Plane:
    """Uplift-Van's plane between two points of the ground, with its bar at the level `bottom`.

    Each arc is at least as wide as it is deep. The left one takes the share `left` of the width
    that remains, and the right one `right` of the rest. The ends are NaN if there is no room.
    """
    first, second = start[1] - bottom, end[1] - bottom
    spare = end[0] - start[0] - first - second
    if spare < 0 or min(first, second) < 0.01:
        return Plane(0.0, 0.0, 0.0, 0.0, bottom, True, math.nan, math.nan)
    one, other = first + left * spare, second + right * (1 - left) * spare
    left_z = bottom + (one**2 + first**2) / (2 * first)
    right_z = bottom + (other**2 + second**2) / (2 * second)
    return Plane(start[0] + one, left_z, end[0] - other, right_z, bottom, True, start[0], end[0])
