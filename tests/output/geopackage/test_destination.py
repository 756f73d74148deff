import shutil
import sqlite3
from contextlib import closing

import pyogrio
import pytest

from reach_assess.output.geopackage.writing import check_destination, write_result
from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError


def assert_refused(path, words):
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        check_destination(path, overwrite=True, inputs=())
    assert path.read_bytes() == before


def test_the_users_own_geopackage_is_never_replaced(make_result, tmp_path):
    path = tmp_path / "own.gpkg"
    pyogrio.write_dataframe(make_result().read("sections"), path, layer="sections")
    assert_refused(path, "not a readable result")


def test_a_file_that_is_no_database_is_never_replaced(tmp_path):
    path = tmp_path / "notes.gpkg"
    path.write_text("notes " * 100)
    assert_refused(path, "not a readable result")


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("CREATE TABLE boreholes (depth REAL)", "layer 'boreholes'"),
        ("CREATE TABLE qgis_projects (name TEXT)", "qgis_projects"),
        ("ALTER TABLE sections ADD COLUMN remark TEXT", "column 'remark' of 'sections'"),
        ("UPDATE run_info SET value = '99' WHERE key = 'result_format'", "newer"),
    ],
)
def test_a_result_with_additions_or_a_newer_format_is_kept(make_result, statement, words):
    path = make_result().path
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)
    assert_refused(path, words)


@pytest.mark.parametrize("statement", ["BEGIN IMMEDIATE", "PRAGMA journal_mode = WAL"])
def test_a_result_that_is_being_edited_is_kept(make_result, statement):
    path = make_result().path
    with closing(sqlite3.connect(path)) as editor:
        editor.execute(statement)
        editor.execute("SELECT * FROM run_info").fetchall()
        with pytest.raises(InputError, match="locked"):
            check_destination(path, overwrite=True, inputs=())


@pytest.mark.parametrize("result_is_deleted", [False, True])
def test_the_log_of_a_crashed_editor_does_not_reach_the_new_result(
    make_result, result_tables, tmp_path, result_is_deleted
):
    edited, path = make_result().path, tmp_path / "crashed.gpkg"
    with closing(sqlite3.connect(edited, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("INSERT INTO run_info (key, value) VALUES ('title', 'stale')")
        for ending in ("", "-wal", "-shm"):
            shutil.copy(f"{edited}{ending}", f"{path}{ending}")
    if result_is_deleted:
        path.unlink()
    write_result(result_tables(info={"title": "fresh"}), path, overwrite=True, inputs=())
    assert open_result(path).info["title"] == "fresh"
    assert list(tmp_path.glob("crashed*")) == [path]


def test_a_file_that_appears_during_the_run_is_not_replaced(result_tables, tmp_path):
    path = tmp_path / "result.gpkg"

    def stream():
        yield from result_tables()
        path.write_text("saved meanwhile " * 20)

    with pytest.raises(InputError):
        write_result(stream(), path, overwrite=True, inputs=())
    assert path.read_text().startswith("saved meanwhile")
    check_destination(tmp_path / "result.new.gpkg", overwrite=True, inputs=())
    assert (tmp_path / "result.new.gpkg").stat().st_size
