"""Critical peaks against floods that are simulated in small steps of time."""

import numpy as np
import pytest

from reach_assess.mechanisms.piping import pipe_growth
from reach_assess.mechanisms.piping.mechanism import Piping
from tests.mechanisms.soil_cases import TWO_PEAKS, draw_for

COUNT, STEPS, DAYS = 60, 4000, 14.0
LENGTH, SAND, EXIT = 50.0, 20.0, 1.0
RECORD = (TWO_PEAKS.days, TWO_PEAKS.levels)
WAVES = {
    "constant": ({"flood_wave": "constant"}, lambda t, peak: peak),
    "parabolic": ({}, lambda t, peak: 4 * t * (1 - t) * peak),
    "trapezoidal": (
        {"flood_wave": "trapezoidal", "plateau_share": 0.5},
        lambda t, peak: min(4 * t, 1, 4 - 4 * t) * peak,
    ),
    "recorded": (None, lambda t, peak: peak - 5 + np.interp(t * DAYS, *RECORD)),
}


def sites(model, wave):
    choices, head_at = WAVES[wave]
    piping = Piping(time_model=model, **(choices or {}))
    piping = piping.under(TWO_PEAKS) if choices is None else piping
    generator = np.random.default_rng(8)
    draw = draw_for(
        piping,
        flood_duration=DAYS,
        aquifer_permeability=10 ** generator.uniform(-5, -3, COUNT),
        cover_thickness=generator.uniform(0, 4, COUNT),
        pipe_growth_rate=generator.uniform(3, 20, COUNT),
        erosion_coefficient=10 ** generator.uniform(-2, -0.7, COUNT),
    )
    heads = {mode: level[0] - EXIT for mode, level in piping.mode_levels(draw).items()}
    return draw, heads, head_at


def chain_fails(draw, heads, head_at, peak):
    front_squared, pipe = np.zeros((2, COUNT))
    ruptured, eroding = np.zeros((2, COUNT), dtype=bool)
    for t in (np.arange(STEPS) + 0.5) / STEPS:
        head = head_at(t, peak)
        days = (head > 0) * DAYS / STEPS
        driving = head + draw.cover_thickness[0] + SAND / 2
        front_squared += 2 * draw.aquifer_permeability[0] / 0.2 * driving * days * 86400
        ruptured |= (front_squared >= LENGTH**2) & (head >= heads["uplift"])
        eroding |= ruptured & (head >= heads["erosion"])
        pipe += eroding * draw.pipe_growth_rate[0] * days
    return pipe >= LENGTH


def pol_fails(draw, heads, head_at, peak):
    crack = 0.3 * draw.cover_thickness[0]
    critical, at_length = heads["erosion"] - crack, 0.5 * LENGTH * np.tanh(2 * SAND / LENGTH)
    pipe, lifted = np.zeros(COUNT), np.zeros(COUNT, dtype=bool)
    for t in (np.arange(STEPS) + 0.5) / STEPS:
        head = head_at(t, peak)
        lifted |= head >= heads["uplift"]
        equilibrium = critical * np.interp(pipe, [0, at_length, LENGTH], [0, 1, 0.9])
        gradient = np.maximum(head - crack - equilibrium, 0) / LENGTH
        speed = 89 * draw.erosion_coefficient[0] * (draw.aquifer_permeability[0] * gradient) ** 0.81
        pipe += (lifted & (head >= heads["heave"])) * speed * DAYS * 86400 / STEPS
    return pipe >= LENGTH


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize(("model", "fails"), [("vorogushyn", chain_fails), ("pol", pol_fails)])
def test_the_dike_holds_just_under_the_critical_peak_and_fails_just_over_it(model, fails, wave):
    draw, heads, head_at = sites(model, wave)
    peak = np.minimum(heads["growth"], 45.0)
    found, error = peak < 45, 0.025 if wave == "recorded" else 0.011
    assert found.sum() > COUNT / 2
    assert not fails(draw, heads, head_at, (1 - error) * peak).any()
    assert fails(draw, heads, head_at, (1 + error) * peak)[found].all()


def test_the_front_in_a_constant_flood_is_eq_11():
    draw, heads, _ = sites("vorogushyn", "constant")
    driving = LENGTH**2 * 0.2 / (2 * draw.aquifer_permeability[0] * DAYS * 86400)
    expected = np.maximum(driving - draw.cover_thickness[0] - SAND / 2, 0)
    assert expected.max() > 1
    assert heads["seepage"] == pytest.approx(expected, abs=2e-3)


def test_pols_worked_values():
    assert pipe_growth.pol_speed(0.055, 1e-4, 50.0) == pytest.approx(1.185e-4, rel=1e-3)
    assert pipe_growth.pol_critical_length(50.0, 20.0) == pytest.approx(16.60, abs=0.005)
