"""Keeps what is slow to compute between runs, under a digest of all its input.

The cache only ever saves time: whatever goes wrong with it, the run goes on without it.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

_SIZE_LIMIT = 5 * 2**30
_SUFFIX = ".chunk"
_DIGEST_SIZE = hashlib.sha256().digest_size


def default_cache_folder() -> Path:
    """The user's own folder. Entries are pickles, so they must never travel with a project."""
    chosen = os.environ.get("REACH_ASSESS_CACHE")
    return Path(chosen) if chosen else user_cache_path("reach-assess", appauthor=False)


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}{_SUFFIX}"

    def get(self, key: str) -> bytes | None:
        try:
            stored = self._path(key).read_bytes()
            self._path(key).touch()
        except OSError:
            return None
        digest, content = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
        return content if hashlib.sha256(content).digest() == digest else None

    def put(self, key: str, content: bytes) -> None:
        """A write that is cut short fails its digest, and so is never read."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._path(key).write_bytes(hashlib.sha256(content).digest() + content)
        except OSError:
            self.drop(key)

    def drop(self, key: str) -> None:
        with suppress(OSError):
            self._path(key).unlink()

    def prune(self, limit: int = _SIZE_LIMIT) -> None:
        """Remove what was used longest ago, until the rest fits."""
        with suppress(OSError):
            entries = [(path.stat(), path) for path in self.folder.glob(f"*{_SUFFIX}")]
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                limit -= status.st_size
                if limit < 0:
                    path.unlink()
