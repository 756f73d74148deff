import json

import numpy as np
import pytest
from scipy.stats import gumbel_r, lognorm

from reach_assess import assess
from tests.projects import DIKE, STRENGTH, lognormal, write_project, write_terrain

BANK = {"foreland_width": 50, "slide_frequency": 0.05, "retrogression_length": lognormal(35, 0.7)}
CHANNEL = ([-161, -101, *DIKE[0]], [-14, 1, *DIKE[1]])


def test_level_1_and_scenarios_of_a_clay_dike_by_hand(tmp_path):
    parameters = {**BANK, "entry_distance": 0, "critical_discharge": 0}
    slides = {"dike_type": "clay", "repair_days": 73, "scenario_lengths": [79]}
    result = assess(
        write_project(tmp_path, 100, ["overflow"], parameters=parameters, flow_slide=slides)
    )
    [row] = result.flow_slide.itertuples()
    p_slide = 1 - np.exp(-0.005)
    length = lognorm(np.sqrt(np.log(1.49)), scale=35 / np.sqrt(1.49))
    # Piping was not run, so it counts from its entry point, the outer toe.
    assert (row.governing, row.critical_length) == ("piping", 50)
    assert (row.p_slide, row.target_level1) == pytest.approx((p_slide, 1e-5 * 100 / 10000))
    assert row.pf_level1 == pytest.approx(p_slide * length.sf(50))
    assert row.design_length == pytest.approx(length.isf(1e-7 / p_slide))

    scenarios = result.slide_scenarios.set_index("scenario")
    assert list(scenarios.retrogression_length.dropna()) == [30, 40, 50, 74, 79]
    holds = gumbel_r(3.5, 0.3).cdf
    assert scenarios.pf_given_slide["79 m from the channel edge"] == pytest.approx(
        1 - holds(5) ** 0.2 * holds(7) ** 0.8
    )
    assert scenarios.pf_profile[-3:].is_monotonic_increasing


def test_the_slides_share_of_a_trajectory_does_not_depend_on_the_cut(tmp_path):
    shares = [
        assess(
            write_project(tmp_path, 1000, parameters=BANK, dike={"section_length": length})
        ).reach_mechanisms.set_index("mechanism")
        for length in (50, 500)
    ]
    for name in ("piping", "overflow"):
        assert shares[0].pf_slides[name] == pytest.approx(shares[1].pf_slides[name], rel=0.02)
    assert shares[0].pf["flow_slide"] == pytest.approx(shares[1].pf["flow_slide"], rel=0.05)


def surveyed(tmp_path, shape, waterward):
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -20, 120, shape, waterward)]}
    return assess(
        write_project(
            tmp_path,
            terrain=terrain,
            parameters={"cover_thickness": 7},
            flow_slide={},
            preset="zeeland_bank",
        )
    )


def test_a_measured_channel_gives_frequency_length_and_lines(tmp_path):
    result = surveyed(tmp_path, CHANNEL, 700)
    [row] = result.flow_slide.itertuples()
    assert (row.channel_depth, row.foreland_width) == pytest.approx((15, 80), rel=0.04)
    fictitious = 15 + 12 * 4 / ((80 + 36) / 12)
    by_hand = 0.025 * (5 / 4) ** 5 * ((fictitious / 24) ** 2.5 + (15 / 24) ** 5) / 2
    assert row.slide_frequency == pytest.approx(by_hand, rel=0.15)
    assert row.retrogression_50 == pytest.approx(36 * 15 / 20, rel=0.1)
    assert row.verdict_screen == "fail"
    assert "Unconfirmed" in row.note and "Unconfirmed" in result.overflow.note[0]
    north = result.slide_lines.set_index("kind").geometry.bounds.miny - 430_000
    assert north["channel_edge"] == pytest.approx(101, abs=2)
    assert north["channel_edge"] - north["retrogression_95"] == pytest.approx(row.retrogression_95)
    scar = json.loads(result.slide_profiles.scar[0])
    assert scar[-1] == pytest.approx([-101 + row.retrogression_50, 1], abs=2)


def test_surveyed_with_no_channel_is_not_applicable(tmp_path):
    result = surveyed(tmp_path, DIKE, 700)
    assert list(result.flow_slide.verdict_level1) == ["not_applicable"]
    assert result.overflow.verdict[0] == "pass" and "slides" not in result.overflow.note[0]


