import numpy as np
import pytest

from reach_assess.terrain.ground.bathymetry import LandAndBed
from reach_assess.terrain.ground.surface_lines import SurfaceLine, SurfaceLineBed, SurfaceLineGround
from reach_assess.terrain.model import Transect

NAN = np.nan
DIKE = [(-40, 1), (-18, 1), (0, 7), (15, 1), (50, 1)]
CHANNEL = [(-200, -15), (-100, -15), (-50, -2.5)]


def line(points, x=0.0, name="p", landward_y=-1.0):
    offsets = np.arange(points[0][0], points[-1][0] + 0.25, 0.5)
    levels = np.interp(offsets, *np.array(points).T)
    return SurfaceLine("a", Transect(name, x, x, 0, 0, landward_y), offsets, levels)


def merged(land, *beds):
    ground = LandAndBed(
        SurfaceLineGround({"p": line(land)}, ()),
        SurfaceLineBed({bed.transect.profile_id: bed for bed in beds}, ()),
    ).near((-1, -100, 1, 300))
    (result,) = ground.ground_lines([line(land).transect], 300, 100)
    return result, lambda *offsets: np.interp(offsets, result.offsets, result.levels)


def test_the_bed_joins_the_land_and_the_waterline_stays_a_gap():
    result, at = merged(DIKE, line(CHANNEL))
    np.testing.assert_allclose(at(-250, -150, -60, -45, -30, 0), [NAN, -15, -5, NAN, 1, 7])
    assert result.covered == (-200, 50)


def test_the_bed_replaces_returns_from_the_water_surface():
    _, at = merged([(-220, 0), (-41, 0), *DIKE], line(CHANNEL))
    np.testing.assert_allclose(at(-150, -60, -30), [-15, -5, 1])


def test_a_bed_model_that_runs_on_under_the_dike_leaves_it_whole():
    holed = [*DIKE[:2], (-12, 3), (-11, NAN), (-7, NAN), (-6, 5), *DIKE[2:]]
    _, at = merged(holed, line([*CHANNEL, (-40, 0), (50, 0)]))
    np.testing.assert_allclose(at(-150, -13, -9, 0, 30), [-15, 8 / 3, NAN, 7, 1])


@pytest.mark.parametrize(
    ("x", "landward_y", "expected"), [(20, -1, -9), (60, -1, -15), (20, 1, -15)]
)
def test_the_nearest_line_that_faces_the_same_way_gives_the_bed(x, landward_y, expected):
    other = line([(-200, -9), (-50, -9)], x, "other", landward_y)
    assert merged(DIKE, line(CHANNEL, x=-40), other)[1](-150) == expected


def test_a_line_far_along_the_dike_gives_no_bed():
    assert merged(DIKE, line(CHANNEL, x=101))[0].covered == (-40, 50)
