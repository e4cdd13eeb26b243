"""Measures one build, and prints the tables of `docs/performance.md`.

Each public method of `Tables` is one name that `compare.py --tables` takes, with `-` for `_`. So a
new method is a new table. A method prints its tables from rows, in which a tuple shares one cell.

A *gap* is cost / bound, and every mean is geometric. The costs are "unit", "weighted" (from 1 to
200, by the vertex's number) or "degree". A *peer* is another solver. A *folder* of real graphs is
in the data folder, whose reference.tsv has the peers' times and the best known costs. `MissingData`
skips a table, or only some rows where it is suppressed.
"""

from __future__ import annotations

import json
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from statistics import geometric_mean as mean

from .builds import BENCHES, CACHE, Failure, output_of
from .graphs import Data, Instance, MissingData, all_generated, generated, with_costs, with_pendants
from .groups import COVER_WORK, SPARSE_WORK, sparse_networks
from .growth import least_seconds
from .report import print_table
from .runs import Run, Runner

Row = list[object]

LARGE_VERTEX_COUNTS = {
    "records": 1_000_000,
    "points": 200_000,
    "mesh": 100_000,
    "roads": 500_000,
    "grid": 250_000,
    "hubs": 500_000,
}
# Families of `tests/support/graphs/stress.rs`. "mixture-N" is a random graph with the seed N, and
# these four are the slowest that the table `slow-inputs` has found.
STRESS_FAMILIES = """star path wheel windmill two-hubs near-clique bipartite threshold clique-less-10000
    clique-less-1000 clique-less-100 clique-in-path linked-cliques sparse power-law mixture-129
    mixture-136 mixture-304 mixture-387"""
STRESS_EDGES = 300_000
TECHNIQUES = "near_cliques reductions folding annealing cover packing cycles regions dolls tree"
# Time limits by folder. The plain annealer behind the best known costs had five times as long.
FOLDER_SECONDS = {"exact": 0.1, "dimacs": 0.4, "large": 2.0}
REAL_FOLDERS = "exact large dimacs local similar networks cover"
BOTH_COSTS = "unit", "weighted"
# The long time limit, and the short one, which grows with the graph.
LONG_SECONDS = 10
SHORT_SECONDS_PER_EDGE = 2e-6
# Ratios of times leave out shorter runs, which say more about the start-up than about the search.
NOTICEABLE_SECONDS = 0.1


def gap(*runs: Run) -> str:
    """The mean of cost / bound, or "proved" if all runs are optimal."""
    is_proved = all(run.is_proved for run in runs)
    return "proved" if is_proved else f"{mean(run.ratio for run in runs):.3f}"


def paired_cells(rows: Iterable[Row]) -> Iterable[tuple[object, ...]]:
    """Zips a row for each of BOTH_COSTS into one row, whose cells print as "unit / weighted"."""
    return zip(*rows, strict=True)


