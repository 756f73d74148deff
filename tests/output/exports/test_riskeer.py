"""The export, held against Riskeer's import rules, and read back in."""

import json
import re
import tomllib
from itertools import pairwise
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from reach_assess import assess
from reach_assess.output.exports.riskeer import folder as export
from reach_assess.output.exports.riskeer.surface_lines import SeepagePath, UnfitError, surface_line
from reach_assess.output.language import Language
from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError
from tests.evidence.invented_dike import SOIL, dug, field, write_ground
from tests.projects import _toml, said_by, write_project, written
from tests.soil_models import THICK, THIN, meuse_project, segment, write_soil_model


def invented(folder, shared):
    """A ditch along the first section, and in the second a pit that no profile crosses."""
    ground = dug(dug(field, 30, 1.2, (-99, 50)), 45, 1.5, (78, 80))
    thirds = ((1 / 3, THIN), (1 / 3, THICK), (1 / 3, [("clay", 20), ("sand", -3)]))
    return write_project(
        folder,
        mechanisms=["piping"],
        dike={"section_length": 50, "profile_spacing": 25},
        standard={"trajectory_length": 100},
        terrain={"rasters": [write_ground(folder / "ground.tif", ground, 100)]},
        soil={"model": write_soil_model(folder / "m.soil", segment(0, 100, *thirds))},
        parameters=SOIL | {"entry_distance": 15, "aquifer_top": None},
    )


def rhine(folder, shared):
    text = (shared / "projects/rhine.toml").read_text().replace("../data", f"{shared}/data")
    text = re.sub(r"(?m)^(slide_f|retro|repair|\[flow|\[mechanisms.[mo]).*\n", "", text)
    (folder / "project.toml").write_text(text.replace("spacing = 10", "spacing = 50"))
    return folder / "project.toml"


@pytest.fixture(scope="module", params=[invented, meuse_project, rhine])
def exported(request, tmp_path_factory, shared):
    project = request.param(tmp_path_factory.mktemp("riskeer"), shared)
    result = open_result(written(project))
    files, _ = export.export_for_riskeer(
        result, project.parent / "out", Language(), overwrite=False
    )
    by_end = {file.name.rpartition("_")[2]: file for file in files}
    return project, result, by_end


def surface_lines(file):
    header, *rows = (line.split(";") for line in file.read_text().splitlines())
    assert header[:4] == ["LOCATIONID", "X1", "Y1", "Z1"]
    return {name: np.array(cells, dtype=float).reshape(-1, 3) for name, *cells in rows}


def test_the_sections_chain_from_the_start_of_the_line_to_its_end(exported):
    _, result, files = exported
    sections, [dike] = gpd.read_file(files["sections.shp"]), result.read("reaches").line_merge()
    assert list(sections) == ["Vaknaam", "geometry"] and set(sections.geom_type) == {"LineString"}
    ends = [dike.coords[0], *(line.coords[n] for line in sections.geometry for n in (0, -1))]
    ends = np.reshape([*ends, dike.coords[-1]], (-1, 2, 2))
    assert np.abs(ends[:, 0] - ends[:, 1]).max() < 0.01
    assert sections.length.sum() == pytest.approx(dike.length, abs=0.01)


def test_lines_cross_once_and_hold_their_points_as_vertices(exported, shared):
    _, result, files = exported
    lines, [dike] = surface_lines(files["lines.csv"]), result.read("reaches").geometry
    points = pd.read_csv(files["lines.krp.csv"], sep=";", index_col=0)
    accepted = pd.read_csv(shared / "data/riskeer/DR6_surfacelines.krp.csv", sep=";").columns
    assert {n.replace("_", " ") for n in points} <= {n.replace("_", " ") for n in accepted}
    assert set(lines) == set(points.index) == set(result.table("piping").profile_id.dropna())
    for name, line in lines.items():
        along = np.hypot(*(line - line[0])[:, :2].T).round(2)
        assert (np.diff(along) > 0).all()
        assert shapely.LineString(line[:, :2]).intersection(dike).geom_type == "Point"
        given = [p for p in points.loc[name].to_numpy().reshape(-1, 3).tolist() if p != [-1] * 3]
        order = [line.tolist().index(point) for point in given]
        assert all(inner >= outer for inner, outer in pairwise(order))
        assert points.loc[name].filter(regex="^X_.*loot").gt(0).sum() in (0, 4)


