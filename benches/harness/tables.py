"""The tables of `docs/performance.md`, for one build."""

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

LARGE_ORDERS = {
    "records": 1_000_000,
    "points": 200_000,
    "mesh": 100_000,
    "roads": 500_000,
    "grid": 250_000,
    "hubs": 500_000,
}
# The mixtures are the slowest that the table `slow-inputs` has found.
STRESS_FAMILIES = """star path wheel windmill two-hubs near-clique bipartite threshold clique-less-10000
    clique-less-1000 clique-less-100 clique-in-path linked-cliques sparse power-law mixture-129
    mixture-136 mixture-304 mixture-387"""
STRESS_EDGES = 300_000
TECHNIQUES = "near_cliques reductions folding annealing cover packing cycles regions dolls tree"
# The time limits are a fifth of what the annealer of reference.tsv had.
FOLDER_LIMITS = {"exact": 0.1, "dimacs": 0.4, "large": 2.0}
REAL_FOLDERS = "exact large dimacs local similar networks cover"
BOTH_COSTS = "unit", "weighted"
LONG_LIMIT = 10
SHORT_LIMIT_AN_EDGE = 2e-6
# A shorter time says more about the start than about the search.
NOTICEABLE_SECONDS = 0.1


def gap(*runs: Run) -> str:
    is_proved = all(run.is_proved for run in runs)
    return "proved" if is_proved else f"{mean(run.ratio for run in runs):.3f}"


def side_by_side(rows: Iterable[Row]) -> Iterable[tuple[object, ...]]:
    """Makes one row of that for unit costs and that for weighted ones."""
    return zip(*rows, strict=True)


