import re

from reach_assess.cli.commands.report import report
from reach_assess.cli.commands.run import run
from reach_assess.cli.commands.start import check
from reach_assess.cli.reporting import ProgressStyle
from tests.projects import write_project, write_terrain


def test_check_and_the_report_show_how_the_input_was_read(tmp_path, capsys):
    (tmp_path / "levels.csv").write_text("waterstand (cm);T;toeslag\n400;10;1\n550;10.000;2\n")
    levels = {"distribution": None, "location": None, "scale": None, "table": "levels.csv"}
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -10, 110)]}
    file = write_project(tmp_path, mechanisms=["overflow"], water_level=levels, terrain=terrain)
    check(file)
    printed = re.sub(" +", " ", capsys.readouterr().out)
    assert "ground.tif: ground level, 1 to 7 m, Amersfoort / RD New (EPSG:28992)" in printed
    assert "waterstand (cm) water_level, 4 to 5.5 m, given in cm" in printed
    assert "T return_period, 10 to 10000 year" in printed
    assert "toeslag not read" in printed

    run(file, tmp_path / "r.gpkg", progress=ProgressStyle.NONE, workers=1, cache=False)
    report(tmp_path / "r.gpkg", output=tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("given in cm", "EPSG:28992), cell size 1", "not read"))


def test_many_tiles_are_told_as_one(tmp_path, capsys):
    for start in range(0, 140, 10):
        write_terrain(tmp_path / "ahn" / f"{start}.tif", start, start + 10)
    check(write_project(tmp_path, terrain={"rasters": ["ahn"]}))
    assert "0.tif and 13 more: ground level, 1 to 7 m" in capsys.readouterr().out


def test_the_summary_says_why_a_trajectory_is_safer_than_its_section(tmp_path, capsys):
    file = write_project(
        tmp_path,
        800,
        ["piping"],
        dike={"section_length": 800, "profile_spacing": 400},
        standard={"budgets": {"piping": {"a": 1, "b": 20}}},
        parameters={"cover_thickness": 0.5},
    )
    run(file, progress=ProgressStyle.NONE, workers=1, cache=False)
    assert "safer than its weakest section" in capsys.readouterr().out
