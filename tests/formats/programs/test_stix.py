import csv
import json
import zipfile

import numpy as np
import pytest

from reach_assess.cli.commands.stability import stability
from reach_assess.formats.programs.stix import read_stix
from reach_assess.formats.programs.stix_writing import write_stix
from reach_assess.mechanisms.slope_stability.layered.analysis import slip_on, weakest_slip
from reach_assess.mechanisms.slope_stability.layered.strips import strips_of
from reach_assess.problems import InputError
from reach_assess.studies.recomputation import governing, recompute


@pytest.fixture
def folder(shared):
    return shared / "data/stability/stix"


def test_the_stored_factors_are_met_on_the_stored_planes(folder):
    with (folder.parent / "expected.csv").open() as table:
        for case in csv.DictReader(table):
            results = recompute(folder.parent / case["file"])
            ours = governing([r for r in results if r.calculation.method == case["method"]])
            expected = pytest.approx(float(case["stored_factor"]), rel=0.01)
            assert ours.slip.safety_factor == expected, case["case"]


def test_the_waal_files(shared):
    found = [governing(recompute(f)) for f in (shared / "data/waal_38-1/stix").glob("*.stix")]
    ratios = [own.slip.safety_factor / own.calculation.stored_factor for own in found]
    assert len(ratios) == 158
    assert np.sum(np.abs(np.subtract(ratios, 1)) < 0.015) >= 156
    assert max(ratios) < 1.015
    for own, ratio in zip(found, ratios, strict=True):
        if abs(ratio - 1) > 0.015:
            other = slip_on(strips_of(own.calculation.section), own.slip.plane, first_thrust=0.0)
            assert other.safety_factor == pytest.approx(own.calculation.stored_factor, rel=0.005)
            assert "at the tangent level" in own.note


def test_a_search_from_a_given_circle_keeps_to_the_dike_and_out_of_the_ditch(folder):
    given, found = (
        governing(recompute(folder / "sand_on_clay_given_circle.stix", search)).slip
        for search in (False, True)
    )
    assert found.safety_factor < given.safety_factor
    assert found.plane.start < 35  # The toe is at 40, and the ditch at 57.


@pytest.mark.parametrize("name", ["waal_rw014", "waal_rw220", "traffic_load"])
def test_a_search_that_does_not_know_the_stored_plane_comes_near_it(folder, name):
    searched = [c for c in read_stix(folder / f"{name}.stix") if c.method and c.stored_factor]
    assert searched
    for each in searched:
        found = weakest_slip(strips_of(each.section), each.limits)
        assert 0.98 < found.safety_factor / each.stored_factor < 1.03


def test_the_command_prints_the_lowest_and_lists_what_it_skipped(folder, tmp_path, capsys):
    stability(folder / "traffic_load.stix", as_json=True, output=tmp_path / "plane.png")
    printed = json.loads(capsys.readouterr().out)
    assert printed["method"] == "uplift_van"
    assert printed["safety_factor"] == pytest.approx(1.0617, rel=0.01)
    assert "SpencerGenetic is not supported" in printed["calculations"][2]["note"]
    assert (tmp_path / "plane.png").read_bytes().startswith(b"\x89PNG")
    stability(folder / "traffic_load.stix", calculation=1)
    assert "by Bishop" in capsys.readouterr().out


def test_a_stale_result_is_pointed_out(folder):
    assert "may have been changed" in recompute(folder / "sand_on_clay_uplift.stix")[0].note


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("Tutorial_v2023_1.stix", "state lines.*excavations"),
        ("Tutorial_v2025_1.stix", "flow mesh"),
        ("*no_results_saved.stix", "add --search"),
        ("EmptyFile.stix", "no layers"),
        ("FC1.json", "no D-Stability file"),
    ],
)
def test_refusals(folder, pattern, words):
    with pytest.raises(InputError, match=words):
        recompute(next(folder.glob(pattern)))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Geotextiles":[]', '"Geotextiles":[{}]', "geotextiles"),
        ('"Nails":[]', '"Nails":[{}]', "nails"),
        ('"LineLoads":[]', '"LineLoads":[{}]', "line loads"),
        ('"Earthquake":{"IsEnabled":false', '"Earthquake":{"IsEnabled":true', "earthquake"),
        ('"Degree":100.0', '"Degree":50.0', "not fully consolidated"),
        ('"StateType":"Pop"', '"StateType":"Ocr"', "OCR"),
        ('PhreaticLevel":"Su"', 'PhreaticLevel":"SuTable"', "su tables"),
        ('"FrictionAngle":30.3', '"FrictionAngle":"NaN"', "FrictionAngle is NaN"),
        ('"ContentVersion":"1"', '"ContentVersion":"3"', "ContentVersion is 3"),
        ('"SoilLayers"', '"Other"', "lacks 'SoilLayers'"),
    ],
)
def test_what_would_change_the_factor_is_refused_by_name(folder, tmp_path, old, new, words):
    changed = tmp_path / "changed.stix"
    with zipfile.ZipFile(folder / "waal_rw014.stix") as a, zipfile.ZipFile(changed, "w") as b:
        for name in (name for name in a.namelist() if name.endswith(".json")):
            text = json.dumps(json.loads(a.read(name)), separators=(",", ":"))
            b.writestr(name, text.replace(old, new))
    with pytest.raises(InputError, match=words):
        recompute(changed)


@pytest.mark.parametrize("name", ["traffic_load", "waal_rw029"])
def test_what_we_write_reads_back_with_the_same_factor(folder, tmp_path, name):
    first = governing(recompute(folder / f"{name}.stix"))
    write_stix(first.calculation.section, first.slip.plane, name, "", tmp_path / "own.stix")
    [again] = read_stix(tmp_path / "own.stix")
    factor = slip_on(strips_of(again.section), again.plane).safety_factor
    assert factor == pytest.approx(first.slip.safety_factor, rel=1e-3)
