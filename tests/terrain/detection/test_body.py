import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.terrain.model import GroundLine
from tests.terrain.detection.made_profiles import (
    DIKE,
    TRANSECT,
    ground_line,
    levels_of,
    offsets_of,
    profile_of,
)

CORNERS = {"outer_toe": -18, "outer_crest": -3, "inner_crest": 3, "inner_toe": 21}


def test_a_plain_dike_is_measured_exactly():
    profile = profile_of(ground_line())
    assert (profile.quality, offsets_of(profile)) == ("good", CORNERS)
    assert profile.geometry == pytest.approx(
        {
            "crest_level": 6, "crest_width": 6, "outer_height": 5, "dike_height": 6,
            "outer_slope": 3, "inner_slope": 3, "outer_berm_width": 0, "inner_berm_width": 0,
            "exit_distance": 0, "exit_level": 0,
        }
    )  # fmt: skip


@given(
    height=st.floats(1.5, 9),
    width=st.floats(2, 15),
    outer=st.floats(1.5, 6),
    inner=st.floats(1.5, 6),
    shift=st.floats(-8, 8),
    seed=st.integers(0, 1000),
)
def test_a_noisy_dike_is_found_beside_the_line(height, width, outer, inner, shift, seed):
    truth = shift + np.array([-height * outer, 0, width, width + height * inner]) - width / 2
    corners = list(zip(truth, (0, height, height, 0), strict=True))
    profile = profile_of(ground_line(corners, noise=0.02, seed=seed))
    found, sizes = offsets_of(profile), profile.geometry
    assert [found[kind] for kind in CORNERS] == pytest.approx(truth, abs=1.25)
    assert sizes["crest_level"] == pytest.approx(height, abs=0.06)
    base = (
        sizes["outer_height"] * sizes["outer_slope"] + sizes["outer_berm_width"]
        + sizes["crest_width"]
        + sizes["dike_height"] * sizes["inner_slope"] + sizes["inner_berm_width"]
    )  # fmt: skip
    assert base == pytest.approx(found["inner_toe"] - found["outer_toe"])


def test_berms_add_width_and_leave_the_slopes_alone():
    corners = [(-29, 0), (-17, 4), (-9, 4), (-3, 6), (3, 6), (12, 3), (27, 3), (36, 0)]
    profile = profile_of(ground_line(corners))
    assert list(offsets_of(profile).values()) == [offset for offset, _ in corners]
    sizes = profile.geometry
    assert (sizes["outer_slope"], sizes["inner_slope"]) == pytest.approx((3, 3))
    assert (sizes["outer_berm_width"], sizes["inner_berm_width"]) == pytest.approx((8, 15))


def test_gentle_slopes_are_found():
    corners = [(-48, 0), (-3, 3), (3, 3), (63, 0)]
    assert list(offsets_of(profile_of(ground_line(corners))).values()) == [-48, -3, 3, 63]


def test_a_slope_into_a_ditch_ends_at_the_level_of_the_land():
    profile = profile_of(ground_line([*DIKE, (24, -1), (26, -1), (28, 0)]))
    assert offsets_of(profile)["inner_toe"] == 21
    assert profile.exits[-1].level == -1


def test_a_slope_into_a_channel_is_not_all_dike():
    profile = profile_of(ground_line([(-66, -15), *DIKE[1:]]), wants_channel=True)
    assert offsets_of(profile)["outer_toe"] == -21
    assert profile.geometry["foreland_width"] == 0
    assert profile.geometry["channel_depth"] == pytest.approx(15)


def test_a_higher_road_beside_the_dike_is_not_its_crest():
    corners = [(-8, 0), (-2, 2), (2, 2), (8, 0), (10, 0), (16, 3), (22, 3), (28, 0)]
    assert profile_of(ground_line(corners)).geometry["crest_level"] == 2


def test_a_crest_far_from_the_line_is_flagged():
    profile = profile_of(ground_line([(offset + 15, level) for offset, level in DIKE]))
    assert (profile.quality, profile.geometry["crest_level"]) == ("off_the_line", 6)


def test_a_post_does_not_raise_the_crest():
    corners = [*DIKE[:2], (0, 6), (0.5, 6.6), (1, 6), *DIKE[2:]]
    assert profile_of(ground_line(corners)).geometry["crest_level"] == 6


