"""The compiled loops, against SciPy and NumPy on random grids."""

import numpy as np
import pytest
from scipy import ndimage

from reach_assess.terrain.ground.filters import closed, highest_around
from reach_assess.terrain.ground.lines import interpolated
from reach_assess.terrain.ground.patches import nearest_known, numbered_patches


@pytest.fixture(params=range(20))
def grid(request):
    random = np.random.default_rng(request.param)
    shape = random.integers(1, 40, 2)
    return random.normal(size=shape), random.random(shape) < random.uniform(0.1, 0.97)


@pytest.mark.parametrize("at_corners", [False, True])
def test_patches_are_those_of_scipy(grid, at_corners):
    _, mask = grid
    expected, _ = ndimage.label(mask, np.ones((3, 3)) if at_corners else None)
    patches, sizes = numbered_patches(mask, at_corners)
    assert (patches == expected).all()
    assert list(sizes[1:]) == list(np.bincount(expected.ravel())[1:])


def test_the_nearest_known_cell_is_that_of_scipy(grid):
    levels, unknown = grid
    unknown[0, 0] = False
    cells, nearest = ndimage.distance_transform_edt(unknown, return_indices=True)
    found, distances = nearest_known(levels, unknown, 2.0)
    assert distances == pytest.approx(2 * np.maximum(cells - 0.5, 0))
    assert (found == levels[tuple(nearest)]).all()


def test_nothing_is_near_where_nothing_is_known():
    found, distances = nearest_known(np.zeros((2, 3)), np.ones((2, 3), dtype=bool), 1.0)
    assert np.isnan(found).all() and np.isposinf(distances).all()


def test_moving_windows_are_those_of_scipy(grid):
    levels, mask = grid
    levels[mask] = -np.inf
    for size in (1, 3, 13, 41):
        highest = ndimage.maximum_filter1d(levels, size, mode="nearest")
        assert (highest_around(levels, size) == highest).all()
        assert (
            closed(levels, size) == ndimage.grey_closing(levels, (1, size), mode="nearest")
        ).all()


def test_interpolation_is_that_of_numpy(grid):
    levels = grid[0][0]
    offsets = np.cumsum(np.abs(levels))
    for offset in (-1.0, *offsets, *(offsets + 0.3)):
        assert interpolated(offset, offsets, levels) == pytest.approx(
            np.interp(offset, offsets, levels)
        )
