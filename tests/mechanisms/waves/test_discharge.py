"""Reference values are the published test output of Deltares' DikesOvertopping kernel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.mechanisms.draw import Draw, Site
from reach_assess.mechanisms.waves.attack import Exposure, WaveAttack
from reach_assess.mechanisms.waves.discharge import eurotop, influences, taw
from reach_assess.mechanisms.waves.outer_face import OuterFace

DIKE = {
    "crest_level": 6, "outer_height": 8, "outer_slope": 1, "outer_berm_width": 0,
    "breaker_index": 100, "slope_roughness": 1, "peak_period_ratio": 1, "run_up_factor": 1,
    "taw_breaking": 4.3, "taw_non_breaking": 2.3, "taw_shallow": 0.6778,
    "eurotop_a1": 0.023, "eurotop_b1": 2.7, "eurotop_a2": 0.09, "eurotop_b2": 1.5,
}  # fmt: skip


def rule_at(level, height=2.0, angle=0.0, steepness=0.04, formula=taw, site=None, **changes):
    period = np.sqrt(2 * np.pi * height / (9.81 * steepness))
    values = DIKE | {"wave_height": height, "wave_period": period, "wave_angle": angle} | changes
    draw = Draw({k: np.array([[float(v)]]) for k, v in values.items()}, None, [site or Site()])
    attack, levels = WaveAttack(draw, 0.0), np.array([float(level)])
    waves = attack.waves(attack.samples, levels).onshore()
    slope = influences(waves, levels, attack.faces, attack.samples)
    return formula(waves.height, slope, attack.samples), slope


def discharge(level, **case):
    return rule_at(level, **case)[0].discharge(6.0 - level).item()


@pytest.mark.parametrize(
    ("level", "height", "angle", "expected"),
    [
        (1, 2, 0, 0.0056382205),
        (3, 2, 0, 0.0562366400),
        (3, 2, 85, 0.0048602320),
        (3, 1, 0, 0.0006311875),
        (3, 3, 0, 0.3262833459),
    ],
)
def test_taw_on_a_steep_slope(level, height, angle, expected):
    assert discharge(level, height=height, angle=angle) == pytest.approx(expected, rel=3e-4)


def test_run_up_on_a_steep_slope():
    assert rule_at(3)[1].run_up.item() == pytest.approx(6.658, rel=1e-3)


def test_breaking_waves_by_both_manuals():
    assert discharge(3, outer_slope=4, taw_breaking=4.75) == pytest.approx(4.965e-3, rel=1e-3)
    assert discharge(3, outer_slope=4, formula=eurotop) == pytest.approx(5.069e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("level", "run_up_level", "expected"),
    [
        (3.02, 6.634, 0.0039912200),
        (3.5, 7.059, 0.0086198660),
        (4.0, 7.565, 0.0227150769),
        (4.8, 8.541, 0.1297366328),
    ],
)
def test_taw_on_two_slopes_with_a_berm(level, run_up_level, expected):
    offsets, levels = np.array([0.0, 24, 28, 34]), np.array([-2.0, 4, 4, 6])
    site = Site(offsets, levels, waves=Exposure(None, OuterFace.measured(offsets, levels)))
    rule, slope = rule_at(level, site=site, outer_slope=30 / 8, outer_berm_width=4)
    assert rule.discharge(6 - level).item() == pytest.approx(expected, rel=1e-3)
    assert level + slope.run_up.item() == pytest.approx(run_up_level, abs=3e-3)


def test_shallow_foreshore_formula_takes_over():
    scale = np.sqrt(9.81 * 8)
    shallow = 10**-0.6778 * np.exp(-1.5 / (0.33 + 0.022 * 10))
    assert discharge(3, steepness=0.01) == pytest.approx(scale * shallow)
    ends = 0.2 * np.exp(-2.3 * 1.5), 10**-0.6778 * np.exp(-1.5 / (0.33 + 0.022 * 7))
    assert discharge(3, steepness=1 / 36) == pytest.approx(scale * np.sqrt(np.prod(ends)))


def test_roughness_scales_the_freeboard_down_to_the_floor():
    smooth = rule_at(3, outer_slope=4)[0].freeboard(1e-3)
    rough = rule_at(3, outer_slope=4, slope_roughness=0.7)[0].freeboard(1e-3)
    floored = rule_at(3, outer_slope=4, slope_roughness=0.4, angle=60)[0].freeboard(1e-3)
    assert (rough / smooth, floored / smooth) == pytest.approx((0.7, 0.4))


def test_a_berm_wider_than_a_wave_length_earns_nothing():
    wide = discharge(3, outer_slope=4, outer_berm_width=50, outer_berm_level=3)
    assert wide == pytest.approx(discharge(3, outer_slope=4))


@given(st.floats(0.3, 3), st.floats(0.005, 0.06), st.floats(1, 8), st.sampled_from([taw, eurotop]))
def test_freeboard_inverts_discharge(height, steepness, slope, formula):
    rule, _ = rule_at(3, height, steepness=steepness, formula=formula, outer_slope=slope)
    assert rule.freeboard(rule.discharge(1.5)).item() == pytest.approx(1.5)
