import math

import numpy as np
import pytest

from reach_assess.mechanisms.piping import sellmeijer

SAND = sellmeijer.Aquifer(*map(np.array, (10.0, 2e-4, 3e-4, 0.25, 37.0, 26.0, 1.33e-6)))
KAPPA = 1.33e-6 / 9.81 * 2e-4
GRAINS = (26 / 9.81 - 1) * math.tan(math.radians(37))


def test_1993_is_eq_22_to_24():
    alpha = (10 / 60) ** (0.28 / ((10 / 60) ** 2.8 - 1))
    beta = 0.25 * (3e-4**2 / KAPPA * 3e-4 / 60) ** (1 / 3)
    expected = alpha * beta * GRAINS * (0.68 - 0.1 * math.log(beta)) * 60
    assert sellmeijer.critical_head_1993(SAND, np.array(60.0)) == pytest.approx(expected)


def test_1989_is_eq_19_and_20():
    c = 0.25 * math.pi * 0.25 * 3e-4 * (1 / (0.5 * KAPPA * 60)) ** (1 / 3)
    expected = c * GRAINS * (1 - 0.65 * c**0.42) * 60
    assert sellmeijer.critical_head_1989(SAND, np.array(60.0)) == pytest.approx(expected)


def test_sand_as_thick_as_the_path_is_long():
    factor = sellmeijer.geometry_factor(np.array([49.999, 50.0, 50.001]), np.array(50.0))
    assert factor == pytest.approx(0.91 * math.exp(0.1), rel=1e-4)


@pytest.mark.parametrize("rule", ["critical_head", "critical_head_1993", "critical_head_1989"])
def test_the_head_grows_with_the_path_from_next_to_nothing(rule):
    heads = getattr(sellmeijer, rule)(SAND, np.geomspace(1e-4, 3000, 200))
    assert heads[0] >= 0 and (np.diff(heads) >= 0).all()
