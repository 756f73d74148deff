"""Digests of files, values and the engine itself: equal only if a result would be."""

import dataclasses
import hashlib
import io
import pickle
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel

LIBRARIES = ("numpy", "scipy", "rasterio", "shapely")
_IN_PICKLES = ("pandas", "geopandas", "pyproj")

_WHOLE_FILE_LIMIT = 16 * 2**20
_SAMPLED_BLOCKS = 16
_BLOCK_SIZE = 2**16


@cache
def engine_fingerprint() -> str:
    digest = hashlib.sha256(" ".join(map(version, (*LIBRARIES, *_IN_PICKLES))).encode())
    for source in sorted(Path(__file__).parents[2].rglob("*.py"), key=Path.as_posix):
        digest.update(source.read_text(encoding="utf-8").encode())
    return digest.hexdigest()


class _CanonicalPickler(pickle.Pickler):
    """Leaves out what differs between runs: the order of sets, and values kept for speed."""

    def persistent_id(self, value: object) -> object:
        if isinstance(value, set | frozenset):
            return ["set", *sorted(value, key=repr)]
        if isinstance(value, BaseModel):
            fields = (getattr(value, name) for name in type(value).model_fields)
            return [
                type(value).__name__,
                *fields,
                value.model_fields_set,
                value.__pydantic_private__,
            ]
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return [
                type(value).__name__,
                *(getattr(value, f.name) for f in dataclasses.fields(value)),
            ]
        return None


def value_fingerprint(*values: object) -> str:
    stream = io.BytesIO()
    pickler = _CanonicalPickler(stream, protocol=5)
    pickler.fast = True  # No memo, so that it does not matter which equal objects are the same one.
    pickler.dump(values)
    return hashlib.sha256(stream.getbuffer()).hexdigest()


def file_stamp(file: Path) -> tuple[int, ...]:
    try:
        status = file.stat()
    except OSError:
        return ()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def checksum(file: Path) -> str:
    """SHA-256. Of a large file only its size and some blocks, as lidar runs to terabytes."""
    try:
        if file.is_dir():
            parts = "".join(checksum(part) for part in sorted(file.iterdir()) if part.is_file())
            return f"sha256-of-parts:{hashlib.sha256(parts.encode()).hexdigest()}"
        return _checksum(file.resolve(), file_stamp(file))
    except OSError as error:
        return f"unreadable: {error.strerror}"


@lru_cache(maxsize=100_000)
def _checksum(file: Path, stamp: tuple[int, ...]) -> str:
    size = file.stat().st_size
    with file.open("rb") as stream:
        if size <= _WHOLE_FILE_LIMIT:
            return f"sha256:{hashlib.file_digest(stream, 'sha256').hexdigest()}"
        digest = hashlib.sha256(str(size).encode())
        for block in range(_SAMPLED_BLOCKS):
            stream.seek(block * (size - _BLOCK_SIZE) // (_SAMPLED_BLOCKS - 1))
            digest.update(stream.read(_BLOCK_SIZE))
        return f"sha256-sampled:{digest.hexdigest()}"
