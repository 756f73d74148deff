"""The quick kernel against the general one, which stored D-Stability results vouch for."""

import numpy as np
import pytest

from reach_assess.formats.programs.stix import read_stix
from reach_assess.formats.programs.stix_writing import write_stix
from reach_assess.mechanisms.slope_stability.layered.analysis import (
    SearchLimits,
    slip_on,
    weakest_slip,
)
from reach_assess.mechanisms.slope_stability.layered.records import from_json
from reach_assess.mechanisms.slope_stability.layered.strips import strips_of
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability
from reach_assess.mechanisms.slope_stability.strength import undrained_strength
from tests.mechanisms.slope_stability.slopes import ON_CLAY, RIVER_DIKE, draw_of, with_a_ditch

THIN = (("clay", 5), ("sand", -3))
TWO_AQUIFERS = (("clay", 5), ("sand", -1.5), ("peat", -2.5), ("clay", -4), ("sand", -7))
CLAY_CORE = {"core_strength_ratio": 0.3, "core_strength_exponent": 0.9, "core_pop": 20.0}
LEAKY = {"foreland_leakage_length": 30, "hinterland_leakage_length": 200, "daily_aquifer_head": 0}
CASES = {
    "plain": (ON_CLAY, {}, {}),
    "outer slope": (ON_CLAY, {"traffic_load": 13}, {"slopes": "outer"}),
    "intrusion and traffic": (ON_CLAY, {"intrusion_length": 2, "traffic_load": 13}, {}),
    "clay core": (ON_CLAY, {**CLAY_CORE, "core_unsaturated_unit_weight": 17, **LEAKY}, {}),
    "cracked cover": (THIN, {}, {}),
    "whole cover": (THIN, {}, {"thin_cover_cracks": False}),
    "two aquifers": (TWO_AQUIFERS, {"intrusion_length": 1}, {}),
    "sand on the clay": ((("sand", 5), ("clay", -1), ("sand", -6)), {}, {}),
    "sand dike on clay": (ON_CLAY, {"sand_core": 1}, {}),
    "sand dike on sand": ((("sand", 5),), {"sand_core": 1}, {}),
    "clay dike on sand": ((("sand", 5),), CLAY_CORE, {}),
    "straight": (ON_CLAY, {"phreatic_response": 0.6}, {"phreatic_line": "straight"}),
}


def details(name, flood=4.5):
    layers, values, settings = CASES[name]
    draw = draw_of(RIVER_DIKE | values, with_a_ditch(*layers))
    return SlopeStability(**{"slopes": "inner", **settings}).details(draw, flood, 1e-3)


@pytest.mark.parametrize("name", CASES)
def test_both_kernels_give_one_factor_on_the_plane(name):
    found = details(name)
    section, plane = from_json(found["slip_section"])
    # Where a lifted cover's strength ends, slices of 0.25 m are themselves up to 2 % off.
    general = slip_on(strips_of(section), plane, widest=0.02)
    assert found["safety_factor"] == pytest.approx(general.safety_factor, rel=0.01)


@pytest.mark.parametrize("name", ["plain", "cracked cover"])
def test_differential_evolution_finds_nothing_much_weaker(name):
    found = details(name, 2.5)
    strips = strips_of(from_json(found["slip_section"])[0])
    for method in ("bishop", "uplift_van"):
        limits = SearchLimits(
            method != "bishop", entry=(-10, 12.5), exit=(6, 40), least_depth=1, way=1
        )
        least = weakest_slip(strips, limits).safety_factor
        assert found[f"safety_factor_{method}"] == pytest.approx(least, rel=0.025)


@pytest.mark.parametrize("name", ["intrusion and traffic", "cracked cover", "two aquifers"])
def test_a_file_for_d_stability_keeps_the_factor(name, tmp_path):
    found = details(name)
    write_stix(*from_json(found["slip_section"]), name, "", tmp_path / "own.stix")
    [read] = read_stix(tmp_path / "own.stix")
    factor = slip_on(strips_of(read.section), read.plane, widest=0.02).safety_factor
    assert factor == pytest.approx(found["safety_factor"], rel=0.01)


def lines(name):
    flood = from_json(details(name)["slip_section"])[0][-1]
    return [
        lambda x, line=line: np.interp(np.subtract(x, 20), *line.T)
        for line in (flood.phreatic_line, flood.reference_lines[-1].head_above)
    ]


def test_the_phreatic_line_follows_the_rule_for_the_dike():
    # The flood of 4.5 m meets the slope at 13.5 m; the crest runs from 15 to 25, the toe is at 40.
    for name, offsets, levels in (
        ("plain", [5, 13.5, 15, 25, 32.5, 40, 49], [4.5, 4.5, 3.5, 3.0, 1.5, 0, -0.6]),
        ("sand dike on clay", [13.5 + 23.125 / 2, 36.625, 38.5], [1.6875, 1.125, 0.5]),
        ("sand dike on sand", [13.5 + 23.125 / 2, 36.625], [2.8125, 1.125]),
    ):
        assert lines(name)[0](offsets) == pytest.approx(levels, abs=0.03), name


def test_the_line_does_not_jump_when_the_water_reaches_the_crest():
    below, at = (details("cracked cover", flood)["safety_factor_bishop"] for flood in (4.98, 5))
    assert at == pytest.approx(below, rel=0.005)


def test_the_aquifers_head_leaks_away_and_is_capped_by_the_weight_on_it():
    head = lines("clay core")[1]
    assert head([15, 30]) == pytest.approx(4 / 1.15 * np.exp([0, -15 / 200]), abs=0.02)
    under_the_ditch = 0.7 * 9.81 + 0.7 * 16 + 1.5 * 11 + 2.5 * 16
    assert head(49) == pytest.approx(-6 + under_the_ditch / 9.81, abs=0.03)


@pytest.mark.parametrize("exponent", [0.1, 0.6, 0.9, 1.0])
def test_the_series_for_shansep_is_the_power(exponent):
    for stress in np.geomspace(0.1, 100, 30):
        exact = 0.3 * stress * (100 / stress) ** exponent
        assert undrained_strength(0.3, exponent, stress, 100.0) == pytest.approx(exact, rel=1e-4)
