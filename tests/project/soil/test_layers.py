"""Soil layers, from a model or a table, on a dike whose land lies at 0 m."""

import pandas as pd
import pytest

from reach_assess import InputError, assess
from reach_assess.project.loading import load_project
from tests.evidence.invented_dike import assessed, dug, field, outcome
from tests.projects import X0, Y0, lognormal, said_by, write_project, written
from tests.soil_models import MATERIALS, THICK, THIN, meuse_project, segment, write_soil_model

FROM_LAYERS = ("cover_thickness", "aquifer_top", "cover_unit_weight", "aquifer_thickness")
NO_SOIL = dict.fromkeys((*FROM_LAYERS, "aquifer_permeability", "d70"))
HIGH = {"location": 3.0, "scale": 0.25}


def on_model(folder, *segments, ground=field, given=NO_SOIL, soil=None, **options):
    model = write_soil_model(folder / "m.soil", *segments, **options)
    soil = {"model": model, **(soil or {})}
    return assessed(folder, "piping", ground, given=given, soil=soil, water_level=HIGH)


def on_table(folder, text, given=NO_SOIL, **tables):
    (folder / "layers.csv").write_text(text)
    soil = {"layers": "layers.csv"}
    return assessed(folder, "piping", given=given, soil=soil, water_level=HIGH, **tables)


def used(result, name):
    rows = result.parameters
    return rows[rows.parameter == name]


def test_a_model_gives_what_the_same_numbers_typed_in_give(tmp_path):
    layers = [("clay", 20), ("sand", -2)]
    write_soil_model(tmp_path / "m.soil", segment(0, 100, (1, layers)))
    typed = {
        "cover_thickness": {"distribution": "lognormal", "mean": 3, "sd": 0.5},
        "cover_unit_weight": {"distribution": "lognormal", "mean": 17, "sd": 0.85, "shift": 10},
        "aquifer_thickness": {"distribution": "lognormal", "mean": 38, "sd": 0.5},
        "aquifer_permeability": lognormal(5e-4, 0.5),
        "d70": lognormal(2e-4, 0.12),
    }
    by_hand = assess(write_project(tmp_path, mechanisms=["piping"], parameters=typed))
    soil = {"model": "m.soil"}
    by_model = assess(write_project(tmp_path, 100, ["piping"], parameters=NO_SOIL, soil=soil))
    assert by_model.piping.pf_profile[0] == pytest.approx(by_hand.piping.pf_profile[0])


def test_the_layers_are_cut_at_the_exit_in_a_ditch(tmp_path):
    layers = [("clay", 20), ("sand", -2.5)]
    result = on_model(tmp_path, segment(0, 40, (1, layers)), ground=dug(field, 30, 1.5))
    assert used(result, "cover_thickness")["mean"].item() == pytest.approx(1.0, abs=0.1)


def test_a_profile_without_cover_is_assessed_and_weighed(tmp_path):
    bare = on_model(tmp_path / "a", segment(0, 40, (1, [("sand", 20)])))
    mixed = on_model(tmp_path / "b", segment(0, 40, (0.1, [("sand", 20)]), (0.9, THICK)))
    assert outcome(bare)[0] == "fail" and used(bare, "cover_thickness")["mean"].item() == 0
    pf = bare.piping.pf_profile[0]
    assert mixed.piping.pf_profile[0] == pytest.approx(0.1 * pf, rel=0.05)


def test_a_thick_cover_passes_and_so_does_a_deep_column_without_sand(tmp_path):
    result = on_model(tmp_path, segment(0, 40, (0.5, THICK), (0.5, [("clay", 20)])))
    assert outcome(result)[0] == "pass"
    assert "no aquifer" in used(result, "d70").origin.iloc[1]


def test_a_shallow_column_without_sand_does_not_pass(tmp_path):
    sql = "UPDATE SoilProfile1D SET BottomLevel = -1"
    assert outcome(on_model(tmp_path, segment(0, 40, (1, [("clay", 20)])), sql=sql))[0] == "fail"


def test_a_column_that_ends_above_the_ground_has_no_data(tmp_path):
    sql = "UPDATE SoilProfile1D SET BottomLevel = 5"
    result = on_model(tmp_path, segment(0, 40, (1, [("clay", 20), ("sand", 9)])), sql=sql, given={})
    assert outcome(result)[0] == "not_assessed"


