import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from reach_assess import assess
from reach_assess.assessment.profile.branching import split
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.assessment.profile.estimation import estimate_cases
from reach_assess.assessment.profile.searching import first_search, search_design_points
from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.slope_stability import bishop, circles
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.mechanisms.slope_stability.model import INNER, OUTER, samples_of, section_of
from reach_assess.reliability.distributions import Gumbel, Lognormal, Normal, Scenarios
from reach_assess.reliability.sampling.estimator import Accuracy
from tests.projects import STRENGTH, lognormal, write_project, write_terrain

FOOT = 0.3048
POUND_PER_SQUARE_FOOT = 0.04788


def dike(height, slope, cohesion, friction, weight, **more):
    soil = {"cohesion": cohesion, "friction_angle": friction, "unit_weight": weight}
    return {
        **{f"{layer}_{name}": value for layer in ("core", "cover") for name, value in soil.items()},
        **dict.fromkeys(("crest_level", "dike_height", "outer_height"), height),
        **dict.fromkeys(("outer_slope", "inner_slope"), slope),
        **dict.fromkeys(("outer_berm_width", "inner_berm_width"), 0.0),
        "crest_width": 2.0 * height,
        "stability_model_factor": 1.0,
        **more,
    }


def draw_of(values):
    return Draw({n: np.array([[v]], dtype=float) for n, v in values.items()}, None, (Site(),))


def cut(values, side, circle, wet=False):
    """The slices of a given circle, whose ends are found by walking along it."""
    draw = draw_of(values)
    section = section_of(draw, Site())
    sample, slices = samples_of(draw, 0, section, wet)[0], bishop.new_slices()
    centre, height, radius = circle
    x = centre + side * np.linspace(-radius, radius, 4001)[1:-1]
    top = np.array([bishop.intact_ground(section, offset) for offset in x])
    buried = x[top > height - np.sqrt(radius**2 - (x - centre) ** 2)]
    numbers = np.array([*circle, -np.inf, buried[0], buried[-1]])
    assert bishop.cut_slices(section, sample, side, numbers, 0.0, slices)
    return section, sample, slices


def factor_on(values, side, circle, level=0.0, wet=False):
    section, sample, slices = cut(values, side, circle, wet)
    return bishop.safety_factor(section, sample, side, slices, level)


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


FREDLUND = dike(40 * FOOT, 2, 600 * POUND_PER_SQUARE_FOOT, 20, 120 * POUND_PER_SQUARE_FOOT / FOOT)
FREDLUND["crest_width"] = 60 * FOOT
FREDLUND_CIRCLE = (200 * FOOT, 70 * FOOT, 80 * FOOT)


def test_fredlund_and_krahn_dry():
    assert factor_on(FREDLUND, INNER, FREDLUND_CIRCLE) == pytest.approx(2.075, rel=0.003)


def test_fredlund_and_krahn_with_a_piezometric_line():
    # Their line falls 1 in 7 to the toe. Ours does that when the water stands at 24.4 ft.
    level = brentq(lambda h: h / (220 - 2 * h) - 1 / 7, 0, 40) * FOOT
    assert factor_on(FREDLUND, INNER, FREDLUND_CIRCLE, level, wet=True) == pytest.approx(
        1.829, rel=0.003
    )


def test_fredlund_and_krahn_with_a_pore_pressure_ratio():
    # A ratio r_u is no input of ours, but it scales the friction of dry slices in the numerator.
    section, sample, slices = cut(FREDLUND, INNER, FREDLUND_CIRCLE)
    driving = bishop.weigh_slices(sample, INNER, slices)
    slices[bishop.WEIGHT] *= 1 - 0.25
    bishop.flood_slices(section, sample, INNER, slices, 0.0)
    factor = brentq(lambda f: bishop.resisting(slices, f) - f * driving, 1, 3)
    assert factor == pytest.approx(1.759, rel=0.003)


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


@pytest.mark.parametrize(("side", "circle"), [(INNER, (41, 12, 16.5)), (OUTER, (7, 12, 16.5))])
def test_layers_water_and_uplift_against_a_textbook_calculation(side, circle):
    water = 0.5 if side == INNER else 2.0

    def head(x, top, base):
        phreatic = np.maximum(np.minimum(np.interp(x, [15, 48], [5, 0.5]), top), water)
        in_sand = np.interp(x, [0, 48], [5, 0.5 + 0.5 * 4.5]) if side == INNER else phreatic
        return phreatic + np.clip(base / -6, 0, 1) * np.maximum(in_sand - phreatic, 0)

    def ground(x):
        return np.interp(x, [0, 18, 30, 48], [0, 6, 6, 0])

    expected = textbook_bishop(circle, side, ground, LAYERS, head, water)
    assert factor_on(LAYERED, side, circle, 5.0, wet=True) == pytest.approx(expected, rel=0.012)


def test_probability_agrees_with_monte_carlo_that_searches_every_sample():
    values = dike(6.0, 1.6, Lognormal(5, 1.5), Lognormal(26, 2.6), 18.0, polder_level=-0.5)
    values.update(phreatic_response=1.0, stability_model_factor=Lognormal(1, 0.05))
    mechanism, water = SlopeStability(slopes="inner"), Gumbel(4.0, 0.5)
    case = search_design_points(first_search(Case(mechanism, water, values))[0])
    ours = sum(e.probability for e in estimate_cases([c for _, c in split(case)], Accuracy()))

    count, generator = 100_000, np.random.default_rng(1)
    draw = CaseBatch([case]).draw(generator.normal(size=(len(case.variables), 1, count)), [0])
    levels = generator.gumbel(4.0, 0.5, count)
    margins = mechanism.limit_state(draw, levels)[0]
    assert ours == pytest.approx(np.mean(margins < 0), rel=3 / np.sqrt(np.sum(margins < 0)))
    assert np.sum(margins < 0) > 500

    # A search of its own finds few failures among the samples that our circles let pass.
    # Here 8 % in the probability is 0.3 % in the safety factor, about what the slices resolve.
    section = case.site.findings.section
    samples, near = (
        samples_of(draw, 0, section, True),
        np.flatnonzero((margins > 0) & (margins < 0.03)),
    )
    searched = [
        circles.search(section, samples[n : n + 1], INNER, levels[n], 1.0, np.empty(0))[0]
        * samples[n]["model_factor"]
        for n in near[:300]
    ]
    assert np.mean(np.array(searched) < 1) * len(near) < 0.08 * np.sum(margins < 0)


def dry_probability(inner_slope):
    values = dike(6.0, 3.0, 2.0, 28.0, 18.0, inner_slope=inner_slope)
    case = Case(SlopeStability(slopes="inner", phreatic_line="dry"), Gumbel(4.0, 0.5), values)
    branches = split(search_design_points(first_search(case)[0]))
    estimates = estimate_cases([part for _, part in branches], Accuracy())
    return sum(w * e.probability for (w, _), e in zip(branches, estimates, strict=True))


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
                        "phreatic_line": "dry",
                        "slopes": "inner",
                    }
                },
                terrain={"rasters": tiles},
                parameters=parameters,
            )
        ).slope_stability.iloc[0]
        for profiles in ("likely_governing", "all")
    )
    assert (likely.profile_id, likely.pf_profile) == (every.profile_id, every.pf_profile)
    assert every.profile_id.endswith("2")
