"""Slope stability on named soils, from the project file to the verdict and the export."""

import pytest
from scipy.stats import lognorm

from reach_assess import InputError, assess
from reach_assess.cli.commands.export import export
from reach_assess.studies.recomputation import recompute
from tests.projects import lognormal, write_project, write_terrain

LAYERS = """scenario;weight;soil;top;aquifer
clay;0,7;Klei;5;nee
clay;0,7;Zand;-5;ja
peat;0,3;Klei;5;nee
peat;0,3;H_Vhv_v;-1;nee
peat;0,3;Klei;-2,5;nee
peat;0,3;Zand;-5;ja
"""
STRENGTHS = """Grondsoort;gamma (kN/m3);S;S_sd;m;POP (kPa)
klei;17;0,32;0,03;0,9;35
H_Vhv_v;12;0,42;0,03;0,85;25
kern;18,5;0,35;0,02;0,9;40
"""
SOIL = {"layers": "layers.csv", "strengths": "strengths.csv", "strength_preset": "wbi2017"}
WATER = {
    "daily_water_level": 1.2,
    "traffic_load": 13,
    "cover_thickness": None,
}
GROUND = ([-21, -3, 3, 19, 23, 25, 27, 29], [1, 7, 7, 1, 1, 0, 0, 1])


def project(folder, strengths=STRENGTHS, soil=(), parameters=(), **more):
    (folder / "layers.csv").write_text(LAYERS)
    (folder / "strengths.csv").write_text(strengths)
    return write_project(
        folder,
        50,
        {"slope_stability": {"slopes": "inner"}},
        terrain={"rasters": [write_terrain(folder / "ground.tif", -20, 70, GROUND)]},
        soil={**SOIL, "dike_soil": "kern", **dict(soil)},
        parameters={**WATER, "core_friction_angle": None, **dict(parameters)},
        **more,
    )


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return assess(project(tmp_path_factory.mktemp("plain")))


def test_each_strength_says_where_it_came_from(plain):
    origins = plain.parameters.set_index("parameter").origin.to_dict()
    assert origins["strength_ratio[Klei]"] == "strengths.csv: klei"
    assert origins["friction_angle[Zand]"] == "preset wbi2017 (unconfirmed): sand"
    assert origins["core_pop"] == "strengths.csv: kern"
    row = plain.slope_stability.iloc[0]
    assert "preset wbi2017" in row.note and row.phreatic_line == "clay"
    assert "strength_ratio[Klei]" in set(plain.influence.parameter)


def test_the_semi_probabilistic_beta_is_the_calibration_of_characteristic_strengths(tmp_path):
    def row(ratio):
        (tmp_path / "one.csv").write_text("soil,top,aquifer\nclay,5,no\nsand,-5,yes")
        table = f"soil,unit_weight,phi,S,S_cv,m,pop\nclay,17,,{ratio},0.9,35\nsand,20,32,,,,"
        soil = {"layers": "one.csv", "dike_soil": "sand"}
        return assess(project(tmp_path, table, soil, {"core_cohesion": 8})).slope_stability.iloc[0]

    spread = 0.14917  # Of the logarithm, for a CoV of 0.15.
    low = lognorm(spread, scale=0.32 / 1.0112).ppf(0.05)
    uncertain, fixed = row("0.32,0.15"), row(f"{low},")
    assert uncertain.phreatic_line == "sand"
    assert uncertain.safety_factor_characteristic == pytest.approx(fixed.safety_factor, rel=0.01)
    worst = min(fixed.safety_factor_uplift_van / 1.06, fixed.safety_factor_bishop / 1.11)
    assert uncertain.beta_semi_probabilistic == pytest.approx((worst - 0.41) / 0.15, abs=0.06)


def test_the_berm_that_is_lacking_is_enough_and_not_much_more(plain, tmp_path):
    row = plain.slope_stability.iloc[0]
    assert row.verdict == "fail"
    for share, passes in ((1, True), (0.75, False)):
        width = share * row.berm_deficit
        (tmp_path / "berm.csv").write_text(f"section_id,berm_width\n{row.section_id},{width:.2f}")
        built = assess(project(tmp_path, design={"measures": "berm.csv"})).slope_stability.iloc[0]
        assert (1.25 * built.budget_use < 1) == passes  # With the error of the search.


def test_the_export_recomputes_to_the_results_factor(plain, tmp_path, capsys):
    export(file := project(tmp_path), stix=True)
    assert "D-Stability itself was not run" in capsys.readouterr().out
    [again] = recompute(*(tmp_path / "project.d-stability").iterdir())
    expected = plain.slope_stability.safety_factor[0]
    assert again.slip.safety_factor == pytest.approx(expected, rel=0.015)
    with pytest.raises(InputError, match="has no slip plane"):
        export(file, stix=True, section=["other"])


