"""Compares two builds on groups of graphs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean, geometric_mean

from .graphs import Data, Instance, all_generated, generated, with_costs, with_pendants
from .report import change, print_table, verdict
from .runs import Runner

Figures = dict[str, float]
Measure = Callable[[Runner, Instance], Figures]
# Its graphs are made only if the group is run.
Group = tuple[Callable[[], list[Instance]], Measure]

SHORT_LIMIT = 0.1
COVER_WORK = 2_000_000_000
SPARSE_WORK = 10_000_000_000
MORE_IS_BETTER = {"bound", "proved", "million edges read a second", "speed-up"}
# How the graphs of a group give one figure. For any other figure it is their geometric mean.
TOTALS: dict[str, Callable[[list[float]], float]] = {"proved": sum, "ms past a limit": max}


def by_default(runner: Runner, instance: Instance) -> Figures:
    run = runner.solve(instance)
    return {
        "cost": float(run.cost),
        "bound": float(run.bound),
        "seconds": run.seconds,
        "peak MB": run.peak_bytes / 1e6,
        "ms past a limit": round(1000 * runner.overrun(instance, SHORT_LIMIT)),
        "seconds to verify": runner.verified(instance).verify_seconds,
    }


def with_work(work: int, runner: Runner, instance: Instance) -> Figures:
    run = runner.solve(instance, "--work-limit", work)
    return {"cost": float(run.cost), "bound": float(run.bound), "seconds": run.seconds}


def to_the_gap_of(other: Runner, runner: Runner, instance: Instance) -> Figures:
    """The gap is that of the other build's default solve."""
    aim = replace(other, seed=runner.seed).solve(instance)
    gap = float(1 - aim.bound / aim.cost) * (1 + 1e-9)
    run = runner.solve(instance, "--gap", gap, "--time-limit", 3 * aim.seconds)
    return {"seconds": run.seconds}


def against_exact(runner: Runner, instance: Instance) -> Figures:
    default, exact = runner.quickest(instance), runner.quickest(instance, "--mode", "exact")
    return {"default / exact": default.seconds / exact.seconds}


def sparse_networks(data: Data) -> list[Instance]:
    real = [it for it in data.folder("large") if it.name in ("heur171", "heur177", "heur185")]
    return with_costs("degree", [*real, generated("hubs", 20_000)])


def exactly(runner: Runner, instance: Instance) -> Figures:
    run = runner.exact(instance)
    return {"proved": run.is_proved, "seconds": run.seconds, "peak MB": run.peak_bytes / 1e6}


def approximately(runner: Runner, instance: Instance) -> Figures:
    run = runner.quickest(instance, "--mode", "approx")
    return {
        "cost": float(run.cost),
        "bound": float(run.bound),
        "ns an edge": 1e9 * run.seconds / run.edges,
        "million edges read a second": run.edges / run.read_seconds / 1e6,
    }


def on_two_threads(runner: Runner, instance: Instance) -> Figures:
    one, two = (runner.exact(instance, 10, "--threads", count).seconds for count in (1, 2))
    return {"seconds on one thread": one, "seconds on two": two, "speed-up": one / two}


def again_after(step: str, runner: Runner, instance: Instance) -> Figures:
    again, fresh = runner.solve_again(instance, step)
    return {"seconds afresh": fresh, "seconds again": again, "speed-up": fresh / again}


def all_groups(ours: Runner, theirs: Runner, data: Data) -> dict[str, Group]:
    """A name with a slash needs that folder of the data."""

    def made(costs: str = "unit", /, **sizes: int) -> Callable[[], list[Instance]]:
        return lambda: with_costs(costs, all_generated(**sizes))

    def proved_between(least: float, most: float, costs: str) -> Callable[[], list[Instance]]:
        # One build chooses for both, so that they meet the same graphs.
        return lambda: ours.proved_between(least, most, data.folder("exact", costs))

    networks = {"hubs": 10_000, "teams": 10_000, "ancestors": 10_000}
    large = {"points": 300_000, "hubs": 300_000, "teams": 200_000}
    small = {"similar": 2000, "random": 100, "dense": 150}
    groups: dict[str, Group] = {
        "records": (made(records=200_000), by_default),
        "points": (made(points=30_000, crowded=1500), by_default),
        "meshes": (made(mesh=30_000, grid=30_000, roads=50_000), by_default),
        "dense": (made("weighted", dense=300, similar=1000), by_default),
        "networks": (made(**networks), by_default),
        "networks-degree": (made("degree", **networks), by_default),
        "approx": (made(**large), approximately),
        "approx-degree": (made("degree", **large), approximately),
        "exact": (made(**small), exactly),
        "exact-weighted": (made("weighted", **small), exactly),
        "small": (
            lambda: [generated(it, order) for it in ("random", "dense") for order in (30, 50, 70)],
            against_exact,
        ),
        "hubs-in-the-way": (made("degree", wheel=40_000, leaves=450_000), by_default),
        "threads": (made(**small), on_two_threads),
        "edits": (made(points=30_000), partial(again_after, "edit")),
        "fixings": (made(similar=300), partial(again_after, "fix")),
    }
    for folder, costs, measure in [
        *((it, "unit", by_default) for it in ("local", "similar", "networks", "large", "dimacs")),
        ("networks", "degree", by_default),
        ("exact", "unit", exactly),
        ("exact", "weighted", exactly),
    ]:
        groups[f"{folder}/{costs}"] = partial(data.folder, folder, costs), measure
    return groups | {
        "large/sparse": (partial(sparse_networks, data), partial(with_work, SPARSE_WORK)),
        "cover/pendants": (
            lambda: [with_pendants(it, are_kept=True) for it in data.folder("cover")],
            partial(with_work, COVER_WORK),
        ),
        "networks/gap": (
            lambda: data.folder("networks") + data.folder("local"),
            partial(to_the_gap_of, theirs),
        ),
        "networks/approx": (partial(data.folder, "networks"), approximately),
        "large/approx": (partial(data.folder, "large"), approximately),
        "exact/threads": (proved_between(0.1, 5, "unit"), on_two_threads),
        "exact/fixings": (proved_between(0.005, 1, "unit"), partial(again_after, "fix")),
        "local/edits": (
            lambda: [data.graph("local/towns-5km.gr.gz")],
            partial(again_after, "edit"),
        ),
    }


def compare_group(name: str, group: Group, runners: Sequence[Runner], seeds: int) -> None:
    instances, measure = group[0](), group[1]
    # For each figure, build and seed: the values of the graphs.
    values: dict[str, list[list[list[float]]]] = defaultdict(
        lambda: [[[] for _ in range(seeds)] for _ in runners]
    )
    for seed in range(seeds):
        for instance in instances:
            # The builds take turns, so that a change in the machine's load meets both.
            for side, runner in enumerate(runners):
                for figure, value in measure(replace(runner, seed=seed), instance).items():
                    values[figure][side][seed].append(value)

    def rows() -> Iterator[list[object]]:
        for figure, sides in values.items():
            total = TOTALS.get(figure, geometric_mean)
            ours, theirs = ([float(total(graphs)) for graphs in side] for side in sides)
            judged = verdict(ours, theirs, is_more_better=figure in MORE_IS_BETTER)
            cells = (f"{fmean(it):.5g} ± {(max(it) - min(it)) / 2:.2g}" for it in (ours, theirs))
            yield [figure, *cells, f"{change(ours, theirs)} {judged}"]

    labels = " | ".join(runner.build.label for runner in runners)
    print_table(f"{name} | {labels} | change", rows())
