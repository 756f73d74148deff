"""Commands in Dutch leave no English, and what they write still works."""

import json
import re
import sqlite3
from contextlib import closing

import pytest
from typer.main import get_command

from reach_assess.cli.main import app
from reach_assess.output.geopackage.writing import check_destination
from reach_assess.output.result_file import open_result
from reach_assess.translation.phrasebook import is_prose
from tests.projects import run_command, said_by, write_project, write_terrain, written

ENGLISH = re.compile(
    r"(?<![\w\-./'\"\[=`])(the|and|for|with|not|no|from|to|this|it|are|has|by|on|or|its|row|"
    r"column|layer|given|default|section|unconfirmed|wrote|fail|pass)(?![\w\-/'\"\]=(`]|\.\w| =)",
    re.IGNORECASE,
)


def english_in(text):
    return [line for line in text.splitlines() if ENGLISH.search(line)]


def shown_text(page):
    html = re.sub(r"<(style|pre).*?</\1>", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    return re.sub("<[^>]+>", "\n", html)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """A result with a doubt and a warning, in English and in Dutch, and what the run printed."""
    folder = tmp_path_factory.mktemp("dijk")
    project = write_project(
        folder,
        terrain={"rasters": [write_terrain(folder / "ahn.tif", -10, 110)]},
        parameters={"crest_level": 9.0, "cover_thickness": 0.5, "grain_unit_weight": 18},
        water_level={"location": 5.5},
        mechanisms={"piping": {"erosion_model": "ojha"}, "overflow": {}},
    )
    text = project.read_text().replace("d70 =", "aquifer_d50 = 2e-4, aquifer_porosity = 0.4, d70 =")
    project.write_text(text)
    said = said_by("run", project, "-o", folder / "nl.gpkg", "--workers=1", "--language=nl")
    return written(project), folder / "nl.gpkg", said


def commands(group, *path):
    for name, command in group.commands.items():
        yield (*path, name)
        if hasattr(command, "commands"):
            yield from commands(command, *path, name)


@pytest.mark.parametrize("command", list(commands(get_command(app))), ids=" ".join)
def test_the_help(command):
    text = said_by(*command, "--help", "--language", "nl")
    assert "Opties:" in text and "--language" in text
    assert (
        english_in(re.sub(r"\{\w+\}|(  section )?<.*?>|  SECTION|\[standaard:[^\]]*\]", "", text))
        == []
    )


def test_a_broken_project(tmp_path):
    project = write_project(
        tmp_path,
        dike={"section_length": -5, "water_sid": "left"},
        standard={"signal": "vaak"},
        parameters={"d70": 260, "polder_level": None},
        soil={"table": "weg.csv"},
    )
    done = run_command("check", project, "--progress=json", "--language=nl")
    assert done.returncode == 2 and "problemen met de invoer" in done.stderr
    assert english_in(done.stderr) == []
    problems = {event["key"]: event for event in map(json.loads, done.stdout.splitlines())}
    assert problems["dike.water_sid"]["code"] == "unknown_key"
    assert problems["dike.water_sid"]["mend"] == "Bedoelt u 'water_side'?"


def test_a_new_project_differs_only_in_its_comments(tmp_path):
    def keys(file):
        return re.findall(r"^(?:# +)?(\w+ =|\[[\w.]+\])", file.read_text("utf-8"), re.MULTILINE)

    said_by("init", tmp_path / "en.toml")
    said_by("init", tmp_path / "nl.toml", "--language=nl")
    assert keys(tmp_path / "nl.toml") == keys(tmp_path / "en.toml")
    assert english_in((tmp_path / "nl.toml").read_text("utf-8")) == []


def test_a_result_has_dutch_prose_and_english_codes(run):
    _, dutch, said = run
    assert english_in(said) == [] and "voldoet" in said
    with closing(sqlite3.connect(dutch)) as connection:
        columns = connection.execute("SELECT layer, column FROM result_columns").fetchall()
        prose = [
            text or ""
            for layer, column in columns
            if is_prose(layer, column)
            for (text,) in connection.execute(f"SELECT {column} FROM {layer}")
        ]
        verdicts = {verdict for (verdict,) in connection.execute("SELECT verdict FROM sections")}
        (style,) = connection.execute(
            "SELECT styleQML FROM layer_styles WHERE f_table_name = 'sections'"
        ).fetchone()
    assert any("Onbevestigd: " in text for text in prose) and english_in("\n".join(prose)) == []
    assert verdicts <= {"pass", "fail", "no_data"}
    assert 'value="pass" label="voldoet"' in style


def test_it_reads_back_as_the_english_result(run):
    english, dutch = map(open_result, run[:2])
    for layer in ("sections", "piping", "parameters", "doubts", "messages", "profiles"):
        assert list(dutch.rows(layer)) == list(english.rows(layer)) != []
    assert "same inputs" in said_by("compare", english.path, dutch.path)
    assert english_in(said_by("compare", english.path, dutch.path, "--language=nl")) == []


def test_a_report_is_in_the_language_asked_for(run, tmp_path):
    english, dutch, _ = run
    said_by("report", english, "-o", tmp_path / "nl.html", "--language=nl")
    said_by("report", dutch, "-o", tmp_path / "en.html")
    assert english_in(shown_text(tmp_path / "nl.html")) == []
    unconfirmed = shown_text(tmp_path / "en.html").partition("Unconfirmed constants and")[2]
    assert "Ojha" in unconfirmed and "Onbevestigd" not in unconfirmed


def test_an_export_is_too_and_a_rerun_may_replace_the_result(run, tmp_path):
    english, dutch, _ = run
    said_by("export", english, "--layer=piping", "-o", tmp_path / "nl.csv", "--language=nl")
    said_by("export", dutch, "--layer=piping", "-o", tmp_path / "en.csv")
    assert re.search(";.*Onbevestigd: ", (tmp_path / "nl.csv").read_text("utf-8"))
    assert "Unconfirmed: " in (tmp_path / "en.csv").read_text("utf-8")
    check_destination(dutch, overwrite=True, inputs=())
