"""How the input was understood: each column and raster, with its meaning, unit and range.

Readers note it as they go. Outside a `recording` block their notes are dropped.
"""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from reach_assess.problems import InputError, Problem

NOT_READ = "not read"
_MOST_LISTED_ALIKE = 12


@dataclass
class Reading:
    file: str
    part: str
    """A heading; empty for the file as a whole."""
    meaning: str = ""
    unit: str = ""
    """Of `lowest` and `highest`."""
    lowest: float = math.nan
    highest: float = math.nan
    note: str = ""
    datum: str = ""
    """The vertical one, if the file states it."""
    is_usual: bool = False
    """A known format has this column, so that leaving it unread is worth no warning."""

    def name_from(self, folder: Path) -> str:
        """The file, without the folder that it lies in."""
        for start in (folder.absolute(), folder):
            if self.file.startswith(prefix := f"{start}{os.sep}"):
                return self.file.removeprefix(prefix)
        return self.file

    def include(self, values: ArrayLike) -> None:
        self.lowest = float(np.fmin.reduce(values, axis=None, initial=self.lowest))
        self.highest = float(np.fmax.reduce(values, axis=None, initial=self.highest))


_READINGS: ContextVar[dict[tuple[str, str], Reading] | None] = ContextVar("readings", default=None)


def is_our_part(part: str) -> bool:
    """Whether we worded it, and it is no heading of the user's."""
    return part.startswith("layer ") or part.endswith(" segments")


def reading_of(file: object, part: str = "") -> Reading:
    """The entry to fill in."""
    readings, fresh = _READINGS.get(), Reading(str(file), part)
    return fresh if readings is None else readings.setdefault((fresh.file, part), fresh)


@contextmanager
def recording() -> Iterator[list[Reading]]:
    """The list is filled, file by file, when the block ends."""
    noted: dict[tuple[str, str], Reading] = {}
    readings: list[Reading] = []
    token = _READINGS.set(noted)
    try:
        yield readings
    finally:
        _READINGS.reset(token)
    by_file = defaultdict(list)
    for reading in noted.values():
        if reading.meaning:
            by_file[reading.file].append(reading)
    readings += _condensed(list(by_file.values()))


def unread_columns(readings: Sequence[Reading]) -> list[Problem]:
    """A warning for each table with columns of numbers that nothing took."""
    unread = defaultdict(list)
    for reading in readings:
        if reading.meaning == NOT_READ and reading.part and not reading.is_usual:
            unread[reading.file].append(reading.part)
    mend = "If they matter, give them a heading that the manual names."
    return [
        Problem(file, "", f"Columns of numbers that are not read: {', '.join(parts)}.", mend)
        for file, parts in unread.items()
    ]


def check_one_datum(readings: Sequence[Reading]) -> None:
    """Raises InputError where some levels are in NAP and others in TAW, which is 2.33 m lower."""
    first = {reading.datum: reading for reading in reversed(readings)}
    if "NAP" in first and "TAW" in first:
        cause = f"Its levels are in TAW, and those of {Path(first['NAP'].file).name} are in NAP."
        mend = "Give all levels against one datum: none is converted."
        raise InputError(Problem(first["TAW"].file, first["TAW"].part, cause, mend))


def _condensed(files: list[list[Reading]]) -> Iterator[Reading]:
    """Many files of a folder that are all read alike, such as tiles, are told as one."""
    alike = defaultdict(list)
    for own in files:
        form = tuple((r.part, r.meaning, r.unit, r.note if r.unit else "") for r in own)
        alike[Path(own[0].file).parent, form].append(own)
    for group in alike.values():
        if len(group) <= _MOST_LISTED_ALIKE:
            yield from (reading for own in group for reading in own)
            continue
        name = f"{group[0][0].file} and {len(group) - 1:,} more"
        for same in zip(*group, strict=True):
            joined = replace(same[0], file=name)
            joined.include([(reading.lowest, reading.highest) for reading in same])
            yield joined
