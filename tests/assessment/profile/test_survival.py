"""Survived floods and daily standing, against quadrature and simulated histories."""

import csv

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import gumbel_r, lognorm, norm

from reach_assess import InputError, assess
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.micro_instability import MicroInstability
from reach_assess.mechanisms.piping.mechanism import Piping
from tests.projects import SHAPE, lognormal, write_project

FLOODS = gumbel_r(3.5, 0.3)


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def row_of(folder, mechanism, **tables):
    tables["dike"] = {"profile_spacing": 100, **tables.get("dike", {})}
    mechanisms = mechanism if isinstance(mechanism, dict) else [mechanism]
    result = assess(write_project(folder, 100, mechanisms, **tables))
    return result[next(iter(mechanisms))].iloc[0], result


def crest(mean=5.5, sd=0.8):
    return {"crest_level": normal(mean, sd), "critical_discharge": 0, "dike_height": 5}


def truncated(law, level):
    return quad(lambda h: law.pdf(h) * FLOODS.sf(h), level, 20)[0] / law.sf(level)


def test_the_reference_cases(shared, tmp_path):
    """Erosion starts at the polder level, which is renewed, plus 0.3 of a cover, which lasts."""
    with (shared / "reference/survived_floods.csv").open() as file:
        cases = list(csv.DictReader(file))
    assert len(cases) == 7
    for case in cases:
        number = {name: float(case[name]) for name in list(case)[2:-1]}
        location, scale = number["load_location"], number["load_scale"]
        floods = {"location": location, "scale": scale}
        if case["load"] == "normal":
            floods = normal(location, scale) | {"location": None, "scale": None}
        given = crest(number["critical_level_mean"], number["sd_lasting"])
        mechanism = "overflow"
        if number["sd_renewed"]:
            mechanism = {"piping": {"erosion_model": "bligh", "soil_class": "fine_sand"}}
            given = {
                **dict.fromkeys(("piping_model_factor", "damping"), 1),
                **{"cover_thickness": 0, "exit_level": -3, "entry_distance": None},
                "seepage_length": normal(15 * 5, 15 * number["sd_lasting"]),
                "polder_level": normal(number["critical_level_mean"] - 5, number["sd_renewed"]),
            }
        survived = {"level": number["survived_level"], "level_sd": number["survived_level_sd"]}
        row, _ = row_of(
            tmp_path, mechanism, parameters=given, water_level=floods, survived=survived
        )
        found = (row.pf_profile_prior, row.pf_profile, row.p_survival)
        wanted = (number["pf_prior"], number["pf_posterior"], number["p_survival"])
        assert found == pytest.approx(wanted, rel=0.03), case["case"]


def simulated_piping(count=1_500_000):
    """Each dike gets its soil once, and a polder level for the old flood and for the next year."""
    random = np.random.default_rng(5)

    def log(mean, cv):
        sigma = np.sqrt(np.log1p(cv**2))
        return random.lognormal(np.log(mean) - sigma**2 / 2, sigma, (1, count))

    fixed = {"seepage_length": 140, "exit_level": 0, "aquifer_thickness": 25, "damping": 1}
    fixed |= {"uplift_model_factor": 1, "heave_model_factor": 1, "critical_heave_gradient": 0.5}
    fixed |= {"white_coefficient": 0.25, "bedding_angle": 37, "grain_unit_weight": 16.19}
    fixed |= {"water_viscosity": 1.33e-6, "crack_factor": 0.3, "cover_unit_weight": 17}
    laws = {"cover_thickness": (2, 0.25), "aquifer_permeability": (2e-4, 0.5)}
    laws |= {"d70": (2.6e-4, 0.12), "piping_model_factor": (1, 0.12)}
    soil = {name: np.array([[float(value)]]) for name, value in fixed.items()}
    soil |= {name: log(*law) for name, law in laws.items()}
    then, now = (
        Piping().critical_level(Draw(soil | {"polder_level": random.normal(0.5, 0.2, (1, count))}))
        for _ in range(2)
    )
    standing = then > random.normal(4.6, 0.1, count)
    given = fixed | {name: lognormal(*law) for name, law in laws.items()}
    return given | {"polder_level": normal(0.5, 0.2), "entry_distance": None}, now, standing


def test_piping_agrees_with_a_simulated_history(tmp_path):
    given, levels, standing = simulated_piping()
    survived = {"level": 4.6, "level_sd": 0.1}
    row, result = row_of(tmp_path, "piping", parameters=given, survived=survived)
    assert 0.3 < standing.mean() < 0.9
    assert (row.pf_profile_prior, row.pf_profile, row.p_survival) == pytest.approx(
        (FLOODS.sf(levels).mean(), FLOODS.sf(levels[standing]).mean(), standing.mean()), rel=0.03
    )
    curve = result.fragility.query("mode == 'total' and 0.05 < probability < 0.95")
    simulated = [(levels[standing] <= level).mean() for level in curve.level]
    assert len(curve) > 3 and list(curve.probability) == pytest.approx(simulated, abs=0.03)
    assert row.pf_profile * 0.9 < result.reaches.pf[0] < FLOODS.sf(4.2)


