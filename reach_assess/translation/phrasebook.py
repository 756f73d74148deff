"""Turns finished English text into Dutch, by finding the template that each sentence came from.

The QGIS plugin loads this file too, so it keeps to the standard library of Python 3.9.

A field in a translation says what becomes of the text that filled it: `{0}` is copied, `{0:n}`
is a number, and `{0:t}` is translated in its turn. So paths and the user's words stay as they are.
"""

from __future__ import annotations

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path

CATALOGUE = Path(__file__).with_name("nl.po")
ORIGINALS_TABLE = "english_texts"
"""In a result that was written in Dutch: the English of each of its texts."""

FIELD = re.compile(r"\{(\w+)(?::(\w))?\}")
SENTENCE_BREAK = re.compile(
    r"((?<=[.?])(?<!\bal\.)(?<!\bEq\.)(?<!\.\.\.) +|\s*\n\s*|(?:^|(?<=\n)|(?<==) | {2,})# )"
)
"""The comments in a project file count as sentences too."""
_PROSE_COLUMNS = {"note", "reason", "message", "place", "finding", "remedy", "read_as", "detail"}
_ENTRY = re.compile(r'^(#,.*\n)?msgid ((?:".*"\n)+)msgstr ((?:".*"\n?)+)', re.MULTILINE)
_WORD = re.compile(r"[A-Za-z]{2,}")
_NUMBER = r" *[-+−]?(?:\d[\d.,]*(?:e[-+]?\d+)?%?|inf|nan)"
_QUANTITY = re.compile(rf"(?:1/)?{_NUMBER}(?: ± {_NUMBER})?(?: \S{{1,6}})?")
_SEPARATORS = re.compile(r"(?<=\d)[.,](?=\d)")
_JOINT = re.compile(r"[:;,] | \(|\)(?:[:;,] |$)| (?:and|or) (?!.*\w\.[a-z])")
_DUTCH_JOINTS = {" and ": " en ", " or ": " of "}
_MOST_JOINTS_IN_A_PHRASE = 5
_LONGEST = 2000
_MOST_BREAKS_IN_A_FIELD = 2
_LEAST_LETTERS_IN_A_SENTENCE = 8


def read_catalogue(path: Path = CATALOGUE) -> dict[str, str]:
    """Read as it is, so that a checkout needs no compiling and no Babel."""

    def joined(lines: str) -> str:
        return "".join(map(json.loads, lines.strip().split("\n")))

    entries = _ENTRY.findall(path.read_text(encoding="utf-8"))
    pairs = ((joined(a), joined(b)) for flags, a, b in entries if "fuzzy" not in flags)
    return {english: dutch for english, dutch in pairs if english and dutch}


def is_prose(layer: str, column: str) -> bool:
    """Whether a column of a result holds words, and not codes or names."""
    return column in _PROSE_COLUMNS or (layer, column) == ("parameters", "origin")


def as_english(field: str) -> str:
    """SQL for a column of prose in a result that has the table of originals."""
    original = f"SELECT english_text FROM {ORIGINALS_TABLE} WHERE dutch_text = {field}"
    return f"coalesce(({original}), {field}) AS {field}"


def dutch_number(text: str) -> str:
    return _SEPARATORS.sub(lambda found: "," if found[0] == "." else ".", text)


class _Template:
    def __init__(self, english: str, dutch: str) -> None:
        self.english, self.dutch = english, dutch
        self.fixed = FIELD.sub(" ", english)
        self.words = _WORD.findall(self.fixed)
        self.is_bare = english.startswith("{0} ") and len(self.words) == 1
        """Such as "{0} is {1}.", whose fields must be keys or figures, or it would fit anything."""
        self.is_sentence = english.endswith((".", "?")) or (
            english[0].isupper() and len(self.fixed) >= _LEAST_LETTERS_IN_A_SENTENCE
        )

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        parts, seen = [], set()
        pieces = FIELD.split(self.english)
        for n in range(0, len(pieces) - 1, 3):
            fixed, name, kind = pieces[n : n + 3]
            filling = _NUMBER if kind == "n" else ".*?"
            # A phrase in a list must not swallow its neighbours, which would stay in English.
            is_open = not (fixed or n) or (n == len(pieces) - 4 and not pieces[-1])
            if is_open and not (kind or f"{{{name}:t}}" in self.dutch):
                within_list = filling if self.is_sentence else "(?:(?![,;:] ).)*?"
                filling = r"(?!(?i:there|it|this|that) )\S+" if self.is_bare else within_list
            parts += [
                re.escape(fixed),
                f"(?P=_{name})" if name in seen else f"(?P<_{name}>{filling})",
            ]
            seen.add(name)
        return re.compile("".join(parts) + re.escape(pieces[-1]))


