"""Methods and correlations, as a project chooses them."""

import math

import pytest
from scipy.integrate import quad
from scipy.stats import gumbel_r, norm

from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from tests.assessment.straight_dike import LOCATION, SCALE, assess, write_project
from tests.projects import lognormal

WEAK = lognormal(60, 0.1)


def one_profile(folder, settings, **keys):
    return assess(folder, f"[reliability]\n{settings}", length=50, **keys)


@pytest.mark.parametrize(
    ("method", "tolerance"),
    [
        ("numerical_integration", 0.1),
        ("monte_carlo", 0.15),
        ("directional_sampling", 0.15),
        ("directional_sampling_with_form", 0.15),
        ("form", 0.2),
        ("form_then_directional_sampling", 0.2),
        ("sorm", 0.1),
    ],
)
def test_each_method_agrees_with_the_default(tmp_path, method, tolerance):
    keys = {"mechanisms": ("piping", "overflow"), "seepage_length": WEAK, "crest_level": 5.6}
    default, chosen = (one_profile(tmp_path, s, **keys) for s in ("", f'method = "{method}"'))
    for name in keys["mechanisms"]:
        ours, theirs = chosen[name].iloc[0], default[name].iloc[0]
        assert ours.converged
        assert ours.pf_profile != theirs.pf_profile
        assert ours.pf_profile == pytest.approx(theirs.pf_profile, rel=tolerance)
        assert ours.design_level == pytest.approx(theirs.design_level, abs=0.25)


@pytest.mark.parametrize("samples", [1000, 30_000])
def test_a_method_that_has_not_converged_gives_no_pass(tmp_path, samples):
    keys = {"mechanisms": ("overflow",), "crest_level": 6.5}
    assert one_profile(tmp_path, "", **keys)["overflow"].verdict[0] == "pass"
    layers = one_profile(tmp_path, f'method = "monte_carlo"\nmax_samples = {samples}', **keys)
    assert layers["overflow"].verdict[0] == layers["reach_mechanisms"].verdict[0] == "no_data"
    assert layers["reaches"].grade.isna().all()
    assert layers["weak_links"].pf.isna().all()


def test_a_method_for_one_mechanism_leaves_the_others(tmp_path):
    keys = {"mechanisms": ("piping", "overflow")}
    default = one_profile(tmp_path, "", **keys)
    mixed = one_profile(tmp_path, 'by_mechanism = { piping = "form" }', **keys)
    assert mixed["overflow"].pf_profile[0] == default["overflow"].pf_profile[0]
    assert mixed["piping"].pf_profile[0] != default["piping"].pf_profile[0]


@pytest.mark.parametrize("method", ["importance_sampling", "numerical_integration"])
@pytest.mark.parametrize("rho", [1, -1])
def test_fully_correlated_parameters_are_one_variable(tmp_path, method, rho):
    def given(u):
        log_sd = math.sqrt(math.log(1 + 1.2**2))
        discharge = 0.1 * math.exp(rho * u * log_sd - log_sd**2 / 2)
        level = 6 + 0.25 * u + (discharge**2 / (0.36 * 9.81)) ** (1 / 3)
        return norm.pdf(u) * gumbel_r.sf(level, LOCATION, SCALE)

    pair = f'{{ between = ["crest_level", "critical_discharge"], rho = {rho} }}'
    layers = one_profile(
        tmp_path,
        f'method = "{method}"\ncorrelations = [{pair}]',
        mechanisms=("overflow",),
        crest_level={"distribution": "normal", "mean": 6, "sd": 0.25},
        critical_discharge=lognormal(0.1, 1.2),
    )
    assert layers["overflow"].pf_profile[0] == pytest.approx(quad(given, -8, 8)[0], rel=0.03)


def pairs(*triples):
    tables = (f'{{ between = ["{a}", "{b}"], rho = {rho} }}' for a, b, rho in triples)
    return f"correlations = [{', '.join(tables)}]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('method = "from"', "monte_carlo"),
        ('by_mechanism = { pipng = "form" }', "Did you mean 'piping'"),
        (pairs(("d70", "dampng", 0.5)), "Did you mean 'damping'"),
        (pairs(("d70", "d70", 0.5)), "itself"),
        (pairs(("d70", "damping", 1.5)), "1.5"),
        (pairs(("d70", "damping", 0.5), ("damping", "d70", 0.4)), "twice"),
        (pairs(("d70", "damping", 0.9), ("damping", "cover_thickness", 0.9)), "contradict"),
    ],
)
def test_bad_settings_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_project(write_project(tmp_path, f"[reliability]\n{text}"))


def test_form_that_overlooks_a_way_to_fail_gives_no_pass(tmp_path):
    """Now and then the crest is far lower, which no gradient shows. Correlated, it is not split."""
    crest = {"distribution": "scenarios", "values": [4.2, 7.5], "probabilities": [0.05, 0.95]}
    keys = {"mechanisms": ("overflow",), "crest_level": crest}
    correlated = pairs(("crest_level", "critical_discharge", 0.1))
    assert one_profile(tmp_path, correlated, **keys)["overflow"].verdict[0] == "fail"
    layers = one_profile(tmp_path, f'method = "form"\n{correlated}', **keys)
    assert layers["overflow"].verdict[0] == "no_data"