@dataclass(frozen=True)
class Tables:
    runner: Runner
    data: Data

    def _large_instances(self) -> list[Instance]:
        real: list[Instance] = []
        with suppress(MissingData):
            real = self.data.folder("local")
        return real + all_generated(**LARGE_VERTEX_COUNTS)

    def _reference_row(self, instance: Instance) -> dict[str, str]:
        rows = self.data.table("reference.tsv")
        return next(row for row in rows if row["file"].endswith(f"/{instance.graph.name}"))

    def textbook(self) -> None:
        """The 2-approximation against the textbook 3-approximation of textbook.rs."""

        def figures(folder: str, costs: str) -> Row:
            graphs = self.data.folder(folder, costs)
            files = "".join(
                f"{instance.graph}\t{instance.costs or ''}".strip() + "\n" for instance in graphs
            )
            # textbook.rs reads a line of paths for each graph, and prints the four ratios below.
            line = "cargo", "bench", "--bench", "textbook", "--target-dir", CACHE / "textbook"
            rows = map(str.split, output_of(*line, stdin=files).splitlines())
            return [mean(map(float, column)) for column in zip(*rows, strict=True)]

        print_table(
            "folder | our time / the baseline's | the same, if we start from an edge list"
            " | our cost / the baseline's | cost / bound",
            (
                [name, *paired_cells(figures(name, kind) for kind in BOTH_COSTS)]
                for name in FOLDER_SECONDS
            ),
        )

    def _approx(self, instance: Instance) -> Run:
        return self.runner.quickest(instance, "--mode", "approx")

    def _print_growth(self, families: Iterable[str]) -> None:
        """The 2-approximation on ten times the edges. Linear time gives the ratio 10."""

        def row(family: str) -> Row:
            small, large = (
                self._approx(generated(family, scale * STRESS_EDGES)) for scale in (1, 10)
            )
            ns_per_edge, bytes_per_edge = (
                1e9 * large.seconds / large.edges,
                large.peak_bytes / large.edges,
            )
            return [family, large.seconds / small.seconds, ns_per_edge, bytes_per_edge]

        print_table("family | ratio | ns an edge | peak bytes an edge", map(row, families))

    def scaling(self) -> None:
        """Whether the 2-approximation stays linear on the stress families."""
        self._print_growth(STRESS_FAMILIES.split())

    def slow_inputs(self) -> None:
        """Searches a thousand random mixtures for those on which the 2-approximation is slowest."""

        def seconds(family: str) -> float:
            instance = generated(family, STRESS_EDGES)
            run = self.runner.solve(instance, "--mode", "approx")
            instance.graph.unlink()  # Or a thousand graphs would stay in the cache.
            return run.seconds

        mixtures = (f"mixture-{seed}" for seed in range(1000))
        self._print_growth(sorted(mixtures, key=seconds, reverse=True)[:10])

    def _print_gaps(self, instances: Iterable[Instance]) -> None:
        """Each instance by default and with the long time limit, and then the means."""

        def rows() -> Iterator[Row]:
            runs = []
            for instance in instances:
                run = self.runner.solve(instance)
                long = self.runner.solve(instance, "--time-limit", LONG_SECONDS)
                runs.append((run, long))
                default_cells = gap(run), run.seconds, run.peak_bytes / 1e6
                yield [instance.name, run.vertices, run.edges, *default_cells, gap(long)]
            default_runs, long_runs = zip(*runs, strict=True)
            seconds = mean(run.seconds for run in default_runs)
            yield ["mean", "", "", gap(*default_runs), seconds, "", gap(*long_runs)]

        print_table(
            "graph | vertices | edges | cost / bound by default | seconds | peak MB"
            " | cost / bound at 10 s",
            rows(),
        )

    def large(self) -> None:
        self._print_gaps(self._large_instances())

    def similar(self) -> None:
        self._print_gaps(self.data.folder("similar"))

    def huge(self) -> None:
        """How the gap, the time and the memory of a default solve grow with ten times the vertices."""

        def row(family: str) -> Row:
            small, large = (
                self.runner.solve(generated(family, order)) for order in (200_000, 2_000_000)
            )
            bytes_per_edge = large.peak_bytes / large.edges
            return [family, gap(small), gap(large), large.seconds / small.seconds, bytes_per_edge]

        print_table(
            "family | cost / bound at 200,000 vertices | at 2 million | times as long"
            " | peak bytes an edge",
            map(row, ["points", "mesh"]),
        )

    def threads(self) -> None:
        def row(instance: Instance) -> Row:
            one, two = (self.runner.solve(instance, "--threads", count) for count in (1, 2))
            return [instance.name, gap(one), gap(two), two.seconds / one.seconds]

        print_table(
            "graph | cost / bound on one thread | on two | time on two / on one",
            map(row, all_generated(**LARGE_VERTEX_COUNTS)),
        )

    def networks(self) -> None:
        """The gaps on real networks: by default, and with the short and the long time limit."""

        def rows(costs: str) -> Iterator[Row]:
            runs, ns_per_edge = [], []
            for instance in self.data.folder("networks", costs):
                run = self.runner.solve(instance)
                limits = SHORT_SECONDS_PER_EDGE * run.edges, LONG_SECONDS
                short, long = (
                    self.runner.solve(instance, "--time-limit", limit) for limit in limits
                )
                runs.append((run, short, long))
                ns_per_edge.append(1e9 * self._approx(instance).seconds / run.edges)
                yield [instance.name, *map(gap, runs[-1]), run.seconds, ns_per_edge[-1]]
            gaps = (gap(*column) for column in zip(*runs, strict=True))
            yield [
                "mean",
                *gaps,
                mean(default.seconds for default, _, _ in runs),
                mean(ns_per_edge),
            ]

        for costs in "unit", "degree":
            print_table(
                f"{costs} costs | by default | short limit | 10 s | seconds by default"
                " | `approx`, ns an edge",
                rows(costs),
            )

    def sparse(self) -> None:
        """The gaps on sparse networks with degree costs: by default, and with a work limit."""

        def row(instance: Instance) -> Row:
            run = self.runner.solve(instance)
            long = self.runner.solve(instance, "--work-limit", SPARSE_WORK)
            return [instance.name, gap(run), run.seconds, gap(long), long.seconds]

        print_table(
            "degree costs | by default | seconds | 1e10 units | seconds",
            map(row, sparse_networks(self.data)),
        )

    def cover(self) -> None:
        """Vertex cover instances, reduced to our problem by pendants, against their published optima.

        The reduction keeps the optimum, whether the pendants are free or fixed as kept.
        """
        # In the order of the graphs, which `folder` sorts by name.
        references = sorted(self.data.table("cover/reference.tsv"), key=lambda row: row["file"])
        optima = [int(row["published"]) for row in references]

        def row(are_kept: bool) -> Row:
            graphs = (with_pendants(instance, are_kept) for instance in self.data.folder("cover"))
            runs = [self.runner.solve(instance, "--work-limit", COVER_WORK) for instance in graphs]
            ratios = [float(run.cost) / optimum for run, optimum in zip(runs, optima, strict=True)]
            excesses = (f"{100 * (ratio - 1):.3f}" for ratio in (mean(ratios), max(ratios)))
            optimal, proved = ratios.count(1), sum(run.is_proved for run in runs)
            longest = max(run.seconds for run in runs)
            return ["kept" if are_kept else "free", *excesses, optimal, proved, longest]

        print_table(
            "pendants | % over the optimum | at worst | optimal | proved | longest, in seconds",
            map(row, [False, True]),
        )

    def without(self) -> None:
        """The gain from switching off each technique. It is negative if the technique helps."""

        def row(instance: Instance) -> Row:
            with_all = self.runner.solve(instance).ratio
            without_one = (
                self.runner.solve(instance, "--without", technique).ratio
                for technique in TECHNIQUES.split()
            )
            gains = (f"{100 * (with_all / ratio - 1):.1f}" for ratio in without_one)
            return [instance.name, *gains]

        for folder, costs in ("similar", "unit"), ("networks", "unit"), ("networks", "degree"):
            title = f"`{folder}`, {costs} costs: % gained without"
            print_table(
                " | ".join([title, *TECHNIQUES.split()]), map(row, self.data.folder(folder, costs))
            )

    def improve(self) -> None:
        """The default mode against the best known costs of reference.tsv."""

        def figures(folder: str, costs: str, *flags: object) -> Row:
            column = "best_known" if costs == "unit" else "best_known_weighted"
            graphs = self.data.folder(folder, costs)
            known = [int(self._reference_row(instance)[column]) for instance in graphs]
            runs = [self.runner.solve(instance, *flags) for instance in graphs]
            if any(run.bound > best for run, best in zip(runs, known, strict=True)):
                raise Failure(f"{folder}: a bound is above the best known cost")
            ratios = [run.cost / best for run, best in zip(runs, known, strict=True)]
            at_or_below = sum(ratio <= 1 for ratio in ratios)
            below = sum(ratio < 1 for ratio in ratios)
            return [at_or_below, below, gap(*runs), sum(run.is_proved for run in runs)]

        def rows() -> Iterator[Row]:
            for folder, limit in FOLDER_SECONDS.items():
                for label, flags in ("none", ()), (f"{limit:g} s", ("--time-limit", limit)):
                    cells = paired_cells(figures(folder, costs, *flags) for costs in BOTH_COSTS)
                    yield [folder, label, *cells]

        print_table(
            "folder | time limit | graphs at or below the best known cost | graphs below it"
            " | cost / bound | graphs proved",
            rows(),
        )

    def exact(self) -> None:
        """The exact mode against the times of three other solvers in reference.tsv."""

        def peer_seconds(instance: Instance) -> float | None:
            """The best time of any peer. None if no peer proved it, or without reference.tsv."""
            with suppress(MissingData):
                reference = self._reference_row(instance)
                # The seconds of UzL, Russian doll search and CP-SAT. Without a proof, a cell is no number.
                cells = (reference[peer] for peer in ("uzl_s", "rds_s", "cpsat_s"))
                return min((float(cell) for cell in cells if cell[0].isdigit()), default=None)
            return None

        def row(folder: str) -> Row:
            runs_by_costs = [
                {
                    instance: self.runner.exact(instance)
                    for instance in self.data.folder(folder, costs)
                }
                for costs in BOTH_COSTS
            ]
            unit_runs, _ = runs_by_costs  # The peers were run with unit costs only.
            peers = {
                instance: best
                for instance in unit_runs
                if (best := peer_seconds(instance)) is not None
            }
            speed_ups = [
                best / unit_runs[instance].seconds
                for instance, best in peers.items()
                if best > NOTICEABLE_SECONDS
            ]
            proved = tuple(sum(run.is_proved for run in runs.values()) for runs in runs_by_costs)
            second_thread = tuple(map(self._speed_up_by_a_thread, runs_by_costs))
            return [folder, proved, len(peers), mean(speed_ups) if speed_ups else "", second_thread]

        print_table(
            "folder | graphs proved | proved by any peer | speed-up on the best peer, where that"
            " takes over 0.1 s | speed-up by a second thread",
            map(row, FOLDER_SECONDS),
        )

    def _speed_up_by_a_thread(self, runs: dict[Instance, Run]) -> float:
        """Repeats `runs` on two threads. A run without a proof only shows its time limit."""
        return mean(
            run.seconds / self.runner.exact(instance, LONG_SECONDS, "--threads", 2).seconds
            for instance, run in runs.items()
            if run.is_proved and run.seconds > NOTICEABLE_SECONDS
        )

    def limits(self) -> None:
        """Real data with two limits on the distance (--within), and with --ties."""

        def row(file: str, limit_flags: str, *flags: str) -> Row:
            """`limit_flags` change the problem, and so belong to the instance. `flags` do not."""
            instance = self.data.graph(file, *limit_flags.split())
            run = self.runner.solve(instance, *flags)
            shown = " ".join([limit_flags, *flags]).strip()
            return [instance.name, f"`{shown}`", int(run.cost), int(run.bound), run.seconds]

        listeria = "tables/listeria.tsv.gz"
        rows = [
            row(listeria, "--max-distance 7"),
            row(listeria, "--max-distance 7", "--ties"),
            row(listeria, "--max-distance 7 --within 10"),
            row(listeria, "--max-distance 7 --within 14"),
            row(listeria, "--max-distance 4 --within 7"),
            row("local/towns-3km.gr.gz", "", "--ties"),
        ]
        print_table("input | flags | deleted | bound | seconds", rows)

    def again(self) -> None:
        """A `Solver` against fresh solves, over a series of changes that features.c makes.

        "fix" fixes a vertex, "reprice" changes all costs, and "edit" changes a few edges. "prune"
        fixes a vertex under a cutoff that the remembered bound meets already.
        """

        def row(change: str, instances: Iterable[Instance]) -> Row:
            times = (self.runner.solve_again(instance, change) for instance in instances)
            return [change, mean(fresh / again for again, fresh in times)]

        def quickly_proved(costs: str) -> list[Instance]:
            return self.runner.proved_between(
                least=0.005, most=1, instances=self.data.folder("exact", costs)
            )

        rows = [row("fix", quickly_proved("unit")), row("reprice", quickly_proved("weighted"))]
        with suppress(MissingData):
            rows.append(row("edit", [self.data.graph("local/towns-5km.gr.gz")]))
        with suppress(MissingData):
            rows.append(row("prune", self.data.folder("local") + self.data.folder("networks")))
        print_table("each step | times as fast", rows)

    def _print_proofs(self, solves: dict[str, Callable[[], Iterable[Run]]]) -> None:
        """Each row's runs come from a function, so that missing data skips only that row."""

        def rows() -> Iterator[Row]:
            for name, solve in solves.items():
                with suppress(MissingData):
                    runs = list(solve())
                    ratios = [run.verify_seconds / run.seconds for run in runs if run.seconds > 1]
                    yield [
                        name,
                        gap(*runs),
                        f"{sum(run.is_proved for run in runs)} of {len(runs)}",
                        max(run.verify_seconds for run in runs),
                        max(ratios, default=""),
                        max(run.proof_bytes for run in runs) / 1e6,
                    ]

        print_table(
            "graphs | certified cost / bound | certified optimal | longest check, in seconds"
            " | greatest check / solve, for solves over 1 s | largest proof, in MB",
            rows(),
        )

    def proofs(self) -> None:
        def limited(folder: str, mode: str) -> Iterator[Run]:
            for instance in self.data.folder(folder):
                yield self.runner.verified(instance, "--mode", mode, "--time-limit", LONG_SECONDS)

        self._print_proofs(
            {
                "large and local, by default": lambda: map(
                    self.runner.verified, self._large_instances()
                ),
                "`exact`, the mode `exact`, 10 s": lambda: limited("exact", "exact"),
                "`dimacs`, the mode `improve`, 10 s": lambda: limited("dimacs", "improve"),
            }
        )

    def checks(self) -> None:
        """The proofs that are slowest to verify, among all real graphs under three kinds of cost."""
        runs: dict[str, Run] = {}
        for folder, costs in product(REAL_FOLDERS.split(), [*BOTH_COSTS, "degree"]):
            with suppress(MissingData):
                graphs = self.data.folder(folder, costs)
                runs |= {
                    f"{instance.name}, {costs}": self.runner.verified(instance)
                    for instance in graphs
                }

        def extra_seconds(name: str) -> float:
            return runs[name].verify_seconds - runs[name].seconds

        def time_ratio(name: str) -> float:
            return runs[name].verify_seconds / runs[name].seconds

        noticeable = (name for name, run in runs.items() if run.seconds > NOTICEABLE_SECONDS)
        worst = sorted(runs, key=extra_seconds, reverse=True)[:3]
        worst += sorted(noticeable, key=time_ratio, reverse=True)[:3]
        rows = ([name, runs[name].seconds, runs[name].verify_seconds] for name in worst)
        print_table(f"the worst of {len(runs)} | seconds to solve | seconds to verify", rows)

    def shapes(self) -> None:
        """Commands on graphs that invite a quadratic loop. The times include the start of the process."""

        def row(family: str, size: int, line: str) -> Row:
            """`size` is the generator's parameter, and `{}` in `line` stands for the graph."""

            def seconds(scale: int) -> float:
                words = line.format(generated(family, scale * size).graph).split()
                command, folder = self.runner.build.command, self.runner.scratch
                return least_seconds(lambda: output_of(command, *words, folder=folder))

            small, large = seconds(1), seconds(10)
            return [f"`{line.replace(' {}', '')}`", family, size, small, large / small]

        # The point for `cuts` is 0 everywhere, since a vertex that is not listed has the share 0.
        (self.runner.scratch / "point").write_text("1 0\n")
        jobs = [
            ("clique-with-leaf", 45_000, "export {}"),
            ("clique-with-leaf", 45_000, "cuts {} point"),
            ("teams", 100_000, "solve {}"),
        ]
        print_table("command | family | size | seconds | growth", (row(*job) for job in jobs))

    def veripb(self) -> None:
        """As `proofs`, for default solves that VeriPB checks."""
        check = self.runner.verified_by_veripb
        self._print_proofs(
            {
                "`exact`": lambda: map(check, self.data.folder("exact")),
                "4elt": lambda: [check(self.data.graph("local/4elt.gr.gz"))],
            }
        )

    def relaxations(self) -> None:
        """`cvd bound` against the values in relaxations.tsv after 0, 1 and 2 rounds of Sherali-Adams."""

        def rows() -> Iterator[Row]:
            for row in self.data.table("relaxations.tsv"):
                [instance] = with_costs(row["costs"], [self.data.graph(row["file"])])
                # A dash marks a number of rounds without a reference value.
                for rounds in (count for count in range(3) if row[f"round{count}"] != "-"):
                    line = "bound", *instance.arguments(), "--rounds", rounds, "--json"
                    answer = json.loads(output_of(self.runner.build.command, *line))
                    error = abs(answer["lower_bound"] / float(row[f"round{rounds}"]) - 1)
                    if error > 1e-5:
                        raise Failure(f"{instance.name}: round {rounds} is off by {error}")
                    yield [instance.name, row["costs"], rounds, error, answer["solve_seconds"]]

        print_table("graph | costs | rounds | relative error | seconds", rows())

    def groups(self) -> None:
        """Our clusters against hierarchical linkage. linkage.py makes the table."""
        line = BENCHES / "linkage.py", self.data.path("linkage")
        print(f"\n{self.runner.build.run_python('pandas scipy', *line)}")

    def hosts(self) -> None:
        """Our cuts inside SCIP. hosts.py makes the table."""
        # hosts.py takes the whole data folder. Asking for `local` skips the table if that is missing.
        line = BENCHES / "hosts.py", self.data.path("local").parent, "--seeds", 2
        print(f"\n{self.runner.build.run_python('pyscipopt scipy', *line)}")

    def reading(self) -> None:
        """The speed of the readers. Each `order`, or vertex count, gives about a million edges."""

        def row(name: str, family: str, order: int, *flags: str) -> Row:
            small, large = (generated(family, scale * order).graph for scale in (1, 10))
            runs = [self._approx(Instance(name, file, flags=flags)) for file in (small, large)]
            return [name, tuple(run.edges / run.read_seconds / 1e6 for run in runs)]

        print_table(
            "format | million edges a second, at 1 and 10 million",
            [
                row("PACE", "random", 250_000),
                row("CSV with names and distances", "distances", 300_000, "--max-distance", "1.5"),
            ],
        )

    def stream(self) -> None:
        """The command's overhead on many tiny graphs: all graphs of nine vertices, from nauty."""
        (graphs := self.runner.scratch / "graphs.g6").write_text(output_of("nauty-geng", 9))
        line = self.runner.build.command, "solve", graphs, "--mode", "exact"
        answers = output_of(*line, "--json").splitlines()
        solving = sum(json.loads(answer)["solve_seconds"] for answer in answers)

        def row(name: str, *flags: str) -> Row:
            started = time.perf_counter()
            output_of(*line, *flags)
            seconds = time.perf_counter() - started
            return [name, 1e6 * seconds / len(answers), seconds / solving]

        print_table(
            "output | µs a graph | the command's time / that of the solves alone",
            [row("text"), row("JSON", "--json")],
        )

    def building(self) -> None:
        """The times of clean builds."""

        def row(*words: str) -> Row:
            shutil.rmtree(target := self.runner.scratch / "target", ignore_errors=True)
            started = time.perf_counter()
            output_of("cargo", *words, "--target-dir", target)
            return [f"`cargo {' '.join(words)}`", time.perf_counter() - started]

        lines = "build --release", "build --release --lib --no-default-features", "test"
        print_table("command | seconds", (row(*line.split()) for line in lines))


TABLES = {name.replace("_", "-"): method for name, method in vars(Tables).items() if name[0] != "_"}
