"""Measures `cvd solve` beside a baseline on real networks, with unit costs and with degree costs.

    python benches/networks.py DATA target/release/cvd OLD/cvd --plot docs/networks.svg

DATA holds networks/. With degree costs, each vertex costs its degree, so hubs are dear. Times leave
out the reading of the file, and means are geometric. A wrong answer ends the run with status 1.
"""

from __future__ import annotations

import argparse
import gzip
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from parts import (
    BrokenPromise,
    Instance,
    Run,
    Runs,
    Solvers,
    mean,
    print_gains_without,
    print_heading,
    print_row,
    print_runs,
    print_without_heading,
)

LONG_SECONDS = 10
SHORT_SECONDS_PER_EDGE = 2e-6
APPROX_REPEATS = 7
PLOTTED = ("blogcatalog", "ppi-string", "fb-ego")
PLOTTED_LIMITS = [0.05 * 2 ** (step / 2) for step in range(13)]


def with_degree_costs(instance: Instance, folder: Path) -> Instance:
    with gzip.open(instance.graph, "rt") as lines:
        degrees = Counter(end for line in lines if line[0].isdigit() for end in line.split())
    file = folder / f"{instance.name}.costs"
    file.write_text("".join(f"{vertex} {degree}\n" for vertex, degree in degrees.items()))
    return Instance(instance.graph, file)


@dataclass(frozen=True)
class Benchmark:
    """A method for each section."""

    solvers: Solvers
    by_costs: dict[str, list[Instance]]
    plot_file: Path

    def default(self) -> None:
        for kind, instances in self.by_costs.items():
            print_runs(f"default, {kind} costs", self.solvers.compare(instances))

    def long(self) -> None:
        runs = self.solvers.compare(self.by_costs["degree"], "--time-limit", LONG_SECONDS)
        print_runs(f"{LONG_SECONDS} s, degree costs", runs)

    def short(self) -> None:
        for kind, instances in self.by_costs.items():
            limits = [SHORT_SECONDS_PER_EDGE * it.counts()[1] for it in instances]
            runs = self.at_limits(instances, limits)
            print_runs(f"2 s for a million edges, {kind} costs", runs)
            ours, baseline = (mean(run.ratio for run in side) - 1 for side in runs)
            print_row("gap over the baseline's", [ours / baseline])

    def at_limits(self, instances: Sequence[Instance], limits: Sequence[float]) -> Runs:
        pairs = [
            self.solvers.compare([instance], "--time-limit", limit)
            for instance, limit in zip(instances, limits, strict=True)
        ]
        return [ours[0] for ours, _ in pairs], [baseline[0] for _, baseline in pairs]

    def without(self) -> None:
        for kind, instances in self.by_costs.items():
            print_without_heading(f"by default with {kind} costs")
            for instance in instances:
                print_gains_without(self.solvers, instance)

    def approx(self) -> None:
        print_heading("approx: ns an edge with degree costs, and unit")
        ratios = []
        for unit, degree in zip(self.by_costs["unit"], self.by_costs["degree"], strict=True):
            sides = list(zip(self.least_pace(degree), self.least_pace(unit), strict=True))
            ratios.append([dear / plain for dear, plain in sides])
            print_row(unit.name, (f"{a:.1f} / {b:.1f} = {a / b:.1f}" for a, b in sides))
        print_row("mean", map(mean, zip(*ratios, strict=True)))

    def least_pace(self, instance: Instance) -> list[float]:
        """In nanoseconds for each edge, for each command."""
        runs = self.solvers.compare([instance] * APPROX_REPEATS, "--mode", "approx")
        return [1e9 * min(run.seconds for run in side) / instance.counts()[1] for side in runs]

    def plot(self) -> None:
        curves = {
            instance.name: self.at_limits([instance] * len(PLOTTED_LIMITS), PLOTTED_LIMITS)
            for instance in self.by_costs["degree"]
            if instance.name in PLOTTED
        }
        draw(curves, self.plot_file)


def gap_in_percent(run: Run) -> float:
    return 100 * (run.ratio - 1)


def draw(curves: dict[str, Runs], target: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams["svg.fonttype"] = "none"
    size = (2.6 * len(curves), 3.2)
    figure, grid = plt.subplots(
        1, len(curves), figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    for axes, (name, runs) in zip(grid[0], curves.items(), strict=True):
        for label, side in zip(("cvd", "baseline"), runs, strict=True):
            axes.plot(PLOTTED_LIMITS, [gap_in_percent(run) for run in side], ".-", label=label)
        axes.set(title=name, xscale="log", xlabel="time limit in seconds", ylim=(0, 90))
        axes.grid(alpha=0.3)
    grid[0][0].set(ylabel="cost above the bound, in %")
    grid[0][0].legend(loc="lower left")
    figure.savefig(target, metadata={"Date": None})


SECTIONS = {
    "default": Benchmark.default,
    "long": Benchmark.long,
    "short": Benchmark.short,
    "without": Benchmark.without,
    "approx": Benchmark.approx,
    "plot": Benchmark.plot,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("ours", help="the cvd command to measure")
    parser.add_argument("baseline", help="the one to compare with, which also checks the answers")
    parser.add_argument(
        "--sections", nargs="+", choices=list(SECTIONS), default=SECTIONS, help="default: all"
    )
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time; default: 1")
    parser.add_argument("--plot", type=Path, default=Path("networks.svg"), help="needs matplotlib")
    given = parser.parse_args()

    graphs = [Instance(file) for file in sorted((given.data / "networks").glob("*.gr.gz"))]
    with tempfile.TemporaryDirectory() as scratch:
        dear = [with_degree_costs(graph, Path(scratch)) for graph in graphs]
        solvers = Solvers(given.ours, given.baseline, given.jobs)
        benchmark = Benchmark(solvers, {"unit": graphs, "degree": dear}, given.plot)
        try:
            for section in given.sections:
                SECTIONS[section](benchmark)
        except BrokenPromise as broken:
            sys.exit(f"broken promise: {broken}")


if __name__ == "__main__":
    main()
