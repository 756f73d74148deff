"""The trajectory, from a project file to its layers."""

import json

import numpy as np
import pyogrio
import pytest
from scipy.integrate import quad
from scipy.stats import gumbel_r, norm

import reach_assess
from reach_assess.assessment.chunk import make_job, section_inputs
from reach_assess.assessment.profile.case import CaseBatch
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.catalogue import CATALOGUE
from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from reach_assess.terrain.survey.plan import survey
from tests import projects
from tests.assessment.straight_dike import LOCATION, SCALE, assess, write_project
from tests.projects import lognormal

BOTH = ("piping", "overflow")
FLOOD = gumbel_r(LOCATION, SCALE)


def trajectory(folder, *arguments, **keys):
    return assess(folder, *arguments, **keys)["reaches"].iloc[0]


def external(name, chainage, *lines):
    return "\n".join(
        ["[[system.external]]", f'name = "{name}"', f"chainage = {chainage}", *lines, ""]
    )


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return assess(tmp_path_factory.mktemp("plain"), mechanisms=BOTH)


def simulate_fields(file, length, count=2500):
    """The mechanism itself on random fields, shifted towards failure at one place each."""
    project = load_project(file)
    (reach,) = project.layout.reaches
    job = make_job(project, reach, reach.sections[:1])
    (outcome,) = assess_section(next(section_inputs(job, survey(job.plan)))).outcomes.values()
    case, centre = (
        outcome.governing.leading_branch.case,
        outcome.governing.leading_branch.estimate.centre,
    )
    random, places = np.random.default_rng(5), np.arange(0.0, length + 1, 20)
    weakest = random.integers(len(places), size=count)
    fields = []
    for name, shift in zip(case.variables, centre, strict=True):
        reach_of_correlation = CATALOGUE[name].correlation_length or np.inf
        covariance = np.exp(-(((places[:, None] - places) / reach_of_correlation) ** 2))
        noise = random.multivariate_normal(0 * places, covariance, count, method="eigh")
        fields.append(noise + shift * covariance[weakest])
    u = np.array(fields)
    densities = np.exp(np.tensordot(centre, u, 1) - centre @ centre / 2).mean(axis=1)
    draw = CaseBatch([case]).draw(u.reshape(len(u), 1, -1), np.zeros(1, dtype=int))
    levels = case.mechanism.critical_level(draw).reshape(count, -1).min(axis=1)
    return (FLOOD.sf(levels) / densities).mean()


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"seepage_length": lognormal(140, 0.1)},
        {"cover_thickness": lognormal(7, 0.3), "seepage_length": lognormal(40, 0.1)},
        {"cover_thickness": lognormal(6, 0.3), "seepage_length": lognormal(75, 0.1)},
        {"mechanisms": ("overflow",)},
    ],
    ids=["erosion", "strong", "uplift", "balanced", "overflow"],
)
def test_three_kilometres_against_the_mechanism_on_random_fields(tmp_path, changes):
    estimate = trajectory(tmp_path, length=3000, spacing=500, **changes).pf
    simulated = simulate_fields(tmp_path / "project.toml", 3000)
    assert estimate == pytest.approx(simulated, rel=0.12)


def test_the_cut_into_sections_does_not_matter(tmp_path, plain):
    short = trajectory(tmp_path, mechanisms=BOTH, section_length=50)
    long = plain["reaches"].iloc[0]
    assert short.pf == pytest.approx(long.pf, rel=0.02)
    assert short.pf_statutory > 3 * long.pf_statutory
    for row in (short, long, *plain["reach_mechanisms"].itertuples()):
        assert row.pf_lower <= row.pf <= row.pf_upper


