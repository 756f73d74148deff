"""What is wrong with the input, collected so that the user hears all of it at once."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault or doubt: in which file, where in it, why, and what to do about it."""

    file: str
    place: str
    cause: str
    mend: str = ""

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

    def error(self, file: object, place: str, cause: str, mend: str) -> None:
        self.errors.append(Problem(str(file), place, cause, mend))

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
