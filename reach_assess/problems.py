"""What is wrong with the input, collected so that the user hears all of it at once."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum

_KEY = re.compile(r"\[+([\w.]+)\]+(?: (\w+))?")


class Code(StrEnum):
    """What kind of problem it is, for a program. Its words may change, and this does not."""

    MISSING_KEY = "missing_key"
    UNKNOWN_KEY = "unknown_key"
    MISSING_PARAMETER = "missing_parameter"
    MISSING_FILE = "missing_file"
    MISSING_EXTRA = "missing_extra"
    IN_PROJECT = "in_project"
    """Anything else about a key of the project file."""
    IN_FILE = "in_file"
    """Anything else about a file."""
    SERVICE = "service"
    OTHER = "other"


@dataclass(frozen=True)
class Problem:
    """One fault or doubt: in which file, where in it, why, and what to do about it."""

    file: str
    place: str
    cause: str
    mend: str = ""
    code: str = field(default="", compare=False)
    key: str = field(default="", compare=False)
    """Of the project file, such as `parameters.d70`, if the place is one."""

    def __post_init__(self) -> None:
        if not self.key and (found := _KEY.match(self.place)):
            object.__setattr__(self, "key", ".".join(filter(None, found.groups())))
        usual = Code.IN_PROJECT if self.key else Code.IN_FILE if self.file else Code.OTHER
        object.__setattr__(self, "code", str(self.code or usual))

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where + ': ' if where else ''}{self.cause} {self.mend}".strip()


class InputError(Exception):
    """The input cannot be used. `problems` lists every reason that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


@dataclass
class Problems:
    """Errors, which stop a run, and warnings, which go into its result."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, file: object, place: str, cause: str, mend: str, code: str = "") -> None:
        self.errors.append(Problem(str(file), place, cause, mend, code))

    def warn(self, file: object, place: str, cause: str, mend: str = "") -> None:
        self.warnings.append(Problem(str(file), place, cause, mend))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note an InputError from the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for an unknown name: the nearest known one, or else the choices."""
    choices = sorted(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.strip().lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(choices[:25])}{', …' if len(choices) > 25 else ''}."


def some_of(names: Sequence[str], shown: int = 5) -> str:
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more
