"""The two promises: released names keep working, and stored files keep opening."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from typer.testing import CliRunner

import reach_assess
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.presets import PRESETS
from reach_assess.cli.main import app
from reach_assess.output.result_file import open_result
from tools.make_reference import command_line, project_tables, result_layers

FOLDER = Path(__file__).parent
STORED = sorted(FOLDER.glob("format_*"))


def public_names():
    """A line for each group: its title, and its names."""
    groups = {"python": reach_assess.__all__, "parameters": CATALOGUE, "presets": PRESETS}
    for name, command in command_line().items():
        groups[f"command {name}"] = [
            o for p in command.params for o in (*p.opts, *p.secondary_opts)
        ]
    for title, model in project_tables():
        groups[f"table {title}"] = model.model_fields
    for command, layers in result_layers().items():
        for layer in layers:
            groups[f"layer {layer.name} of {command}"] = [column.name for column in layer.columns]
    return {title: set(names) for title, names in groups.items()}


def test_no_released_name_is_gone():
    today = public_names()
    for line in (FOLDER / "public_names.txt").read_text(encoding="utf-8").splitlines():
        title, _, names = line.partition(":")
        assert set(names.split()) <= today.get(title, set()), title


def test_the_python_names_of_the_manual_work():
    from reach_assess.reliability.methods import solve

    result = solve(lambda u: 3 + 0.6 * u[:, 0] - 0.8 * u[:, 1], 2, "form")
    assert result.converged and result.beta == pytest.approx(3)
    assert [*result.alpha, *result.design_point] == pytest.approx([0.6, -0.8, -1.8, 2.4])


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_a_stored_result_opens_whole(folder):
    file = folder / "result.gpkg"
    result = open_result(file)
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as connection:
        names = {row[0] for row in connection.execute("SELECT table_name FROM gpkg_contents")}
        for name in names - {"layer_styles", "result_columns"}:
            rows = connection.execute(f'SELECT * FROM "{name}"')
            columns = [c[0] for c in rows.description if c[0] not in ("fid", "geom")]
            table = result.table(name)
            assert (list(table.columns), len(table)) == (columns, len(rows.fetchall()))


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
@pytest.mark.parametrize(
    "command",
    [
        "profiles project.toml -o new.gpkg",
        "report result.gpkg -o new.html",
        "plot result.gpkg dike_001 -o new.png",
        "compare result.gpkg result.gpkg -o new.gpkg",
        "export result.gpkg -o new.xlsx",
        "export result.gpkg --riskeer -o new",
        "fragility result.gpkg --plots 0 -o new",
        "fragility project.toml --mechanism piping --plots 0 -o new",
        "sensitivity project.toml --mechanism piping --parameter d70 -o new",
        "design project.toml -o new.gpkg",
    ],
)
def test_every_command_takes_the_stored_files(folder, command, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "stored"))
    ended = CliRunner().invoke(app, command.split(), catch_exceptions=False)
    assert ended.exit_code == 0, ended.output
    written = Path(command.split()[-1])
    assert any(written.iterdir()) if written.is_dir() else written.stat().st_size


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_a_stored_project_gives_its_stored_result(folder):
    stored, today = (
        open_result(folder / "result.gpkg"),
        reach_assess.assess(folder / "project.toml"),
    )
    assert len(stored.mechanisms) == 3
    for layer in stored.mechanisms:
        before = stored.table(layer.name)
        assert list(today[layer.name].verdict) == list(before.verdict)
        assert list(today[layer.name].pf_profile) == pytest.approx(
            list(before.pf_profile), rel=0.05
        )
