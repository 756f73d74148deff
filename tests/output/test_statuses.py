"""An undecided section, from the run to all that the user sees of it."""

import re
import sqlite3
from contextlib import closing

import pytest

from reach_assess.output.result_file import open_result
from reach_assess.output.statuses import status_of
from tests.output.report.test_document import report
from tests.projects import DIKE, run_command, write_project, write_terrain


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The crest is measured at 7 m, typed as 9 m, and confirmed on the last of three sections."""
    folder = tmp_path_factory.mktemp("statuses")
    project = write_project(
        folder,
        300,
        ["overflow"],
        terrain={"rasters": [write_terrain(folder / "ground.tif", -20, 320, DIKE)]},
        parameters={"crest_level": 9},
        water_level={"location": 5.5},
        evidence={"confirmed": [{"what": "crest_level", "reason": "Raised.", "from_m": 200}]},
    )
    done = run_command("run", project, "-o", folder / "result.gpkg", "--workers", 1)
    assert done.returncode == 0, done.stderr
    return done.stdout, open_result(folder / "result.gpkg")


def test_the_summary(run):
    assert re.search(r"all together +0.10 +0.00 +0.00 +0.20 +0.00 +0.00", run[0])
    assert re.search(r"contradicts_terrain .* 0.20 ", run[0])
    assert re.search(r"none +3 %", run[0])
    assert "without waves" in run[0]


def test_the_report_lists_what_to_settle_and_what_was_confirmed(run):
    chapters = report(run[1], "nl").chapters
    assert "0,20 van de 0,30 km is onbeslist" in chapters["summary"]
    assert "Laat de waarde weg" in chapters["summary"]
    assert "3 %" in chapters["summary"] and "100 %" not in chapters["summary"]
    assert "Raised." in chapters["doubts"]
    assert "onbeslist" in chapters["section-1"] and "onbeslist" not in chapters["section-3"]


def test_the_map_is_coloured_by_status(run):
    with closing(sqlite3.connect(run[1].path)) as connection:
        styles = dict(connection.execute("SELECT f_table_name, styleQML FROM layer_styles"))
    assert all('attr="status"' in styles[name] for name in ("sections", "overflow"))
    assert 'type="marker"' in styles["doubts"]


def test_a_row_from_before_there_were_doubts():
    assert [status_of({"verdict": v}) for v in ("no_data", "fail")] == ["not_assessed", "fail"]
