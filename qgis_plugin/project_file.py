"""Writing a project file, and adding a key to one that the user wrote.

QGIS's Python may have no TOML library, and none of them keeps a user's comments.
"""

from __future__ import annotations

import codecs
import filecmp
import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from .about import PluginError
from .language import tr

_HEADER = re.compile(r"[ \t]*\[[ \t]*([\w.]+)[ \t]*\][ \t]*(?:#.*)?")
_KEY = re.compile(r"[ \t]*(\w+)[ \t]*=(.*)")
_TEXT = re.compile(r"""\s*(?:("(?:[^"\\]|\\.)*")|'([^']*)')""")


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml_value(v)}" for key, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    # JSON writes text, numbers and booleans as TOML does.
    return json.dumps(value, ensure_ascii=False)


def toml_text(tables: Mapping[str, Mapping[str, object]], more: str = "") -> str:
    """The table named "" holds the top-level keys. A key in the text `more` wins over a table's."""
    added: dict[str, list[str]] = {"": []}
    table = ""
    for line in more.splitlines():
        if header := _HEADER.fullmatch(line):
            table = header[1]
            added.setdefault(table, [])
        elif line.lstrip().startswith("[["):
            table = "\n".join([line, str(len(added))])
            added[table] = []
        else:
            added[table].append(line)
    blocks = []
    for name in dict.fromkeys(["", *tables, *added]):
        extra = added.get(name, [])
        replaced = {key[1] for line in extra if (key := _KEY.fullmatch(line))}
        values = tables.get(name, {}).items()
        lines = [f"{k} = {toml_value(v)}" for k, v in values if v is not None and k not in replaced]
        title = name.split("\n")[0] if "\n" in name else f"[{name}]" if name else ""
        blocks.append("\n".join([title, *lines, *extra]).strip())
    return "\n\n".join(blocks) + "\n"


def path_from(project: Path, file: Path) -> str:
    """Relative where the two are near, so that their folder can be moved as a whole."""
    with suppress(ValueError):  # On another drive.
        relative = Path(os.path.relpath(file.resolve(), project.resolve().parent))
        if relative.parts.count("..") <= 1:
            return relative.as_posix()
    return file.resolve().as_posix()


def read_text(file: Path) -> tuple[str, str]:
    """The text, and the encoding in which `write_text` gives back the same bytes."""
    data = file.read_bytes()
    encoding = "utf-8"
    if data.startswith(codecs.BOM_UTF8):
        encoding = "utf-8-sig"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    return data.decode(encoding, "surrogateescape"), encoding


def write_text(file: Path, text: str, encoding: str = "utf-8") -> None:
    """Whatever goes wrong, the earlier file stays whole."""
    draft = file.with_name(f"{file.name}.{os.getpid()}.draft")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(text.encode(encoding, "surrogateescape"))
        draft.replace(file.resolve())
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise unwritable(file, error.strerror) from error


@contextmanager
def restored_on_failure(project: Path) -> Iterator[None]:
    """A run that is refused or cancelled leaves the earlier project as it was, with its copies."""
    files = [project, *project.with_name(f"{project.stem}.input").glob("*.gpkg")]
    with TemporaryDirectory() as folder:
        kept = {file: Path(shutil.copy2(file, folder)) for file in files if project.is_file()}
        try:
            yield
        except Exception:
            for file, copy in kept.items():
                if not (file.is_file() and filecmp.cmp(file, copy, shallow=False)):
                    shutil.copy2(copy, file)
            raise


def unwritable(file: object, why: object) -> PluginError:
    return PluginError(
        tr("{file} cannot be written: {why}. Is it open in another program?", file=file, why=why)
    )


def newline_of(text: str) -> str:
    return next((ending for ending in ("\r\n", "\r", "\n") if ending in text), os.linesep)


def text_of_key(text: str, table: str, key: str) -> str | None:
    inside = False
    for line in text.splitlines():
        if line.lstrip().startswith("["):
            inside = _names(line, table)
        elif inside and (found := _KEY.fullmatch(line)) and found[1] == key:
            value = _TEXT.match(found[2])
            with suppress(ValueError):
                return value and (json.loads(value[1]) if value[1] else value[2])
    return None


def named_file(project: Path, table: str, key: str) -> tuple[Path, str] | None:
    """The file that a key names, and what follows its name, such as |layername=lines."""
    if (named := text_of_key(read_text(project)[0], table, key)) is None:
        return None
    name, bar, layer = named.partition("|")
    return project.parent / Path(name.strip().replace("\\", "/")).expanduser(), bar + layer


def with_key(text: str, table: str, key: str, value: str) -> str:
    """For a key that the table does not have yet."""
    newline = newline_of(text)
    entry = f"{key} = {toml_value(value)}"
    if re.search(rf"(?m)^[ \t]*{table}[ \t]*[.=]|^[ \t]*{key}[ \t]*=", text):
        raise PluginError(
            tr(
                "The plugin cannot edit [{table}] as the project file writes it. Give that table a "
                "line of its own, and under it: {entry}",
                table=table,
                entry=entry,
            )
        )
    lines = text.split(newline)
    place = next((n for n, line in enumerate(lines) if _names(line, table)), None)
    if place is None:
        return newline.join([text.rstrip("\r\n"), "", f"[{table}]", entry, ""])
    return newline.join([*lines[: place + 1], entry, *lines[place + 1 :]])


def with_entry(text: str, table: str, entry: Mapping[str, object]) -> str:
    """With one more `[[table]]` at the end."""
    newline, (parent, _, key) = newline_of(text), table.rpartition(".")
    lines = [f"[[{table}]]", *(f"{name} = {toml_value(value)}" for name, value in entry.items())]
    if re.search(rf"(?m)^[ \t]*({parent}[ \t]*[.=]|{key}[ \t]*=)", text):
        raise PluginError(
            tr(
                "The plugin cannot edit [{table}] as the project file writes it. Give that table a "
                "line of its own, and under it: {entry}",
                table=f"[{table}]",
                entry="; ".join(lines[1:]),
            )
        )
    return newline.join([text.rstrip("\r\n"), "", *lines, ""])


def _names(line: str, table: str) -> bool:
    header = _HEADER.fullmatch(line)
    return header is not None and header[1] == table
