import numpy as np
import pytest

from reach_assess.terrain.line.shape_changes import shape_breaks

CHAINAGES = np.arange(5, 1000, 10.0)
NOISE = np.random.default_rng(3).normal(0, 0.25, (100, 2))


def breaks(measure, fixed=(0, 1000)):
    measures = NOISE + np.column_stack([measure, np.zeros(100)])
    return shape_breaks(CHAINAGES, measures, fixed, 50)


def test_steps_are_found_through_noise():
    assert breaks(3.0 * (CHAINAGES > 320) - 2.0 * (CHAINAGES > 700)) == [320, 700]


def test_a_ramp_over_two_profiles_is_no_change():
    assert breaks(np.where(np.abs(CHAINAGES - 500) < 10, 20.0, 0)) == []


def test_the_end_of_the_data_is_a_change():
    measures = np.where(CHAINAGES[:, None] < 640, NOISE, np.nan)
    assert shape_breaks(CHAINAGES, measures, (0, 1000), 50) == [640]


@pytest.mark.parametrize(("fixed", "expected"), [(300, []), (260, [320])])
def test_no_break_comes_near_a_fixed_one(fixed, expected):
    assert breaks(3.0 * (CHAINAGES > 320), (0, fixed, 1000)) == expected


def test_breaks_are_the_same_from_the_other_end():
    measures = NOISE + np.repeat(np.random.default_rng(5).normal(0, 2, (10, 2)), 10, axis=0)
    forward = shape_breaks(CHAINAGES, measures, (0, 1000), 50)
    backward = shape_breaks(CHAINAGES, measures[::-1], (0, 1000), 50)
    assert len(forward) > 4
    assert forward == [1000 - chainage for chainage in reversed(backward)]
