"""Compiles the inner loops with numba, and keeps the result wherever that is possible."""

from collections.abc import Callable
from typing import Any

from numba import njit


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
