"""Measures `cvd solve` beside a baseline, on large local graphs, small ones and dense ones.

    python benches/parts.py DATA FAMILIES target/release/cvd OLD/cvd --sections default proved

DATA holds local/, similar/, exact/ and dimacs/. FAMILIES holds the generated graphs, as `mesh.gr`,
and at other sizes as `mesh-10000.gr`. Times leave out the reading of the file, and means are
geometric. A wrong answer ends the run with status 1. Peak memory needs GNU time.
"""

from __future__ import annotations

import argparse
import gzip
import json
import math
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

FAMILY_ORDERS = {
    "records": 1_000_000,
    "points": 200_000,
    "mesh": 100_000,
    "roads": 500_000,
    "grid": 250_000,
    "hubs": 500_000,
}
SEED = 1
DEAREST_COST = 200
# The union is of the graphs that `exact` proves in this time.
EASY_SECONDS = 0.1
# Ends a solve that is expected to stop by itself.
PATIENCE_SECONDS = 60
# Threads are timed on graphs with more vertices than this.
LARGE_ORDER = 100_000
SHORT_LIMITS = (0.1, 1.0)
# The families that are also solved at ten times their usual size or more, and the two orders.
HUGE_FAMILIES = ("points", "mesh")
HUGE_ORDERS = (200_000, 2_000_000)
TECHNIQUES = (
    "near_cliques",
    "reductions",
    "folding",
    "annealing",
    "cover",
    "packing",
    "regions",
    "dolls",
    "tree",
)
# The most that the default takes: this work, and this much more for each vertex and edge.
EQUAL_WORK = (80_000_000, 14_000)


@dataclass(frozen=True)
class Instance:
    graph: Path
    costs: Path | None = None

    @property
    def name(self) -> str:
        return self.graph.name.removesuffix(".gz").rpartition(".")[0]

    def arguments(self) -> list[str]:
        return [str(self.graph), *(["--costs", str(self.costs)] if self.costs else [])]

    def order(self) -> int:
        return self.counts()[0]

    def counts(self) -> tuple[int, int]:
        """The vertices and the edges."""
        with (gzip.open if self.graph.suffix == ".gz" else open)(self.graph, "rt") as lines:
            header = next(line.split() for line in lines if line.startswith("p"))
        return int(header[2]), int(header[3])


@dataclass(frozen=True)
class Run:
    instance: Instance
    cost: Fraction
    bound: Fraction
    seconds: float
    megabytes: float

    @property
    def ratio(self) -> float:
        return float(self.cost / self.bound) if self.cost else 1.0

    @property
    def is_proved(self) -> bool:
        return self.cost == self.bound

    def __str__(self) -> str:
        return (
            f"{float(self.cost):12.0f} {self.ratio:.4f} {self.seconds:7.3f} s"
            f" {self.megabytes:5.0f} MB"
        )


# The runs of our command and of the baseline, on the same instances.
Runs = tuple[list[Run], list[Run]]


class BrokenPromise(Exception):
    pass


