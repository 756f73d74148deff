import json
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from benchmarks.random_slopes import random_slope
from reach_assess import assess
from reach_assess.assessment.profile.branching import estimate_groups, split
from reach_assess.assessment.profile.case import Case, CaseBatch, HeldLoad, Past
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.assessment.profile.outcomes import total
from reach_assess.assessment.profile.searching import search_design_points
from reach_assess.assessment.profile.survival import normalised
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.mechanisms.slope_stability.schematised.slopes import Slope
from reach_assess.reliability.distributions import Gumbel, Lognormal, Normal, Scenarios
from reach_assess.reliability.sampling.estimator import Accuracy
from tests.mechanisms.slope_stability.slopes import (
    ON_CLAY,
    RIVER_DIKE,
    dike,
    draw_of,
    named,
    with_a_ditch,
)
from tests.projects import STRENGTH, lognormal, write_project, write_terrain

INNER, OUTER = 1, -1


@pytest.mark.parametrize(
    ("values", "expected", "radius"),
    [(dike(10, 2, 3, 19.6, 20), 0.985, 28.68), (dike(20, 1.5, 41.65, 15, 18.82), 1.404, 34.96)],
    ids=["ACADS 1a", "Arai and Tagyo 1"],
)
def test_search_finds_the_benchmarks_on_either_slope(values, expected, radius):
    found = SlopeStability(phreatic_line="dry").details(draw_of(values), 0.0, 1e-3)
    assert found["safety_factor_inner"] == pytest.approx(expected, rel=0.005)
    assert found["safety_factor_outer"] == pytest.approx(expected, rel=0.005)
    assert found["slip_radius"] == pytest.approx(radius, rel=0.1)


def textbook_bishop(circle, side, ground, layers, head, free_water):
    """Total weights and the water's own thrust, on thin slices: none of the kernel's shortcuts."""
    centre, height, radius = circle
    x = np.linspace(centre - radius, centre + radius, 20001)[1:-1]
    width, top, base = x[1] - x[0], ground(x), height - np.sqrt(radius**2 - (x - centre) ** 2)
    gradient = np.gradient(top, x)[top > base]
    x, top, base = (a[top > base] for a in (x, top, base))
    weight, cohesion, friction = np.zeros((3, len(x)))
    for upper, lower, (c, phi, gamma) in layers:
        weight += gamma * np.maximum(np.minimum(top, upper) - np.maximum(base, lower), 0)
        here = (base < upper) & (base >= lower)
        cohesion[here], friction[here] = c, np.tan(np.radians(phi))
    pond = 9.81 * np.maximum(free_water - top, 0)
    pressure = 9.81 * np.maximum(head(x, top, base) - base, 0)
    sine = side * (centre - x) / radius
    thrust = side * pond * gradient * (height - top) / radius
    driving = np.sum((weight + pond) * sine + thrust) * width
    strength = cohesion + np.maximum(weight + pond - pressure, 0) * friction

    def imbalance(f):
        return np.sum(strength / (np.sqrt(1 - sine**2) + sine * friction / f)) * width - f * driving

    return brentq(imbalance, 0.5, 5)


LAYERED = dike(
    6.0, 3.0, 4, 28, 18.5, cover_cohesion=6, cover_friction_angle=22, cover_unit_weight=16,
    soft_layer_top=-1.5, soft_layer_bottom=-3, soft_layer_cohesion=3, soft_layer_friction_angle=18,
    soft_layer_unit_weight=11, aquifer_top=-6, damping=0.5, polder_level=0.5, ebb_level=2.0,
)  # fmt: skip
LAYERS = [
    (9, 0, (4, 28, 18.5)),
    (0, -1.5, (6, 22, 16)),
    (-1.5, -3, (3, 18, 11)),
    (-3, -9, (6, 22, 16)),
]


