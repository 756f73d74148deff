import json
import tomllib

import pytest

from reach_assess.cli.commands.fit import FamilyChoice, fit
from reach_assess.cli.reporting import ProgressStyle
from reach_assess.problems import InputError


@pytest.fixture
def record(tmp_path):
    path = tmp_path / "levels.csv"
    path.write_text("level\n" + "2\n4\n" * 6)
    return path


def test_it_prints_keys_for_the_project_file_and_keeps_an_earlier_plot(record, capsys):
    fit(str(record), FamilyChoice.NORMAL)
    keys = tomllib.loads(capsys.readouterr().out.split("file:")[1].split("Wrote")[0])
    assert keys == {"distribution": "normal", "mean": 3, "sd": 1}
    assert record.with_suffix(".fit.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="--overwrite"):
        fit(str(record))


def test_another_program_gets_events(record, capsys):
    fit(str(record), output=record.with_suffix(".svg"), progress=ProgressStyle.JSON)
    warning, *_, done = map(json.loads, capsys.readouterr().out.splitlines())
    assert (warning["event"], done["event"], done["distribution"]) == ("warning", "done", "gumbel")
    assert set(warning) == {"event", "file", "place", "cause", "mend", "code", "key"}
    assert done["output"].endswith("levels.svg")