def test_a_pass_says_that_it_rests_on_survival_and_a_renewed_crest_learns_nothing(tmp_path):
    standard = {"signal": "1/100", "lower_limit": "1/100"}
    tables = {"parameters": crest(), "standard": standard}
    row, result = row_of(tmp_path, "overflow", survived={"level": 5.1}, **tables)
    assert row.pf_profile == pytest.approx(truncated(norm(5.5, 0.8), 5.1), rel=0.03)
    assert (row.verdict, row.rests_on_survival, row.survived_level) == ("pass", True, 5.1)
    assert result.sections.rests_on_survival[0] and "only because it has survived" in row.note
    row, _ = row_of(
        tmp_path, "overflow", survived={"level": 5.1, "renewed": ["crest_level"]}, **tables
    )
    assert row.verdict == "fail" and row.pf_profile == pytest.approx(row.pf_profile_prior, rel=0.04)


@pytest.mark.parametrize(
    ("mean", "level", "words"),
    [(4.0, 5.5, "had a chance of 0.03"), (5.5, 5.7, "rarer than once in 1,000"), (4, 12, "of 0 ")],
)
def test_a_survival_that_does_not_fit_gives_no_pass(tmp_path, mean, level, words):
    standard = {"signal": "1/100", "lower_limit": "1/100"}
    row, result = row_of(
        tmp_path, "overflow", parameters=crest(mean), standard=standard, survived={"level": level}
    )
    assert row.verdict != "pass" and row.doubt == "unlikely_survival" and words in row.note
    assert result.messages.message.str.contains("probably wrong").any() == (mean < 5)


@pytest.mark.parametrize("as_scenarios", [True, False])
def test_survival_moves_weight_to_the_stronger_scenario(tmp_path, as_scenarios):
    crests, weights = np.array([4.2, 5.0, 6.0]), np.array([0.5, 0.2, 0.3])
    tables = {"parameters": {"critical_discharge": 0, "crest_level": None}}
    if as_scenarios:
        rows = zip("abc", weights, crests, strict=True)
        tables["soil"] = {
            "scenarios": [{"name": n, "weight": w, "crest_level": c} for n, w, c in rows]
        }
    else:
        choice = {"values": crests.tolist(), "probabilities": weights.tolist()}
        tables["parameters"]["crest_level"] = {"distribution": "scenarios", **choice}
    row, _ = row_of(tmp_path, "overflow", survived={"level": 4.5}, **tables)
    assert row.p_survival == pytest.approx(0.5)
    assert row.pf_profile == pytest.approx(weights[1:] @ FLOODS.sf(crests[1:]) / 0.5)


def test_a_slide_does_not_inherit_the_survived_level(tmp_path):
    """Every slide leaves nothing of the dike."""
    given = crest() | {"foreland_width": 0, "retrogression_length": 200, "slide_frequency": 0.01}
    row, _ = row_of(
        tmp_path,
        "overflow",
        parameters=given,
        survived={"level": 5},
        flow_slide={"repair_days": 365},
    )
    assert row.pf_profile - row.pf_profile_intact == pytest.approx(0.001, rel=0.03)


def test_a_dike_that_was_higher_then_has_shown_less(tmp_path):
    survived = {"level": 5.1, "then": {"crest_level": 6}}
    row, _ = row_of(tmp_path, "overflow", parameters=crest(), survived=survived)
    assert row.pf_profile == pytest.approx(row.pf_profile_prior, rel=0.03)


def test_a_measure_and_a_deficit_build_on_the_survival_of_the_old_dike(tmp_path):
    given = {
        **dict.fromkeys(("piping_model_factor", "damping"), 1),
        **{"cover_thickness": 0, "exit_level": 0, "polder_level": 0, "entry_distance": None},
        "seepage_length": normal(75, 9),
    }
    tables = {"parameters": given, "survived": {"level": 4.8}}
    bligh = {"piping": {"erosion_model": "bligh", "soil_class": "fine_sand"}}
    row, _ = row_of(tmp_path, bligh, **tables)

    def with_more(path):
        return truncated(norm(5 + path / 15, 0.6), 4.8 + path / 15)

    assert with_more(row.seepage_length_deficit) == pytest.approx(
        0.93 * row.target_profile, rel=0.1
    )
    (tmp_path / "measures.csv").write_text("section_id,cut_off_depth\ndike_001,5\n")
    row, _ = row_of(tmp_path, bligh, design={"measures": "measures.csv"}, **tables)
    assert row.pf_profile == pytest.approx(with_more(10), rel=0.03)


