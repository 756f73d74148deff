import numpy as np
import pytest
from scipy.stats import gumbel_r, norm

from reach_assess.assessment.rows.fragility import ProfileFragility, fragility_table
from reach_assess.assessment.section.assessment import assess_section
from tests.assessment.studied import (
    ELBE,
    SCENARIOS,
    SLIDES,
    assessed,
    crude_draw,
    first_inputs,
    normal,
    weighted,
)
from tests.projects import lognormal

ALL = ("piping", "micro_instability", "overflow")
CASES = {
    "plain": {},
    "strong": {"parameters": {"entry_distance": 150, "cover_thickness": lognormal(7, 0.1)}},
    "weak": {"parameters": {"entry_distance": 0, "cover_thickness": lognormal(0.5, 0.3)}},
    "fixed crest": {"parameters": {"critical_discharge": 0.001}},
    "weighted values": {
        "parameters": {
            "cover_thickness": weighted([1.0, 5.0], [0.02, 0.98]),
            "crest_level": weighted([5.5, 7.0], [0.1, 0.9]),
        }
    },
    "subsoil scenarios": {"soil": {"scenarios": SCENARIOS}},
    "correlated": {
        "reliability": {"correlations": [{"between": ["d70", "aquifer_permeability"], "rho": 0.7}]}
    },
    "slides": {"parameters": SLIDES, "flow_slide": {"repair_days": 365}},
    "quick repair": {"parameters": SLIDES, "flow_slide": {"repair_days": 30}},
    "weighted slides": {
        "parameters": {**SLIDES, "retrogression_length": weighted([20, 60, 75], [0.7, 0.2, 0.1])},
        "flow_slide": {"repair_days": 90},
    },
}


def integrated(rows, load):
    """As a user would: β straight between the points, and the last probability held."""
    levels = np.arange(-2, 25, 0.0005)
    scores = norm.ppf(rows.probability.clip(1e-300, 1 - 1e-15))
    curve = norm.cdf(np.interp(levels, rows.level, scores, left=-np.inf))
    return (curve[1:] + curve[:-1]) / 2 @ -np.diff(load(levels))


def check_against_pf(assessment, load, rel=0.04):
    table = fragility_table([assessment]).frame
    for (mechanism, mode), rows in table.groupby(["mechanism", "mode"]):
        assert (np.diff(rows.level) > 0).all() and (np.diff(rows.probability) >= 0).all()
        assert rows.probability.between(0, 1).all() and 2 <= len(rows) <= 30
        governing = assessment.outcomes[mechanism].governing
        if mode in ("total", "intact") and governing.pf_intact > 1e-14:
            expected = governing.pf if mode == "total" else governing.pf_intact
            assert integrated(rows, load) == pytest.approx(expected, rel=rel), (mechanism, mode)
    return table


@pytest.mark.parametrize("case", CASES)
def test_a_curve_and_the_water_levels_give_the_profiles_probability(tmp_path, case):
    table = check_against_pf(assessed(tmp_path, *ALL, **CASES[case]), gumbel_r(3.5, 0.3).sf)
    modes = set(table[table.mechanism == "piping"]["mode"])
    slides = {"intact"} if "flow_slide" in CASES[case] else set()
    assert modes == {"total", "uplift", "heave", "erosion"} | slides
    assert set(table.mechanism) == set(ALL)


def test_the_reference_projects(shared):
    for file in sorted((shared / "projects" / "reference").glob("*.toml")):
        inputs = first_inputs(file)
        inputs = type(inputs)(**{**vars(inputs), "profiles": inputs.profiles[:1]})
        check_against_pf(assess_section(inputs), inputs.water_level.distribution.exceedance)


def test_a_mechanism_that_fails_by_any_mode(tmp_path):
    waves = {"wave_height": lognormal(0.8, 0.2), "wave_period": 3.5}
    check_against_pf(assessed(tmp_path, "overtopping", parameters=waves), gumbel_r(3.5, 0.3).sf)


def test_the_far_tail_of_a_normal_crest(tmp_path):
    crest = {"crest_level": normal(7.0, 0.5), "critical_discharge": 0}
    rows = fragility_table([assessed(tmp_path, "overflow", parameters=crest)]).frame
    rows = rows[rows.probability < 0.995]
    assert rows.probability.min() < 1e-6
    assert norm.ppf(rows.probability) == pytest.approx((rows.level - 7) / 0.5, abs=0.08)


def test_every_mode_against_crude_sampling(tmp_path):
    """Above 1e-3, and beyond twice the error of the crude samples themselves."""
    governing, count = assessed(tmp_path, "piping").outcomes["piping"].governing, 2_000_000
    case = governing.scenarios[0].case
    crude = case.mechanism.mode_levels(crude_draw(case, count))
    crude = {**crude, "total": np.maximum.reduce(list(crude.values()))}
    crude = {mode: np.sort(levels[0]) for mode, levels in crude.items()}
    for seed, detail, allowed in ((1, 1, 0.1), (2, 1, 0.1), (3, 1, 0.1), (1, 4, 0.03)):
        fragility = ProfileFragility(governing, seed, detail**2)
        for mode, levels in crude.items():
            curve = fragility.curve(mode, detail)
            true = np.searchsorted(levels, curve.levels, side="right") / count
            found, true = curve.probabilities[true > 1e-3], true[true > 1e-3]
            assert (abs(found / true - 1) < allowed + 2 / np.sqrt(true * count)).all(), mode


def test_the_elbe_example_gives_the_papers_curves():
    outcomes = assess_section(first_inputs(ELBE)).outcomes
    depths = np.array([1, 2, 3, 3.5])
    for mechanism, mode, expected in [
        ("piping", "uplift", [0.019, 0.601, 0.948, 0.984]),
        ("piping", "erosion", [0.011, 0.176, 0.449, 0.580]),
        ("micro_instability", "slide", [0.046, 0.089, 0.353, 0.543]),
    ]:
        fragility = ProfileFragility(outcomes[mechanism].governing, seed=1, effort=16)
        assert fragility.at(mode, depths) == pytest.approx(expected, abs=0.005), mode


def test_what_cannot_fail_has_a_curve_of_zeros_and_what_lacks_data_has_none(tmp_path):
    flat = assessed(tmp_path, "micro_instability", parameters={"inner_slope": 30})
    rows = fragility_table([flat]).frame
    assert (rows[rows["mode"] == "total"].probability == 0).all() and len(rows) >= 6
    missing = type(flat.inputs)(**{**vars(flat.inputs), "water_level": None})
    assert fragility_table([assess_section(missing)]).frame.empty
