"""Writing a file so that, whatever goes wrong, the earlier one stays whole.

check_target(path, overwrite=overwrite, inputs=inputs)   # before any long work
with replacing(path) as draft:
    draft.write_text(text, encoding="utf-8")
"""

import errno
import os
import shutil
import sqlite3
import stat
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from reach_assess.problems import InputError, Problem

_DRAFT_FOLDER_PREFIX = ".reach-assess-draft-"
_LOCK_NAME = "lock"

CLOSE_IT = "Close it in QGIS, Excel or whichever program has it open, or choose another name."
_WAITS_SECONDS = (0.1, 0.2, 0.4, 0.8, 1.5, 3.0)
"""OneDrive and virus scanners hold a file for a moment after it has been touched."""
_NOTHING_CHANGED = ", so nothing was written or replaced."


class InUseError(InputError):
    """Another program holds the file, perhaps only briefly."""


def refusal(path: Path, cause: str, mend: str) -> InputError:
    return InputError(Problem(str(path), "", cause, mend))


def check_target(
    path: Path, *, overwrite: bool, inputs: Collection[Path] = (), suffix: str | None = None
) -> None:
    """Raise InputError unless `path` may and can be written. Nothing on disk is changed."""
    check_name(path, inputs=inputs, suffix=suffix)
    with write_errors(path):
        if path.exists():
            _check_existing(path, overwrite)
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not folder.is_dir():
            raise refusal(path, f"{folder} is a file, not a folder.", "Choose another folder.")
        # Only trying tells: os.access knows nothing of Windows' access lists.
        probe = folder / f"{_DRAFT_FOLDER_PREFIX}{os.urandom(4).hex()}"
        probe.mkdir()
        probe.rmdir()


def check_name(path: Path, *, inputs: Collection[Path] = (), suffix: str | None = None) -> None:
    """The refusals that --overwrite does not lift."""
    with write_errors(path):
        if path.exists():
            if not path.is_file():
                raise refusal(path, "This is a folder or a device.", "Give the name of a file.")
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise refusal(
                    path, "This file is an input, which is never replaced.", "Choose another name."
                )
    if suffix is not None and path.suffix.lower() != suffix:
        raise refusal(path, f"The name must end in {suffix}.", f"Write {path.stem}{suffix}.")


def _check_existing(path: Path, overwrite: bool) -> None:
    if not overwrite:
        raise refusal(
            path,
            "This file exists already.",
            "Add --overwrite to replace it, or choose another name.",
        )
    _check_writable(path)


def _check_writable(path: Path) -> None:
    # A move would replace a read-only file without complaint, except on Windows.
    if not path.stat().st_mode & stat.S_IWUSR or not os.access(path, os.W_OK):
        raise refusal(path, "This file is read-only.", "Make it writable, or choose another name.")


@contextmanager
def write_errors(path: Path) -> Iterator[None]:
    """Turn the operating system's complaints in the block into an InputError about `path`."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause, mend = "The disk is full", "Free some space, or write to another disk."
        elif isinstance(error, PermissionError):
            cause = f"The file is in use, or its folder is read-only{_NOTHING_CHANGED}"
            raise InUseError(Problem(str(path), "", cause, CLOSE_IT)) from error
        else:
            cause, mend = error.strerror or str(error), "Choose another name or folder."
        raise refusal(path, cause + _NOTHING_CHANGED, mend) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write in the block. It takes the place of `path` only if the block ends well."""
    with draft_for(path) as draft, write_errors(path):
        yield draft
        move_into_place(draft, path)


@contextmanager
def draft_for(path: Path) -> Iterator[Path]:
    """A free name on the same disk as `path`. Whatever is left under it is removed afterwards."""
    with write_errors(path):
        parent = path.resolve().parent
        parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned_drafts(parent)
        # Not mkdtemp's private folder: on Windows its access list would go with the moved file.
        folder = parent / f"{_DRAFT_FOLDER_PREFIX}{os.urandom(4).hex()}"
        folder.mkdir()
    try:
        with _holding(folder):
            yield folder / f"draft{path.suffix.lower()}"
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def move_into_place(draft: Path, path: Path, prepare: Callable[[], None] = lambda: None) -> None:
    """Where that stays impossible, the draft is kept under another name, which the error gives."""

    def attempt() -> None:
        prepare()
        _replace(draft, path)

    try:
        _patiently(attempt)
    except InputError as error:
        raise _kept(error, draft, _free_name(path)) from error


