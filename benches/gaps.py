"""Draws cost / bound against time for `cvd solve`, CP-SAT and HiGHS, one core each.

The *peers*, CP-SAT and HiGHS, get the integer programme with a row for each induced path (P3).

    pip install ortools highspy matplotlib numpy
    python benches/gaps.py GRAPH... --plot docs/gaps.svg
"""

from __future__ import annotations

import argparse
import math
import sys
from pathlib import Path

from peers import Result, cp_sat, highs, in_own_process, induced_paths, run_cvd

TIME_LIMITS = [0.1, 0.5, 2.0, 10.0]
# The top of the plot. The 2-approximation never has a greater ratio, and a peer's is cut to it.
HIGHEST_RATIO = 2.0

# For each solver, its result at each time limit.
Curves = dict[str, list[Result]]


def measure(command: str, file: Path) -> Curves:
    order, paths = induced_paths(file)
    if paths is None:
        sys.exit(f"{file} has too many P3s for the peers")
    curves = {"cvd": [run_cvd(command, file, limit, "improve") for limit in TIME_LIMITS]}
    for name, peer in {"CP-SAT": cp_sat, "HiGHS": highs}.items():
        results = (in_own_process(peer, order, paths, limit) for limit in TIME_LIMITS)
        # A peer that overruns its limit gives None.
        curves[name] = [result for result in results if result]
    everything = [result for curve in curves.values() for result in curve]
    if max(result.bound for result in everything) > min(result.cost for result in everything):
        sys.exit(f"a bound is above a cost on {file}")
    return curves


def ratio(result: Result) -> float:
    return result.cost / result.bound if result.bound > 0 else math.inf


def draw(graphs: dict[str, Curves], target: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    size = (2.4 * len(graphs), 3.2)
    figure, grid = plt.subplots(
        1, len(graphs), figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    for axes, (name, curves) in zip(grid[0], graphs.items(), strict=True):
        for solver, curve in curves.items():
            ratios = [min(ratio(result), HIGHEST_RATIO) for result in curve]
            axes.plot([result.seconds for result in curve], ratios, marker="o", label=solver)
        axes.set(title=name, xscale="log", xlabel="seconds", ylim=(1, HIGHEST_RATIO + 0.05))
        axes.grid(alpha=0.3)
    grid[0][0].set(ylabel=f"cost / bound ({HIGHEST_RATIO:g} means that or worse)")
    grid[0][0].legend(loc="center left")
    figure.savefig(target, metadata={"Date": None})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("graphs", type=Path, nargs="+")
    parser.add_argument("--cvd", default="target/release/cvd", help="the command")
    parser.add_argument("--plot", type=Path, default=Path("gaps.svg"))
    arguments = parser.parse_args()

    graphs = {}
    for file in arguments.graphs:
        name = Path(file.name.removesuffix(".gz")).stem
        graphs[name] = measure(arguments.cvd, file)
        for solver, curve in graphs[name].items():
            points = (f"{ratio(result):.3f} at {result.seconds:.1f} s" for result in curve)
            print(name, solver, *points, sep="\t", flush=True)
    draw(graphs, arguments.plot)


if __name__ == "__main__":
    main()
