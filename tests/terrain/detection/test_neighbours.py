import pytest

from reach_assess.terrain.detection.user_geometry import Mark
from reach_assess.terrain.model import PointKind
from tests.terrain.detection.made_profiles import DIKE, ground_line, offsets_of, profile_of

PLAIN = ground_line()
BOTH_HANDS = ([PLAIN, PLAIN], [PLAIN, PLAIN])
RAMP = ground_line([*DIKE[:3], (75, 0)])


@pytest.mark.parametrize(
    "ground",
    [
        pytest.param(RAMP, id="ramp"),
        pytest.param(ground_line(DIKE[2:]), id="bridge"),
        pytest.param(ground_line(DIKE[:2]), id="road embankment"),
        pytest.param(ground_line(holes=[(-8, 8)]), id="house on the crest"),
    ],
)
def test_what_hides_the_dike_is_seen_through(ground):
    profile = profile_of(ground, neighbours=BOTH_HANDS)
    assert profile.quality == "structure"
    for name in ("crest_level", "dike_height", "outer_height"):
        assert profile.geometry[name] == profile_of(PLAIN).geometry[name]
    found = offsets_of(profile)
    assert (found["outer_toe"], found["inner_toe"]) == (-18, 21)


def test_a_low_crest_is_never_raised():
    low = ground_line([(-18, 1), (-6, 5), (6, 5), (21, 0)])
    assert profile_of(low, neighbours=BOTH_HANDS).geometry["crest_level"] == 5


def test_a_breach_keeps_its_level():
    profile = profile_of(ground_line([(0, 1), (1, 1)]), neighbours=BOTH_HANDS)
    assert (profile.quality, profile.geometry) == ("no_dike", {"crest_level": 1})


def test_a_hole_from_toe_to_toe_is_not_covered_up():
    assert profile_of(ground_line(holes=[(-17, 19)]), neighbours=BOTH_HANDS).geometry == {}


def test_a_hidden_crest_needs_a_neighbour_on_either_hand():
    assert profile_of(ground_line(holes=[(-8, 8)]), neighbours=([PLAIN], [])).geometry == {}


@pytest.mark.parametrize("toe", [(12, 0), (30, -3)], ids=["narrower", "down to a pond"])
def test_a_weaker_side_is_left_as_it_is(toe):
    profile = profile_of(ground_line([*DIKE[:3], toe]), neighbours=BOTH_HANDS)
    assert (profile.quality, offsets_of(profile)["inner_toe"]) == ("good", toe[0])


def test_a_given_toe_wins_over_the_neighbours():
    profile = profile_of(RAMP, [Mark(PointKind.INNER_TOE, 75)], BOTH_HANDS)
    assert offsets_of(profile)["inner_toe"] == 75


def test_a_slope_that_is_seen_nearly_to_its_toe_keeps_its_own_crest():
    wide = ground_line([*DIKE[:2], (13, 6), (31, 0)], holes=[(29, 200)])
    profile = profile_of(wide, neighbours=([ground_line()], []))
    assert (offsets_of(profile)["inner_crest"], offsets_of(profile)["inner_toe"]) == (13, 29)
    assert (profile.quality, profile.geometry["dike_height"]) == ("structure", 6)
