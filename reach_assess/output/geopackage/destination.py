"""Whether a result may be written under a name: only over a result of ours, with nothing added."""

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing
from pathlib import Path

from reach_assess.output import result_file
from reach_assess.output.files import (
    CLOSE_IT,
    InUseError,
    check_name,
    check_target,
    refusal,
    write_errors,
)
from reach_assess.output.geopackage.styles import STYLES_TABLE
from reach_assess.problems import Problem
from reach_assess.translation.phrasebook import ORIGINALS_TABLE

_SIDE_FILES = ("-wal", "-shm", "-journal")
_HOUSEKEEPING = ("gpkg_", "rtree_", "sqlite_")
_LOCK_WAIT_SECONDS = 1.0


def check_destination(path: Path, *, overwrite: bool, inputs: Collection[Path]) -> None:
    """Raise InputError if a result could not be stored at `path`. Call it before computing."""
    check_name(path, inputs=inputs, suffix=".gpkg")
    with write_errors(path):
        # An empty file is what a file dialog or a temporary name leaves behind.
        occupied = path.exists() and path.stat().st_size > 0
        if occupied:
            _check_own_result(path)
    check_target(path, overwrite=overwrite)
    if occupied:
        _check_not_in_use(path)


def remove_side_files(path: Path) -> None:
    """SQLite would replay a log that an earlier file left behind into the new one, and ruin it.

    `check_destination` has by now folded a sound log into its own file, so no edits are lost.
    """
    target = path.resolve()
    with write_errors(path):
        for ending in _SIDE_FILES:
            target.with_name(target.name + ending).unlink(missing_ok=True)


def _check_own_result(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path, timeout=_LOCK_WAIT_SECONDS)) as connection:
            info = result_file.run_info(connection)
            if info.get("program") != result_file.PROGRAM:
                raise _not_ours(path)
            result_file.check_format(path, info)
            additions = list(_additions(connection))
    except sqlite3.Error as error:
        raise (_in_use(path) if _is_lock(error) else _not_ours(path)) from error
    if additions:
        raise refusal(
            path,
            f"Replacing this result would lose what was added to it: {', '.join(additions)}.",
            "Choose another name, or move those additions to a file of their own.",
        )


def _additions(connection: sqlite3.Connection) -> Iterator[str]:
    ours = result_file.declared_layers(connection)
    tables = connection.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
    for (table,) in tables.fetchall():
        if table in ours:
            known = {"fid", result_file.GEOMETRY_COLUMN, *(c.name for c in ours[table].columns)}
            added = (c for c in result_file.column_names(connection, table) if c not in known)
            yield from (f"column '{column}' of '{table}'" for column in added)
        elif table not in (STYLES_TABLE, ORIGINALS_TABLE) and not table.startswith(_HOUSEKEEPING):
            yield f"layer '{table}'"


def _check_not_in_use(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path, timeout=_LOCK_WAIT_SECONDS)) as connection:
            # Only this mode notices a program that keeps a write-ahead log open, as QGIS does.
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if _is_lock(error):
            raise _in_use(path) from error
        raise refusal(path, f"This file cannot be replaced ({error}).", CLOSE_IT) from error


def _is_lock(error: sqlite3.Error) -> bool:
    """On Windows, a file that is held by a program other than SQLite cannot be opened at all."""
    return "locked" in str(error) or "unable to open" in str(error)


def _in_use(path: Path) -> Exception:
    return InUseError(Problem(str(path), "", "This file is locked by another program.", CLOSE_IT))


def _not_ours(path: Path) -> Exception:
    return refusal(
        path,
        f"This file exists and is not a readable result of {result_file.PROGRAM}, so it is never "
        "replaced.",
        "Choose another name, or delete the file yourself.",
    )
