"""Runs one solve: turns its keywords into library options, makes the call, and reads the answer.

`solve` and `Solver.solve` use `SolveRequest.run`. `sweep` and `verify` have results of their own,
so both call `call_library` directly, and `sweep` also `library_options`. A new keyword of `solve`
needs a field here, and usually a line in `library_options`.

A `Handle` owns an object of the C library. The library knows a vertex by its id, and `Names` maps
ids to the caller's names and back. Python cannot raise KeyboardInterrupt during a C call, so a
solve runs on a worker thread unless it is *brief*.
"""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from ._callbacks import (
    ProgressCallback,
    ProgressDisplay,
    SolutionCallback,
    set_progress_callback,
    set_solution_callback,
)
from ._common_options import new_options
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
    checked_float,
    checked_unsigned,
    lib,
    pointer_to,
    short_repr,
)
from ._names import Names
from ._previous import MatchedRun, Previous, deleted_ids, match_previous
from ._selection import selected_ids
from ._solution import Solution, read_solution
from ._steps import read_steps

# For each mode, the vertex count up to which a solve is brief: it ends within milliseconds, whatever
# its time limit or work limit. Ctrl-C can wait that long, and starting a worker would cost more than
# most such solves.
_BRIEF_VERTICES = {"approx": 200, "improve": 32, "exact": 32, "lp": 8}


