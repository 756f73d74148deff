import math

import pytest
import shapely

from reach_assess.design.footprints import footprint_rows
from reach_assess.project.settings.design import DesignSettings, Measures
from tests.design.designed import trajectory_of
from tests.projects import Y0, write_project, write_terrain

PRICES = {"earth": 10, "land": 100, "start": 0, "cut_off_wall": 200, "foreland_cover": 3}


@pytest.fixture(scope="module", params=["given", "measured"])
def bill(request, tmp_path_factory):
    """100 m of a dike 6 m high and 6 m wide, at 1:3 outside and 1:2.5 inside."""
    folder = tmp_path_factory.mktemp("bill")
    tables = {"design": {"prices": PRICES}, "parameters": {"foreland_width": 60}}
    if request.param == "measured":
        tables["terrain"] = {"rasters": [write_terrain(folder / "land.tif", -10, 110)]}
    file = write_project(folder, mechanisms=["overflow"], **tables)
    return trajectory_of(file).sections[0].bill


@pytest.mark.parametrize(
    ("measures", "area", "width"),
    [
        (Measures(crest_level=8), 7 * (6 + 2.75 * 7) - 6 * (6 + 2.75 * 6), 5.5),
        (Measures(inner_slope=4), 6 * 9 / 2, 9),
        (Measures(outer_slope=5), 6 * 12 / 2, 12),
        (Measures(berm_width=20), 20 * 1.5, 20),
        (Measures(crest_level=6.5, inner_slope=2), 0, 0),
    ],
)
def test_earth_and_land_are_those_of_the_drawing(bill, measures, area, width):
    cost, volume, land = bill.totals(measures)
    # A raster puts the crest's edges up to half a cell off, and a slope turns about those.
    tolerance = 0.02 if bill.profiles[0].site.offsets is None else 0.12
    assert volume == pytest.approx(100 * area, rel=tolerance)
    assert land == pytest.approx(100 * width, rel=tolerance)
    assert cost == pytest.approx(10 * volume + 100 * land)


def test_a_wall_passes_the_cover_and_a_foreland_cover_stops_at_the_channel(bill):
    assert bill.cost(Measures(cut_off_depth=5)) == pytest.approx(100 * (4.5 + 5) * 200)
    assert bill.cost(Measures(foreland_cover=50)) == pytest.approx(100 * (60 - 40) * 3)
    assert bill.cost(Measures(outer_slope=20)) == math.inf


def test_a_berm_lies_behind_the_toe_on_the_map(bill):
    (row,) = footprint_rows(bill, Measures(berm_width=20))
    _, south, _, north = shapely.bounds(row["geometry"])
    # The berm's top meets the slope 1.5 × 2.5 m before the old toe, which lies at 18 m.
    assert (Y0 - north, Y0 - south) == pytest.approx((18 - 3.75, 38), abs=0.6)
    assert row["geometry"].area == pytest.approx(100 * 23.75, rel=0.04)


@pytest.mark.parametrize(("interest", "life"), [(0.02, 50), (0.0, 30), (0.04, "unlimited")])
def test_the_present_value_is_the_sum_over_the_years(interest, life):
    years = range(1, 1 + (2000 if life == "unlimited" else life))
    settings = DesignSettings(interest=interest, service_life=life)
    assert settings.present_value_factor == pytest.approx(sum((1 + interest) ** -n for n in years))