@pytest.mark.parametrize("between", [[], [("silty sand", -0.6), ("clay", -0.8)]])
def test_thin_sand_on_top_does_not_hide_the_aquifer_under_it(tmp_path, between):
    layers = [("silty sand", 20), ("clay", -0.5), *between, ("sand", -1)]
    silty = {**MATERIALS["sand"], "PermeabKxStochast": (3, 1e-5, 5e-6, 0.5, 0)}
    materials = {**MATERIALS, "silty sand": silty}
    model = write_soil_model(tmp_path / "m.soil", segment(0, 40, (1, layers)), materials=materials)
    result = assessed(tmp_path, "piping", given=NO_SOIL, soil={"model": model})
    assert outcome(result) == ("undecided", "deeper_aquifer")


@pytest.mark.parametrize("given", [NO_SOIL, {}])
def test_dike_beyond_the_segments_does_not_pass(tmp_path, given):
    result = on_model(tmp_path, segment(-100, 12, (1, THICK)), given=given)
    assert result.sections.verdict[0] == "no_data"
    assert any("No Piping segment covers" in str(each) for each in result.messages.to_numpy().flat)


def test_a_short_segment_between_two_profiles_counts(tmp_path):
    parts = segment(0, 14, (1, THICK)), segment(14, 26, (1, THIN)), segment(26, 40, (1, THICK))
    assert outcome(on_model(tmp_path, *parts))[0] == "fail"


def test_a_segment_that_no_surface_line_crosses_is_weighed(tmp_path):
    points = ((-60, 0), (-22, 0), (-2.5, 6.5), (2.5, 6.5), (22, 0), (150, 0))
    triples = ";".join(f"{X0 + 10};{Y0 - offset};{level}" for offset, level in points)
    (tmp_path / "lines.csv").write_text(f"LOCATIONID;X1;Y1;Z1\nA;{triples}\n")
    write_soil_model(tmp_path / "m.soil", segment(0, 20, (1, THICK)), segment(20, 40, (1, THIN)))
    tables = {"terrain": {"surface_lines": "lines.csv"}, "soil": {"model": "m.soil"}}
    result = assessed(tmp_path, "piping", None, given=NO_SOIL, water_level=HIGH, **tables)
    assert outcome(result) == ("undecided", "other_soil")


def test_a_table_wins_over_the_layers_and_the_layers_over_parameters(tmp_path):
    (tmp_path / "t.csv").write_text("start_m,end_m,aquifer_top\n0,40,-0.5\n")
    result = on_model(tmp_path, segment(0, 40, (1, THICK)), given={}, soil={"table": "t.csv"})
    assert used(result, "aquifer_top")["mean"].item() == -0.5
    assert used(result, "d70")["mean"].item() == 2e-4


def test_slopes_and_piping_each_take_their_own_segments(tmp_path):
    parts = segment(0, 40, (1, THICK)), segment(0, 40, (1, THIN), mechanism="Stability")
    write_soil_model(tmp_path / "m.soil", *parts)
    result = assessed(tmp_path, {"piping": {}, "slope_stability": {}}, soil={"model": "m.soil"})
    rows = result.parameters.groupby("mechanism").scenario.first()
    assert rows.to_dict() == {"piping": "S1_1", "slope_stability": "S2_1"}


NORMAL_SAND = {**MATERIALS, "sand": {**MATERIALS["sand"], "PermeabKxStochast": (2, 1e-4, 0, 1, 0)}}


