"""One solve: from its arguments to the library's options, and on to a solution."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from ._callbacks import (
    Display,
    ProgressCallback,
    SolutionCallback,
    report_progress,
    report_solutions,
)
from ._diagnostics import Diagnostic, Remedy, warn
from ._findings import read_changes, read_findings
from ._input_options import Accept, InputOptions
from ._interruptible import Canceller, InterruptibleCall
from ._library import (
    MODES,
    Handle,
    PathError,
    c_names,
    c_path,
    c_string,
    lib,
    pointer_to,
    real,
    short,
    unsigned,
)
from ._limits import new_options
from ._names import Names
from ._previous import EarlierRun, Previous, deleted_in, earlier_run
from ._selection import selected
from ._solution import Solution, read_solution
from ._steps import read_steps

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
    start: Any = None
    keep: Iterable[Hashable] = ()
    delete: Iterable[Hashable] = ()
    absolute_gap: float = 0.0
    cutoff: float | None = None
    target: float | None = None
    callback: ProgressCallback | None = None
    on_solution: SolutionCallback | None = None
    progress: bool = False
    canceller: Canceller | None = None
    attach: bool = False
    explain: bool = False
    ties: bool = False
    previous: Previous | None = None
    without: Iterable[str] = ()
    proof: str | os.PathLike[str] | None = None
    veripb: str | os.PathLike[str] | None = None
    accept: Accept = ()
    steps: bool = False

    def doubt_cutoff(self, ignores_values: bool) -> None:
        """People call a limit on distances a cut-off too."""
        if self.cutoff is not None and ignores_values:
            InputOptions(accept=self.accept).doubt(
                "ignored-values",
                "cutoff bounds the cost of the solution, and without a limit every listed pair is an edge",
                Remedy("with the data, for distances", "max_distance"),
                Remedy("with the data, for scores", "threshold"),
            )

    def run(
        self, graph: Handle, names: Names, solve: Callable[[Handle, Handle], object]
    ) -> Solution:
        """`solve` takes the options, and the handle for the solution."""
        found = Handle("solution")

        def answer() -> Solution:
            solution = read_solution(found, names)
            if self.attach or self.explain or self.ties or self.previous is not None:
                vars(solution).update(read_findings(found, graph, names))
            if self.steps:
                vars(solution)["steps"] = read_steps(found, names)
            if earlier is not None:
                vars(solution).update(
                    greatest_numbers=earlier.greatest,
                    changes=read_changes(found, names, earlier.new_vertices(), earlier.vanished),
                    earlier_groups=None if self.attach else earlier.groups_by_name(names),
                )
            return solution

        options = self.options()
        earlier = self._set_previous(options, names)
        if self.attach and (texts := names.lasting_texts()) is not None:
            lib.cvd_py_attach_by_names(options, *c_names(texts))
        try:
            self.call(graph, names, options, lambda: solve(options, found), may_be_brief=True)
            self._write_proofs(found, graph)
            return answer()
        except KeyboardInterrupt as interrupt:
            # Not a subclass: only the exception itself makes Python exit by SIGINT.
            vars(interrupt)["solution"] = answer() if found else None
            raise

    def call(
        self,
        graph: Handle,
        names: Names,
        options: Handle,
        solve: Callable[[], object],
        *,
        may_be_brief: bool = False,
    ) -> None:
        """Runs `solve` under the fixings, the callbacks and Ctrl-C."""
        kept = self._fix_vertices(options, names)
        try:
            if may_be_brief and self._is_brief(len(names.names)):
                solve()
            else:
                self._run_watched(options, names, solve)
        except PathError as error:
            fault = "keep holds" if kept.issuperset(error.path) else "start leaves"
            has_one_limit = math.isnan(lib.cvd_graph_within(graph))
            conflict = "the induced path" if has_one_limit else "a chain that is too wide, through"
            raise PathError(f"{fault} {conflict}", names.names_of(error.path)) from None

    def options(self) -> Handle:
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
        if self.without:
            names = self.without if isinstance(self.without, str) else ",".join(self.without)
            lib.cvd_options_set_without(options, c_string("without", names))
        if self.attach or self.explain or self.ties:
            lib.cvd_options_set_attach(options, bool(self.attach))
            lib.cvd_options_set_explain(options, bool(self.explain))
            lib.cvd_options_set_ties(options, bool(self.ties))
        if self.steps:
            lib.cvd_options_set_steps(options, True)
        if self.proof is not None or self.veripb is not None:
            lib.cvd_options_set_proof(options, True)
            lib.cvd_options_set_veripb(options, self.veripb is not None)
            if self.proof is not None:
                lib.cvd_py_check_output(c_path(self.proof))
            if self.veripb is not None:
                lib.cvd_py_check_output(c_path(self.veripb) + b".opb")
                lib.cvd_py_check_output(c_path(self.veripb) + b".pbp")
        return options

    def _set_previous(self, options: Handle, names: Names) -> EarlierRun | None:
        if self.previous is None:
            return None
        earlier = earlier_run(self.previous, names, InputOptions(accept=self.accept))
        earlier.give_to(options)
        if self.attach and not earlier.has_groups:
            cause = "the previous run has no groups, so their numbers start anew"
            remedy = Remedy("from the first run on, for numbers that last", "attach", True)
            warn([Diagnostic("new-groups", "warning", cause, (remedy,))])
        return earlier

    def _write_proofs(self, found: Handle, graph: Handle) -> None:
        if self.proof is None and self.veripb is None:
            return
        paths = (None if path is None else c_path(path) for path in (self.proof, self.veripb))
        lib.cvd_py_write_proofs(found, graph, *paths)
        if lib.cvd_solution_proof_is_weakened(found):
            cause = "the bound is weaker than it could be, for a limit on the size of its proof"
            warn([Diagnostic("weak-proof", "warning", cause)])

    def _fix_vertices(self, options: Handle, names: Names) -> set[int]:
        """Sets the start and the fixings, and returns the vertices fixed as kept."""
        if self.start is not None:
            start = deleted_in(self.start, names, InputOptions(accept=self.accept), "start")
            lib.cvd_options_set_start(options, pointer_to(start), len(start))
        if _is_default(self.keep) and _is_default(self.delete):
            return set()
        kept, deleted = selected(names, self.keep, "keep"), selected(names, self.delete, "delete")
        kept_set = set(kept.tolist())
        if both := kept_set.intersection(deleted.tolist()):
            raise ValueError(f"vertex {short(names.names[min(both)])} is in both keep and delete")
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