def test_contributions_and_indices(plain):
    links, indices = plain["weak_links"], plain["reliability_indices"].set_index("section_id")
    assert links["rank"].tolist() == [1, 2, 3, 4]
    assert links.contribution.tolist() == pytest.approx([0.25] * 4)
    assert plain["reach_mechanisms"].contribution.tolist() == pytest.approx(
        [links.contribution_piping.sum(), links.contribution_overflow.sum()]
    )
    assert norm.sf(indices.beta_all["system"]) == pytest.approx(plain["reaches"].pf[0], rel=0.01)
    assert (indices.beta_all <= indices[["beta_piping", "beta_overflow"]].min(axis=1)).all()


def test_a_dike_that_is_the_same_everywhere_fails_as_one_profile(tmp_path):
    same = "\n".join(f"{n} = {{ residual = 1 }}" for n in ("crest_level", "critical_discharge"))
    layers = assess(tmp_path, f"[system.correlation]\n{same}", mechanisms=("overflow",))
    assert layers["reaches"].pf[0] == pytest.approx(layers["overflow"].pf_profile[0], rel=0.01)


def test_the_grade_says_which_probability_it_uses(tmp_path, plain):
    assert plain["reaches"].judged_by[0] == "correlated"
    weak = {"section_length": 100, "spacing": 100}
    correlated = trajectory(tmp_path, **weak)
    statutory = trajectory(tmp_path, '[system]\njudge_by = "statutory"', **weak)
    assert correlated.pf == statutory.pf
    assert statutory.judged_by == "statutory"
    assert correlated.grade < statutory.grade


def test_slides_add_along_the_line(tmp_path):
    bank = {"foreland_width": 10, "entry_distance": 8, "slide_frequency": 0.05}
    shape = {"dike_height": 6, "crest_width": 6, "outer_slope": 3, "inner_slope": 3}
    layers = assess(tmp_path, retrogression_length=lognormal(25, 0.4), **bank, **shape)
    row = layers["reach_mechanisms"].iloc[0]
    assert row.pf_slides > 0
    assert row.pf - row.pf_slides == pytest.approx(trajectory(tmp_path).pf, rel=0.02)


def test_weighted_values_that_are_the_same_everywhere(tmp_path):
    """Then the trajectory's probability is the weighted sum of two uniform trajectories'."""
    weighted = {"distribution": "scenarios", "values": [70, 110], "probabilities": [0.1, 0.9]}
    same = "[system.correlation]\nsoil_scenario = { residual = 1 }"
    apart = [trajectory(tmp_path, seepage_length=length).pf for length in (70, 110)]
    together = trajectory(tmp_path, same, seepage_length=weighted).pf
    assert together == pytest.approx(np.dot(apart, [0.1, 0.9]), rel=0.1)
    assert trajectory(tmp_path, seepage_length=weighted).pf > 1.5 * together


def test_fifty_years_of_a_crest_that_only_the_flood_decides(tmp_path):
    certain = {"mechanisms": ("overflow",), "crest_level": 6.0, "critical_discharge": 1e-5}
    row = trajectory(tmp_path, "[system]\nreference_period = 50", **certain)
    assert row.pf == pytest.approx(FLOOD.sf(6.0), rel=0.01)
    assert row.pf_period == pytest.approx(1 - FLOOD.cdf(6.0) ** 50, rel=0.01)


def test_pc_rings_table(tmp_path):
    """Steenbergen et al., Table 1: the bounds are β = 4.2 and 3.89."""
    betas = [5.5, 5.7, 6.9, 4.7, 4.8, 4.3, 5.6, 4.4, 5.6, 5.1, 4.7, 4.8, 4.3, 4.9]
    betas += [4.8, 5.1, 4.2, 4.8, 5.0, 5.7, 5.4, 4.9, 5.8, 5.4, 5.4, 4.4, 4.9, 5.6]
    load = "influence = { water_level = -0.7 }"
    tables = [external(n + 1, 50 * n + 25, f"beta = {b}", load) for n, b in enumerate(betas)]
    layers = assess(
        tmp_path, "".join(tables), ("overflow",), 1400, section_length=50, crest_level=15
    )
    row = layers["reaches"].iloc[0]
    assert norm.isf([row.pf_lower, row.pf_upper]) == pytest.approx([4.2, 3.89], abs=0.005)
    assert norm.isf(row.pf) == pytest.approx(3.9, abs=0.05)
    assert layers["weak_links"].start_m[0] == pytest.approx(16 * 50)


