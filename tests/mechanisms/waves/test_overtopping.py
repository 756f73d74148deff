import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.assessment.profile.case import CaseBatch
from reach_assess.loads.waves import bretschneider
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.mechanisms.waves.attack import Exposure, WaveAttack
from reach_assess.mechanisms.waves.discharge import influences, taw
from reach_assess.mechanisms.waves.outer_face import OuterFace
from reach_assess.mechanisms.waves.overtopping import Overtopping
from reach_assess.reliability.distributions import Lognormal
from tests.mechanisms.waves.wave_cases import (
    BED,
    DIKE,
    WATER,
    make_case,
    probability,
    sample,
    storms,
    windy_site,
)

WAVES = {"wave_height": 1.0, "wave_period": 4.0, "critical_discharge": 1e-3}


def level(mechanism=None, site=None, **values):
    mechanism = mechanism or Overtopping()
    return mechanism.critical_level(make_case(mechanism, site, **values).at_means()).item()


def overtops(values, water, speed, fetch, angle):
    """TAW 2002 on a plain 1:3 slope, written out from the manual."""
    height, period = bretschneider(speed, np.array(fetch), water - BED)
    fade = np.clip((110 - angle) / 30, 0, 1)
    height = np.minimum(height * values["wave_height_factor"], 0.6 * water) * fade + 1e-9
    period = period * values["wave_period_factor"] / 1.1 * np.sqrt(fade) + 1e-4
    breaker = np.sqrt(9.81 * period**2 / (2 * np.pi * height)) / 3
    freeboard = np.maximum(values["crest_level"] - water, 0)
    relative = freeboard / height / (1 - 0.0033 * min(angle, 80))
    breaking = 0.067 * np.sqrt(3) * breaker * np.exp(-values["taw_breaking"] * relative / breaker)
    surging = 0.2 * np.exp(-values["taw_non_breaking"] * relative)
    overflow = 0.6 * np.sqrt(9.81 * np.maximum(water - values["crest_level"], 0) ** 3)
    waves = np.sqrt(9.81 * height**3) * np.minimum(breaking, surging)
    return waves + overflow > values["critical_discharge"]


@pytest.mark.parametrize(("share", "crest"), [(1.0, 4.6), (0.03, 4.3)])
def test_probability_agrees_with_years_simulated_storm_by_storm(share, crest):
    case = make_case(
        Overtopping(),
        windy_site(share=share),
        crest_level=crest,
        outer_height=crest,
        critical_discharge=Lognormal(0.01, 0.015),
    )
    random, count = np.random.default_rng(3), 100_000
    values = sample(case, count, random)
    peak = random.gumbel(WATER.location, WATER.scale, count)
    periods = [(share, peak), (1 - share, np.minimum(peak, WATER.quantile(0.5)))]
    failed = np.any(
        [
            overtops(values, water, *storm)
            for years, water in periods
            if years
            for storm in storms(count, years, random)
        ],
        axis=0,
    )
    assert failed.sum() > 2000
    assert probability(case) == pytest.approx(failed.mean(), rel=0.05)


def test_correlation_with_the_wind_agrees_with_plain_monte_carlo():
    values = {"crest_level": 4.7, "outer_height": 4.7, "critical_discharge": 0.01}
    case = make_case(Overtopping(), windy_site(correlation=0.8), **values)
    random, count = np.random.default_rng(4), 100_000
    water_score, own = random.standard_normal((2, count))
    # A year's storms, put in the order of a score that is correlated with the water level.
    speeds, fetches, angles = zip(*storms(count, 1.0, random), strict=True)
    effects = [
        bretschneider(speed, np.array(fetch), np.array(5.0))[0]
        * (1 - 0.0033 * angle)
        * (angle < 80)
        for speed, fetch, angle in zip(speeds, fetches, angles, strict=True)
    ]
    year = np.argsort(np.max(effects, axis=0))[
        np.argsort(np.argsort(0.8 * water_score + 0.6 * own))
    ]
    drawn, water = sample(case, count, random), WATER.from_standard_normal(water_score)
    each = zip(speeds, fetches, angles, strict=True)
    failed = np.any([overtops(drawn, water, u[year], f, a) for u, f, a in each], axis=0)
    assert failed.sum() > 2000
    assert probability(case) == pytest.approx(failed.mean(), rel=0.06)
    assert probability(case) > 1.3 * probability(make_case(Overtopping(), windy_site(), **values))


def test_calm_water_fails_as_overflow_does():
    calm = WAVES | {"wave_height": 0, "critical_discharge": 0.05}
    assert level(**calm) == pytest.approx(level(Overflow(), critical_discharge=0.05), abs=1e-3)


