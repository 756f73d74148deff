import math

import numpy as np
import pytest
from scipy.stats import lognorm

from reach_assess.studies.seepage_surfaces import seepage_surface, why_no_surface
from tests.assessment.studied import assessed


def exceeded(value, mean, cv):
    return lognorm(math.sqrt(math.log1p(cv**2)), scale=mean / math.hypot(1, cv)).sf(value)


def test_the_core_by_eq_30(tmp_path):
    governing = assessed(tmp_path, "micro_instability").outcomes["micro_instability"].governing
    surface = seepage_surface(governing, seed=1).probabilities
    integral, mean_depth = (3 * 1 + 6 * 3 + 9 * 5) * 86400, 66 / 18
    needed = ((39 - 3 * mean_depth / 2) ** 2 + mean_depth**2 / 4) * 0.2 / (2 * integral)
    assert surface[3, 6, 9] == pytest.approx(exceeded(needed, 2e-5, 1.0), abs=0.002)
    assert surface[0, 0, 0] == 0 and (np.diff(surface, axis=0) >= 0).all()


def test_the_foundation_by_eq_11(tmp_path):
    sand = {"aquifer_air_porosity": 0.2, "cover_thickness": 2.0}
    governing = assessed(tmp_path, "piping", parameters=sand).outcomes["piping"].governing
    integral = (2 * 1 + 1 * 3 + 3 * (2 + 25 / 2)) * 86400
    expected = exceeded(79**2 * 0.2 / (2 * integral), 2e-4, 0.5)
    assert 0.1 < expected < 0.9
    assert seepage_surface(governing, 1).probabilities[2, 1, 0] == pytest.approx(
        expected, abs=0.002
    )


def test_it_says_why_there_is_none(tmp_path):
    outcomes = assessed(tmp_path, "piping", "overflow").outcomes
    assert why_no_surface(outcomes["piping"].governing) == "it needs aquifer_air_porosity"
    assert why_no_surface(outcomes["overflow"].governing) == "it has no seepage front"