@pytest.mark.parametrize(
    ("segments", "options", "message"),
    [
        ([segment(0, 100, (0.5, THICK), (0.4, THIN))], {}, "S1: The probabilities sum to 0.9"),
        ([segment(0, 100, (None, THICK))], {}, "missing, or not between"),
        ([segment(0, 100)], {}, "no soil profiles"),
        ([segment(0, 100, (0.5, THICK), (0.5, None))], {}, "profile S1_2: It is a 2D profile"),
        ([segment(0, 100, (1, THICK), aside=300)], {}, "S1, lies 300 m away"),
        ([segment(0, 100, (1, THICK), mechanism="FlowSlide")], {}, "It has: FlowSlide"),
        ([segment(0, 100, (1, THICK))] * 2, {}, "along the same 100 m as S2"),
        ([segment(0, 100, (1, THICK))], {"materials": NORMAL_SAND}, "sand: PermeabKx.* type 2"),
        ([segment(0, 100, (1, THICK))], {"sql": "DELETE FROM LayerParameterValues"}, "an aquifer"),
        ([("Piping", [(X0 + 50, Y0 - 40), (X0 + 50, Y0 + 40)], [(1, THICK)])], {}, "runs along"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, segments, options, message):
    model = write_soil_model(tmp_path / "m.soil", *segments, **options)
    with pytest.raises(InputError, match=message):
        load_project(write_project(tmp_path, soil={"model": model}))


def test_faults_in_segments_that_are_not_used_do_not_matter(tmp_path):
    flat = segment(0, 40, (1, None), mechanism="Stability")
    parts = (
        segment(0, 40, (1, THICK)),
        flat,
        segment(900, 999, (0.3, None)),
        segment(0, 40, (1, None)),
    )
    assert outcome(on_model(tmp_path, *parts, soil={"skip_segments": ["S4"]}))[0] == "pass"


def test_a_layer_table_gives_what_the_model_gives(tmp_path):
    model = on_model(tmp_path / "a", segment(0, 40, (0.25, THIN), (0.75, THICK)))
    table = on_table(
        tmp_path,
        "van;tot;scenario;kans;grondsoort;bovenkant;onderkant;watervoerend;unit_weight;"
        "unit_weight_sd;unit_weight_shift;k (m/dag);k_cv;d70 (µm);d70_cv\n"
        "0;40;thin;25%;klei;20;;nee;17;0,85;10\n0;40;thin;;zand;-0,5;-40;ja;;;;43,2;0,5;200;0,12\n"
        "0;40;thick;75%;klei;20;;nee;17;0,85;10\n0;40;Thick;0,75;zand;-9;-40;ja;;;;43,2;0,5;200;0,12\n",
    )
    assert table.piping.pf_profile[0] == pytest.approx(model.piping.pf_profile[0], rel=1e-6)


def test_parameters_fill_in_what_a_plain_layer_table_leaves_out(tmp_path):
    result = on_table(tmp_path, "soil,top,aquifer\nclay,2,no\nsand,-3,yes\n", given={})
    assert used(result, "cover_thickness")["mean"].item() == pytest.approx(3, abs=0.1)
    assert used(result, "aquifer_thickness").origin.item() == "[parameters]"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,0.5,clay,2,,no\nb,0.4,clay,2,,no", "sum to 0.9"),
        ("a,0.5,clay,2,,no\na,0.4,sand,0,,yes", "weight is '0.4', and that of row 2"),
        ("a,1,clay,0,,no\na,1,sand,4,,yes", "not depths"),
        ("a,1,clay,2,1,no\na,1,sand,0,,yes", "ends at 1 m"),
        ("a,1,clay,2,,no\na,1,sand,2,,yes", "same top"),
        ("a,1,clay,2,,no\n,,sand,0,,yes", "names no scenario"),
        ("a,1,clay,2,,maybe", "not yes or no"),
        ("a,1,clay,,1,no", "needs a soil and a top"),
    ],
)
def test_a_layer_table_that_cannot_be_right_is_refused(tmp_path, rows, message):
    (tmp_path / "l.csv").write_text(f"scenario,weight,soil,top,bottom,aquifer\n{rows}\n")
    with pytest.raises(InputError, match=message):
        load_project(write_project(tmp_path, soil={"layers": "l.csv"}))


def test_the_four_meuse_profiles_run_from_their_model_and_are_drawn(tmp_path, shared):
    result = assess(project := meuse_project(tmp_path, shared))
    assert result.profiles.pf_piping.notna().sum() == 4
    assert result.sections.verdict.value_counts().to_dict() == {"no_data": 34, "fail": 1}
    scenarios = result.soil_layers.groupby("scenario", sort=False).first()
    weights = pd.read_csv(shared / "reference/soil_scenarios.csv").set_index(["model", "profile"])
    [segment] = set(scenarios.segment)
    assert scenarios.scenario_weight.to_dict() == pytest.approx(
        weights.probability[segment].to_dict()
    )
    shares = scenarios.scenario_weight * scenarios.pf_scenario
    assert shares.is_monotonic_decreasing
    assert shares.sum() == pytest.approx(result.piping.pf_profile.max())
    stored = written(project)
    said_by("report", stored, "--language", "nl")
    page = stored.with_suffix(".html").read_text(encoding="utf-8")
    leading = result.soil_layers[result.soil_layers.is_aquifer].iloc[0]
    assert f"{leading.soil} (watervoerend)" in page and f'color="{leading.colour}"' in page


@pytest.mark.parametrize(("clay_to", "expected"), [(-1, "undecided"), (-15, "pass")])
def test_a_deeper_aquifer_counts_without_terrain_too(tmp_path, clay_to, expected):
    rows = f"silt,1,yes,,1e-6\nclay,0.5,no,17\nsand,{clay_to},yes,,1e-3,-60"
    (tmp_path / "l.csv").write_text(f"soil,top,aquifer,unit_weight,k,bottom\n{rows}\n")
    project = write_project(tmp_path, mechanisms=["piping"], soil={"layers": "l.csv"})
    assert outcome(assess(project))[0] == expected
