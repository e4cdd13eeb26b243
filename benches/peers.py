"""Runs `cvd solve --mode exact`, CP-SAT and HiGHS on the same graphs, one core each.

These two *peers* get the integer programme with a row for each induced path (P3), and unit costs.
The script compares the optima, and draws graphs proved against time:

    pip install ortools highspy matplotlib numpy
    python benches/peers.py DATA/exact
"""

from __future__ import annotations

import argparse
import gzip
import json
import math
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# The peers skip a graph with more P3s, since they cannot even load so many rows in the time.
MOST_ROWS = 1_500_000
# How long a peer may overrun its own limit before its process is ended.
GRACE_SECONDS = 20

# A row for each induced path: an end, the middle, the other end.
Paths = NDArray[np.int32]


@dataclass(frozen=True)
class Result:
    """The cost is infinite where there is no solution."""

    cost: float
    bound: float
    seconds: float

    @property
    def is_proved(self) -> bool:
        return self.cost - self.bound < 1e-6


def induced_paths(file: Path) -> tuple[int, Paths | None]:
    """The vertex count of a PACE or DIMACS file, and its P3s unless they are too many."""
    data = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    lines = [line.split() for line in data.decode().splitlines() if line.strip()]
    vertex_count = next(int(words[2]) for words in lines if words[0] == "p")
    edge_lines = [words for words in lines if words[0] == "e" or words[0].isdigit()]
    edges = np.array([words[-2:] for words in edge_lines], dtype=int) - 1
    is_adjacent = np.zeros((vertex_count, vertex_count), dtype=bool)
    is_adjacent[edges[:, 0], edges[:, 1]] = is_adjacent[edges[:, 1], edges[:, 0]] = True
    blocks, count = [], 0
    for middle in range(vertex_count):
        neighbours = np.flatnonzero(is_adjacent[middle])
        # The pairs of neighbours that are not adjacent, each once.
        left, right = np.nonzero(np.triu(~is_adjacent[np.ix_(neighbours, neighbours)], 1))
        blocks.append(
            np.column_stack([neighbours[left], np.full(len(left), middle), neighbours[right]])
        )
        count += len(left)
        if count > MOST_ROWS:
            return vertex_count, None
    return vertex_count, np.concatenate(blocks).astype(np.int32)


def cp_sat(vertex_count: int, paths: Paths, limit: float) -> Result:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    deleted = [model.new_bool_var("") for _ in range(vertex_count)]
    for path in paths.tolist():
        model.add_bool_or([deleted[vertex] for vertex in path])
    model.minimize(sum(deleted))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    has_solution = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = solver.objective_value if has_solution else math.inf
    return Result(cost, solver.best_objective_bound, solver.wall_time)


def highs(vertex_count: int, paths: Paths, limit: float) -> Result:
    import highspy

    solver, rows, columns = highspy.Highs(), len(paths), np.arange(vertex_count, dtype=np.int32)
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "time_limit": limit,
        "mip_rel_gap": 0.0,
    }.items():
        solver.setOptionValue(option, value)
    solver.addVars(vertex_count, np.zeros(vertex_count), np.ones(vertex_count))
    solver.changeColsCost(vertex_count, columns, np.ones(vertex_count))
    solver.changeColsIntegrality(vertex_count, columns, np.ones(vertex_count, dtype=np.uint8))
    # Each row says that the three variables of a path sum to between 1 and infinity.
    starts = np.arange(0, paths.size, 3, dtype=np.int32)
    solver.addRows(
        rows,
        np.ones(rows),
        np.full(rows, np.inf),
        paths.size,
        starts,
        paths.ravel(),
        np.ones(paths.size),
    )
    started = time.perf_counter()
    solver.run()
    seconds, info = time.perf_counter() - started, solver.getInfo()
    # Costs are whole, so the cost is rounded, and the bound is rounded up.
    cost, bound = info.objective_function_value, max(0.0, info.mip_dual_bound)
    return Result(round(cost) if math.isfinite(cost) else cost, math.ceil(bound - 1e-6), seconds)


def in_own_process(
    peer: Callable[[int, Paths, float], Result], vertex_count: int, paths: Paths, limit: float
) -> Result | None:
    """Runs a peer, or gives None if it overruns.

    Building the model counts towards an overrun, but not towards the result's seconds. Each run has
    its own process, since OR-Tools and highspy bring libraries that clash.
    """
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(peer, (vertex_count, paths, limit)).get(limit + GRACE_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def run_cvd(command: str, file: Path, limit: float, mode: str) -> Result:
    flags = "--mode", mode, "--time-limit", str(limit), "--json"
    arguments = [command, "solve", str(file), *flags]
    result = json.loads(subprocess.run(arguments, check=True, capture_output=True).stdout)
    return Result(result["cost"], result["lower_bound"], result["solve_seconds"])


def draw(times: dict[str, list[float]], graph_count: int, limit: float, target: Path) -> None:
    """`times` has, for each solver, the seconds of each graph that it proved."""
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    # The left edge of the logarithmic axis. Quicker proofs are drawn there.
    earliest = 1e-4
    for solver, seconds in times.items():
        steps = [earliest, *sorted(max(value, earliest) for value in seconds), limit]
        axes.step(
            steps,
            [*range(len(seconds) + 1), len(seconds)],
            where="post",
            label=f"{solver}: {len(seconds)}",
        )
    axes.set(xscale="log", xlim=(earliest, limit), ylim=(0, graph_count))
    axes.set(xlabel="seconds on one core", ylabel=f"graphs proved, of {graph_count}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(target, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cvd", default="target/release/cvd", help="the command")
    parser.add_argument(
        "--limit", type=float, default=10.0, help="seconds for each graph and solver"
    )
    parser.add_argument("--plot", type=Path, default=Path("proved.svg"))
    arguments = parser.parse_args()

    files, limit = sorted(arguments.folder.iterdir()), arguments.limit
    times: dict[str, list[float]] = {"cvd": [], "CP-SAT": [], "HiGHS": []}
    print("graph", *times, sep="\t")
    for file in files:
        vertex_count, paths = induced_paths(file)
        results: list[Result | None] = [run_cvd(arguments.cvd, file, limit, "exact")]
        results += [
            None if paths is None else in_own_process(peer, vertex_count, paths, limit)
            for peer in (cp_sat, highs)
        ]
        proofs = [result if result and result.is_proved else None for result in results]
        print(
            file.name,
            *(f"{proof.cost:.0f} in {proof.seconds:.4f}" if proof else "-" for proof in proofs),
            sep="\t",
            flush=True,
        )
        if len({proof.cost for proof in proofs if proof}) > 1:
            sys.exit(f"the optima differ on {file}")
        for seconds, proof in zip(times.values(), proofs, strict=True):
            if proof and proof.seconds <= limit:
                seconds.append(proof.seconds)
    print("proved", *map(len, times.values()), sep="\t")
    draw(times, len(files), limit, arguments.plot)


if __name__ == "__main__":
    main()
