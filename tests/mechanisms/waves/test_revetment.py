import numpy as np
import pytest
from pydantic import ValidationError

from reach_assess.loads.waves import bretschneider
from reach_assess.mechanisms.damage import damaged
from reach_assess.mechanisms.waves.revetment import Revetment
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

SAND = {"storm_duration": 10, "core_resistance": 0, "clay_thickness": 0, "clay_resistance": 0}
GRASS = {"root_depth": 0.1, "grass_resistance": 5e5}
STONE = {"stone_thickness": 0.25, "stone_relative_density": 1.3, "stone_clay_coefficient": 4}
FILTER = STONE | {
    "stone_filter_coefficient": 12, "stone_stability_coefficient": 6, "stone_friction_factor": 1.2,
    "stone_leakage_length": 1.0, "filter_erosion_coefficient": 0.5,
}  # fmt: skip
ASPHALT = {
    "asphalt_thickness": 0.25, "asphalt_relative_density": 1.2, "asphalt_slope_factor": 1.2,
    "asphalt_uplift_reduction": 0, "asphalt_foot_level": 0.5, "groundwater_base_level": 0,
    "groundwater_response": 0.5, "asphalt_critical_wave_height": 2.2,
}  # fmt: skip
RUBBLE = ASPHALT | {
    "rubble_diameter": 0.25, "rubble_relative_density": 1.6, "rubble_grouting_factor": 2,
    "rubble_stability_factor": 2.25, "rubble_breaker_exponent": 0.5,
}  # fmt: skip
LENGTH = 9.81 * 5**2 / (2 * np.pi)
"""Of waves with a period of 5 s."""
WEIGHT = 0.25 * 1.3


def means(covers, **values):
    given = DIKE | SAND | {"wave_period": 5, "breaker_index": 100} | values
    return make_case(Revetment(covers=covers), **given).at_means()


def level(covers, **values):
    return Revetment(covers=covers).critical_level(means(covers, **values)).item()


@pytest.mark.parametrize(
    ("cover", "values", "height"),
    [
        ("grass", GRASS, np.sqrt(0.1 * 5e5 / 36000)),
        ("stone_on_clay", STONE, 4 * WEIGHT),
        ("stone_on_filter", FILTER, (6 * WEIGHT) ** 1.5 * 3 / np.sqrt(LENGTH)),
        (
            "stone_on_filter",
            FILTER | {"stone_filter_coefficient": 7, "stone_stability_coefficient": 9},
            (7 * (1.2 * WEIGHT) ** (5 / 3) * 3 ** (2 / 3) / LENGTH ** (1 / 3)) ** 1.5,
        ),
        (
            "stone_on_filter",
            FILTER | {"filter_erosion_coefficient": 4},
            (4 * np.log(57e3 * 5 / 36000)) ** 2 / LENGTH,
        ),
        ("asphalt", ASPHALT, 2.2),
        (
            "grouted_rubble",
            RUBBLE,
            (0.25 * 1.6 * 2 * 2.25 * 3 / np.sqrt(10) * np.sqrt(3) / LENGTH**0.25) ** (4 / 3),
        ),
    ],
)
def test_each_cover_fails_at_the_wave_height_that_its_equation_gives(cover, values, height):
    assert level([cover], **values, wave_height=0.998 * height) == np.inf
    assert level([cover], **values, wave_height=1.002 * height) < 0.1


def test_asphalt_lifts_when_the_groundwater_stands_high_enough():
    head = 0.25 * 1.2 / (0.21 * 1.2 * 0.9)
    lifts = level(["asphalt"], **ASPHALT | {"asphalt_uplift_reduction": 0.9}, wave_height=0.5)
    assert lifts == pytest.approx(2 * (head + 0.5), abs=3e-3)


def test_clay_and_core_hold_until_the_dike_is_narrow_enough():
    soil = {"clay_thickness": 0.5, "clay_resistance": 3e4, "core_resistance": 2e4}
    clay = 0.5 * np.sqrt(10)
    core = (36000 * 2**2 - 0.1 * 5e5 - 0.4 * clay * 3e4) / (0.4 * 2e4)
    expected = 5 - (core + clay - 4) / 3
    assert level(["grass"], **GRASS, **soil, wave_height=2) == pytest.approx(expected, abs=3e-3)