@given(st.floats(0, 3), st.floats(0, 180), st.floats(0, 0.3), st.sampled_from([None, "closed"]))
def test_it_never_holds_where_overflow_fails(height, angle, discharge, sod):
    values = WAVES | {"wave_height": height, "wave_angle": angle, "critical_discharge": discharge}
    with_waves = level(Overtopping(sod=sod), critical_discharge_factor=2, **values)
    assert with_waves <= level(Overflow(), critical_discharge=discharge)


@pytest.mark.parametrize(
    ("sod", "height", "mean", "sd"),
    [("closed", 0.9, 225, 250), ("closed", 1.5, 100, 120), ("open", 2.5, 40, 50)],
)
def test_a_sod_class_gives_the_critical_discharge_of_its_wave_height(sod, height, mean, sd):
    waves = {"wave_height": height, "wave_period": 5, "crest_level": 12, "outer_height": 12}
    median = 1e-3 * mean / np.sqrt(1 + (sd / mean) ** 2)
    expected = level(critical_discharge=median, **waves)
    assert level(Overtopping(sod=sod), **waves) == pytest.approx(expected, abs=3e-3)


def test_the_factors_of_eq_17_scale_the_critical_discharge():
    factors = {"critical_discharge_factor": 3, "discharge_factor": 1.5}
    scaled = level(**WAVES, **factors, overtopping_time_share=0.1)
    assert scaled == pytest.approx(level(**WAVES | {"critical_discharge": 2e-4}), abs=3e-3)


def test_the_lowest_failing_level_counts_where_a_higher_one_holds():
    offsets, levels = np.array([0.0, 12, 24, 33]), np.array([0.0, 4, 4, 7])
    site = Site(offsets, levels, waves=Exposure(None, OuterFace.measured(offsets, levels)))
    shape = {"crest_level": 7, "outer_height": 7, "outer_berm_width": 12, "breaker_index": 100}
    waves = {"wave_height": 2, "wave_period": 6, "critical_discharge": 1e-4}
    means = make_case(Overtopping(), site, **shape, **waves).at_means()
    attack, scan = WaveAttack(means, 0.0), np.arange(0, 7, 0.002)
    seen = attack.waves(attack.samples, scan).in_depth(attack.samples, scan)
    rule = taw(seen.height, influences(seen, scan, attack.faces, attack.samples), attack.samples)
    fails = rule.discharge(7 - scan) > 1e-4
    assert np.count_nonzero(np.diff(fails)) == 3
    assert Overtopping().critical_level(means).item() == pytest.approx(scan[fails][0], abs=5e-3)


def test_samples_that_are_not_wanted_leave_the_others_as_they_were():
    batch = CaseBatch([make_case(Overtopping(), windy_site(), critical_discharge=0.01)] * 2)
    u = np.random.default_rng(0).standard_normal((len(batch.first.variables), 2, 50))
    draw = batch.draw(u, np.arange(2))
    whole = Overtopping().critical_level(draw)
    for wanted in (u[0] > 0, u[0] > 9, np.array([[True]])):
        part = Overtopping().critical_level(draw.replace(wanted=wanted))
        assert part == pytest.approx(np.where(wanted, whole, np.inf))


def test_a_slide_lets_higher_waves_reach_the_toe():
    values = DIKE | WAVES | {"wave_height": 3, "wave_period": 6, "foreland_width": 20}

    def after(length):
        means = make_case(Overtopping(), **values, retrogression_length=length).at_means()
        return Overtopping().critical_level(damaged(means)).item()

    assert after(10) == pytest.approx(level(**values))
    assert after(20) > after(20.5) > after(22)


def test_a_profile_without_waves_has_no_answer_and_leaves_the_others_alone():
    sites = (windy_site(), Site(), windy_site())
    batch = CaseBatch([make_case(Overtopping(), s, critical_discharge=0.01) for s in sites])
    failure = batch.failure(np.zeros((len(batch.first.variables), 3, 2)), np.arange(3))
    assert np.isnan(failure[1]).all()
    assert failure[0, 0] == failure[2, 0] > 0


def test_details_give_the_discharge_of_the_median_storm():
    waves = {"wave_height": 2, "wave_period": 1.1 * 5.659, "outer_slope": 4, "breaker_index": 9}
    means = make_case(Overtopping(), critical_discharge=0.01, **waves).at_means()
    details = Overtopping().details(means, 2.0, 1e-4)
    assert details["overtopping_discharge"] == pytest.approx(4.965, rel=1e-3)
    assert set(details) <= {column.name for column in Overtopping.columns}
