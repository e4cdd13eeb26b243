"""The keywords that say how to read the caller's data, and which doubts do not stop that."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ._diagnostics import Diagnostic, InputError, Remedy, read_diagnostic
from ._library import MEASURES, Handle, c_string, lib, new, real

Accept = str | Iterable[str]

# These doubts concern Python's containers. The library knows the others.
_OWN_DOUBTS = {"not-pairs", "triangle-order", "unmatched-rows"}


class InputOptions:
    """The arguments are those of `solve`. The library applies the limits."""

    def __init__(
        self,
        max_distance: float | None = None,
        threshold: float | None = None,
        mutual: bool = False,
        within: float | None = None,
        accept: Accept = (),
        keeps_values: bool = False,
        items: Iterable[Hashable] | None = None,
    ) -> None:
        if max_distance is not None and threshold is not None:
            raise ValueError("give max_distance for distances or threshold for scores, not both")
        if mutual not in (False, True):
            raise ValueError(f"mutual {mutual!r} is neither True nor False")
        self.measure, self.limit = 0, 0.0
        if max_distance is not None:
            self.measure, self.limit = MEASURES["distance"], real("max_distance", max_distance)
        elif threshold is not None:
            self.measure, self.limit = MEASURES["score"], real("threshold", threshold)
        self.has_limit = self.measure != 0
        if within is not None and not self.has_limit:
            raise ValueError("within is the looser of two limits: give max_distance or threshold")
        self.is_distance = max_distance is not None
        self.mutual = bool(mutual)
        self.within = None if within is None else real("within", within)
        self.keeps_values = keeps_values
        if isinstance(items, str | os.PathLike) or hasattr(items, "columns"):
            raise ValueError(
                "items is a sequence of names, such as one column; for a file, use cvd.read"
            )
        self.items = items
        self.accepted = (accept,) if isinstance(accept, str) else tuple(accept or ())
        if self.accepted:
            # The library refuses a kind that nobody knows.
            self.read_options()

    def library_doubts(self) -> list[bytes]:
        return [c_string("accept", kind) for kind in self.accepted if kind not in _OWN_DOUBTS]

    def read_options(self) -> Handle:
        handle = new("read_options")
        for kind in self.library_doubts():
            lib.cvd_read_options_set(handle, b"accept", kind)
        return handle

    def doubt(self, kind: str, cause: str, *remedies: str | Remedy) -> None:
        """Raises InputError, unless `kind` is accepted. A remedy that is text changes the data."""
        if kind not in self.accepted:
            ways = [Remedy(it) if isinstance(it, str) else it for it in remedies]
            ways.append(Remedy("to go on as it is", "accept", kind))
            raise InputError(Diagnostic(kind, "error", cause, tuple(ways)))


def call_reader(function: Callable[..., Any], *arguments: Any, options: Handle) -> None:
    """Calls a function that has these read options among its `arguments`."""
    try:
        function(*arguments)
    except ValueError:
        if address := lib.cvd_read_options_diagnostic(options):
            raise InputError(read_diagnostic(address)) from None
        raise
