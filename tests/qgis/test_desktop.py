"""Runs the checks of `desktop/` in the real QGIS desktop, and reports them a file at a time."""

import pytest

from tests.conftest import SHARED
from tests.qgis.installed_qgis import HERE, PACKAGES
from tests.services import rhine, serving

FIRST_USE, GUIDE = "check_first_use.py", "check_guide.py"
LATER_USE = sorted({file.name for file in HERE.glob("desktop/check_*.py")} - {FIRST_USE, GUIDE})


def assert_passed(failures, file):
    own = {name: text for name, text in failures.items() if name.startswith(file)}
    assert own, f"no check of {file} ran: {failures}"
    if report := "\n\n".join(f"{name}\n{text}" for name, text in own.items() if text):
        pytest.fail(report, pytrace=False)


@pytest.fixture(scope="module")
def later_use(qgis, demo):
    return qgis.desktop(LATER_USE, DEMO=demo, PACKAGES=PACKAGES, SHARED=SHARED)


def test_first_use(installation):
    assert_passed(installation.first_use, FIRST_USE)


@pytest.mark.parametrize("file", LATER_USE)
def test_later_use(later_use, file, request):
    if file == "check_board_files.py":
        request.getfixturevalue("shared")
    assert_passed(later_use, file)


def test_from_a_trajectorys_number_to_a_map_in_dutch(qgis, shared, tmp_path):
    with serving(rhine(shared)) as services:
        variables = {"SERVICES": services.url, "HOME": tmp_path, "no_proxy": "127.0.0.1"}
        assert_passed(qgis.desktop([GUIDE], "nl", **variables), GUIDE)