def test_a_tree_is_cut_out():
    corners = [*DIKE[:3], (9, 4), (9.5, 14), (14.5, 14), (15, 2), DIKE[3]]
    profile = profile_of(ground_line(corners))
    assert (profile.quality, offsets_of(profile)) == ("surface_model", CORNERS)
    assert profile.geometry["crest_level"] == 6


def test_a_levelled_house_is_no_berm():
    ground = ground_line(noise=0.01)
    ground.levels[(ground.offsets >= 12) & (ground.offsets <= 20)] = 3
    profile = profile_of(ground)
    assert profile.quality == "structure"
    assert profile.geometry["inner_berm_width"] < 0.5


def test_a_hole_over_the_toe_does_not_draw_the_toe_out():
    profile = profile_of(ground_line(holes=[(15, 40)]))
    assert offsets_of(profile)["inner_toe"] == pytest.approx(21)


def test_a_surveyed_line_keeps_its_corners():
    offsets, levels = np.transpose([(-40, 1), (-18.2, 1), (-3.1, 6), (2.9, 6), (21.3, 0), (60, 0)])
    profile = profile_of(GroundLine(TRANSECT, offsets, levels, 18, (-40, 60)), from_rasters=False)
    assert list(offsets_of(profile).values()) == pytest.approx(offsets[1:-1])


@pytest.mark.parametrize(
    ("ground", "quality", "kept"),
    [
        (ground_line(holes=[(-500, 500)]), "no_terrain", set()),
        (ground_line(holes=[(-25, 25)]), "no_terrain", set()),
        (ground_line([(0, 9), (1, 9)], noise=0.03), "no_dike", set()),
        (ground_line(holes=[(-8, 8)]), "incomplete", set()),
        (ground_line(resolution=5), "too_coarse", {"crest_level"}),
        (ground_line(holes=[(40, 60)], fault="Damaged."), "incomplete", {"crest_level"}),
        (ground_line(DIKE[:2]), "high_ground_behind", {"crest_level", "outer_slope"}),
        (ground_line(DIKE[2:]), "high_foreland", {"crest_level", "inner_slope", "exit_level"}),
        (ground_line(holes=[(12, 500)]), "incomplete", {"crest_level", "outer_slope"}),
    ],
)
def test_what_cannot_be_trusted_is_left_out(ground, quality, kept):
    profile = profile_of(ground)
    assert profile.quality == quality
    assert profile.reason
    assert {"crest_level", "outer_slope", "inner_slope", "exit_level"} & {*profile.geometry} == kept


def test_crossing_transects_count_only_within_the_dike():
    assert profile_of(ground_line(crosses_neighbour_at=15)).quality == "transects_cross"
    assert profile_of(ground_line(crosses_neighbour_at=90)).quality == "good"


@pytest.mark.parametrize("cell", [0.5, 1, 2])
@pytest.mark.parametrize("phase", [0.2, 0.5, 0.9])
def test_cells_do_not_widen_the_dike_or_flatten_its_slopes(cell, phase):
    centres = (np.arange(-200, 200) + phase) * cell
    cells = list(zip(centres, levels_of(DIKE, centres), strict=True))
    profile = profile_of(ground_line(cells, resolution=cell))
    found = offsets_of(profile)
    assert found == pytest.approx(CORNERS, abs=0.3 * cell)
    assert found["inner_toe"] - found["outer_toe"] <= 21 + 18 + 0.02
    assert profile.geometry["inner_slope"] == pytest.approx(3, abs=0.03)


@pytest.mark.parametrize(("width", "height"), [(1.5, 1.2), (2, 0.6), (1, 2)])
def test_a_wall_or_hedge_on_the_crest_is_no_crest(width, height):
    ground = ground_line()
    ground.levels[abs(ground.offsets) <= width / 2] += height
    profile = profile_of(ground)
    assert (profile.quality, offsets_of(profile)) == ("structure", CORNERS)
    assert profile.geometry["crest_level"] == 6


def test_a_low_bank_of_earth_on_the_crest_counts():
    corners = [*DIKE[:2], (-1, 7), (0.5, 7), (2.5, 6), *DIKE[2:]]
    assert profile_of(ground_line(corners)).geometry["crest_level"] == 7


def test_the_bank_of_a_pond_is_no_berm():
    pond = [(27, 0), (33, -2.5), (73, -2.5), (79, 0)]
    assert offsets_of(profile_of(ground_line(DIKE + pond)))["inner_toe"] == 21