@pytest.mark.parametrize(("slope", "side"), [("inner", INNER), ("outer", OUTER)])
def test_layers_water_and_uplift_against_a_textbook_calculation(slope, side):
    water = 0.5 if side == INNER else 2.0

    def head(x, top, base):
        phreatic = np.maximum(np.minimum(np.interp(x, [15, 48], [5, 0.5]), top), water)
        in_sand = np.interp(x, [0, 48], [5, 0.5 + 0.5 * 4.5]) if side == INNER else phreatic
        return phreatic + np.clip(base / -6, 0, 1) * np.maximum(in_sand - phreatic, 0)

    def ground(x):
        return np.interp(x, [0, 18, 30, 48], [0, 6, 6, 0])

    own = Slope(draw_of(LAYERED), 0, slope, "straight", False, 1.0)
    factor, place = own.weakest(5.0)["bishop"]
    found = own.drawing(place, 5.0)
    circle = [found[f"slip_{name}"] for name in ("centre_offset", "centre_level", "radius")]
    expected = textbook_bishop(circle, side, ground, LAYERS, head, water)
    assert factor == pytest.approx(expected, rel=0.012)


def prepared(mechanism, water, values, **more):
    case = search_design_points(Case(mechanism, water, values, **more))
    branches = split(case)
    estimates = estimate_cases([part for _, part in branches], Accuracy())
    return case, sum(w * e.probability for (w, _), e in zip(branches, estimates, strict=True))


DRAINED = dike(6.0, 1.6, Lognormal(5, 1.5), Lognormal(26, 2.6), 18.0, polder_level=-0.5)
UNDRAINED = RIVER_DIKE | {
    "damping": Lognormal(0.6, 0.1),
    "core_friction_angle": Lognormal(30, 3),
    "uplift_van_model_factor": Lognormal(1, 0.033),
    **named(
        clay={"strength_ratio": Lognormal(0.32, 0.04), "pop": Lognormal(35, 10)},
        peat={"strength_ratio": Lognormal(0.42, 0.05), "pop": Lognormal(25, 8)},
    ),
}
CLAY_CORE = {
    "core_strength_ratio": Lognormal(0.35, 0.04),
    "core_strength_exponent": 0.9,
    "core_pop": 30.0,
}


@pytest.mark.parametrize(
    ("values", "flood", "more"),
    [(DRAINED, (4.0, 0.5), {}), (UNDRAINED, (1.5, 0.5), {"site": with_a_ditch(*ON_CLAY)})],
    ids=["drained", "undrained"],
)
def test_probability_agrees_with_monte_carlo_that_searches_every_sample(values, flood, more):
    values = values | {"stability_model_factor": Lognormal(1, 0.05)}
    mechanism = SlopeStability(slopes="inner")
    case, ours = prepared(mechanism, Gumbel(*flood), values, **more)

    count, generator = 40_000, np.random.default_rng(1)
    draw = CaseBatch([case]).draw(generator.normal(size=(len(case.variables), 1, count)), [0])
    levels = generator.gumbel(*flood, count)
    margins = mechanism.limit_state(draw, levels)[0]
    failures = np.sum(margins < 0)
    assert 300 < failures < count / 10
    assert ours == pytest.approx(failures / count, rel=3 / np.sqrt(failures))

    # Those near the limit, on either side, are judged anew by a search of their own.
    near = np.flatnonzero(np.abs(margins) < 0.02)
    gained = [(own_factor(case, draw, n, levels[n]) < 1) - (margins[n] < 0) * 1 for n in near[:250]]
    # We may count too many: beside a lifted ditch the search profits from coarse slices.
    assert -0.15 < np.mean(gained) * len(near) / failures < 0.02


def own_factor(case, draw, n, level):
    """Of one sample, times its model factor, knowing nothing of the planes that were found."""
    values = {name: each[:, n % each.shape[1], None] for name, each in draw.values.items()}
    point = Draw(values, None, [replace(case.site, findings=None)])
    factors = case.mechanism.safety_factors(point, level)
    scales = {"bishop": "stability_model_factor", "uplift_van": "uplift_van_model_factor"}
    return min(factor * values[scales[method]].item() for method, factor in factors.items())


