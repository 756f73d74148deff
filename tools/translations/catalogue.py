"""The Dutch catalogue as the sources need it, and what is wrong with the one that is there."""

import re
from collections.abc import Iterator
from fnmatch import fnmatch
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from reach_assess.translation.phrasebook import CATALOGUE, FIELD
from tools.translations.extraction import extract

ROOT = Path(__file__).resolve().parents[2]
NOT_SHOWN = "not-shown"
"""The flag of a string that looks like prose, but that no user reads."""
KEPT = "kept"
"""The flag of a text that no source spells out: a code, or words of a library or an old release."""

_PACKAGES = ("reach_assess", "qgis_plugin")
_HELP = {
    "reach_assess/cli/commands/*": "functions",
    "reach_assess/mechanisms/*": "attributes",
    "reach_assess/project/settings/*": "attributes",
}
_SKIPPED = ("reach_assess/translation/phrasebook.py", "reach_assess/layers/*", "*/layers.py")


def stored() -> Catalog:
    with CATALOGUE.open("rb") as file:
        return read_po(file, locale="nl")


def extracted() -> dict[str, Message]:
    texts: dict[str, Message] = {}
    for name, file in _sources():
        shown = next((kind for pattern, kind in _HELP.items() if fnmatch(name, pattern)), "")
        for _, text, fields, _ in extract_from_file(extract, file, options={"help": shown}):  # type: ignore[arg-type]
            comments = ["; ".join(fields)] if fields else []
            texts.setdefault(str(text), Message(text, "", [(name, None)], auto_comments=comments))  # type: ignore[list-item]
    return texts


def _sources() -> Iterator[tuple[str, Path]]:
    for package in _PACKAGES:
        for file in sorted((ROOT / package).rglob("*.py"), key=Path.as_posix):
            name = file.relative_to(ROOT).as_posix()
            if not any(fnmatch(name, pattern) for pattern in _SKIPPED):
                yield name, file


def updated(old: Catalog, texts: dict[str, Message]) -> Catalog:
    """With an entry for each new text, and without those that are gone."""
    new = Catalog(
        "nl", header_comment=old.header_comment, fuzzy=False,
        creation_date=old.creation_date, revision_date=old.creation_date,
    )  # fmt: skip
    kept = (message for message in old if KEPT in message.flags and message.id not in texts)
    for message in (*texts.values(), *kept):
        if known := old.get(message.id):
            message.string, message.flags = known.string, known.flags
        message.flags &= {"fuzzy", NOT_SHOWN if message.id in texts else KEPT}
        new[message.id] = message
    return new


def save(catalogue: Catalog) -> None:
    text = BytesIO()
    for message in catalogue:
        message.flags &= {"fuzzy", KEPT, NOT_SHOWN}
    write_po(text, catalogue, width=0, sort_output=True, include_lineno=False)
    placeholders = rb'"(Project-Id|Report-Msgid|Last-Translator|Language-Team|Generated-By).*\n'
    CATALOGUE.write_bytes(re.sub(placeholders, b"", text.getvalue()).rstrip() + b"\n")


def faults(catalogue: Catalog, texts: dict[str, Message]) -> Iterator[str]:
    for text, source in texts.items():
        message = catalogue.get(text)
        if message is None or not (message.string or NOT_SHOWN in message.flags):
            yield f"No Dutch ({source.locations[0][0]}): {text}"
    yield from (f"Obsolete: {text}" for text in catalogue.obsolete)
    for message in catalogue:
        if not message.id:
            continue
        if message.fuzzy:
            yield f"Fuzzy: {message.id}"
        if message.id not in texts and KEPT not in message.flags:
            yield f"Obsolete: {message.id}"
        if message.string and _fields(message.id) != _fields(message.string):
            yield f"Other fields: {message.id}"


def _fields(text: object) -> set[str]:
    return {name for name, _ in FIELD.findall(str(text))}
