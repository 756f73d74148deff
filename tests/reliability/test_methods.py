"""The classic methods against closed forms, each other and OpenTURNS."""

import math
from typing import get_args

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import chi2, multivariate_normal, norm

from reach_assess.reliability.copula import mixing_matrix
from reach_assess.reliability.distributions import Gumbel, Lognormal, Normal
from reach_assess.reliability.limit_state import Effort
from reach_assess.reliability.methods import Method, solve

METHODS = get_args(Method)
SAMPLERS = ["numerical_integration", "monte_carlo", "directional_sampling"]
EFFORT = Effort(target_cov=0.02, seed=3)
ALPHA = np.array([0.48, 0.6, -0.64])


@pytest.mark.parametrize("beta", [2.2, 0.0, -1.7])
@pytest.mark.parametrize("method", METHODS)
def test_a_plane_gives_its_beta_factors_and_design_point(method, beta):
    result = solve(lambda u: 7 * (beta + u @ ALPHA), 3, method, EFFORT)
    assert result.converged
    assert result.beta == pytest.approx(beta, abs=0.03)
    assert result.alpha == pytest.approx(ALPHA, abs=0.05)
    assert result.design_point == pytest.approx(-beta * ALPHA, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_one_variable(method):
    result = solve(lambda u: 2 - u[:, 0], 1, method, EFFORT)
    assert result.converged
    assert result.beta == pytest.approx(2, abs=0.03)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("method", ["sorm", *SAMPLERS])
def test_a_parabola_from_either_side(method, side):
    exact = quad(lambda x: norm.pdf(x) * norm.sf(2.5 + 0.2 * x**2), -9, 9)[0]
    result = solve(lambda u: side * (2.5 + 0.2 * u[:, 0] ** 2 - u[:, 1]), 2, method, EFFORT)
    assert result.converged
    assert norm.sf(side * result.beta) == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("method", SAMPLERS)
def test_a_failure_region_that_a_ray_leaves_again(method):
    def ring(u):
        return np.abs(np.linalg.norm(u, axis=1) - 2.0) - 0.5

    exact = chi2.sf(1.5**2, 2) - chi2.sf(2.5**2, 2)
    assert solve(ring, 2, method, EFFORT).probability == pytest.approx(exact, rel=0.05)


def four_branches(u):
    along, across = (u[:, 0] + u[:, 1]) / math.sqrt(2), u[:, 0] - u[:, 1]
    return np.minimum(3 + 0.1 * across**2 - np.abs(along), 7 / math.sqrt(2) - np.abs(across))


@pytest.mark.parametrize("method", [*SAMPLERS, "directional_sampling_with_form"])
def test_the_series_system_of_four_branches(method):
    axis = np.linspace(-6, 6, 801)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    exact = np.average(four_branches(grid) < 0, weights=np.exp(-(grid**2).sum(axis=1) / 2))
    result = solve(four_branches, 2, method, Effort(0.03, seed=1))
    assert result.converged
    assert result.probability == pytest.approx(exact, rel=0.09)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("margin", [1.0, -1.0, math.nan, math.inf])
def test_a_limit_state_with_no_surface_never_converges(method, margin):
    result = solve(lambda u: np.full(len(u), margin), 2, method, Effort(max_samples=2000))
    assert not result.converged


@pytest.mark.parametrize("method", ["monte_carlo", "directional_sampling"])
def test_running_out_of_samples_is_not_convergence(method):
    result = solve(lambda u: 3 - u[:, 0], 8, method, Effort(0.01, max_samples=2000))
    assert not result.converged


def test_form_falls_back_where_the_limit_state_has_no_gradient():
    def step(u):
        return np.where(u[:, 0] > 2, -1.0, 1.0)

    assert not solve(step, 2, "form").converged
    result = solve(step, 2, "form_then_directional_sampling", EFFORT)
    assert (result.converged, result.method) == (True, "directional_sampling")
    assert result.beta == pytest.approx(2, abs=0.03)


def test_form_finds_a_surface_that_is_out_of_sight_from_the_origin():
    result = solve(lambda u: np.minimum(1, 4 + u @ ALPHA), 3, "form")
    assert result.converged
    assert result.beta == pytest.approx(4, abs=1e-3)


def test_sorm_refuses_a_stationary_point_that_is_not_the_nearest():
    assert not solve(lambda u: 3 - 0.5 * u[:, 0] ** 2 - u[:, 1], 2, "sorm").converged


@pytest.mark.parametrize(("needs", "join"), [("all", np.maximum), ("any", np.minimum)])
def test_modes_are_solved_apart_and_combined(needs, join):
    modes = [lambda u: 3 - u[:, 0], lambda u: 2.8 - 0.6 * u[:, 0] - 0.8 * u[:, 1]]
    both = multivariate_normal(cov=[[1, 0.6], [0.6, 1]]).cdf([-3, -2.8])
    exact = both if needs == "all" else norm.sf(3) + norm.sf(2.8) - both
    result = solve(lambda u: join(modes[0](u), modes[1](u)), 2, "form", modes=modes, needs=needs)
    assert result.converged
    assert result.probability == pytest.approx(exact, rel=1e-3)


def test_an_unsolved_mode_is_left_out_of_a_parallel_system_only():
    modes = [lambda u: 3 - u[:, 0], lambda u: np.full(len(u), -1.0)]
    assert solve(modes[0], 2, "form", modes=modes).beta == pytest.approx(3)
    assert not solve(modes[0], 2, "form", modes=modes, needs="any").converged


@pytest.fixture(scope="module")
def bar():
    """A bar under a load, with correlated strength and diameter, and OpenTURNS's answers."""
    ot = pytest.importorskip("openturns")
    correlation = np.array([[1, 0.4, 0, 0], [0.4, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1.0]])
    laws = [Lognormal(30, 4), Normal(2, 0.1), Gumbel(35, 6), Normal(10, 2)]
    mixing = mixing_matrix(correlation)

    def physical(u):
        return [law.from_standard_normal(z) for law, z in zip(laws, (u @ mixing).T, strict=True)]

    def limit_state(u):
        strength, diameter, live, dead = physical(u)
        return strength * math.pi * diameter**2 / 4 - live - dead

    joint = ot.JointDistribution(
        [
            ot.LogNormalMuSigma(30, 4).getDistribution(),
            ot.Normal(2, 0.1),
            ot.Gumbel(6, 35),
            ot.Normal(10, 2),
        ],
        ot.NormalCopula(ot.CorrelationMatrix(correlation)),
    )
    model = ot.SymbolicFunction(["r", "d", "q", "g"], ["r * pi_ * d^2 / 4 - q - g"])
    margin = ot.CompositeRandomVector(model, ot.RandomVector(joint))
    event = ot.ThresholdEvent(margin, ot.Less(), 0.0)
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    analysis = ot.SORM(solver, event)
    analysis.run()
    ot.RandomGenerator.SetSeed(1)
    sampled = model(joint.getSample(400_000)).computeEmpiricalCDF([0.0])
    return limit_state, physical, analysis.getResult(), sampled


def test_form_and_sorm_agree_with_openturns(bar):
    limit_state, physical, theirs, _ = bar
    first, second = solve(limit_state, 4, "form"), solve(limit_state, 4, "sorm")
    assert first.beta == pytest.approx(theirs.getHasoferReliabilityIndex(), abs=1e-3)
    assert np.ravel(physical(first.design_point[None])) == pytest.approx(
        list(theirs.getPhysicalSpaceDesignPoint()), rel=3e-3
    )
    assert second.probability == pytest.approx(theirs.getEventProbabilityHohenbichler(), rel=5e-3)


@pytest.mark.parametrize("method", ["sorm", *SAMPLERS, "directional_sampling_with_form"])
def test_probabilities_agree_with_sampling_by_openturns(bar, method):
    limit_state, _, _, sampled = bar
    result = solve(limit_state, 4, method, EFFORT)
    assert result.converged
    assert result.probability == pytest.approx(sampled, rel=0.07)
    assert result.alpha == pytest.approx(solve(limit_state, 4, "form").alpha, abs=0.07)


def wedge(u):
    x, y = 2 * norm.cdf(u.T) - 1
    return np.maximum(-(0.2 * x + y), -(0.2 * x - y))


def off_the_shell(u):
    return np.abs(u[:, 0] - (u[:, 1:] ** 2).sum(axis=1) - 3.51) - 0.01


SHELL = quad(lambda s: chi2.pdf(s, 4) * (norm.sf(3.5 + s) - norm.sf(3.52 + s)), 0, 9, epsabs=0)[0]
TRAPS = {
    "wedge": (wedge, 2, 0.05),
    "thin shell": (off_the_shell, 5, SHELL),
    "thin shell without a slope": (lambda u: np.sign(off_the_shell(u)), 5, SHELL),
    "likelier way to fail that looks safe at the origin": (
        lambda u: np.minimum(4.5 - u[:, 0], 10 * (3.7 - u[:, 1])),
        6,
        norm.sf(4.5) + norm.sf(3.7),
    ),
    "thin slab before the main region": (
        lambda u: np.minimum(4 - u[:, 0], 50 * (np.abs(u[:, 0] - 1.9) - 0.01)),
        1,
        norm.sf(4) + norm.sf(1.89) - norm.sf(1.91),
    ),
}


@pytest.mark.parametrize("trap", TRAPS)
@pytest.mark.parametrize("method", METHODS)
def test_an_answer_is_right_or_has_not_converged(method, trap):
    limit_state, dimension, exact = TRAPS[trap]
    result = solve(limit_state, dimension, method, Effort(max_samples=8000))
    assert not result.converged or result.probability == pytest.approx(exact, rel=0.2)


@pytest.mark.parametrize(
    ("method", "trap"),
    [("form_then_directional_sampling", "wedge"), ("numerical_integration", "thin shell")],
)
def test_a_method_that_can_find_the_answer_does(method, trap):
    limit_state, dimension, exact = TRAPS[trap]
    result = solve(limit_state, dimension, method)
    assert result.converged
    assert result.probability == pytest.approx(exact, rel=0.15)