@pytest.mark.parametrize(("number", "scatter"), [(2, 0.03), (18, 0.005), (52, 0.005), (65, 0.005)])
def test_the_critical_level_is_the_lowest_flood_in_which_the_factor_is_under_one(number, scatter):
    """These have a cover that lifts, or a core that is the stronger for getting wet.

    In the first, slice after slice lifts, which makes the factor jump up and down by `scatter`.
    """
    case = search_design_points(random_slope(number))
    mechanism, daily = case.mechanism, case.values["daily_water_level"]
    centre = [case.starts["inner"][name] for name in case.variables]
    u = np.random.default_rng(2).normal(centre, 1.3, size=(500, len(centre)))
    draw = CaseBatch([case]).draw(u.T[:, None], [0])
    levels = mechanism.critical_level(draw)[0]
    floods = np.linspace(daily, case.values["crest_level"], 15)[:, None]
    margins = np.array([mechanism.limit_state(draw, flood)[0] for flood in floods])
    assert np.sum(levels < np.inf) > 100
    assert np.mean(((margins < -scatter) & (floods < levels - 0.02)).any(axis=0)) < 0.01
    inside = np.isfinite(levels)
    over = mechanism.limit_state(draw, np.where(inside, levels + 0.02, daily))[0]
    assert np.mean((over > 0.002) & (levels < np.inf)) < 0.002
    assert np.mean(mechanism.stands(draw, daily)[0] != (margins[0] > 0)) < 0.005


def test_a_cover_that_lifts_only_in_a_rare_flood_is_not_overlooked():
    """Up to that flood the slope is safe, and no gradient points to it."""
    case = random_slope(65)
    case, ours = prepared(case.mechanism, case.water_level, case.values, site=case.site)
    # Plain samples of the soil, with the flood drawn from its highest 3 %.
    count, generator = 20_000, np.random.default_rng(3)
    draw = CaseBatch([case]).draw(generator.normal(size=(len(case.variables), 1, count)), [0])
    levels = case.water_level.exceeded_with(generator.uniform(0, 3e-2, count))
    failures = np.sum(case.mechanism.limit_state(draw, levels) < 0)
    assert failures > 15
    assert ours == pytest.approx(3e-2 * failures / count, rel=3 / np.sqrt(failures))
    assert norm.sf(case.rough_betas["inner"]) == pytest.approx(ours, rel=0.9)


@pytest.mark.parametrize("core", [{}, CLAY_CORE], ids=["drained core", "clay core"])
def test_standing_on_a_wet_day_agrees_with_monte_carlo_that_drops_the_slips(core):
    weak = named(clay={"strength_ratio": Lognormal(0.24, 0.05), "pop": Lognormal(30, 10)})
    values = UNDRAINED | weak | core | {"stability_model_factor": Lognormal(1, 0.05)}
    mechanism, floods, daily = SlopeStability(), Gumbel(1.5, 0.4), values["daily_water_level"]
    case, prior = prepared(mechanism, floods, values, site=with_a_ditch(*ON_CLAY))
    past = Past((HeldLoad(case, daily, 0.0, frozenset(), is_daily=True),), seed=1)
    [[case]] = normalised([(1.0, [replace(case, past=past)])])
    [branches] = estimate_groups(
        [split(case)], [1e-9], partial(estimate_cases, accuracy=Accuracy())
    )

    count, generator = 12_000, np.random.default_rng(4)
    draw = CaseBatch([case]).draw(generator.normal(size=(len(case.variables), 1, count)), [0])
    stands = mechanism.limit_state(draw, daily)[0] > 0
    # A clay core can be at its weakest while the water is still rising.
    peaks = generator.gumbel(1.5, 0.4, count)
    rising = (peaks, np.minimum(peaks, 2.5)) if core else (peaks,)
    fails = np.any([mechanism.limit_state(draw, flood)[0] < 0 for flood in rising], axis=0)[stands]
    assert fails.sum() > 200 and total(branches) < 0.7 * prior
    assert case.past.chance == pytest.approx(stands.mean(), rel=0.015)
    assert total(branches) == pytest.approx(fails.mean(), rel=3 / np.sqrt(fails.sum()))