def test_each_calculation_has_our_path_exit_level_and_weight(exported):
    _, result, files = exported
    lines, root = (
        surface_lines(files["lines.csv"]),
        ElementTree.parse(files["piping.xml"]).getroot(),
    )
    rows, used = result.table("piping").set_index("section_id"), result.table("parameters")
    assert root.attrib == {"versie": "1"} and len(root) == rows.profile_id.notna().sum()
    for group in root:
        row = rows.loc[group.get("naam")]
        assert sum(float(e.text) for e in group.iter("bijdrage")) == pytest.approx(100, abs=1e-9)
        levels = used[(used.section_id == row.name) & (used.parameter == "exit_level")]
        lengths = []
        for each, level in zip(group, levels.itertuples(), strict=True):
            entry, out = (float(each.findtext(tag)) for tag in ("intredepunt", "uittredepunt"))
            line = lines[each.findtext("profielschematisatie")]
            along = np.hypot(*(line - line[0])[:, :2].T)
            assert 0 <= entry < out <= along[-1] + 0.01
            assert np.interp(out, along, line[:, 2]) == pytest.approx(level.mean, abs=0.02)
            assert (each.findtext("ondergrondschematisatie") or "") == level.scenario
            water = float(each.findtext("semi-probabilistisch/waterstand"))
            assert water == pytest.approx(row.semi_probabilistic_level, abs=0.001)
            lengths.append(out - entry)
        assert np.abs(np.array(lengths) - row.seepage_length).min() < 0.02


def test_it_reads_back_with_the_same_result(exported):
    project, result, files = exported
    document = tomllib.loads(project.read_text())
    document["dike"]["sections"] = str(files["sections.shp"])
    document["terrain"] = {
        "surface_lines": str(files["lines.csv"]),
        "characteristic_points": str(files["lines.krp.csv"]),
    }
    again = project.with_name("again.toml")
    again.write_text("\n".join(f"{key} = {_toml(value)}" for key, value in document.items()))
    before, after = result.table("piping"), assess(again).piping
    assert list(after.section_id) == list(before.section_id)
    assert list(after.verdict == "fail") == list(before.verdict == "fail")
    assert after.beta_profile.to_numpy() == pytest.approx(
        before.beta_profile.to_numpy(), abs=0.02, nan_ok=True
    )


def test_a_line_stops_before_it_meets_the_dike_again():
    dike = shapely.LineString([(0, 50), (0, -50), (60, -50), (60, 50)])
    profile = {
        "profile_id": "a;b",
        "ground": json.dumps([[-40, 0], [-10, 0], [0, 4], [10, 0], [150, 0]]),
        "start_offset_m": -20,
        "geometry": shapely.LineString([(-20, 0), (20, 0)]),
    }
    points = [
        {"kind": kind, "offset_m": at, "level": 0}
        for kind, at in (("outer_toe", -10), ("inner_toe", 10))
    ]
    drawn = surface_line(profile, points, [SeepagePath(-55, 10, 0)], dike, lambda phrase: None)
    assert drawn.line.vertices[[0, -1], 0].tolist() == [-55, 59] and drawn.line.name == "a_b"
    with pytest.raises(UnfitError, match="more than once"):
        surface_line(profile, points, [SeepagePath(-10, 70, 0)], dike, lambda phrase: None)


def test_the_command_takes_a_project_and_says_what_it_could_not_export(tmp_path):
    project = write_project(tmp_path)
    said = said_by("export", project, "--riskeer", "--language", "nl")
    assert "niet in Riskeer zelf beproefd" in said and "tenen zijn niet" in said
    assert "niet de lengte" in (tmp_path / "project.riskeer/riskeer_readme.txt").read_text("utf-8")
    with pytest.raises(InputError, match="overwrite"):
        result = open_result(written(project))
        export.export_for_riskeer(result, tmp_path / "project.riskeer", Language(), overwrite=False)
