from dataclasses import replace

import numpy as np
import pytest

from reach_assess.terrain.model import PointKind, Transect
from reach_assess.terrain.survey.plan import survey
from tests.terrain.detection.made_profiles import (
    DIKE,
    by_name,
    ground_line,
    levels_of,
    profile_of,
    shelved,
    survey_of,
    surveyor_of,
    write_dike,
)

BERM, FORELAND = -2, 1
"""The level of the outer toe under either reading of `shelved`."""


def toe_levels(profile):
    return [each.point(PointKind.OUTER_TOE).level for each in (profile, *profile.alternatives)]


def between(own, other, spacing=50):
    hands = [
        [
            replace(other, transect=Transect("n", at, 0, at, 1, 0))
            for at in sign * np.arange(1, 6) * spacing
        ]
        for sign in (-1, 1)
    ]
    return profile_of(own, neighbours=hands, lend=False)


@pytest.mark.parametrize(
    ("neighbour", "level"), [(ground_line([(-43, BERM), *DIKE[1:]]), BERM), (shelved(40), FORELAND)]
)
def test_neighbours_settle_a_close_call(neighbour, level):
    own = shelved(16)
    assert sorted(toe_levels(profile_of(own))) == [BERM, FORELAND]
    assert toe_levels(between(own, neighbour))[0] == level


def test_neighbours_that_are_as_unsure_settle_nothing():
    assert sorted(toe_levels(between(shelved(16), shelved(16)))) == [BERM, FORELAND]


def test_neighbours_far_away_have_no_say():
    own = shelved(14)
    assert toe_levels(between(own, shelved(40), 400)) == toe_levels(profile_of(own))
    assert toe_levels(between(own, shelved(40)))[0] != toe_levels(profile_of(own))[0]


def test_a_toe_on_a_terrace_above_the_land_keeps_the_lower_one_in_doubt():
    assert toe_levels(profile_of(shelved(28, level=1.5))) == [1.5, -1.5]
    assert toe_levels(profile_of(shelved(45, level=1.5))) == [1.5]


def test_a_real_change_survives():
    narrow = ground_line([(-10, 1), (-3, 6), (3, 6), (10, 0)])
    assert between(narrow, ground_line()).points == profile_of(narrow).points


@pytest.fixture(scope="module")
def wavering(tmp_path_factory):
    """Level ground in front of the dike, whose width wavers around what could be a berm."""

    def change(along, offset, levels):
        widths = np.random.default_rng(3).uniform(12, 20, 30)[(along // 10).astype(int)]
        return levels + levels_of([(-9, -3), (0, 0)], offset + 18 + widths)

    folder = tmp_path_factory.mktemp("wavering")
    write_dike(folder, change)
    return folder


def test_toes_form_a_line(wavering):
    profiles = list(by_name(survey_of(wavering)).values())
    alone = [round(toe_levels(profile_of(each.ground))[0]) for each in profiles]
    flips = np.flatnonzero(np.diff([round(toe_levels(each)[0]) for each in profiles]))
    assert len(flips) <= np.count_nonzero(np.diff(alone)) / 3
    assert all(profiles[n].alternatives or profiles[n + 1].alternatives for n in flips)


@pytest.mark.parametrize("neighbour_search", [0, 40])
def test_chunks_change_no_choice(wavering, neighbour_search):
    def facts(profiles):
        return [(p.reason, p.points, [each.points for each in p.alternatives]) for p in profiles]

    surveyor, _ = surveyor_of(wavering, {"section_length": 20}, neighbour_search=neighbour_search)
    reach = surveyor.layout.reaches[0]
    whole = survey(surveyor.plan(reach, reach.sections, False)).profiles
    for sections in (*([each] for each in reach.sections), reach.sections[::3]):
        for name, own in survey(surveyor.plan(reach, sections, False)).profiles.items():
            assert facts(own) == facts(whole[name])
