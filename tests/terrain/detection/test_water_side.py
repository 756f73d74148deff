import numpy as np
import pytest

from reach_assess.terrain.detection.water_side import SideCheck, check_side
from reach_assess.terrain.model import GroundLine, Transect
from reach_assess.terrain.survey_rules import SurveyRules


def side(offsets, levels):
    spacing, extent = float(np.median(np.diff(offsets))), (offsets[0], offsets[-1])
    line = GroundLine(Transect("p", 0, 0, 0, 1, 0), offsets, levels, spacing, extent)
    return check_side([line], SurveyRules(), True)


@pytest.mark.parametrize(
    ("bank", "expected"), [(0, SideCheck.NO_DOUBT), (0.6, SideCheck.LOOKS_WRONG)]
)
def test_lidar_ends_at_a_shore_only_if_there_is_a_bank(bank, expected):
    offsets = np.arange(-150, 150, 0.5)
    levels = np.interp(offsets, [-21, -3, 3, 18, 27, 30], [1, 7, 7, 1, 1, 1 - bank])
    levels += np.random.default_rng(0).normal(0, 0.04, offsets.shape)
    assert side(offsets, np.where(offsets > 30, np.nan, levels)) == expected


def test_one_missing_point_of_a_surveyed_line_is_no_water():
    offsets, levels = np.array([-90.0, -21, -3, 3, 18, 40, 90]), [1, 1, 7, 7, 1, np.nan, 1]
    assert side(offsets, np.array(levels)) == SideCheck.NO_DOUBT
