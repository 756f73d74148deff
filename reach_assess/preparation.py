"""Tells whoever listens of slow work that is done ahead of the sections."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int, int], None]
"""Told what is being prepared, how many of those are done, and how many there are; 0 if
that is not known."""

_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report_preparation(task: str, done: int, total: int) -> None:
    if listener := _LISTENER.get():
        listener(task, done, total)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