def test_a_drowned_zone_has_failed_on_the_way_up():
    covers = ["stone_on_clay", "grass"]
    values = STONE | GRASS | {"grass_resistance": 5e6, "stone_on_clay_top": 2.0}
    draw = means(covers, **values, wave_height=1.5, breaker_index=0.6)
    levels = Revetment(covers=covers).mode_levels(draw)
    assert levels["stone_on_clay"].item() == pytest.approx(4 * WEIGHT / 0.6, abs=3e-3)
    assert levels["grass"].item() == np.inf
    assert Revetment(covers=covers).limit_state(draw, np.array(4.9)) < 0


def test_waves_reach_a_zone_above_the_still_water_and_not_one_that_is_absent():
    covers, values = ["stone_on_clay", "grass"], STONE | GRASS | {"wave_height": 1.25}
    assert level(covers, **values, stone_on_clay_top=3) == pytest.approx(3 - 0.625, abs=3e-3)
    assert level(covers, **values, stone_on_clay_top=9) == np.inf
    thin = values | {"stone_thickness": 0.05, "grass_resistance": 5e6}
    assert level(covers, **thin, stone_on_clay_top=-9) == np.inf


@pytest.mark.parametrize(("length", "holds"), [(19.9, True), (20.0, False)])
def test_a_slide_that_reaches_the_toe_removes_the_revetment(length, holds):
    slide = {"foreland_width": 20, "retrogression_length": length}
    draw = damaged(means(["stone_on_clay"], **STONE, **slide, wave_height=0.5))
    assert np.isinf(Revetment(covers=["stone_on_clay"]).critical_level(draw).item()) == holds


@pytest.mark.parametrize("share", [1.0, 0.05])
def test_probability_agrees_with_years_simulated_storm_by_storm(share):
    soil = {"clay_thickness": 0.4, "clay_resistance": Lognormal(12e3, 4e3), "core_resistance": 2e3}
    covers = STONE | GRASS | {"stone_thickness": Lognormal(0.2, 0.03), "stone_on_clay_top": 3.0}
    covers["grass_resistance"] = Lognormal(3.3e5, 1e5)
    mechanism = Revetment(covers=["stone_on_clay", "grass"])
    case = make_case(mechanism, windy_site(share=share), **soil, **covers, storm_duration=10)
    random, count = np.random.default_rng(5), 100_000
    values = sample(case, count, random)
    peak = np.minimum(random.gumbel(WATER.location, WATER.scale, count), 5)
    clay = 0.4 * np.sqrt(10)

    def breaches(water, speed, fetch, angle):
        free = bretschneider(speed, np.array(fetch), water - BED)[0] * values["wave_height_factor"]
        height = np.minimum(free, 0.6 * water) * np.clip((110 - angle) / 30, 0, 1)

        def body(at):
            return 0.4 * (clay * values["clay_resistance"] + (4 + 3 * (5 - at) - clay) * 2e3)

        load = 36000 * height**2
        stone = (height > 4 * 1.3 * values["stone_thickness"]) & (body(np.minimum(water, 3)) < load)
        grass = 0.1 * values["grass_resistance"] + body(water) < load
        return stone | (grass & (water + 0.5 * height > 3))

    periods = [(share, peak), (1 - share, np.minimum(peak, WATER.quantile(0.5)))]
    failed = np.any(
        [breaches(h, *s) for years, h in periods if years for s in storms(count, years, random)], 0
    )
    assert failed.sum() > 2000
    assert probability(case) == pytest.approx(failed.mean(), rel=0.05)


def test_details_name_the_weakest_cover_and_its_time():
    covers = ["stone_on_clay", "grass"]
    draw = means(covers, **STONE, **GRASS, stone_on_clay_top=1, wave_height=1.25)
    details = Revetment(covers=covers).details(draw, 3.0, 1e-4)
    assert details["weakest_cover"] == "grass"
    assert details["erosion_hours"] == pytest.approx(5e4 / 1.25**2 / 3600)


@pytest.mark.parametrize("covers", [[], ["grass", "grass"], ["gravel"]])
def test_covers_must_be_known_and_distinct(covers):
    with pytest.raises(ValidationError):
        Revetment(covers=covers)
