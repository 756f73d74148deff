import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import qmc

from reach_assess.reliability.sampling.sobol import normal_points


@pytest.mark.parametrize(
    ("dimensions", "count", "scrambles"), [(1, 1, 1), (7, 2, 12), (40, 4096, 2)]
)
def test_the_points_are_those_of_scipy(dimensions, count, scrambles):
    generator = np.random.default_rng((3, 1))
    found = ndtr(normal_points(dimensions, count, scrambles, (3, 1)))
    for number in range(scrambles):
        expected = qmc.Sobol(dimensions, bits=30, rng=generator).random(count).T
        assert np.abs(found[:, number] - expected).max() < 1e-9
