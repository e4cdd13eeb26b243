"""The callbacks of a solve, and the progress line of `progress=True`.

The library calls a `relay` on the thread that solves. The relay has `InterruptibleCall` run the
user's function on the caller's thread, and returns true if the solve is to stop. The relay's C
pointer goes into `call.c_callbacks`, which keeps it alive for the call.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._declarations import cvd_progress_callback, cvd_solution_callback
from ._interruptible import InterruptibleCall
from ._library import Handle, copy_of, lib
from ._names import Names

# The least time between two progress lines. A terminal overwrites its line, but a log keeps every
# line, and so gets fewer.
_TERMINAL_SECONDS, _LOG_SECONDS = 0.1, 1.0


@dataclass(frozen=True)
class Progress:
    """The best cost and bound so far, and the time since the solve began."""

    cost: float
    lower_bound: float
    seconds: float


# A progress callback stops the solve by returning a true value.
ProgressCallback = Callable[[Progress], object]
SolutionCallback = Callable[[list[Any], float], object]


def set_progress_callback(
    call: InterruptibleCall, options: Handle, callback: ProgressCallback
) -> None:
    def relay(cost: float, lower_bound: float, seconds: float, _context: None) -> bool:
        return call.call_on_caller(lambda: callback(Progress(cost, lower_bound, seconds)))

    pointer = cvd_progress_callback(relay)
    call.c_callbacks.append(pointer)
    lib.cvd_options_set_progress_callback(options, pointer, None)


def set_solution_callback(
    call: InterruptibleCall, options: Handle, callback: SolutionCallback, names: Names
) -> None:
    def relay(address: int, count: int, cost: float, _context: None) -> bool:
        # Copied here, since after Ctrl-C the library does not wait for the caller's thread.
        deleted = copy_of(address, count, np.uint32)
        return call.call_on_caller(lambda: callback(names.names_of(deleted.tolist()), cost))

    pointer = cvd_solution_callback(relay)
    call.c_callbacks.append(pointer)
    lib.cvd_options_set_solution_callback(options, pointer, None)


class ProgressDisplay:
    """A progress callback that writes to standard error, and then calls the user's `callback`."""

    def __init__(self, callback: ProgressCallback | None) -> None:
        self._callback = callback
        self._is_terminal = sys.stderr.isatty()
        self._latest: Progress | None = None
        self._shown_at_seconds = -math.inf
        self._last_line_length = 0

    def __call__(self, progress: Progress) -> object:
        self._latest = progress
        pause = _TERMINAL_SECONDS if self._is_terminal else _LOG_SECONDS
        if progress.seconds >= self._shown_at_seconds + pause:
            self._show(progress, "\r" if self._is_terminal else "\n")
        return self._callback is not None and self._callback(progress)

    def close(self) -> None:
        """Shows the last progress. On a terminal that also ends the line that was being overwritten."""
        if self._latest and (self._is_terminal or self._latest.seconds > self._shown_at_seconds):
            self._show(self._latest, "\n")

    def _show(self, progress: Progress, end: str) -> None:
        cost, bound = progress.cost, progress.lower_bound
        gap = 1 - bound / cost if cost else 0
        line = f"{progress.seconds:.1f} s: cost {cost:.10g}, bound {bound:.10g}, gap {gap:.2%}"
        print(line.ljust(self._last_line_length), end=end, file=sys.stderr, flush=True)
        self._shown_at_seconds = progress.seconds
        self._last_line_length = len(line) if self._is_terminal else 0
