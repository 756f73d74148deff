import sqlite3
from contextlib import closing

import pytest

from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError


def test_a_newer_format_is_refused(make_result):
    with pytest.raises(InputError, match=r"format 2.*Install a newer"):
        make_result(info={"result_format": "2"})


@pytest.mark.parametrize("kept_bytes", [0, 50, 20_000])
def test_a_truncated_file_gets_a_message(make_result, kept_bytes):
    path = make_result().path
    path.write_bytes(path.read_bytes()[:kept_bytes])
    with pytest.raises(InputError, match="reach-assess run"):
        open_result(path)


def test_a_result_that_lost_a_column_is_refused(make_result):
    path = make_result().path
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("ALTER TABLE reach_mechanisms RENAME COLUMN verdict TO oordeel")
    with pytest.raises(InputError, match="'reach_mechanisms': verdict"):
        open_result(path)


def test_opening_a_missing_file_does_not_create_it(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        open_result(tmp_path / "absent.gpkg")
    assert not list(tmp_path.iterdir())


def test_mechanisms_are_known_by_their_columns(make_result):
    result = make_result()
    assert [layer.name for layer in result.mechanisms] == ["overflow"]
    failing = result.table("overflow", "verdict = ?", ["fail"], ["section_id", "pf_profile"])
    assert failing.to_numpy().tolist() == [["R-2", 1e-3]]


@pytest.mark.filterwarnings("ignore:unable to open database file")
def test_a_result_in_wal_mode_opens_where_no_side_file_can_be_made(make_result):
    """As in a read-only folder, which the root user cannot make."""
    file = make_result().path
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    file.with_name(f"{file.name}-wal").symlink_to(file.parent / "nowhere" / "log")
    with pytest.raises(sqlite3.OperationalError), closing(sqlite3.connect(file)) as connection:
        connection.execute("SELECT * FROM sections")
    result = open_result(file)
    assert len(result.table("sections")) == len(result.read("sections")) == 3