def test_external_results_in_their_three_forms(tmp_path, plain):
    by_level = ("levels = [4, 6]", "betas = [5, 2]")
    stretch = ("influence = { cover_thickness = 1 }", "length = 1000")
    tables = [
        external("sluice", 0, 'probability = "1/2000"'),
        external("slope", 700, *by_level),
        external("long slope", 2000, *by_level, *stretch),
    ]
    results = assess(tmp_path, "".join(tables), BOTH)["external_results"].set_index("name")
    exact = quad(lambda h: FLOOD.pdf(h) * norm.sf(5 - 1.5 * (h - 4)), 2, 14)[0]
    assert results.pf.tolist()[:2] == pytest.approx([5e-4, exact], rel=1e-3)
    assert results.pf["long slope"] > 2 * exact
    assert "outside 4 to 6 m" in results.note["slope"]
    alone, with_sluice = plain["reaches"].pf[0], trajectory(tmp_path, tables[0], BOTH).pf
    assert with_sluice == pytest.approx(1 - (1 - alone) * (1 - 5e-4), rel=1e-3)


def test_a_fragility_curve_from_d_stability_is_a_result_by_level(tmp_path, shared):
    curve = json.dumps(str(shared / "data/stability/stix/FC1.json"))
    tables = [
        external("file", 10, f"file = {curve}"),
        external("typed", 10, "levels = [7.5, 12]", "betas = [6.45425, 3.370004]"),
        external("long", 10, f"file = {curve}", "length = 1000"),
    ]
    file, typed, long = assess(tmp_path, "".join(tables), length=100)["external_results"].pf
    assert file == pytest.approx(typed, rel=1e-4)
    assert long > 10 * file


def test_a_tree_respects_the_shared_flood(tmp_path):
    def top(gate):
        events = 'p = { mechanism = "piping" }\no = { mechanism = "overflow" }\nalarm = 0.25'
        text = f'format = 1\ntop = "t"\n[gates]\nt = {gate}\n[events]\n{events}'
        (tmp_path / "tree.toml").write_text(text)
        layers = assess(tmp_path, '[system]\nfault_tree = "tree.toml"', BOTH, length=500)
        return layers["fault_tree"].pf[0], layers["reliability_indices"].iloc[0]

    either, betas = top('{ any = ["p", "o"] }')
    piping, overflow = norm.sf([betas.beta_piping, betas.beta_overflow])
    assert either == pytest.approx(norm.sf(betas.beta_all))
    both, _ = top('{ all = ["p", "o", "alarm"] }')
    assert both == pytest.approx(0.25 * (piping + overflow - either))
    assert both > 20 * 0.25 * piping * overflow


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[system.correlation]\nd07 = { length = 50 }", "Did you mean 'd70'"),
        ("[system.correlation]\npiping_model_factor = { residual = 0.5 }", "Give its length"),
        ('[system]\nfault_tree = "absent.toml"', "does not exist"),
        (external("a", 10), "Give one of"),
        (external("a", 10, "beta = 4", "probability = 0.1"), "Give one of"),
        (external("a", 10, "probability = 4"), "probability"),
        (external("a", 2500, "beta = 4"), "not on the trajectory"),
        (external("a", 10, "beta = 4", 'reach = "99-9"'), "no trajectory '99-9'"),
        (external("a", 10, 'file = "dike.geojson"'), "no fragility curve"),
        (external("a", 10, "beta = 4") * 2, "used twice"),
        (external("a", 10, "levels = [5, 4]", "betas = [4, 3]"), "must rise"),
        (external("a", 10, "levels = [4, 5]", "betas = [3, 4]"), "betas rise"),
        (external("a", 10, "beta = 4", "length = 100"), "needs all influence"),
        (external("a", 10, "beta = 4", "length = 9", "influence = { c = 1 }"), "length of 'c'"),
        (external("a", 10, "beta = 4", "influence = { b = 0.9, c = 0.9 }"), "1.62"),
    ],
)
def test_bad_settings_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load_project(write_project(tmp_path, text))


