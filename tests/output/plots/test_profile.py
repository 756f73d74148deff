import numpy as np
import pytest
from matplotlib.figure import Figure

from reach_assess.output.plots.profile import draw_profile, shoreline
from reach_assess.terrain.model import PointKind


def test_every_kind_of_point_is_drawn_once_over_ground_with_a_gap():
    axes = Figure().subplots()
    points = [(kind.value, float(number), 1.0) for number, kind in enumerate(PointKind)]
    draw_profile(axes, [0, 1, 2, 3], [0, None, 2, 1], points)
    drawn = [x for line in axes.lines if line.get_linestyle() == "None" for x in line.get_xdata()]
    assert sorted(drawn) == [offset for _, offset, _ in points]
    assert "ground" in axes.get_legend_handles_labels()[1]


def test_no_ground_draws_nothing():
    axes = Figure().subplots()
    draw_profile(axes, [0, 1], [None, None])
    assert not axes.lines


@pytest.mark.parametrize(("water_level", "offset"), [(4, -12), (8, -3), (0, -3)])
def test_the_water_ends_on_the_outer_slope_or_else_at_the_crest(water_level, offset):
    offsets, levels = np.array([[-50, -40, -21, -3, 3, 18], [1, np.nan, 1, 7, 7, 1]])
    assert shoreline(offsets, levels, water_level) == pytest.approx(offset)
