import numpy as np
import pytest

from reach_assess.terrain.ground.unseen import filled_water


@pytest.mark.parametrize(
    ("level", "is_water"), [(-0.5, True), (0, True), (0.1, True), (0.2, False)]
)
def test_a_level_patch_is_water_unless_it_stands_above_the_land(level, is_water):
    levels = np.random.default_rng(0).normal(0, 0.01, (40, 40))
    # Reading between cells blurs the edge.
    levels[9:31, 9:31] += 0.7 * level
    levels[10:30, 10:30] = level
    assert filled_water(levels, 1.0)[20, 20] == is_water
