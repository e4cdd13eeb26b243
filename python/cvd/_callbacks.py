"""What a solve tells its caller while it runs."""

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

# The least time between two lines. A log keeps every line, so it gets fewer.
_TERMINAL_SECONDS, _LOG_SECONDS = 0.1, 1.0


@dataclass(frozen=True)
class Progress:
    """The best cost and bound so far, and the time since the solve began."""

    cost: float
    lower_bound: float
    seconds: float


ProgressCallback = Callable[[Progress], object]
SolutionCallback = Callable[[list[Any], float], object]


def report_progress(call: InterruptibleCall, options: Handle, callback: ProgressCallback) -> None:
    def relay(cost: float, lower_bound: float, seconds: float, _context: None) -> bool:
        return call.ask(lambda: callback(Progress(cost, lower_bound, seconds)))

    pointer = cvd_progress_callback(relay)
    call.callbacks.append(pointer)
    lib.cvd_options_set_progress_callback(options, pointer, None)


def report_solutions(
    call: InterruptibleCall, options: Handle, callback: SolutionCallback, names: Names
) -> None:
    def relay(address: int, count: int, cost: float, _context: None) -> bool:
        # Copied here, since after Ctrl-C the library does not wait for the caller's thread.
        deleted = copy_of(address, count, np.uint32)
        return call.ask(lambda: callback(names.names_of(deleted.tolist()), cost))

    pointer = cvd_solution_callback(relay)
    call.callbacks.append(pointer)
    lib.cvd_options_set_solution_callback(options, pointer, None)


class Display:
    """A progress callback that writes to standard error, and then asks `callback`."""

    def __init__(self, callback: ProgressCallback | None) -> None:
        self._callback = callback
        self._is_terminal = sys.stderr.isatty()
        self._latest: Progress | None = None
        self._shown_at = -math.inf
        self._width = 0

    def __call__(self, progress: Progress) -> object:
        self._latest = progress
        pause = _TERMINAL_SECONDS if self._is_terminal else _LOG_SECONDS
        if progress.seconds >= self._shown_at + pause:
            self._show(progress, "\r" if self._is_terminal else "\n")
        return self._callback is not None and self._callback(progress)

    def close(self) -> None:
        if self._latest and (self._is_terminal or self._latest.seconds > self._shown_at):
            self._show(self._latest, "\n")

    def _show(self, progress: Progress, end: str) -> None:
        cost, bound = progress.cost, progress.lower_bound
        gap = 1 - bound / cost if cost else 0
        line = f"{progress.seconds:.1f} s: cost {cost:.10g}, bound {bound:.10g}, gap {gap:.2%}"
        print(line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._shown_at = progress.seconds
        self._width = len(line) if self._is_terminal else 0