@dataclass(frozen=True)
class Tables:
    """Each public method prints the tables of one section."""

    runner: Runner
    data: Data

    def _large(self) -> list[Instance]:
        real: list[Instance] = []
        with suppress(MissingData):
            real = self.data.folder("local")
        return real + all_generated(**LARGE_ORDERS)

    def _reference(self, instance: Instance) -> dict[str, str]:
        rows = self.data.table("reference.tsv")
        return next(row for row in rows if row["file"].endswith(f"/{instance.graph.name}"))

    def textbook(self) -> None:
        def figures(folder: str, costs: str) -> Row:
            graphs = self.data.folder(folder, costs)
            files = "".join(f"{it.graph}\t{it.costs or ''}".strip() + "\n" for it in graphs)
            line = "cargo", "bench", "--bench", "textbook", "--target-dir", CACHE / "textbook"
            rows = map(str.split, output_of(*line, given=files).splitlines())
            return [mean(map(float, column)) for column in zip(*rows, strict=True)]

        print_table(
            "folder | our time / the baseline's | the same, if we start from an edge list"
            " | our cost / the baseline's | cost / bound",
            ([it, *side_by_side(figures(it, kind) for kind in BOTH_COSTS)] for it in FOLDER_LIMITS),
        )

    def _approx(self, instance: Instance) -> Run:
        return self.runner.quickest(instance, "--mode", "approx")

    def _print_growth(self, families: Iterable[str]) -> None:
        def row(family: str) -> Row:
            small, large = (self._approx(generated(family, it * STRESS_EDGES)) for it in (1, 10))
            pace, room = 1e9 * large.seconds / large.edges, large.peak_bytes / large.edges
            return [family, large.seconds / small.seconds, pace, room]

        print_table("family | ratio | ns an edge | peak bytes an edge", map(row, families))

    def scaling(self) -> None:
        self._print_growth(STRESS_FAMILIES.split())

    def slow_inputs(self) -> None:
        def seconds(family: str) -> float:
            instance = generated(family, STRESS_EDGES)
            run = self.runner.solve(instance, "--mode", "approx")
            instance.graph.unlink()
            return run.seconds

        mixtures = (f"mixture-{seed}" for seed in range(1000))
        self._print_growth(sorted(mixtures, key=seconds, reverse=True)[:10])

    def _print_gaps(self, instances: Iterable[Instance]) -> None:
        def rows() -> Iterator[Row]:
            runs = []
            for instance in instances:
                run = self.runner.solve(instance)
                runs.append((run, long := self.runner.solve(instance, "--time-limit", LONG_LIMIT)))
                sizes = run.vertices, run.edges
                yield [
                    instance.name,
                    *sizes,
                    gap(run),
                    run.seconds,
                    run.peak_bytes / 1e6,
                    gap(long),
                ]
            plain, longer = zip(*runs, strict=True)
            yield [
                "mean",
                "",
                "",
                gap(*plain),
                mean(run.seconds for run in plain),
                "",
                gap(*longer),
            ]

        print_table(
            "graph | vertices | edges | cost / bound by default | seconds | peak MB"
            " | cost / bound at 10 s",
            rows(),
        )

    def large(self) -> None:
        self._print_gaps(self._large())

    def similar(self) -> None:
        self._print_gaps(self.data.folder("similar"))

    def huge(self) -> None:
        def row(family: str) -> Row:
            small, large = (self.runner.solve(generated(family, it)) for it in (200_000, 2_000_000))
            room = large.peak_bytes / large.edges
            return [family, gap(small), gap(large), large.seconds / small.seconds, room]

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
            map(row, all_generated(**LARGE_ORDERS)),
        )

    def networks(self) -> None:
        def rows(costs: str) -> Iterator[Row]:
            runs, paces = [], []
            for instance in self.data.folder("networks", costs):
                run = self.runner.solve(instance)
                limits = SHORT_LIMIT_AN_EDGE * run.edges, LONG_LIMIT
                short, long = (self.runner.solve(instance, "--time-limit", it) for it in limits)
                runs.append((run, short, long))
                paces.append(1e9 * self._approx(instance).seconds / run.edges)
                yield [instance.name, *map(gap, runs[-1]), run.seconds, paces[-1]]
            gaps = (gap(*column) for column in zip(*runs, strict=True))
            yield ["mean", *gaps, mean(it[0].seconds for it in runs), mean(paces)]

        for costs in "unit", "degree":
            print_table(
                f"{costs} costs | by default | short limit | 10 s | seconds by default"
                " | `approx`, ns an edge",
                rows(costs),
            )

    def sparse(self) -> None:
        def row(instance: Instance) -> Row:
            run = self.runner.solve(instance)
            long = self.runner.solve(instance, "--work-limit", SPARSE_WORK)
            return [instance.name, gap(run), run.seconds, gap(long), long.seconds]

        print_table(
            "degree costs | by default | seconds | 1e10 units | seconds",
            map(row, sparse_networks(self.data)),
        )

    def cover(self) -> None:
        def row(are_kept: bool) -> Row:
            graphs = (with_pendants(it, are_kept) for it in self.data.folder("cover"))
            runs = [self.runner.solve(it, "--work-limit", COVER_WORK) for it in graphs]
            shares = [float(run.cost) / optimum for run, optimum in zip(runs, optima, strict=True)]
            excesses = (f"{100 * (it - 1):.3f}" for it in (mean(shares), max(shares)))
            counts = shares.count(1), sum(run.is_proved for run in runs)
            return [
                "kept" if are_kept else "free",
                *excesses,
                *counts,
                max(it.seconds for it in runs),
            ]

        optima = [int(row["published"]) for row in self.data.table("cover/reference.tsv")]
        print_table(
            "pendants | % over the optimum | at worst | optimal | proved | longest, in seconds",
            map(row, [False, True]),
        )

    def without(self) -> None:
        def row(instance: Instance) -> Row:
            whole = self.runner.solve(instance).ratio
            others = (
                self.runner.solve(instance, "--without", it).ratio for it in TECHNIQUES.split()
            )
            return [instance.name, *(f"{100 * (whole / other - 1):.1f}" for other in others)]

        for folder, costs in ("similar", "unit"), ("networks", "unit"), ("networks", "degree"):
            title = f"`{folder}`, {costs} costs: % gained without"
            print_table(
                " | ".join([title, *TECHNIQUES.split()]), map(row, self.data.folder(folder, costs))
            )

    def improve(self) -> None:
        def figures(folder: str, costs: str, *flags: object) -> Row:
            column = "best_known" if costs == "unit" else "best_known_weighted"
            graphs = self.data.folder(folder, costs)
            known = [int(self._reference(instance)[column]) for instance in graphs]
            runs = [self.runner.solve(instance, *flags) for instance in graphs]
            if any(run.bound > best for run, best in zip(runs, known, strict=True)):
                raise Failure(f"{folder}: a bound is above the best known cost")
            shares = [run.cost / best for run, best in zip(runs, known, strict=True)]
            counts = sum(it <= 1 for it in shares), sum(it < 1 for it in shares)
            return [*counts, gap(*runs), sum(run.is_proved for run in runs)]

        def rows() -> Iterator[Row]:
            for folder, limit in FOLDER_LIMITS.items():
                for label, flags in ("none", ()), (f"{limit:g} s", ("--time-limit", limit)):
                    cells = side_by_side(figures(folder, it, *flags) for it in BOTH_COSTS)
                    yield [folder, label, *cells]

        print_table(
            "folder | time limit | graphs at or below the best known cost | graphs below it"
            " | cost / bound | graphs proved",
            rows(),
        )

    def exact(self) -> None:
        def peer_seconds(instance: Instance) -> float | None:
            with suppress(MissingData):
                cells = (self._reference(instance)[it] for it in ("uzl_s", "rds_s", "cpsat_s"))
                return min((float(it) for it in cells if it[0].isdigit()), default=None)
            return None

        def row(folder: str) -> Row:
            by_costs = [
                {it: self.runner.exact(it) for it in self.data.folder(folder, costs)}
                for costs in BOTH_COSTS
            ]
            peers = {it: best for it in by_costs[0] if (best := peer_seconds(it)) is not None}
            speed_ups = [
                best / by_costs[0][it].seconds
                for it, best in peers.items()
                if best > NOTICEABLE_SECONDS
            ]
            proved = tuple(sum(run.is_proved for run in runs.values()) for runs in by_costs)
            second_thread = tuple(map(self._speed_up_by_a_thread, by_costs))
            return [folder, proved, len(peers), mean(speed_ups) if speed_ups else "", second_thread]

        print_table(
            "folder | graphs proved | proved by any peer | speed-up on the best peer, where that"
            " takes over 0.1 s | speed-up by a second thread",
            map(row, FOLDER_LIMITS),
        )

    def _speed_up_by_a_thread(self, runs: dict[Instance, Run]) -> float:
        return mean(
            run.seconds / self.runner.exact(instance, LONG_LIMIT, "--threads", 2).seconds
            for instance, run in runs.items()
            if run.is_proved and run.seconds > NOTICEABLE_SECONDS
        )

    def limits(self) -> None:
        def row(file: str, edges: str, *flags: str) -> Row:
            instance = self.data.graph(file, *edges.split())
            run = self.runner.solve(instance, *flags)
            shown = " ".join([edges, *flags]).strip()
            return [instance.name, f"`{shown}`", int(run.cost), int(run.bound), run.seconds]

        jobs = [("--max-distance 7",), ("--max-distance 7", "--ties")]
        jobs += [(f"--max-distance {a} --within {b}",) for a, b in [(7, 10), (7, 14), (4, 7)]]
        rows = [row("tables/listeria.tsv.gz", *job) for job in jobs]
        rows.append(row("local/towns-3km.gr.gz", "", "--ties"))
        print_table("input | flags | deleted | bound | seconds", rows)

    def again(self) -> None:
        def row(change: str, instances: Iterable[Instance]) -> Row:
            times = (self.runner.solve_again(instance, change) for instance in instances)
            return [change, mean(fresh / again for again, fresh in times)]

        def quickly_proved(costs: str) -> list[Instance]:
            return self.runner.proved_between(0.005, 1, self.data.folder("exact", costs))

        rows = [row("fix", quickly_proved("unit")), row("reprice", quickly_proved("weighted"))]
        with suppress(MissingData):
            rows.append(row("edit", [self.data.graph("local/towns-5km.gr.gz")]))
        with suppress(MissingData):
            rows.append(row("prune", self.data.folder("local") + self.data.folder("networks")))
        print_table("each step | times as fast", rows)

    def _print_proofs(self, solves: dict[str, Callable[[], Iterable[Run]]]) -> None:
        def rows() -> Iterator[Row]:
            for name, solve in solves.items():
                with suppress(MissingData):
                    runs = list(solve())
                    shares = [run.verify_seconds / run.seconds for run in runs if run.seconds > 1]
                    yield [
                        name,
                        gap(*runs),
                        f"{sum(run.is_proved for run in runs)} of {len(runs)}",
                        max(run.verify_seconds for run in runs),
                        max(shares, default=""),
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
                yield self.runner.verified(instance, "--mode", mode, "--time-limit", LONG_LIMIT)

        self._print_proofs(
            {
                "large and local, by default": lambda: map(self.runner.verified, self._large()),
                "`exact`, the mode `exact`, 10 s": lambda: limited("exact", "exact"),
                "`dimacs`, the mode `improve`, 10 s": lambda: limited("dimacs", "improve"),
            }
        )

    def checks(self) -> None:
        """Default solves of all real graphs under three kinds of cost, and their proofs."""
        runs: dict[str, Run] = {}
        for folder, costs in product(REAL_FOLDERS.split(), [*BOTH_COSTS, "degree"]):
            with suppress(MissingData):
                graphs = self.data.folder(folder, costs)
                runs |= {f"{it.name}, {costs}": self.runner.verified(it) for it in graphs}
        worst = sorted(runs.items(), key=lambda it: it[1].seconds - it[1].verify_seconds)[:3]
        long = (it for it in runs.items() if it[1].seconds > NOTICEABLE_SECONDS)
        worst += sorted(long, key=lambda it: -it[1].verify_seconds / it[1].seconds)[:3]
        rows = ([name, run.seconds, run.verify_seconds] for name, run in worst)
        print_table(f"the worst of {len(runs)} | seconds to solve | seconds to verify", rows)

    def shapes(self) -> None:
        """Jobs on shapes that invite a quadratic loop, with the start of the command."""

        def row(family: str, size: int, line: str) -> Row:
            def seconds(scale: int) -> float:
                words = line.format(generated(family, scale * size).graph).split()
                command, folder = self.runner.build.command, self.runner.scratch
                return least_seconds(lambda: output_of(command, *words, folder=folder))

            small, large = seconds(1), seconds(10)
            return [f"`{line.replace(' {}', '')}`", family, size, small, large / small]

        (self.runner.scratch / "point").write_text("1 0\n")
        jobs = [
            ("clique-with-leaf", 45_000, "export {}"),
            ("clique-with-leaf", 45_000, "cuts {} point"),
            ("teams", 100_000, "solve {}"),
        ]
        print_table("command | family | size | seconds | growth", (row(*job) for job in jobs))

    def veripb(self) -> None:
        check = self.runner.by_veripb
        self._print_proofs(
            {
                "`exact`": lambda: map(check, self.data.folder("exact")),
                "4elt": lambda: [check(self.data.graph("local/4elt.gr.gz"))],
            }
        )

    def relaxations(self) -> None:
        def rows() -> Iterator[Row]:
            for row in self.data.table("relaxations.tsv"):
                [instance] = with_costs(row["costs"], [self.data.graph(row["file"])])
                for rounds in (it for it in range(3) if row[f"round{it}"] != "-"):
                    line = "bound", *instance.arguments(), "--rounds", rounds, "--json"
                    answer = json.loads(output_of(self.runner.build.command, *line))
                    error = abs(answer["lower_bound"] / float(row[f"round{rounds}"]) - 1)
                    if error > 1e-5:
                        raise Failure(f"{instance.name}: round {rounds} is off by {error}")
                    yield [instance.name, row["costs"], rounds, error, answer["solve_seconds"]]

        print_table("graph | costs | rounds | relative error | seconds", rows())

    def groups(self) -> None:
        line = BENCHES / "linkage.py", self.data.path("linkage")
        print(f"\n{self.runner.build.run_python('pandas scipy', *line)}")

    def hosts(self) -> None:
        line = BENCHES / "hosts.py", self.data.path("local").parent, "--seeds", 2
        print(f"\n{self.runner.build.run_python('pyscipopt scipy', *line)}")

    def reading(self) -> None:
        def row(name: str, family: str, order: int, *flags: str) -> Row:
            small, large = (generated(family, it * order).graph for it in (1, 10))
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
        def row(*words: str) -> Row:
            shutil.rmtree(target := self.runner.scratch / "target", ignore_errors=True)
            started = time.perf_counter()
            output_of("cargo", *words, "--target-dir", target)
            return [f"`cargo {' '.join(words)}`", time.perf_counter() - started]

        lines = "build --release", "build --release --lib --no-default-features", "test"
        print_table("command | seconds", (row(*line.split()) for line in lines))


TABLES = {name.replace("_", "-"): it for name, it in vars(Tables).items() if name[0] != "_"}
