"""The keywords that say how to read the caller's data, and which doubts the caller accepts.

A doubt is a sign that the data may not mean what it would be read as. It raises InputError, unless
`accept` names its kind.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from ._diagnostics import Diagnostic, InputError, Remedy, read_diagnostic
from ._library import MEASURES, Handle, c_string, checked_float, lib, new_handle

Accept = str | Iterable[str]

# The kinds of doubt that only this package raises. The library would refuse these names.
_PYTHON_ONLY_DOUBTS = {"not-pairs", "triangle-order", "unmatched-rows"}


class InputOptions:
    """The checked keywords of `solve` that concern the data. `_listing` hands them to the library.

    `keeps_values` makes the graph keep the values of pairs that fail the limit too, for `explain`
    and `sweep`.
    """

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
        # `measure` is a CVD_MEASURE_ code, or 0 without a limit.
        self.measure, self.limit = 0, 0.0
        if max_distance is not None:
            self.measure = MEASURES["distance"]
            self.limit = checked_float("max_distance", max_distance)
        elif threshold is not None:
            self.measure = MEASURES["score"]
            self.limit = checked_float("threshold", threshold)
        self.has_limit = self.measure != 0
        if within is not None and not self.has_limit:
            raise ValueError("within is the looser of two limits: give max_distance or threshold")
        self.is_distance = max_distance is not None
        self.mutual = bool(mutual)
        self.within = None if within is None else checked_float("within", within)
        self.keeps_values = keeps_values
        if isinstance(items, str | os.PathLike) or hasattr(items, "columns"):
            raise ValueError(
                "items is a sequence of names, such as one column; for a file, use cvd.read"
            )
        self.items = items
        self.accepted = (accept,) if isinstance(accept, str) else tuple(accept or ())
        if self.accepted:
            # Only as a check: the library refuses an unknown kind of doubt.
            self.read_options()

    def accepted_library_doubts(self) -> list[bytes]:
        return [
            c_string("accept", kind) for kind in self.accepted if kind not in _PYTHON_ONLY_DOUBTS
        ]

    def read_options(self) -> Handle:
        """A new `cvd_read_options` that has the accepted doubts, and nothing else."""
        handle = new_handle("read_options")
        for kind in self.accepted_library_doubts():
            lib.cvd_read_options_set(handle, b"accept", kind)
        return handle

    def report_doubt(self, kind: str, cause: str, *remedies: str | Remedy) -> None:
        """Raises InputError, or returns if `kind` is accepted.

        A remedy that is a string says how to change the data.
        """
        if kind not in self.accepted:
            offered = [Remedy(remedy) if isinstance(remedy, str) else remedy for remedy in remedies]
            offered.append(Remedy("to go on as it is", give="accept", value=kind))
            raise InputError(Diagnostic(kind, "error", cause, tuple(offered)))


def call_reader(function: Callable[..., Any], *arguments: Any, options: Handle) -> None:
    """Calls a library function that has the read options `options` among its `arguments`.

    If the input is at fault, the library leaves a diagnostic in those options. That diagnostic is
    raised as InputError.
    """
    try:
        function(*arguments)
    except ValueError:
        if address := lib.cvd_read_options_diagnostic(options):
            raise InputError(read_diagnostic(address)) from None
        raise
