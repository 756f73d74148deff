from dataclasses import replace

import numpy as np
import pytest

from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.model import PointKind
from tests.terrain.detection.made_profiles import DIKE, ground_line, profile_of

CHANNEL = [(-122, -15), (-58, 1), *DIKE]
"""A foreland of 40 m, and a bank 16 m high at 1:4."""
NAMES = ("foreland_width", "channel_depth", "channel_slope")


def channel_of(ground, **options):
    profile = profile_of(ground, wants_channel=True, **options)
    return [profile.geometry.get(name) for name in NAMES], profile.channel_surveyed


@pytest.mark.parametrize("holes", [(), [(-75, -60)]])
def test_the_channel_is_measured_across_the_waterline_gap(holes):
    assert channel_of(ground_line(CHANNEL, holes)) == (pytest.approx([40, 16, 4]), True)


def test_the_slope_is_that_of_the_steepest_half():
    sizes, _ = channel_of(ground_line([(-138, -15), (-74, -7), (-58, 1), *DIKE]))
    assert sizes == pytest.approx([40, 16, 2], rel=0.1)


def test_a_deep_channel_behind_a_shallow_one_governs():
    corners = [(-190, -22), (-110, -2), (-50, -2), (-41, 1), *DIKE]
    assert channel_of(ground_line(corners))[0] == pytest.approx([92, 20, 4])


def test_a_surveyed_foreland_has_no_channel():
    assert channel_of(ground_line(noise=0.03)) == ([None] * 3, True)


@pytest.mark.parametrize(
    "ground",
    [
        pytest.param(ground_line(holes=[(-500, -60)]), id="lidar ends at the water"),
        pytest.param(ground_line(holes=[(-140, -60)]), id="a river between two banks"),
        pytest.param(ground_line(start=-100), id="the raster is narrow"),
        pytest.param(ground_line([(-70, -3), (-58, 1), *DIKE]), id="water filled in flat"),
        pytest.param(ground_line(CHANNEL, [(-200, -60)]), id="the gap is too wide"),
    ],
)
def test_an_unseen_bed_is_not_surveyed(ground):
    assert channel_of(ground) == ([None] * 3, False)


def test_filled_in_water_at_the_toe_is_no_foreland():
    ground = ground_line(noise=0.02)
    ground.levels[ground.offsets < -18] = 1
    assert channel_of(ground) == ([None] * 3, False)


def test_a_survey_that_ends_on_the_bank_gives_no_depth():
    assert channel_of(ground_line(CHANNEL, [(-500, -100)])) == ([40, None, None], False)


def test_a_bank_that_lies_in_the_gap_gives_no_slope():
    assert channel_of(ground_line(CHANNEL, [(-115, -60)]))[0] == [40, 16, None]


def test_without_a_dike_the_foreland_counts_from_an_assumed_toe():
    ground = ground_line(CHANNEL[:2], resolution=10)
    profile = profile_of(ground, wants_channel=True, has_land=False, has_bathymetry=True)
    assert profile.geometry == pytest.approx(dict(zip(NAMES, (28, 16, 4), strict=True)))
    assert "assumed toe, 30 m" in profile.reason


def test_a_given_edge_wins():
    sizes, _ = channel_of(ground_line(CHANNEL), marks=[Mark(PointKind.CHANNEL_EDGE, -48)])
    assert sizes == pytest.approx([30, 16, 4])


@pytest.mark.parametrize("water", [0, -2.5])
@pytest.mark.parametrize("sounded_beyond", [-500, -300])
def test_water_that_the_soundings_do_not_reach_is_not_surveyed(water, sounded_beyond):
    ground = ground_line(CHANNEL)
    sounded = ground.offsets < sounded_beyond
    levels = np.where(sounded | (ground.offsets > 0), ground.levels, ground.levels.clip(water))
    ground = replace(ground, levels=levels, sounded=sounded)
    (_, depth, _), surveyed = channel_of(ground, has_bathymetry=True)
    assert (depth, surveyed) == (None, False)


def test_filled_in_water_is_no_bed_however_low_it_lies():
    ground = ground_line(CHANNEL, noise=0.02)
    (_, depth, _), surveyed = channel_of(replace(ground, levels=ground.levels.clip(-7)))
    assert (depth, surveyed) == (None, False)
