"""Tables as engineers make them give the same project as the plainest one, or a true refusal."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from reach_assess.project.water.wind_rose import read_wind_rose
from tests.projects import write_project
from tests.workbooks import write_ods, write_xls, write_xlsx

NO_GUMBEL = {"distribution": None, "location": None, "scale": None}


def with_levels(folder, name, text=None, **keys):
    if text is not None:
        (folder / name).write_text(text, encoding="utf-8")
    return load_project(write_project(folder, water_level={**NO_GUMBEL, "table": name, **keys}))


def exceedance(project, level):
    return float(project.water_levels.everywhere.distribution.exceedance(level))


def with_soil(folder, name, text=None):
    if text is not None:
        (folder / name).write_text(text, encoding="utf-8")
    project = load_project(write_project(folder, soil={"table": name}))
    return project.soil.stretches["dike"][0].subsoil


def moments(subsoil, name):
    return subsoil[0].values[name].distribution.moments()


def edited(folder, old, new, **changes):
    file = write_project(folder, **changes)
    file.write_text(file.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return load_project(file)


@pytest.mark.parametrize(
    "text",
    [
        "waterstand;frequentie (per eeuw)\n4;10\n5;0,1\n",
        "waterstand;frequentie per 100 jaar\n4;10\n5;0,1\n",
        "waterstand;frequentie [keer/jaar]\n4;1/10\n5;1/1.000\n",
        "waterstand (NAP);kans in procenten\n4;9,5163\n5;0,09995\n",
        "waterstand;kans (%)\n4;9,5163%\n5;0,09995%\n",
        "waterstand;frequentie\nm NAP;per eeuw\n4;10\n5;0,1\n",
        "waterstand;frequentie/eeuw\n4;10\n5;0,1\n",
        "waterstand;kanspercentage\n4;9,5163\n5;0,09995\n",
        "waterstand;eenheid;T\n40;dm;10\n50;dm;1000\n",
        "waterstand;% kans\n4;9,5163\n5;0,09995\n",
        "level,probability in a year\n4,0.1\n5,0.001\n",
        "waterstand;terugkeertijd in weken\n4;522\n5;52179\n",
        "waterstand;kans (‰)\n4;95,163\n5;0,9995\n",
        "Waterstand [cm NAP];Herhalingstijd [jaren]\n400;10\n500;1.000\n",
        "waterstand_cm,T\n400,10\n500,1.000\n",
        "level,return period\n4.0,10\n5.0,1.000\n",
        "level;terugkeertijd (eeuwen)\n4;0,1\n5;10\n",
        "Waterstanden in cm t.o.v. NAP\n\nwaterstand;T\n400;10\n500;1000\nBron: eigen som\n",
        f"water_level,beta\n4,1.31\n5,{norm.isf(-math.expm1(-1e-3))}\n",
    ],
)
def test_five_metres_once_in_a_thousand_years(tmp_path, text):
    assert exceedance(with_levels(tmp_path, "l.csv", text), 5) == pytest.approx(1e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("waterstand;frequentie (per winterdag)\n4;10\n5;0,1\n", "not a unit of frequency"),
        ("waterstand;kans (per eeuw)\n4;0,9\n5;0,1\n", "not a unit of probability"),
        ("waterstand;kans in 50 jaar\n4;0,9\n5;0,1\n", "not a unit of probability"),
        ("waterstand;kans x 10^-3\n4;0,9\n5;0,1\n", "not a unit of probability"),
        ("waterstand;T\nm;seizoenen\n4;10\n5;100\n", "not a unit of return_period"),
        ("waterstand;T (1/jaar)\n4;10\n5;100\n", "not a unit of return_period"),
        ("waterstand (m -mv);T\n4;10\n5;100\n", "not a unit of water_level"),
        ("waterstand;dagelijkse overschrijdingskans\n4;0,01\n5;0,0001\n", "not a unit of prob"),
        ("waterstand;log terugkeertijd\n4;1\n5;3\n", "not a unit of return_period"),
        ("waterstand;eenheid;T\n4;m;10\n500;cm;1000\n", "several units"),
        ("waterstand,T\n4.5,1.250\n5.2,4.000\n", "two ways"),
        ("waterstand;T\n-99;1\n4;10\n5;100\n", "mark for no value"),
    ],
)
def test_levels_that_are_not_understood_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        with_levels(tmp_path, "l.csv", text)


@pytest.mark.parametrize("heading", ["kans (%)", "kans"])
def test_per_cent_cells_are_divided_by_a_hundred_once(tmp_path, heading):
    write_xlsx(tmp_path / "l.xlsx", [["waterstand", heading], [4, 0.1], [5, 0.001]], percent="B")
    assert exceedance(with_levels(tmp_path, "l.xlsx"), 5) == pytest.approx(1e-3)


def test_per_cent_cells_in_a_soil_table(tmp_path):
    rows = [
        ["van", "tot", "scenario", "kans (%)", "d70 (um)", "d70_cv (%)", "air_porosity (%)"],
        [0, 100, "a", 0.25, 200, 0.3, 0.2],
        [0, 100, "b", 0.75, 300, 0.1, 0.2],
    ]
    subsoil = with_soil(tmp_path, write_xlsx(tmp_path / "s.xlsx", rows, percent="DFG").name)
    assert [scenario.weight for scenario in subsoil] == [0.25, 0.75]
    assert moments(subsoil, "d70") == pytest.approx((2e-4, 6e-5))
    assert moments(subsoil, "air_porosity")[0] == pytest.approx(0.2)


def test_a_format_that_hides_per_cent_cells_is_refused_only_where_it_matters(tmp_path):
    in_percent = [["waterstand", "kans (%)"], [4, 10], [5, 0.1]]
    for path in (
        write_xls(tmp_path / "l.xls", in_percent),
        write_ods(tmp_path / "l.ods", in_percent),
    ):
        assert exceedance(with_levels(tmp_path, path.name), 5) == pytest.approx(1e-3)
    fractions = [["waterstand", "kans (%)"], [4, 0.1], [5, 0.001]]
    write_xls(tmp_path / "l.xls", fractions)
    write_ods(tmp_path / "l.ods", fractions, "percentage")
    for name in ("l.xls", "l.ods"):
        with pytest.raises(InputError, match=r"whether 0\.1 shows as 0\.1% or 10%"):
            with_levels(tmp_path, name)


@pytest.mark.parametrize(
    ("levels", "words"), [((-40, -25), "far below"), ((120, 140), "far above")]
)
def test_water_far_from_the_dike_earns_a_warning(tmp_path, levels, words):
    project = with_levels(tmp_path, "l.csv", "waterstand;T\n{};10\n{};1000\n".format(*levels))
    assert any(words in warning.cause for warning in project.warnings)


def test_a_column_of_numbers_that_is_not_read_is_named(tmp_path):
    text = "waterstand;T;toeslag;;bron\n4;10;0,3;1;a\n5;1000;0,4;2;b\n"
    warnings = [warning.cause for warning in with_levels(tmp_path, "l.csv", text).warnings]
    assert "Columns of numbers that are not read: toeslag, column 4." in warnings


@pytest.mark.parametrize(
    "text",
    [
        "begin;eind;d70 (um);d70_sd\n0;100;200;20\n",
        "van;tot;Zandlaag;\n;;d70 (um);d70_sd\n0;100;200;20\n",
        "van;tot;d70_um;d70 stdev\n0;100;200;20\n",
        "van (km);tot (km);d70 (µm);\n;;gemiddelde;σ\n0;0,1;200;20\n",
    ],
)
def test_soil_headings(tmp_path, text):
    assert moments(with_soil(tmp_path, "s.csv", text), "d70") == pytest.approx((2e-4, 2e-5))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("van (m);tot (m);d70;van (m NAP)\n0;100;2e-4;-2\n", "Two columns are called 'van'"),
        ("van;tot;d70;d70\n0;100;2e-4;3e-4\n", "say the same"),
        ("van;tot;polder_level\n0;100;999\n", "mark for no value"),
        ("van;tot;polder_level (m NAP)\n0;100;-99,0\n", "mark for no value"),
        ("van;tot;d70;d70_cv (um)\n0;100;2e-4;0,1\n", "not a unit of cv"),
    ],
)
def test_soil_that_is_not_understood_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        with_soil(tmp_path, "s.csv", text)


def test_a_spread_under_a_merged_heading_is_not_dropped(tmp_path):
    write_xlsx(tmp_path / "s.xlsx", [["van", "tot", "d70"], [0, 100, 2e-4, 2e-5]], ["C1:D1"])
    with pytest.raises(InputError, match="numbers that are not read"):
        with_soil(tmp_path, "s.xlsx")


def test_tables_in_two_datums_are_refused(tmp_path):
    (tmp_path / "l.csv").write_text("waterstand (m NAP);T\n4;10\n5;1000\n")
    (tmp_path / "s.csv").write_text("van;tot;polder_level (m TAW)\n0;100;3\n")
    levels = {**NO_GUMBEL, "table": "l.csv"}
    with pytest.raises(InputError, match=r"in TAW, and those of l\.csv are in NAP"):
        load_project(write_project(tmp_path, water_level=levels, soil={"table": "s.csv"}))


def test_a_small_damping_is_taken(tmp_path):
    subsoil = with_soil(tmp_path, "s.csv", "van;tot;damping\n0;100;0,00016\n")
    assert moments(subsoil, "damping")[0] == 0.00016


def test_a_name_that_looks_like_a_number_stays_text(tmp_path):
    (tmp_path / "v.csv").write_text("vak;van;tot\n12.300;0;49,5\n12.400;49,5;100\n")
    (tmp_path / "s.csv").write_text("vak,cover_thickness\n12.300,1.250\n12.400,2.5\n")
    file = write_project(tmp_path, dike={"sections": "v.csv"}, soil={"table": "s.csv"})
    by_section = load_project(file).soil.by_section
    assert moments(by_section["12.300"], "cover_thickness")[0] == 1.25


def test_sections_from_an_open_document(tmp_path):
    write_ods(tmp_path / "v.ods", [["vak", "van", "tot"], ["a", 0, 40], ["b", 40, 100]])
    [reach] = load_project(write_project(tmp_path, dike={"sections": "v.ods"})).layout.reaches
    assert [(s.section_id, s.end_m) for s in reach.sections] == [("a", 40), ("b", 100)]


KNOT = 1852 / 3600


@pytest.mark.parametrize(
    ("top", "merged", "factor"),
    [
        ([["windrichting", "10 (jaar)", "1.000 (jaar)"]], [], 1),
        ([["richting", "Terugkeertijd (jaar)"], [None, 10, 1000]], ["A1:A2", "B1:C1"], 1),
        ([[None, "Terugkeertijd (jaar)"], ["richting", 10, 1000]], [], 1),
        ([[None, "snelheid in knopen"], ["richting", 10, 1000]], ["B1:C1"], KNOT),
        ([["richting", "U10 (km/h)"], [None, "T=10", "T=1000"]], ["B1:C1"], 1 / 3.6),
        ([["Wind in knopen"], [], ["richting", "1/10", "1/1000"]], [], KNOT),
        ([["richting", "10 jaar (kn)", "1000 jaar (kn)"]], [], KNOT),
    ],
)
def test_wind_tables(tmp_path, top, merged, factor):
    write_xlsx(tmp_path / "w.xlsx", [*top, *([point, 20, 30] for point in "NOZW")], merged)
    rose, _ = read_wind_rose(tmp_path, "w.xlsx")
    periods, speeds = np.array([rose.return_periods, rose.speeds])
    assert periods == pytest.approx(np.tile([10, 1000], (4, 1)))
    assert speeds == pytest.approx(np.tile([20, 30], (4, 1)) * factor)


def test_an_unknown_unit_in_a_merged_heading_is_refused(tmp_path):
    top = [[None, "snelheid in mijlen"], ["richting", 10, 1000]]
    write_xlsx(tmp_path / "w.xlsx", [*top, *([point, 20, 30] for point in "NOZW")], ["B1:C1"])
    with pytest.raises(InputError, match="'mijlen' is not a unit"):
        read_wind_rose(tmp_path, "w.xlsx")


def test_a_norm_with_a_thousands_point(tmp_path):
    project = edited(tmp_path, '"1/3000", lower_limit = "1/1000"', "10.000, lower_limit = 3.000")
    assert (project.norms["dike"].signal, project.norms["dike"].lower_limit) == (1e-4, 1 / 3000)
    with pytest.raises(InputError, match="Is it 3000"):
        edited(tmp_path, '"1/1000"', "3.0")


def test_typed_return_periods_with_a_thousands_point(tmp_path):
    levels = {**NO_GUMBEL, "levels": [4.125, 5], "return_periods": "PERIODS"}
    for periods in ("[10, 1.000]", '[10, "1.000"]', "[1.582, 1000]", "[10.000, 1000.000]"):
        project = edited(tmp_path, '"PERIODS"', periods, water_level=levels)
        assert exceedance(project, 5) == pytest.approx(1e-3, rel=1e-3)
    with pytest.raises(InputError, match="two ways"):
        edited(tmp_path, '"PERIODS"', "[1.000, 10.000]", water_level=levels)


def test_typed_discharges_with_a_thousands_point(tmp_path):
    (tmp_path / "runs.csv").write_text("afvoer,waterstand\n800,1\n6.000,3\n20.000,6.5\n")
    river = {**NO_GUMBEL, "model": "river", "table": "runs.csv", "discharge": "LAW"}
    law = '{ distribution = "gumbel", location = 6.000, scale = %s }'
    project = edited(tmp_path, '"LAW"', law % "950", water_level=river)
    assert exceedance(project, 3) == pytest.approx(1 - math.exp(-1), rel=0.02)
    with pytest.raises(InputError, match="two ways"):
        edited(tmp_path, '"LAW"', law % "1.200", water_level=river)


def test_a_length_that_may_have_a_thousands_point_earns_a_warning(tmp_path):
    project = edited(tmp_path, "entry_distance = 40.0", "entry_distance = 1.200")
    assert any("1.200 is read as 1.2" in warning.cause for warning in project.warnings)
