"""The language that the program speaks: English, unless a command was asked for Dutch."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from reach_assess.translation.phrasebook import Phrasebook, read_catalogue

_DUTCH = ContextVar("speaks_dutch", default=False)


@cache
def dutch() -> Phrasebook:
    return Phrasebook(read_catalogue())


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _DUTCH.set(code == "nl")
    try:
        yield
    finally:
        _DUTCH.reset(token)


def is_dutch() -> bool:
    return _DUTCH.get()


def translated(english: str) -> str:
    """A finished text."""
    return dutch().text(english) if is_dutch() else english


def say(phrase: str, **fields: object) -> str:
    """Safer than `translated` where fields, such as paths, could pass for the phrase's words."""
    return (dutch().phrase(phrase) if is_dutch() else phrase).format(**fields)
