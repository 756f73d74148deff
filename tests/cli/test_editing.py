import json
import subprocess
import sys
import tomllib

import pytest

from tests.projects import write_project


def edit(*arguments):
    command = [sys.executable, "-m", "reach_assess.cli.editing", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return done.returncode, json.loads(done.stdout.splitlines()[-1])


CHANGES = [
    [["preset"], ["first_look"]],
    [["parameters", "d70"], {"value": 300, "unit": "um"}],
    [["mechanisms", "overflow"], None],
    [["mechanisms", "revetment"], {"covers": ["grass"]}],
    [["flow_slide"], {}],
    [["terrain", "water"], None],
]
TYPED = """format = 1  # mine
[dike]
centreline = "data\\new.gpkg"
[parameters]
d70 = 2e-4
damping = 0.8  # from piezometers
[mechanisms.piping]
[mechanisms.overflow]
"""


@pytest.mark.parametrize("is_inline", [False, True])
def test_only_what_is_changed_changes(tmp_path, is_inline):
    project, target = write_project(tmp_path), tmp_path / "new.toml"
    if not is_inline:
        project.write_text(TYPED, encoding="utf-16")
    before = edit("read", project)[1]["document"]
    assert edit("write", project, target, json.dumps(CHANGES))[0] == 0
    text = target.read_text(encoding="utf-8")
    assert tomllib.loads(text) == before | {
        "preset": ["first_look"],
        "parameters": before["parameters"] | {"d70": {"value": 300, "unit": "um"}},
        "mechanisms": {"piping": {}, "revetment": {"covers": ["grass"]}},
        "flow_slide": {},
    }
    assert is_inline or (
        "# from piezometers" in text and before["dike"]["centreline"] == "data\\new.gpkg"
    )


def test_a_problem_has_a_code_and_its_key(tmp_path):
    status, problem = edit("sides", write_project(tmp_path, dike={"centreline": None}))
    assert (status, problem["code"], problem["key"]) == (2, "missing_key", "dike.centreline")
