import json

import pytest
from typer.testing import CliRunner

from reach_assess import assess
from reach_assess.cli.main import app
from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError
from tests.design.designed import NO_OPTIONS
from tests.projects import write_project, write_terrain

OPTIONS = {**NO_OPTIONS, "crest_raise": [0.5, 1.0], "berm_width": [10, 30, 60]}


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def project(folder, **design):
    """A low dike, whose second section lies beyond the terrain."""
    shape = ([-18, -3, 3, 15.5], [1, 6, 6, 1])
    return write_project(
        folder,
        200,
        terrain={"rasters": [write_terrain(folder / "land.tif", -10, 100, shape)]},
        parameters={"entry_distance": 5},
        water_level={"location": 3.8},
        design={"options": OPTIONS, **design},
    )


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    file = project(tmp_path_factory.mktemp("design"), damage=1e9)
    output = invoke("design", file, "--progress", "json", "--language", "nl").stdout
    *events, last = map(json.loads, output.splitlines())
    progress = [event for event in events if event["event"] == "progress"][-1]
    assert progress["done"] == progress["total"]
    return {name: file.parent / path for name, path in last.items()}


def test_reassessing_with_the_chosen_measures_gives_the_designs_result(done, tmp_path):
    designed = open_result(done["output"])
    again = assess(project(tmp_path, measures=done["measures"].as_posix()))
    assert list(assess(project(tmp_path)).sections.verdict) == ["fail", "no_data"]
    assert list(again.sections.verdict) == ["pass", "no_data"]
    for layer in ("piping", "overflow"):
        assert designed.table(layer).pf_profile[0] == again[layer].pf_profile[0]


def test_a_gap_never_passes_and_the_sums_add_up(done):
    result = open_result(done["output"])
    summary, rows = result.table("design_summary"), result.table("design_measures")
    none, budgets, economic = summary.itertuples()
    assert (none.verdict, budgets.verdict) == ("fail", "no_data")
    assert "no data" in budgets.note and "Illustrative" in budgets.note
    assert economic.total_cost <= budgets.total_cost < none.total_cost
    assert budgets.risk == pytest.approx(budgets.pf * 1e9 * (1 - 1.02**-50) / 0.02)
    (row,) = rows[rows.design == "budgets"].itertuples()
    assert row.risk_removed == pytest.approx(none.risk - budgets.risk)
    assert result.read("design_footprints").cost.sum() == pytest.approx(row.cost - 100 * 250)
    assert done["plots"].stat().st_size and done["overview"].stat().st_size


def test_the_report_has_a_chapter_and_says_what_it_shows(done, tmp_path):
    invoke("report", done["output"], "-o", tmp_path / "report.html", "--language", "nl")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "met de maatregelen van: Binnen de faalkansruimte" in text
    assert "Met maatregelen: kruinhoogte" in text


@pytest.mark.parametrize("reinforced", [False, True])
def test_the_first_page_says_when_a_run_has_measures(done, tmp_path, reinforced):
    file = project(tmp_path, measures=done["measures"].as_posix() if reinforced else None)
    invoke("run", file, "-o", tmp_path / "run.gpkg")
    invoke("report", tmp_path / "run.gpkg", "-o", tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("not the dike as it is" in text) == reinforced


def test_given_measures_are_priced_and_their_file_is_kept(tmp_path):
    own = tmp_path / "project.design.measures.csv"
    own.write_text("section_id,berm_width\ndike_001,10\n")
    file = project(tmp_path, measures=own.name)
    assert "berm_width 10" in invoke("design", file, "--show", "given", "--overwrite").stdout
    assert own.read_text() == "section_id,berm_width\ndike_001,10\n"
    given = open_result(file.with_suffix(".design.gpkg")).table("design_summary").iloc[-1]
    assert (given.design, given.verdict) == ("given", "fail")
    assert given.cost == pytest.approx(100 * (250 + 10 * 15 + 15 * 30), rel=0.02)


@pytest.mark.parametrize(("show", "cause"), [("economic", "damage"), ("given", "No measures")])
def test_a_design_that_the_project_cannot_give_is_refused(tmp_path, show, cause):
    with pytest.raises(InputError, match=cause):
        invoke("design", project(tmp_path), "--show", show)


def test_a_failing_section_that_is_partly_surveyed_is_mended_and_does_not_pass(tmp_path):
    file = write_project(
        tmp_path,
        250,
        ["overflow"],
        dike={"section_length": 250},
        terrain={"rasters": [write_terrain(tmp_path / "land.tif", -10, 110)]},
        water_level={"location": 5.5},
        design={"damage": 1e8},
    )
    invoke("design", file)
    summary = open_result(file.with_suffix(".design.gpkg")).table("design_summary")
    assert list(summary.verdict[:2]) == ["fail", "no_data"]
