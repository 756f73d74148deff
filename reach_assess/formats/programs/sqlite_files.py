"""Opens another program's SQLite file, without changing it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from reach_assess.formats.paths import require_existing
from reach_assess.problems import InputError, Problem


def connect_to_read(path: Path) -> sqlite3.Connection:
    """QGIS leaves a file in WAL mode, which needs side files that a read-only folder refuses."""
    # The empty authority lets a Windows share (//server/...) pass as a path.
    address = f"file:///{quote(path.absolute().as_posix().removeprefix('/'), safe='/:')}"
    connection = sqlite3.connect(f"{address}?mode=rw", uri=True)
    try:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("SELECT count(*) FROM sqlite_master")
    except sqlite3.OperationalError as error:
        connection.close()
        log = path.with_name(f"{path.name}-wal")
        if "locked" in str(error) or (log.is_file() and log.stat().st_size):
            raise
        return sqlite3.connect(f"{address}?immutable=1", uri=True)
    except sqlite3.Error:
        connection.close()
        raise
    return connection


@contextmanager
def opened(path: Path, kind: str, mend: str) -> Iterator[sqlite3.Connection]:
    """Raises InputError where the block fails on the file. `kind` says what it should be."""
    require_existing(path)
    try:
        with closing(connect_to_read(path)) as connection:
            connection.text_factory = lambda raw: raw.decode("utf-8", "replace")
            yield connection
    except sqlite3.Error as error:
        cause = f"It cannot be read as {kind}: {error}."
        raise InputError(Problem(str(path), "", cause, mend)) from error


def table_names(connection: sqlite3.Connection) -> set[str]:
    """In lower case, as SQLite ignores case."""
    query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
    return {name.lower() for (name,) in connection.execute(query)}
