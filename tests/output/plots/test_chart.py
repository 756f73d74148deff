import numpy as np

from reach_assess.output.language import Language
from reach_assess.output.plots.chart import Chart, Series


def chart(*series, **settings):
    return Chart("", "", "", series, Language(), **settings)


def test_a_hole_breaks_the_line():
    series = Series("", [0, 1, 2, 3, 4], [0, 1, None, 1, 0], "")
    assert chart(series).path(series).count("M") == 2


def test_a_value_lies_on_its_tick():
    axis = chart(Series("", [0, 1], [1e-6, 1e-2], ""), logarithmic=True).y_axis
    ticks = {text: at for at, text in axis.ticks}
    assert ticks["1/1,000,000"] == axis.first_pixel
    assert ticks["1/10,000"] == round((axis.first_pixel + axis.last_pixel) / 2)


def test_the_target_stays_in_view_and_zero_lies_on_the_axis():
    target = Series("", [0, 1], [1e-13, 1e-13], "", style="dashes")
    values = Series("", [0, 1], [0.0, 0.9], "")
    drawn = chart(target, values, logarithmic=True)
    assert drawn.y_axis.low < np.log10(1e-13)
    assert drawn.path(values).split()[1] == f"{drawn.y_axis.first_pixel:.1f}"