def output_of(command: Sequence[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise BrokenPromise(f"{' '.join(command)}: status {done.returncode}\n{done.stderr}")
    return done.stdout


class Solvers:
    """Runs the two commands, and checks every answer."""

    def __init__(self, ours: str, baseline: str, jobs: int) -> None:
        self.ours, self.baseline, self.jobs = ours, baseline, jobs
        self.history: dict[Instance, list[Run]] = {}

    def solve(self, command: str, instance: Instance, *flags: object) -> Run:
        line = [command, "solve", *instance.arguments(), *map(str, flags), "--json"]
        with tempfile.TemporaryDirectory() as folder:
            peak, solution = Path(folder, "peak"), Path(folder, "solution")
            # The peak of a direct child would include the memory of this process.
            measure = ["time", "--format=%M", f"--output={peak}"]
            answer = json.loads(output_of([*measure, *line, "--output", str(solution)]))
            check = [self.baseline, "check", *instance.arguments(), str(solution), "--json"]
            verdict = json.loads(output_of(check))
            megabytes = int(peak.read_text()) * 1024 / 1e6
        cost, bound = Fraction(answer["cost_exact"]), Fraction(answer["lower_bound_exact"])
        run = Run(instance, cost, bound, answer["solve_seconds"], megabytes)
        runs = self.history.setdefault(instance, [])
        runs.append(run)
        promises = {
            "the cost is that of the deleted vertices": cost == Fraction(verdict["cost_exact"]),
            "the cost is at most twice the bound": cost <= 2 * bound,
            "optimal means that the bound is the cost": answer["optimal"] == run.is_proved,
            "no bound is above the cost of any run": all(
                bound <= other.cost and other.bound <= cost for other in runs
            ),
        }
        for promise, is_kept in promises.items():
            if not is_kept:
                raise BrokenPromise(f"{' '.join(line)}: not true that {promise}")
        return run

    def compare(self, instances: Sequence[Instance], *flags: object) -> Runs:
        """The commands take turns, so that a change in the machine's load meets both."""
        tasks = [(command, it) for it in instances for command in (self.ours, self.baseline)]
        with ThreadPoolExecutor(self.jobs) as pool:
            runs = list(pool.map(lambda task: self.solve(*task, *flags), tasks))
        return runs[::2], runs[1::2]


@dataclass(frozen=True)
class Inputs:
    """Finds the graphs, and writes those files that are missing."""

    data: Path
    families: Path
    generator: Path | None
    only: list[str] | None
    scratch: Path

    def is_chosen(self, name: str) -> bool:
        return self.only is None or name in self.only

    def folder(self, name: str) -> list[Instance]:
        instances = map(Instance, sorted((self.data / name).iterdir()))
        return [instance for instance in instances if self.is_chosen(instance.name)]

    def family_names(self) -> list[str]:
        return list(filter(self.is_chosen, FAMILY_ORDERS))

    def family(self, name: str, order: int | None = None) -> Instance:
        file = self.families / (f"{name}-{order}.gr" if order else f"{name}.gr")
        if not file.exists():
            if self.generator is None:
                sys.exit(f"{file} is missing: give --generator to make it")
            unfinished = file.with_suffix(".new")
            arguments = [self.generator, name, order or FAMILY_ORDERS[name], SEED, unfinished]
            subprocess.run([sys.executable, *map(str, arguments)], check=True)
            unfinished.rename(file)
        return Instance(file)

    def local(self) -> list[Instance]:
        return self.folder("local") + [self.family(name) for name in self.family_names()]

    def with_costs(self, instance: Instance, kind: str) -> Instance:
        if kind == "unit":
            return instance
        file = self.scratch / f"{instance.name}.{kind}.costs"
        cost, draws = COSTS[kind], random.Random(SEED)
        vertices = range(1, instance.order() + 1)
        file.write_text("".join(f"{v} {cost(v, draws)}\n" for v in vertices))
        return replace(instance, costs=file)

    def union(self, instances: Sequence[Instance]) -> Instance:
        order, edges = 0, list[str]()
        for instance in instances:
            rows = map(str.split, instance.graph.read_text().splitlines())
            pairs = (row for row in rows if row and row[0].isdigit())
            edges += (f"{int(u) + order} {int(v) + order}\n" for u, v in pairs)
            order += instance.order()
        file = self.scratch / "union.gr"
        file.write_text(f"p cep {order} {len(edges)}\n" + "".join(edges))
        return Instance(file)


COSTS: dict[str, Callable[[int, random.Random], object]] = {
    "weighted": lambda v, _: v % DEAREST_COST + 1,
    "integer": lambda _, draws: round(draws.uniform(1, DEAREST_COST)),
    # Every digit, since the command reads a short decimal as that decimal and not as a double.
    "double": lambda _, draws: Decimal(draws.uniform(1, DEAREST_COST)),
    "one huge": lambda v, _: "1e30" if v == 1 else v % DEAREST_COST + 1,
}


def mean(values: Iterable[float]) -> float:
    """NaN if there are none."""
    listed = list(values)
    return geometric_mean(listed) if listed else math.nan


def print_row(label: str, cells: Iterable[object]) -> None:
    texts = (f"{cell:.4f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"{label:40}" + "".join(f"{text:>42}" for text in texts), flush=True)


def print_heading(title: str) -> None:
    print()
    print_row(title, ["ours", "baseline"])


def print_runs(title: str, runs: Runs) -> None:
    print_heading(title)
    print_row("", ["cost, cost / bound, time, peak memory"] * 2)
    for pair in zip(*runs, strict=True):
        print_row(pair[0].instance.name, pair)
    print_row("mean cost / bound", (mean(run.ratio for run in side) for side in runs))
    print_row("mean cost", (mean(float(run.cost) for run in side if run.cost) for side in runs))
    print_row("mean seconds", (mean(run.seconds for run in side) for side in runs))
    print_row("proved", (sum(run.is_proved for run in side) for side in runs))


def print_without_heading(title: str) -> None:
    print(f"\ncost / bound {title}, and what switching each technique off gains, in %")
    print(f"{'':20}" + "".join(f"{name:>13}" for name in TECHNIQUES))


def print_gains_without(solvers: Solvers, instance: Instance, *flags: object) -> None:
    def ratio(without: list[str]) -> float:
        return solvers.solve(solvers.ours, instance, *flags, *without).ratio

    with ThreadPoolExecutor(solvers.jobs) as pool:
        whole, *others = pool.map(ratio, [[], *(["--without", name] for name in TECHNIQUES)])
    gains = "".join(f"{100 * (whole / other - 1):13.2f}" for other in others)
    print(f"{instance.name:14}{whole:.4f}{gains}", flush=True)


def where(runs: Runs, test: Callable[[Run, Run], bool]) -> Runs:
    pairs = [pair for pair in zip(*runs, strict=True) if test(*pair)]
    return [ours for ours, _ in pairs], [baseline for _, baseline in pairs]


@dataclass(frozen=True)
class Benchmark:
    """A method for each section."""

    solvers: Solvers
    inputs: Inputs
    limit: float
    modes: list[str]
    costs: list[str]

    def local_by_costs(self) -> Iterable[tuple[str, list[Instance]]]:
        graphs = self.inputs.local()
        for kind in self.costs:
            yield kind, [self.inputs.with_costs(it, kind) for it in graphs]

    def at_limit(self, instances: Sequence[Instance], mode: str) -> Runs:
        return self.solvers.compare(instances, "--mode", mode, "--time-limit", self.limit)

    def default(self) -> None:
        for kind, instances in self.local_by_costs():
            print_runs(f"default, {kind} costs", self.solvers.compare(instances))

    def limited(self) -> None:
        for kind, instances in self.local_by_costs():
            by_mode = []
            for mode in self.modes:
                by_mode.append(self.at_limit(instances, mode))
                print_runs(f"{mode} at {self.limit:g} s, {kind} costs", by_mode[-1])
            best = (
                mean(min(run.ratio for run in modes) for modes in zip(*side, strict=True))
                for side in zip(*by_mode, strict=True)
            )
            print_row("mean cost / bound of the better mode", best)

    def similar(self) -> None:
        texts = [it for it in self.inputs.folder("local") if it.name == "texts"]
        graphs = self.inputs.folder("similar") + texts
        print_runs("similar/ and texts, default", self.solvers.compare(graphs))
        print_runs(f"the same at {self.limit:g} s", self.at_limit(graphs, "improve"))

    def huge(self) -> None:
        for name in filter(self.inputs.is_chosen, HUGE_FAMILIES):
            sizes = [self.inputs.family(name, order) for order in HUGE_ORDERS]
            runs = self.solvers.compare(sizes)
            print_runs(f"{name}, default", runs)
            print_row("time, large / small", (b.seconds / a.seconds for a, b in runs))
            edges = sizes[1].counts()[1]
            print_row("bytes an edge", (1e6 * large.megabytes / edges for _, large in runs))

    def without(self) -> None:
        print_without_heading("at equal work")
        for instance in self.inputs.folder("similar") + self.inputs.folder("local"):
            work = EQUAL_WORK[0] + EQUAL_WORK[1] * sum(instance.counts())
            print_gains_without(self.solvers, instance, "--work-limit", work)

    def proved(self) -> None:
        graphs = self.inputs.folder("exact")
        print_heading(f"default on {len(graphs)} graphs of exact/")
        for kind in ("unit", "integer", "double"):
            instances = [self.inputs.with_costs(it, kind) for it in graphs]
            runs = self.solvers.compare(instances)
            print_row(f"{kind} costs: proved", (sum(it.is_proved for it in side) for side in runs))
            longest = (max((it.seconds for it in side), default=math.nan) for side in runs)
            print_row(f"{kind} costs: most seconds", longest)

    def doubles(self) -> None:
        graphs = self.inputs.folder("exact")
        print_heading(f"exact at {self.limit:g} s on {len(graphs)} graphs of exact/")
        by_kind = []
        for kind in ("integer", "double"):
            runs = self.at_limit([self.inputs.with_costs(it, kind) for it in graphs], "exact")
            print_row(f"{kind} costs: proved", (sum(it.is_proved for it in side) for side in runs))
            by_kind.append(runs)
        proofs = [
            [
                (a.seconds, b.seconds)
                for a, b in zip(*side, strict=True)
                if a.is_proved and b.is_proved
            ]
            for side in zip(*by_kind, strict=True)
        ]
        print_row(
            "integer costs: mean seconds to a proof", (mean(a for a, _ in it) for it in proofs)
        )
        print_row(
            "double costs: mean seconds to a proof", (mean(b for _, b in it) for it in proofs)
        )
        slowdowns = [[double / integer for integer, double in side] for side in proofs]
        print_row("double / integer: mean", map(mean, slowdowns))
        print_row("double / integer: most", (max(side, default=math.nan) for side in slowdowns))

    def union(self) -> None:
        exact = ("--mode", "exact", "--time-limit")
        runs = self.solvers.compare(self.inputs.folder("exact"), *exact, EASY_SECONDS)
        easy = where(runs, lambda ours, baseline: ours.is_proved and baseline.is_proved)
        if not easy[0]:
            return
        union = self.inputs.union([run.instance for run in easy[0]])
        together = [side[0] for side in self.solvers.compare([union], *exact, PATIENCE_SECONDS)]
        optimum = sum(run.cost for run in easy[0])
        if not all(run.bound <= optimum <= run.cost for run in together):
            raise BrokenPromise(f"an answer for the union excludes its optimum, {optimum}")
        apart = [sum(run.seconds for run in side) for side in easy]
        print_heading(f"{len(easy[0])} graphs that both prove in {EASY_SECONDS} s")
        print_row("seconds apart", apart)
        print_row("as one graph", together)
        print_row("as one / apart", (a.seconds / b for a, b in zip(together, apart, strict=True)))

    def threads(self) -> None:
        print_heading("two threads / one: time to the same gap")
        commands = (self.solvers.ours, self.solvers.baseline)
        rows = []
        for instance in (it for it in self.inputs.local() if it.order() > LARGE_ORDER):
            rows.append([self.share_with_two_threads(command, instance) for command in commands])
            print_row(instance.name, rows[-1])
        print_row("mean", map(mean, zip(*rows, strict=True)))

    def share_with_two_threads(self, command: str, instance: Instance) -> float:
        """One solve at a time, since it needs both cores. Infinite if the gap is never reached."""
        one, two = (self.solvers.solve(command, instance, "--threads", count) for count in (1, 2))
        if (one.cost, one.bound) == (two.cost, two.bound):
            return two.seconds / one.seconds
        # The answers differ, so both run again until they reach the first one's gap.
        gap = math.nextafter(float(1 - one.bound / one.cost), 1)
        flags = ("--gap", gap, "--time-limit", PATIENCE_SECONDS, "--threads")
        one, two = (self.solvers.solve(command, instance, *flags, count) for count in (1, 2))
        is_reached = all(1 - run.bound / run.cost <= gap + 1e-12 for run in (one, two))
        return two.seconds / one.seconds if is_reached else math.inf

    def scaling(self) -> None:
        print_heading("default, ten times the vertices")
        for name in self.inputs.family_names():
            sizes = [self.inputs.family(name, FAMILY_ORDERS[name] // 10), self.inputs.family(name)]
            growth = (
                f"time x {full.seconds / tenth.seconds:5.1f},"
                f" memory x {full.megabytes / tenth.megabytes:4.1f}"
                for tenth, full in self.solvers.compare(sizes)
            )
            print_row(name, growth)

    def overrun(self) -> None:
        """Counts from the limit, or from the time of the first answer if that is later."""
        plain = self.inputs.local()
        huge = [self.inputs.with_costs(it, "one huge") for it in plain if it.name == "points"]
        instances = plain + huge
        firsts = self.solvers.compare(instances, "--mode", "approx")
        for mode in self.modes:
            for limit in sorted({*SHORT_LIMITS, self.limit}):
                print_heading(f"{mode}: ms past a limit of {limit:g} s")
                runs = self.solvers.compare(instances, "--mode", mode, "--time-limit", limit)
                overruns = [
                    [
                        max(0, round(1000 * (run.seconds - max(limit, first.seconds))))
                        for run, first in zip(*side, strict=True)
                    ]
                    for side in zip(runs, firsts, strict=True)
                ]
                for instance, *cells in zip(instances, *overruns, strict=True):
                    print_row(
                        instance.name + (", one cost of 1e30" if instance.costs else ""), cells
                    )
                print_row("most", (max(side, default=0) for side in overruns))

    def dimacs(self) -> None:
        print_runs("dimacs/, default", self.solvers.compare(self.inputs.folder("dimacs")))

    def dimacs_limited(self) -> None:
        for mode in self.modes:
            runs = self.at_limit(self.inputs.folder("dimacs"), mode)
            print_runs(f"dimacs/, {mode} at {self.limit:g} s", runs)
            left_open = where(runs, lambda _, baseline: not baseline.is_proved)
            means = (mean(run.ratio for run in side) for side in left_open)
            print_row(f"mean of the {len(left_open[0])} open in the baseline", means)


SECTIONS = {
    "default": Benchmark.default,
    "limited": Benchmark.limited,
    "similar": Benchmark.similar,
    "huge": Benchmark.huge,
    "without": Benchmark.without,
    "proved": Benchmark.proved,
    "doubles": Benchmark.doubles,
    "union": Benchmark.union,
    "threads": Benchmark.threads,
    "scaling": Benchmark.scaling,
    "overrun": Benchmark.overrun,
    "dimacs": Benchmark.dimacs,
    "dimacs-limited": Benchmark.dimacs_limited,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("families", type=Path)
    parser.add_argument("ours", help="the cvd command to measure")
    parser.add_argument("baseline", help="the one to compare with, which also checks the answers")
    for flag, choices in [
        ("--sections", list(SECTIONS)),
        ("--modes", ["improve", "exact"]),
        ("--costs", ["unit", "weighted"]),
    ]:
        parser.add_argument(flag, nargs="+", choices=choices, default=choices, help="default: all")
    parser.add_argument("--limit", type=float, default=10, help="in seconds; default: 10")
    parser.add_argument("--only", nargs="+", metavar="GRAPH", help="such as mesh or exact001")
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time; default: 1")
    parser.add_argument(
        "--generator", type=Path, help="a Python script that takes FAMILY VERTICES SEED OUT.gr"
    )
    return parser.parse_args()


def main() -> None:
    given = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch:
        solvers = Solvers(given.ours, given.baseline, given.jobs)
        inputs = Inputs(given.data, given.families, given.generator, given.only, Path(scratch))
        benchmark = Benchmark(solvers, inputs, given.limit, given.modes, given.costs)
        try:
            for section in given.sections:
                SECTIONS[section](benchmark)
        except BrokenPromise as broken:
            sys.exit(f"broken promise: {broken}")


if __name__ == "__main__":
    main()
