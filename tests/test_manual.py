"""The manual must stay true: its links, its reference and its tutorial."""

import re
import shlex
import shutil
from pathlib import Path

import pyogrio
import pytest
from shapely.ops import substring
from typer.testing import CliRunner

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.cli.main import app
from tools import make_figures, make_reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_reference_is_up_to_date():
    for name, text in make_reference.pages().items():
        stored = (make_reference.FOLDER / name).read_text(encoding="utf-8")
        assert stored == text, "run tools/make_reference.py"


def test_every_page_is_in_the_readme_and_every_figure_on_a_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert not [page for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme]
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    shown = set(re.findall(r"images/([\w-]+)\.png\)", text))
    assert shown == {picture.stem for picture in make_figures.IMAGES.iterdir()}
    assert shown - set(make_figures.FIGURES) == {"plugin", "waal"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_tests_and_commands_that_are_named_exist(page):
    text = page.read_text(encoding="utf-8")
    named = re.findall(r"`((?:tests|benchmarks|tools)/[\w/.]*)`", text)
    modules = re.findall(r"python -m ((?:benchmarks|tools)[\w.]*)", text)
    for path in (ROOT / name for name in (*named, *(m.replace(".", "/") for m in modules))):
        assert path.exists() or path.with_suffix(".py").exists(), path


def test_the_tutorial_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "sample_data/lidar.tif", tmp_path)
    # The sample's first 700 m hold both verdicts, and the section that the tutorial draws.
    dike = pyogrio.read_dataframe(ROOT / "sample_data/dike.geojson")
    dike.geometry = [substring(dike.geometry[0], 0, 700)]
    dike.to_file("dike.geojson")
    text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    for table, command in re.findall(
        r"```toml\n(.*?)```|^    reach-assess ([^\n]*)", text, re.DOTALL | re.MULTILINE
    ):
        with (tmp_path / "project.toml").open("a", encoding="utf-8") as project:
            project.write(table)
        if command:
            outcome = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
            assert outcome.exit_code == 0, outcome.output
    assert set(pyogrio.read_dataframe(tmp_path / "result.gpkg", "sections").verdict) == {
        "pass",
        "fail",
    }
    assert (tmp_path / "report.html").exists() and (tmp_path / "result.xlsx").exists()
    assert (tmp_path / "riskeer/riskeer_dike_piping.xml").exists()


def test_every_kind_of_doubt_is_in_the_reference():
    text = (ROOT / "docs/reference/doubts.md").read_text(encoding="utf-8")
    assert not [kind for kind in DoubtKind if f"`{kind.value}`" not in text]