def test_not_surveyed_is_no_data_and_the_mechanisms_say_so(tmp_path):
    result = surveyed(tmp_path, DIKE, 60)
    assert (result.flow_slide.verdict_level1[0], result.flow_slide.verdict_level2[0]) == (
        "no_data",
    ) * 2
    assert "Leaves flow slides out" in result.overflow.note[0]
    assert result.sections.verdict[0] == "no_data"
    assert result.reaches.assessed_fraction[0] == 0


def test_micro_instability_feels_only_slides_that_cut_into_the_body(tmp_path):
    def assessed(past_the_toe):
        length = {"retrogression_length": BANK["foreland_width"] + past_the_toe}
        return assess(write_project(tmp_path, 100, ["micro_instability"], parameters=BANK | length))

    short, deep = assessed(-1), assessed(18)
    assert short.micro_instability.pf_profile[0] == short.micro_instability.pf_profile_intact[0]
    assert deep.micro_instability.pf_profile[0] > deep.micro_instability.pf_profile_intact[0]
    assert set(deep.slide_scenarios.mechanism) == {"micro_instability"}


def test_slides_that_near_the_toe_weaken_the_outer_slope(tmp_path):
    parameters = {**BANK, **STRENGTH, "channel_depth": 20, "channel_slope": 4, "scarp_slope": 1.5}
    mechanisms = {"slope_stability": {"slopes": "outer"}}
    result = assess(write_project(tmp_path, 100, mechanisms, parameters=parameters))
    far, near, at_toe = result.slide_scenarios.pf_given_slide[:3]
    assert result.slope_stability.pf_profile_intact[0] <= far <= near < at_toe / 10


def test_the_papers_findings_hold_for_overflow_but_only_in_part_for_piping(tmp_path):
    bank = {"channel_depth": 20, "channel_slope": 4, "foreland_width": 80, "entry_distance": 80}
    project = write_project(
        tmp_path,
        parameters={**bank, "cover_thickness": lognormal(3, 0.15)},
        water_level={"location": 3.2, "scale": 0.2},
        flow_slide={},
        preset="zeeland_bank",
    )
    result = assess(project)
    alpha = -result.influence.set_index(["parameter", "mechanism"]).alpha["retrogression_length"]
    by_repair = result.slide_scenarios.set_index(["scenario", "mechanism"]).pf_given_slide
    slow_over_fast = by_repair["repair in 365 days"] / by_repair["repair in 14 days"]
    assert alpha["overflow"] > 0.98 and slow_over_fast["overflow"] < 1.3
    # Piping still needs a flood before the repair, which is at most 365/14 times as likely.
    assert 0.5 < alpha["piping"] < 0.9 and 5 < slow_over_fast["piping"] < 365 / 14


def test_level_1_passes_where_no_slide_can_reach_anything(tmp_path):
    lengths = {"distribution": "scenarios", "values": [20, 95], "probabilities": [0.9, 0.1]}
    parameters = {**BANK, "retrogression_length": lengths, "foreland_width": 500}
    [row] = assess(write_project(tmp_path, parameters=parameters)).flow_slide.itertuples()
    assert (row.verdict_level1, row.critical_length) == ("pass", 460)


@pytest.mark.parametrize(("share", "verdict"), [(0.7, "pass"), (1.4, "fail")])
@pytest.mark.parametrize("mechanism", ["overflow", "micro_instability"])
def test_slides_that_take_the_crest_count_however_the_dike_is_cut(
    tmp_path, mechanism, share, verdict
):
    """Each slide leaves nothing of the dike, so each is a breach: a rate times a length."""
    budget, length = 0.24 * 1e-3, 2000
    given = {
        **{"foreland_width": 0, "retrogression_length": 200, "crest_level": 12, "dike_height": 11},
        **{"slide_frequency": share * budget / (length / 1000), "clay_core": 1},
        "core_permeability": None,
    }
    for section_length in (100, 1000):
        result = assess(
            write_project(
                tmp_path,
                length,
                [mechanism],
                parameters=given,
                dike={"section_length": section_length, "profile_spacing": 100},
                standard={"trajectory_length": length},
                flow_slide={"repair_days": 365},
            )
        )
        assert set(result.sections.verdict) == {verdict}
        assert result.reaches.pf[0] == pytest.approx(share * budget, rel=0.03)
