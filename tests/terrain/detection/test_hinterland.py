from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.model import PointKind
from reach_assess.terrain.survey_rules import SurveyRules
from tests.terrain.detection.made_profiles import DIKE, DITCH, ground_line, offsets_of, profile_of


def exits_of(profile):
    return [(point.offset, point.level) for point in profile.exits]


def test_the_toe_the_ditch_and_a_deeper_pit_are_exits():
    profile = profile_of(ground_line([*DIKE, *DITCH, (70, 0), (80, -2.5), (100, 0)]))
    found = offsets_of(profile)
    assert [found[f"ditch_{part}"] for part in ("dike_edge", "bottom", "polder_edge")] == [
        30,
        32,
        36,
    ]
    assert exits_of(profile) == [(21, 0), (32, -1.5), (80, -2.5)]


@pytest.mark.parametrize("depth", [1.0, 1.8])
def test_a_hole_is_a_ditch_of_the_stated_depth(depth):
    profile = profile_of(ground_line(holes=[(30, 36)]), rules=SurveyRules(unseen_ditch_depth=depth))
    assert exits_of(profile) == [(21, 0), (30.5, -depth)]
    assert profile.quality == "ditch_unseen"
    assert f"{depth:g} m" in profile.reason


def test_water_without_a_far_bank_is_a_ditch_but_the_edge_of_a_raster_is_not():
    assert exits_of(profile_of(ground_line(holes=[(30, 500)])))[-1][1] == -1
    assert exits_of(profile_of(ground_line(holes=[(30, 500)], covered=(-400, 30)))) == [(21, 0)]


def test_one_lost_return_is_no_ditch():
    assert exits_of(profile_of(ground_line(holes=[(30, 31)]))) == [(21, 0)]


@given(st.lists(st.floats(-1.5, 0.5), min_size=8, max_size=8), st.floats(1 / 80, 1 / 5))
def test_no_place_is_much_worse_than_the_worst_exit(land, trade_off):
    ground = ground_line([*DIKE, (35, 0), *zip(range(45, 125, 10), land, strict=True)])
    exits = exits_of(profile_of(ground))
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(exits))
    behind = (ground.offsets >= exits[0][0]) & (ground.offsets <= 121)
    worst = np.min((ground.levels + trade_off * ground.offsets)[behind])
    assert min(level + trade_off * offset for offset, level in exits) < worst + 0.25


def test_given_exits_replace_the_detected_ones():
    marks = [Mark(PointKind.EXIT, 50), Mark(PointKind.EXIT, 60, -3)]
    assert exits_of(profile_of(ground_line(DIKE + DITCH), marks)) == [(50, 0), (60, -3)]


def test_a_given_ditch_replaces_only_the_ditch():
    profile = profile_of(ground_line(holes=[(30, 36)]), [Mark(PointKind.DITCH_BOTTOM, 33, -0.4)])
    assert (exits_of(profile), profile.quality) == ([(21, 0), (33, -0.4)], "good")


def test_a_given_exit_on_the_slope_counts_at_the_toe():
    profile = profile_of(ground_line(), [Mark(PointKind.EXIT, 12)])
    assert (exits_of(profile), profile.quality) == ([(21, 0)], "points_conflict")
