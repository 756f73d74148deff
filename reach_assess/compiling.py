"""Compiles the inner loops with numba, and keeps the result wherever that is possible."""

from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core import event

from reach_assess.preparation import report_preparation


class _Notice(event.Listener):
    """The first run would otherwise seem to hang."""

    def on_start(self, _: event.Event) -> None:
        report_preparation("Compiling the engine. This takes a minute or two, once.", 0, 0)

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _Notice())


def compiler(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator like `njit(cache=True, ...)` that also works in a read-only install."""

    def compiled(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
            return njit(**options)(function)

    return compiled


kernel = compiler(error_model="numpy")
"""For plain loops over arrays. These compile far sooner than numpy's functions do."""
