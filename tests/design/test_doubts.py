"""Measures are sized for the plain reading, so the result must say where that is not enough."""

from reach_assess.design.run import stream_design
from reach_assess.output.geopackage.writing import write_result
from reach_assess.output.result_file import open_result
from reach_assess.project.loading import load_project
from tests.design.designed import NO_OPTIONS
from tests.projects import write_project, write_terrain


def designed(folder, end=110, **parameters):
    """The terrain has its crest at 7 m."""
    file = write_project(
        folder,
        mechanisms=["overflow"],
        terrain={"rasters": [write_terrain(folder / "land.tif", -10, end)]},
        parameters=parameters,
        water_level={"location": 5.6, "scale": 0.2},
        design={"options": {**NO_OPTIONS, "crest_raise": [0.5, 1.0, 2.0]}},
    )
    output = folder / "design.gpkg"
    write_result(stream_design(load_project(file)), output, overwrite=True, inputs=())
    return open_result(output)


def test_a_section_that_needs_nothing_only_on_a_typed_crest_is_listed(tmp_path):
    result = designed(tmp_path, crest_level=8.0)
    (row,) = result.records("design_measures")
    assert (row["status"], row["doubt"]) == ("undecided", "contradicts_terrain (crest_level)")
    assert row["cost"] == 0 and "does not meet the worst reading" in row["note"]
    summary = result.table("design_summary").iloc[-1]
    assert summary.verdict == "no_data" and "stay undecided: 1" in summary.note


def test_no_variant_meets_the_targets_of_a_section_that_cannot_pass(tmp_path):
    whole, half_seen = designed(tmp_path / "whole"), designed(tmp_path / "half", end=50)
    for result, status in ((whole, "pass"), (half_seen, "not_assessed")):
        (row,) = result.records("design_measures")
        assert row["crest_level"] > 7 and row["status"] == status
        meets = [variant["meets_targets"] for variant in result.records("design_variants")]
        assert meets and any(meets) == (status == "pass")