def test_overflow_is_not_counted_beside_overtopping(tmp_path):
    waves = {"wave_height": 0.2, "wave_period": 2.0, "length": 100, "spacing": 100}
    alone = trajectory(tmp_path, mechanisms=("overtopping",), **waves)
    layers = assess(tmp_path, mechanisms=("overflow", "overtopping"), **waves)
    assert layers["reaches"].pf[0] == pytest.approx(alone.pf)
    assert layers["reach_mechanisms"].contribution.tolist() == pytest.approx([0, 1])


@pytest.mark.parametrize("crest", [7.0, 5.9], ids=["passing section", "failing section"])
def test_a_gap_of_one_profile_withholds_the_pass_and_the_grade(tmp_path, crest):
    def result(surveyed):
        shape = (projects.DIKE[0], [1, crest, crest, 1])
        raster = projects.write_terrain(tmp_path / "ground.tif", -20, surveyed, shape)
        file = projects.write_project(
            tmp_path,
            400,
            ("overflow",),
            dike={"section_length": 200},
            terrain={"rasters": [raster]},
            standard={
                "budgets": {"overflow": {"n": 20}},
                "signal": "1/300",
                "lower_limit": "1/300",
                "trajectory_length": 400,
            },
        )
        return reach_assess.assess(file)

    whole, holed = result(420), result(350)
    assert whole["overflow"].verdict[1] == ("pass" if crest == 7 else "fail")
    assert (whole["reach_mechanisms"].verdict[0], whole["reaches"].grade[0][0]) == ("pass", "A")
    assert holed["reach_mechanisms"].verdict[0] == "no_data"
    assert holed["reaches"].grade.isna().all()
    assert holed["reaches"].assessed_fraction[0] < 1
    assert "assessed part only" in holed["reliability_indices"].note.iloc[-1]
    assert holed["weak_links"].pf.isna().sum() == 1


def test_a_run_with_every_system_layer_from_the_command_line(tmp_path):
    events = '[events]\np = { mechanism = "piping" }\nalarm = 0.25'
    gates = '[gates]\nt = { all = ["p", "alarm"] }'
    (tmp_path / "tree.toml").write_text(f'format = 1\ntop = "t"\n{gates}\n{events}')
    more = '[system]\nfault_tree = "tree.toml"\n' + external("sluice", 20, "beta = 4")
    done = projects.run_command(
        "run", write_project(tmp_path, more, length=100), "-o", tmp_path / "r.gpkg"
    )
    assert done.returncode == 0, done.stderr
    layers = {"weak_links", "reliability_indices", "external_results", "fault_tree"}
    assert layers <= set(pyogrio.list_layers(tmp_path / "r.gpkg")[:, 0])


def test_weighted_scenarios_of_the_probabilistic_library(tmp_path, shared):
    library = json.loads((shared / "reference/problib_combine.json").read_text())
    head = (0.01**2 / (0.36 * 9.81)) ** (1 / 3)
    for case in library["scenario_weighted"]:
        crests = (FLOOD.isf(norm.sf(case["betas"])) - head).tolist()
        crest = {"distribution": "scenarios", "values": crests, "probabilities": case["weights"]}
        layers = assess(tmp_path, "", ("overflow",), 50, crest_level=crest, critical_discharge=0.01)
        assert layers["overflow"].beta_profile[0] == pytest.approx(case["beta"], abs=1e-6)
