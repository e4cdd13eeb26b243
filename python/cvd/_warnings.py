"""Warnings about input, which point at the caller's line."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_WARNING = "warning: "
_expected: ContextVar[tuple[str, ...]] = ContextVar("expected", default=())


class InputWarning(UserWarning):
    """The input may not mean what it was read as. The message says how to settle it."""


@contextmanager
def expecting(*starts: str) -> Iterator[None]:
    """Drops the warnings that start so. A filter of `warnings` would hold for every thread."""
    token = _expected.set(starts)
    try:
        yield
    finally:
        _expected.reset(token)


def warn(message: str) -> None:
    if message.startswith(_expected.get()):
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def warn_of_notes(notes: Iterable[str]) -> None:
    """Those of the library's notes that are warnings."""
    for note in notes:
        if note.startswith(_WARNING):
            warn(note.removeprefix(_WARNING))