def test_a_chosen_method_keeps_what_survival_gains(tmp_path):
    tables = {"parameters": crest(), "survived": {"level": 5}, "reliability": {"method": "sorm"}}
    row, _ = row_of(tmp_path, "overflow", **tables)
    assert row.pf_profile == pytest.approx(truncated(norm(5.5, 0.8), 5), rel=0.06)


MICRO = {"inner_slope": 2, "flood_duration": 8, "core_permeability": lognormal(2e-5, 1.0)}


def simulated_slopes(friction=29, count=400_000):
    random = np.random.default_rng(2)
    values = {name: np.array([[float(value)]]) for name, value in SHAPE.items()}
    values |= {"inner_slope": np.array([[2.0]]), "air_porosity": np.array([[0.2]])}
    for name, mean, cv in (("core_friction_angle", friction, 0.1), ("core_permeability", 2e-5, 1)):
        law = lognorm(np.sqrt(np.log1p(cv**2)), scale=mean / np.sqrt(1 + cv**2))
        values[name] = law.rvs((1, count), random_state=random)

    def levels(days):
        return MicroInstability().critical_level(
            Draw(values | {"flood_duration": np.array([[days]])})
        )

    return levels, values["core_friction_angle"] > np.degrees(np.arctan(1 / 2))


def test_slopes_that_could_not_stand_dry_are_left_out(tmp_path):
    levels, stands = simulated_slopes()
    given = MICRO | {"core_friction_angle": lognormal(29, 0.1), "daily_water_level": 0}
    row, _ = row_of(tmp_path, "micro_instability", parameters=given)
    assert (row.p_survival, row.pf_profile, row.pf_profile_prior) == pytest.approx(
        (stands.mean(), FLOODS.sf(levels(8.0)[stands]).mean(), FLOODS.sf(levels(8.0)).mean()),
        rel=0.05,
    )
    row, _ = row_of(tmp_path, "micro_instability", parameters=given, survived={"daily": False})
    assert row.pf_profile == row.pf_profile_prior


def test_a_slope_that_hardly_could_stand_is_a_doubt_and_no_reason_to_pass(tmp_path):
    """The few that stand are of the strong kind, which never fails."""
    friction = {"distribution": "scenarios", "values": [20, 45], "probabilities": [0.9, 0.1]}
    given = MICRO | {"core_friction_angle": friction, "inner_slope": 2.5, "daily_water_level": 0}
    row, _ = row_of(tmp_path, "micro_instability", parameters=given)
    assert row.pf_profile < row.target_profile < row.pf_profile_prior
    assert (row.status, row.doubt) == ("undecided", "cannot_stand")
    row, _ = row_of(tmp_path, "micro_instability", parameters=given | {"core_friction_angle": 20})
    assert (row.status, row.doubt) == ("fails_on_assumption", "cannot_stand")


def test_a_short_flood_proves_little_about_a_long_one(tmp_path):
    levels, _ = simulated_slopes()
    given = MICRO | {"core_friction_angle": lognormal(29, 0.1)}
    for days in (4.0, 16.0):
        survived = {"level": 4.5, "duration": days}
        row, _ = row_of(tmp_path, "micro_instability", parameters=given, survived=survived)
        held = FLOODS.sf(levels(8.0)[levels(days) > 4.5]).mean()
        assert row.pf_profile == pytest.approx(held, rel=0.06)
    row, _ = row_of(tmp_path, "micro_instability", parameters=given, survived={"level": 4.5})
    assert row.pf_profile == row.pf_profile_prior and "does not give its duration" in row.note


def test_a_calm_flood_proves_nothing_about_waves(tmp_path):
    given = crest(6.5, 0.5) | {"wave_height": 1, "wave_period": 4, "critical_discharge": 0.01}
    row, _ = row_of(tmp_path, "overtopping", parameters=given, survived={"level": 5})
    assert row.pf_profile == row.pf_profile_prior and "wave_height, wave_period" in row.note
    survived = {"level": 5, "then": {"wave_height": 1, "wave_period": 4}}
    row, _ = row_of(tmp_path, "overtopping", parameters=given, survived=survived)
    assert row.pf_profile < 0.7 * row.pf_profile_prior


@pytest.mark.parametrize(
    ("survived", "words"),
    [
        ({"level": 5, "return_period": 50}, "not both"),
        ({"level_sd": 0.1}, "goes with level"),
        ({"level": 5, "renewed": ["d07"]}, "d70"),
        ({"level": 5, "then": {"d70": 280}}, "must lie between"),
        ({}, "leave .survived. out"),
    ],
)
def test_settings_that_make_no_sense_are_refused(tmp_path, survived, words):
    with pytest.raises(InputError, match=words):
        row_of(tmp_path, "overflow", survived=survived)
