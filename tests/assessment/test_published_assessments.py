"""Whole projects, against what real assessments stored."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from benchmarks import waal
from reach_assess import assess
from tests.projects import write_project

NO_GUMBEL = dict.fromkeys(("distribution", "location", "scale"))


def test_each_loaded_scenario_of_the_waal(tmp_path, shared):
    """Each is a section of its own, whose water stands at the stored level at the signal value."""
    table = pd.read_csv(shared / "data/waal_38-1/piping.csv", index_col=0)
    stored = pd.read_csv(shared / "reference/piping_38-1.csv")
    number, chances = np.arange(len(table)), np.array([1 / 3000, 1 / 30000])
    names = {"vaknaam": number, "m_start": 10 * number, "m_eind": 10 * number + 10}
    pd.DataFrame(names | {"piping": number}).to_csv(tmp_path / "sections.csv", index=False)
    table.assign(doorsnede=number, scenariokans=1).to_csv(tmp_path / "piping.csv", index=False)
    levels = {
        "section_id": number.repeat(2),
        "level": np.add.outer(table.wbn.to_numpy(), [-0.4, 0]).ravel(),
        "probability": np.tile(chances, len(table)),
    }
    pd.DataFrame(levels).to_csv(tmp_path / "levels.csv", index=False)
    file = write_project(
        tmp_path,
        10 * len(table),
        dike={"sections": "sections.csv"},
        standard={"signal": "1/30000", "lower_limit": "1/10000", "semi_probabilistic": "signal"},
        water_level=NO_GUMBEL | {"table": "levels.csv"},
        computation={"target_cov": 0.5},
    )
    kept = [x for x in file.read_text().splitlines() if not x.startswith(("parameters", "mech"))]
    file.write_text("\n".join(kept) + waal.SOIL.format(characteristic=waal.CHARACTERISTIC))
    ours, loaded = assess(file, workers=1).piping, stored.load_m > 0
    assert loaded.sum() == 117 and set(ours.semi_probabilistic_norm) == {"signal"}
    erosion = (np.log(ours.fos_erosion / 1.04) + 0.43 * norm.isf(1 / 30000)) / 0.37
    assert np.abs(erosion - stored.beta_stored)[loaded].max() < 0.001
    assert np.abs(ours.beta_semi_probabilistic - stored.beta_stored)[loaded].max() < 0.01


def test_the_waal_as_one_project(tmp_path, shared):
    rows = waal.compared(tmp_path, shared / "data").set_index("section_id")
    assert len(rows) == 62 and rows.end_m.max() == pytest.approx(28902, abs=1)
    assert (rows.beta_semi_probabilistic - rows.beta_stored).abs().max() < 0.15
    assert rows.verdict["22A"] == "no_data"  # Its design table is not among the files.
    passes = rows[rows.verdict == "pass"]
    assert len(passes) > 15 and (passes.beta_stored > passes.beta_required - 0.05).all()


@pytest.mark.parametrize("case", ["older", "later"])
def test_the_safety_factors_of_riskeers_demo(tmp_path, shared, case):
    """Its sand is unphysical, and a project refuses it, so erosion is tested on the mechanism."""
    row = pd.read_csv(shared / "reference/riskeer_demo_6-3.csv", index_col=0).loc[case]
    values = {
        "polder_level": row.polder_level,
        "damping": row.damping,
        "cover_thickness": row.cover_thickness,
        "cover_unit_weight": row.cover_weight,
        "seepage_length": row.seepage_length,
        "aquifer_thickness": row.aquifer_thickness,
    }
    parameters = {name: {"characteristic": value} for name, value in values.items()}
    parameters |= {"exit_level": 1.0, "grain_unit_weight": row.grain_weight_submerged + 9.81}
    levels = NO_GUMBEL | {"levels": [5.0, row.water_level], "probabilities": [0.01, 0.001]}
    file = write_project(tmp_path, mechanisms=["piping"], parameters=parameters, water_level=levels)
    ours = assess(file).piping.iloc[0]
    assert (ours.semi_probabilistic_norm, ours.semi_probabilistic_level) == (
        "lower_limit",
        pytest.approx(5.78),
    )
    assert ours.fos_uplift == pytest.approx(row.uplift_factor, abs=0.001)
    assert ours.fos_heave == pytest.approx(row.heave_factor, abs=0.001)
