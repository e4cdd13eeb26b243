"""One solve: from its arguments to the library's options, and on to a solution."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from ._callbacks import (
    Display,
    ProgressCallback,
    SolutionCallback,
    report_progress,
    report_solutions,
)
from ._interruptible import Canceller, InterruptibleCall
from ._library import MODES, Handle, PathError, lib, pointer_to, real, unsigned
from ._limits import new_options
from ._names import Names
from ._selection import selected
from ._solution import Solution, read_solution

# Up to these many vertices, a solve ends within milliseconds, whatever its limits. Ctrl-C can wait
# that long, and a thread would cost more than most such solves.
_BRIEF_VERTICES = {"approx": 200, "improve": 32, "exact": 32, "lp": 8}


@dataclass
class Request:
    """The arguments of `solve`, which explains them."""

    mode: str = "improve"
    time_limit: float | None = None
    threads: int = 1
    seed: int = 0
    gap: float = 0.0
    work_limit: float | None = None
    start: Iterable[Hashable] | None = None
    keep: Iterable[Hashable] = ()
    delete: Iterable[Hashable] = ()
    absolute_gap: float = 0.0
    cutoff: float | None = None
    target: float | None = None
    callback: ProgressCallback | None = None
    on_solution: SolutionCallback | None = None
    progress: bool = False
    canceller: Canceller | None = None

    def run(self, names: Names, solve: Callable[[Handle, Handle], object]) -> Solution:
        """`solve` takes the options, and the handle for the solution."""
        found = Handle("solution")
        options = self._options()
        kept = self._fix_vertices(options, names)
        try:
            if self._is_brief(len(names.names)):
                solve(options, found)
            else:
                self._run_watched(options, names, lambda: solve(options, found))
            return read_solution(found, names)
        except PathError as error:
            fault = "keep holds" if kept.issuperset(error.path) else "start leaves"
            raise PathError(f"{fault} the induced path", names.names_of(error.path)) from None
        except KeyboardInterrupt as interrupt:
            # Not a subclass: only the exception itself makes Python exit by SIGINT.
            vars(interrupt)["solution"] = read_solution(found, names) if found else None
            raise

    def _options(self) -> Handle:
        if self.mode not in MODES:
            raise ValueError(f"mode {self.mode!r} is not one of {', '.join(MODES)}")
        options = new_options(self.time_limit, self.work_limit, self.seed)
        lib.cvd_options_set_mode(options, MODES[self.mode])
        if self.threads != 1:
            lib.cvd_options_set_threads(options, unsigned("threads", self.threads, 32))
        if self.gap != 0:
            lib.cvd_options_set_gap(options, real("gap", self.gap))
        if self.absolute_gap != 0:
            lib.cvd_options_set_absolute_gap(options, real("absolute_gap", self.absolute_gap))
        if self.cutoff is not None:
            lib.cvd_options_set_cutoff(options, real("cutoff", self.cutoff))
        if self.target is not None:
            lib.cvd_options_set_target(options, real("target", self.target))
        return options

    def _fix_vertices(self, options: Handle, names: Names) -> set[int]:
        """Sets the start and the fixings, and returns the vertices fixed as kept."""
        if self.start is not None:
            start = selected(names, self.start, "start")
            lib.cvd_options_set_start(options, pointer_to(start), len(start))
        if _is_default(self.keep) and _is_default(self.delete):
            return set()
        kept, deleted = selected(names, self.keep, "keep"), selected(names, self.delete, "delete")
        kept_set = set(kept.tolist())
        if both := kept_set.intersection(deleted.tolist()):
            raise ValueError(f"vertex {names.names[min(both)]!r} is in both keep and delete")
        lib.cvd_options_fix_kept(options, pointer_to(kept), len(kept))
        lib.cvd_options_fix_deleted(options, pointer_to(deleted), len(deleted))
        return kept_set

    def _is_brief(self, vertex_count: int) -> bool:
        if self.progress or (self.callback, self.on_solution, self.canceller) != (None, None, None):
            return False
        return vertex_count <= _BRIEF_VERTICES[self.mode]

    def _run_watched(self, options: Handle, names: Names, solve: Callable[[], object]) -> None:
        call = InterruptibleCall(options, self.canceller)
        display = Display(self.callback) if self.progress else None
        callback = self.callback if display is None else display
        if callback is not None:
            report_progress(call, options, callback)
        if self.on_solution is not None:
            report_solutions(call, options, self.on_solution, names)
        try:
            call.run(solve)
        finally:
            if display is not None:
                display.close()


def _is_default(vertices: Iterable[Hashable]) -> bool:
    return isinstance(vertices, tuple) and not vertices
