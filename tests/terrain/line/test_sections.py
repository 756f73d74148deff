import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from reach_assess.terrain.line.alignment import Alignment, Stretch
from reach_assess.terrain.line.sections import equal_spans, make_sections, spaced_transects


def cut(vertices, water_on_left=True, length=100, spacing=10):
    alignment = Alignment((Stretch(np.array(vertices, dtype=complex), 0, water_on_left),))
    sections = make_sections("a", alignment, equal_spans(alignment, 0, alignment.length, length))
    return sections, [t for s in sections for t in spaced_transects(alignment, s, spacing)]


def placed(transects):
    return np.array([(t.x, t.y, t.landward_x, t.landward_y) for t in transects])


@given(st.floats(0.5, 3000), st.floats(20, 500))
def test_sections_cover_the_line_and_leave_no_sliver(length, aim):
    sections, _ = cut([0, length], length=aim, spacing=200)
    assert sum(section.line.length for section in sections) == pytest.approx(length)
    assert all(min(length, 0.75 * aim) <= section.length < 1.51 * aim for section in sections)


def test_land_is_on_the_side_away_from_the_water():
    assert placed(cut([0, 20])[1]).tolist() == [[5, 0, 0, -1], [15, 0, 0, -1]]
    assert placed(cut([0, 20], water_on_left=False)[1])[:, 3].tolist() == [1, 1]


@given(st.lists(st.tuples(st.floats(1, 90), st.floats(-1.4, 1.4)), min_size=1, max_size=9))
def test_a_reversed_line_gets_the_same_profiles(steps):
    line = np.cumsum([0, *(size * np.exp(1j * angle) for size, angle in steps)])
    forward, backward = cut(line)[1], cut(line[::-1], water_on_left=False)[1]
    assume(len(forward) > 1)
    np.testing.assert_allclose(placed(forward), placed(backward)[::-1], atol=1e-6)


@pytest.mark.parametrize("length", [150, 250, 105])
def test_rounding_noise_does_not_change_the_counts(length):
    counts = {tuple(map(len, cut([0, length + noise]))) for noise in (-0.002, 0, 0.002)}
    assert len(counts) == 1


def test_profiles_of_a_ring_are_radial_and_cross_in_its_centre():
    ring = 50 * np.exp(2j * np.pi * np.arange(721) / 720)
    ring[-1] = ring[0]
    for transect in cut(ring, water_on_left=False, spacing=3)[1]:
        assert transect.position(50) == pytest.approx((0, 0), abs=0.01)
        assert transect.crosses_neighbour_at == pytest.approx(50, abs=0.05)


def test_profiles_of_a_straight_line_do_not_cross():
    assert {t.crosses_neighbour_at for t in cut([0, 300 + 400j])[1]} == {None}


@pytest.mark.parametrize("width", [0, 4])
def test_every_profile_of_a_hairpin_has_a_direction(width):
    line = [0, 45, 0] if width == 0 else [0, 45, 45 + 4j, 4j]
    directions = placed(cut(line)[1])[:, 2:]
    np.testing.assert_allclose(np.hypot(*directions.T), 1)
    assert directions[[0, -1], 1].tolist() == [-1, 1]


def test_no_section_or_profile_lies_in_a_gap():
    first, second = np.array([0, 130 + 0j]), np.array([500, 520 + 0j])
    alignment = Alignment((Stretch(first, 0, True), Stretch(second, 130, True)))
    sections = make_sections("a", alignment, equal_spans(alignment, 0, 150, 100))
    assert [(s.start_m, s.end_m) for s in sections] == [(0, 130), (130, 150)]
    assert [t.x for t in spaced_transects(alignment, sections[1], 10)] == [505, 515]
