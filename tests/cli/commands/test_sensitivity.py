import pandas as pd
import pytest
from typer.testing import CliRunner

from reach_assess.cli.main import app
from reach_assess.problems import InputError
from tests.assessment.studied import normal
from tests.projects import write_project


def sensitivity(folder, *options, crest=6.1):
    file = write_project(folder, 200, ("overflow",), parameters={"crest_level": normal(crest, 0.3)})
    return CliRunner().invoke(app, ["sensitivity", str(file), *options], catch_exceptions=False)


def test_every_failing_section_is_ranked_and_the_weakest_is_studied(tmp_path):
    done = sensitivity(tmp_path, "--multiplier", "3")
    folder = tmp_path / "project.sensitivity"
    worth, multipliers = (
        pd.read_csv(folder / f"{n}.csv") for n in ("worth_measuring", "multipliers")
    )
    assert list(worth.parameter) == ["crest_level", "critical_discharge"] * 2
    assert multipliers.section_id.nunique() == 1
    assert list(multipliers.query("parameter == 'critical_discharge'").multiplier) == [1, 3]
    assert "overflow: crest_level" in done.output and len(list(folder.glob("*.png"))) == 2


def test_a_safe_dike_and_a_parameter_that_it_does_not_use(tmp_path):
    done = sensitivity(tmp_path, "--parameter", "d70", crest=9.0)
    assert "No section that was assessed fails" in done.output
    assert "d70 was not varied" in done.output


def test_all_bad_options_are_told_at_once(tmp_path):
    with pytest.raises(InputError, match=r"(?s)Did you mean 'd70'.*-2 is not allowed"):
        sensitivity(tmp_path, "--parameter", "D_70", "--multiplier", "-2")
