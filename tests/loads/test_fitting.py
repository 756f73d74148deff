import numpy as np
import pytest
from scipy import stats

from reach_assess.loads.fitting import Bins, Maxima, contradiction, misfit

EDGES = np.array([2.50, 2.67, 2.96, 3.15, 3.30, 3.34, 3.46, 3.52, 3.57, 3.62, 3.69, 3.84])
SHARES = np.array([125, 429, 200, 100, 50, 40, 20, 13, 10, 7, 4]) / 1000
RECORD = Maxima(np.random.default_rng(2).gumbel(12, 0.4, 80))


def test_table_3_of_li_2018():
    fitted = Bins(EDGES[:-1], EDGES[1:], SHARES).fit("normal")
    assert fitted.moments() == pytest.approx((2.965, 0.272), abs=6e-4)


def test_maximum_likelihood_agrees_with_scipy():
    gumbel = RECORD.fit("gumbel")
    assert (gumbel.location, gumbel.scale) == pytest.approx(stats.gumbel_r.fit(RECORD.values))
    assert RECORD.fit("normal").moments() == pytest.approx(stats.norm.fit(RECORD.values))
    lognormal = stats.lognorm(*stats.lognorm.fit(RECORD.values, floc=0))
    assert RECORD.fit("lognormal").moments() == pytest.approx((lognormal.mean(), lognormal.std()))


def test_the_right_family_misfits_least():
    record = Maxima(np.random.default_rng(2).gumbel(12, 0.4, 2000))
    assert misfit(record, record.fit("gumbel")) < 0.3 * misfit(record, record.fit("normal"))


def test_the_interval_has_the_width_of_the_asymptotic_error():
    low, high = RECORD.interval("gumbel", np.array([1e-4]))
    reduced = np.log(1e4)
    variance = (1.1087 + 0.5140 * reduced + 0.6079 * reduced**2) / 80
    expected = 2 * 1.645 * RECORD.fit("gumbel").scale * np.sqrt(variance)
    assert (high - low).item() == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("years", [12, 100])
def test_a_record_seldom_contradicts_the_family_that_it_was_drawn_from(years):
    records = map(Maxima, np.random.default_rng(0).gumbel(4, 0.3, (500, years)))
    assert sum(contradiction(r, r.fit("gumbel")) is not None for r in records) <= 1
