"""Paths as people type them in a project file, with a layer where the file has several."""

import re
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import StringConstraints

from reach_assess.problems import Code, InputError, Problem, suggest

# A scheme has two letters or more, which tells it from a Windows drive.
_REMOTE = re.compile(r"[a-z][a-z0-9+.-]+:/|(^|[\"':])/vsi[a-z0-9_]+[/?]|^(pg|wms|wfs|wcs):", re.I)


def is_remote(text: str) -> bool:
    """Whether GDAL would take this for an address or a connection, and not for a file."""
    return _REMOTE.search(text.strip().replace("\\", "/")) is not None


def resolve(folder: Path, text: str) -> Path:
    """The path that `text` names, seen from the project's folder. It need not exist."""
    if is_remote(text):
        mend = "Download the data, and give the path of the file."
        raise InputError(Problem(text, "", "Data is read from files only, not from a URL.", mend))
    if any(character < " " for character in text.strip()):
        cause = "The path holds a control character: in double quotes, \\t and \\n are escapes."
        raise InputError(Problem(repr(text), "", cause, "Use / in the path, or single quotes."))
    path = Path(text.strip().replace("\\", "/"))
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def require_existing(path: Path) -> None:
    """Raise InputError, with the nearest name in the folder, unless the path exists."""
    try:
        if path.exists():
            return
        names = [other.name for other in path.parent.iterdir()]
    except OSError:
        names = []
    nearest = suggest(path.name, names)
    mend = "Check the path, which counts from the folder of the project file."
    if nearest.startswith("Did you mean"):
        mend = nearest
    raise InputError(Problem(str(path), "", "The file does not exist.", mend, Code.MISSING_FILE))


VectorSource: TypeAlias = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
"""A path, with `|layername=NAME` after it to pick a layer, as QGIS shows a layer's source."""

_LAYER = re.compile(r"\s*layername\s*=(.+)", re.I)


def locate(folder: Path, source: VectorSource) -> tuple[Path, str | None]:
    """The file that a source names, and its layer if it names one."""
    text, separator, option = source.partition("|")
    if not separator:
        return resolve(folder, text), None
    named = _LAYER.fullmatch(option)
    if named is None or "|" in option:
        mend = "Name a layer as in 'dikes.gpkg|layername=centreline'. Export a filtered layer."
        raise InputError(Problem(source, "", f"'|{option}' is not understood.", mend))
    return resolve(folder, text), named[1].strip()
