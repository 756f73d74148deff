import pickle

import numpy as np
import pytest
from shapely import box

from reach_assess import assess
from reach_assess.problems import InputError, Problems
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.project.soil.loading import SoilSettings, load_soil
from reach_assess.terrain.survey.plan import survey
from tests.project.gis_files import X0, Y0, line, load, sections_of, write_layer, write_raster
from tests.projects import write_project


def zone(start, end):
    return box(X0 + start, Y0 - 50, X0 + end, Y0 + 50)


class Dike:
    """200 m in two sections, with profiles at 25, 75, 125 and 175 m."""

    def __init__(self, folder, **dike):
        self.folder, self.problems = folder, Problems()
        self.layout = load(folder, profile_spacing=50, **dike)
        self.sections = sections_of(self.layout)

    def soil(self, parameters=None, table=None, **settings):
        if table:
            (self.folder / "soil.csv").write_text(table, encoding="utf-8")
            settings["table"] = "soil.csv"
        file = self.folder / "project.toml"
        soil = load_soil(
            parameters or {}, SoilSettings(**settings), self.layout, file, self.problems
        )
        self.problems.raise_errors()
        return soil

    def profiles(self, soil):
        """As a worker sees them."""
        parts = [pickle.loads(pickle.dumps(soil.for_sections([s]))) for s in self.sections]
        pairs = zip(parts, self.sections, strict=True)
        return [each for part, s in pairs for each in part.at(s, self.layout.transects(s))]

    def means(self, soil, name):
        found = [scenario.values.get(name) for (scenario,) in self.profiles(soil)]
        return [given and given.distribution.moments()[0] for given in found]

    @property
    def warnings(self):
        return "\n".join(map(str, self.problems.warnings))


@pytest.fixture
def dike(tmp_path):
    return Dike(tmp_path)


def test_the_row_wins_over_the_zone_and_that_over_the_project(dike):
    write_layer(dike.folder / "zones.gpkg", [zone(-9, 150)], to_crs=4326, cover_thickness=[2.0])
    table = "start_m;end_m;cover_thickness\n0;50;1,5\n50;100;\n"
    soil = dike.soil({"cover_thickness": 3}, table, zones="zones.gpkg")
    assert dike.means(soil, "cover_thickness") == [1.5, 2, 2, 3]
    origins = [scenario.values["cover_thickness"].origin for (scenario,) in dike.profiles(soil)]
    assert origins == ["soil.csv, row 2", "zone feature 1", "zone feature 1", "[parameters]"]
    assert "50 m of the dike lies in no zone" in dike.warnings
    assert {file.name for file in soil.input_files} == {"soil.csv", "zones.gpkg"}


def test_profiles_with_one_soil_share_one_object_and_subsets_are_small(dike):
    write_layer(dike.folder / "zones.gpkg", [zone(0, 200), zone(900, 999)], d70=[2e-4, 3e-4])
    soil, section = dike.soil(zones="zones.gpkg"), dike.sections[0]
    before = pickle.dumps(soil.for_sections([section]))
    first, second = soil.at(section, dike.layout.transects(section))
    assert first is second
    assert pickle.dumps(soil.for_sections([section])) == before
    assert len(pickle.loads(before).zones) == 1


def test_units_spreads_and_own_column_names(dike):
    table = f"Vak;D70 [µm];d70 CV (%);k;k sd\n{dike.sections[1].section_id};250;10;8,64;4,32\n"
    columns = {"k": "aquifer_permeability (m/day)", "k sd": "aquifer_permeability_sd"}
    [scenario] = dike.profiles(dike.soil(table=table, columns=columns))[-1]
    assert scenario.values["d70"].distribution.moments() == pytest.approx((2.5e-4, 2.5e-5))
    permeability = scenario.values["aquifer_permeability"].distribution
    assert permeability.moments() == pytest.approx((1e-4, 5e-5))
    assert "taken as lognormal" in dike.warnings
    assert f"no row for the sections {dike.sections[0].section_id}" in dike.warnings


def test_losing_a_spread_is_reported(dike):
    general = {"aquifer_top": {"distribution": "normal", "mean": -4, "sd": 0.5}}
    dike.soil(general, "start,end,aquifer_top\n0,200,-6\n")
    assert "aquifer_top has no spread" in dike.warnings


def test_scenarios_join_by_name_and_are_otherwise_independent(dike):
    general = [{"name": "a", "weight": 0.5, "d70": 2e-4}, {"name": "b", "weight": 0.5, "d70": 3e-4}]
    table = (
        "start,end,scenario,weight,aquifer_top,polder_level\n"
        "0,100,,,,-1\n0,100,a,10%,-2,\n0,100,b,90%,-3,\n100,200,x,0.2,-4,\n100,200,y,0.8,-5,\n"
    )
    profiles = dike.profiles(dike.soil(table=table, scenarios=general))
    values = [{k: v.distribution.value for k, v in s.values.items()} for s in profiles[0]]
    assert [s.weight for s in profiles[0]] == [0.1, 0.9]
    assert values[1] == {"d70": 3e-4, "aquifer_top": -3, "polder_level": -1}
    weights = {s.name: s.weight for s in profiles[-1]}
    assert weights == {"x + a": 0.1, "x + b": 0.1, "y + a": 0.4, "y + b": 0.4}


def test_attributes_of_own_sections_and_a_link_through_one(tmp_path):
    lines = [line((0, 0), (100, 0)), line((100, 0), (200, 0))]
    columns = {"polder_level": [-1.0, None], "boring": [7, 8], "deklaagdikte": [3, 4]}
    write_layer(tmp_path / "sections.gpkg", lines, **columns)
    dike = Dike(tmp_path, sections="sections.gpkg")
    soil = dike.soil(table="boring,aquifer_top\n8,-8\n7,-7\n9,-9\n", section_field="boring")
    assert dike.means(soil, "polder_level") == [-1, -1, None, None]
    assert dike.means(soil, "aquifer_top") == [-7, -7, -8, -8]
    assert soil.names == ("aquifer_top", "polder_level")
    assert "looks like cover_thickness" in dike.warnings


