import json
from xml.etree import ElementTree

import pytest
import typer
from typer.testing import CliRunner

from reach_assess.cli.commands.tree import tree
from reach_assess.problems import InputError

SLUICE = """format = 1
top = "flooding"
[gates]
flooding = { any = ["gate_left_open", "pumps_out"] }
gate_left_open = { all = ["power_cut", "nobody_on_site"] }
pumps_out = { at_least = 2, of = ["pump_1", "pump_2", "power_cut"] }
[events]
power_cut = 0.01
nobody_on_site = "1/20"
pump_1 = 0.02
pump_2 = 0.02
"""


def run(*arguments):
    app = typer.Typer()
    app.command()(tree)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def sluice(tmp_path):
    (tmp_path / "sluice.toml").write_text(SLUICE)
    return tmp_path / "sluice.toml"


def test_lis_tree(shared):
    result = json.loads(run(shared / "projects/tree.toml", "--json").stdout)
    assert result["probability"] == pytest.approx(2.3670e-2, abs=5e-7)
    assert result["minimal_cut_sets"][:2] == [["landslide"], ["piping"]]
    assert [len(cut_set) for cut_set in result["minimal_cut_sets"]] == [1, 1, 5]
    assert sum(result["cut_set_probabilities"]) == pytest.approx(2.3808e-2, abs=5e-7)


def test_a_repeated_event_counts_once(sluice):
    by_hand = 0.01 * (1 - 0.95 * 0.98**2) + 0.99 * 0.02**2
    assert json.loads(run(sluice, "--json").stdout)["probability"] == pytest.approx(by_hand)
    assert f"P(flooding) = {by_hand:.4e}" in run(sluice).stdout


def test_a_drawing_replaces_no_file_unasked(sluice):
    picture = sluice.with_suffix(".svg")
    done = json.loads(run(sluice, "-o", picture, "--progress", "json").stdout)
    assert (done["event"], done["output"]) == ("done", str(picture.resolve()))
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")
    assert "nobody on site" in picture.read_text(encoding="utf-8")
    with pytest.raises(InputError, match="exists already"):
        run(sluice, "-o", picture)
    with pytest.raises(InputError, match="not a picture"):
        run(sluice, "-o", sluice, "--overwrite")


def test_ratios_without_a_divisor_are_null(sluice):
    sluice.write_text(SLUICE.replace("0.02", "0"))
    importance = json.loads(run(sluice, "--json").stdout)["importance"]
    assert importance["power_cut"]["risk_reduction_worth"] is None


def test_a_tree_of_mechanisms_has_cut_sets_and_no_probability(sluice):
    sluice.write_text(SLUICE.replace("0.01", '{ mechanism = "overflow" }'))
    result = json.loads(run(sluice, "--json", "-o", sluice.with_suffix(".png")).stdout)
    assert result["probability"] is None
    assert len(result["minimal_cut_sets"]) == 4
    assert "[system]" in run(sluice).stdout


def test_what_is_not_under_the_top_is_named(sluice):
    sluice.write_text(SLUICE + "forgotten = 0.5")
    assert "forgotten" in run(sluice).stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"pump_2", "power_cut"', '"pump_2", "flooding"', "flooding -> pumps_out -> flooding"),
        ('"pump_1", "pump_2"', '"pump1", "pump_2"', "Did you mean 'pump_1'"),
        ('"pump_1", "pump_2"', '"pump_2", "pump_2"', "vote twice"),
        ('"pump_1", "pump_2"', '["pump_1"], "pump_2"', "no event or gate"),
        ("at_least = 2", "at_least = 4", "from 1 to 3"),
        ("{ any =", "{ or =", "Unknown key 'or'"),
        ('["power_cut", "nobody_on_site"]', "[]", "no inputs"),
        ('top = "flooding"', 'top = "floding"', "Did you mean 'flooding'"),
        ('top = "flooding"', "", "not named"),
        ("format = 1", "", "format"),
        ("0.01", "1.5", "not a probability"),
        ("0.01", "100", "not a probability"),
        ("0.01", "-0.1", "not a probability"),
        ("0.01", "nan", "not a probability"),
        ("0.01", "true", "not a probability"),
        ("0.01", "[0.01]", "not a probability"),
        ("0.01", '{ mechanism = "pipng" }', "Did you mean 'piping'"),
        ("0.02", '{ mechanism = "piping" }', "already counts"),
        ("[events]", "[events]\nflooding = 0.1", "also a gate"),
    ],
)
def test_bad_trees_are_refused(sluice, old, new, message):
    sluice.write_text(SLUICE.replace(old, new))
    with pytest.raises(InputError, match=message):
        run(sluice)
