"""What is left out, or stops short, may not take a load away."""

import math

import pytest

from tests.evidence.invented_dike import FIELD, WAVES, assessed, dug, field, line, outcome
from tests.projects import lognormal

INNER, OUTER = ({"slope_stability": {"slopes": side}} for side in ("inner", "outer"))
NO_GUMBEL = dict.fromkeys(("distribution", "location", "scale"))


@pytest.mark.parametrize(
    ("mechanisms", "ground", "given", "tables"),
    [
        (INNER, dug(field, 27, 2.5), {"aquifer_top": -3.0}, {}),
        (INNER, dug(field, 28, 3.3), {"polder_level": -3.3, "aquifer_top": -30}, {}),
        (OUTER, line([(-999, -6), (-37, -6), (-26, 0), *FIELD[1:]]), {"ebb_level": -6}, {}),
        (
            "micro_instability",
            line([*FIELD[:4], (17, 0), (999, 0)]),
            {
                "daily_water_level": 4.4,
                "flood_duration": 1,
                "core_permeability": lognormal(5e-6, 0.5),
            },
            {"water_level": {"location": 4.7, "scale": 0.08}},
        ),
    ],
)
def test_a_parameter_that_makes_it_fail_cannot_be_left_out(
    tmp_path, mechanisms, ground, given, tables
):
    name = next(iter(given))
    assert outcome(assessed(tmp_path, mechanisms, ground, given=given, **tables))[0] == "fail"
    result = assessed(tmp_path, mechanisms, ground, given=given | {name: None}, **tables)
    assert outcome(result) == ("undecided", f"left_out ({name})")


def test_without_its_length_the_trajectory_may_be_a_long_one(tmp_path):
    ground = dug(field, 32, 1.6)
    results = [
        assessed(tmp_path, "piping", ground, standard={"trajectory_length": length})
        for length in (40, 40_000, None)
    ]
    assert [outcome(result) for result in results] == [
        ("pass", ""),
        ("fail", ""),
        ("undecided", "trajectory_length"),
    ]
    assert results[0].reaches.grade.notna().all() and results[2].reaches.grade.isna().all()


def test_a_part_gets_no_passing_grade_and_shows_its_share(tmp_path):
    result = assessed(tmp_path, "overflow", standard={"trajectory_length": 1000})
    [reach] = result.reaches.itertuples()
    assert outcome(result)[0] == "pass" and result.reach_mechanisms.verdict[0] == "no_data"
    assert (reach.grade, reach.trajectory_fraction) == (None, pytest.approx(0.04))
    assert "4% of the trajectory" in reach.note and "without waves" in reach.note


@pytest.mark.parametrize(("rarest", "status"), [(1e-2, "undecided"), (1e-4, "pass")])
def test_water_levels_that_stop_short_of_the_norm(tmp_path, rarest, status):
    chances = [0.5, 0.1, rarest]
    levels = [3.4 - 0.3 * math.log(-math.log1p(-chance)) for chance in chances]
    table = {**NO_GUMBEL, "levels": levels, "probabilities": chances}
    result = assessed(tmp_path, "overflow", water_level=table)
    assert outcome(result) == (status, "short_water_levels" * (status != "pass"))


@pytest.mark.parametrize(("last", "status"), [(8000, "undecided"), (16000, "pass")])
def test_model_runs_that_stop_short_of_the_norm(tmp_path, last, status):
    rows = "".join(f"{discharge},{1.4 + discharge / 3000}\n" for discharge in (3000, 6000, last))
    (tmp_path / "runs.csv").write_text(f"discharge,level\n{rows}")
    discharge = {"distribution": "gumbel", "location": 6000, "scale": 900}
    table = {**NO_GUMBEL, "model": "river", "table": "runs.csv", "discharge": discharge}
    assert outcome(assessed(tmp_path, "overflow", water_level=table))[0] == status


def test_each_profile_has_the_floods_of_its_own_stretch(tmp_path):
    rows = "".join(
        f"{at},{level + rise},{chance}\n"
        for at, rise in ((0, 0), (700, 0), (720, 1.5), (740, 0), (1000, 0))
        for level, chance in ((4, 0.1), (5, 1e-3), (6, 1e-5))
    )
    (tmp_path / "levels.csv").write_text(f"chainage_m,level,probability\n{rows}")
    result = assessed(
        tmp_path,
        "overflow",
        None,
        length=1000,
        given={"critical_discharge": 0},
        dike={"section_length": 1000, "profile_spacing": 250},
        water_level={**NO_GUMBEL, "table": "levels.csv"},
    )
    assert result.overflow.pf_profile[0] == pytest.approx(1e-4, rel=0.02)


@pytest.mark.parametrize(("datum", "status"), [(0, "fail"), (10, "undecided")])
def test_a_wave_table_in_another_datum(tmp_path, datum, status):
    rows = "".join(f"{datum + z},{h},7\n" for z, h in ((0, 0.1), (2, 2.0), (4, 2.6)))
    (tmp_path / "waves.csv").write_text(f"water_level,wave_height,peak_period\n{rows}")
    result = assessed(tmp_path, "overtopping", waves={"table": "waves.csv"})
    assert outcome(result) == (status, "doubtful_waves" * (status != "fail"))


def test_waves_that_are_said_to_run_away_from_the_dike(tmp_path):
    waves = WAVES | {"wave_height": 2.5, "wave_period": 7, "wave_angle": 170}
    result = assessed(tmp_path, "overtopping", given=waves)
    assert outcome(result) == ("undecided", "doubtful_waves (wave_angle)")


def test_a_drawn_dike_may_run_on_under_its_toe(tmp_path):
    grass = {"revetment": {"covers": ["grass"]}}
    given = WAVES | {"wave_height": 2.5, "storm_duration": 30, "dike_height": 2, "crest_width": 3}
    tables = {"water_level": {"location": 3.5, "scale": 0.05}}
    deep = assessed(tmp_path, grass, None, given=given | {"outer_height": 7}, **tables)
    assert outcome(deep)[0] == "fail"
    status, doubt = outcome(assessed(tmp_path, grass, None, given=given, **tables))
    assert status == "undecided" and "unseen_foreland (outer_height)" in doubt