def move_all_into_place(drafts: Mapping[Path, Path]) -> None:
    """Drafts by their paths in one folder. All take their place, or the earlier files return."""
    earlier: dict[Path, Path | None] = {}
    try:
        for path, draft in drafts.items():
            with write_errors(path):
                # Copies move, so that the whole new set is still there if a later one fails.
                copy = Path(shutil.copyfile(draft, f"{draft}.copy"))
            backup = draft.with_name(f"{draft.name}.earlier") if path.exists() else None
            _patiently(partial(_replace, copy, path, backup))
            earlier[path] = backup
    except InputError as error:
        stuck = [path.name for path, backup in earlier.items() if not _restore(path, backup)]
        if stuck:
            problem = error.problems[0]
            cause = problem.cause.replace(_NOTHING_CHANGED, ".")
            cause += f" These were replaced already, and could not be put back: {', '.join(stuck)}."
            error = InputError(Problem(problem.file, "", cause, problem.mend))
        first, draft = next(iter(drafts.items()))
        with suppress(OSError):
            (together := draft.with_name("together")).mkdir()
            for path, own in drafts.items():
                own.rename(together / path.name)
            error = _kept(error, together, _free_name(first.with_name("tables")))
        raise error from None


def _replace(draft: Path, path: Path, backup: Path | None = None) -> None:
    with write_errors(path):
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if path.exists():
            _check_writable(path)
            with suppress(OSError):
                shutil.copymode(path, draft)
            if backup is not None:
                shutil.copy2(path, backup)
        draft.replace(path.resolve())


def _restore(path: Path, backup: Path | None) -> bool:
    def attempt() -> None:
        with write_errors(path):
            if backup is None:
                path.unlink()
            else:
                backup.replace(path.resolve())

    try:
        _patiently(attempt)
    except InputError:
        return False
    return True


def _patiently(attempt: Callable[[], None]) -> None:
    for seconds in _WAITS_SECONDS:
        with suppress(InUseError):
            return attempt()
        time.sleep(seconds)
    return attempt()


def _free_name(path: Path) -> Path:
    names = (f"{path.stem}.new{number if number > 1 else ''}{path.suffix}" for number in count(1))
    return next(other for other in map(path.with_name, names) if not other.exists())


def _kept(error: InputError, draft: Path, other: Path) -> InputError:
    """The error, telling where the finished work is if it could be saved."""
    try:
        # This copies what cannot be renamed, as when a scanner holds the draft itself.
        shutil.move(draft, other)
    except OSError:
        if not (other.is_file() and other.stat().st_size == draft.stat().st_size):
            return error
    problem = error.problems[0]
    cause = problem.cause.replace(_NOTHING_CHANGED, ", so nothing was replaced.")
    return refusal(Path(problem.file), f"{cause} The new output is kept as {other}.", problem.mend)


@contextmanager
def _holding(folder: Path) -> Iterator[bool]:
    """Lock a draft folder, and say whether that worked.

    SQLite serves as a portable lock that the system releases when its holder is killed.
    """
    connection = None
    try:
        try:
            connection = sqlite3.connect(folder / _LOCK_NAME, timeout=0)
            connection.execute("BEGIN EXCLUSIVE")
            held = True
        except sqlite3.Error:
            held = False
        yield held
    finally:
        if connection is not None:
            connection.close()


def _remove_abandoned_drafts(parent: Path) -> None:
    for lock in parent.glob(f"{_DRAFT_FOLDER_PREFIX}*/{_LOCK_NAME}"):
        with _holding(lock.parent) as abandoned:
            pass
        if abandoned:
            shutil.rmtree(lock.parent, ignore_errors=True)
