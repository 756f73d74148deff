import numpy as np
import pytest

from reach_assess.mechanisms.waves.outer_face import OuterFace

OFFSETS = np.arange(0, 26.1, 0.5)


def test_a_noisy_sloping_berm_is_found():
    levels = np.interp(OFFSETS, [0, 9, 17, 26], [0, 3, 3.2, 6.2])
    face = OuterFace.measured(OFFSETS, levels + np.random.default_rng(0).normal(0, 0.01, 53))
    assert 26 * face.berm_width == pytest.approx(7.4, abs=1)
    assert 6.2 * face.berm_height == pytest.approx(3.1, abs=0.1)
    assert 26 * face.widths[-1] == pytest.approx(18.6, abs=0.7)


def test_a_slope_gentler_than_the_formulas_allow_counts_as_one_in_eight():
    face = OuterFace.measured(OFFSETS, OFFSETS / 13)
    assert (26 * face.widths[-1], face.berm_width) == pytest.approx((16, 0))


@pytest.mark.parametrize("corners", [[0, 0, 6], [0, 6, 6]])
def test_flat_ground_at_either_end_is_no_berm(corners):
    assert OuterFace.measured(OFFSETS, np.interp(OFFSETS, [0, 13, 26], corners)).berm_width == 0
