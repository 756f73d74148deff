import json

import numpy as np
import pandas as pd
import pyogrio
import pytest
from scipy.stats import norm
from typer.testing import CliRunner

from reach_assess.cli.main import app
from reach_assess.problems import InputError
from tests.assessment.studied import ELBE, normal
from tests.projects import write_project

CREST = {"crest_level": normal(7.0, 0.4), "critical_discharge": 0}


def fragility(*arguments):
    return CliRunner().invoke(app, ["fragility", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path, 200, ("overflow",), parameters=CREST)


def test_the_elbe_example(tmp_path):
    done = fragility(ELBE, "-o", tmp_path, "--mechanism", "micro_instability", "--surfaces")
    assert "stands in for site data" in done.output
    slide = pd.read_csv(tmp_path / "fragility.csv").query("mode == 'slide' and probability > 0")
    found = norm.sf(np.interp([1, 2, 3, 3.5], slide.level, slide.beta))
    assert found == pytest.approx([0.046, 0.089, 0.353, 0.543], abs=0.005)
    assert len(pd.read_csv(tmp_path / "surfaces.csv")) == 15**3
    assert len(list(tmp_path.glob("*.png"))) == 2


def test_a_result_gives_its_stored_curves(project, tmp_path):
    result = tmp_path / "result.gpkg"
    CliRunner().invoke(app, ["run", str(project), "-o", str(result)], catch_exceptions=False)
    stored = pyogrio.read_dataframe(result, layer="fragility")
    last = stored.section_id.iloc[-1]
    done = fragility(
        result, "--section", last, "--plots", 0, "--language", "nl", "--progress", "json"
    )
    (file,) = json.loads(done.output.splitlines()[-1])["files"]
    exported = pd.read_csv(file, sep=";", decimal=",")
    assert list(exported.level) == list(stored[stored.section_id == last].level)
    assert exported.probability.iloc[0] < 1e-6


def test_a_flood_becomes_a_map_layer(project, tmp_path):
    (tmp_path / "flood.csv").write_text("days,level\n0,1\n2,6.6\n9,1")
    fragility(project, "--hydrograph", tmp_path / "flood.csv")
    flood = pyogrio.read_dataframe(tmp_path / "project.fragility" / "flood.gpkg", layer="flood")
    assert list(flood.pf) == pytest.approx([norm.cdf(-1)] * 2, rel=0.05)
    assert flood.length.sum() == pytest.approx(200)


def test_a_flood_on_another_datum_is_noticed(project, tmp_path):
    (tmp_path / "flood.csv").write_text("days,level\n0,-3\n2,1\n9,-3")
    assert "Check its datum" in fragility(project, "--hydrograph", tmp_path / "flood.csv").output


def test_earlier_files_stay_unless_asked(project, tmp_path):
    earlier = tmp_path / "out" / "fragility.csv"
    earlier.parent.mkdir()
    earlier.write_text("mine")
    with pytest.raises(InputError, match="--overwrite"):
        fragility(project, "-o", earlier.parent)
    assert earlier.read_text() == "mine"
    fragility(project, "-o", earlier.parent, "--overwrite", "--plots", 0)
    assert list(earlier.parent.iterdir()) == [earlier] and len(pd.read_csv(earlier)) > 20


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            ["--section", "nowhere", "--mechanism", "overflo"],
            "(?s)no section.*Did you mean 'overflow'",
        ),
        (["--return-period", "100"], "Add --hydrograph"),
        (["--hydrograph", "absent.csv", "--return-period", "0.001"], "in years"),
        (["--hydrograph", "absent.csv"], "absent.csv"),
        (["-o", "curves.csv"], "must be a folder"),
    ],
)
def test_bad_options(project, options, words):
    with pytest.raises(InputError, match=words):
        fragility(project, *options)
