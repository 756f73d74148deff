import numpy as np
import pytest

from reach_assess.terrain.model import GroundLine
from tests.terrain.detection.made_profiles import (
    DIKE,
    TRANSECT,
    ground_line,
    offsets_of,
    profile_of,
)

OUTER = DIKE[:3]


def surveyed(corners):
    offsets, levels = np.transpose([(-80, corners[0][1]), *corners, (100, corners[-1][1])])
    return GroundLine(TRANSECT, offsets, levels, 5, (-80, 100))


@pytest.mark.parametrize(
    "corners",
    [
        pytest.param([*OUTER, (6, 5), (10, 5), (18, 11)], id="a road bank behind a dip"),
        pytest.param([*OUTER, (10, 6), (17, 10)], id="a bank that the dike leans on"),
        pytest.param([(-34, 1), (-22, 10), (-18, 10), (-11, 3), *DIKE[1:]], id="a dune in front"),
    ],
)
@pytest.mark.parametrize("made", [ground_line, surveyed])
def test_higher_ground_beside_the_dike_is_not_its_crest(made, corners):
    profile = profile_of(made(corners), from_rasters=False)
    assert profile.geometry["crest_level"] == 6
    assert offsets_of(profile)["outer_crest"] == -3


def test_a_line_on_the_berm_finds_the_crest_behind_it():
    corners = [(-20, 0), (-5, 5), (4, 5), (13, 8), (16, 8), (40, 0)]
    profile = profile_of(ground_line(corners))
    assert (profile.geometry["crest_level"], profile.alternatives) == (8, ())
    assert offsets_of(profile)["outer_toe"] == -20


def test_a_hole_in_the_slope_makes_no_second_crest():
    profile = profile_of(ground_line([(-16, 1), (-1, 6), (60, 6)], holes=[(-7, -2)]))
    assert (profile.geometry["crest_level"], profile.alternatives) == (6, ())


def test_a_surveyed_wall_counts_but_may_not_hold():
    corners = [*DIKE[:2], (-2.9, 7), (-1.4, 7), (-1.3, 6), *DIKE[2:]]
    profile = profile_of(surveyed(corners), from_rasters=False)
    levels = [each.geometry["crest_level"] for each in (profile, *profile.alternatives)]
    assert (profile.quality, levels) == ("ambiguous", pytest.approx([7, 6], abs=0.01))


def test_two_ridges_astride_the_line_are_both_kept():
    corners = [(-25, 1), (-10, 6), (-6, 6), (0, 3.5), (6, 6.6), (10, 6.6), (30, 0)]
    profile = profile_of(ground_line(corners))
    levels = {each.geometry["crest_level"] for each in (profile, *profile.alternatives)}
    assert (profile.quality, levels) == ("ambiguous", {6, 6.6})
