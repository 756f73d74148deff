import pytest

from reach_assess.problems import InputError
from reach_assess.project.loading import load_project
from reach_assess.project.settings.design import Measures
from tests.projects import write_project

FLOOD = {"area_km2": 10, "level": 0, "flood_days": {"mean": 5, "cv": 0.5}}


def load(folder, text="section_id\ndike_001", **design):
    (folder / "m.csv").write_text(text, encoding="utf-8")
    return load_project(write_project(folder, 200, design={"measures": "m.csv", **design}))


def test_a_dutch_spreadsheet_is_read(tmp_path):
    project = load(tmp_path, "Section_ID;Berm width (m);toe_drain\ndike_001;7,5;ja\ndike_002;0;nee")
    assert project.settings.measures == {"dike_001": Measures(berm_width=7.5, toe_drain=True)}
    assert tmp_path / "m.csv" in project.input_files
    assert any("with measures" in warning.cause for warning in project.warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("section_id,berm_width\ndike_009,5", "no section"),
        ("section_id,berm_width\ndike_001,5\ndike_001,6", "two rows"),
        ("section_id,berm_widht\ndike_001,5", "berm_width"),
        ("section_id,berm_width (cm)\ndike_001,500", "metres"),
        ("section_id,inner_slope\ndike_001,0.33", "1:3"),
        ("section_id,toe_drain\ndike_001,perhaps", "neither yes nor no"),
        ("section_id,fill_ditch,ditch_shift\ndike_001,yes,10", "filled and moved"),
        ("section_id,end_m,berm_width\ndike_001,250,5", "100 in the project"),
    ],
)
def test_bad_measures_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        ({"interest": 2}, "interest"),
        ({"interest": 0, "service_life": "unlimited"}, "above 0"),
        ({"damage": {"elsewhere": 1e9}}, "no trajectory"),
        ({"polder": {**FLOOD, "land_use": {"urban": {"share": 0.5, "value": 1}}}}, "sum to 0.5"),
        ({"polder": {**FLOOD, "land_use": {"parks": {"share": 1, "value": 1}}}}, "parks a curve"),
    ],
)
def test_bad_design_settings_are_refused(tmp_path, design, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, **design)