def test_uplift_van_governs_where_the_cover_lifts():
    found = SlopeStability().details(draw_of(RIVER_DIKE, with_a_ditch(*ON_CLAY)), 4.5, 1e-3)
    assert (found["slip_side"], found["slip_method"]) == ("inner", "uplift_van")
    assert found["safety_factor"] < 0.95 * found["safety_factor_bishop"]
    assert json.loads(found["slip_plane"])[-1] == pytest.approx([29.5, -1.3], abs=1.2)  # The ditch.


def dry_probability(inner_slope):
    values = dike(6.0, 3.0, 2.0, 28.0, 18.0, inner_slope=inner_slope)
    return prepared(SlopeStability(slopes="inner", phreatic_line="dry"), Gumbel(4, 0.5), values)[1]


def test_an_uncertain_slope_fails_as_often_as_it_is_too_steep():
    def factor(slope):
        draw = draw_of(dike(6.0, 3.0, 2.0, 28.0, 18.0, inner_slope=slope))
        return SlopeStability(slopes="inner", phreatic_line="dry").details(draw, 0, 0)[
            "safety_factor"
        ]

    steepest = brentq(lambda slope: factor(slope) - 1, 0.8, 3, xtol=1e-3)
    assert dry_probability(Normal(2.5, 0.4)) == pytest.approx(
        norm.cdf(steepest, 2.5, 0.4), rel=0.15
    )
    assert dry_probability(Scenarios((0.9, 3.0), (0.1, 0.9))) == pytest.approx(0.1)


def test_a_given_crest_level_does_not_hide_the_measured_ditch(tmp_path):
    ditch = ([-21, -3, 3, 18, 19, 23, 27, 31], [1, 7, 7, 1, 1, -1.5, -1.5, 1])
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 120, ditch)]}
    measured, given = (
        assess(
            write_project(
                tmp_path, 100, ["slope_stability"], terrain=terrain, parameters={**STRENGTH, **more}
            )
        ).slope_stability.safety_factor_inner[0]
        for more in ({}, {"crest_level": 7})
    )
    assert given == pytest.approx(measured, rel=0.04)


def test_a_low_steep_profile_that_lives_on_cohesion_is_not_skipped(tmp_path):
    tall, low = ([-24, -3, 3, 18], [0, 7, 7, 0]), ([-13.5, -3, 3, 7.2], [3.5, 7, 7, 3.5])
    tiles = [
        write_terrain(tmp_path / "a.tif", -20, 50, tall),
        write_terrain(tmp_path / "b.tif", 50, 120, low),
    ]
    soil = {
        "cohesion": lognormal(12, 0.5),
        "friction_angle": lognormal(26, 0.08),
        "unit_weight": 18,
    }
    parameters = {f"{layer}_{name}": v for layer in ("core", "cover") for name, v in soil.items()}
    likely, every = (
        assess(
            write_project(
                tmp_path,
                mechanisms={
                    "slope_stability": {
                        "profiles": profiles,
                        "slopes": "inner",
                    }
                },
                terrain={"rasters": tiles},
                parameters=parameters,
            )
        ).slope_stability.iloc[0]
        for profiles in ("likely_governing", "all")
    )
    assert likely.profile_id == every.profile_id
    assert likely.pf_profile == pytest.approx(every.pf_profile, rel=0.03)
    assert every.pf_profile > 1e-9
