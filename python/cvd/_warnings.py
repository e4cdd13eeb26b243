"""Warnings about input, which point at the caller's line."""

from __future__ import annotations

import inspect
import warnings


class InputWarning(UserWarning):
    """The input may not mean what it was read as. The message says how to settle it."""


def warn(message: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
