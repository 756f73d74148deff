from itertools import product

import numpy as np
import pytest
from scipy import stats

from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from tests.projects import write_project

NO_GUMBEL = {"distribution": None, "location": None, "scale": None}
RIVER = {
    "model": "river",
    "table": "runs.csv",
    "discharge": {"values": [9000, 16000], "return_periods": [10, 10000]},
}
STAGES = "discharge,water_level\n5000,2\n9000,4\n16000,5.4\n"
SEA = {
    "model": "sea",
    "table": "runs.csv",
    "sea_level": {"distribution": "gumbel", "location": 2.3, "scale": 0.3},
}
BARRIER = {"closing_level": 3, "failure_probability": "1/100"}
BEHIND = "sea_level,barrier,water_level\n2,open,2\n5,open,5\n2,dicht,1\n5,dicht,1\n"
MAXIMA = np.random.default_rng(1).gumbel(3, 0.3, 60).round(2)


def levels(folder, runs, keys):
    file = write_project(folder, length=200.0, water_level=NO_GUMBEL | keys)
    (folder / "runs.csv").write_text(runs)
    project = load_project(file)
    assert folder / "runs.csv" in project.input_files
    sections = project.layout.reaches[0].sections
    return [project.water_levels.for_section(section).distribution for section in sections]


def test_a_river_level_is_as_rare_as_its_discharge(tmp_path):
    found = levels(tmp_path, STAGES, RIVER)[0]
    assert -found.log_cdf(np.array([4, 4.7, 5.4])) == pytest.approx([0.1, 10**-2.5, 1e-4])


def test_stage_tables_are_interpolated_along_the_dike(tmp_path):
    runs = "chainage_m,discharge,water_level\n0,9000,4\n0,16000,5\n200,9000,3.6\n200,16000,4.6\n"
    found = [law.exceeded_with(1e-4) for law in levels(tmp_path, runs, RIVER)]
    assert found == pytest.approx([4.9, 4.7], abs=1e-3)


def test_a_barrier_holds_back_all_but_its_failures(tmp_path):
    found = levels(tmp_path, BEHIND, SEA | {"barrier": BARRIER})[0]
    assert found.exceedance(4) == pytest.approx(stats.gumbel_r(2.3, 0.3).sf(4) / 100, rel=0.01)


def test_sea_river_and_wind_together_agree_with_simulated_years(tmp_path):
    set_up = {0: 0.03, 90: 0.0, 180: 0.01, 270: 0.04}
    (tmp_path / "wind.csv").write_text(
        "direction,1,100\n" + "".join(f"{d},18,{18 + 2 * np.log(100):.4f}\n" for d in set_up)
    )
    runs = "sea_level,discharge,direction,wind_speed,water_level\n" + "".join(
        f"{h},{q},{d},{u},{0.7 * h + q / 1e4 + set_up[d] * u:.2f}\n"
        for h, q, d, u in product((1, 5), (0, 20000), set_up, (0, 40))
    )
    river = {"distribution": "gumbel", "location": 6000, "scale": 1300}
    keys = SEA | {"discharge": river, "wind": "wind.csv", "wind_correlation": 0}
    random, count = np.random.default_rng(0), 300_000
    years = 0.7 * random.gumbel(2.3, 0.3, count) + random.gumbel(6000, 1300, count) / 1e4
    years += (random.gumbel(18, 2, (count, 4)) * list(set_up.values())).max(axis=1)
    found = levels(tmp_path, runs, keys)[0].exceedance(np.quantile(years, [0.9, 0.99]))
    assert found == pytest.approx([0.1, 0.01], rel=0.05)


def test_a_record_is_fitted_as_the_level_or_as_a_driver(tmp_path):
    record = "year,level\n" + "".join(f"{1960 + n},{value}\n" for n, value in enumerate(MAXIMA))
    expected = stats.gumbel_r(*stats.gumbel_r.fit(MAXIMA)).isf(1e-3)
    direct = levels(tmp_path, record, {"model": "fit", "record": "runs.csv"})[0]
    (tmp_path / "lake.csv").write_text(record)
    lake = {"model": "lake", "table": "runs.csv", "lake_level": {"record": "lake.csv"}}
    raised = levels(tmp_path, "meerpeil,waterstand\n0,0.5\n9,9.5\n", lake)[0]
    assert direct.exceeded_with(1e-3) == pytest.approx(expected)
    assert raised.exceeded_with(1e-3) == pytest.approx(expected + 0.5)


@pytest.mark.parametrize(
    ("runs", "keys", "message"),
    [
        (STAGES, RIVER | {"model": "rivier"}, "Did you mean 'river'"),
        (STAGES, RIVER | {"discharge": None}, "needs this key"),
        (STAGES, RIVER | {"barrier": BARRIER}, "no use for it"),
        (STAGES, RIVER | {"wind": "wind.csv"}, "go together"),
        (STAGES, RIVER | {"discharge": {"values": [9, 8], "return_periods": [1, 9]}}, "must rise"),
        (STAGES, RIVER | {"discharge": {"values": [9000, 16000]}}, "discharge"),
        (STAGES, RIVER | {"discharge": {"values": [9, 16], "return_periods": [1, 9]}}, "outside"),
        (STAGES + "9000,4.1\n", RIVER, "same case as"),
        (STAGES.replace("5.4", "3"), RIVER, "falls as the discharge rises"),
        (STAGES.replace("5.4", "4"), RIVER, "does not rise"),
        (STAGES.replace("5.4", "540"), RIVER, "not plausible"),
        ("discharge,water_level\n5000,2\n", RIVER, "With one discharge"),
        (BEHIND, SEA, "has no barrier"),
        (BEHIND.replace("dicht", "half"), SEA | {"barrier": BARRIER}, "not a state"),
        (BEHIND.replace("dicht", "open"), SEA | {"barrier": BARRIER}, "with it closed"),
        ("section_id,discharge,level\nx,1,2\nx,20000,3\n", RIVER, "no section 'x'"),
    ],
)
def test_a_faulty_model_is_refused(tmp_path, runs, keys, message):
    with pytest.raises(InputError, match=message):
        levels(tmp_path, runs, keys)


@pytest.mark.parametrize(("last_run", "warned"), [("17000,5.6\n", False), ("", True)])
def test_runs_that_end_at_a_common_discharge_get_a_warning(tmp_path, last_run, warned):
    levels(tmp_path, f"discharge,water_level\n5000,2\n9000,4\n{last_run}", RIVER)
    warnings = load_project(tmp_path / "project.toml").warnings
    assert any("The runs end at a discharge of 9000" in w.cause for w in warnings) == warned
