import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread, imsave

from reach_assess.output import colours
from reach_assess.output.plots.overview import draw_overview
from reach_assess.problems import InputError


def test_the_verdicts_are_drawn_from_west_to_east(make_result, tmp_path):
    result, png = make_result(info={"title": r"$\nonsense{$ 堤"}), tmp_path / "map.png"
    draw_overview(result.path, png)
    draw_overview(result.path, png)
    pixels = imread(png)[..., :3]
    places = [
        np.median(np.nonzero(np.isclose(pixels, to_rgb(colour), atol=0.003).all(axis=2))[1])
        for colour in (colours.SAFE, colours.UNSAFE, colours.UNKNOWN)
    ]
    assert places[0] < places[1] < places[2]


def test_the_users_own_picture_is_kept(make_result, tmp_path):
    png = tmp_path / "result.png"
    imsave(png, np.eye(2))
    with pytest.raises(InputError, match="from elsewhere"):
        draw_overview(make_result().path, png)
    assert imread(png).shape[:2] == (2, 2)
