import numpy as np
import pytest
from scipy import stats

from reach_assess.loads.local_levels import Barrier, Drivers, ModelRuns, local_levels
from reach_assess.loads.wind import WindRose
from reach_assess.reliability.distributions import Gumbel

COUNT = 400_000
SEA, RIVER = Gumbel(2.3, 0.3), Gumbel(6000, 1300)
LEVELS, DISCHARGES, SPEEDS = (
    np.array([1.0, 3, 6]),
    np.array([2e3, 9e3, 2e4]),
    np.array([0.0, 20, 50]),
)
NONE = np.zeros(1)
ONCE_A_YEAR, SET_UP = np.array([15.0, 12, 16, 20]), np.array([0.04, 0.05, -0.02, 0.025])
PERIODS = np.array([1.0, 100])
ROSE = WindRose(
    np.arange(0.0, 360, 90), (PERIODS,) * 4, tuple(u + 2 * np.log(PERIODS) for u in ONCE_A_YEAR)
)


def runs(level, discharges=NONE, speeds=NONE, sectors=1):
    grid = np.meshgrid(discharges, np.arange(sectors), speeds, LEVELS, indexing="ij")
    return ModelRuns(level(*grid), LEVELS, discharges, speeds)


def assert_agrees(distribution, simulated):
    for probability in (0.5, 0.1, 0.02, 0.005):
        level = np.quantile(simulated, 1 - probability)
        assert distribution.exceedance(level) == pytest.approx(probability, rel=0.06)


def test_a_stage_table_carries_each_discharge_to_its_level_also_beyond_the_table():
    table = ModelRuns(np.array([9.0, 13, 15.2]).reshape(1, 1, 1, 3), DISCHARGES, NONE, NONE)
    found = local_levels(table, Drivers(RIVER))
    expected = stats.gumbel_r(6000, 1300).sf([5500, 14500, 31000])
    assert found.exceedance([11, 14.1, 17.4]) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("correlation", [0.0, 0.7, 1.0])
def test_a_lake_with_set_up_from_each_direction(correlation):
    table = runs(lambda q, r, u, h: h + SET_UP[r] * u, speeds=SPEEDS, sectors=4)
    found = local_levels(table, Drivers(SEA, wind=ROSE, wind_correlation=correlation))
    random = np.random.default_rng(1)
    set_up = np.sort((SET_UP * random.gumbel(ONCE_A_YEAR, 2, (COUNT, 4))).max(axis=1))
    score, own = random.standard_normal((2, COUNT))
    rank = np.argsort(np.argsort(correlation * score + np.sqrt(1 - correlation**2) * own))
    assert_agrees(found, SEA.from_standard_normal(score) + set_up[rank])


@pytest.mark.parametrize("forecast_sd", [0.0, 0.2])
def test_a_tidal_river_behind_a_barrier_that_may_fail(forecast_sd):
    def opened(q, r, u, h):
        return 0.9 * h + q / 2e4

    def closed(q, r, u, h):
        return 0.1 * h + 1.2 + q / 1e4

    drivers = Drivers(SEA, RIVER, barrier=Barrier(2.8, 0.1, forecast_sd))
    found = local_levels(runs(opened, DISCHARGES), drivers, runs(closed, DISCHARGES))
    random = np.random.default_rng(2)
    sea, river = random.gumbel(2.3, 0.3, COUNT), random.gumbel(6000, 1300, COUNT)
    closes_at = 2.8 + forecast_sd * random.standard_normal(COUNT)
    placed = (sea > closes_at) & (random.random(COUNT) > 0.1)
    behind = np.maximum(closed(river, 0, 0, sea), opened(river, 0, 0, closes_at))
    assert_agrees(found, np.where(placed, behind, opened(river, 0, 0, sea)))


def test_far_above_the_closing_level_only_failures_to_close_count():
    drivers = Drivers(SEA, barrier=Barrier(3.0, 0.01))
    found = local_levels(runs(lambda q, r, u, h: h), drivers, runs(lambda q, r, u, h: 0 * h + 1))
    levels = np.array([2.9, 2.98, 3.02, 4, 5.5])
    expected = stats.gumbel_r(2.3, 0.3).sf(levels) * np.where(levels > 3, 0.01, 1)
    assert found.exceedance(levels) == pytest.approx(expected, rel=0.01)
