"""Runs `cvd solve --mode exact`, CP-SAT and HiGHS on the same graphs, one core each.

It compares their optima, and draws graphs proved against time:

    pip install ortools highspy matplotlib numpy
    python benches/peers.py DATA/exact --plot docs/proved.svg
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# A general solver cannot even load more rows than this in the time.
MOST_ROWS = 1_500_000
# How long a peer may overrun its own limit before its process is ended.
GRACE_SECONDS = 20

Paths = NDArray[np.int32]


@dataclass(frozen=True)
class Proof:
    optimum: int
    seconds: float


def induced_paths(file: Path) -> tuple[int, Paths | None]:
    """The vertex count of a PACE or DIMACS file, and its P3s unless they are too many."""
    lines = [line.split() for line in file.read_text().splitlines() if line.strip()]
    order = next(int(words[2]) for words in lines if words[0] == "p")
    edges = (
        np.array(
            [words[-2:] for words in lines if words[0] == "e" or words[0].isdigit()], dtype=int
        )
        - 1
    )
    joined = np.zeros((order, order), dtype=bool)
    joined[edges[:, 0], edges[:, 1]] = joined[edges[:, 1], edges[:, 0]] = True
    blocks, count = [], 0
    for middle in range(order):
        around = np.flatnonzero(joined[middle])
        left, right = np.nonzero(np.triu(~joined[np.ix_(around, around)], 1))
        blocks.append(np.column_stack([around[left], np.full(len(left), middle), around[right]]))
        count += len(left)
        if count > MOST_ROWS:
            return order, None
    return order, np.concatenate(blocks).astype(np.int32)


def cp_sat(order: int, paths: Paths, limit: float) -> Proof | None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    deleted = [model.new_bool_var("") for _ in range(order)]
    for path in paths.tolist():
        model.add_bool_or([deleted[vertex] for vertex in path])
    model.minimize(sum(deleted))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    is_proved = solver.solve(model) == cp_model.OPTIMAL
    return Proof(round(solver.objective_value), solver.wall_time) if is_proved else None


def highs(order: int, paths: Paths, limit: float) -> Proof | None:
    import highspy

    solver, rows, columns = highspy.Highs(), len(paths), np.arange(order, dtype=np.int32)
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "time_limit": limit,
        "mip_rel_gap": 0.0,
    }.items():
        solver.setOptionValue(option, value)
    solver.addVars(order, np.zeros(order), np.ones(order))
    solver.changeColsCost(order, columns, np.ones(order))
    solver.changeColsIntegrality(order, columns, np.ones(order, dtype=np.uint8))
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
    is_proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return (
        Proof(round(solver.getObjectiveValue()), time.perf_counter() - started)
        if is_proved
        else None
    )


def in_own_process(
    peer: Callable[[int, Paths, float], Proof | None], order: int, paths: Paths, limit: float
) -> Proof | None:
    """The two packages bring libraries that clash in one process. Building the model is not timed."""
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(peer, (order, paths, limit)).get(limit + GRACE_SECONDS)
        except multiprocessing.TimeoutError:
            return None


def ours(command: str, file: Path, limit: float) -> Proof | None:
    arguments = [
        command,
        "solve",
        str(file),
        "--mode",
        "exact",
        "--time-limit",
        str(limit),
        "--json",
    ]
    result = json.loads(subprocess.run(arguments, check=True, capture_output=True).stdout)
    return Proof(round(result["cost"]), result["solve_seconds"]) if result["optimal"] else None


def draw(times: dict[str, list[float]], graph_count: int, limit: float, target: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    earliest = 1e-4
    for solver, seconds in times.items():
        steps = [earliest, *sorted(max(each, earliest) for each in seconds), limit]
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
        order, paths = induced_paths(file)
        proofs = [ours(arguments.cvd, file, limit)]
        proofs += [
            None if paths is None else in_own_process(peer, order, paths, limit)
            for peer in (cp_sat, highs)
        ]
        print(
            file.name,
            *(f"{proof.optimum} in {proof.seconds:.4f}" if proof else "-" for proof in proofs),
            sep="\t",
            flush=True,
        )
        if len({proof.optimum for proof in proofs if proof}) > 1:
            sys.exit(f"the optima differ on {file}")
        for seconds, proof in zip(times.values(), proofs, strict=True):
            if proof and proof.seconds <= limit:
                seconds.append(proof.seconds)
    print("proved", *map(len, times.values()), sep="\t")
    draw(times, len(files), limit, arguments.plot)


if __name__ == "__main__":
    main()