class Phrasebook:
    def __init__(self, phrases: Mapping[str, str]) -> None:
        # The meaning of a parameter is shown without its backticks.
        plain = {a.replace("`", ""): b.replace("`", "") for a, b in phrases.items() if "`" in a}
        self.phrases = {**plain, **phrases}
        self._piece = lru_cache(maxsize=50_000)(self._find)

    def phrase(self, english: str) -> str:
        """For a text whose fields are yet to be filled in."""
        if english in self.phrases:
            return self.phrases[english]
        return "".join(self.phrases.get(part, part) for part in SENTENCE_BREAK.split(english))

    def text(self, english: str) -> str:
        """A sentence that is not known stays in English: nothing is left out."""
        return "".join(dutch or part for part, dutch in self._sentences(english))

    def distribution(self, described: str) -> str:
        """Such as 'lognormal(mean 17, sd 0.85)'."""
        named = re.sub(r"[a-z]+(?: [a-z]+)*", lambda found: self.phrase(found[0]), described)
        return dutch_number(named.replace(", ", "; "))

    def unknown(self, english: str) -> list[str]:
        """The sentences that `text` would leave as they are."""
        return [part for part, dutch in self._sentences(english) if not dutch and part.strip()]

    def _sentences(self, english: str) -> Iterator[tuple[str, str | None]]:
        parts, start = SENTENCE_BREAK.split(english), 0
        while start < len(parts):
            # What filled a field may have had a full stop of its own.
            last = min(len(parts), start + 2 * _MOST_BREAKS_IN_A_FIELD + 1)
            end, dutch = start + 1, self._piece(parts[start], False)
            for longer in range(start + 3, last + 1, 2):
                if dutch or parts[longer - 2] != " " or self._piece(parts[longer - 1], False):
                    break
                if dutch := self._piece("".join(parts[start:longer]), False):
                    end = longer
            if dutch is None:
                dutch = self._piece(parts[start], True)
            yield "".join(parts[start:end]), dutch
            yield "".join(parts[end : end + 1]), None
            start = end + 1

    @cached_property
    def _index(self) -> dict[str, list[_Template]]:
        """Each template under its rarest word, so that a sentence is tried against only a few."""
        templates = [_Template(*pair) for pair in self.phrases.items() if "{0" in pair[0]]
        counts = Counter(word for template in templates for word in template.words)
        index = defaultdict(list)
        for template in templates:
            # A word that touches a field may be only a part of the word in the sentence.
            whole = re.findall(
                r"(?<![A-Za-z}])[A-Za-z]{2,}(?![A-Za-z{])", FIELD.sub("{}", template.english)
            )
            index[min(whole, key=counts.__getitem__, default="")].append(template)
        return dict(index)

    def _find(self, english: str, in_parts: bool) -> str | None:
        core = english.strip()
        if not core or len(core) > _LONGEST:
            return None
        dutch = self._in_parts(core) if in_parts else self._whole(core)
        return dutch and english.replace(core, dutch)

    def _whole(self, english: str) -> str | None:
        """As it is, or as a phrase that was given a capital or a full stop, or lost one."""
        if dutch := self._match(english):
            return dutch
        bare = english.removesuffix(".")
        stop, swapped = english[len(bare) :], bare[:1].swapcase() + bare[1:]
        for form in dict.fromkeys((bare, swapped, swapped + ".", bare + ".")):
            if form != english and (dutch := self._match(form, whole_sentence=bool(stop))):
                first = dutch[0] if form[:1] == bare[:1] else _cased_as(dutch[0], bare[0])
                return (first + dutch[1:]).removesuffix(".") + stop
        return None

    def _match(self, english: str, whole_sentence: bool = False) -> str | None:
        if english in self.phrases:
            return self.phrases[english]
        whole_sentence = whole_sentence or english.endswith((".", "?"))
        words = {"", *_WORD.findall(english)}
        candidates = [template for word in words for template in self._index.get(word, ())]
        for template in sorted(candidates, key=lambda t: (-len(t.fixed), t.english)):
            # "{0} of {1}" fits many a sentence that it has nothing to do with.
            too_slight = whole_sentence and not template.is_sentence and len(template.words) < 2
            if not too_slight and words.issuperset(template.words[1:-1]):
                found = template.pattern.fullmatch(english)
                if found and all(map(_is_balanced, found.groups())):
                    return self._filled(template.dutch, found)
        return None

    def _filled(self, dutch: str, found: re.Match[str]) -> str:
        def filling(field: re.Match[str]) -> str:
            if not field[1].isdigit():
                return field[0]
            text = found[f"_{field[1]}"]
            if field[2] == "t":
                return self.text(text)
            return dutch_number(text) if field[2] == "n" else text

        return FIELD.sub(filling, dutch)

    def _in_parts(self, english: str) -> str | None:
        """Phrases, codes and quantities that were joined."""
        joints = [found.span() for found in _JOINT.finditer(english)]
        if english[0].isupper() and english.endswith("."):
            # The words in an unknown sentence are not to be translated one by one.
            joints = [(start, end) for start, end in joints if english[start] in ":;"]
        joints.append((len(english), len(english)))
        parts, start = [], 0
        while joints:
            ahead = joints[:_MOST_JOINTS_IN_A_PHRASE]
            if len(joints) > len(ahead):
                ahead.append(joints[-1])
            options = ((joint, self._item(english[start : joint[0]])) for joint in ahead[::-1])
            (end, onward), dutch = next((each for each in options if each[1]), (joints[0], None))
            between = english[end:onward]
            parts += [dutch or english[start:end], _DUTCH_JOINTS.get(between, between)]
            start, joints = onward, [joint for joint in joints if joint[0] > end]
        return "".join(parts) if "".join(parts) != english else None

    def _item(self, english: str) -> str | None:
        if not _is_balanced(english):
            return None
        if " " in english and _QUANTITY.fullmatch(english):
            figures, _, unit = english.rpartition(" ")
            return dutch_number(f"{figures} {self.phrases.get(unit, unit)}")
        return self._piece(english, False) or self.phrases.get(english.replace("_", " "))


def _cased_as(letter: str, model: str) -> str:
    return letter.upper() if model.isupper() else letter.lower()


def _is_balanced(text: str) -> bool:
    return text.count("(") == text.count(")")
