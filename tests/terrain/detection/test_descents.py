from itertools import pairwise

import numpy as np
import pytest

from benchmarks.geometry_accuracy import made_site, outer_toe_levels
from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.model import PointKind
from tests.terrain.detection.made_profiles import DIKE, ground_line, offsets_of, profile_of, shelved

LANDWARD = [(-2, 9), (2, 9), (26, 1)]
BERMED = [(-50, 0), (-34, 5), (-14, 5.5), *LANDWARD]


@pytest.mark.parametrize(
    ("corners", "toe"),
    [
        pytest.param(BERMED, -50, id="a wide storm berm"),
        pytest.param([(-46, 0), (-30, 4), (-14, 6), *LANDWARD], -46, id="a berm of 1:8"),
        pytest.param(
            [(-52, -1), (-42, 2.2), (-36, 2.4), (-26, 5), (-14, 5.5), *LANDWARD],
            -52,
            id="two berms",
        ),
        pytest.param([(-78, 9), (-64, 0), *BERMED], -50, id="a dune in front"),
        pytest.param([(-79, -5), (-66, -5), (-65, 0), *BERMED], -50, id="a quay and a basin"),
        pytest.param([(-100, -14), (-58, -0.2), *BERMED], -50, id="a channel"),
        pytest.param([(-130, -4), *BERMED], -50, id="a shelving shore"),
        pytest.param([(-62, -2), (-53, 1), (-26, 1), *LANDWARD], -26, id="foreland and a bank"),
    ],
)
def test_the_outer_toe_of_a_sea_dike(corners, toe):
    profile = profile_of(ground_line(corners))
    found = offsets_of(profile)
    assert (found["outer_toe"], found["outer_crest"], profile.quality) == (toe, -2, "good")


def test_a_sloping_berm_does_not_flatten_the_slopes():
    profile = profile_of(ground_line([(-42, 0), (-30, 4), (-14, 6), (-5, 9), *LANDWARD[1:]]))
    assert profile.geometry["outer_slope"] == pytest.approx(3)


def test_a_low_upper_slope_on_a_tall_dike_is_no_kerb():
    corners = [(-48, -2), (-14, 8), (-5, 8.1), *LANDWARD]
    assert offsets_of(profile_of(ground_line(corners)))["outer_crest"] == -2


def test_a_gentle_upper_slope_is_no_crest():
    profile = profile_of(ground_line([(-27, 2), (-22, 4.3), *DIKE[1:]]))
    assert offsets_of(profile)["outer_crest"] == -3


@pytest.mark.parametrize("level", [1.0, 2.0, 4.0])
def test_no_width_of_a_berm_moves_the_toe_unannounced(level):
    """From a narrow berm to wide foreland, the readings hand over to each other."""
    profiles = [profile_of(shelved(width, level)) for width in np.arange(3, 46)]
    toes = [
        {each.point(PointKind.OUTER_TOE).level for each in (profile, *profile.alternatives)}
        for profile in profiles
    ]
    assert (toes[0], toes[-1]) == ({level - 3}, {level}) or level == 4
    assert all(one & other for one, other in pairwise(toes))
    assert all(
        (len(own) > 1) == (p.quality != "good") for own, p in zip(toes, profiles, strict=True)
    )


def test_an_alternative_is_a_whole_profile_that_says_how_it_differs():
    profile = profile_of(shelved(16))
    (other,) = profile.alternatives
    assert other.reason == "The outer toe may lie 25 m further landward (3.0 m higher)."
    assert (profile.quality, profile.reason) == ("ambiguous", other.reason)
    assert (other.geometry["outer_height"], other.exits) == (5, profile.exits)


@pytest.mark.parametrize(("toe", "berm"), [(-18, 0), (-43, 16)])
def test_a_given_toe_leaves_no_doubt_and_brings_its_berms(toe, berm):
    profile = profile_of(shelved(16), [Mark(PointKind.OUTER_TOE, toe)])
    assert (profile.quality, profile.alternatives) == ("good", ())
    assert profile.geometry["outer_berm_width"] == pytest.approx(berm)


def test_a_hollow_between_the_dike_and_high_ground_is_no_crest():
    profile = profile_of(
        ground_line([*DIKE[:3], (8, 3.5), (10, 3.5), (14, 6.2), (70, 6.2), (80, 3)])
    )
    found = offsets_of(profile)
    assert (found["inner_crest"], found["inner_toe"], profile.geometry["exit_level"]) == (3, 8, 3.5)


@pytest.mark.parametrize("height", [0.8, 1.5, 2.5])
def test_the_slope_runs_down_to_the_land_before_a_mound(height):
    profile = profile_of(ground_line([*DIKE, (23, 0), (25, height), (30, height), (33, 0)]))
    assert offsets_of(profile)["inner_toe"] == pytest.approx(21, abs=0.5)
    assert profile.geometry["dike_height"] == pytest.approx(6, abs=0.1)


def test_the_spoil_bank_of_a_ditch_is_no_berm():
    ground = ground_line([*DIKE, (24, -1), (25, -1), (28, 1.5), (31, 1.5), (34, 0)])
    profile = profile_of(ground)
    assert offsets_of(profile)["inner_toe"] == pytest.approx(21, abs=0.5)
    assert min(each.level for each in profile.exits) == -1


def test_a_gutter_in_a_berm_leaves_it_a_berm():
    corners = [*DIKE[:3], (12, 3), (14, 3), (15, 2.4), (16, 3), (22, 3), (31, 0)]
    assert offsets_of(profile_of(ground_line(corners)))["inner_toe"] == pytest.approx(31, abs=0.5)


def test_a_ditch_at_the_toe_is_no_part_of_the_slope():
    profile = profile_of(ground_line([*DIKE, (25.5, -1.5), (27, -1.5), (30, 0)]))
    assert offsets_of(profile)["inner_toe"] == pytest.approx(21, abs=0.5)


def test_a_gutter_in_a_wide_crest_is_no_toe():
    corners = [*DIKE[:2], (15, 6), (17, 5.3), (19, 6), (40, 6), (58, 0)]
    assert offsets_of(profile_of(ground_line(corners)))["inner_toe"] == 58


@pytest.mark.parametrize("corners", [[(-66, -15), *DIKE[1:]], [(-100, -2), *DIKE[1:]]])
def test_a_slope_without_a_toe_is_not_good(corners):
    assert profile_of(ground_line(corners)).quality == "ambiguous"


def test_the_targets_hold_on_invented_sea_dikes():
    levels = outer_toe_levels(made_site(120, seed=7))
    assert levels.percent_within >= 80
    assert levels.too_high_while_good <= levels.count / 20


@pytest.mark.parametrize("foreland", [1, 2, 3])
@pytest.mark.parametrize("width", [3, 10, 20])
@pytest.mark.parametrize("bed", [-4.5, -6, -10])
def test_a_channel_is_not_lost_by_taking_its_bank_for_the_dike(foreland, width, bed):
    knee = -3 - 3 * (6 - foreland)
    bank = [(knee - width - 3 * (foreland - bed), bed), (knee - width, foreland), (knee, foreland)]
    profile = profile_of(ground_line([*bank, *DIKE[1:]]), wants_channel=True, has_bathymetry=True)
    depths = [each.geometry.get("channel_depth", 0) for each in (profile, *profile.alternatives)]
    assert max(depths) >= -bed - 0.2
