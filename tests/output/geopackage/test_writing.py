import pickle
import sqlite3
import subprocess
import sys
from contextlib import closing

import fiona
import pytest

from reach_assess.layers.table import Table
from reach_assess.output.geopackage import writing as geopackage
from reach_assess.output.geopackage.writing import write_result
from reach_assess.output.result_file import open_result
from reach_assess.schema import Column, Layer

COUNTS = Layer(
    "counts",
    "Counts",
    "Tellingen",
    "a number",
    None,
    (Column("n", "integer", "N", "N"), Column("odd", "flag", "Odd", "Oneven", "Null for zero.")),
)

CHILD = """
import os, pickle, signal, sys
from pathlib import Path
from reach_assess.output.geopackage import writing as geopackage
from reach_assess.problems import InputError

def stream():
    yield from pickle.load(sys.stdin.buffer)
    if sys.argv[2] == "killed":
        os._exit(9)

geopackage._BUFFER_PIECES = 1
if sys.argv[2] == "full":
    import resource
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (130_000, 130_000))
try:
    geopackage.write_result(stream(), Path(sys.argv[1]), overwrite=True, inputs=())
except InputError as error:
    print(error)
"""


def write_in_child(tables, path, fate):
    command = [sys.executable, "-c", CHILD, str(path), fate]
    return subprocess.run(command, input=pickle.dumps(tables), capture_output=True, check=False)


def test_pieces_are_appended_in_order_with_their_nulls(make_result, monkeypatch):
    monkeypatch.setattr(geopackage, "_BUFFER_PIECES", 4)
    rows = [{"n": n, "odd": n % 2 == 1 if n else None} for n in range(11)]
    result = make_result(extra=[Table.from_rows(COUNTS, [row]) for row in rows])
    with fiona.open(result.path, layer="counts") as layer:
        assert [dict(feature.properties) for feature in layer] == rows
    assert result.layers["counts"].columns == COUNTS.columns


def test_an_empty_layer_has_its_shape_type_and_the_crs_of_the_rest(make_result):
    with fiona.open(make_result().path, layer="profile_points") as layer:
        assert (len(layer), layer.schema["geometry"], layer.crs.to_epsg()) == (0, "Point", 28992)


def test_the_file_is_a_sound_geopackage_1_3(make_result):
    with closing(sqlite3.connect(make_result().path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (10300,)
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        assert not connection.execute("PRAGMA foreign_key_check").fetchall()


def test_an_error_of_the_computation_is_not_blamed_on_the_disk(make_result, result_tables):
    path = make_result().path
    before = path.read_bytes()

    def stream():
        yield from result_tables()
        raise OSError("a raster is gone")

    with pytest.raises(OSError, match="raster"):
        write_result(stream(), path, overwrite=True, inputs=())
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_kill_keeps_the_earlier_result_and_the_next_run_tidies_up(make_result, result_tables):
    path = make_result().path
    before = path.read_bytes()
    assert write_in_child(result_tables(), path, "killed").returncode == 9
    assert path.read_bytes() == before
    assert len(list(path.parent.iterdir())) == 2

    write_result(result_tables(reach="later"), path, overwrite=True, inputs=())
    assert set(open_result(path).table("sections").reach_id) == {"later"}
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_running_out_of_room_keeps_the_earlier_result(make_result, result_tables):
    path = make_result().path
    before = path.read_bytes()
    child = write_in_child(result_tables(), path, "full")
    assert b"nothing was written or replaced" in child.stdout
    assert b"Traceback" not in child.stderr
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]
