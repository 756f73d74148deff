"""The manual must stay true: its links, its reference and its tutorial."""

import re
import shlex
import shutil
from pathlib import Path

import pyogrio
import pytest

from tests.projects import run_command
from tools import make_reference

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


def test_the_tutorial_works_as_written(tmp_path):
    for name in ("dike.geojson", "lidar.tif"):
        shutil.copy(ROOT / "sample_data" / name, tmp_path)
    text = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    for table, command in re.findall(
        r"```toml\n(.*?)```|^    reach-assess ([^\n]*)", text, re.DOTALL | re.MULTILINE
    ):
        with (tmp_path / "project.toml").open("a", encoding="utf-8") as project:
            project.write(table)
        if command:
            process = run_command(*shlex.split(command), cwd=tmp_path)
            assert process.returncode == 0, process.stderr
    assert set(pyogrio.read_dataframe(tmp_path / "result.gpkg", "sections").verdict) == {
        "pass",
        "fail",
    }
    assert (tmp_path / "report.html").exists() and (tmp_path / "result.xlsx").exists()
    assert (tmp_path / "riskeer/riskeer_dike_piping.xml").exists()
