"""A dike with a measure must come out as the dike that was built so."""

import pytest

from reach_assess import assess
from tests.projects import lognormal, write_project, write_terrain

ALL = ("piping", "micro_instability", "overflow")
QUICK = {"target_cov": 0.02}


def assessed(folder, measures=None, mechanisms=ALL, ground=None, **tables):
    folder.mkdir()
    if ground:
        tables["terrain"] = {"rasters": [write_terrain(folder / "land.tif", -10, 60, ground)]}
    if measures:
        cells = ",".join(map(str, measures.values()))
        (folder / "m.csv").write_text(f"section_id,{','.join(measures)}\ndike_001,{cells}\n")
        tables["design"] = {"measures": "m.csv"}
    return assess(write_project(folder, 50, mechanisms, computation=QUICK, **tables))


def probabilities(result, mechanisms=ALL):
    return [result[name].pf_profile[0] for name in mechanisms]


@pytest.mark.parametrize(
    ("measures", "built"),
    [
        ({"crest_level": 7.5}, {"crest_level": 7.5, "dike_height": 6.5}),
        ({"inner_slope": 3}, {"inner_slope": 3}),
        ({"outer_slope": 4}, {"outer_slope": 4, "entry_distance": 34}),
        ({"berm_width": 12}, {"inner_berm_width": 12}),
        ({"foreland_cover": 15}, {"entry_distance": 55}),
        ({"cut_off_depth": 5}, {"exit_distance": 10}),
    ],
)
def test_on_a_given_shape(tmp_path, measures, built):
    ours = assessed(tmp_path / "a", measures)
    assert probabilities(ours) == pytest.approx(
        probabilities(assessed(tmp_path / "b", parameters=built)), rel=1e-6
    )
    assert ours.sections.note[0].startswith(f"With measures: {next(iter(measures))}")


def test_a_given_seepage_length_grows_by_all_that_is_added(tmp_path):
    measures = {"berm_width": 10, "inner_slope": 3, "foreland_cover": 5, "cut_off_depth": 2}
    parameters = {"seepage_length": lognormal(60, 0.1)}
    result = assessed(tmp_path / "a", measures, ["piping"], parameters=parameters)
    assert result.piping.seepage_length[0] == pytest.approx(60 + 10 + 3 + 5 + 4)


def test_more_clay_on_the_outer_slope(tmp_path):
    grass = {"root_depth": 0.1, "grass_resistance": lognormal(5e5, 0.3), "storm_duration": 8}
    clay = {"clay_resistance": 16000, "core_resistance": 0, "wave_height": 1.3, "wave_period": 4}

    def revetment(name, measures, thickness):
        parameters = {**grass, **clay, "clay_thickness": thickness}
        mechanisms = {"revetment": {"covers": ["grass"]}}
        result = assessed(tmp_path / name, measures, mechanisms, parameters=parameters)
        return result.revetment.pf_profile[0]

    ours = revetment("a", {"outer_clay": 0.5}, 0.3)
    assert revetment("b", None, 0.8) == pytest.approx(ours)
    assert revetment("c", None, 0.3) > 2 * ours


def test_a_drain_leaves_the_chance_that_it_does_not_work(tmp_path):
    tables = {"mechanisms": ["micro_instability"], "parameters": {"inner_slope": 2}}
    drained = assessed(tmp_path / "a", {"toe_drain": "yes"}, **tables)
    bare = assessed(tmp_path / "b", **tables)
    ratio = drained.micro_instability.pf_profile[0] / bare.micro_instability.pf_profile[0]
    assert ratio == pytest.approx(0.01, rel=0.1)


def test_rock_down_to_the_bed_leaves_the_least_migration(tmp_path):
    bank = {"channel_depth": 15, "channel_slope": 4, "foreland_width": 50, "bank_migration": 0.5}
    sand = {"state_parameter": -0.05, "bank_d50": 2e-4, "cohesive_layer_factor": 1}
    tables = {"mechanisms": ["overflow"], "flow_slide": {}}
    ours = assessed(tmp_path / "a", {"bank_protection": 1}, parameters=bank | sand, **tables)
    built = assessed(
        tmp_path / "b", parameters={**bank, **sand, "bank_protection_width": 150}, **tables
    )
    assert ours.flow_slide.slide_frequency[0] == pytest.approx(built.flow_slide.slide_frequency[0])


def with_ditch(at, toe=18):
    return [-21, -3, 3, toe, at, at + 3, at + 5, at + 8], [1, 7, 7, 1, 1, -1, -1, 1]


@pytest.mark.parametrize(
    ("measures", "built"),
    [
        ({"ditch_shift": 20}, with_ditch(42)),
        ({"fill_ditch": "ja"}, ([-21, -3, 3, 18], [1, 7, 7, 1])),
        ({"inner_slope": 4}, with_ditch(27, toe=27)),
    ],
)
def test_on_measured_ground_with_a_ditch(tmp_path, measures, built):
    tables = {"mechanisms": ["piping"], "parameters": {"polder_level": -0.5}}
    ours = assessed(tmp_path / "a", measures, ground=with_ditch(22), **tables).piping
    theirs = assessed(tmp_path / "b", ground=built, **tables).piping
    # The survey takes the toe and the ditch's bottom to the nearest cell.
    assert ours.beta_profile[0] == pytest.approx(theirs.beta_profile[0], abs=0.12)
