import pytest
from pyproj import CRS, Transformer

from reach_assess.terrain.line.coordinates import metric_crs


@pytest.mark.parametrize(
    ("candidates", "expected"),
    [
        ([28992, 25831], 28992),
        ([7415], 28992),
        ([4326, 28992], 28992),
        ([3857, 28992], 28992),
        ([4326], 32631),
        ([3857], 32631),
    ],
)
def test_the_first_crs_that_is_true_to_scale_is_chosen(candidates, expected):
    assert metric_crs(map(CRS.from_epsg, candidates), 5.4, 52.1).to_epsg() == expected


def test_a_crs_in_feet_becomes_the_same_projection_in_metres():
    louisiana = CRS.from_epsg(3452)
    metric = metric_crs([louisiana], -90.1, 30.0)
    moved = Transformer.from_crs(louisiana, metric, always_xy=True).transform(3_670_000, 540_000)
    assert moved == pytest.approx((3_670_000 * 1200 / 3937, 540_000 * 1200 / 3937), abs=0.001)