def test_drained_clay_withholds_a_pass_until_it_is_confirmed(tmp_path):
    table = "soil,unit_weight,c,phi,phi_cv\nklei,17,30,25,0.05\nH_Vhv_v,12,30,25,0.05"
    table += "\nkern,18,15,30,0.05"
    row = assess(project(tmp_path, table)).slope_stability.iloc[0]
    assert (row.budget_use < 1, row.status) == (True, "undecided")
    assert "drained_clay" in row.doubt
    meant = {"confirmed": [{"what": "drained_clay", "reason": "tested"}]}
    assert assess(project(tmp_path, table, evidence=meant)).slope_stability.verdict[0] == "pass"


def test_drained_keys_are_doubted_too(tmp_path):
    keys = {"core_cohesion": 15, "core_unit_weight": 18, "cover_cohesion": lognormal(25, 0.1)}
    keys |= {"cover_friction_angle": 25, "dilatancy_angle": 0, "daily_water_level": 1}
    row = assess(write_project(tmp_path, 50, ["slope_stability"], parameters=keys)).slope_stability
    assert (row.status[0], row.doubt[0]) == ("undecided", "drained_clay")


def test_a_local_sand_level_moves_the_aquifer_of_the_layers(plain, tmp_path):
    (tmp_path / "local.csv").write_text("start_m,end_m,aquifer_top\n0,50,-2")
    result = assess(project(tmp_path, soil={"table": "local.csv"}))
    row = result.slope_stability.iloc[0]
    assert "aquifer_top[layers]" in set(result.parameters.parameter)
    assert row.safety_factor < plain.slope_stability.safety_factor[0]


@pytest.mark.parametrize(
    ("strengths", "soil", "words"),
    [
        ("soil,S\nother,0.3", {}, "no friction_angle or strength_ratio for 'H_Vhv_v'"),
        (STRENGTHS, {"strength_preset": None}, "for 'Zand'"),
        ("soil,S\nH_Vhv_v,0.3", {}, "no unit_weight for 'H_Vhv_v'"),
        (STRENGTHS + "Klei;16;0,3;;;", {}, "'Klei' has a row already"),
        (STRENGTHS, {"same_as": {"H_Vhv_v": "peet"}}, "Did you mean 'peat'"),
        (STRENGTHS.replace("0,32", "32"), {}, "strength_ratio"),
        ("soil,pop\nklei,30", {}, "no friction_angle or strength_ratio to go with them"),
        ("S,pop\n0.3,20", {}, "no column 'soil'"),
    ],
)
def test_no_soil_gets_a_strength_silently(tmp_path, strengths, soil, words):
    with pytest.raises(InputError, match=words):
        assess(project(tmp_path, strengths, soil))


def test_standing_counts_without_the_traffic(tmp_path):
    """A dry slope feels no flood, so only those that the traffic tips over are left to fail."""

    def pf(traffic, daily):
        table = "soil,unit_weight,phi,c,c_cv\nclay,17,14,5,0.3\nsand,20,32,0,"
        (tmp_path / "one.csv").write_text("soil,top,aquifer\nclay,5,no\nsand,-5,yes")
        soil = {"layers": "one.csv", "dike_soil": "clay"}
        file = project(tmp_path, table, soil, {"traffic_load": traffic}, survived={"daily": daily})
        text = file.read_text().replace(
            'slopes = "inner"', 'slopes = "inner", phreatic_line = "dry"'
        )
        file.write_text(text)
        return assess(file).slope_stability.pf_profile[0]

    loaded, bare = pf(40, False), pf(0, False)
    assert 0.9 > loaded > 1.3 * bare > 0.01
    assert pf(40, True) == pytest.approx((loaded - bare) / (1 - bare), rel=0.15)


def test_the_strength_of_a_named_soil_learns_from_a_flood_unless_it_is_renewed(tmp_path):
    def pf(**more):
        survived = {"level": 5.5, "daily": False, **more}
        row = assess(project(tmp_path, survived=survived)).slope_stability.iloc[0]
        return row.pf_profile / row.pf_profile_prior

    assert pf() < pf(renewed=["strength_ratio", "pop"]) / 2


@pytest.mark.parametrize("clay_core", [None, 1])
def test_a_slope_that_cannot_stand_is_doubted_whatever_its_core(tmp_path, clay_core):
    (tmp_path / "one.csv").write_text("soil,top,aquifer\nclay,5,no\nsand,-5,yes")
    table = "soil,unit_weight,phi,c,c_cv\nclay,17,5,1,0.3\nsand,20,32,0,"
    soil = {"layers": "one.csv", "dike_soil": "clay"}
    file = project(tmp_path, table, soil, {"clay_core": clay_core}, survived={"level": 4})
    assert "cannot_stand" in set(assess(file).doubts.kind)
