import numpy as np
import pytest
from scipy.special import ndtr

from reach_assess.reliability.sampling.estimator import Accuracy, estimate

DIRECTION = np.array([0.6, -0.4, 0.3, 0.2, 0.1, 0, 0, 0])
LOAD = np.sqrt(1 - DIRECTION @ DIRECTION)


def linear(betas):
    return lambda u, rows: ndtr((np.tensordot(DIRECTION, u, 1) - betas[rows, None]) / LOAD)


def test_linear_limit_states_give_their_probability_and_direction():
    betas = np.array([-2, 0, 1, 3, 4.5, 6, 7.5])
    results = estimate(linear(betas), len(betas), 8, Accuracy())
    assert [r.probability for r in results] == pytest.approx(ndtr(-betas), rel=0.025)
    assert all(r.converged for r in results)
    centre = np.append(results[4].centre, results[4].load_centre)
    assert centre / np.linalg.norm(centre) == pytest.approx([*DIRECTION, LOAD], abs=0.02)


def test_a_trifling_row_gets_fewer_points_and_stays_near():
    betas, points = np.array([7.0, 3.0]), np.zeros(2)

    def counted(u, rows):
        points[rows] += u.shape[2]
        return linear(betas)(u, rows)

    estimate(counted, 2, 8, Accuracy())
    in_full, points[:] = points.copy(), 0
    results = estimate(counted, 2, 8, Accuracy(), negligible=1e-8)
    assert points[0] < in_full[0] and points[1] == in_full[1]
    assert [r.probability for r in results] == pytest.approx(ndtr(-betas), rel=0.05)


def test_rows_that_share_their_points_keep_their_own_probabilities():
    betas = np.linspace(1, 6, 70)
    together = estimate(linear(betas), 70, 8, Accuracy())
    assert [r.probability for r in together] == pytest.approx(ndtr(-betas), rel=0.025)


def test_a_row_that_fails_otherwise_does_not_depend_on_its_batch():
    def turned(signs):
        return lambda u, rows: ndtr((signs[rows, None] * np.tensordot(DIRECTION, u, 1) - 4) / LOAD)

    together = estimate(turned(np.array([1, 1, -1, 1, 1])), 5, 8, Accuracy())
    [alone] = estimate(turned(np.array([-1])), 1, 8, Accuracy())
    assert together[2].probability == pytest.approx(alone.probability, rel=1e-9)
    assert alone.probability == pytest.approx(ndtr(-4), rel=0.025)


def test_finds_a_far_corner_that_the_first_pilot_round_cannot_see():
    [result] = estimate(lambda u, rows: 1.0 * ((u[0] > 4) & (u[1] < -3)), 1, 5, Accuracy())
    assert result.probability == pytest.approx(ndtr(-4) * ndtr(-3), rel=0.03)


def test_a_second_start_covers_a_second_region():
    def two_regions(u, rows):
        return np.maximum(ndtr(2 * (u[0] - 4.6)), u[1] > 4.1)

    starts = np.array([[[0, 0, 0]], [[0, 4.0, 0]]])
    [result] = estimate(two_regions, 1, 3, Accuracy(), starts=starts)
    assert result.probability == pytest.approx(ndtr(-4.6 / np.sqrt(1.25)) + ndtr(-4.1), rel=0.03)


def test_running_out_of_samples_is_not_convergence():
    accuracy = Accuracy(target_cov=1e-4, max_samples=2000)
    [result] = estimate(lambda u, rows: 1.0 * (u.sum(axis=0) > 8), 1, 6, accuracy)
    assert not result.converged


def test_an_undefined_integrand_gives_no_number():
    [result] = estimate(lambda u, rows: np.where(u[0] > 0, np.nan, 0.0), 1, 2, Accuracy())
    assert np.isnan(result.probability)
    assert not result.converged


def test_every_row_of_a_long_batch_finds_its_own_failures():
    """More rows than share one call, of which the last fail the other way round."""
    signs = np.where(np.arange(70) < 34, 1.0, -1.0)

    def sharp(u, rows):
        return ndtr((signs[rows, None] * u[0] - 4.5) / 0.02)

    found = [result.probability for result in estimate(sharp, 70, 8, Accuracy())]
    assert found == pytest.approx([ndtr(-4.5)] * 70, rel=0.03)