@dataclass
class SolveRequest:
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

    def check_cutoff(self, ignores_values: bool) -> None:
        """Reports a doubt if `cutoff` may have been meant as a limit on the values of the pairs.

        People call such a limit a cut-off too. `ignores_values` says that the data had values but no
        limit.
        """
        if self.cutoff is not None and ignores_values:
            InputOptions(accept=self.accept).report_doubt(
                "ignored-values",
                "cutoff bounds the cost of the solution, and without a limit every listed pair is an edge",
                Remedy("with the data, for distances", give="max_distance"),
                Remedy("with the data, for scores", give="threshold"),
            )

    def run(
        self, graph: Handle, names: Names, solve: Callable[[Handle, Handle], object]
    ) -> Solution:
        """`solve` makes the library call, given the options and the handle for its result.

        On Ctrl-C, the KeyboardInterrupt gets the best answer so far as its attribute `solution`.
        """
        options, result = self.library_options(), Handle("solution")
        earlier = self._set_previous(options, names)
        # `attach` breaks ties by these texts, so that the groups do not depend on the order of the
        # data. If the names have no such texts, the ids decide.
        if self.attach and (texts := names.tie_break_texts()) is not None:
            lib.cvd_py_attach_by_names(options, *c_names(texts))
        try:
            self.call_library(
                graph, names, options, lambda: solve(options, result), may_be_brief=True
            )
            self._write_proofs(result, graph)
            return self._read_answer(result, graph, names, earlier)
        except KeyboardInterrupt as interrupt:
            # `result` is false until the library has written an answer to it.
            answer = self._read_answer(result, graph, names, earlier) if result else None
            # The answer goes on the exception itself. A subclass would not do, since Python exits by
            # SIGINT only for a plain KeyboardInterrupt.
            vars(interrupt)["solution"] = answer
            raise

    def call_library(
        self,
        graph: Handle,
        names: Names,
        options: Handle,
        solve: Callable[[], object],
        *,
        may_be_brief: bool = False,
    ) -> None:
        """Adds the start, the fixings and the callbacks to `options`, and calls `solve`.

        `may_be_brief` is for a single solve. `_BRIEF_VERTICES` says nothing of how long a sweep or
        a verification takes.
        """
        kept = self._set_start_and_fixings(options, names)
        try:
            if may_be_brief and self._is_brief(len(names.names)):
                solve()
            else:
                self._run_interruptibly(options, names, solve)
        except PathError as error:
            # The library found a forbidden path among vertices that must stay, and gave it as ids.
            # Either `keep` holds all of it, or else `start` is no solution.
            fault = "keep holds" if kept.issuperset(error.path) else "start leaves"
            # The graph's second limit is NaN if it has none.
            has_one_limit = math.isnan(lib.cvd_graph_within(graph))
            conflict = "the induced path" if has_one_limit else "a chain that is too wide, through"
            raise PathError(f"{fault} {conflict}", names.names_of(error.path)) from None

    def library_options(self) -> Handle:
        """The options that do not depend on the graph. A default needs no call into the library."""
        if self.mode not in MODES:
            raise ValueError(f"mode {self.mode!r} is not one of {', '.join(MODES)}")
        options = new_options(self.time_limit, self.work_limit, self.seed)
        lib.cvd_options_set_mode(options, MODES[self.mode])
        if self.threads != 1:
            lib.cvd_options_set_threads(options, checked_unsigned("threads", self.threads, 32))
        if self.gap != 0:
            lib.cvd_options_set_gap(options, checked_float("gap", self.gap))
        if self.absolute_gap != 0:
            lib.cvd_options_set_absolute_gap(
                options, checked_float("absolute_gap", self.absolute_gap)
            )
        if self.cutoff is not None:
            lib.cvd_options_set_cutoff(options, checked_float("cutoff", self.cutoff))
        if self.target is not None:
            lib.cvd_options_set_target(options, checked_float("target", self.target))
        if self.without:
            # The library takes one string, with commas between the techniques.
            techniques = self.without if isinstance(self.without, str) else ",".join(self.without)
            lib.cvd_options_set_without(options, c_string("without", techniques))
        if self.attach or self.explain or self.ties:
            lib.cvd_options_set_attach(options, bool(self.attach))
            lib.cvd_options_set_explain(options, bool(self.explain))
            lib.cvd_options_set_ties(options, bool(self.ties))
        if self.steps:
            lib.cvd_options_set_steps(options, True)
        if self.proof is not None or self.veripb is not None:
            # The files for VeriPB need `proof` too. `veripb` is the stem of their two names.
            lib.cvd_options_set_proof(options, True)
            lib.cvd_options_set_veripb(options, self.veripb is not None)
            # A path that cannot be written should fail now, and not after a long solve.
            if self.proof is not None:
                lib.cvd_py_check_output(c_path(self.proof))
            if self.veripb is not None:
                lib.cvd_py_check_output(c_path(self.veripb) + b".opb")
                lib.cvd_py_check_output(c_path(self.veripb) + b".pbp")
        return options

    def _read_answer(
        self, result: Handle, graph: Handle, names: Names, earlier: MatchedRun | None
    ) -> Solution:
        solution = read_solution(result, names)
        # A `Solution` is frozen, so its optional fields are set through `vars`.
        fields = vars(solution)
        # The findings are the groups, the reasons, the ties, and the cluster numbers that last from
        # an earlier run.
        if self.attach or self.explain or self.ties or earlier is not None:
            fields.update(read_findings(result, graph, names))
        if self.steps:
            fields["steps"] = read_steps(result, names)
        if earlier is not None:
            fields.update(
                greatest_numbers=earlier.greatest_numbers,
                changes=read_changes(result, names, earlier.new_vertices(), earlier.vanished),
                # A run without groups of its own passes the earlier groups on to a later run.
                earlier_groups=None if self.attach else earlier.groups_by_name(names),
            )
        return solution

    def _set_previous(self, options: Handle, names: Names) -> MatchedRun | None:
        """Matches the run `previous` to this graph by name, and adds it to `options`."""
        if self.previous is None:
            return None
        earlier = match_previous(self.previous, names, InputOptions(accept=self.accept))
        earlier.set_in(options)
        if self.attach and not earlier.has_groups:
            cause = "the previous run has no groups, so their numbers start anew"
            remedy = Remedy(
                "from the first run on, for numbers that last", give="attach", value=True
            )
            warn([Diagnostic("new-groups", "warning", cause, (remedy,))])
        return earlier

    def _write_proofs(self, result: Handle, graph: Handle) -> None:
        if self.proof is None and self.veripb is None:
            return
        paths = (None if path is None else c_path(path) for path in (self.proof, self.veripb))
        lib.cvd_py_write_proofs(result, graph, *paths)
        if lib.cvd_solution_proof_is_weakened(result):
            cause = "the bound is weaker than it could be, for a limit on the size of its proof"
            warn([Diagnostic("weak-proof", "warning", cause)])

    def _set_start_and_fixings(self, options: Handle, names: Names) -> set[int]:
        """Returns the ids that are fixed as kept."""
        if self.start is not None:
            start = deleted_ids(self.start, names, InputOptions(accept=self.accept), "start")
            lib.cvd_options_set_start(options, pointer_to(start), len(start))
        # Only for speed: most calls have no fixings.
        if _is_empty_tuple(self.keep) and _is_empty_tuple(self.delete):
            return set()
        kept = selected_ids(names, self.keep, "keep")
        deleted = selected_ids(names, self.delete, "delete")
        kept_set = set(kept.tolist())
        if both := kept_set.intersection(deleted.tolist()):
            raise ValueError(
                f"vertex {short_repr(names.names[min(both)])} is in both keep and delete"
            )
        lib.cvd_options_fix_kept(options, pointer_to(kept), len(kept))
        lib.cvd_options_fix_deleted(options, pointer_to(deleted), len(deleted))
        return kept_set

    def _is_brief(self, vertex_count: int) -> bool:
        # Only `_run_interruptibly` installs the display, the callbacks and the canceller.
        hooks = (self.callback, self.on_solution, self.canceller)
        needs_worker = self.progress or hooks != (None, None, None)
        return not needs_worker and vertex_count <= _BRIEF_VERTICES[self.mode]

    def _run_interruptibly(
        self, options: Handle, names: Names, solve: Callable[[], object]
    ) -> None:
        call = InterruptibleCall(options, self.canceller)
        # The library takes one progress callback, so the display calls the caller's in turn.
        display = ProgressDisplay(self.callback) if self.progress else None
        callback = self.callback if display is None else display
        if callback is not None:
            set_progress_callback(call, options, callback)
        if self.on_solution is not None:
            set_solution_callback(call, options, self.on_solution, names)
        try:
            call.run(solve)
        finally:
            if display is not None:
                display.close()


def _is_empty_tuple(vertices: Iterable[Hashable]) -> bool:
    """Tests for the default of `keep` and `delete`. A plain `not` would fail on an array."""
    return isinstance(vertices, tuple) and not vertices