def test_a_raster_gives_a_level_with_one_shared_spread_and_nothing_in_a_hole(dike):
    def ground(x, y):
        return np.where(x > X0 + 150, -9999, -0.02 * (x - X0))

    write_raster(dike.folder / "top.tif", ground=ground, nodata=-9999)
    soil = dike.soil({"aquifer_top": {"raster": "top.tif", "sd": 0.4}})
    means = dike.means(soil, "aquifer_top")
    assert means[:3] == pytest.approx([-0.5, -1.5, -2.5])
    assert means[3] is None
    first, second = (p[0].values["aquifer_top"].distribution for p in dike.profiles(soil)[:2])
    assert first.base is second.base
    assert first.moments()[1] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("start,end,cover_thicknes\n0,200,3", "looks like cover_thickness"),
        ("start,end,d70,d70_spread\n0,200,2e-4,1e-5", "looks like d70"),
        ("start,end,aquifer_pe\n0,200,1e-4", "looks like aquifer_p"),
        ("start,end,d70\n0,200,280", r"row 2, d70.*um"),
        ("start,end,d70_sd\n0,200,1e-5", "'mean' is missing"),
        ("start,end,d70 (um),d70_sd (mm)\n0,200,280,0.03", "different units"),
        ("start,end,d70\n0,120,2e-4\n100,200,2e-4", "overlaps row 2"),
        ("start,end,d70\n0,200,2e-4\n0,200,3e-4", "same place"),
        ("start,end,d70\n500,600,2e-4", "beside the dike"),
        ("start,end,scenario,weight,d70\n0,200,a,0.5,2e-4\n0,200,b,0.4,3e-4", "sum to 0.9"),
        ("start,end,scenario,weight,d70\n0,200,a,0.5,2e-4", "sum to 0.5"),
        ("section,d70\nnowhere,2e-4", "no section 'nowhere'"),
        ("reach,start,end,d70\n99-9,0,200,2e-4", "outside the project"),
        ("d70,polder_level\n2e-4,1", "where a row applies"),
    ],
)
def test_faulty_tables(dike, table, cause):
    with pytest.raises(InputError, match=cause):
        dike.soil(table=table)


@pytest.mark.parametrize(
    ("areas", "cause"),
    [
        ([zone(0, 120), zone(100, 200)], "overlaps feature 2 on 20 m"),
        ([zone(500, 600), zone(600, 700)], "No zone lies on the dike"),
        ([line((0, 0), (9, 0))] * 2, "must be a polygon"),
    ],
)
def test_faulty_zones(dike, areas, cause):
    write_layer(dike.folder / "zones.gpkg", areas, d70=[2e-4, 3e-4])
    with pytest.raises(InputError, match=cause):
        dike.soil(zones="zones.gpkg")


def test_every_fault_is_found_without_a_layout(dike):
    dike.layout = None
    with pytest.raises(InputError) as refusal:
        dike.soil({"d07": 1, "d70": {"raster": "a.tif"}}, "section,polder_level\n1,x\n2,9999")
    assert len(refusal.value.problems) == 4


def test_scenarios_give_the_weighted_mean_of_their_probabilities(tmp_path):
    def piping(name, **changes):
        result = assess(write_project(tmp_path / name, mechanisms=["piping"], **changes))
        return result.piping.pf_profile[0]

    thin, thick = (piping(str(d), parameters={"cover_thickness": d}) for d in (3.0, 4.0))
    (tmp_path / "soil.csv").write_text(
        "van;tot;scenario;kans;cover_thickness\n0;100;geul;0,3;3\n0;100;klei;0,7;4\n"
    )
    assert thin > 2 * thick
    mixed = piping("mixed", soil={"table": "../soil.csv"})
    assert mixed == pytest.approx(0.3 * thin + 0.7 * thick, rel=0.05)


@pytest.mark.parametrize("source", ["table", "zones"])
def test_soil_between_two_profiles_gets_a_profile(dike, source):
    write_layer(dike.folder / "zones.gpkg", [zone(-9, 30), zone(30, 60)], d70=[2e-4, 1e-4])
    sources = {"table": "van;tot;d70\n0;30;2e-4\n30;60;1e-4\n", "zones": "zones.gpkg"}
    soil, (reach,) = dike.soil(**{source: sources[source]}), dike.layout.reaches
    surveyor = load_surveyor(ProfileSettings(), dike.layout, dike.folder, Problems())
    plan = surveyor.plan(reach, reach.sections, False, soil.spans[reach.reach_id])
    found = [p.ground.transect.chainage_m for own in survey(plan).profiles.values() for p in own]
    assert found == [25, 45, 75, 125, 175]


def test_a_patch_behind_the_dike_wins_over_the_zone_that_it_is_drawn_on(dike):
    behind = box(X0, Y0 - 40, X0 + 200, Y0 - 20)
    write_layer(dike.folder / "zones.gpkg", [zone(0, 200), behind], d70=[2e-4, 1e-4])
    places = complex(X0 + 50, Y0) - np.array([0, 30j, 5000j])
    assert dike.soil(zones="zones.gpkg").zone_numbers(places).tolist() == [0, 1, -1]


@pytest.mark.parametrize("mark", ["-99", "-99,99"])
def test_a_mark_for_no_value_is_no_level(dike, mark):
    with pytest.raises(InputError, match="usual mark for no value"):
        dike.soil(table=f"van;tot;aquifer_top\n0;200;{mark}\n")
