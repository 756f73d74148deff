from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.terrain.line.chaining import chain, join

ALONG = np.arange(0, 1001, 10.0)
WINDING = ALONG + 60j * np.sin(ALONG / 80)


def joined(parts):
    return [join(parts, run) for run in chain(parts)]


@given(st.sets(st.integers(1, 39), min_size=1, max_size=12), st.randoms())
def test_parts_in_any_order_and_direction_give_the_line_back(cuts, random):
    ends = [0, *sorted(cuts), 100]
    *short, main = [WINDING[a : b + 1] for a, b in pairwise(ends)]
    parts = [part[:: random.choice([1, -1])] for part in short] + [main]
    random.shuffle(parts)
    (line,) = joined(parts)
    np.testing.assert_array_equal(line, WINDING)


def test_the_longest_part_sets_the_direction_even_when_outnumbered():
    (line,) = joined([np.array([0, 30.0]), np.array([70, 30.0]), np.array([70, 100.0])])
    assert line.tolist() == [100, 70, 30, 0]


def test_parts_with_gaps_are_ordered_but_not_joined():
    parts = [np.array([900, 800.0]), np.array([200, 700.0]), np.array([0, 100.0])]
    assert [line.tolist() for line in joined(parts)] == [[0, 100], [200, 700], [800, 900]]


@pytest.mark.parametrize("miss", [0.4, -0.4, 0.4j])
def test_ends_that_nearly_meet_are_joined_without_a_zigzag(miss):
    (line,) = joined([np.array([0, 100 + 0j]), np.array([100 + miss, 150])])
    assert line.tolist() == [0, 100, 150]


def test_a_ring_in_parts_closes_and_starts_with_the_first_part():
    parts = [np.array([0, 100, 100 + 100j]), np.array([0, 100j]), np.array([100 + 100j, 100j])]
    (ring,) = joined(parts)
    assert ring.tolist() == [0, 100, 100 + 100j, 100j, 0]


def test_thousands_of_segments_chain():
    line = np.arange(5001) * (3 + 1j)
    parts = [line[start : start + 2] for start in np.random.default_rng(1).permutation(5000)]
    np.testing.assert_array_equal(joined(parts)[0], line)
