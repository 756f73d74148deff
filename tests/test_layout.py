"""The tree stays small enough to find one's way in."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MODULES = [file for top in ("reach_assess", "qgis_plugin") for file in (ROOT / top).rglob("*.py")]


def test_no_folder_holds_more_than_twenty_modules():
    counts = Counter(file.parent for file in MODULES)
    assert not {folder: count for folder, count in counts.items() if count > 20}


def test_each_folder_says_its_job():
    for folder in {file.parent for file in MODULES}:
        source = (folder / "__init__.py").read_text(encoding="utf-8")
        assert ast.get_docstring(ast.parse(source)), folder
